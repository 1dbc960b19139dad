#include "field/factors.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SETS = 2048 };
/* Other geometries' sets go once all take this much: a sweep of geometries seldom comes back to one. */
static const double SHARED_BUDGET = 32e6;

static void drop(GfFactors *factors, int index)
{
    gf_arena_clear(&factors->sets[index].arena);
    factors->count--;
    memmove(factors->sets + index, factors->sets + index + 1, (factors->count - index) * sizeof *factors->sets);
}

static void make_room(GfFactors *factors, uint64_t geometry, double bytes)
{
    for (int k = 0; k < factors->count; k++) {
        bytes += factors->sets[k].bytes;
    }
    for (int k = 0; k < factors->count && (bytes > SHARED_BUDGET || factors->count == MOST_SETS); k++) {
        if (factors->sets[k].key.geometry != geometry) {
            bytes -= factors->sets[k].bytes;
            drop(factors, k--);
        }
    }
    /* Positions come round in a cycle, so the newest set is the one that is needed last. */
    while (factors->count > 0 && (bytes > GF_FACTOR_BUDGET || factors->count == MOST_SETS)) {
        bytes -= factors->sets[factors->count - 1].bytes;
        drop(factors, factors->count - 1);
    }
}

GfStatus gf_factors_find(GfFactors *factors, GfFactorKey key, double bytes, GfFactorSet **set)
{
    for (int k = factors->count - 1; k >= 0; k--) {
        *set = &factors->sets[k];
        if (memcmp(&(*set)->key, &key, sizeof key) == 0) {
            return GF_OK;
        }
    }
    if (!factors->sets) {
        factors->sets = malloc(MOST_SETS * sizeof *factors->sets);
    }
    if (!factors->sets) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    make_room(factors, key.geometry, bytes);
    *set = &factors->sets[factors->count++];
    **set = (GfFactorSet){.key = key, .bytes = bytes};
    return GF_OK;
}

void gf_factors_clear(GfFactors *factors)
{
    while (factors->count > 0) {
        drop(factors, factors->count - 1);
    }
    free(factors->sets);
    factors->sets = NULL;
}
