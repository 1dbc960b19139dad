/* Making trees of nodes, and laying one over another. What is laid over is never changed: the result shares
 * every node that it can. */
#ifndef GF_STUDY_TREE_H
#define GF_STUDY_TREE_H

#include "study/bounds.h"
#include "study/node.h"

/* For a message about a node's key, or about any other place. */
#define GF_AT(where) (&(const GfNode){.place = (where)})

/* A dotted key, step by step. A step into a list is a number from 1. */
typedef struct {
    int count;
    struct {
        const char *name;
        int item; /* 0 unless the step is a number that may lead into a list */
    } steps[GF_MOST_NESTING];
} GfPath;

/* A list or mapping with `count` items yet to be filled in, at the place of `like`. */
GfStatus gf_tree_node(GfArena *arena, const GfNode *like, GfNodeKind kind, int count, GfNode **node);

/* A word at the place of `like`, which keeps `text` and reads the number in it. */
GfStatus gf_tree_word(GfArena *arena, const GfNode *like, const char *text, GfNode **node);

/* Turns a node, in its place, into a list that holds it. */
GfStatus gf_tree_wrap(GfArena *arena, GfNode *node);

/* Replaces *node by a copy that shares no node with it. */
GfStatus gf_tree_copy(GfArena *arena, GfNode **node);

/* The index of a mapping's key, whose value may be empty; or -1. */
int gf_tree_index(const GfNode *mapping, const char *key);

/* The value of a mapping's key, to be changed while the study loads; NULL if it is missing or empty. */
GfNode *gf_tree_child(const GfNode *mapping, const char *key);

void gf_tree_mark(GfNode *node, bool swept, bool set);

/* Mappings merge key by key; anything else, or a mapping that gives `kind`, replaces. */
GfStatus gf_tree_overlay(GfArena *arena, const GfNode *over, GfNode **tree);

/* Lays `value` over what the path leads to. Missing mappings are made, and so is a list's next item. */
GfStatus gf_tree_assign(GfArena *arena, const GfPath *path, const GfNode *value, GfNode **tree);

#endif
