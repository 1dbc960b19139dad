#include "study/yaml_tree.h"

#include "base/hash.h"
#include "study/packed.h"
#include "study/spelling.h"
#include "study/tree.h"
#include "study/yaml_slips.h"

#include <string.h>
#include <yaml.h>

enum { ANCHOR_BINS = 1024, POOL_BYTES = 1024, KEY_BINS = 2 * GF_MOST_KEYS };

/* An alias shares its anchor's node until the whole text is known to be within the limits. */
typedef struct Anchor {
    const char *name;
    const GfNode *node;
    int values, height;
    struct Anchor *next;
} Anchor;

/* Where nodes go, with room for their words, which are too short to be worth an allocation each. */
typedef struct {
    GfArena *arena;
    char *pool;
    size_t pool_left;
} Home;

/* A hash table of a mapping's keys. A bin holds an item's index plus 1, or 0. */
typedef struct {
    short bins[KEY_BINS];
} Keys;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    Home lasting, *home; /* they differ within a scenario that will be packed */
    GfArena scratch;
    const char *name, *text;
    bool lines;
    int values, aliases, deepest;
    Anchor *anchors[ANCHOR_BINS];
    bool in_scenarios, in_anchor;
} Loader;

static GfPlace place_of(const Loader *loader, yaml_mark_t mark)
{
    return (GfPlace){loader->name, loader->lines ? (int)mark.line + 1 : 0, (int)mark.column + 1};
}

static GfStatus refuse_syntax(const Loader *loader)
{
    const yaml_parser_t *parser = &loader->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory while reading %s", loader->name);
    }
    if (parser->error == YAML_READER_ERROR) {
        yaml_mark_t mark = {0};
        for (size_t k = 0; k < parser->problem_offset && loader->text[k]; k++) {
            mark.line += loader->text[k] == '\n';
            mark.column = loader->text[k] == '\n' ? 0 : mark.column + 1;
        }
        return GF_REFUSE(GF_AT(place_of(loader, mark)), "%s; save the study as plain text in UTF-8", parser->problem);
    }
    if (parser->context && loader->lines && parser->context_mark.line != parser->problem_mark.line) {
        return GF_REFUSE(GF_AT(place_of(loader, parser->problem_mark)), "%s (YAML: %s %s from line %zu)",
                         gf_yaml_likely_cause(parser, loader->text), parser->problem, parser->context,
                         parser->context_mark.line + 1);
    }
    return GF_REFUSE(GF_AT(place_of(loader, parser->problem_mark)), "%s (YAML: %s)",
                     gf_yaml_likely_cause(parser, loader->text), parser->problem);
}

static GfStatus advance(Loader *loader)
{
    yaml_event_delete(&loader->event);
    return yaml_parser_parse(&loader->parser, &loader->event) ? GF_OK : refuse_syntax(loader);
}

static Anchor **anchor_bin(Loader *loader, const char *name)
{
    return &loader->anchors[gf_hash_bytes(GF_HASH_START, name, strlen(name)) % ANCHOR_BINS];
}

static GfStatus count_values(Loader *loader, const GfNode *at, int values, int depth)
{
    loader->values += values;
    loader->deepest = depth > loader->deepest ? depth : loader->deepest;
    if (depth > GF_MOST_NESTING) {
        return GF_REFUSE(at, "lists and mappings are nested deeper than the limit of %d", GF_MOST_NESTING);
    }
    if (loader->values > GF_MOST_VALUES) {
        return GF_REFUSE(at, "with its aliases written out, the study has more than the limit of %d values",
                         GF_MOST_VALUES);
    }
    return GF_OK;
}

static GfStatus read_alias(Loader *loader, const GfNode *at, int depth, GfNode **node)
{
    const char *name = (const char *)loader->event.data.alias.anchor;
    const Anchor *anchor = *anchor_bin(loader, name);
    while (anchor && strcmp(anchor->name, name) != 0) {
        anchor = anchor->next;
    }
    if (!anchor) {
        return GF_REFUSE(at, "the alias *%.80s needs a finished anchor &%.80s before it; put quotes round a text", name,
                         name);
    }
    if (++loader->aliases > GF_MOST_ALIASES) {
        return GF_REFUSE(at, "the study has more than the limit of %d aliases", GF_MOST_ALIASES);
    }
    GF_TRY(count_values(loader, at, anchor->values, depth + anchor->height));
    GF_TAKE(loader->home->arena, *node, 1);
    **node = *anchor->node;
    (*node)->key = at->key;
    (*node)->key_place = at->key_place;
    return GF_OK;
}

/* Keeps the text of the present event. */
static GfStatus keep_text(Loader *loader, const GfNode *at, const char **kept)
{
    const char *text = (const char *)loader->event.data.scalar.value;
    const size_t size = loader->event.data.scalar.length + 1;
    if (strlen(text) + 1 != size) {
        return GF_REFUSE(at, "a text cannot hold a zero character");
    }
    GF_TRY(count_values(loader, at, (int)(size / GF_VALUE_BYTES), 0));
    if (size > loader->home->pool_left) {
        loader->home->pool_left = size + POOL_BYTES;
        GF_TAKE(loader->home->arena, loader->home->pool, loader->home->pool_left);
    }
    *kept = memcpy(loader->home->pool, text, size);
    loader->home->pool += size;
    loader->home->pool_left -= size;
    return GF_OK;
}

static GfStatus read_word(Loader *loader, const GfNode *at, GfNode **node)
{
    const char *text = "";
    GF_TRY(keep_text(loader, at, &text));
    GF_TRY(gf_tree_word(loader->home->arena, at, text, node));
    if (loader->event.data.scalar.plain_implicit &&
        (!*text || !strcmp(text, "~") || !strcmp(text, "null") || !strcmp(text, "Null") || !strcmp(text, "NULL"))) {
        (*node)->kind = GF_NODE_EMPTY;
    }
    return GF_OK;
}

static GfStatus add_item(Loader *loader, GfNode *node, GfNode *item)
{
    if (node->kind == GF_NODE_MAPPING && node->count == GF_MOST_KEYS) {
        return GF_REFUSE(item, "this mapping has more than the limit of %d keys", GF_MOST_KEYS);
    }
    if (node->count == 0 || (node->count >= 4 && (node->count & (node->count - 1)) == 0)) {
        GfNode **items = NULL;
        GF_TAKE(loader->home->arena, items, node->count ? 2 * node->count : 4);
        for (int k = 0; k < node->count; k++) {
            items[k] = node->items[k];
        }
        node->items = items;
    }
    node->items[node->count++] = item;
    return GF_OK;
}

/* The bin that holds the key, or the empty one in which it belongs. */
static short *key_bin(Keys *keys, const GfNode *mapping, const char *key)
{
    size_t at = gf_hash_bytes(GF_HASH_START, key, strlen(key)) % KEY_BINS;
    while (keys->bins[at] && strcmp(mapping->items[keys->bins[at] - 1]->key, key) != 0) {
        at = (at + 1) % KEY_BINS;
    }
    return &keys->bins[at];
}

/* `<<: *other` brings in the keys that the mapping does not give itself. */
static GfStatus merge_keys(Loader *loader, Keys *keys, GfNode *mapping, const GfNode *from)
{
    if (from->kind != GF_NODE_LIST && from->kind != GF_NODE_MAPPING) {
        return GF_REFUSE(from, "<< needs a mapping, or a list of them");
    }
    for (int k = 0; k < from->count; k++) {
        if (from->kind == GF_NODE_LIST) {
            GF_TRY(merge_keys(loader, keys, mapping, from->items[k]));
            continue;
        }
        short *bin = key_bin(keys, mapping, from->items[k]->key);
        if (!*bin) {
            GF_TRY(add_item(loader, mapping, from->items[k]));
            *bin = (short)mapping->count;
        }
    }
    return GF_OK;
}

static GfStatus read_node(Loader *loader, int depth, GfNode **node);

static GfStatus read_pair(Loader *loader, int depth, GfNode **value)
{
    const GfPlace place = place_of(loader, loader->event.start_mark);
    if (loader->event.type != YAML_SCALAR_EVENT) {
        return GF_REFUSE(GF_AT(place),
                         "a key must be a word, not a list, a mapping or an alias; is there a bracket too many?");
    }
    const char *key = "";
    GF_TRY(keep_text(loader, GF_AT(place), &key));
    GF_TRY(advance(loader));
    if (depth == 1) {
        loader->in_scenarios = loader->lines && gf_spelling_same(key, "scenarios");
    }
    GF_TRY(read_node(loader, depth, value));
    (*value)->key = key;
    (*value)->key_place = place;
    return GF_OK;
}

static GfStatus add_pair(Loader *loader, Keys *keys, GfNode *mapping, GfNode *item)
{
    short *bin = key_bin(keys, mapping, item->key);
    const bool after_decimal_comma = item->kind == GF_NODE_EMPTY && *item->key >= '0' && *item->key <= '9';
    if (*bin && !after_decimal_comma) {
        return GF_REFUSE(GF_AT(item->key_place), "duplicate key '%.80s': it is on line %d too; keep one of them",
                         item->key, mapping->items[*bin - 1]->key_place.line);
    }
    GF_TRY(add_item(loader, mapping, item));
    *bin = (short)mapping->count;
    return GF_OK;
}

static GfStatus read_mapping(Loader *loader, int depth, GfNode *mapping)
{
    Keys keys = {0};
    const GfNode *merged = NULL;
    GF_TRY(advance(loader));
    while (loader->event.type != YAML_MAPPING_END_EVENT) {
        GfNode *item = NULL;
        GF_TRY(read_pair(loader, depth, &item));
        if (!merged && strcmp(item->key, "<<") == 0) {
            merged = item;
        } else {
            GF_TRY(add_pair(loader, &keys, mapping, item));
        }
        GF_TRY(advance(loader));
    }
    return merged ? merge_keys(loader, &keys, mapping, merged) : GF_OK;
}

static GfStatus read_packed(Loader *loader, int depth, GfNode **node)
{
    GfArena arena = {0};
    Home passing = {.arena = &arena};
    loader->home = &passing;
    GfStatus status = read_node(loader, depth, node);
    loader->home = &loader->lasting;
    status = status == GF_OK ? gf_tree_pack(loader->lasting.arena, node) : status;
    gf_arena_clear(&arena);
    return status;
}

static GfStatus read_list(Loader *loader, int depth, GfNode *list)
{
    const bool of_scenarios = depth == 2 && loader->in_scenarios && !loader->in_anchor;
    GF_TRY(advance(loader));
    while (loader->event.type != YAML_SEQUENCE_END_EVENT) {
        GfNode *item = NULL;
        const bool packs = of_scenarios && loader->event.type == YAML_MAPPING_START_EVENT;
        GF_TRY((packs ? read_packed : read_node)(loader, depth, &item));
        GF_TRY(add_item(loader, list, item));
        GF_TRY(advance(loader));
    }
    return GF_OK;
}

static GfStatus read_value(Loader *loader, const GfNode *at, int depth, GfNode **node)
{
    GF_TRY(count_values(loader, at, 1, depth));
    if (loader->event.type == YAML_SCALAR_EVENT) {
        return read_word(loader, at, node);
    }
    const GfNodeKind kind = loader->event.type == YAML_SEQUENCE_START_EVENT ? GF_NODE_LIST : GF_NODE_MAPPING;
    GF_TRY(gf_tree_node(loader->home->arena, at, kind, 0, node));
    return (kind == GF_NODE_LIST ? read_list : read_mapping)(loader, depth + 1, *node);
}

static GfStatus read_anchored(Loader *loader, const GfNode *at, const char *name, int depth, GfNode **node)
{
    Anchor *anchor = NULL;
    GF_TAKE(&loader->scratch, anchor, 1);
    if (!(anchor->name = gf_arena_print(&loader->scratch, "%s", name))) {
        return GF_NO_MEMORY;
    }
    const int values = loader->values;
    const int deepest = loader->deepest;
    const bool nested = loader->in_anchor;
    Home *home = loader->home;
    loader->deepest = depth;
    loader->in_anchor = true;
    loader->home = &loader->lasting;
    GF_TRY(read_value(loader, at, depth, node));
    loader->in_anchor = nested;
    loader->home = home;
    Anchor **bin = anchor_bin(loader, anchor->name);
    *anchor = (Anchor){anchor->name, *node, loader->values - values, loader->deepest - depth, *bin};
    *bin = anchor;
    return count_values(loader, at, 0, deepest);
}

/* Reads the node that begins at the present event, and stops on its last event. */
static GfStatus read_node(Loader *loader, int depth, GfNode **node)
{
    const yaml_event_t *event = &loader->event;
    const GfPlace place = place_of(loader, event->start_mark);
    const GfNode at = {.key = "", .place = place, .key_place = place};
    if (event->type == YAML_ALIAS_EVENT) {
        return read_alias(loader, &at, depth, node);
    }
    /* Words, lists and mappings all begin with these two members. */
    const char *anchor = (const char *)event->data.scalar.anchor;
    const char *tag = (const char *)event->data.scalar.tag;
    if (tag && (strncmp(tag, "tag:yaml.org,2002:", 18) != 0 || strchr(tag, '/'))) {
        return GF_REFUSE(&at, "the tag %.80s is not known; write plain values, and quote a text that begins with !",
                         tag);
    }
    return anchor ? read_anchored(loader, &at, anchor, depth, node) : read_value(loader, &at, depth, node);
}

static GfStatus read_documents(Loader *loader, GfNode **root)
{
    GF_TRY(gf_tree_node(loader->home->arena, GF_AT(place_of(loader, (yaml_mark_t){0})), GF_NODE_EMPTY, 0, root));
    GF_TRY(advance(loader));
    GF_TRY(advance(loader));
    while (loader->event.type == YAML_DOCUMENT_START_EVENT) {
        GfNode *node = NULL;
        GF_TRY(advance(loader));
        GF_TRY(read_node(loader, 0, &node));
        if (node->kind != GF_NODE_EMPTY && (*root)->kind != GF_NODE_EMPTY) {
            return GF_REFUSE(node, "a second YAML document begins here; a study is one, so remove the line ---");
        }
        *root = node->kind == GF_NODE_EMPTY ? *root : node;
        GF_TRY(advance(loader));
        GF_TRY(advance(loader));
    }
    return loader->aliases ? gf_tree_copy(loader->home->arena, root) : GF_OK;
}

GfStatus gf_yaml_parse(const char *name, const char *text, bool lines, GfArena *arena, GfNode **root)
{
    Loader loader = {.lasting = {arena}, .name = name, .lines = lines};
    loader.home = &loader.lasting;
    char *plain = NULL;
    GF_TAKE(&loader.scratch, plain, strlen(text) + 1);
    gf_yaml_plain_blanks(text, plain);
    loader.text = plain;
    GfStatus status = yaml_parser_initialize(&loader.parser) ? GF_OK : refuse_syntax(&loader);
    if (status == GF_OK) {
        yaml_parser_set_input_string(&loader.parser, (const unsigned char *)plain, strlen(plain));
        yaml_parser_set_encoding(&loader.parser, YAML_UTF8_ENCODING);
        status = read_documents(&loader, root);
        yaml_event_delete(&loader.event);
        yaml_parser_delete(&loader.parser);
    }
    gf_arena_clear(&loader.scratch);
    return status;
}
