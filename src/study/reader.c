#include "study/reader.h"

#include "study/schema.h"
#include "study/spelling.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The choice that decides which keys of a mapping apply. */
typedef struct {
    const GfKey *key; /* NULL if there is none */
    const GfNode *node;
    int choice;
} Kind;

GfStatus gf_reader_note(GfReader *reader, const char *format, ...)
{
    char text[GF_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    GfCase *spec = reader->spec;
    const char **notes = NULL;
    GF_TAKE(reader->arena, notes, spec->note_count + 1);
    for (int k = 0; k < spec->note_count; k++) {
        notes[k] = spec->notes[k];
    }
    if (!(notes[spec->note_count] = gf_arena_print(reader->arena, "%s", text))) {
        return GF_NO_MEMORY;
    }
    spec->notes = notes;
    spec->note_count++;
    return GF_OK;
}

GfStatus gf_reader_idle(GfReader *reader, const GfNode *node)
{
    GfIdle *idle = NULL;
    GF_TAKE(reader->arena, idle, 1);
    *idle = (GfIdle){node, reader->idle};
    reader->idle = idle;
    return GF_OK;
}

GfStatus gf_reader_phase(const GfReader *reader, const GfNode *node, const char *name, int *phase)
{
    const GfWindingSpec *winding = &reader->spec->machine.winding;
    for (*phase = 0; *phase < winding->phase_count; ++*phase) {
        if (*name == *winding->phases[*phase] && strcmp(name, winding->phases[*phase]) == 0) {
            return GF_OK;
        }
    }
    int alike = 0;
    char all[400] = "";
    for (int k = 0; k < winding->phase_count; k++) {
        gf_text_append(all, sizeof all, ", ", winding->phases[k]);
        if (gf_spelling_same(name, winding->phases[k])) {
            *phase = k;
            alike++;
        }
    }
    if (alike == 1) {
        return GF_OK;
    }
    if (winding->phase_count == 0) {
        return GF_REFUSE(node, "there is no phase '%.80s', since machine.stator has no winding", name);
    }
    return GF_REFUSE(node, "there is no phase '%.80s'; the phases are %s%s", name, all,
                     strpbrk(name, ", ;") ? ". Write several as a list with commas: [A, B]" : "");
}

int gf_reader_places(const GfMachineSpec *machine, GfKeyType type)
{
    int count = 0;
    for (int side = 0; side < 2; side++) {
        const GfPartSpec *part = &machine->parts[side];
        count = type == GF_KEY_MAGNET ? gf_max(count, part->magnets.places.count) : count;
        for (int k = 0; type == GF_KEY_BAR && k < part->slots.section_count; k++) {
            count = part->slots.sections[k].holds == GF_HOLDS_BAR ? part->slots.places.count : count;
        }
    }
    return count;
}

static GfStatus read_place(const GfReader *reader, GfKeyType type, const GfNode *node, int *index)
{
    const int count = gf_reader_places(&reader->spec->machine, type);
    *index = (int)node->number - 1;
    if (*index >= count) {
        return GF_MISFIT(reader, node, "there is no %s %d; this machine has %d", type == GF_KEY_BAR ? "bar" : "magnet",
                         *index + 1, count);
    }
    return GF_OK;
}

static GfStatus read_coil(const GfReader *reader, const GfNode *node, int *coil)
{
    const GfWindingSpec *winding = &reader->spec->machine.winding;
    const int slot = (int)node->number - 1;
    int found = 0;
    for (int k = 0; k < winding->coil_count; k++) {
        if (winding->coils[k].name == slot) {
            *coil = k;
            found++;
        }
    }
    if (found > 1) {
        return GF_MISFIT(reader, node, "two coils have their + side in slot %d, so that slot names neither", slot + 1);
    }
    if (found == 1) {
        return GF_OK;
    }
    char all[200] = "";
    for (int k = 0; k < winding->coil_count; k++) {
        gf_text_append(all, sizeof all, ", ", gf_text_digits(winding->coils[k].name + 1, 9).text);
    }
    return GF_MISFIT(reader, node, "no coil is named by slot %d; a coil goes by its %s side, and those lie in %s%s",
                     slot + 1, winding->layers == GF_SINGLE_LAYER ? "+" : "layer-1", *all ? "slots " : "no slot", all);
}

static double in_si(const GfKey *key, double typed)
{
    return key->unit != 0 ? typed * key->unit : typed;
}

static GfStatus read_per_phase(GfReader *reader, const GfKey *key, const GfNode *node, double **values)
{
    const int phases = reader->spec->machine.winding.phase_count;
    bool given[GF_MOST_PHASES] = {0};
    GF_TAKE(reader->arena, *values, phases);
    for (int k = 0; k < phases; k++) {
        (*values)[k] = in_si(key, key->fallback);
    }
    for (int k = 0; k < node->count; k++) {
        const GfNode *item = node->items[k];
        int phase = 0;
        GF_TRY(gf_reader_phase(reader, GF_AT(item->key_place), item->key, &phase));
        if (given[phase] && !item->swept && !item->set) {
            return GF_REFUSE(GF_AT(item->key_place), "%s gives phase %s twice; spell it one way", key->name, item->key);
        }
        given[phase] = true;
        (*values)[phase] = in_si(key, item->number);
    }
    return GF_OK;
}

static GfStatus read_series(GfReader *reader, const GfKey *key, const GfNode *node, double **values, int *count)
{
    GfSteps steps = {.count = node->count};
    if (node->kind == GF_NODE_MAPPING) {
        GF_TRY(gf_schema_steps(node, false, key->most ? key->most : GF_MOST_POSITIONS, &steps));
        GF_TRY(gf_schema_number(key, node, steps.from));
        GF_TRY(gf_schema_number(key, node, steps.from + steps.span * (steps.count - 1) / steps.steps));
    } else if (node->count == 0) {
        return GF_REFUSE(node, "%s is an empty list; it needs at least one value", key->name);
    }
    *count = steps.count;
    GF_TAKE(reader->arena, *values, *count);
    for (int k = 0; k < *count; k++) {
        const bool listed = node->kind == GF_NODE_LIST;
        (*values)[k] = in_si(key, listed ? node->items[k]->number : steps.from + steps.span * k / steps.steps);
    }
    return GF_OK;
}

static void store_number(const GfKey *key, double typed, void *field)
{
    if (key->type == GF_KEY_NUMBER) {
        *(double *)field = in_si(key, typed);
    } else if (key->type == GF_KEY_FLAG) {
        *(bool *)field = typed != 0;
    } else if (key->type == GF_KEY_WHOLE || key->type == GF_KEY_CHOICE) {
        *(int *)field = (int)typed;
    }
}

static GfStatus read_word(GfReader *reader, const GfKey *key, const GfNode *node, void *field)
{
    switch (key->type) {
    case GF_KEY_NUMBER:
    case GF_KEY_WHOLE:
        GF_TRY(gf_schema_number(key, node, node->number)); /* another kind's key of this name may have checked it */
        store_number(key, node->number, field);
        return GF_OK;
    case GF_KEY_FLAG:
        store_number(key, *node->text == 't', field);
        return GF_OK;
    case GF_KEY_CHOICE:
        store_number(key, gf_spelling_find(node->text, key->choices), field);
        return GF_OK;
    case GF_KEY_TEXT:
        *(const char **)field = node->text;
        return GF_OK;
    case GF_KEY_FILE:
        *(GfFile **)field = node->file;
        return GF_OK;
    case GF_KEY_PHASE:
        return gf_reader_phase(reader, node, node->text, field);
    case GF_KEY_COIL:
        return read_coil(reader, node, field);
    case GF_KEY_MAGNET:
    case GF_KEY_BAR:
        return read_place(reader, key->type, node, field);
    case GF_KEY_PER_PHASE:
        return read_per_phase(reader, key, node, field);
    default:
        return GF_OK;
    }
}

static GfStatus read_mapping(GfReader *reader, const GfKey *keys, const GfNode *node, char *object, Kind kind);

static GfStatus read_item(GfReader *reader, const GfKey *key, const GfNode *node, char *field, Kind kind)
{
    if (key->type != GF_KEY_MAPPING) {
        return read_word(reader, key, node, field);
    }
    GF_TRY(read_mapping(reader, key->keys, node, field, kind));
    return key->finish ? key->finish(reader, node, field) : GF_OK;
}

static GfStatus check_distinct(const GfKey *key, const GfNode *list, const char *items, int last)
{
    const char *item = items + (size_t)last * key->item_size;
    for (int k = 0; k < last; k++) {
        if (key->type == GF_KEY_TEXT ? strcmp(list->items[k]->text, list->items[last]->text) == 0
                                     : memcmp(items + (size_t)k * key->item_size, item, key->item_size) == 0) {
            gf_node_error(list->items[last], "%s names %s twice; name it once", key->name, list->items[last]->text);
            return list->items[k]->swept || list->items[last]->swept ? GF_UNSOLVABLE : GF_BAD_INPUT;
        }
    }
    return GF_OK;
}

static GfStatus read_list(GfReader *reader, const GfKey *key, const GfNode *node, char *object, Kind kind)
{
    const int most = key->most == 0 && key->distinct ? GF_MOST_SLOTS : key->most;
    if (most && node->count > most) {
        return GF_REFUSE(node, "%s has %d items; the limit is %d", key->name, node->count, most);
    }
    char *items = gf_arena_take(reader->arena, (size_t)node->count, key->item_size);
    if (!items) {
        return GF_NO_MEMORY;
    }
    memcpy(object + key->offset, &items, sizeof items);
    memcpy(object + key->count_offset, &node->count, sizeof node->count);
    for (int k = 0; k < node->count; k++) {
        GF_TRY(read_item(reader, key, node->items[k], items + (size_t)k * key->item_size, kind));
        GF_TRY(key->distinct ? check_distinct(key, node, items, k) : GF_OK);
    }
    return GF_OK;
}

/* Nothing is stored, but mappings are still read: they have required keys, and may have a `finish`. */
static GfStatus read_unstored(GfReader *reader, const GfKey *key, const GfNode *node, char *object, Kind kind)
{
    for (int k = 0; node->kind == GF_NODE_LIST && k < node->count; k++) {
        GF_TRY(read_unstored(reader, key, node->items[k], object, kind));
    }
    return node->kind == GF_NODE_MAPPING ? read_item(reader, key, node, object, kind) : GF_OK;
}

static GfStatus read_key(GfReader *reader, const GfKey *key, const GfNode *node, char *object, Kind kind)
{
    void *field = object + key->offset;
    if (!key->stored || key->lists > 1) {
        GF_TRY(key->type == GF_KEY_MAPPING ? read_unstored(reader, key, node, object, kind) : GF_OK);
    } else if (key->lists) {
        GF_TRY(read_list(reader, key, node, object, kind));
    } else if (key->type == GF_KEY_SERIES) {
        GF_TRY(read_series(reader, key, node, field, (void *)(object + key->count_offset)));
    } else {
        GF_TRY(read_item(reader, key, node, field, kind));
    }
    return key->finish && key->type != GF_KEY_MAPPING ? key->finish(reader, node, object) : GF_OK;
}

static GfStatus read_missing(GfReader *reader, const GfKey *key, const GfNode *mapping, char *object, Kind kind)
{
    if (mapping && key->required) {
        const GfPlace place = mapping->key_place.file ? mapping->key_place : mapping->place;
        if (key->kinds && kind.key) {
            return GF_REFUSE(GF_AT(place), "%s needs the key '%s' when its %s is %s", mapping->key, key->name,
                             kind.key->name, kind.key->choices[kind.choice]);
        }
        return GF_REFUSE(GF_AT(place), "%s needs the key '%s'", mapping->key, key->name);
    }
    if (!key->stored || key->lists) {
        return GF_OK;
    }
    if (key->fallback != 0) {
        store_number(key, key->fallback, object + key->offset);
    }
    return key->type == GF_KEY_MAPPING ? read_mapping(reader, key->keys, NULL, object + key->offset, kind) : GF_OK;
}

/* A key of another kind is a mistake, unless a sweep or a setting that serves other scenarios brought it. */
static GfStatus pass_over(GfReader *reader, const GfNode *mapping, const GfNode *item, Kind kind)
{
    if (!kind.key) {
        return GF_REFUSE(GF_AT(item->key_place), "%s has no use for %s here", mapping->key, item->key);
    }
    const char *choice = kind.key->choices[kind.choice];
    const bool kind_changed = kind.node && (kind.node->swept || kind.node->set);
    if (!kind_changed && !(reader->several && (item->swept || item->set))) {
        return GF_REFUSE(GF_AT(item->key_place), "%s has no use for %s when its %s is %s%s; change that, or remove %s",
                         mapping->key, item->key, kind.key->name, choice, kind.node ? "" : ", as it is by default",
                         item->key);
    }
    GF_TRY(kind_changed ? GF_OK : gf_reader_idle(reader, item));
    return gf_reader_note(reader, "%s.%s is not used, since %s is %s", mapping->key, item->key, kind.key->name, choice);
}

static Kind kind_of(const GfTable *table, const GfNode *node, Kind outer)
{
    const GfKey *first = table->count ? table->entries[0].key : NULL;
    if (!first || first->type != GF_KEY_CHOICE || first->lists || table->entries[0].kinds) {
        return outer;
    }
    const GfNode *given = gf_tree_child(node, first->name);
    const int choice = given ? gf_spelling_find(given->text, first->choices) : -1;
    return (Kind){first, given, choice < 0 ? (int)first->fallback : choice};
}

static bool applies(const struct GfEntry *entry, Kind kind)
{
    return !entry->kinds || !kind.key || (entry->kinds & GF_WHEN(kind.choice));
}

static GfStatus read_mapping(GfReader *reader, const GfKey *keys, const GfNode *node, char *object, Kind kind)
{
    GfTable table;
    gf_table_open(keys, &table);
    kind = kind_of(&table, node, kind);
    bool used[GF_MOST_TABLE_KEYS] = {0};
    for (int k = 0; k < table.count; k++) {
        const struct GfEntry *entry = &table.entries[k];
        const int index = gf_tree_index(node, entry->key->name);
        if (!applies(entry, kind)) {
            continue;
        }
        if (index < 0 || node->items[index]->kind == GF_NODE_EMPTY) {
            GF_TRY(read_missing(reader, entry->key, node, object + entry->offset, kind));
        } else if (gf_key_takes(entry->key, node->items[index]->kind)) {
            used[index] = true;
            GF_TRY(read_key(reader, entry->key, node->items[index], object + entry->offset, kind));
        }
    }
    for (int k = 0; node && k < node->count; k++) {
        GF_TRY(used[k] || node->items[k]->kind == GF_NODE_EMPTY ? GF_OK
                                                                : pass_over(reader, node, node->items[k], kind));
    }
    return GF_OK;
}

GfStatus gf_reader_mapping(GfReader *reader, const GfKey *keys, const GfNode *node, void *object)
{
    return read_mapping(reader, keys, node, object, (Kind){0});
}
