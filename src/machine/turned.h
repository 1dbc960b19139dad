/* Whether turning one part brings each of its sources onto another. */
#ifndef GF_MACHINE_TURNED_H
#define GF_MACHINE_TURNED_H

#include "machine/machine.h"

/* Turned counter-clockwise, a source lies where `source` lay, and is `sign` times it. */
typedef struct {
    int source;
    double sign;
} GfImage;

/* Every number of equal turns that a part with these coils might have divides this one. */
int gf_most_turns(const GfMachine *machine, GfSide side);

/* Turns a part by one of `turns` equal steps, and gives each source's image: itself, on the other part. False if the
 * sources or the iron would not look the same. Eccentricity is left to the caller. The machine has no magnets. */
bool gf_turn_sources(const GfMachine *machine, GfSide side, int turns, GfImage *images);

#endif
