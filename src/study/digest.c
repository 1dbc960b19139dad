/* What a study means, as lines of text, so that a result file can say how another study differs from its own. */
#include "base/hash.h"
#include "study/study_data.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_DIFFERENCES = 5, SHOWN_BYTES = 100, KEY_SIZE = 1024, SPELT_OUT_SCENARIOS = 1000 };

static void write_word(FILE *out, const GfNode *node)
{
    double again = 0;
    if (node->file) {
        (void)fprintf(out, "a file of %zu bytes with checksum %016" PRIx64, node->file->raw.size, node->file->hash);
    } else if (!isnan(node->number)) {
        const GfDigits brief = gf_text_digits(node->number, 15);
        const bool exact = gf_text_number(brief.text, &again) && again == node->number;
        (void)fputs(exact ? brief.text : gf_text_digits(node->number, 17).text, out);
    } else {
        for (const char *at = node->kind == GF_NODE_WORD ? node->text : "null"; *at; at++) {
            (void)fputc(*at == '\n' ? ' ' : *at, out);
        }
    }
}

static bool holds_only_words(const GfNode *node)
{
    for (int k = 0; k < node->count; k++) {
        if (node->items[k]->kind != GF_NODE_WORD) {
            return false;
        }
    }
    return node->kind == GF_NODE_LIST || node->count == 0;
}

static void write_line(FILE *out, const char *key, const GfNode *node)
{
    const bool word = node->kind == GF_NODE_WORD || node->kind == GF_NODE_EMPTY;
    (void)fprintf(out, "%s = %s", key, word ? "" : "[");
    for (int k = 0; k < node->count; k++) {
        (void)fputs(k ? ", " : "", out);
        write_word(out, node->items[k]);
    }
    if (word) {
        write_word(out, node);
    }
    (void)fputs(word ? "\n" : "]\n", out);
}

static bool is_same(const GfNode *node, const GfNode *other)
{
    if (node == other || !other) {
        return other;
    }
    bool same = node->kind == other->kind && node->count == other->count && strcmp(node->key, other->key) == 0 &&
                (node->number == other->number || strcmp(node->text, other->text) == 0);
    for (int k = 0; same && k < node->count; k++) {
        same = is_same(node->items[k], other->items[k]);
    }
    return same;
}

/* Writes what `node` has, but for what it shares with `base`. `key` has KEY_SIZE bytes. */
static void write_tree(FILE *out, char *key, const GfNode *node, const GfNode *base)
{
    if (is_same(node, base) || (node->kind == GF_NODE_EMPTY && !base)) {
        return;
    }
    if (holds_only_words(node)) {
        write_line(out, key, node);
        return;
    }
    /* A list, or a mapping that has lost a key, has replaced the base's. */
    bool merged = base && node->kind == GF_NODE_MAPPING && base->kind == GF_NODE_MAPPING;
    for (int k = 0; merged && k < base->count; k++) {
        merged = gf_tree_index(node, base->items[k]->key) >= 0;
    }
    if (base && !merged) {
        (void)fprintf(out, "%s = its own\n", key);
    }
    const size_t length = strlen(key);
    for (int k = 0; k < node->count; k++) {
        const GfNode *item = node->items[k];
        const bool listed = node->kind == GF_NODE_LIST;
        (void)snprintf(key + length, KEY_SIZE - length, "%s%s", length ? "." : "",
                       listed ? gf_text_digits(k + 1, 9).text : item->key);
        if (listed && item->kind == GF_NODE_EMPTY) {
            write_line(out, key, item);
        } else if (strcmp(key, "scenarios") != 0) {
            write_tree(out, key, item, merged ? gf_tree_child(base, item->key) : NULL);
        }
    }
    key[length] = 0;
}

static GfStatus write_scenario(FILE *out, const GfStudy *study, int scenario, const GfNode *base)
{
    char key[KEY_SIZE];
    (void)snprintf(key, sizeof key, "scenarios.%d", scenario + 1);
    (void)fprintf(out, "%s.name = %s\n", key, study->scenarios[scenario].name);
    GfArena arena = {0};
    GfNode *root = NULL;
    const GfStatus status = gf_study_lay(study, &study->scenarios[scenario], &arena, &root);
    if (status == GF_OK) {
        write_tree(out, key, root, base);
    }
    gf_arena_clear(&arena);
    return status;
}

/* Every rank holds the digest, so a long list's later scenarios get one line each. The order of keys does not count. */
static GfStatus write_checksum(FILE *out, const GfStudy *study, int scenario, const GfNode *base)
{
    char *text = NULL;
    size_t size = 0;
    FILE *lines = open_memstream(&text, &size);
    if (!lines) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    GfStatus status = write_scenario(lines, study, scenario, base);
    status = fclose(lines) == 0 ? status : GF_FAIL(GF_NO_MEMORY, "out of memory");
    uint64_t sum = 0;
    for (size_t at = 0; status == GF_OK && at < size; at += strcspn(text + at, "\n") + 1) {
        const uint64_t hash = gf_hash_bytes(GF_HASH_START, text + at, strcspn(text + at, "\n") + 1);
        sum += hash * (hash >> 32U | 1U); /* in a plain sum, two lines' last digits could make up for each other */
    }
    free(text);
    (void)fprintf(out, "scenarios.%d = checksum %016" PRIx64 "\n", scenario + 1, sum);
    return status;
}

static GfStatus write_study(FILE *out, const GfStudy *study, GfArena *arena)
{
    /* A setting may name an item that only the scenarios have. They then differ from the base by it. */
    GfNode *base = NULL;
    base = gf_study_lay(study, NULL, arena, &base) == GF_OK ? base : study->root;
    char key[KEY_SIZE] = "";
    write_tree(out, key, base, NULL);
    for (int k = 0; study->named && k < study->scenario_count; k++) {
        GF_TRY((k < SPELT_OUT_SCENARIOS ? write_scenario : write_checksum)(out, study, k, base));
    }
    for (int k = 0; k < study->axis_count; k++) {
        (void)fprintf(out, "swept key %d = %s\n", k + 1, study->axes[k].target.dotted);
    }
    return fflush(out) == 0 && !ferror(out) ? GF_OK : GF_FAIL(GF_NO_MEMORY, "out of memory");
}

typedef struct {
    int count;
    char **lines;
} Lines;

static size_t key_length(const char *line)
{
    const char *equals = strstr(line, " = ");
    return equals ? (size_t)(equals - line) : strlen(line);
}

static int by_line(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Cuts up `text`, which is NULL if there was no memory for it. */
static GfStatus sort_lines(GfArena *arena, char *text, Lines *sorted)
{
    if (!text) {
        return GF_NO_MEMORY;
    }
    size_t room = 1;
    for (const char *at = text; *at; at++) {
        room += *at == '\n';
    }
    *sorted = (Lines){0};
    GF_TAKE(arena, sorted->lines, room);
    char *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        sorted->lines[sorted->count++] = line;
    }
    qsort((void *)sorted->lines, (size_t)sorted->count, sizeof(char *), by_line);
    return GF_OK;
}

/* The order in which keys were typed means nothing. */
static GfStatus keep_sorted(GfStudy *study, GfArena *scratch, char *text)
{
    Lines sorted;
    char *digest = NULL;
    GF_TAKE(&study->arena, digest, strlen(text) + 2);
    GF_TRY(sort_lines(scratch, text, &sorted));
    study->digest = digest;
    for (int k = 0; k < sorted.count; k++) {
        digest = stpcpy(stpcpy(digest, sorted.lines[k]), "\n");
    }
    return GF_OK;
}

GfStatus gf_study_make_digest(GfStudy *study)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    GfArena scratch = {0};
    GfStatus status = write_study(out, study, &scratch);
    status = status == GF_OK ? keep_sorted(study, &scratch, text) : status;
    (void)fclose(out);
    gf_arena_clear(&scratch);
    free(text);
    return status;
}

const char *gf_study_digest(const GfStudy *study)
{
    return study->digest;
}

uint64_t gf_study_fingerprint(const GfStudy *study)
{
    return gf_hash_bytes(GF_HASH_START, study->digest, strlen(study->digest));
}

static const char *value_of(const char *line)
{
    return line && line[key_length(line)] ? line + key_length(line) + strlen(" = ") : "not given";
}

/* Either line may be NULL. Long values are shown from just before the first byte that differs. */
static void describe(const char *before, const char *now, char *all, size_t size)
{
    const char *line = before ? before : now;
    const char *was = value_of(before);
    const char *is = value_of(now);
    size_t same = 0;
    while (was[same] && was[same] == is[same]) {
        same++;
    }
    const size_t skip = same > SHOWN_BYTES / 2 ? same - SHOWN_BYTES / 5 : 0;
    char one[600];
    (void)snprintf(one, sizeof one, "%.*s was %s%.*s and is now %s%.*s", (int)key_length(line), line, skip ? "..." : "",
                   SHOWN_BYTES, was + skip, skip ? "..." : "", SHOWN_BYTES, is + skip);
    gf_text_append(all, size, "; ", one);
}

/* Walks both sorted lists. Negative if the next key is only in `before`, positive if only in `now`. */
static int next_order(const Lines *before, int i, const Lines *now, int j)
{
    if (i == before->count || j == now->count) {
        return i == before->count ? 1 : -1;
    }
    return strncmp(before->lines[i], now->lines[j], key_length(before->lines[i]) + strlen(" = "));
}

static GfStatus list_differences(GfArena *arena, const char *digest, const char *own)
{
    Lines before;
    Lines now;
    GF_TRY(sort_lines(arena, gf_arena_print(arena, "%s", digest), &before));
    GF_TRY(sort_lines(arena, gf_arena_print(arena, "%s", own), &now));
    char all[1500] = "";
    int found = 0;
    for (int i = 0, j = 0; i < before.count || j < now.count;) {
        const int order = next_order(&before, i, &now, j);
        const char *was = order <= 0 ? before.lines[i++] : NULL;
        const char *is = order >= 0 ? now.lines[j++] : NULL;
        if ((order != 0 || strcmp(was, is) != 0) && found++ < SHOWN_DIFFERENCES) {
            describe(was, is, all, sizeof all);
        }
    }
    if (found > SHOWN_DIFFERENCES) {
        return GF_FAIL(GF_BAD_INPUT, "%s; and %d more", all, found - SHOWN_DIFFERENCES);
    }
    return found ? GF_FAIL(GF_BAD_INPUT, "%s", all) : GF_OK;
}

GfStatus gf_study_compare(const GfStudy *study, const char *digest)
{
    GfArena arena = {0};
    const GfStatus status =
        strcmp(digest, study->digest) == 0 ? GF_OK : list_differences(&arena, digest, study->digest);
    gf_arena_clear(&arena);
    return status;
}
