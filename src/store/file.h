/* A result file that exists, open with all its datasets. */
#ifndef GF_STORE_FILE_H
#define GF_STORE_FILE_H

#include "store/h5.h"
#include "store/skeleton.h"

typedef struct {
    const GfLayout *layout;
    int first, count; /* the study's scenarios that it holds; its rows count from 0 */
    GfHandles handles;
    int open_count;
    hid_t datasets[GF_MOST_DATASETS];
} GfResultFile;

/* Opens it to read, on this rank alone. GF_BAD_INPUT, with what differs, unless it is of the study in `contents`.
 * Close the file whatever this returns. */
GfStatus gf_result_file_open(const char *path, const GfContents *contents, GfResultFile *file);

/* Opens it to write, collectively on `comm`. It must hold just the scenarios in `contents`. */
GfStatus gf_result_file_open_to_write(const char *path, MPI_Comm comm, const GfContents *contents, GfResultFile *file);

/* Gives `status`, unless that is GF_OK and closing fails. Collective if the opening was. */
GfStatus gf_result_file_close(GfResultFile *file, GfStatus status);

GfStatus gf_result_file_read(const GfResultFile *file, int dataset, int row, int count, void *items);
GfStatus gf_result_file_write(const GfResultFile *file, int dataset, int row, int count, const void *items);

#endif
