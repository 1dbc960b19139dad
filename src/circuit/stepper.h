/* Ordinary differential equations, stepped by PETSc's TS with error control, exactly to given times.
 * PETSc's options reach it under the prefix -circuit_. */
#ifndef GF_CIRCUIT_STEPPER_H
#define GF_CIRCUIT_STEPPER_H

#include "base/error.h"

#include <stdbool.h>

/* The first `currents` unknowns obey equations that are linear in them; the rest, such as the rotor's angle and
 * speed, are never stiff. */
typedef struct {
    int size, currents;
    void *context;
    void (*rates)(void *context, double time, const double *state, double *rates);
    /* d(rates)/d(state) among the currents, by columns. NULL if they are not stiff: the steps are then explicit. */
    void (*jacobian)(void *context, double time, const double *state, double *matrix);
    /* A step may add this share of each unknown, and its entry in `errors`, which is read anew at each advance. */
    double tolerance;
    const double *errors;
    double longest_step;
} GfEquations;

typedef struct GfStepper GfStepper;

/* Destroy it whatever the status. */
GfStatus gf_stepper_create(const GfEquations *equations, GfStepper **stepper);
void gf_stepper_destroy(GfStepper *stepper);

/* Carries the state on to `to`. Say `jumped` if the state or the equations changed since the last advance. */
GfStatus gf_stepper_advance(GfStepper *stepper, double from, double to, bool jumped, double *state);

#endif
