/* A study's named scenarios, and how each is laid over the rest. */
#include "study/packed.h"
#include "study/study_data.h"

#include <stdlib.h>
#include <string.h>

/* Replaces *node by a checked copy, without the name. */
static GfStatus open_scenario(GfSchema *schema, GfNode **typed, const GfNode **name)
{
    if ((*typed)->kind != GF_NODE_MAPPING) {
        return GF_REFUSE(*typed, "a scenario is a mapping, such as {name: healthy}");
    }
    GF_TRY(gf_tree_unpack(schema->arena, typed));
    GfNode *node = *typed;
    GF_TRY(gf_schema_mapping(schema, gf_scenario_keys, "a scenario", node));
    *name = gf_tree_child(node, "name");
    int kept = 0;
    for (int k = 0; k < node->count; k++) {
        GfNode *item = node->items[k];
        if (strcmp(item->key, "name") == 0) {
            continue;
        }
        if (!gf_table_find(gf_study_keys, item->key, item->kind)->varies) {
            return GF_REFUSE(GF_AT(item->key_place),
                             "%s is the same for the whole study; a scenario can change machine, "
                             "supply, faults, speed_rpm and slip",
                             item->key);
        }
        /* `faults:` with nothing under it changes nothing; `faults: null` removes them. */
        if (item->kind != GF_NODE_EMPTY || *item->text) {
            node->items[kept++] = item;
        }
    }
    node->count = kept;
    return GF_OK;
}

static GfStatus name_scenario(GfStudy *study, GfNode *typed, GfArena *scratch, GfNamedScenario *scenario)
{
    GfNode *node = typed;
    const GfNode *name = NULL;
    study->schema.arena = scratch;
    const GfStatus status = open_scenario(&study->schema, &node, &name);
    study->schema.arena = &study->arena;
    GF_TRY(status);
    *scenario = (GfNamedScenario){name ? name->text : "", name ? name->place : typed->place, typed};
    if (!*scenario->name) {
        scenario->name = gf_arena_print(&study->arena, "scenario %d", (int)(scenario - study->scenarios) + 1);
    }
    return scenario->name ? GF_OK : GF_NO_MEMORY;
}

static int by_name_then_order(const void *a, const void *b)
{
    const GfNamedScenario *first = *(const GfNamedScenario *const *)a;
    const GfNamedScenario *second = *(const GfNamedScenario *const *)b;
    const int order = strcmp(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

static GfStatus check_names_differ(GfStudy *study)
{
    const GfNamedScenario **sorted = NULL;
    GF_TAKE(&study->arena, sorted, study->scenario_count);
    for (int k = 0; k < study->scenario_count; k++) {
        sorted[k] = &study->scenarios[k];
    }
    qsort((void *)sorted, (size_t)study->scenario_count, sizeof(const GfNamedScenario *), by_name_then_order);
    for (int k = 1; k < study->scenario_count; k++) {
        if (strcmp(sorted[k - 1]->name, sorted[k]->name) == 0) {
            return GF_REFUSE(GF_AT(sorted[k]->place), "two scenarios are named '%s', here and on line %d; rename one",
                             sorted[k]->name, sorted[k - 1]->place.line);
        }
    }
    return GF_OK;
}

GfStatus gf_study_read_scenarios(GfStudy *study)
{
    const GfNode *list = gf_tree_child(study->root, "scenarios");
    if (list && list->kind != GF_NODE_LIST) {
        return GF_REFUSE(list, "scenarios is a list: begin each with a dash, as in `- name: healthy`");
    }
    study->named = list && list->count > 0;
    study->scenario_count = study->named ? list->count : 1;
    GF_TAKE(&study->arena, study->scenarios, study->scenario_count);
    study->scenarios[0].name = "base";
    for (int k = 0; list && k < list->count; k++) {
        GfArena scratch = {0};
        const GfStatus status = name_scenario(study, list->items[k], &scratch, &study->scenarios[k]);
        gf_arena_clear(&scratch);
        GF_TRY(status);
    }
    return check_names_differ(study);
}

GfStatus gf_study_lay(const GfStudy *study, const GfNamedScenario *scenario, GfArena *arena, GfNode **root)
{
    *root = study->root;
    if (scenario && scenario->typed) {
        GfSchema schema = study->schema;
        GfNode *changes = scenario->typed;
        const GfNode *name = NULL;
        schema.arena = arena;
        GF_TRY(open_scenario(&schema, &changes, &name));
        GF_TRY(gf_tree_overlay(arena, changes, root));
    }
    return gf_study_apply_settings(study, true, arena, root);
}
