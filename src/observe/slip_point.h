/* An induction machine at one position and one slip: what the outputs of the single-slip model share. */
#ifndef GF_OBSERVE_SLIP_POINT_H
#define GF_OBSERVE_SLIP_POINT_H

#include "circuit/single_slip.h"
#include "field/eddy_rings.h"
#include "observe/output.h"

/* Time averages. All of it holds until the next solve. */
typedef struct {
    const GfPhasors *phasors;
    const GfResponse *response;
    const GfRingField *rings; /* NULL if no ring conducts */
    double torque;
    double complex force;
    double electrical_power, gap_power, mechanical_power, rotor_loss, stator_ring_loss;
} GfSlipPoint;

/* The scene's `sampler_state` in the single-slip model. */
typedef struct {
    GfBars bars;
    GfCage cage;
    const double complex *feed, *axes; /* by phase: the supply's phasors, and those of a forward field */
    GfSlipSolver *solver;
    GfEddyRings *rings; /* NULL if no ring conducts */
    GfSlipPoint point;  /* of the sample in hand */
    void *summary;      /* the means over position, once they are found */
} GfSlipScene;

/* Collective on the group. Without `pull`, the force is left 0. */
GfStatus gf_slip_point(const GfScene *scene, GfSlipSolver *solver, double angle, double slip, bool pull,
                       GfSlipPoint *point);

static inline const GfSlipScene *gf_slip_scene(const GfScene *scene)
{
    return scene->sampler_state;
}

#endif
