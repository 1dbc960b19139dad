/* What one cell of a recording says: a number, a unit, or a heading with its unit. */
#ifndef GF_STUDY_CSV_VALUE_H
#define GF_STUDY_CSV_VALUE_H

#include "study/recording.h"

#include <stdbool.h>

typedef struct {
    GfUnit unit;
    double factor; /* to SI; 0 where no unit was written */
} GfCellScale;

typedef struct {
    double value;      /* as written, before its scale */
    GfCellScale scale; /* of a unit that follows it, as in "1.5 ms" or "10u" */
    bool fraction;     /* it has the decimal mark */
    bool grouped;      /* it has the other mark, between thousands */
} GfCellNumber;

/* Reads a finite number whose decimal mark is `mark`. */
bool gf_cell_number(const char *cell, char mark, GfCellNumber *number);

/* With either mark. */
bool gf_cell_is_number(const char *cell);

/* A unit, bare or in brackets, in any letter case: "ms", "(µs)", "Volt". Its factor is 0 if it is none. */
GfCellScale gf_cell_unit(const char *cell);

/* The unit that ends a heading such as "Time (ms)", "i_a [kA]", "t/s" or "angle_deg". `length` is the name's. */
GfCellScale gf_heading_unit(const char *heading, size_t *length);

/* Whether the first `length` bytes of `text` are one of the words in `list`, which spaces separate. Only letters
 * and digits count, in either case. */
bool gf_text_is_one_of(const char *text, size_t length, const char *list);

#endif
