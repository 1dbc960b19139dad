/* The circuit during a stretch of time in which no fault and no remedy begins. */
#ifndef GF_CIRCUIT_STAGE_H
#define GF_CIRCUIT_STAGE_H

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
    /* What gf_stage_spread makes of it. */
    double *branches, *weights;
    double *branch_rates;
} GfStage;

/* The stage points into itself, so it must stay where it is. Collective on the team. */
GfStatus gf_stage_build(const GfRig *rig, bool faulty, bool remedied, GfStage *stage);

/* The modes' periodic currents at a steady speed. A ripple-free remedy is brought to agree with them. */
GfStatus gf_stage_settle(GfStage *stage, double speed, GfSeries *currents);

/* Sets the imposed phase currents and their rates. */
void gf_stage_impose(GfStage *stage, const GfInstant *instant);

/* From the present currents to those of the branches, and to the sources' weights. */
void gf_stage_spread(GfStage *stage);

/* Writes the present state into the drive. */
void gf_stage_record(GfStage *stage, const GfInstant *instant, int sample, GfDrive *drive);

#endif
