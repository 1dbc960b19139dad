/* A polar grid over one part, in its own frame, with a line on every edge of its cells and rings. */
#ifndef GF_OBSERVE_MAP_GRID_H
#define GF_OBSERVE_MAP_GRID_H

#include "field/field.h"

typedef struct {
    int rows, columns;
    double *radii, *angles; /* rising; the last angle is the first and a turn */
} GfMapGrid;

/* The steps round the turn that `outputs.map` asks for, or that suit the machine. */
int gf_map_steps(const GfCase *spec);

GfStatus gf_map_grid_create(const GfMachine *machine, GfSide side, GfArena *arena, GfMapGrid *grid);

/* Fills rows x columns points; those in iron get NaN. */
GfStatus gf_map_grid_fill(const GfMapGrid *grid, const GfField *field, const GfPart *part, GfSide side,
                          GfPoint *points);

#endif
