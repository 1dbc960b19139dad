/* The sources that carry currents: the winding's paths, shorted coils and search coils. */
#ifndef GF_MACHINE_COILS_H
#define GF_MACHINE_COILS_H

#include "machine/machine.h"

/* Each gives patches to a source whose role and index are set. */
GfStatus gf_lay_winding(const GfMachine *machine, GfArena *arena, GfSource *source);
GfStatus gf_lay_search_coil(const GfMachine *machine, GfArena *arena, GfSource *source);

#endif
