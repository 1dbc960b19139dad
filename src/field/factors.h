/* Keeps the factors of recent matrices. They depend on the geometry and on where the rotor stands within one
 * period of it, never on the sources; so positions, scenarios and models all share them. */
#ifndef GF_FIELD_FACTORS_H
#define GF_FIELD_FACTORS_H

#include "linear/linear.h"

#include <stdint.h>

typedef struct {
    uint64_t geometry;
    int64_t pose[3];
} GfFactorKey;

typedef struct {
    GfFactorKey key;
    double bytes;
    GfArena arena;
    GfLinear **solvers; /* one for each block; NULL until the caller has made them all */
} GfFactorSet;

/* Start with zeros and a group. Every rank of the group keeps the same sets. */
typedef struct {
    GfGroup *group;
    int count;
    GfFactorSet *sets; /* oldest first */
} GfFactors;

/* The bytes that are kept for one geometry, unless one set alone is larger. */
#define GF_FACTOR_BUDGET 256e6

/* Finds a set, or makes room for a new one of this size. It stays valid until the next call. */
GfStatus gf_factors_find(GfFactors *factors, GfFactorKey key, double bytes, GfFactorSet **set);

void gf_factors_clear(GfFactors *factors);

#endif
