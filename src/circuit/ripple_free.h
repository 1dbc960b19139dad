/* The phase currents with the least copper loss that give one torque at every position, cogging included. */
#ifndef GF_CIRCUIT_RIPPLE_FREE_H
#define GF_CIRCUIT_RIPPLE_FREE_H

#include "circuit/coupling.h"
#include "circuit/remedy.h"

typedef struct GfRippleFree GfRippleFree;

typedef struct {
    const GfNetwork *network;
    const double *strengths; /* the weights of the magnets and their losses */
    int order;
    const double complex *healthy; /* the currents whose mean torque on the healthy machine is to be kept */
    const double complex *guess;   /* sinusoids from which the search starts */
} GfRippleFreeTask;

/* The task's arrays must outlive the law. Collective on the team. */
GfStatus gf_ripple_free_create(const GfRig *rig, const GfRippleFreeTask *task, GfRippleFree **law);

/* Chooses the torque: the healthy mean, or the most that the current limit allows at every position. `induced` is
 * NULL, or the weights of the circuits that are due to currents outside the supply's control, and is kept. */
GfVerdict gf_ripple_free_plan(GfRippleFree *law, const GfHarmonics *induced);

/* The currents, and their slopes per radian unless `slopes` is NULL. */
void gf_ripple_free_at(GfRippleFree *law, double angle, double *currents, double *slopes);

/* The highest order in the torque that it cancels. */
int gf_ripple_free_highest(const GfRippleFree *law);

#endif
