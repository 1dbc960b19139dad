#include "store/rows.h"

#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { HELD_BYTES = 4 << 20, LARGE_ROW_BYTES = 1 << 20 };

/* Commits are this many seconds apart, or more where they would take over 1% of the time. */
static const double LEAST_WAIT = 0.25, MOST_WAIT = 10, WAIT_PER_COMMIT_TIME = 100;

static size_t row_bytes(const GfRows *rows, int dataset)
{
    size_t lengths[GF_MOST_AXES];
    return gf_layout_row(rows->file->layout, dataset, lengths);
}

static bool is_large(const GfRows *rows, int dataset)
{
    return rows->file->layout->datasets[dataset].item == GF_ITEM_NUMBER && row_bytes(rows, dataset) > LARGE_ROW_BYTES;
}

GfStatus gf_rows_init(const GfResultFile *file, const char *path, GfRows *rows)
{
    *rows = (GfRows){.file = file, .due = MPI_Wtime() + LEAST_WAIT, .descriptor = open(path, O_WRONLY | O_CLOEXEC)};
    if (rows->descriptor < 0) {
        return GF_FAIL(GF_IO_ERROR, "%s", strerror(errno));
    }
    size_t bytes = 1;
    for (int dataset = 0; dataset < file->layout->dataset_count; dataset++) {
        bytes += is_large(rows, dataset) ? 0 : row_bytes(rows, dataset);
    }
    rows->capacity = gf_max(1, gf_min(file->count, (int)(HELD_BYTES / bytes)));
    for (int dataset = 0; dataset < file->layout->dataset_count; dataset++) {
        if (!is_large(rows, dataset)) {
            GF_TAKE(&rows->arena, rows->held[dataset], (size_t)rows->capacity * row_bytes(rows, dataset));
        }
    }
    return GF_OK;
}

void gf_rows_clear(GfRows *rows)
{
    if (rows->file && rows->descriptor >= 0) {
        close(rows->descriptor);
    }
    gf_arena_clear(&rows->arena);
    *rows = (GfRows){0};
}

static char *held_row(const GfRows *rows, int dataset, int k)
{
    return rows->held[dataset] + (size_t)k * row_bytes(rows, dataset);
}

static void fill_missing(double *values, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        values[k] = NAN;
    }
}

static void blank_held_row(GfRows *rows, int k)
{
    const GfLayout *layout = rows->file->layout;
    for (int dataset = 0; dataset < layout->dataset_count; dataset++) {
        if (layout->datasets[dataset].item != GF_ITEM_NUMBER) {
            memset(held_row(rows, dataset, k), 0, row_bytes(rows, dataset));
        } else if (rows->held[dataset]) {
            fill_missing((double *)held_row(rows, dataset, k), row_bytes(rows, dataset) / sizeof(double));
        }
    }
}

/* Text that does not fit is cut between two characters. */
static void set_text(char *item, size_t size, const char *text)
{
    size_t length = strnlen(text, size - 1);
    while (length > 0 && ((unsigned char)text[length] & 0xC0) == 0x80) {
        length--;
    }
    memset(item, 0, size);
    memcpy(item, text, length);
}

static void set_held_text(GfRows *rows, int dataset, int k, const char *text)
{
    set_text(held_row(rows, dataset, k), row_bytes(rows, dataset), text);
}

static GfStatus label_held_row(GfRows *rows, int k, const GfStudy *study, int scenario, GfArena *arena)
{
    const GfLayout *layout = rows->file->layout;
    const char *name = NULL;
    GF_TRY(gf_study_name(study, scenario, arena, &name));
    set_held_text(rows, GF_SET_SCENARIO, k, name);
    for (int key = 0; key < layout->swept_count; key++) {
        GfSweptValue value;
        GF_TRY(gf_study_swept_value(study, scenario, key, arena, &value));
        if (layout->datasets[GF_SET_FIRST_SWEPT + key].item == GF_ITEM_TEXT) {
            set_held_text(rows, GF_SET_FIRST_SWEPT + key, k, value.text);
        } else {
            memcpy(held_row(rows, GF_SET_FIRST_SWEPT + key, k), &value.number, sizeof value.number);
        }
    }
    return GF_OK;
}

/* Writes a large row in pieces along its first axis: NaN, or else what a row of `source` has. */
static GfStatus write_large_row(const GfRows *rows, int dataset, int row, const GfResultFile *source, int source_row)
{
    const GfDataset *kind = &rows->file->layout->datasets[dataset];
    GfBox box = gf_h5_rows(rows->file->layout, dataset, (size_t)row, 1);
    const size_t length = box.count[1], inner = row_bytes(rows, dataset) / sizeof(double) / length;
    const size_t step = 1 + HELD_BYTES / sizeof(double) / inner;
    GfArena arena = {0};
    double *values = NULL;
    GF_TAKE(&arena, values, step * inner);
    fill_missing(values, step * inner);
    GfStatus status = GF_OK;
    for (box.start[1] = 0; box.start[1] < length && status == GF_OK; box.start[1] += step) {
        box.count[1] = length - box.start[1] < step ? length - box.start[1] : step;
        if (source) {
            GfBox from = box;
            from.start[0] = (hsize_t)source_row;
            status = gf_h5_read(source->datasets[dataset], kind, &from, values);
        }
        status = status != GF_OK ? status : gf_h5_write(rows->file->datasets[dataset], kind, &box, values);
    }
    gf_arena_clear(&arena);
    return status;
}

static GfStatus write_blanks(const GfRows *rows, int first, int count)
{
    for (int dataset = 0; dataset < rows->file->layout->dataset_count; dataset++) {
        if (rows->held[dataset]) {
            GF_TRY(gf_result_file_write(rows->file, dataset, first, count, rows->held[dataset]));
        }
        for (int k = 0; k < count && !rows->held[dataset]; k++) {
            GF_TRY(write_large_row(rows, dataset, first + k, NULL, 0));
        }
    }
    return GF_OK;
}

GfStatus gf_rows_blank(GfRows *rows, const GfStudy *study, int first, int end)
{
    for (int k = 0; k < gf_min(rows->capacity, end - first); k++) {
        blank_held_row(rows, k);
    }
    for (int row = first; row < end; row += rows->capacity) {
        const int count = gf_min(rows->capacity, end - row);
        for (int k = 0; k < count; k++) {
            GfArena arena = {0};
            const GfStatus status = label_held_row(rows, k, study, rows->file->first + row + k, &arena);
            gf_arena_clear(&arena);
            GF_TRY(status);
        }
        GF_TRY(write_blanks(rows, row, count));
    }
    return GF_OK;
}

GfStatus gf_rows_sync(const GfRows *rows)
{
    /* EINVAL is a file system with nothing to flush. */
    return fdatasync(rows->descriptor) == 0 || errno == EINVAL ? GF_OK : GF_FAIL(GF_IO_ERROR, "%s", strerror(errno));
}

static bool is_label(const GfLayout *layout, int dataset)
{
    return dataset >= GF_SET_SCENARIO && dataset < GF_SET_FIRST_SWEPT + layout->swept_count;
}

GfStatus gf_rows_commit(GfRows *rows)
{
    const GfResultFile *file = rows->file;
    const int count = rows->count;
    const double start = MPI_Wtime();
    if (count == 0) {
        return GF_OK;
    }
    rows->count = 0; /* rows whose writing failed must never be marked by a later commit */
    for (int dataset = 0; dataset < file->layout->dataset_count; dataset++) {
        if (rows->held[dataset] && dataset != GF_SET_DONE && !is_label(file->layout, dataset)) {
            GF_TRY(gf_result_file_write(file, dataset, rows->first, count, rows->held[dataset]));
        }
    }
    GF_TRY(gf_rows_sync(rows));
    GF_TRY(gf_result_file_write(file, GF_SET_DONE, rows->first, count, rows->held[GF_SET_DONE]));
    const double end = MPI_Wtime();
    rows->due = end + fmin(MOST_WAIT, fmax(LEAST_WAIT, WAIT_PER_COMMIT_TIME * (end - start)));
    return GF_OK;
}

GfStatus gf_rows_commit_if_due(GfRows *rows)
{
    return rows->count > 0 && MPI_Wtime() >= rows->due ? gf_rows_commit(rows) : GF_OK;
}

/* Makes held row `rows->count` stand for `row`, blank. It counts only once the caller has filled it. */
static GfStatus begin_row(GfRows *rows, int row)
{
    if (rows->count == rows->capacity || row != rows->first + rows->count) {
        GF_TRY(gf_rows_commit(rows));
    }
    if (rows->count == 0) {
        rows->first = row;
    }
    blank_held_row(rows, rows->count);
    return GF_OK;
}

/* Copies an array into the corner of a row that may be larger. */
static void copy_to_corner(const GfArray *array, const size_t *lengths, double *row)
{
    int outer = array->rank; /* the axes from here on lie in one run in both */
    size_t run = 1;
    while (outer > 0 && (outer == array->rank || array->axes[outer].length == lengths[outer])) {
        run *= array->axes[--outer].length;
    }
    const size_t size = gf_array_size(array);
    for (size_t from = 0; from < size; from += run) {
        size_t rest = from / run, stride = 1, to = 0;
        for (int k = array->rank - 1; k >= 0; k--) {
            if (k < outer) {
                to += rest % array->axes[k].length * stride;
                rest /= array->axes[k].length;
            }
            stride *= lengths[k];
        }
        memcpy(row + to, array->values + from, run * sizeof *row);
    }
}

static GfStatus put_array(GfRows *rows, int dataset, int row, const GfArray *array)
{
    if (rows->held[dataset]) {
        size_t lengths[GF_MOST_AXES];
        gf_layout_row(rows->file->layout, dataset, lengths);
        copy_to_corner(array, lengths, (double *)held_row(rows, dataset, rows->count));
        return GF_OK;
    }
    GfBox box = {.start = {(hsize_t)row}, .count = {1}};
    for (int k = 0; k < array->rank; k++) {
        box.count[k + 1] = array->axes[k].length;
    }
    return gf_h5_write(rows->file->datasets[dataset], &rows->file->layout->datasets[dataset], &box, array->values);
}

/* The scenario's own values on an axis where scenarios disagree. */
static GfStatus put_axis(GfRows *rows, int dataset, int row, const GfAxis *axis)
{
    const GfDataset *kind = &rows->file->layout->datasets[dataset];
    if (kind->item == GF_ITEM_TEXT) {
        for (size_t k = 0; k < axis->length; k++) {
            char number[32];
            (void)snprintf(number, sizeof number, "%g", gf_axis_value(axis, k));
            set_text(held_row(rows, dataset, rows->count) + k * kind->item_size, kind->item_size,
                     axis->labels ? axis->labels[k] : number);
        }
        return GF_OK;
    }
    GfArena arena = {0};
    GfArray array = {.rank = 1, .axes = {*axis}};
    GF_TAKE(&arena, array.values, axis->length);
    for (size_t k = 0; k < axis->length; k++) {
        array.values[k] = gf_axis_value(axis, k);
    }
    const GfStatus status = put_array(rows, dataset, row, &array);
    gf_arena_clear(&arena);
    return status;
}

static void put_remarks(GfRows *rows, const GfArrays *results)
{
    char kinds[GF_MESSAGE_SIZE] = "";
    for (int k = 0; k < results->warning_count; k++) {
        const size_t used = strlen(kinds);
        (void)snprintf(kinds + used, sizeof kinds - used, "%s%s", k ? "," : "", results->warnings[k].kind);
    }
    set_held_text(rows, GF_SET_WARNING, rows->count, kinds);
    set_held_text(rows, GF_SET_NOTE, rows->count, results->note ? results->note : "");
}

GfStatus gf_rows_put(GfRows *rows, int row, const GfArrays *results)
{
    const GfLayout *layout = rows->file->layout;
    GF_TRY(begin_row(rows, row));
    bool axis_is_put[GF_MOST_SCALES] = {false};
    for (int k = 0, dataset = 0; k < results->count; k++) {
        const GfArray *array = &results->arrays[k];
        dataset = gf_layout_find(layout, array->name, dataset);
        if (dataset < 0 || !gf_layout_holds(layout, dataset, array)) {
            return GF_FAIL(GF_INTERNAL, "%s is not as it was planned", array->name);
        }
        GF_TRY(put_array(rows, dataset, row, array));
        for (int axis = 0; axis < array->rank; axis++) {
            const int scale = layout->datasets[dataset].scales[axis];
            if (layout->scales[scale].by_scenario && !axis_is_put[scale]) {
                axis_is_put[scale] = true;
                GF_TRY(put_axis(rows, layout->scales[scale].by_scenario, row, &array->axes[axis]));
            }
        }
    }
    put_remarks(rows, results);
    rows->held[GF_SET_DONE][rows->count++] = 1;
    return GF_OK;
}

GfStatus gf_rows_put_failure(GfRows *rows, int row, const char *reason)
{
    GF_TRY(begin_row(rows, row));
    set_held_text(rows, GF_SET_NOTE, rows->count, reason);
    rows->held[GF_SET_FAILED][rows->count++] = 1;
    return GF_OK;
}

static GfStatus hold_copies(GfRows *rows, const GfResultFile *source, int source_row, int count)
{
    rows->first = source->first + source_row - rows->file->first;
    for (int dataset = 0; dataset < source->layout->dataset_count; dataset++) {
        if (rows->held[dataset]) {
            GF_TRY(gf_result_file_read(source, dataset, source_row, count, rows->held[dataset]));
        }
        for (int k = 0; k < count && !rows->held[dataset]; k++) {
            GF_TRY(write_large_row(rows, dataset, rows->first + k, source, source_row + k));
        }
    }
    rows->count = count;
    return GF_OK;
}

GfStatus gf_rows_copy(GfRows *rows, const GfResultFile *source, int source_row, int count)
{
    for (int copied = 0; copied < count; copied += rows->capacity) {
        GF_TRY(gf_rows_commit(rows));
        GF_TRY(hold_copies(rows, source, source_row + copied, gf_min(rows->capacity, count - copied)));
    }
    return gf_rows_commit(rows);
}
