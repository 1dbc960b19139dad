/* Cuts weakened magnets into pieces that each lose one share of their remanence. */
#ifndef GF_MACHINE_LOSSES_H
#define GF_MACHINE_LOSSES_H

#include "machine/machine.h"

/* Sets the machine's `losses`. A piece that loses nothing is kept, so that a sweep of losses has one model. */
GfStatus gf_cut_losses(const GfFaults *faults, GfArena *arena, GfMachine *machine);

/* What the source with the role GF_SOURCE_LOSS stands for. */
static inline const GfDemagnetisation *gf_machine_loss(const GfMachine *machine, const GfSource *source)
{
    return &machine->losses[source->index];
}

#endif
