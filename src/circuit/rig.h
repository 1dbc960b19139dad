/* A machine with the means to ask for its field at positions of the circuits' own choosing. */
#ifndef GF_CIRCUIT_RIG_H
#define GF_CIRCUIT_RIG_H

#include "base/team.h"
#include "circuit/harmonics.h"
#include "field/model.h"

typedef struct {
    const GfMachine *machine;
    GfModels *models;
    const GfTeam *team;
    GfArena *arena; /* the scenario's */
} GfRig;

/* The same rig with the machine as it is without faults. */
GfStatus gf_rig_healthy(const GfRig *rig, GfRig *healthy);

/* The machine's model, and its memo under `key`. *slot is NULL unless every rank has that memo. Collective. */
GfStatus gf_rig_recall(const GfRig *rig, uint64_t key, GfModel **model, void ***slot);

typedef GfStatus (*GfProbe)(void *context, double angle, double *row);

/* Multiplies a grid's count by `factor`, probes its new positions, and renews its lines. A grid with a count of 0
 * gets `factor` positions. Collective on the team. */
GfStatus gf_rig_refine(const GfRig *rig, GfProbe probe, void *context, int factor, GfAngleGrid *grid);

/* How many evenly spaced positions in the machine's period have the same geometry, and so share one matrix. */
int gf_rig_alike(const GfRig *rig);

/* The most slots or magnets that a part has round its turn; at least 1. */
int gf_rig_teeth(const GfRig *rig, GfSide side);

#endif
