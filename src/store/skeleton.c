#include "store/skeleton.h"

#include "store/h5.h"

#include <gapfield/version.h>

#include <hdf5_hl.h>
#include <math.h>
#include <string.h>

enum { FORMAT = 1 };

/* Runs one step with handles of its own, and closes them whatever its outcome. */
#define STEP(function, ...) \
    do { \
        GfHandles own = {0}; \
        GF_TRY(gf_h5_release(&own, function(&own, __VA_ARGS__))); \
    } while (0)

static GfStatus put_attribute(GfHandles *handles, hid_t object, const char *name, hid_t type, const void *value)
{
    GF_H5_HOLD(handles, space, H5Screate(H5S_SCALAR));
    GF_H5_HOLD(handles, attribute, H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    GF_H5(H5Awrite(attribute, type, value));
    return GF_OK;
}

/* Of variable length, which Python reads as str and which may pass the 64 kB of an attribute. */
static GfStatus put_words(GfHandles *handles, hid_t object, const char *name, const char *text)
{
    return put_attribute(handles, object, name, gf_h5_type(handles, GF_ITEM_TEXT, H5T_VARIABLE), &text);
}

static GfStatus put_count(GfHandles *handles, hid_t object, const char *name, int count)
{
    return put_attribute(handles, object, name, H5T_NATIVE_INT, &count);
}

/* Contiguous and placed at once. The ranks fill it, each its own rows. */
static hid_t create_dataset(GfHandles *handles, hid_t file, const char *name, hid_t type, int rank,
                            const hsize_t *lengths)
{
    const double missing = NAN;
    const hid_t space = gf_h5_hold(handles, H5Screate_simple(rank, lengths, NULL));
    const hid_t link = gf_h5_hold(handles, H5Pcreate(H5P_LINK_CREATE));
    const hid_t creation = gf_h5_hold(handles, H5Pcreate(H5P_DATASET_CREATE));
    const bool ready = H5Pset_create_intermediate_group(link, 1) >= 0 &&
                       H5Pset_char_encoding(link, H5T_CSET_UTF8) >= 0 &&
                       H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY) >= 0 &&
                       H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER) >= 0 &&
                       (type != H5T_NATIVE_DOUBLE || H5Pset_fill_value(creation, type, &missing) >= 0);
    return gf_h5_hold(handles,
                      ready ? H5Dcreate2(file, name, type, space, link, creation, H5P_DEFAULT) : H5I_INVALID_HID);
}

static GfStatus put_text(GfHandles *handles, hid_t file, const char *name, const char *text)
{
    const hid_t type = gf_h5_type(handles, GF_ITEM_TEXT, strlen(text) + 1);
    const hid_t dataset = create_dataset(handles, file, name, type, 0, NULL);
    GF_TRY(dataset < 0 ? GF_IO_ERROR : GF_OK);
    GF_H5(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text));
    return GF_OK;
}

static GfStatus join_lines(GfArena *arena, int count, const char *const *lines, char **text)
{
    size_t size = 1;
    for (int k = 0; k < count; k++) {
        size += strlen(lines[k]) + 1;
    }
    GF_TAKE(arena, *text, size);
    char *end = *text;
    for (int k = 0; k < count; k++) {
        end = stpcpy(stpcpy(end, k ? "\n" : ""), lines[k]);
    }
    return GF_OK;
}

static GfStatus put_study(hid_t file, const GfContents *contents, GfArena *arena)
{
    const GfLayout *layout = contents->layout;
    const char **keys = NULL;
    GF_TAKE(arena, keys, layout->swept_count);
    for (int k = 0; k < layout->swept_count; k++) {
        keys[k] = layout->datasets[GF_SET_FIRST_SWEPT + k].name + strlen("summary/");
    }
    char *overrides = NULL, *swept = NULL;
    GF_TRY(join_lines(arena, contents->override_count, contents->overrides, &overrides));
    GF_TRY(join_lines(arena, layout->swept_count, keys, &swept));
    STEP(put_words, file, "title", gf_study_title(contents->study));
    STEP(put_words, file, "gapfield_version", GF_VERSION);
    STEP(put_count, file, "format", FORMAT);
    STEP(put_count, file, "first_scenario", contents->first + 1);
    STEP(put_count, file, "study_scenarios", gf_study_count(contents->study));
    if (layout->swept_count > 0) {
        STEP(put_words, file, "swept", swept);
    }
    STEP(put_text, file, "study/text", gf_study_text(contents->study));
    STEP(put_text, file, "study/path", contents->study_path);
    STEP(put_text, file, "study/overrides", overrides);
    STEP(put_text, file, "study/digest", gf_study_digest(contents->study));
    return GF_OK;
}

static GfStatus pack_scale(const GfAxis *axis, size_t item_size, GfArena *arena, char **items)
{
    GF_TAKE(arena, *items, axis->length * item_size);
    for (size_t k = 0; k < axis->length; k++) {
        if (axis->labels) {
            memcpy(*items + k * item_size, axis->labels[k], strlen(axis->labels[k]) + 1);
        } else {
            const double value = gf_axis_value(axis, k);
            memcpy(*items + k * item_size, &value, sizeof value);
        }
    }
    return GF_OK;
}

static const char *last_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static GfStatus put_scale(GfHandles *handles, hid_t file, const GfScale *scale, GfArena *arena)
{
    const GfAxis *axis = &scale->axis;
    const size_t item_size = axis->labels ? scale->label_size : sizeof(double);
    char *items = NULL;
    GF_TRY(pack_scale(axis, item_size, arena, &items));
    const hid_t type = gf_h5_type(handles, axis->labels ? GF_ITEM_TEXT : GF_ITEM_NUMBER, item_size);
    const hid_t dataset = create_dataset(handles, file, axis->name, type, 1, &(hsize_t){axis->length});
    GF_TRY(dataset < 0 ? GF_IO_ERROR : GF_OK);
    GF_H5(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, items));
    GF_H5(H5DSset_scale(dataset, last_name(axis->name)));
    STEP(put_words, dataset, "units", axis->unit);
    STEP(put_words, dataset, "long_name", last_name(axis->name));
    return GF_OK;
}

static GfStatus attach_scale(GfHandles *handles, hid_t file, hid_t dataset, int axis, const char *name)
{
    GF_H5_HOLD(handles, scale, H5Dopen2(file, name, H5P_DEFAULT));
    GF_H5(H5DSattach_scale(dataset, scale, (unsigned)axis));
    GF_H5(H5DSset_label(dataset, (unsigned)axis, last_name(name)));
    return GF_OK;
}

static GfStatus put_dataset(GfHandles *handles, hid_t file, const GfContents *contents, int index)
{
    const GfLayout *layout = contents->layout;
    const GfDataset *set = &layout->datasets[index];
    const GfBox whole = gf_h5_rows(layout, index, 0, (size_t)contents->count);
    const hid_t type = gf_h5_type(handles, set->item, set->item_size);
    const hid_t dataset = create_dataset(handles, file, set->name, type, set->rank + 1, whole.count);
    GF_TRY(dataset < 0 ? GF_IO_ERROR : GF_OK);
    STEP(put_words, dataset, "units", set->unit);
    STEP(put_words, dataset, "long_name", set->about);
    if (index == GF_SET_SCENARIO) {
        GF_H5(H5DSset_scale(dataset, set->name));
        return GF_OK;
    }
    if (index >= GF_SET_FIRST_SWEPT && index < GF_SET_FIRST_SWEPT + layout->swept_count) {
        STEP(put_count, dataset, "swept", 1);
    }
    STEP(attach_scale, file, dataset, 0, layout->datasets[GF_SET_SCENARIO].name);
    for (int k = 0; k < set->rank; k++) {
        STEP(attach_scale, file, dataset, k + 1, layout->scales[set->scales[k]].axis.name);
    }
    return GF_OK;
}

static GfStatus create(GfHandles *handles, const char *path, const GfContents *contents, GfArena *arena)
{
    /* HDF5's earliest format has no "open for writing" flag, which a killed run would leave set. */
    const hid_t access = gf_h5_access(handles, MPI_COMM_NULL);
    GF_H5_HOLD(handles, file, H5Fcreate(path, H5F_ACC_EXCL, H5P_DEFAULT, access));
    GF_TRY(put_study(file, contents, arena));
    for (int k = 0; k < contents->layout->scale_count; k++) {
        STEP(put_scale, file, &contents->layout->scales[k], arena);
    }
    STEP(put_dataset, file, contents, GF_SET_SCENARIO);
    for (int k = 0; k < contents->layout->dataset_count; k++) {
        if (k != GF_SET_SCENARIO) {
            STEP(put_dataset, file, contents, k);
        }
    }
    return GF_OK;
}

GfStatus gf_skeleton_create(const char *path, const GfContents *contents)
{
    GfHandles handles = {0};
    GfArena arena = {0};
    const GfStatus status = gf_h5_release(&handles, create(&handles, path, contents, &arena));
    gf_arena_clear(&arena);
    return status;
}

static GfStatus check_version(GfHandles *handles, hid_t file)
{
    if (H5Aexists(file, "gapfield_version") <= 0) {
        return GF_FAIL(GF_BAD_INPUT, "it is not a result file of gapfield");
    }
    char *version = NULL;
    GF_H5_HOLD(handles, attribute, H5Aopen(file, "gapfield_version", H5P_DEFAULT));
    GF_H5(H5Aread(attribute, gf_h5_type(handles, GF_ITEM_TEXT, H5T_VARIABLE), &version));
    const GfStatus status = version && strcmp(version, GF_VERSION) == 0
                                ? GF_OK
                                : GF_FAIL(GF_BAD_INPUT, "gapfield %s wrote it, and this is gapfield %s",
                                          version ? version : "?", GF_VERSION);
    H5free_memory(version);
    return status;
}

static GfStatus check_study(GfHandles *handles, hid_t file, const GfStudy *study, GfArena *arena)
{
    GF_H5_HOLD(handles, dataset, H5Dopen2(file, "study/digest", H5P_DEFAULT));
    GF_H5_HOLD(handles, space, H5Screate(H5S_SCALAR));
    const size_t size = H5Dget_storage_size(dataset) + 1;
    char *digest = NULL;
    GF_TAKE(arena, digest, size);
    GF_H5(H5Dread(dataset, gf_h5_type(handles, GF_ITEM_TEXT, size), space, H5S_ALL, H5P_DEFAULT, digest));
    return gf_study_compare(study, digest);
}

static GfStatus find_scenarios(GfHandles *handles, hid_t file, int most, int *first, int *count)
{
    GF_H5_HOLD(handles, attribute, H5Aopen(file, "first_scenario", H5P_DEFAULT));
    GF_H5_HOLD(handles, number, H5Aget_space(attribute));
    GF_H5_HOLD(handles, dataset, H5Dopen2(file, "done", H5P_DEFAULT));
    GF_H5_HOLD(handles, space, H5Dget_space(dataset));
    const hssize_t rows = H5Sget_simple_extent_npoints(space);
    if (H5Sget_simple_extent_npoints(number) != 1 || H5Aread(attribute, H5T_NATIVE_INT, first) < 0 || *first < 1 ||
        rows < 0 || *first - 1 + rows > most) {
        return GF_FAIL(GF_BAD_INPUT, "it holds scenarios that this study does not have");
    }
    *first -= 1;
    *count = (int)rows;
    return GF_OK;
}

/* Tools that repack a file make its datasets chunked, and ranks cannot write those safely on their own. */
static GfStatus check_dataset(GfHandles *handles, hid_t file, const GfLayout *layout, int index, int count)
{
    const GfDataset *set = &layout->datasets[index];
    const hid_t dataset = gf_h5_hold(handles, H5Dopen2(file, set->name, H5P_DEFAULT));
    if (dataset < 0) {
        return GF_FAIL(GF_BAD_INPUT, "it has no dataset %s", set->name);
    }
    GF_H5_HOLD(handles, space, H5Dget_space(dataset));
    GF_H5_HOLD(handles, type, H5Dget_type(dataset));
    GF_H5_HOLD(handles, creation, H5Dget_create_plist(dataset));
    const GfBox whole = gf_h5_rows(layout, index, 0, (size_t)count);
    hsize_t lengths[H5S_MAX_RANK] = {0};
    if (H5Sget_simple_extent_dims(space, lengths, NULL) != set->rank + 1 ||
        memcmp(lengths, whole.count, sizeof whole.count) != 0 || H5Tget_size(type) != set->item_size ||
        H5Pget_layout(creation) != H5D_CONTIGUOUS) {
        return GF_FAIL(GF_BAD_INPUT, "its dataset %s has been reshaped or repacked", set->name);
    }
    return GF_OK;
}

GfStatus gf_skeleton_check(hid_t file, const GfContents *contents, int *first, int *count)
{
    STEP(check_version, file);
    GfHandles handles = {0};
    GfArena arena = {0};
    const GfStatus status = gf_h5_release(&handles, check_study(&handles, file, contents->study, &arena));
    gf_arena_clear(&arena);
    GF_TRY(status);
    STEP(find_scenarios, file, gf_study_count(contents->study), first, count);
    for (int k = 0; k < contents->layout->dataset_count; k++) {
        STEP(check_dataset, file, contents->layout, k, *count);
    }
    return GF_OK;
}
