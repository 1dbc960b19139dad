#include "study/axes.h"

#include "base/hash.h"
#include "study/reader.h"
#include "study/spelling.h"

#include <limits.h>
#include <string.h>

enum { DIGITS = 12, LONGEST_NUMBER = DIGITS + 7 };

static const char *const methods[] = {"random", "latin-hypercube", NULL};
static const char *const spacings[] = {"linear", "log", NULL};

const GfKey gf_sampling_keys[] = {
    {"method", .type = GF_KEY_CHOICE, .choices = methods},
    {"count", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(1, GF_MOST_SCENARIOS), .required = true},
    {"seed", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(0, INT_MAX)},
    {0}};

static const GfKey normal_keys[] = {
    {"mean", .type = GF_KEY_NUMBER}, {"deviation", .type = GF_KEY_NUMBER, .range = GF_NOT_NEGATIVE}, {0}};

static const GfKey form_keys[] = {{.type = GF_KEY_INCLUDE, .keys = gf_series_keys},
                                  {"spacing", .type = GF_KEY_CHOICE, .choices = spacings},
                                  {"up_to", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(0, GF_MOST_SLOTS)},
                                  {"at_least", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(0, GF_MOST_SLOTS)},
                                  {"of", .type = GF_KEY_ANY},
                                  {"uniform", .type = GF_KEY_NUMBER, .lists = 1},
                                  {"normal", .type = GF_KEY_MAPPING, .keys = normal_keys},
                                  {"one_of", .type = GF_KEY_ANY},
                                  {0}};

static bool names_a_place(const GfKey *key)
{
    return key->type == GF_KEY_PHASE || key->type == GF_KEY_COIL || key->type == GF_KEY_MAGNET ||
           key->type == GF_KEY_BAR;
}

static bool is_whole(const GfKey *key)
{
    return key->type == GF_KEY_WHOLE || (names_a_place(key) && key->type != GF_KEY_PHASE);
}

/* A list of values, one value alone, or the word `every`. */
static GfStatus read_values(GfSchema *schema, const GfTarget *target, GfNode *node, GfSweepAxis *axis)
{
    if (node->kind == GF_NODE_WORD && gf_spelling_same(node->text, "every")) {
        return names_a_place(&target->key) && target->key.lists < 2
                   ? GF_OK
                   : GF_REFUSE(node,
                               "`every` is for a key that names a phase, a coil, a magnet or a bar; %s needs a list",
                               target->dotted);
    }
    if (node->kind == GF_NODE_EMPTY || (node->kind == GF_NODE_LIST && node->count == 0)) {
        return GF_REFUSE(GF_AT(node->key_place), "%s has no values; list some, as in [0, 5, 10]", target->dotted);
    }
    GF_TRY(node->kind == GF_NODE_LIST ? GF_OK : gf_tree_wrap(schema->arena, node));
    GF_TRY(target->key.type == GF_KEY_NUMBER ? gf_schema_commas(node) : GF_OK);
    for (int k = 0; k < node->count; k++) {
        node->items[k]->key_place = node->key_place;
        GF_TRY(gf_schema_target_value(schema, target, node->items[k]));
    }
    gf_tree_mark(node, true, false);
    axis->values = node;
    return GF_OK;
}

static GfStatus read_combinations(GfSchema *schema, const GfNode *node, GfSweepAxis *axis)
{
    GfNode *among = gf_tree_child(node, "of");
    if (axis->target.key.lists != 1 || !(among || names_a_place(&axis->target.key))) {
        return GF_REFUSE(node, "up_to is for a list of phases or bars, such as faults.open_phases, or with `of` for "
                               "any list");
    }
    axis->most = (int)gf_node_number(node, "up_to", 0);
    axis->fewest = (int)gf_node_number(node, "at_least", 1);
    GfTarget item = axis->target;
    item.key.lists = 0;
    item.key.most = 0;
    item.table = NULL;
    return among ? read_values(schema, &item, among, axis) : GF_OK;
}

static GfStatus check_ends(const GfNode *node, const GfSweepAxis *axis)
{
    const GfKey *key = &axis->target.key;
    const GfSteps *steps = &axis->steps;
    GF_TRY(gf_schema_number(key, node, steps->from));
    GF_TRY(gf_schema_number(key, node, gf_node_number(node, "uniform.2", gf_node_number(node, "to", steps->from))));
    if (axis->logarithmic && (steps->from * (steps->from + steps->span) <= 0 || gf_node_find(node, "step"))) {
        return GF_REFUSE(node, "log spacing needs ends of one sign, neither of them 0, and a `count` for a `step`");
    }
    if (is_whole(key) && (axis->logarithmic ||
                          (axis->kind == GF_AXIS_STEPS && steps->count > 1 && fmod(steps->span, steps->steps) != 0))) {
        return GF_REFUSE(node, "%s is a whole number, and these steps are not; give a whole `step`, or a list",
                         key->name);
    }
    return GF_OK;
}

static GfStatus read_numbers(const GfNode *node, GfSweepAxis *axis)
{
    const GfKey *key = &axis->target.key;
    if (key->lists > 1 || (key->type != GF_KEY_NUMBER && (!is_whole(key) || axis->kind == GF_AXIS_NORMAL))) {
        return GF_REFUSE(node, "%s cannot take such numbers; list its values, as in [a, b]", axis->target.dotted);
    }
    const GfNode *spacing = gf_node_find(node, "spacing");
    axis->logarithmic = spacing && strcmp(spacing->text, "log") == 0;
    if (axis->kind == GF_AXIS_STEPS) {
        GF_TRY(gf_schema_steps(node, true, GF_MOST_SCENARIOS, &axis->steps));
    } else if (axis->kind == GF_AXIS_UNIFORM) {
        axis->steps.from = gf_node_number(node, "uniform.1", NAN);
        axis->steps.span = gf_node_number(node, "uniform.2", NAN) - axis->steps.from;
        if (!(axis->steps.span >= 0) || gf_node_find(node, "uniform.3")) {
            return GF_REFUSE(node, "uniform needs the least and the greatest value, as in [0, 0.3]");
        }
    } else {
        axis->steps.from = gf_node_number(node, "normal.mean", NAN);
        axis->steps.span = gf_node_number(node, "normal.deviation", NAN);
        if (isnan(axis->steps.from + axis->steps.span)) {
            return GF_REFUSE(node, "normal needs both its keys, as in {mean: 1.2, deviation: 0.02}");
        }
    }
    return check_ends(node, axis);
}

/* Finds the one form that a mapping's keys belong to. */
static GfStatus choose_form(const GfNode *node, GfSweepAxis *axis)
{
    static const struct {
        GfAxisKind kind;
        const char *keys[6]; /* the first is required */
    } forms[] = {{GF_AXIS_STEPS, {"to", "from", "count", "step", "spacing"}},
                 {GF_AXIS_COMBINATIONS, {"up_to", "at_least", "of"}},
                 {GF_AXIS_UNIFORM, {"uniform", "spacing"}},
                 {GF_AXIS_NORMAL, {"normal"}},
                 {GF_AXIS_ONE_OF, {"one_of"}}};
    for (int k = 0; k < GF_COUNT(forms); k++) {
        bool fits = gf_tree_child(node, forms[k].keys[0]);
        for (int j = 0; j < node->count; j++) {
            fits &= gf_spelling_find(node->items[j]->key, forms[k].keys) >= 0;
        }
        if (fits) {
            axis->kind = forms[k].kind;
            return GF_OK;
        }
    }
    return GF_REFUSE(node, "a swept key takes a list, `every`, or one of {from, to, count}, {up_to}, {uniform}, "
                           "{normal} and {one_of}");
}

GfStatus gf_axis_read(GfSchema *schema, GfNode *node, GfSweepAxis *axis)
{
    *axis = (GfSweepAxis){.node = node};
    GF_TRY(gf_schema_target(schema, node->key, node->key_place, &axis->target));
    node->key = axis->target.dotted;
    if (!axis->target.varies) {
        return GF_REFUSE(GF_AT(node->key_place),
                         "%s is the same for the whole study; a sweep can change machine, "
                         "supply, faults, speed_rpm and slip",
                         node->key);
    }
    if (node->kind != GF_NODE_MAPPING) {
        return read_values(schema, &axis->target, node, axis);
    }
    if (axis->target.key.type == GF_KEY_MAPPING && node->count &&
        !gf_table_find(form_keys, node->items[0]->key, GF_NODE_WORD)) {
        return GF_REFUSE(node, "a sweep's keys are dotted, not nested: write %s.%.80s", node->key, node->items[0]->key);
    }
    GF_TRY(gf_schema_mapping(schema, form_keys, node->key, node));
    GF_TRY(choose_form(node, axis));
    if (axis->kind == GF_AXIS_ONE_OF) {
        return read_values(schema, &axis->target, gf_tree_child(node, "one_of"), axis);
    }
    return axis->kind == GF_AXIS_COMBINATIONS ? read_combinations(schema, node, axis) : read_numbers(node, axis);
}

bool gf_axis_sampled(const GfSweepAxis *axis)
{
    return axis->kind >= GF_AXIS_UNIFORM;
}

static bool takes_from_list(const GfSweepAxis *axis)
{
    return axis->kind == GF_AXIS_LIST || axis->kind == GF_AXIS_COMBINATIONS || axis->kind == GF_AXIS_ONE_OF;
}

bool gf_axis_needs_machine(const GfSweepAxis *axis)
{
    return takes_from_list(axis) && !axis->values;
}

static GfNode like_axis(const GfSweepAxis *axis)
{
    return (GfNode){
        .swept = true, .key = axis->target.key.name, .place = axis->node->place, .key_place = axis->node->key_place};
}

GfStatus gf_axis_offer(GfSweepAxis *axis, const GfMachineSpec *machine, GfArena *arena)
{
    const GfKeyType type = axis->target.key.type;
    const GfWindingSpec *winding = &machine->winding;
    int count = type == GF_KEY_PHASE ? winding->phase_count : gf_reader_places(machine, type);
    count = type == GF_KEY_COIL ? winding->coil_count : count;
    const GfNode like = like_axis(axis);
    const bool first = !axis->values;
    GF_TRY(first ? gf_tree_node(arena, &like, GF_NODE_LIST, count, &axis->values) : GF_OK);
    bool same = axis->values->count == count;
    for (int k = 0; same && k < count; k++) {
        const GfDigits number = gf_text_digits((type == GF_KEY_COIL ? winding->coils[k].name : k) + 1, DIGITS);
        const char *text = type == GF_KEY_PHASE ? winding->phases[k] : number.text;
        GF_TRY(first ? gf_tree_word(arena, &like, gf_arena_print(arena, "%s", text), &axis->values->items[k]) : GF_OK);
        same = strcmp(axis->values->items[k]->text, text) == 0;
    }
    if (!same || count == 0) {
        return GF_REFUSE(axis->node, "%s cannot run over every place, since %s", axis->target.dotted,
                         same ? "the machine has none" : "they differ between the study's machines; list the values");
    }
    return GF_OK;
}

/* Exact while it is small enough to count scenarios. */
static double binomial(int n, int k)
{
    double ways = k <= n;
    for (int j = 0; j < gf_min(k, n - k) && ways < 1e15; j++) {
        ways = ways * (n - j) / (j + 1);
    }
    return ways;
}

GfStatus gf_axis_count(GfSweepAxis *axis)
{
    double count = axis->kind == GF_AXIS_LIST ? axis->values->count : axis->steps.count;
    if (axis->kind == GF_AXIS_COMBINATIONS) {
        axis->most = gf_min(axis->most, axis->values->count);
        for (int size = axis->fewest; size <= axis->most; size++) {
            count += binomial(axis->values->count, size);
        }
        if (count < 1 || count > GF_MOST_SCENARIOS) {
            return GF_REFUSE(axis->node,
                             "%d to %d of %d make %.3g combinations; there must be from 1 to the limit of %d",
                             axis->fewest, axis->most, axis->values->count, count, GF_MOST_SCENARIOS);
        }
    }
    axis->count = (int)count;
    return GF_OK;
}

/* Combinations run from the fewest items to the most, each size in the order of a dictionary. */
static GfStatus combination(const GfSweepAxis *axis, double index, GfArena *arena, GfNode **list)
{
    const int pool = axis->values->count;
    int size = axis->fewest;
    for (; index >= binomial(pool, size); size++) {
        index -= binomial(pool, size);
    }
    const GfNode like = like_axis(axis);
    GF_TRY(gf_tree_node(arena, &like, GF_NODE_LIST, size, list));
    for (int item = 0, taken = 0; taken < size; item++) {
        const double with_item = binomial(pool - item - 1, size - taken - 1);
        if (index < with_item) {
            (*list)->items[taken++] = axis->values->items[item];
        } else {
            index -= with_item;
        }
    }
    return GF_OK;
}

static double number_at(const GfSweepAxis *axis, double share)
{
    const GfSteps *steps = &axis->steps;
    if (axis->kind == GF_AXIS_NORMAL) {
        const GfRange range = gf_schema_range(&axis->target.key);
        return gf_normal_quantile(share, steps->from, steps->span, range.least, range.most);
    }
    if (axis->kind == GF_AXIS_UNIFORM && is_whole(&axis->target.key)) {
        return steps->from + floor(share * (steps->span + 1));
    }
    if (axis->logarithmic) {
        return steps->from * pow(gf_node_number(axis->node, "to", steps->from + steps->span) / steps->from, share);
    }
    const double number = steps->from + steps->span * share;
    return fabs(number) < 1e-15 * fabs(steps->span) ? 0 : number;
}

GfStatus gf_sweep_axis_value(const GfSweepAxis *axis, int index, const GfDraw *sample, GfArena *arena,
                             const GfNode **value)
{
    const char *key = axis->target.dotted;
    const double share = gf_axis_sampled(axis)
                             ? gf_sample_uniform(sample, gf_hash_bytes(GF_HASH_START, key, strlen(key)))
                             : (double)index / gf_max(axis->steps.steps, 1);
    const GfNode like = like_axis(axis);
    GfNode *node = NULL;
    if (axis->kind == GF_AXIS_COMBINATIONS) {
        GF_TRY(combination(axis, index, arena, &node));
    } else if (takes_from_list(axis)) {
        node = axis->values->items[axis->kind == GF_AXIS_LIST ? index : (int)(share * axis->values->count)];
    } else {
        /* The value is what its text says, so that 0.1 x 3 is 0.3, and typing it gives the same scenario. */
        const double number = axis->kind == GF_AXIS_SAMPLE ? sample->index + 1 : number_at(axis, share);
        GF_TRY(gf_tree_word(arena, &like, gf_arena_print(arena, "%s", gf_text_digits(number, DIGITS).text), &node));
    }
    *value = node;
    return GF_OK;
}

bool gf_axis_numeric(const GfSweepAxis *axis)
{
    const GfKey *key = &axis->target.key;
    bool numeric = axis->kind != GF_AXIS_COMBINATIONS && key->type != GF_KEY_PHASE;
    for (int k = 0; numeric && takes_from_list(axis) && k < axis->values->count; k++) {
        numeric = !isnan(axis->values->items[k]->number);
    }
    return numeric;
}

static void append_value(const GfNode *value, bool keyed, char *text)
{
    if (keyed && value->kind != GF_NODE_MAPPING) {
        gf_text_append(text, GF_VALUE_TEXT_SIZE, " ", value->key);
        gf_text_append(text, GF_VALUE_TEXT_SIZE, "", ":");
    }
    if (value->count == 0) {
        gf_text_append(text, GF_VALUE_TEXT_SIZE, *text && text[strlen(text) - 1] == ':' ? "" : " ",
                       value->kind == GF_NODE_WORD ? value->text : "none");
    }
    for (int k = 0; k < value->count; k++) {
        append_value(value->items[k], value->kind == GF_NODE_MAPPING, text);
    }
}

void gf_axis_text(const GfNode *value, char text[GF_VALUE_TEXT_SIZE])
{
    *text = 0;
    append_value(value, false, text);
}

size_t gf_axis_text_length(const GfSweepAxis *axis)
{
    size_t longest = takes_from_list(axis) ? sizeof "none" : LONGEST_NUMBER;
    for (int k = 0; takes_from_list(axis) && k < axis->values->count; k++) {
        char text[GF_VALUE_TEXT_SIZE];
        gf_axis_text(axis->values->items[k], text);
        longest = strlen(text) > longest ? strlen(text) : longest;
    }
    longest = axis->kind == GF_AXIS_COMBINATIONS ? (longest + 1) * (size_t)gf_max(axis->most, 1) : longest;
    return longest < GF_VALUE_TEXT_SIZE ? longest : GF_VALUE_TEXT_SIZE - 1;
}

GfStatus gf_axis_apply(const GfSweepAxis *axis, const GfNode *value, GfArena *arena, GfNode **tree)
{
    if (axis->kind == GF_AXIS_SAMPLE) {
        return GF_OK;
    }
    if (value->kind == GF_NODE_WORD && axis->target.key.lists) { /* one phase or bar, for a key that lists them */
        GfNode *list = NULL;
        GF_TRY(gf_tree_node(arena, value, GF_NODE_LIST, 1, &list));
        list->items[0] = (GfNode *)value;
        value = list;
    }
    return gf_tree_assign(arena, &axis->target.path, value, tree);
}
