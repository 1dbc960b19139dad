/* The sources that carry currents: the winding's paths, shorted coils and search coils. */
#ifndef GF_MACHINE_COILS_H
#define GF_MACHINE_COILS_H

#include "machine/machine.h"

/* Whether this coil of the winding belongs to the source of a path, or of a short. */
bool gf_source_carries(const GfCase *spec, const GfSource *source, int coil);

/* Each gives patches to a source whose role and index are set. */
GfStatus gf_lay_winding(const GfMachine *machine, GfArena *arena, GfSource *source);
GfStatus gf_lay_search_coil(const GfMachine *machine, GfArena *arena, GfSource *source);

#endif
