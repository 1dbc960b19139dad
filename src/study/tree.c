#include "study/tree.h"

#include "study/packed.h"
#include "study/text.h"

#include <math.h>
#include <string.h>

GfStatus gf_tree_node(GfArena *arena, const GfNode *like, GfNodeKind kind, int count, GfNode **node)
{
    GfNode *made = NULL;
    GF_TAKE(arena, made, 1);
    *made = (GfNode){.kind = kind,
                     .swept = like->swept,
                     .set = like->set,
                     .key = like->key,
                     .place = like->place,
                     .key_place = like->key_place,
                     .text = "",
                     .number = NAN,
                     .count = count};
    if (count > 0) {
        GF_TAKE(arena, made->items, count);
    }
    *node = made;
    return GF_OK;
}

GfStatus gf_tree_word(GfArena *arena, const GfNode *like, const char *text, GfNode **node)
{
    if (!text) {
        return GF_NO_MEMORY;
    }
    GF_TRY(gf_tree_node(arena, like, GF_NODE_WORD, 0, node));
    (*node)->text = text;
    const char *size = gf_text_after_minus(text);
    if (!size) {
        (void)gf_text_number(text, &(*node)->number);
    } else if (*size != '-' && *size != '+' && gf_text_number(size, &(*node)->number)) {
        (*node)->number = 0 - (*node)->number;
    }
    return GF_OK;
}

/* A copy that shares its items with the node, and has room for `more`. */
static GfStatus copy_one(GfArena *arena, const GfNode *node, int more, GfNode **copy)
{
    GfNode *made = NULL;
    GF_TAKE(arena, made, 1);
    *made = *node;
    if (node->count + more > 0) {
        GF_TAKE(arena, made->items, node->count + more);
    }
    for (int k = 0; k < node->count; k++) {
        made->items[k] = node->items[k];
    }
    *copy = made;
    return GF_OK;
}

GfStatus gf_tree_wrap(GfArena *arena, GfNode *node)
{
    GfNode *list = NULL;
    GF_TRY(gf_tree_node(arena, node, GF_NODE_LIST, 1, &list));
    GF_TRY(copy_one(arena, node, 0, &list->items[0]));
    *node = *list;
    return GF_OK;
}

GfStatus gf_tree_copy(GfArena *arena, GfNode **node)
{
    GF_TRY(copy_one(arena, *node, 0, node));
    for (int k = 0; k < (*node)->count; k++) {
        GF_TRY(gf_tree_copy(arena, &(*node)->items[k]));
    }
    return GF_OK;
}

int gf_tree_index(const GfNode *mapping, const char *key)
{
    for (int k = 0; mapping && mapping->kind == GF_NODE_MAPPING && k < mapping->count; k++) {
        if (*mapping->items[k]->key == *key && strcmp(mapping->items[k]->key, key) == 0) {
            return k;
        }
    }
    return -1;
}

GfNode *gf_tree_child(const GfNode *mapping, const char *key)
{
    const int index = gf_tree_index(mapping, key);
    return index >= 0 && mapping->items[index]->kind != GF_NODE_EMPTY ? mapping->items[index] : NULL;
}

void gf_tree_mark(GfNode *node, bool swept, bool set)
{
    node->swept |= swept;
    node->set |= set;
    for (int k = 0; k < node->count; k++) {
        gf_tree_mark(node->items[k], swept, set);
    }
}

GfStatus gf_tree_overlay(GfArena *arena, const GfNode *over, GfNode **tree)
{
    if (!*tree || (*tree)->kind != GF_NODE_MAPPING || over->kind != GF_NODE_MAPPING || gf_tree_child(over, "kind")) {
        return copy_one(arena, over, 0, tree);
    }
    GF_TRY(copy_one(arena, *tree, over->count, tree));
    GfNode *merged = *tree;
    for (int k = 0; k < over->count; k++) {
        const int index = gf_tree_index(merged, over->items[k]->key);
        GF_TRY(gf_tree_overlay(arena, over->items[k], &merged->items[index < 0 ? merged->count++ : index]));
    }
    return GF_OK;
}

static GfStatus assign_from(GfArena *arena, const GfPath *path, int step, const GfNode *value, GfNode **tree)
{
    GF_TRY(*tree && (*tree)->packed ? gf_tree_unpack(arena, tree) : GF_OK);
    if (step == path->count) {
        return gf_tree_overlay(arena, value, tree);
    }
    const char *name = path->steps[step].name;
    const char *list = path->steps[step > 0 ? step - 1 : 0].name;
    const int item = path->steps[step].item;
    const GfNodeKind kind = item ? GF_NODE_LIST : GF_NODE_MAPPING;
    if (item && *tree && (*tree)->kind == GF_NODE_MAPPING) {
        return GF_REFUSE(GF_AT(value->key_place), "%s is not a list here, so it has no item %d", (*tree)->key, item);
    }
    if (!*tree || (*tree)->kind != kind) {
        GF_TRY(gf_tree_node(arena, value, kind, 0, tree));
        (*tree)->place = value->key_place;
        (*tree)->implied = value->swept || value->set;
    }
    GF_TRY(copy_one(arena, *tree, 1, tree));
    GfNode *node = *tree;
    if (item > node->count + 1) {
        return GF_REFUSE(GF_AT(value->key_place), "there is no item %d of %s: the list has %d, counted from 1", item,
                         list, node->count);
    }
    int index = item ? item - 1 : gf_tree_index(node, name);
    index = index < 0 ? node->count : index;
    node->count += index == node->count;
    GF_TRY(assign_from(arena, path, step + 1, value, &node->items[index]));
    node->items[index]->key = item ? list : name;
    return GF_OK;
}

GfStatus gf_tree_assign(GfArena *arena, const GfPath *path, const GfNode *value, GfNode **tree)
{
    return assign_from(arena, path, 0, value, tree);
}
