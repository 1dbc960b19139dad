#include "store/store.h"

#include "base/share.h"
#include "base/team.h"

#include <string.h>

static bool is_first(const GfStore *store)
{
    int rank = 0;
    MPI_Comm_rank(store->comm, &rank);
    return rank == 0;
}

GfStatus gf_store_claim(MPI_Comm comm, const char *path, const char *study_path, GfOldFile old, GfStore *store)
{
    *store = (GfStore){.comm = comm, .path = path};
    GF_TRY(gf_agree(comm, is_first(store) ? gf_place_claim(path, study_path, old, &store->place) : GF_OK));
    MPI_Bcast(&store->place, sizeof store->place, MPI_BYTE, 0, comm);
    store->place.locked = is_first(store);
    return GF_OK;
}

void gf_store_release(GfStore *store)
{
    gf_place_release(&store->place);
}

double gf_store_bytes(const GfContents *contents)
{
    const GfLayout *layout = contents->layout;
    const double bytes_of_a_header = 1500;
    double bytes = contents->count * gf_layout_scenario_bytes(layout) +
                   bytes_of_a_header * (layout->dataset_count + layout->scale_count) +
                   (double)(strlen(gf_study_text(contents->study)) + strlen(gf_study_digest(contents->study)));
    for (int k = 0; k < layout->scale_count; k++) {
        bytes += (double)(layout->scales[k].axis.length * sizeof(double));
    }
    return bytes;
}

static GfStatus open_to_write(GfStore *store, const char *path, const GfContents *contents)
{
    GfStatus status = gf_result_file_open_to_write(path, store->comm, contents, &store->file);
    if (status == GF_OK) {
        status = gf_rows_init(&store->file, path, &store->rows);
    }
    return gf_agree(store->comm, status);
}

static GfStatus close_file(GfStore *store, GfStatus status)
{
    gf_rows_clear(&store->rows);
    status = gf_agree(store->comm, status);
    return gf_agree(store->comm, gf_result_file_close(&store->file, status));
}

GfStatus gf_store_check_room(const GfStore *store, const GfContents *contents)
{
    const bool checks = is_first(store) && !store->place.resuming;
    const GfStatus status =
        gf_agree(store->comm, checks ? gf_place_check_room(&store->place, gf_store_bytes(contents)) : GF_OK);
    return status == GF_OK ? GF_OK : GF_FAIL(status, "%s: %s", store->path, gf_error_message());
}

/* The file gets its name only when it is whole, so an old one lasts until then, and a kill leaves none that is torn. */
static GfStatus create(GfStore *store, const GfContents *contents)
{
    int rank = 0, ranks = 1;
    MPI_Comm_rank(store->comm, &rank);
    MPI_Comm_size(store->comm, &ranks);
    GF_TRY(gf_agree(store->comm, rank == 0 ? gf_skeleton_create(store->place.draft, contents) : GF_OK));
    GfStatus status = open_to_write(store, store->place.draft, contents);
    if (status == GF_OK) {
        status = gf_rows_blank(&store->rows, contents->study, gf_share_start(contents->count, rank, ranks),
                               gf_share_start(contents->count, rank + 1, ranks));
    }
    GF_TRY(close_file(store, status));
    return gf_agree(store->comm, rank == 0 ? gf_place_publish(&store->place) : GF_OK);
}

static GfStatus read_done(const GfStore *store, const GfContents *contents, GfResultFile *file, unsigned char *done)
{
    GF_TRY(gf_result_file_open(store->place.path, contents, file));
    if (file->first != contents->first || file->count != contents->count) {
        return GF_FAIL(GF_BAD_INPUT, "it holds scenarios %d to %d, and this run has %d to %d; give the same --shard",
                       file->first + 1, file->first + file->count, contents->first + 1,
                       contents->first + contents->count);
    }
    return gf_result_file_read(file, GF_SET_DONE, 0, file->count, done);
}

static GfStatus resume(GfStore *store, const GfContents *contents, unsigned char *done)
{
    GfStatus status = GF_OK;
    if (is_first(store)) {
        status = gf_result_file_close(&store->file, read_done(store, contents, &store->file, done));
    }
    GF_TRY(gf_agree(store->comm, status));
    MPI_Bcast(done, contents->count, MPI_UNSIGNED_CHAR, 0, store->comm);
    return GF_OK;
}

GfStatus gf_store_open(GfStore *store, const GfContents *contents, unsigned char *done)
{
    GF_TRY(gf_store_check_room(store, contents));
    GfStatus status = store->place.resuming ? resume(store, contents, done) : create(store, contents);
    if (status == GF_OK) {
        status = open_to_write(store, store->place.path, contents);
        status = status == GF_OK ? GF_OK : close_file(store, status);
    }
    if (status != GF_OK) {
        gf_error_prefix("%s: cannot %s the file: ", store->path, store->place.resuming ? "resume" : "create");
    }
    return status;
}

GfStatus gf_store_close(GfStore *store, GfStatus status)
{
    status = status == GF_OK ? gf_rows_commit(&store->rows) : status;
    status = close_file(store, status == GF_OK ? gf_rows_sync(&store->rows) : status);
    if (status != GF_OK) {
        gf_error_prefix("%s: cannot write the results: ", store->path);
        gf_error_set("%s. Rows marked done are whole; continue with --resume", gf_error_message());
    }
    return status;
}
