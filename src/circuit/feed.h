/* What the supply imposes on one network: phase currents or phase voltages, at any instant. */
#ifndef GF_CIRCUIT_FEED_H
#define GF_CIRCUIT_FEED_H

#include "circuit/inverter.h"
#include "circuit/motion.h"
#include "circuit/ripple_free.h"

typedef struct {
    const GfCase *spec;
    const GfNetwork *network;
    int order;
    double rate; /* of the supply's own electrical angle; 0 if it follows the rotor */
    GfVerdict verdict;
    /* Sinusoids are Re((phasors + speed per_speed) e^(i electrical angle)). `phasors` is NULL for other supplies. */
    double complex *phasors, *per_speed, *present;
    GfRippleFree *ripple_free; /* or NULL */
} GfFeed;

/* `strengths` are the weights of the magnets and their losses. Collective on the team. */
GfStatus gf_feed_create(const GfRig *rig, const GfNetwork *network, const double *strengths, GfRemedy remedy,
                        GfFeed *feed);

/* Zeros unless the supply imposes currents. `rates`, per second, may be NULL. */
void gf_feed_currents(const GfFeed *feed, const GfInstant *instant, double *currents, double *rates);

/* Zeros unless the supply imposes voltages. For an inverter these are its references. */
void gf_feed_voltages(const GfFeed *feed, const GfInstant *instant, double *voltages);

/* The sinusoids as they stand at an instant; valid until the next call on this feed. */
GfReference gf_feed_reference(const GfFeed *feed, const GfInstant *instant);

#endif
