/* A winding and a cage at one instant: the currents that go with given fluxes, and how fast those fluxes change.
 *
 * The state is the flux linked by each of the cage's loops, then by each inner shape that matters, slot by slot.
 * Its rate is the supply's voltage less the resistive drop, so the rotor's motion never has to be differentiated. */
#ifndef GF_CIRCUIT_CAGE_EQUATIONS_H
#define GF_CIRCUIT_CAGE_EQUATIONS_H

#include "circuit/cage.h"
#include "circuit/cage_supply.h"
#include "circuit/inductance_table.h"

typedef struct {
    double *loops;    /* then the inner shapes, as in the state */
    double *weights;  /* by source */
    double *branches; /* of the network */
} GfCageCurrents;

typedef struct {
    const GfCage *cage;
    int sources, size; /* of the state */
    int inner_count;
    const GfInnerShape **inner;
    double *resistance; /* by source, then by inner shape and slot; 0 in the winding and in a broken bar */
    /* What gf_cage_equations_factor leaves: */
    double lapse;
    GfTablePlace place;
    double *gain;       /* by inner shape and slot: 1 / (inductance + lapse x resistance) */
    double *folded;     /* ports x ports x slots: what the bars' resistance and inner shapes add to the inductance */
    double *inductance; /* of the images, with that added */
    double *matrix;     /* Cholesky's factor, loops x loops */
    GfLoopTerm *terms;  /* the cage's, for the images */
    double *room;       /* twice the sources */
} GfCageEquations;

GfStatus gf_cage_equations_create(const GfCage *cage, GfArena *arena, GfCageEquations *equations);
GfStatus gf_cage_currents_create(const GfCageEquations *equations, GfArena *arena, GfCageCurrents *currents);

/* Readies the solve of flux - lapse x rate = target. With no lapse, that gives the currents of a state. */
GfStatus gf_cage_equations_factor(GfCageEquations *equations, const GfTablePlace *place, double lapse);
void gf_cage_equations_solve(GfCageEquations *equations, const double *target, const GfBranchFeed *feed,
                             GfCageCurrents *currents);

/* The state's rate. */
void gf_cage_equations_rate(GfCageEquations *equations, const GfCageCurrents *currents, const GfBranchFeed *feed,
                            double *rate);

/* What the first `count` sources link through a matrix of the images. */
void gf_cage_equations_link(GfCageEquations *equations, const GfTablePlace *place, const double *matrix, int count,
                            const double *weights, double *linkage);

/* The state of these loops when the `currents` flow, which may be those of the cage `before` a fault.
 * It spoils the factors. */
GfStatus gf_cage_equations_flux(GfCageEquations *equations, const GfTablePlace *place, const GfCage *before,
                                const GfCageCurrents *currents, GfArena *arena, double *flux);

/* Adds to each loop the sum over its terms of share x `values`, times `factor`. */
void gf_cage_gather(const GfCage *cage, double factor, const double *values, double *loops);

double gf_cage_bar_loss(const GfCageEquations *equations, const GfCageCurrents *currents);

#endif
