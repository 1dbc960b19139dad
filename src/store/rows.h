/* One rank's writing of rows. Consecutive scenarios are held back briefly and written together. Their rows reach
 * the disk before their `done` is set, so that not even a power cut can make a wrong row look finished. */
#ifndef GF_STORE_ROWS_H
#define GF_STORE_ROWS_H

#include "store/file.h"

typedef struct {
    const GfResultFile *file;
    int descriptor; /* of the same file: HDF5's and MPI-IO's own flushes are collective */
    GfArena arena;
    int capacity;                 /* in rows */
    int first, count;             /* the rows that are held */
    char *held[GF_MOST_DATASETS]; /* NULL for a dataset whose rows are too large, and are written at once */
    double due;                   /* when they should be committed */
} GfRows;

/* Clear the rows whatever this returns. */
GfStatus gf_rows_init(const GfResultFile *file, const char *path, GfRows *rows);
void gf_rows_clear(GfRows *rows);

/* Writes these rows of a new file as unfinished: names, swept values, and NaN. That also takes their disk space. */
GfStatus gf_rows_blank(GfRows *rows, const GfStudy *study, int first, int end);

GfStatus gf_rows_put(GfRows *rows, int row, const GfArrays *results);
GfStatus gf_rows_put_failure(GfRows *rows, int row, const char *reason);

/* Copies consecutive rows, finished or failed, from another file of the same study. */
GfStatus gf_rows_copy(GfRows *rows, const GfResultFile *source, int source_row, int count);

/* Makes the rows that are held safe and marks them; the second only if they have waited long enough. */
GfStatus gf_rows_commit(GfRows *rows);
GfStatus gf_rows_commit_if_due(GfRows *rows);

/* Waits until all that this node has written is on the disk. */
GfStatus gf_rows_sync(const GfRows *rows);

#endif
