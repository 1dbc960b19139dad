/* Loading a study: its text and the settings. */
#include "study/packed.h"
#include "study/spelling.h"
#include "study/study_data.h"
#include "study/yaml_tree.h"

#include <stdlib.h>
#include <string.h>

/* So many named scenarios are read as the study loads, to find the file's own faults at once. */
enum { TRIED_SCENARIOS = 64 };

static GfStatus check_root(GfStudy *study)
{
    GfNode *root = study->root;
    if (root->kind != GF_NODE_MAPPING) {
        return GF_REFUSE(root, "%s; a study is keys with values, and begins with `format: 1`",
                         root->kind == GF_NODE_EMPTY ? "the file is empty" : "this is not a study");
    }
    root->key = "the study";
    /* A later format may have keys that this one lacks, so its number is looked at first. */
    for (int k = 0; k < root->count; k++) {
        const GfNode *item = root->items[k];
        if (gf_spelling_same(item->key, "format") && item->number > 1) {
            return GF_REFUSE(item, "this study has format %.40s, and this gapfield reads format 1", item->text);
        }
    }
    return gf_schema_mapping(&study->schema, gf_study_keys, root->key, root);
}

/* A Western text has a few accented letters among plain ones. Read as if it were one, another script has hardly any
 * plain ones, and UTF-8 has an accented A before each of its own. */
static GfStatus check_guess(GfStudy *study, GfNode *node)
{
    if (node->packed) {
        GfArena scratch = {0};
        GfStatus status = gf_tree_unpack(&scratch, &node);
        status = status == GF_OK ? check_guess(study, node) : status;
        gf_arena_clear(&scratch);
        return status;
    }
    int plain = 0;
    int accented = 0;
    int run = 0;
    bool garbled = false;
    for (const unsigned char *at = (const unsigned char *)node->text; *at; at++) {
        plain += *at > ' ' && *at < 0x80;
        accented += *at >= 0xC0;
        run = *at < 0x80 ? 0 : run + (*at >= 0xC0);
        garbled |= run > 3 || (at[0] == 0xC3 && (at[1] == 0x82 || at[1] == 0x83) && at[2] >= 0x80);
    }
    if (garbled || (accented > 1 && accented >= plain)) {
        return GF_REFUSE(node, "this text is not in UTF-8, and its code page cannot be told; save the study as UTF-8");
    }
    study->guessed_encoding |= accented > 0;
    for (int k = 0; k < node->count; k++) {
        GF_TRY(check_guess(study, node->items[k]));
    }
    return GF_OK;
}

static GfStatus read_setting_value(GfStudy *study, const char *name, const char *text, GfSetting *setting)
{
    const GfPlace place = {name, 0, 0};
    const bool quoted = *text == '"' || *text == '\'';
    if (setting->target.key.type == GF_KEY_TEXT && !setting->target.key.lists && !quoted && *text != '[') {
        const GfNode like = {.place = place, .key_place = place};
        GF_TRY(gf_tree_word(&study->arena, &like, text, &setting->value));
    } else {
        GF_TRY(gf_yaml_parse(name, text, false, &study->arena, &setting->value));
    }
    if (setting->value->kind == GF_NODE_EMPTY) {
        setting->value->text = text;
    }
    setting->value->key_place = place;
    GF_TRY(gf_schema_target_value(&study->schema, &setting->target, setting->value));
    gf_tree_mark(setting->value, false, setting->target.varies);
    return GF_OK;
}

static GfStatus read_setting(GfStudy *study, const char *typed, GfSetting *setting)
{
    GfText text;
    bool guessed = false;
    GF_TRY(gf_text_decode("--set", typed, strlen(typed), &study->arena, &text, &guessed));
    const char *name = gf_arena_print(&study->arena, "--set %.200s", text.bytes);
    if (!name) {
        return GF_NO_MEMORY;
    }
    const GfPlace place = {name, 0, 0};
    char *equals = strchr(text.bytes, '=');
    if (!equals) {
        return GF_REFUSE(GF_AT(place), "a setting is KEY=VALUE, such as supply.rms_A=5");
    }
    const char *value = equals + 1 + strspn(equals + 1, " ");
    while (equals > text.bytes && equals[-1] == ' ') {
        equals--;
    }
    *equals = 0;
    GF_TRY(gf_schema_target(&study->schema, text.bytes + strspn(text.bytes, " "), place, &setting->target));
    return read_setting_value(study, name, value, setting);
}

/* A whole range, or a swept key's new values, must not merge with the old. */
static bool replaces(const GfSetting *setting)
{
    const GfTarget *target = &setting->target;
    const GfNode *value = setting->value;
    if (target->key.type == GF_KEY_SERIES) {
        return gf_tree_child(value, "to") && (gf_tree_child(value, "count") || gf_tree_child(value, "step"));
    }
    return target->path.count == 2 && strcmp(target->path.steps[0].name, "sweep") == 0;
}

GfStatus gf_study_apply_settings(const GfStudy *study, bool varying, GfArena *arena, GfNode **tree)
{
    for (const GfSetting *setting = study->settings; setting < study->settings + study->setting_count; setting++) {
        const GfPath *path = &setting->target.path;
        if (setting->target.varies == varying) {
            const GfNode nothing = {.text = "", .key_place = setting->value->key_place, .set = varying};
            GF_TRY(replaces(setting) ? gf_tree_assign(arena, path, &nothing, tree) : GF_OK);
            GF_TRY(gf_tree_assign(arena, path, setting->value, tree));
        }
    }
    return GF_OK;
}

/* A setting takes the place of a sweep over the same key, or over one inside it. */
static GfStatus drop_swept_keys(GfStudy *study)
{
    const GfSetting *settings = study->settings;
    GfNode *sweep = gf_tree_child(study->root, "sweep");
    int kept = 0;
    if (!sweep || sweep->kind != GF_NODE_MAPPING) {
        return GF_OK;
    }
    for (int k = 0; k < sweep->count; k++) {
        GfNode *item = sweep->items[k];
        GfTarget target;
        GF_TRY(gf_schema_target(&study->schema, item->key, item->key_place, &target));
        bool dropped = item->kind == GF_NODE_EMPTY && *item->text;
        for (int j = 0; j < study->setting_count; j++) {
            const size_t length = strlen(settings[j].target.dotted);
            const char *inside =
                strncmp(target.dotted, settings[j].target.dotted, length) ? "-" : target.dotted + length;
            const GfNode *value = settings[j].value;
            const bool merges = value->kind == GF_NODE_MAPPING && !gf_tree_child(value, "kind");
            dropped |= !*inside || (*inside == '.' && (!merges || gf_node_find(value, inside + 1)));
        }
        if (!dropped) {
            sweep->items[kept++] = item;
        }
    }
    sweep->count = kept;
    return GF_OK;
}

static void keep_common(GfIdle **list, const GfIdle *others)
{
    while (*list) {
        const GfIdle *other = others;
        while (other && strcmp(other->node->key, (*list)->node->key) != 0) {
            other = other->next;
        }
        if (other) {
            list = &(*list)->next;
        } else {
            *list = (*list)->next;
        }
    }
}

/* Leaves in *idle only the keys that this scenario has no use for either. */
static GfStatus try_scenario(const GfStudy *study, int scenario, GfArena *arena, GfIdle **idle)
{
    GfCase spec;
    GfReader reader = {.arena = arena, .spec = &spec};
    const GfStatus status = gf_study_read_case(study, scenario * study->points, &reader);
    if (status != GF_OK && status != GF_UNSOLVABLE) {
        return scenario == 0
                   ? status
                   : GF_FAIL(status, "%s (scenario '%s')", gf_error_message(), study->scenarios[scenario].name);
    }
    *idle = scenario == 0 ? reader.idle : *idle;
    keep_common(idle, reader.idle);
    return GF_OK;
}

static GfStatus try_scenarios(const GfStudy *study)
{
    GfArena first = {0};
    GfIdle *idle = NULL;
    GfStatus status = try_scenario(study, 0, &first, &idle);
    for (int k = 1; status == GF_OK && k < study->scenario_count && (k < TRIED_SCENARIOS || idle); k++) {
        GfArena arena = {0};
        status = try_scenario(study, k, &arena, &idle);
        gf_arena_clear(&arena);
    }
    if (status == GF_OK && idle) {
        status =
            GF_REFUSE(GF_AT(idle->node->key_place),
                      idle->node->implied ? "no scenario has faults.%s in full; give its other keys under `faults`"
                                          : "no scenario has a kind that uses %s; change a kind, or remove the key",
                      idle->node->key);
    }
    gf_arena_clear(&first);
    return status;
}

static GfStatus load(GfStudy *study, const char *path, GfText raw, int count, const char *const *typed)
{
    if (!(path = gf_arena_print(&study->arena, "%s", path))) {
        return GF_NO_MEMORY;
    }
    if (raw.size > GF_MOST_STUDY_BYTES) {
        return GF_FAIL(GF_BAD_INPUT, "%s: the study is larger than the limit of %d MiB", path,
                       GF_MOST_STUDY_BYTES >> 20);
    }
    study->schema = (GfSchema){.arena = &study->arena, .lasting = &study->arena, .path = path};
    GfText text;
    bool guessed = false;
    GF_TRY(gf_text_decode(path, raw.bytes, raw.size, &study->arena, &text, &guessed));
    study->text = text.bytes;
    GF_TRY(gf_yaml_parse(path, text.bytes, true, &study->arena, &study->root));
    GF_TRY(guessed ? check_guess(study, study->root) : GF_OK);
    GF_TRY(check_root(study));
    GF_TAKE(&study->arena, study->settings, count);
    for (; study->setting_count < count; study->setting_count++) {
        GF_TRY(read_setting(study, typed[study->setting_count], &study->settings[study->setting_count]));
    }
    GF_TRY(gf_study_apply_settings(study, false, &study->arena, &study->root));
    if (gf_node_number(study->root, "format", 0) != 1) {
        return GF_REFUSE(gf_node_near(study->root, "format"), "the study needs the line `format: 1`");
    }
    GF_TRY(drop_swept_keys(study));
    GF_TRY(gf_study_read_scenarios(study));
    GF_TRY(gf_study_read_sweep(study));
    GF_TRY(try_scenarios(study));
    return gf_study_make_digest(study);
}

GfStatus gf_study_parse(const char *path, const char *bytes, size_t size, int setting_count,
                        const char *const *settings, GfStudy **study)
{
    *study = calloc(1, sizeof **study);
    if (!*study) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    const GfStatus status = load(*study, path, (GfText){(char *)bytes, size}, setting_count, settings);
    if (status != GF_OK) {
        gf_study_free(*study);
        *study = NULL;
    }
    return status == GF_UNSOLVABLE ? GF_BAD_INPUT : status;
}

GfStatus gf_study_read(const char *path, int setting_count, const char *const *settings, GfStudy **study)
{
    GfArena arena = {0};
    GfText raw;
    *study = NULL;
    GfStatus status = gf_text_read(path, GF_MOST_STUDY_BYTES, &arena, &raw);
    if (status == GF_OK) {
        status = gf_study_parse(path, raw.bytes, raw.size, setting_count, settings, study);
    }
    gf_arena_clear(&arena);
    return status;
}

void gf_study_free(GfStudy *study)
{
    if (study) {
        gf_arena_clear(&study->arena);
        free(study);
    }
}

const char *gf_study_title(const GfStudy *study)
{
    const GfNode *title = gf_node_find(study->root, "title");
    return title ? title->text : "";
}

const char *gf_study_text(const GfStudy *study)
{
    return study->text;
}
