/* What lies outside the winding: neutrals, the supply or load, and shorts between terminals. */
#ifndef GF_CIRCUIT_WIRING_H
#define GF_CIRCUIT_WIRING_H

#include "circuit/network.h"

typedef struct {
    int loop_count;
    double *loops;      /* loops x phases: a basis of the phase currents that are free to flow */
    double *resistance; /* phases x phases: what those currents meet outside */
} GfWiring;

/* Also fills the network's `fed`, `star` and `next`, from its `terminals` and `phases`. */
GfStatus gf_wiring_build(const GfCase *spec, const GfWindingFaults *faults, GfArena *arena, GfNetwork *network,
                         GfWiring *wiring);

#endif
