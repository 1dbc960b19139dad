/* Pointers found by a 64-bit key, in an arena. */
#ifndef GF_FIELD_KEYED_H
#define GF_FIELD_KEYED_H

#include "base/arena.h"

#include <stdint.h>

/* Start with zeros. */
typedef struct {
    size_t count, size;
    struct GfKeyedEntry **buckets;
} GfKeyed;

/* NULL if the key has no slot, or nothing in it. */
void *gf_keyed_find(const GfKeyed *table, uint64_t key);

/* The key's slot, which is made if need be and never moves. */
GfStatus gf_keyed_slot(GfKeyed *table, uint64_t key, GfArena *arena, void ***slot);

#endif
