/* A study's sweep, and each scenario from its index. */
#include "study/reader.h"
#include "study/study_data.h"

#include <stdio.h>
#include <string.h>

/* How many scenarios, and values of each swept key, are looked at to see that `every` has one meaning. */
enum { COMPARED_MACHINES = 200 };

static bool lies_inside(const char *key, const char *outer)
{
    const size_t length = strlen(outer);
    return strncmp(key, outer, length) == 0 && (!key[length] || key[length] == '.');
}

static GfStatus read_axes(GfStudy *study, const GfNode *sweep)
{
    for (int k = 0; sweep && k < sweep->count; k++) {
        GfSweepAxis axis;
        GF_TRY(gf_axis_read(&study->schema, sweep->items[k], &axis));
        if (gf_axis_sampled(&axis) && study->sampling.count == 0) {
            return GF_REFUSE(axis.node,
                             "random values need a number of samples: add `sampling: {count: 100, seed: 1}`");
        }
        int at = study->axis_count++;
        for (; !gf_axis_sampled(&axis) && at > 0 && gf_axis_sampled(&study->axes[at - 1]); at--) {
            study->axes[at] = study->axes[at - 1];
        }
        study->axes[at] = axis;
    }
    for (int k = 0; k < study->axis_count; k++) {
        for (int j = 0; j < k; j++) {
            if (lies_inside(study->axes[j].target.dotted, study->axes[k].target.dotted)) {
                return GF_REFUSE(GF_AT(study->axes[k].node->key_place),
                                 "sweeping %s undoes the sweep of %s; sweep a key once, and a mapping before its keys",
                                 study->axes[k].target.dotted, study->axes[j].target.dotted);
            }
        }
    }
    return GF_OK;
}

static GfStatus lay_value(const GfSweepAxis *axis, int index, const GfDraw *sample, GfArena *arena, GfNode **root)
{
    const GfNode *value = NULL;
    GF_TRY(gf_sweep_axis_value(axis, index, sample, arena, &value));
    return gf_axis_apply(axis, value, arena, root);
}

static bool shapes_machine(const GfSweepAxis *axis)
{
    return lies_inside(axis->target.dotted, "machine") && !gf_axis_needs_machine(axis);
}

/* The machine of a scenario, with one swept key at its value `index` and the others at their first. */
static GfStatus read_machine(const GfStudy *study, int scenario, int moved, int index, GfReader *reader)
{
    GfNode *root = NULL;
    GF_TRY(gf_study_lay(study, &study->scenarios[scenario], reader->arena, &root));
    GfDraw sample = study->sampling;
    for (int k = 0; k < study->axis_count; k++) {
        sample.index = k == moved ? index : 0;
        if (shapes_machine(&study->axes[k])) {
            GF_TRY(lay_value(&study->axes[k], sample.index, &sample, reader->arena, &root));
        }
    }
    reader->root = root;
    return gf_reader_machine(reader);
}

static GfStatus offer_machine(GfStudy *study, int scenario, int moved, int index, GfSweepAxis *axis)
{
    GfArena arena = {0};
    GfCase spec = {0};
    GfReader reader = {.arena = &arena, .spec = &spec, .several = study->scenario_count > 1, .swept = true};
    GfStatus status = read_machine(study, scenario, moved, index, &reader);
    if (status == GF_OK) {
        status = gf_axis_offer(axis, &spec.machine, &study->arena);
    }
    gf_arena_clear(&arena);
    return status == GF_UNSOLVABLE ? GF_OK : status;
}

static GfStatus find_every_place(GfStudy *study, GfSweepAxis *axis)
{
    for (int k = 0; k < gf_min(study->scenario_count, COMPARED_MACHINES); k++) {
        GF_TRY(offer_machine(study, k, -1, 0, axis));
    }
    for (int k = 0; k < study->axis_count; k++) {
        const int count = shapes_machine(&study->axes[k]) && &study->axes[k] != axis ? study->axes[k].count : 0;
        for (int index = 1; index < gf_min(count, COMPARED_MACHINES); index++) {
            GF_TRY(offer_machine(study, 0, k, index, axis));
        }
    }
    return axis->values ? GF_OK : GF_BAD_INPUT; /* with the message of the last impossible machine */
}

static GfStatus count_values(const GfStudy *study, GfSweepAxis *axis)
{
    axis->count = study->sampling.count;
    return gf_axis_sampled(axis) ? GF_OK : gf_axis_count(axis);
}

static GfStatus count_points(GfStudy *study)
{
    for (int k = 0; k < study->axis_count; k++) {
        GF_TRY(gf_axis_needs_machine(&study->axes[k]) ? GF_OK : count_values(study, &study->axes[k]));
    }
    double points = gf_max(study->sampling.count, 1);
    for (int k = study->axis_count - 1; k >= 0; k--) {
        GfSweepAxis *axis = &study->axes[k];
        if (gf_axis_needs_machine(axis)) {
            GF_TRY(find_every_place(study, axis));
            GF_TRY(count_values(study, axis));
        }
        axis->stride = gf_axis_sampled(axis) ? 1 : (int)fmin(points, GF_MOST_SCENARIOS);
        points *= gf_axis_sampled(axis) ? 1 : axis->count;
    }
    if (points * study->scenario_count > GF_MOST_SCENARIOS) {
        return GF_REFUSE(gf_node_near(study->root, "sweep"),
                         "the study has %.12g scenarios; the limit is %d, so sweep fewer values, or sample them",
                         points * study->scenario_count, GF_MOST_SCENARIOS);
    }
    study->points = (int)points;
    return GF_OK;
}

static bool is_ambiguous(const GfStudy *study, int axis, const char *label)
{
    for (int k = 0; k < study->axis_count; k++) {
        const char *other = study->axes[k].target.dotted;
        const size_t extra = strlen(other) - strlen(label);
        if (k != axis && strlen(other) >= strlen(label) && strcmp(other + extra, label) == 0 &&
            (extra == 0 || other[extra - 1] == '.')) {
            return true;
        }
    }
    return (*label >= '0' && *label <= '9') || strcmp(label, "count") == 0;
}

/* A sample goes by its number, not by all its values. */
static bool is_in_name(const GfSweepAxis *axis)
{
    return !gf_axis_sampled(axis) || axis->kind == GF_AXIS_SAMPLE;
}

static void choose_labels(GfStudy *study)
{
    size_t longest = 0;
    for (int k = 0; k < study->scenario_count; k++) {
        longest = strlen(study->scenarios[k].name) > longest ? strlen(study->scenarios[k].name) : longest;
    }
    study->name_size = longest + 1;
    size_t text_size = 0;
    for (int k = 0; k < study->axis_count; k++) {
        GfSweepAxis *axis = &study->axes[k];
        const char *key = axis->target.dotted;
        axis->label = key + strlen(key) - 1;
        while (axis->label > key && (axis->label[-1] != '.' || is_ambiguous(study, k, axis->label))) {
            axis->label--;
        }
        const size_t length = gf_axis_text_length(axis);
        study->name_size += is_in_name(axis) ? strlen(", =") + strlen(axis->label) + length : 0;
        text_size = length + 1 > text_size ? length + 1 : text_size;
    }
    study->name_size = text_size > study->name_size ? text_size : study->name_size;
}

GfStatus gf_study_read_sweep(GfStudy *study)
{
    const GfNode *sweep = gf_node_find(study->root, "sweep");
    const GfNode *sampling = gf_node_find(study->root, "sampling");
    if (sweep && sweep->kind != GF_NODE_MAPPING) {
        return GF_REFUSE(sweep, "sweep needs dotted keys with their values, as in `supply.rms_A: [0, 5, 10]`");
    }
    const GfNode *method = gf_node_find(sampling, "method");
    study->sampling = (GfDraw){.seed = (uint64_t)gf_node_number(sampling, "seed", 0),
                               .count = (int)gf_node_number(sampling, "count", 0),
                               .latin = method && strcmp(method->text, "random") != 0};
    if (sampling && study->sampling.count == 0) {
        return GF_REFUSE(sampling, "sampling needs the key 'count'");
    }
    GF_TAKE(&study->arena, study->axes, (sweep ? sweep->count : 0) + 1);
    GF_TRY(read_axes(study, sweep));
    if (sampling) {
        study->axes[study->axis_count++] =
            (GfSweepAxis){.kind = GF_AXIS_SAMPLE, .target = {.dotted = "sample"}, .node = sampling};
    }
    GF_TRY(count_points(study));
    choose_labels(study);
    return GF_OK;
}

int gf_study_count(const GfStudy *study)
{
    return study->scenario_count * study->points;
}

static GfStatus check_index(const GfStudy *study, int index)
{
    if (index < 0 || index >= gf_study_count(study)) {
        return GF_FAIL(GF_BAD_INPUT, "there is no scenario %d; the study has %d, counted from 0", index,
                       gf_study_count(study));
    }
    return GF_OK;
}

static GfDraw sample_at(const GfStudy *study, int index)
{
    GfDraw sample = study->sampling;
    sample.index = sample.count ? index % sample.count : 0;
    return sample;
}

static GfStatus value_at(const GfStudy *study, int index, int key, GfArena *arena, const GfNode **value)
{
    const GfSweepAxis *axis = &study->axes[key];
    const GfDraw sample = sample_at(study, index);
    return gf_sweep_axis_value(axis, index / axis->stride % axis->count, &sample, arena, value);
}

/* Makes the name, and lays the swept values over *root unless that is NULL. */
static GfStatus expand(const GfStudy *study, int index, GfArena *arena, const char **name, GfNode **root)
{
    GF_TRY(check_index(study, index));
    const GfNamedScenario *scenario = &study->scenarios[index / study->points];
    char *text = NULL;
    GF_TAKE(arena, text, study->name_size);
    *name = text;
    size_t used = study->named || !study->axis_count ? (size_t)(stpcpy(text, scenario->name) - text) : 0;
    for (int k = 0; k < study->axis_count; k++) {
        const GfSweepAxis *axis = &study->axes[k];
        const GfNode *value = NULL;
        GF_TRY(value_at(study, index, k, arena, &value));
        GF_TRY(root ? gf_axis_apply(axis, value, arena, root) : GF_OK);
        if (is_in_name(axis) && used < study->name_size) {
            char words[GF_VALUE_TEXT_SIZE];
            gf_axis_text(value, words);
            used +=
                (size_t)snprintf(text + used, study->name_size - used, "%s%s=%s", used ? ", " : "", axis->label, words);
        }
    }
    return GF_OK;
}

GfStatus gf_study_read_case(const GfStudy *study, int index, GfReader *reader)
{
    *reader->spec = (GfCase){0};
    GF_TRY(check_index(study, index));
    GfNode *root = NULL;
    GF_TRY(gf_study_lay(study, &study->scenarios[index / study->points], reader->arena, &root));
    GF_TRY(expand(study, index, reader->arena, &reader->spec->name, &root));
    reader->root = root;
    reader->sample = sample_at(study, index);
    reader->several = study->scenario_count > 1;
    reader->swept = study->axis_count > 0;
    if (study->guessed_encoding) {
        GF_TRY(gf_reader_note(reader, "the study is not in UTF-8, and was read as Windows-1252; check its names"));
    }
    return gf_reader_case(reader);
}

GfStatus gf_study_case(GfStudy *study, int index, GfArena *arena, GfCase *spec)
{
    GfReader reader = {.arena = arena, .spec = spec};
    return gf_study_read_case(study, index, &reader);
}

GfStatus gf_study_name(const GfStudy *study, int index, GfArena *arena, const char **name)
{
    return expand(study, index, arena, name, NULL);
}

size_t gf_study_name_size(const GfStudy *study)
{
    return study->name_size;
}

int gf_study_swept_count(const GfStudy *study)
{
    return study->axis_count;
}

GfSweptKey gf_study_swept_key(const GfStudy *study, int key)
{
    const GfSweepAxis *axis = &study->axes[key];
    return (GfSweptKey){axis->target.dotted, gf_axis_numeric(axis), gf_axis_sampled(axis), axis->count};
}

GfStatus gf_study_swept_value(const GfStudy *study, int index, int key, GfArena *arena, GfSweptValue *value)
{
    const GfNode *node = NULL;
    char words[GF_VALUE_TEXT_SIZE];
    GF_TRY(check_index(study, index));
    GF_TRY(value_at(study, index, key, arena, &node));
    gf_axis_text(node, words);
    *value = (GfSweptValue){node->number, gf_arena_print(arena, "%s", words)};
    return value->text ? GF_OK : GF_NO_MEMORY;
}
