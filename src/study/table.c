#include "study/table.h"

#include "study/spelling.h"
#include "study/tree.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static void add_keys(const GfKey *key, size_t offset, unsigned kinds, GfTable *table)
{
    for (; key && (key->name || key->type == GF_KEY_INCLUDE || key->type == GF_KEY_TOPICS); key++) {
        const unsigned own = key->kinds ? key->kinds : kinds;
        if (key->type == GF_KEY_INCLUDE) {
            add_keys(key->keys, offset + key->offset, own, table);
        } else if (key->type == GF_KEY_TOPICS) {
            for (int k = 0; gf_topics[k]; k++) {
                add_keys(gf_topics[k]->keys[key->host], offset, own, table);
            }
        } else if (table->count < GF_MOST_TABLE_KEYS) {
            table->entries[table->count++] = (struct GfEntry){key, offset, own};
        }
    }
}

void gf_table_open(const GfKey *keys, GfTable *table)
{
    table->count = 0;
    add_keys(keys, 0, 0, table);
}

bool gf_key_takes(const GfKey *key, GfNodeKind kind)
{
    if (key->lists) {
        return kind == GF_NODE_LIST;
    }
    switch (key->type) {
    case GF_KEY_ANY:
        return true;
    case GF_KEY_SERIES:
        return kind == GF_NODE_LIST || kind == GF_NODE_MAPPING;
    case GF_KEY_MAPPING:
    case GF_KEY_PER_PHASE:
        return kind == GF_NODE_MAPPING;
    default:
        return kind == GF_NODE_WORD;
    }
}

static int fitness(const GfKey *key, GfNodeKind kind)
{
    return key ? 1 + (gf_key_takes(key, GF_NODE_WORD) == (kind == GF_NODE_WORD)) + gf_key_takes(key, kind) : 0;
}

const GfKey *gf_table_find(const GfKey *keys, const char *typed, GfNodeKind kind)
{
    GfTable table;
    gf_table_open(keys, &table);
    const GfKey *best = NULL;
    for (int k = 0; k < table.count; k++) {
        const GfKey *key = table.entries[k].key;
        /* Python's YAML reader takes the key `on` for a truth value, and writes it back as one. */
        const bool meant = gf_spelling_same(typed, key->name) || (!strcmp(typed, "true") && !strcmp(key->name, "on"));
        if (meant && fitness(key, kind) > fitness(best, kind)) {
            best = key;
        }
    }
    return best;
}

/* Lists the mappings that have this key. */
static void find_homes(const GfKey *keys, const char *typed, const char *within, char *homes, size_t size)
{
    if (gf_table_find(keys, typed, GF_NODE_WORD)) {
        gf_text_append(homes, size, " or ", *within ? within : "the top level");
    }
    GfTable table;
    gf_table_open(keys, &table);
    for (int k = 0; k < table.count; k++) {
        const GfKey *key = table.entries[k].key;
        if (key->type == GF_KEY_MAPPING) {
            char deeper[200];
            (void)snprintf(deeper, sizeof deeper, "%s%s%s", within, *within ? "." : "", key->name);
            find_homes(key->keys, typed, deeper, homes, size);
        }
    }
}

GfStatus gf_table_refuse(const GfKey *keys, const char *typed, GfPlace place, const char *within)
{
    GfTable table;
    gf_table_open(keys, &table);
    const char *nearest = "";
    int least = INT_MAX;
    char all[600] = "";
    for (int k = 0; k < table.count; k++) {
        const char *name = table.entries[k].key->name;
        const int distance = gf_spelling_distance(typed, name);
        if (distance < least) {
            least = distance;
            nearest = name;
        }
        if (gf_table_find(keys, name, GF_NODE_WORD) == table.entries[k].key) {
            gf_text_append(all, sizeof all, ", ", name);
        }
    }
    char homes[160] = "";
    find_homes(gf_study_keys, typed, "", homes, sizeof homes);
    const GfNode *at = GF_AT(place);
    if (strpbrk(typed, ":=")) {
        return GF_REFUSE(at, "unknown key '%.80s' in %s; a colon and a space go between a key and its value", typed,
                         within);
    }
    if (strchr(typed, '[')) {
        return GF_REFUSE(at, "unknown key '%.80s' in %s; a dotted key counts a list's items from 1, as in %s.1", typed,
                         within, nearest);
    }
    if (strchr(typed, '.')) {
        return GF_REFUSE(at, "unknown key '%.80s' in %s; dotted keys are for `sweep` and --set, so nest this one",
                         typed, within);
    }
    if (*homes) {
        return GF_REFUSE(at, "unknown key '%.80s' in %s; it belongs in %s, and the nearest key here is '%s'", typed,
                         within, homes, nearest);
    }
    if (least <= 1 + (int)strlen(nearest) / 4) {
        return GF_REFUSE(at, "unknown key '%.80s' in %s; did you mean '%s'?", typed, within, nearest);
    }
    return GF_REFUSE(at, "unknown key '%.80s' in %s; the nearest is '%s', of %s", typed, within, nearest, all);
}
