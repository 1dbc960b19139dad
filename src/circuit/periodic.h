/* The periodic steady state of a network's free currents, by harmonic balance. */
#ifndef GF_CIRCUIT_PERIODIC_H
#define GF_CIRCUIT_PERIODIC_H

#include "circuit/feed.h"
#include "circuit/modes.h"

/* The modes' currents against the rotor's angle, at a steady speed, with the supply following the rotor.
 * A loop without resistance is taken as the limit of one with little: it carries no direct current. */
GfStatus gf_periodic_solve(const GfRig *rig, const GfModes *modes, const GfFeed *feed, double speed,
                           GfHarmonics *currents);

#endif
