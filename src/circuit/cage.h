/* A winding and a cage as one set of loops, for the single-slip model and for the time domain.
 *
 * The loops are the stator's free ones, then those through the bars' net currents, which the end rings close,
 * then each eddy of each bar that conducts. The first two kinds are the meshes. */
#ifndef GF_CIRCUIT_CAGE_H
#define GF_CIRCUIT_CAGE_H

#include "circuit/network.h"
#include "field/bar.h"

#define GF_DEAD_LOOP "a loop through shorted turns has no impedance; give the short or the winding a resistance_ohm"

typedef struct {
    int source;
    double share; /* the source's weight for 1 A round the loop */
} GfLoopTerm;

typedef struct {
    const GfMachine *machine;
    const GfBars *bars;
    const GfCageFaults *faults;
    GfNetwork network;
    int stator_loops, meshes, loops;
    int *first_term; /* by loop, and one more */
    GfLoopTerm *terms;
    double *resistance, *inductance; /* meshes x meshes: of the winding's network and of the end rings */
    double *factor;                  /* slots x sections: on the resistance of a bar; 0 where it is broken */
    int sections;
} GfCage;

/* With `faulty` false, as it is before the faults begin. The machine and its bars must outlive it. */
GfStatus gf_cage_build(const GfMachine *machine, const GfBars *bars, bool faulty, GfArena *arena, GfCage *cage);

static inline double gf_cage_factor(const GfCage *cage, int slot, int section)
{
    return cage->factor[slot * cage->sections + section];
}

/* The net current in each slot, from the sources' weights. */
void gf_cage_bar_currents(const GfCage *cage, const double *weights, double *currents);

/* The counter-clockwise currents in the segments of the front ring (at +z), then in those of the rear one. */
void gf_cage_ring_currents(const GfCage *cage, const double *bar_currents, double *currents);

/* Both of those for 1 A round one of the rotor's meshes. */
void gf_cage_loop_in_rings(const GfCage *cage, int loop, double *bar_currents, double *ring_currents);

#endif
