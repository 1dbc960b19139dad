/* The circuit during a stretch of time in which no fault and no remedy begins. */
#ifndef GF_CIRCUIT_CIRCUIT_H
#define GF_CIRCUIT_CIRCUIT_H

#include "circuit/drive.h"
#include "circuit/feed.h"
#include "circuit/modes.h"

typedef struct {
    const GfRig *rig;
    GfNetwork network;
    GfFeed feed;
    GfModes modes;
    /* The present state, which the caller sets: the modes' currents, then the imposed phase currents. */
    double *currents, *rates;
    /* What gf_circuit_spread makes of it. */
    double *branches, *weights;
    double *branch_rates;
} GfCircuit;

/* The circuit points into itself, so it must stay where it is. Collective on the team. */
GfStatus gf_circuit_build(const GfRig *rig, bool faulty, bool remedied, GfCircuit *circuit);

/* The modes' periodic currents at a steady speed. A ripple-free remedy is brought to agree with them. */
GfStatus gf_circuit_settle(GfCircuit *circuit, double speed, GfHarmonics *currents);

/* Sets the imposed phase currents and their rates. */
void gf_circuit_impose(GfCircuit *circuit, const GfInstant *instant);

/* From the present currents to those of the branches, and to the sources' weights. */
void gf_circuit_spread(GfCircuit *circuit);

/* Writes the present state into the drive. */
void gf_circuit_record(GfCircuit *circuit, const GfInstant *instant, int sample, GfDrive *drive);

#endif
