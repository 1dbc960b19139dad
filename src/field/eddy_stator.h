/* How a stator whose rings may conduct answers the gap at the supply's frequency:
 *   leaving = reflection arriving + emission weights.
 * The field is the real part of the sum of a e^(i (omega t + n theta)), over orders n of both signs. Slots couple
 * only the orders that are equal modulo their symmetry, so the waves are listed block by block. */
#ifndef GF_FIELD_EDDY_STATOR_H
#define GF_FIELD_EDDY_STATOR_H

#include "field/eddy_stack.h"
#include "field/model.h"

typedef struct {
    int first, size;
    double complex *reflection; /* size x size, row-major like all the matrices here */
    double complex *core;       /* the same for the slots alone; NULL without slots */
    double complex *through;    /* from the waves that arrive to those that leave the slots */
} GfWaveBlock;

typedef struct {
    int harmonics, waves, sources;
    int *orders;  /* by wave */
    int *wave_of; /* by order + harmonics */
    int block_count, largest_block;
    GfWaveBlock *blocks;
    double complex *emission; /* waves x sources */
    double complex *own;      /* sources x sources: the linkages over 2 pi length / mu0, when nothing arrives */

    GfEddyStack stack;     /* without slots, all the rings; with them, those up to the last that conducts */
    GfTwoPort *ports;      /* harmonics x layers */
    double complex *loads; /* waves x faces x sources */
    double complex *core_emission, *from_core; /* waves x sources: of the slots alone, and behind the rings */
    double complex *faces;                     /* twice the faces, to work in */
} GfEddyStator;

GfStatus gf_eddy_stator_create(const GfMachine *machine, int harmonics, GfArena *arena, GfArena *scratch,
                               GfEddyStator *stator);

/* Finds the reflection, the emission and the own linkages. With `omega` 0 no ring conducts. */
GfStatus gf_eddy_stator_condense(GfEddyStator *stator, double omega, GfArena *scratch);

/* Adds each ring's gf_layer_absorption, summed over the waves. */
void gf_eddy_stator_absorb(const GfEddyStator *stator, const double complex *arriving, const double complex *weights,
                           double *rings);

/* Whether a patch of the stator lies on its face or in its first `rings`. */
static inline bool gf_patch_in_stack(const GfPatch *patch, int rings)
{
    return patch->home == GF_ON_SURFACE || (patch->home == GF_IN_RING && patch->index < rings);
}

/* Fills the blocks' `core` and the `core_emission`, from the stator without its first `rings`. */
GfStatus gf_eddy_core_read(const GfMachine *machine, int rings, GfArena *scratch, GfEddyStator *stator);

/* A part's first `count` rings as layers, cut where a coil side begins or ends. */
GfStatus gf_eddy_stack_of(const GfMachine *machine, GfSide side, int count, GfArena *arena, GfEddyStack *stack);

#endif
