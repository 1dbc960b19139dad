/* The currents of the single-slip model: peak phasors, at the supply's frequency in the winding and at slip
 * times that in the bars. */
#ifndef GF_CIRCUIT_SINGLE_SLIP_H
#define GF_CIRCUIT_SINGLE_SLIP_H

#include "circuit/cage.h"

/* The arrays belong to the solver, and hold until its next solve. */
typedef struct {
    double slip;
    double *weights[2], *source_linkage[2];      /* real and imaginary parts, by source */
    double complex *loop_current;                /* by loop of the cage */
    double complex *branch_current;              /* by branch of the network */
    double complex *current, *linkage, *voltage; /* by phase, at its terminals */
    double *bar_current[2], *ring_current[2];    /* real and imaginary parts, as circuit/cage.h gives them */
    double complex field_power;                  /* the sum of i omega psi I* / 2 over the winding */
    double copper_loss, fault_loss, bar_loss, ring_loss;
} GfPhasors;

typedef struct GfSlipSolver GfSlipSolver;

/* `feed` has one peak phasor for each phase: voltages or currents, as the cage's network has its terminals. */
GfStatus gf_slip_solver_create(const GfCage *cage, const double complex *feed, GfArena *arena, GfSlipSolver **solver);

/* `inductance` is a response's. `eddy` is NULL, or what conducting rings add to it among the winding's sources. */
GfStatus gf_slip_solve(GfSlipSolver *solver, double slip, const double *inductance, const double complex *eddy,
                       const GfPhasors **phasors);

/* The current in one inner shape of one slot. */
double complex gf_slip_inner_current(const GfCage *cage, const GfPhasors *phasors, const GfInnerShape *shape, int slot);

#endif
