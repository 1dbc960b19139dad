/* The one result file that all ranks write. These functions are collective, and give every rank the same status. */
#ifndef GF_STORE_STORE_H
#define GF_STORE_STORE_H

#include "store/place.h"
#include "store/rows.h"

typedef struct {
    MPI_Comm comm;
    const char *path;  /* as the user typed it */
    GfFilePlace place; /* rank 0 holds its lock */
    GfResultFile file;
    GfRows rows; /* this rank's */
} GfStore;

/* Takes the file's name for this run, and changes no file yet. Release the store whatever this returns. */
GfStatus gf_store_claim(MPI_Comm comm, const char *path, const char *study_path, GfOldFile old, GfStore *store);

/* Refuses a new file for which there is no room. */
GfStatus gf_store_check_room(const GfStore *store, const GfContents *contents);

/* Creates the file, or checks the one to resume, and opens it. `done` has a flag for each row, and gets the file's. */
GfStatus gf_store_open(GfStore *store, const GfContents *contents, unsigned char *done);

/* Commits what each rank holds and closes the file. `status` is this rank's outcome of writing so far. */
GfStatus gf_store_close(GfStore *store, GfStatus status);

/* Not collective. */
void gf_store_release(GfStore *store);

/* The size of the file, near enough. */
double gf_store_bytes(const GfContents *contents);

#endif
