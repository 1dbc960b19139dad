/* Where the parts of a recording stand among a file's rows: settings, headings, units, samples and footer. */
#ifndef GF_STUDY_CSV_LAYOUT_H
#define GF_STUDY_CSV_LAYOUT_H

#include "study/csv.h"
#include "study/csv_value.h"

typedef struct {
    const GfCsv *csv;
    int columns;
    bool *numeric;                    /* for each column: most of the last rows have a number in it */
    int preamble;                     /* the rows before the first sample */
    const GfCsvRow *headings, *units; /* either may be NULL */
    int samples;
    const GfCsvRow **rows; /* of the samples */
} GfLayout;

GfStatus gf_layout_find(const GfCsv *csv, GfArena *arena, GfLayout *layout);

/* Without the mark that makes the row of headings a comment; "" if there is none. */
const char *gf_layout_heading(const GfLayout *layout, int column);

/* From the row of units or the heading. A unit that is written but unknown is GF_OTHER_UNIT, with factor 1. */
GfScale gf_layout_unit(const GfLayout *layout, int column);

/* Whether the column's heading says that it holds times, or that it counts the samples. */
bool gf_layout_names_time(const GfLayout *layout, int column);
bool gf_layout_names_index(const GfLayout *layout, int column);

/* A number above the samples, under one of the `names` of gf_text_is_one_of: "Increment,1e-5", "tInc = 10 us",
 * or beneath a heading "Start". In SI units; NaN if there is none. */
double gf_layout_setting(const GfLayout *layout, const char *names, char decimal_mark);

#endif
