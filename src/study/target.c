/* The dotted keys of `sweep` and `--set`, followed through the tables. */
#include "study/schema.h"

#include <stdlib.h>
#include <string.h>

static int item_number(const char *name)
{
    return *name && strlen(name) < 9 && !name[strspn(name, "0123456789")] ? (int)strtol(name, NULL, 10) : 0;
}

/* Takes one step down from target->key. */
static GfStatus descend(GfTarget *target, const char *name, bool last, GfPlace place)
{
    GfKey *key = &target->key;
    const int step = target->path.count++;
    const int item = step > 0 ? item_number(name) : 0;
    target->path.steps[step].name = name;
    target->table = NULL;
    if (key->lists && !item) {
        return GF_REFUSE(GF_AT(place), "%s is a list, so the number of an item comes next, counted from 1: %s.1%s%.80s",
                         key->name, key->name, *name == '0' ? "" : ".", *name == '0' ? "" : name);
    }
    if (step == 1 && item && strcmp(key->name, "scenarios") == 0) {
        target->path.steps[step].item = item;
        *key = (GfKey){"a scenario", GF_KEY_MAPPING, .keys = gf_scenario_keys};
    } else if (key->lists || key->type == GF_KEY_ANY) {
        target->path.steps[step].item = item;
        key->lists -= key->lists > 0;
        key->most = 0;
    } else if (key->type == GF_KEY_PER_PHASE || (key->type == GF_KEY_SERIES && item)) {
        target->path.steps[step].item = key->type == GF_KEY_SERIES ? item : 0;
        key->type = GF_KEY_NUMBER;
    } else if (key->type == GF_KEY_MAPPING || key->type == GF_KEY_SERIES) {
        target->table = key->type == GF_KEY_SERIES ? gf_series_keys : key->keys;
        const GfKey *found = gf_table_find(target->table, name, last ? GF_NODE_WORD : GF_NODE_MAPPING);
        if (!found) {
            return gf_table_refuse(target->table, name, place, key->name);
        }
        *key = *found;
        target->path.steps[step].name = key->name;
    } else {
        return GF_REFUSE(GF_AT(place), "%s is one value, so it has no '%.80s' in it", key->name, name);
    }
    return GF_OK;
}

GfStatus gf_schema_target(GfSchema *schema, const char *dotted, GfPlace place, GfTarget *target)
{
    *target = (GfTarget){.key = {"the study", GF_KEY_MAPPING, .keys = gf_study_keys}, .dotted = ""};
    if (strlen(dotted) > GF_MOST_NAME_BYTES) {
        return GF_REFUSE(GF_AT(place), "this key is longer than the limit of %d bytes", GF_MOST_NAME_BYTES);
    }
    for (bool last = false; !last;) {
        const int step = target->path.count;
        /* The keys of `sweep` are dotted themselves, and a phase's name may hold a dot. */
        const bool whole = (step == 1 && !strcmp(target->dotted, "sweep")) || target->key.type == GF_KEY_PER_PHASE;
        const size_t length = whole ? strlen(dotted) : strcspn(dotted, ".");
        const char *name = gf_arena_print(schema->arena, "%.*s", (int)length, dotted);
        if (!name) {
            return GF_NO_MEMORY;
        }
        if (length == 0 || step == GF_MOST_NESTING) {
            return GF_REFUSE(GF_AT(place), "a key is a few names with one dot between them, such as supply.rms_A");
        }
        last = !dotted[length];
        dotted += length + !last;
        GF_TRY(descend(target, name, last, place));
        target->varies = step == 0 ? target->key.varies : target->varies;
        target->dotted =
            gf_arena_print(schema->arena, "%s%s%s", target->dotted, step ? "." : "", target->path.steps[step].name);
        if (!target->dotted) {
            return GF_NO_MEMORY;
        }
    }
    return GF_OK;
}

GfStatus gf_schema_target_value(GfSchema *schema, const GfTarget *target, GfNode *node)
{
    if (!target->table && node->kind == GF_NODE_EMPTY && target->key.type != GF_KEY_ANY) {
        return GF_REFUSE(node, "%s needs a value; to remove an item, give the whole list", target->dotted);
    }
    const GfKey *key = target->table ? gf_table_find(target->table, target->key.name, node->kind) : &target->key;
    node->key = key->name;
    return gf_schema_value(schema, key, node);
}
