#include "store/layout.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { NOTE_SIZE = 256, WARNING_SIZE = 64 };

static GfStatus copy_text(GfArena *arena, const char **text)
{
    *text = gf_arena_print(arena, "%s", *text ? *text : "");
    return *text ? GF_OK : GF_NO_MEMORY;
}

static GfStatus append(GfLayout *layout, GfDataset dataset)
{
    if (layout->dataset_count == GF_MOST_DATASETS) {
        return GF_FAIL(GF_BAD_INPUT, "the result file would have more than %d datasets", GF_MOST_DATASETS);
    }
    GF_TRY(copy_text(&layout->arena, &dataset.name));
    GF_TRY(copy_text(&layout->arena, &dataset.unit));
    GF_TRY(copy_text(&layout->arena, &dataset.about));
    layout->datasets[layout->dataset_count++] = dataset;
    return GF_OK;
}

/* A key ends in its unit. */
static const char *unit_of_key(const char *key)
{
    static const char *const endings[][2] = {{"_mm", "mm"},  {"_deg", "deg"},     {"_rpm", "rpm"},    {"_A", "A"},
                                             {"_V", "V"},    {"_T", "T"},         {"_H", "H"},        {"_Hz", "Hz"},
                                             {"_s", "s"},    {"_ohm", "ohm"},     {"_MS_m", "MS/m"},  {"_kA_m", "kA/m"},
                                             {"_Nm", "N m"}, {"_kg_m2", "kg m2"}, {"_kg_m3", "kg/m3"}};
    for (int k = 0; k < GF_COUNT(endings); k++) {
        const size_t size = strlen(endings[k][0]);
        for (const char *at = strstr(key, endings[k][0]); at; at = strstr(at + 1, endings[k][0])) {
            if (at[size] == '\0' || at[size] == '.') {
                return endings[k][1];
            }
        }
    }
    return "";
}

static GfStatus append_swept(GfLayout *layout, GfSweptKey swept, size_t text_size)
{
    char *name = gf_arena_print(&layout->arena, "summary/%s", swept.key);
    if (!name) {
        return GF_NO_MEMORY;
    }
    /* A key may hold a phase's name, and a slash there would make a group. */
    for (char *slash = strchr(name + strlen("summary/"), '/'); slash; slash = strchr(slash, '/')) {
        *slash = '_';
    }
    return append(layout, (GfDataset){.name = name,
                                      .unit = unit_of_key(swept.key),
                                      .about = swept.key,
                                      .item = swept.numeric ? GF_ITEM_NUMBER : GF_ITEM_TEXT,
                                      .item_size = swept.numeric ? sizeof(double) : text_size});
}

static GfStatus append_labels(GfLayout *layout, const GfStudy *study)
{
    const size_t name_size = gf_study_name_size(study);
    const struct {
        const char *name, *about;
        GfItem item;
        size_t size;
    } own[] = {
        [GF_SET_DONE] = {"done", "1 once the scenario's rows are whole", GF_ITEM_FLAG, 1},
        [GF_SET_FAILED] = {"failed", "1 if the scenario could not be solved; its note says why", GF_ITEM_FLAG, 1},
        [GF_SET_NOTE] = {"note", "why the scenario failed, or a remark on its results", GF_ITEM_TEXT, NOTE_SIZE},
        [GF_SET_WARNING] = {"warning", "the kinds of warning that the scenario raised", GF_ITEM_TEXT, WARNING_SIZE},
        [GF_SET_SCENARIO] = {"scenario", "the scenario's name", GF_ITEM_TEXT, name_size},
    };
    for (int k = 0; k < GF_COUNT(own); k++) {
        GF_TRY(append(
            layout,
            (GfDataset){.name = own[k].name, .about = own[k].about, .item = own[k].item, .item_size = own[k].size}));
    }
    layout->swept_count = gf_study_swept_count(study);
    for (int key = 0; key < layout->swept_count; key++) {
        GF_TRY(append_swept(layout, gf_study_swept_key(study, key), name_size));
    }
    return GF_OK;
}

GfStatus gf_layout_create(const GfStudy *study, GfLayout **layout)
{
    *layout = calloc(1, sizeof **layout);
    return *layout ? append_labels(*layout, study) : GF_FAIL(GF_NO_MEMORY, "out of memory");
}

void gf_layout_destroy(GfLayout *layout)
{
    if (layout) {
        gf_arena_clear(&layout->arena);
        free(layout);
    }
}

int gf_layout_find(const GfLayout *layout, const char *name, int previous)
{
    for (int k = 1; k <= layout->dataset_count; k++) {
        const int dataset = (previous + k) % layout->dataset_count;
        if (strcmp(layout->datasets[dataset].name, name) == 0) {
            return dataset;
        }
    }
    return -1;
}

/* Whether the shorter axis is the beginning of the longer, so that one scale labels both. */
static bool axes_agree(const GfAxis *a, const GfAxis *b)
{
    const size_t length = a->length < b->length ? a->length : b->length;
    for (size_t k = 0; k < length; k++) {
        const bool same = a->labels && b->labels
                              ? strcmp(a->labels[k], b->labels[k]) == 0
                              : !a->labels && !b->labels && gf_axis_value(a, k) == gf_axis_value(b, k);
        if (!same) {
            return false;
        }
    }
    return true;
}

static GfStatus copy_scale(GfArena *arena, const GfAxis *from, GfAxis *to)
{
    to->values = NULL;
    to->labels = NULL;
    if (from->labels) {
        const char **labels = NULL;
        GF_TAKE(arena, labels, from->length);
        for (size_t k = 0; k < from->length; k++) {
            labels[k] = from->labels[k];
            GF_TRY(copy_text(arena, &labels[k]));
        }
        to->labels = labels;
    } else if (from->values) {
        double *values = NULL;
        GF_TAKE(arena, values, from->length);
        to->values = memcpy(values, from->values, from->length * sizeof *values);
    }
    return GF_OK;
}

/* From now on the scale only counts, and a dataset holds each scenario's own values. */
static GfStatus split_scale(GfLayout *layout, int index)
{
    GfScale *scale = &layout->scales[index];
    const char *name = gf_arena_print(&layout->arena, "%s_by_scenario", scale->axis.name);
    if (!name) {
        return GF_NO_MEMORY;
    }
    scale->by_scenario = layout->dataset_count;
    GF_TRY(append(layout, (GfDataset){.name = name,
                                      .unit = scale->axis.unit,
                                      .about = "each scenario's own values on this axis, whose scale only counts",
                                      .item = scale->label_size ? GF_ITEM_TEXT : GF_ITEM_NUMBER,
                                      .item_size = scale->label_size ? scale->label_size : sizeof(double),
                                      .rank = 1,
                                      .scales = {index}}));
    scale->axis = (GfAxis){.name = scale->axis.name, .unit = "", .length = scale->axis.length};
    return GF_OK;
}

static GfStatus widen_scale(GfLayout *layout, int index, const GfAxis *axis, bool *grew)
{
    GfScale *scale = &layout->scales[index];
    for (size_t k = 0; axis->labels && k < axis->length; k++) {
        if (strlen(axis->labels[k]) >= scale->label_size) {
            scale->label_size = strlen(axis->labels[k]) + 1;
            *grew = true;
        }
    }
    if (!scale->by_scenario && !axes_agree(&scale->axis, axis)) {
        GF_TRY(split_scale(layout, index));
        *grew = true;
    }
    if (scale->by_scenario && scale->label_size) {
        layout->datasets[scale->by_scenario].item = GF_ITEM_TEXT;
        layout->datasets[scale->by_scenario].item_size = scale->label_size;
    }
    if (axis->length <= scale->axis.length) {
        return GF_OK;
    }
    scale->axis.length = axis->length;
    *grew = true;
    return scale->by_scenario ? GF_OK : copy_scale(&layout->arena, axis, &scale->axis);
}

static GfStatus find_scale(GfLayout *layout, const GfAxis *axis, int *index)
{
    for (*index = 0; *index < layout->scale_count; ++*index) {
        if (strcmp(layout->scales[*index].axis.name, axis->name) == 0) {
            return GF_OK;
        }
    }
    if (layout->scale_count == GF_MOST_SCALES) {
        return GF_FAIL(GF_BAD_INPUT, "the result file would have more than %d axes", GF_MOST_SCALES);
    }
    GfAxis *added = &layout->scales[layout->scale_count++].axis;
    *added = (GfAxis){.name = axis->name, .unit = axis->unit};
    GF_TRY(copy_text(&layout->arena, &added->name));
    return copy_text(&layout->arena, &added->unit);
}

static GfStatus append_array(GfLayout *layout, const GfArray *array)
{
    GfDataset dataset = {.name = array->name,
                         .unit = array->unit,
                         .about = array->about,
                         .heading = array->heading,
                         .item = GF_ITEM_NUMBER,
                         .item_size = sizeof(double),
                         .rank = array->rank};
    for (int k = 0; k < array->rank; k++) {
        GF_TRY(find_scale(layout, &array->axes[k], &dataset.scales[k]));
    }
    return append(layout, dataset);
}

/* `seen` has this scenario's axis for each scale that it has met, so that a long one is compared once. */
static GfStatus fit_array(GfLayout *layout, const GfDataset *dataset, const GfArray *array, GfAxis *seen, bool *grew)
{
    for (int k = 0; k < gf_max(array->rank, dataset->rank); k++) {
        const GfAxis *axis = &array->axes[k];
        const int scale = dataset->scales[k];
        if (array->rank != dataset->rank || strcmp(layout->scales[scale].axis.name, axis->name) != 0) {
            return GF_FAIL(GF_BAD_INPUT,
                           "the scenarios give %s on different axes, so they cannot share a result file; "
                           "run them as separate studies",
                           array->name);
        }
        if (seen[scale].length != axis->length || seen[scale].values != axis->values ||
            seen[scale].labels != axis->labels) {
            seen[scale] = *axis;
            GF_TRY(widen_scale(layout, scale, axis, grew));
        }
    }
    return GF_OK;
}

GfStatus gf_layout_add(GfLayout *layout, const GfArrays *plan, bool *grew)
{
    GfAxis seen[GF_MOST_SCALES] = {0};
    *grew = false;
    for (int k = 0, dataset = 0; k < plan->count; k++) {
        dataset = gf_layout_find(layout, plan->arrays[k].name, dataset);
        if (dataset < 0) {
            dataset = layout->dataset_count;
            GF_TRY(append_array(layout, &plan->arrays[k]));
            *grew = true;
        }
        GF_TRY(fit_array(layout, &layout->datasets[dataset], &plan->arrays[k], seen, grew));
    }
    if (plan->note && strlen(plan->note) >= layout->datasets[GF_SET_NOTE].item_size) {
        layout->datasets[GF_SET_NOTE].item_size = strlen(plan->note) + 1;
        *grew = true;
    }
    return GF_OK;
}

bool gf_layout_holds(const GfLayout *layout, int dataset, const GfArray *array)
{
    const GfDataset *set = &layout->datasets[dataset];
    bool holds = set->rank == array->rank;
    for (int k = 0; holds && k < set->rank; k++) {
        const GfScale *scale = &layout->scales[set->scales[k]];
        holds = array->axes[k].length <= scale->axis.length &&
                (scale->by_scenario || axes_agree(&scale->axis, &array->axes[k]));
    }
    return holds;
}

size_t gf_layout_row(const GfLayout *layout, int dataset, size_t lengths[GF_MOST_AXES])
{
    const GfDataset *set = &layout->datasets[dataset];
    size_t bytes = set->item_size;
    for (int k = 0; k < set->rank; k++) {
        lengths[k] = layout->scales[set->scales[k]].axis.length;
        bytes *= lengths[k];
    }
    return bytes;
}

double gf_layout_scenario_bytes(const GfLayout *layout)
{
    double bytes = 0;
    size_t lengths[GF_MOST_AXES];
    for (int dataset = 0; dataset < layout->dataset_count; dataset++) {
        bytes += (double)gf_layout_row(layout, dataset, lengths);
    }
    return bytes;
}
