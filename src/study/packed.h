/* A tree as a short string of bytes. A study may name a hundred thousand scenarios, and every rank holds them all, so
 * each is kept in this form until it is needed. */
#ifndef GF_STUDY_PACKED_H
#define GF_STUDY_PACKED_H

#include "study/node.h"

/* Replaces *node, a mapping typed in one file, by one that has no items and shares no memory with it. */
GfStatus gf_tree_pack(GfArena *arena, GfNode **node);

/* Replaces *node, packed or not, by a whole tree that shares no node with it. Its texts stay where they were. */
GfStatus gf_tree_unpack(GfArena *arena, GfNode **node);

#endif
