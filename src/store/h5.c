#include "store/h5.h"

#include "base/numbers.h"

#include <errno.h>
#include <string.h>

void gf_h5_start(void)
{
    H5dont_atexit();
    H5open();
}

static herr_t take_innermost(unsigned depth, const H5E_error2_t *error, void *context)
{
    (void)context;
    if (depth == 0 && error->min_num == H5E_WRITEERROR) { /* MPI-IO wrote only a part, and gave no cause */
        gf_error_set("a write fell short, as it does when the disk or a quota is full (HDF5: %s)", error->desc);
    } else if (depth == 0) {
        gf_error_set("HDF5: %s", error->desc);
    }
    return 0;
}

GfStatus gf_h5_failure(void)
{
    /* The system's word is plainer than HDF5's, and MPI-IO passes on no cause at all. */
    const int cause = errno;
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO || cause == EACCES || cause == EROFS) {
        return GF_FAIL(GF_IO_ERROR, "%s", strerror(cause));
    }
    gf_error_set("HDF5 failed");
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, NULL);
    return GF_IO_ERROR;
}

hid_t gf_h5_hold(GfHandles *handles, hid_t id)
{
    if (id < 0) {
        (void)gf_h5_failure();
    } else if (handles->count == GF_COUNT(handles->ids)) {
        gf_error_set("too many HDF5 handles are open");
        H5Idec_ref(id);
        return H5I_INVALID_HID;
    } else {
        handles->ids[handles->count++] = id;
    }
    return id;
}

GfStatus gf_h5_release(GfHandles *handles, GfStatus status)
{
    while (handles->count > 0) {
        const hid_t id = handles->ids[--handles->count];
        if (H5Idec_ref(id) < 0 && status == GF_OK) {
            status = gf_h5_failure();
        }
    }
    return status;
}

hid_t gf_h5_access(GfHandles *handles, MPI_Comm comm)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
    int ranks = 1;
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_size(comm, &ranks);
    }
    const hid_t access = gf_h5_hold(handles, H5Pcreate(H5P_FILE_ACCESS));
    /* With no sieve, a row leaves the process as it is written. With no lock, users can read during a run. */
    if (access < 0 || H5Pset_sieve_buf_size(access, 0) < 0 || H5Pset_file_locking(access, false, true) < 0 ||
        (ranks > 1 && H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL) < 0)) {
        return gf_h5_hold(handles, H5I_INVALID_HID);
    }
    return access;
}

hid_t gf_h5_type(GfHandles *handles, GfItem item, size_t item_size)
{
    if (item != GF_ITEM_TEXT) {
        return item == GF_ITEM_FLAG ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE;
    }
    const hid_t type = gf_h5_hold(handles, H5Tcopy(H5T_C_S1));
    if (type < 0 || H5Tset_size(type, item_size) < 0 || H5Tset_cset(type, H5T_CSET_UTF8) < 0) {
        return gf_h5_hold(handles, H5I_INVALID_HID);
    }
    return type;
}

GfBox gf_h5_rows(const GfLayout *layout, int dataset, size_t first, size_t count)
{
    GfBox box = {.start = {first}, .count = {count}};
    size_t lengths[GF_MOST_AXES] = {0};
    gf_layout_row(layout, dataset, lengths);
    for (int k = 0; k < GF_MOST_AXES; k++) {
        box.count[k + 1] = lengths[k];
    }
    return box;
}

static GfStatus transfer(GfHandles *handles, hid_t dataset, const GfDataset *kind, const GfBox *box, const void *from,
                         void *to)
{
    for (int k = 0; k <= kind->rank; k++) {
        if (box->count[k] == 0) {
            return GF_OK;
        }
    }
    const hid_t type = gf_h5_type(handles, kind->item, kind->item_size);
    GF_H5_HOLD(handles, in_file, H5Dget_space(dataset));
    GF_H5_HOLD(handles, in_memory, H5Screate_simple(kind->rank + 1, box->count, NULL));
    GF_H5(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, box->start, NULL, box->count, NULL));
    errno = 0;
    GF_H5(to ? H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, to)
             : H5Dwrite(dataset, type, in_memory, in_file, H5P_DEFAULT, from));
    return GF_OK;
}

GfStatus gf_h5_write(hid_t dataset, const GfDataset *kind, const GfBox *box, const void *items)
{
    GfHandles handles = {0};
    return gf_h5_release(&handles, transfer(&handles, dataset, kind, box, items, NULL));
}

GfStatus gf_h5_read(hid_t dataset, const GfDataset *kind, const GfBox *box, void *items)
{
    GfHandles handles = {0};
    return gf_h5_release(&handles, transfer(&handles, dataset, kind, box, NULL, items));
}
