/* A cage motor in time: the rotor turns, its slots pass the stator's, and each harmonic sees its own slip. */
#ifndef GF_CIRCUIT_CAGE_TRANSIENT_H
#define GF_CIRCUIT_CAGE_TRANSIENT_H

#include "circuit/inductance_table.h"
#include "circuit/remedy.h"
#include "field/bar.h"

typedef struct {
    double angle, speed, torque;
    double complex force;
    double copper_loss, fault_loss, rotor_loss;
    double *weights;                     /* by source */
    double *rates;                       /* of the weights; kept only where there are search coils */
    double *current, *linkage, *voltage; /* by phase, at its terminals */
    double *branch_current;              /* of the network */
    double *bar_current, *ring_current;  /* as circuit/cage.h gives them */
} GfCageInstant;

/* One instant for each of the case's times, in the arena. Collective on the model's group. */
GfStatus gf_cage_transient(const GfMachine *machine, const GfBars *bars, GfModel *model, const GfInductanceTable *table,
                           const GfTeam *team, GfArena *arena, GfCageInstant **instants, GfVerdict *verdict);

#endif
