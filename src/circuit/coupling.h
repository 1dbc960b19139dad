/* How a machine's sources act on each other at any rotor angle. The series are sampled once for each model, on a
 * grid that is refined until they meet the study's accuracy. */
#ifndef GF_CIRCUIT_COUPLING_H
#define GF_CIRCUIT_COUPLING_H

#include "circuit/rig.h"

typedef enum {
    GF_COUPLING_INDUCTANCE,
    GF_COUPLING_TORQUE,
    GF_COUPLING_SHAFT_TORQUE /* with the moment of the pull on a rotor whose centre orbits */
} GfCouplingKind;

/* A symmetric matrix, sources x sources, in three blocks. */
typedef struct {
    int circuits, magnets;
    GfHarmonics among_circuits; /* circuits x circuits */
    GfHarmonics across;         /* circuits x magnets */
    GfHarmonics among_magnets;  /* magnets x magnets */
    double *scales;             /* by source: the root of the energy that a unit weight stands for */
} GfCoupling;

/* It belongs to the machine's model. Collective on the team. */
GfStatus gf_coupling_get(const GfRig *rig, GfCouplingKind kind, const GfCoupling **coupling);

/* Where nothing moves or changes, resistance alone divides the currents, and any inductance will do. This gives
 * each circuit one henry, with no field solved. It lives in the rig's arena. */
GfStatus gf_coupling_at_rest(const GfRig *rig, const GfCoupling **coupling);

/* Fills the three blocks, one after another, in room for sources x sources. */
void gf_coupling_at(const GfCoupling *coupling, double angle, double *blocks);

/* With those blocks: the circuits' rows of matrix x weights, and as the result weights' x matrix x weights. */
double gf_coupling_apply(const GfCoupling *coupling, const double *blocks, const double *weights, double *products);

int gf_coupling_highest(const GfCoupling *coupling);

/* The share of a series' scale that its last lines may reach. */
double gf_coupling_tolerance(GfAccuracy accuracy);

#endif
