/* HDF5's calls, with their failures turned into our statuses and their handles closed in one place. */
#ifndef GF_STORE_H5_H
#define GF_STORE_H5_H

#include "store/layout.h"

#include <hdf5.h>

/* Call it before MPI starts. Otherwise HDF5 cleans up when MPI or the process ends, and version 1.10 crashes there
 * if a file could not be closed, as on a full disk. */
void gf_h5_start(void);

/* Records the cause of HDF5's latest failure as the message, and gives GF_IO_ERROR. */
GfStatus gf_h5_failure(void);

#define GF_H5(call) \
    do { \
        if ((call) < 0) { \
            (void)gf_h5_failure(); \
            return GF_IO_ERROR; \
        } \
    } while (0)

/* Handles that are closed all at once, as an arena's memory is. Start with {0}. */
typedef struct {
    int count;
    hid_t ids[12];
} GfHandles;

/* Gives back `id`, which may be a failure; the cause of that is then recorded. */
hid_t gf_h5_hold(GfHandles *handles, hid_t id);

/* Closes them, the latest first. Gives `status`, unless that is GF_OK and closing fails. */
GfStatus gf_h5_release(GfHandles *handles, GfStatus status);

#define GF_H5_HOLD(handles, id, call) \
    const hid_t id = gf_h5_hold((handles), (call)); \
    if ((id) < 0) { \
        return GF_IO_ERROR; \
    }

/* How to open or create a file: through MPI-IO if `comm` has several ranks. MPI_COMM_NULL needs no MPI. */
hid_t gf_h5_access(GfHandles *handles, MPI_Comm comm);

/* The type of an item, in memory and in the file alike. */
hid_t gf_h5_type(GfHandles *handles, GfItem item, size_t item_size);

/* A block of a dataset: from `start`, `count` items along each axis, which lie packed in memory. */
typedef struct {
    hsize_t start[GF_MOST_AXES + 1], count[GF_MOST_AXES + 1];
} GfBox;

/* The whole of `count` scenarios' rows. */
GfBox gf_h5_rows(const GfLayout *layout, int dataset, size_t first, size_t count);

/* Independent transfers: a collective one can report success on a full disk. */
GfStatus gf_h5_write(hid_t dataset, const GfDataset *kind, const GfBox *box, const void *items);
GfStatus gf_h5_read(hid_t dataset, const GfDataset *kind, const GfBox *box, void *items);

#endif
