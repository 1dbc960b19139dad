/* A network's free currents, in the basis in which both the resistance and the mean inductance are diagonal.
 * With the imposed phase currents i and the supply's phase voltages u, the modes' currents y obey
 *   resistance y + d/dt (inductance [y, i] + magnets) = terminals u - shared i.
 * Shorted turns can form loops with no inductance. Those are modes of their own, which follow u and i at once. */
#ifndef GF_CIRCUIT_MODES_H
#define GF_CIRCUIT_MODES_H

#include "circuit/coupling.h"
#include "circuit/network.h"

/* A mode is scaled to an impedance of about 1 at `rate`, so that its current is the root of a power. */
typedef struct {
    int count;
    int inductive; /* the first modes have inductance; the rest have none */
    int columns;   /* count + phases */
    double rate;
    double scale;               /* of the currents that the magnets would drive through a short circuit */
    double *basis;              /* branches x columns: the branch currents of each mode, then of each phase */
    double *resistance, *mean;  /* by mode: the diagonals */
    double *terminals, *shared; /* count x phases */
    GfHarmonics inductance;     /* count x columns */
    GfHarmonics magnets;        /* by mode */
    const GfCoupling *coupling; /* NULL if there are no modes */
} GfModes;

/* `strengths` are the weights of the magnets and their losses, and `rate` is a typical electrical angular frequency.
 * A network without loops, or in a steady state at rest, costs no field solution. Collective on the team. */
GfStatus gf_modes_build(const GfRig *rig, const GfNetwork *network, const double *strengths, double rate,
                        GfModes *modes);

/* terminals u - shared i, of one mode. */
double gf_modes_push(const GfModes *modes, int mode, const double *voltages, const double *currents);

#endif
