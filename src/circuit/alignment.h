/* The electrical period and the angle of each phase, found from the healthy machine's field. */
#ifndef GF_CIRCUIT_ALIGNMENT_H
#define GF_CIRCUIT_ALIGNMENT_H

#include "circuit/rig.h"

/* Currents in phase with Re(axes e^(i order angle)) give the most torque from the magnets: these are the
 * fundamentals of d(psi)/d(angle), scaled so that the largest is 1. Without magnets, they give the most
 * reluctance torque. */
typedef struct {
    int order;
    double complex *axes;
    bool by_saliency; /* there are no magnets */
} GfAlignment;

/* The rig's machine may have any fault, and its magnets may have no remanence. Collective on the team. */
GfStatus gf_alignment_find(const GfRig *rig, GfAlignment *alignment);

/* The order as the parts' counts give it, with no solve. */
int gf_alignment_counted_order(const GfMachine *machine);

#endif
