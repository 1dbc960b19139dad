#include "study/yaml_tree.h"

#include "base/hash.h"
#include "study/tree.h"

#include <string.h>
#include <yaml.h>

enum { ANCHOR_BINS = 1024, POOL_BYTES = 4096 };

/* An alias shares its anchor's node until the whole text is known to be within the limits. */
typedef struct Anchor {
    const char *name;
    const GfNode *node;
    int values, height;
    struct Anchor *next;
} Anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    GfArena *arena;
    GfArena scratch;
    const char *name, *text;
    bool lines;
    int values, aliases, deepest;
    Anchor *anchors[ANCHOR_BINS];
    char *pool; /* room for words, which are too short to be worth an allocation each */
    size_t pool_left;
} Loader;

static GfPlace place_of(const Loader *loader, yaml_mark_t mark)
{
    return (GfPlace){loader->name, loader->lines ? (int)mark.line + 1 : 0, (int)mark.column + 1};
}

static const char *line_start(const char *text, size_t line)
{
    for (; line > 0 && strchr(text, '\n'); line--) {
        text = strchr(text, '\n') + 1;
    }
    return text;
}

static bool lacks_space_after_colon(const char *line)
{
    line += strspn(line, " -");
    const size_t length = strcspn(line, ": \n#");
    return length > 0 && line[length] == ':' && !strchr(" \n", line[length + 1]);
}

/* libyaml names the rule that was broken. This names the slip that usually breaks it. */
static const char *likely_cause(const Loader *loader)
{
    const yaml_parser_t *parser = &loader->parser;
    const char *line = line_start(loader->text, parser->problem_mark.line);
    const char *context = parser->context ? parser->context : "";
    const size_t before = parser->problem_mark.line - (parser->problem_mark.line > 0);
    if (line[strspn(line, " ")] == '\t') {
        return "this line is indented with a tab; use spaces";
    }
    if (strncmp(line, "```", 3) == 0) {
        return "this line is Markdown's, not the study's; remove it";
    }
    if (lacks_space_after_colon(line_start(loader->text, before)) || lacks_space_after_colon(line)) {
        return "a key here or on the line before needs a space after its colon";
    }
    if (strstr(parser->problem, "mapping values")) {
        return "check the indentation and the colon of the line before, or put quotes round a text that holds ': '";
    }
    if (strstr(parser->problem, "escape") || strstr(parser->problem, "hexdecimal")) {
        return "a backslash is special between double quotes; use single quotes";
    }
    if (strstr(context, "quoted")) {
        return "a quotation mark is not closed";
    }
    if (strstr(context, "flow")) {
        return "a comma or a closing bracket is missing";
    }
    if (strstr(context, "simple key")) {
        return "a key needs a colon and a space after it";
    }
    return strstr(context, "block") ? "check the indentation and the brackets"
                                    : "put quotes round a text that begins with a sign such as @, %, * or &";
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
                         likely_cause(loader), parser->problem, parser->context, parser->context_mark.line + 1);
    }
    return GF_REFUSE(GF_AT(place_of(loader, parser->problem_mark)), "%s (YAML: %s)", likely_cause(loader),
                     parser->problem);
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
    GF_TAKE(loader->arena, *node, 1);
    **node = *anchor->node;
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
    if (size > loader->pool_left) {
        loader->pool_left = size + POOL_BYTES;
        GF_TAKE(loader->arena, loader->pool, loader->pool_left);
    }
    *kept = memcpy(loader->pool, text, size);
    loader->pool += size;
    loader->pool_left -= size;
    return GF_OK;
}

static GfStatus read_word(Loader *loader, const GfNode *at, GfNode **node)
{
    const char *text = "";
    GF_TRY(keep_text(loader, at, &text));
    GF_TRY(gf_tree_word(loader->arena, at, text, node));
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
        GF_TAKE(loader->arena, items, node->count ? 2 * node->count : 4);
        for (int k = 0; k < node->count; k++) {
            items[k] = node->items[k];
        }
        node->items = items;
    }
    node->items[node->count++] = item;
    return GF_OK;
}

/* `<<: *other` brings in the keys that the mapping does not give itself. */
static GfStatus merge_keys(Loader *loader, GfNode *mapping, const GfNode *from)
{
    if (from->kind != GF_NODE_LIST && from->kind != GF_NODE_MAPPING) {
        return GF_REFUSE(from, "<< needs a mapping, or a list of them");
    }
    for (int k = 0; k < from->count; k++) {
        if (from->kind == GF_NODE_LIST) {
            GF_TRY(merge_keys(loader, mapping, from->items[k]));
        } else if (gf_tree_index(mapping, from->items[k]->key) < 0) {
            GF_TRY(add_item(loader, mapping, from->items[k]));
        }
    }
    return GF_OK;
}

static GfStatus read_node(Loader *loader, int depth, GfNode **node);

static GfStatus read_pair(Loader *loader, int depth, const GfNode *mapping, GfNode **value)
{
    const GfPlace place = place_of(loader, loader->event.start_mark);
    if (loader->event.type != YAML_SCALAR_EVENT) {
        return GF_REFUSE(GF_AT(place),
                         "a key must be a word, not a list, a mapping or an alias; is there a bracket too many?");
    }
    const char *key = "";
    GF_TRY(keep_text(loader, GF_AT(place), &key));
    GF_TRY(advance(loader));
    GF_TRY(read_node(loader, depth, value));
    const int twin = gf_tree_index(mapping, key);
    const bool after_decimal_comma = (*value)->kind == GF_NODE_EMPTY && *key >= '0' && *key <= '9';
    if (twin >= 0 && !after_decimal_comma) {
        return GF_REFUSE(GF_AT(place), "duplicate key '%.80s': it is on line %d too; keep one of them", key,
                         mapping->items[twin]->key_place.line);
    }
    (*value)->key = key;
    (*value)->key_place = place;
    return GF_OK;
}

static GfStatus read_items(Loader *loader, int depth, GfNode *node)
{
    const GfNode *merged = NULL;
    GF_TRY(advance(loader));
    while (loader->event.type != YAML_SEQUENCE_END_EVENT && loader->event.type != YAML_MAPPING_END_EVENT) {
        GfNode *item = NULL;
        GF_TRY(node->kind == GF_NODE_LIST ? read_node(loader, depth, &item) : read_pair(loader, depth, node, &item));
        if (node->kind == GF_NODE_MAPPING && !merged && strcmp(item->key, "<<") == 0) {
            merged = item;
        } else {
            GF_TRY(add_item(loader, node, item));
        }
        GF_TRY(advance(loader));
    }
    return merged ? merge_keys(loader, node, merged) : GF_OK;
}

static GfStatus read_value(Loader *loader, const GfNode *at, int depth, GfNode **node)
{
    GF_TRY(count_values(loader, at, 1, depth));
    if (loader->event.type == YAML_SCALAR_EVENT) {
        return read_word(loader, at, node);
    }
    const GfNodeKind kind = loader->event.type == YAML_SEQUENCE_START_EVENT ? GF_NODE_LIST : GF_NODE_MAPPING;
    GF_TRY(gf_tree_node(loader->arena, at, kind, 0, node));
    return read_items(loader, depth + 1, *node);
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
    loader->deepest = depth;
    GF_TRY(read_value(loader, at, depth, node));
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
    GF_TRY(gf_tree_node(loader->arena, GF_AT(place_of(loader, (yaml_mark_t){0})), GF_NODE_EMPTY, 0, root));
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
    return loader->aliases ? gf_tree_copy(loader->arena, root) : GF_OK;
}

/* The bytes of a blank that looks like a space: a tab, or a no-break, thin or ideographic space. */
static size_t blank_size(const char *at)
{
    static const char *const blanks[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\xAF", "\xE3\x80\x80"};
    for (size_t k = 0; k < sizeof blanks / sizeof *blanks; k++) {
        if (*at == *blanks[k] && strncmp(at, blanks[k], strlen(blanks[k])) == 0) {
            return strlen(blanks[k]);
        }
    }
    return 0;
}

/* Blanks become spaces. A tab that indents a value stays, to be refused: its width is anyone's guess. */
static void plain_blanks(const char *from, char *to)
{
    bool indenting = false;
    for (const char *start = from; *from;) {
        if (from == start || from[-1] == '\n') {
            indenting = !strchr("#\n", from[strspn(from, " \t")]);
        }
        const size_t blank = blank_size(from);
        indenting &= blank > 0;
        if (blank && !(indenting && *from == '\t')) {
            *to++ = ' ';
            from += blank;
        } else if (strncmp(from, "\xE2\x80\x8B", 3) == 0) { /* a space of no width */
            from += 3;
        } else {
            *to++ = *from++;
        }
    }
}

GfStatus gf_yaml_parse(const char *name, const char *text, bool lines, GfArena *arena, GfNode **root)
{
    Loader loader = {.arena = arena, .name = name, .lines = lines};
    char *plain = NULL;
    GF_TAKE(&loader.scratch, plain, strlen(text) + 1);
    plain_blanks(text, plain);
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
