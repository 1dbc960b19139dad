/* The sources that are magnets. */
#ifndef GF_MACHINE_MAGNETS_H
#define GF_MACHINE_MAGNETS_H

#include "machine/machine.h"

/* Gives patches to the source of all the magnets, or to that of one loss. */
GfStatus gf_lay_magnets(const GfMachine *machine, GfArena *arena, GfSource *source);

/* How many times the magnets repeat round the turn, their polarity included; 0 without magnets. */
int gf_magnets_symmetry(const GfMagnetsSpec *magnets);

#endif
