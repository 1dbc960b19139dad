/* Delimited text as rows of cells. The separator is found from the text. */
#ifndef GF_STUDY_CSV_H
#define GF_STUDY_CSV_H

#include "base/arena.h"

enum { GF_MOST_COLUMNS = 4096 };

typedef struct {
    int line;  /* from 1 */
    int count; /* up to its last cell that is not empty */
    char **cells;
} GfCsvRow;

/* Rows with nothing in them are left out. Cells are trimmed and unquoted. */
typedef struct {
    const char *path;
    char separator; /* ' ' for any run of blanks */
    int row_count;
    GfCsvRow *rows;
} GfCsv;

/* `text` is UTF-8 with \n line ends. `decimal_mark` is 0 unless the user has named it. */
GfStatus gf_csv_split(const char *path, const char *text, char decimal_mark, GfArena *arena, GfCsv *csv);

/* "" past the row's end. */
static inline const char *gf_csv_cell(const GfCsvRow *row, int column)
{
    return column >= 0 && column < row->count ? row->cells[column] : "";
}

#endif
