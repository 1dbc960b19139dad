/* Draws a stator or a rotor as rings, columns and cells. */
#ifndef GF_MACHINE_PARTS_H
#define GF_MACHINE_PARTS_H

#include "machine/machine.h"

GfStatus gf_part_draw(const GfPartSpec *spec, int away, GfArena *arena, GfPart *part);

/* Whether two columns have the same cells, wherever they stand. */
bool gf_columns_alike(const GfPart *part, const GfColumn *a, const GfColumn *b);

/* The column that is this slot, or with `slot` -1 this magnet; NULL if there is none. */
const GfColumn *gf_part_column(const GfPart *part, int slot, int magnet);

/* The ring that holds this; -1 if none does. */
int gf_part_ring(const GfPart *part, GfHolds holds);

/* The distance between the two parts where it is least, over a whole turn. */
double gf_least_gap(const GfMachine *machine);

#endif
