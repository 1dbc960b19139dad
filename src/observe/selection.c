#include "observe/selection.h"

#include "base/numbers.h"
#include "observe/lists.h"
#include "study/node.h"

#include <string.h>
#include <strings.h>

static bool is_companion(const GfOutput *output)
{
    return !output->at_sample && !output->at_slice && !output->finish;
}

static bool is_in_model(const GfOutput *output, const GfCase *spec)
{
    return !output->models || (output->models & (1U << spec->model));
}

static bool is_wanted(const GfOutput *output, const GfCase *spec)
{
    return is_in_model(output, spec) && (!output->wanted || output->wanted(spec));
}

/* Whether `word` is the dataset's name, with or without its unit, or that of its group or its phasor. */
static bool names_dataset(const char *word, const GfOutput *output)
{
    word += word[0] == '/';
    size_t length = strlen(word);
    length -= length > 0 && word[length - 1] == '/';
    if (length == 0 || strncasecmp(word, output->name, length) != 0) {
        return false;
    }
    const char *rest = output->name + length;
    return !rest[0] || rest[0] == '/' || strncmp(rest, "_rms_", 5) == 0 || strcmp(rest, "_angle_deg") == 0 ||
           (rest[0] == '_' && ((rest[1] >= 'A' && rest[1] <= 'Z') || strcmp(rest + 1, output->unit) == 0));
}

static bool is_kept(const GfOutputsSpec *outputs, const GfOutput *output)
{
    if (output->hidden) {
        return false;
    }
    bool kept = !outputs->selective || names_dataset("summary", output);
    for (int k = 0; k < outputs->keep_count && !kept; k++) {
        kept = names_dataset(outputs->keep[k], output);
    }
    return kept;
}

/* Another scenario may have a dataset that this one lacks, but not one of another model. */
static bool is_known(const GfCase *spec, const char *word)
{
    for (const GfOutputList *const *list = gf_output_lists; *list; list++) {
        bool in_model = false;
        for (int k = 0; k < (*list)->count; k++) {
            const GfOutput *output = &(*list)->entries[k];
            in_model = is_companion(output) ? in_model : is_in_model(output, spec);
            if (in_model && !output->hidden && names_dataset(word, output)) {
                return true;
            }
        }
    }
    return false;
}

/* The refusal lists the datasets and groups that this study does have. */
static GfStatus refuse_kept(const GfCase *spec, int item, const GfSelection *selection, GfArena *arena)
{
    const char *names = ",";
    for (int k = 0; k < selection->count && names; k++) {
        const GfOutput *output = selection->choices[k].output;
        const char *name = gf_arena_print(arena, " %.*s,", (int)strcspn(output->name, "/"), output->name);
        if (name && !output->hidden && !strstr(names, name)) {
            names = gf_arena_print(arena, "%s%s", names, name);
        }
    }
    if (!names) {
        return GF_NO_MEMORY;
    }
    const GfNode *node = gf_node_near(spec->outputs.node, "keep");
    return GF_REFUSE(node->kind == GF_NODE_LIST ? node->items[item] : node,
                     "no dataset or group is called '%s'; this study has%.*s", spec->outputs.keep[item],
                     (int)strlen(names) - 2, names + 1);
}

static GfStatus list_wanted(const GfCase *spec, GfArena *arena, GfSelection *selection)
{
    int total = 0;
    for (const GfOutputList *const *list = gf_output_lists; *list; list++) {
        total += (*list)->count;
    }
    GF_TAKE(arena, selection->choices, total);
    for (const GfOutputList *const *list = gf_output_lists; *list; list++) {
        bool wanted = false;
        for (int k = 0; k < (*list)->count; k++) {
            const GfOutput *output = &(*list)->entries[k];
            wanted = is_companion(output) ? wanted : is_wanted(output, spec);
            if (wanted) {
                const bool kept = is_kept(&spec->outputs, output);
                selection->choices[selection->count++] = (GfChoice){.output = output, .stored = kept, .computed = kept};
            }
        }
    }
    return GF_OK;
}

static bool gives(const GfSelection *wanted, const char *word)
{
    bool given = false;
    for (int k = 0; k < wanted->count && !given; k++) {
        given = !wanted->choices[k].output->hidden && names_dataset(word, wanted->choices[k].output);
    }
    return given;
}

/* What the study asks for and this machine lacks is refused, not left out in silence. */
static GfStatus check_given(const GfCase *spec, const GfSelection *wanted)
{
    const GfOutputsSpec *outputs = &spec->outputs;
    const struct {
        const char *key;
        bool asked;
        const char *needs;
    } asks[] = {
        {"inductance", outputs->inductance, "a winding"},
        {"iron", outputs->iron, "one radial gap, and a stator with slots or a back_radius_mm"},
        {"magnets", outputs->magnets, "magnets, one radial gap and no single-slip model; knee_kA_m asks for it too"},
        {"map", outputs->map.wanted, "one radial gap"},
        {"bars", outputs->bars, "a cage in the single-slip model"}};
    for (int k = 0; k < GF_COUNT(asks); k++) {
        if (asks[k].asked && !gives(wanted, asks[k].key)) {
            return GF_REFUSE(gf_node_near(outputs->node, asks[k].key),
                             "this machine cannot give outputs.%s, so leave it out. It needs %s", asks[k].key,
                             asks[k].needs);
        }
    }
    if (outputs->spectrum && !gives(wanted, "spectrum")) {
        return GF_REFUSE(gf_node_near(outputs->node, "keep"),
                         "this study has no spectrum to keep. That needs 8 or more evenly spaced positions_deg, and no "
                         "single-slip model; for samples in time, ask for outputs.orders");
    }
    return GF_OK;
}

static void add_needs(GfChoice *choices, int needy)
{
    const char *const *needs = choices[needy].output->needs;
    for (int n = 0; n < GF_MOST_NEEDS && needs[n]; n++) {
        for (int k = 0; k < needy; k++) {
            choices[k].computed = choices[k].computed || strcmp(choices[k].output->name, needs[n]) == 0;
        }
    }
}

/* An entry needs only earlier ones, so one pass from the end finds them all. */
static void drop_unneeded(GfSelection *selection)
{
    GfChoice *choices = selection->choices;
    for (int end = selection->count, first = end - 1; first >= 0; first--) {
        if (is_companion(choices[first].output)) {
            continue;
        }
        bool computed = false;
        for (int k = first; k < end; k++) {
            computed = computed || choices[k].computed;
        }
        for (int k = first; k < end && computed; k++) {
            choices[k].computed = true;
            add_needs(choices, k);
        }
        end = first;
    }
    int count = 0;
    for (int k = 0; k < selection->count; k++) {
        if (choices[k].computed) {
            choices[count++] = choices[k];
        }
    }
    selection->count = count;
}

static GfStatus plan_array(const GfOutput *output, const GfCase *spec, GfArena *arena, GfArray *array)
{
    if (output->check) {
        GF_TRY(output->check(spec));
    }
    *array = (GfArray){.name = output->name, .unit = output->unit, .about = output->about, .heading = output->heading};
    for (; array->rank < GF_MOST_AXES && output->axes[array->rank]; array->rank++) {
        GF_TRY(output->axes[array->rank](spec, arena, &array->axes[array->rank]));
    }
    return GF_OK;
}

GfStatus gf_select_outputs(const GfCase *spec, GfArena *arena, GfSelection *selection)
{
    *selection = (GfSelection){0};
    GF_TRY(list_wanted(spec, arena, selection));
    for (int k = 0; k < spec->outputs.keep_count; k++) {
        if (!is_known(spec, spec->outputs.keep[k])) {
            return refuse_kept(spec, k, selection, arena);
        }
    }
    /* An entry's own check, below, knows better why, and its message then replaces this one. */
    const GfStatus given = check_given(spec, selection);
    drop_unneeded(selection);
    GF_TAKE(arena, selection->arrays, selection->count);
    size_t offset = 0;
    for (int k = 0; k < selection->count; k++) {
        GfChoice *choice = &selection->choices[k];
        GfArray *array = &selection->arrays[k];
        GF_TRY(plan_array(choice->output, spec, arena, array));
        choice->offset = offset;
        if (choice->output->axes[0] == gf_axis_samples && array->axes[0].length > 0) {
            choice->width = gf_array_size(array) / array->axes[0].length;
        }
        offset += choice->width;
    }
    return given;
}

void gf_selection_finish(GfSelection *selection, GfArrays *arrays)
{
    arrays->arrays = selection->arrays;
    arrays->count = 0;
    for (int k = 0; k < selection->count; k++) {
        if (selection->choices[k].stored) {
            arrays->arrays[arrays->count++] = selection->arrays[k];
        }
    }
}
