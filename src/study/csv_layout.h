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
} GfCsvLayout;

GfStatus gf_csv_layout_find(const GfCsv *csv, GfArena *arena, GfCsvLayout *layout);

/* Without the mark that makes the row of headings a comment; "" if there is none. */
const char *gf_csv_layout_heading(const GfCsvLayout *layout, int column);

/* From the row of units or the heading. A unit that is written but unknown is GF_OTHER_UNIT, with factor 1. */
GfCellScale gf_csv_layout_unit(const GfCsvLayout *layout, int column);

/* Whether the column's heading says that it holds times, or that it counts the samples. */
bool gf_csv_layout_names_time(const GfCsvLayout *layout, int column);
bool gf_csv_layout_names_index(const GfCsvLayout *layout, int column);

/* A number above the samples, under one of the `names` of gf_text_is_one_of: "Increment,1e-5", "tInc = 10 us",
 * or beneath a heading "Start". In SI units; NaN if there is none. */
double gf_csv_layout_setting(const GfCsvLayout *layout, const char *names, char decimal_mark);

#endif
