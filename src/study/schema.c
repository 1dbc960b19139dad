#include "study/schema.h"

#include "base/hash.h"
#include "study/spelling.h"

#include <limits.h>
#include <string.h>

/* Products of a few such numbers stay finite. */
#define LARGEST 1e30

struct GfNamedFile {
    GfFile file;
    GfNamedFile *next;
};

const GfKey gf_series_keys[] = {{"from", .type = GF_KEY_NUMBER},
                                {"to", .type = GF_KEY_NUMBER},
                                {"count", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(1, GF_MOST_SCENARIOS)},
                                {"step", .type = GF_KEY_NUMBER},
                                {0}};

static bool is_digits(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

static bool counts_from_one(const GfKey *key)
{
    return key->type == GF_KEY_COIL || key->type == GF_KEY_MAGNET || key->type == GF_KEY_BAR;
}

static bool is_numeric(const GfKey *key)
{
    return key->type == GF_KEY_NUMBER || key->type == GF_KEY_WHOLE || counts_from_one(key);
}

GfRange gf_schema_range(const GfKey *key)
{
    const double largest = key->type == GF_KEY_WHOLE ? INT_MAX : LARGEST;
    if (counts_from_one(key)) {
        return (GfRange)GF_BETWEEN(1, GF_MOST_SLOTS);
    }
    if (key->range.least == 0 && key->range.most == 0) {
        return (GfRange)GF_BETWEEN(-largest, largest);
    }
    return (GfRange){fmax(key->range.least, -largest), fmin(key->range.most, largest), key->range.above};
}

GfStatus gf_schema_number(const GfKey *key, const GfNode *node, double number)
{
    const GfRange range = gf_schema_range(key);
    if (!isfinite(number)) {
        return GF_REFUSE(node, "%s is not finite; it needs an ordinary number", key->name);
    }
    if ((key->type == GF_KEY_WHOLE || counts_from_one(key)) && number != floor(number)) {
        return GF_REFUSE(node, "%s is %.12g; it must be a whole number", key->name, number);
    }
    if (number < range.least || (range.above && number < range.least + 1 / LARGEST) ||
        (range.above && number == range.least)) {
        return GF_REFUSE(node, "%s is %.12g; it must be %s %.12g%s", key->name, number,
                         range.above ? "more than" : "at least", range.least,
                         counts_from_one(key) ? ", since counting starts there" : "");
    }
    if (number > range.most) {
        return GF_REFUSE(node, "%s is %.12g; the limit is %.12g%s", key->name, number, range.most,
                         range.most <= 1 && !strchr(key->name, '_') ? ", since it is a share: 0.5 for 50%" : "");
    }
    return GF_OK;
}

static GfStatus refuse_as_number(const GfKey *key, const GfNode *node)
{
    static const char *const endless[] = {"nan", "inf", "infinity", NULL};
    const char *text = node->text + strspn(node->text, "+-.");
    const char *rest = text + strspn(text, "0123456789.");
    const char *advice = "write a number, such as 12 or 1.5e-3";
    if (gf_spelling_find(text, endless) >= 0) {
        return gf_schema_number(key, node, NAN);
    }
    if (rest > text && *rest == ',') {
        advice = "write a decimal point, not a decimal comma, and no separator of thousands";
    } else if (strchr(rest, '%')) {
        advice = "write a share, such as 0.5 for 50%";
    } else if (rest > text && rest[strcspn(rest, "0123456789")]) {
        advice = "write one number, with no arithmetic and no separator of thousands";
    } else if (rest > text) {
        advice = "write the number alone, in the unit that ends the key";
    }
    return GF_REFUSE(node, "%s is '%.80s', which is not a number; %s", key->name, node->text, advice);
}

static GfStatus check_choice(const GfKey *key, GfNode *node)
{
    const int choice = gf_spelling_find(node->text, key->choices);
    if (choice >= 0) {
        node->text = key->choices[choice];
        return GF_OK;
    }
    char all[400] = "";
    for (int k = 0; key->choices[k]; k++) {
        gf_text_append(all, sizeof all, key->choices[k + 1] ? ", " : " or ", key->choices[k]);
    }
    return GF_REFUSE(node, "%s is '%.80s'; it can be %s", key->name, node->text, all);
}

static GfStatus check_flag(const GfKey *key, GfNode *node)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "n", "y", "0", "1", NULL};
    const int word = gf_spelling_find(node->text, words);
    if (word < 0) {
        return GF_REFUSE(node, "%s is '%.80s'; it can be true or false", key->name, node->text);
    }
    node->text = words[word % 2];
    node->number = NAN;
    return GF_OK;
}

/* A text with a limit of its own, such as the title, may have several lines. */
static GfStatus check_text(const GfKey *key, const GfNode *node)
{
    const bool prose = key->most > GF_MOST_NAME_BYTES && !key->lists;
    const size_t most = prose ? (size_t)key->most : GF_MOST_NAME_BYTES;
    if (strlen(node->text) > most) {
        return GF_REFUSE(node, "%s is longer than the limit of %zu bytes", key->name, most);
    }
    for (const char *at = node->text; *at; at++) {
        if ((unsigned char)*at < ' ' && !(prose && (*at == '\n' || *at == '\t'))) {
            return GF_REFUSE(node, "%s holds a line break or a control character; write it on one line", key->name);
        }
    }
    return GF_OK;
}

static GfStatus read_file(GfSchema *schema, GfNode *node)
{
    const char *slash = *node->text == '/' ? NULL : strrchr(schema->path, '/');
    const int folder = slash ? (int)(slash + 1 - schema->path) : 0;
    const char *path = gf_arena_print(schema->arena, "%.*s%s", folder, schema->path, node->text);
    if (!path) {
        return GF_NO_MEMORY;
    }
    GfNamedFile *named = schema->files;
    while (named && strcmp(named->file.path, path) != 0) {
        named = named->next;
    }
    if (!named) {
        GF_TAKE(schema->lasting, named, 1);
        *named = (GfNamedFile){{.arena = schema->lasting}, schema->files};
        if (!(named->file.path = gf_arena_print(schema->lasting, "%s", path))) {
            return GF_NO_MEMORY;
        }
        named->file.status = gf_text_read(path, GF_MOST_DATA_BYTES, schema->lasting, &named->file.raw);
        if (named->file.status != GF_OK) {
            const char *hint = folder ? " (paths start at the study's folder)" : "";
            if (!(named->file.complaint = gf_arena_print(schema->lasting, "%s%s", gf_error_message(), hint))) {
                return GF_NO_MEMORY;
            }
            named->file.raw = (GfText){0};
        }
        named->file.hash = gf_hash_bytes(GF_HASH_START, named->file.raw.bytes, named->file.raw.size);
        schema->files = named;
    }
    node->file = &named->file;
    return GF_OK;
}

static GfStatus check_word(GfSchema *schema, const GfKey *key, GfNode *node)
{
    if (is_numeric(key)) {
        return isnan(node->number) ? refuse_as_number(key, node) : gf_schema_number(key, node, node->number);
    }
    switch (key->type) {
    case GF_KEY_CHOICE:
        return check_choice(key, node);
    case GF_KEY_FLAG:
        return check_flag(key, node);
    case GF_KEY_FILE:
        return read_file(schema, node);
    default:
        return check_text(key, node);
    }
}

/* Whether a whole number is followed by a comma and digits, with no space between. */
static bool joined_by_comma(const GfNode *first, GfPlace place, const char *second)
{
    return is_digits(first->text + (*first->text == '-')) && *second >= '0' && *second <= '9' && !strchr(second, '.') &&
           place.line == first->place.line && place.column == first->place.column + (int)strlen(first->text) + 1;
}

static GfStatus refuse_comma(const GfNode *first, const char *second)
{
    return GF_REFUSE(first, "%.40s,%.40s looks like a decimal comma; write %.40s.%.40s, or a space after the comma",
                     first->text, second, first->text, second);
}

GfStatus gf_schema_commas(const GfNode *list)
{
    int suspect = 0;
    bool spaced = false;
    bool joined = false;
    for (int k = 1; k < list->count; k++) {
        const GfNode *before = list->items[k - 1];
        const GfNode *item = list->items[k];
        const bool chained = joined;
        joined = joined_by_comma(before, item->place, item->text);
        if (joined && *item->text == '0' && is_digits(item->text + 1)) {
            return refuse_comma(before, item->text);
        }
        if ((joined && chained) || strchr(before->text, '.') || strchr(item->text, '.')) {
            return GF_OK; /* a list typed without spaces, or by someone who writes points */
        }
        suspect = joined && !suspect ? k : suspect;
        spaced |= !joined;
    }
    return suspect && spaced ? refuse_comma(list->items[suspect - 1], list->items[suspect]->text) : GF_OK;
}

/* In braces, `{loss: 0,5}` is the keys `loss` and `5`. */
static GfStatus check_pair_commas(const GfNode *mapping)
{
    for (int k = 1; k < mapping->count; k++) {
        const GfNode *item = mapping->items[k];
        if (item->kind == GF_NODE_EMPTY && joined_by_comma(mapping->items[k - 1], item->key_place, item->key)) {
            return GF_REFUSE(mapping->items[k - 1], "%.80s has a decimal comma; write %.40s.%.40s",
                             mapping->items[k - 1]->key, mapping->items[k - 1]->text, item->key);
        }
    }
    return GF_OK;
}

static GfStatus check_items(GfSchema *schema, const GfKey *key, GfNode *node)
{
    GF_TRY(node->kind == GF_NODE_MAPPING ? check_pair_commas(node) : GF_OK);
    GF_TRY(node->kind == GF_NODE_LIST && key->type == GF_KEY_NUMBER ? gf_schema_commas(node) : GF_OK);
    for (int k = 0; k < node->count; k++) {
        GfNode *item = node->items[k];
        if (item->kind == GF_NODE_EMPTY && key->type == GF_KEY_TEXT && !key->lists && *item->text) {
            item->kind = GF_NODE_WORD;
        }
        if (item->kind == GF_NODE_EMPTY) {
            return GF_REFUSE(item, "an item of %s is empty; give it a value, or remove it", key->name);
        }
        item->key = node->kind == GF_NODE_LIST ? key->name : item->key;
        GF_TRY(gf_schema_value(schema, key, item));
    }
    return GF_OK;
}

static GfStatus check_list(GfSchema *schema, const GfKey *key, GfNode *node)
{
    if (node->kind != GF_NODE_LIST || (key->lists == 2 && node->count && node->items[0]->kind == GF_NODE_WORD)) {
        GF_TRY(gf_tree_wrap(schema->arena, node));
    }
    if (key->most && node->count > key->most) {
        return GF_REFUSE(node, "%s has %d items; the limit is %d", key->name, node->count, key->most);
    }
    GfKey item = *key;
    item.lists--;
    item.most = 0;
    return check_items(schema, &item, node);
}

static GfStatus check_numbers(GfSchema *schema, const GfKey *key, GfNode *node)
{
    const GfKey number = {key->name, GF_KEY_NUMBER, .range = key->range};
    if (key->type == GF_KEY_SERIES && node->kind == GF_NODE_MAPPING) {
        const GfKey count = {"count", GF_KEY_WHOLE, .range = GF_BETWEEN(1, key->most ? key->most : GF_MOST_POSITIONS)};
        GF_TRY(gf_schema_number(&count, gf_node_near(node, "count"), gf_node_number(node, "count", 1)));
        return gf_schema_mapping(schema, gf_series_keys, key->name, node);
    }
    return check_items(schema, &number, node);
}

static GfStatus refuse_shape(const GfKey *key, const GfNode *node)
{
    if (key->type == GF_KEY_PER_PHASE) {
        return GF_REFUSE(node, "%s needs a number for each phase, as in {A: 10, B: -5}", key->name);
    }
    if (key->type == GF_KEY_MAPPING) {
        GfTable table;
        gf_table_open(key->keys, &table);
        return GF_REFUSE(node, "%s needs keys with values, as in {%s: ...}, not %s%s", key->name,
                         table.count ? table.entries[0].key->name : "",
                         node->kind == GF_NODE_LIST ? "a list" : "a word",
                         strchr(node->text, ':') ? "; put a space after each colon" : "");
    }
    return GF_REFUSE(node, "%s needs one value, not a %s; %s", key->name,
                     node->kind == GF_NODE_LIST ? "list" : "mapping",
                     key->type == GF_KEY_TEXT ? "put quotes round the text" : "to try several, use `sweep`");
}

GfStatus gf_schema_value(GfSchema *schema, const GfKey *key, GfNode *node)
{
    if (node->kind == GF_NODE_EMPTY) {
        if (!*node->text && gf_key_takes(key, GF_NODE_WORD) && key->type != GF_KEY_ANY && key->type != GF_KEY_TEXT) {
            return GF_REFUSE(GF_AT(node->key_place), "%s has no value; give one, or leave the key out", key->name);
        }
        return GF_OK;
    }
    if (key->lists) {
        return check_list(schema, key, node);
    }
    if (key->type == GF_KEY_SERIES && node->kind == GF_NODE_WORD) {
        GF_TRY(gf_tree_wrap(schema->arena, node));
    }
    if (!gf_key_takes(key, node->kind)) {
        return refuse_shape(key, node);
    }
    switch (key->type) {
    case GF_KEY_ANY:
        return GF_OK;
    case GF_KEY_MAPPING:
        return gf_schema_mapping(schema, key->keys, key->name, node);
    case GF_KEY_SERIES:
    case GF_KEY_PER_PHASE:
        return check_numbers(schema, key, node);
    default:
        return check_word(schema, key, node);
    }
}

GfStatus gf_schema_mapping(GfSchema *schema, const GfKey *keys, const char *within, GfNode *node)
{
    GF_TRY(check_pair_commas(node));
    for (int k = 0; k < node->count; k++) {
        GfNode *item = node->items[k];
        const GfKey *key = gf_table_find(keys, item->key, item->kind);
        if (!key) {
            return gf_table_refuse(keys, item->key, item->key_place, within);
        }
        item->key = key->name;
        const int first = gf_tree_index(node, key->name);
        if (first < k) {
            return GF_REFUSE(GF_AT(item->key_place), "duplicate key '%s': it is on line %d too; keep one of them",
                             key->name, node->items[first]->key_place.line);
        }
        GF_TRY(gf_schema_value(schema, key, item));
    }
    return GF_OK;
}

GfStatus gf_schema_steps(const GfNode *node, bool inclusive, int most, GfSteps *steps)
{
    const GfNode *step = gf_node_find(node, "step");
    const GfNode *to = gf_node_find(node, "to");
    if (!to || !step == !gf_node_find(node, "count")) {
        return GF_REFUSE(node, "%s needs `to`, and either `count` or `step`, as in {from: 0, to: 90, count: 10}",
                         node->key);
    }
    steps->from = gf_node_number(node, "from", 0);
    steps->span = to->number - steps->from;
    double count = gf_node_number(node, "count", 0);
    if (step) {
        const double fits = steps->span / step->number;
        count = inclusive ? floor(fits + 1e-9) + 1 : ceil(fits - 1e-9);
        if (step->number == 0 || count < 1) {
            return GF_REFUSE(step, "steps of %g do not lead from %g to %g", step->number, steps->from, to->number);
        }
        const double reach = step->number * (count - inclusive);
        steps->span = fabs(reach - steps->span) < 1e-9 * fabs(reach) ? steps->span : reach;
    }
    if (count > most) {
        return GF_REFUSE(gf_node_near(node, "count"), "%s has %.12g values; the limit is %d", node->key, count, most);
    }
    if (count > 1 && steps->span == 0) {
        return GF_REFUSE(to, "%s runs from %g to the same value; change `to`, or list one value", node->key,
                         to->number);
    }
    steps->count = (int)count;
    steps->steps = gf_max(steps->count - inclusive, 1);
    return GF_OK;
}
