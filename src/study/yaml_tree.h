/* YAML text to a tree of nodes, with aliases and merge keys written out. */
#ifndef GF_STUDY_YAML_TREE_H
#define GF_STUDY_YAML_TREE_H

#include "study/node.h"

/* `text` is UTF-8 with \n line ends. `name` must live as long as the tree; without `lines`, messages give
 * only that name. An empty text gives an empty node. */
GfStatus gf_yaml_parse(const char *name, const char *text, bool lines, GfArena *arena, GfNode **root);

#endif
