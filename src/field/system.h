/* The linear system that joins the two parts across the gap.
 *
 * With D the gap's crossing, V the parts' couplings and y their unknowns, the waves a1 = D (emitted - V y) arrive,
 * and y = V' a1. So (I + V' D V) y = V' D emitted: symmetric, positive definite, and the identity itself when the
 * parts are concentric and one is smooth. All waves here are in the gap's frame. */
#ifndef GF_FIELD_SYSTEM_H
#define GF_FIELD_SYSTEM_H

#include "field/factors.h"
#include "field/gap.h"
#include "field/scatterer.h"

typedef struct GfSystem GfSystem;

/* Unknowns that symmetry keeps apart from all others. */
typedef struct {
    GfSystem *system;
    int first, size, uncoupled;
} GfSystemBlock;

struct GfSystem {
    GfScatterer *parts;
    GfGap *gap;
    GfFactors *factors;
    GfMethod method;
    bool eccentric, identity;
    int unknowns, block_count;
    GfSystemBlock *blocks;
    double bytes;
    GfFactorKey key;
    /* The gap's frame lies at these angles in each part's. Turning a part by its period changes nothing, so
     * `reduced` angles stand in for V, and the matrix is assembled at `assembled`. */
    double angles[2], reduced[2], assembled[2];
    double *phases[2];
    double *y, *waves[2], *images; /* room for all sources */
    struct GfAssembly *assembly;
};

/* Into how many blocks the unknowns of two parts split; a smooth part has `symmetry` 0. */
int gf_system_blocks(int stator_symmetry, int rotor_symmetry, bool eccentric);

/* Renumbers the parts' unknowns. `geometry` is a key to all that the matrix depends on but the pose. */
GfStatus gf_system_create(GfScatterer parts[2], GfGap *gap, bool eccentric, GfFactors *factors, GfMethod method,
                          int group_size, uint64_t geometry, GfArena *arena, GfSystem *system);

/* Moves the rotor. `offset` is the inner part's centre less the outer one's, in the stator's frame. */
GfStatus gf_system_place(GfSystem *system, double angle, double complex offset);

/* On entry `emitted` holds `count` waves of each part with no unknown's share, and `arriving` D times them.
 * On return both are whole. A part without columns may have NULL for `arriving`. Collective. */
GfStatus gf_system_solve(GfSystem *system, int count, double *emitted[2], double *arriving[2]);

/* For the direct methods: makes room once, then sets the entries of one GfSystemBlock's V' D V. */
GfStatus gf_system_prepare_assembly(GfSystem *system, GfArena *arena);
void gf_system_assemble(void *block, GfEntries *entries);

#endif
