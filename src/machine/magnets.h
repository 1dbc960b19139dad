/* The sources that are magnets. */
#ifndef GF_MACHINE_MAGNETS_H
#define GF_MACHINE_MAGNETS_H

#include "machine/machine.h"

/* Gives patches to the source of all the magnets, or to that of one loss. */
GfStatus gf_lay_magnets(const GfMachine *machine, GfArena *arena, GfSource *source);

/* A patch's `twist`, for magnets that lie outside the gap (`away` +1) or inside it (-1). */
double gf_magnets_twist(const GfMagnetsSpec *magnets, double away);

/* How many times the magnets repeat round the turn, their polarity included; 0 without magnets. */
int gf_magnets_symmetry(const GfMagnetsSpec *magnets);

#endif
