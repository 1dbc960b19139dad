#include "store/file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static GfStatus open_datasets(hid_t id, GfResultFile *file)
{
    for (; file->open_count < file->layout->dataset_count; file->open_count++) {
        file->datasets[file->open_count] = H5Dopen2(id, file->layout->datasets[file->open_count].name, H5P_DEFAULT);
        GF_H5(file->datasets[file->open_count]);
    }
    return GF_OK;
}

GfStatus gf_result_file_open(const char *path, const GfContents *contents, GfResultFile *file)
{
    *file = (GfResultFile){.layout = contents->layout};
    if (access(path, R_OK) != 0) {
        return GF_FAIL(GF_BAD_INPUT, "%s", strerror(errno));
    }
    const hid_t how = gf_h5_access(&file->handles, MPI_COMM_NULL);
    const hid_t id = gf_h5_hold(&file->handles, H5Fopen(path, H5F_ACC_RDONLY, how));
    if (id < 0) {
        return GF_FAIL(GF_BAD_INPUT, "it is not a result file of gapfield, or it has been cut short");
    }
    GF_TRY(gf_skeleton_check(id, contents, &file->first, &file->count));
    return open_datasets(id, file);
}

GfStatus gf_result_file_open_to_write(const char *path, MPI_Comm comm, const GfContents *contents, GfResultFile *file)
{
    *file = (GfResultFile){.layout = contents->layout, .first = contents->first, .count = contents->count};
    const hid_t how = gf_h5_access(&file->handles, comm);
    GF_H5_HOLD(&file->handles, id, H5Fopen(path, H5F_ACC_RDWR, how));
    return open_datasets(id, file);
}

GfStatus gf_result_file_close(GfResultFile *file, GfStatus status)
{
    while (file->open_count > 0) {
        if (H5Dclose(file->datasets[--file->open_count]) < 0 && status == GF_OK) {
            status = gf_h5_failure();
        }
    }
    return gf_h5_release(&file->handles, status);
}

GfStatus gf_result_file_read(const GfResultFile *file, int dataset, int row, int count, void *items)
{
    const GfBox box = gf_h5_rows(file->layout, dataset, (size_t)row, (size_t)count);
    return gf_h5_read(file->datasets[dataset], &file->layout->datasets[dataset], &box, items);
}

GfStatus gf_result_file_write(const GfResultFile *file, int dataset, int row, int count, const void *items)
{
    const GfBox box = gf_h5_rows(file->layout, dataset, (size_t)row, (size_t)count);
    return gf_h5_write(file->datasets[dataset], &file->layout->datasets[dataset], &box, items);
}
