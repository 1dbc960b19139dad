/* One circuit's equations in time. The unknowns are the currents of the modes that have inductance, and with
 * inertia the rotor's angle and speed. */
#ifndef GF_CIRCUIT_DYNAMICS_H
#define GF_CIRCUIT_DYNAMICS_H

#include "circuit/circuit.h"
#include "circuit/stepper.h"

typedef struct {
    GfCircuit *circuit;
    GfEquations equations;
    double *state, *rates;
    double *voltages; /* by phase. An inverter's are the caller's to set */
    /* The rest is private. What depends on the instant alone is kept while that stays the same. */
    const GfCoupling *torque; /* NULL without inertia */
    GfInstant instant;
    double *inductance, *slope, *factor, *induced;
    double *blocks, *products;
    double *errors, *peaks;
} GfDynamics;

/* It points into itself, so it must stay where it is. The currents start at 0. Collective on the team. */
GfStatus gf_dynamics_build(GfCircuit *circuit, const GfInstant *start, GfDynamics *dynamics);

/* Sets the circuit's currents and their rates from the state, and returns the instant. */
GfInstant gf_dynamics_observe(GfDynamics *dynamics, double time);

GfInstant gf_dynamics_instant(const GfDynamics *dynamics, double time);

/* Sets the currents so that each loop keeps the flux that it linked at the end of the circuit before. */
void gf_dynamics_inherit(GfDynamics *dynamics, GfDynamics *before, double time);

/* Fits the errors that a step may add to the currents seen so far. */
void gf_dynamics_rescale(GfDynamics *dynamics);

#endif
