/* One kind of column, condensed to its faces and its loads.
 *
 * Its energy is a quadratic form in the fluxes through its apertures and the strengths of its loads. Ampere's law
 * fixes each aperture's mean flux, and the energy is least in the rest, so these variables remain:
 *   the rear aperture's functions from 1, the mouth's functions from 1, the flux that passes through, the loads.
 * Only a through column has the first and the third. A flux counts away from the gap. */
#ifndef GF_FIELD_COLUMN_H
#define GF_FIELD_COLUMN_H

#include "field/aperture.h"
#include "field/moments.h"
#include "field/resolution.h"

/* A patch of unit strength, with its angles from the column's centre and its `index` from the column's first cell. */
typedef struct {
    GfPatch patch;
    int band_count;
    GfBand bands[GF_MOST_BANDS];
} GfLoad;

typedef struct {
    const GfPart *part;
    const GfColumn *column; /* the first of its kind */
    int aperture_count;
    GfAperture *apertures;
    int *first; /* of each aperture's coefficients among all of them; then their number */
    int load_count;
    GfLoad *loads; /* load k < cell_count is 1 A spread over cell k, which links that cell's mean potential */
    int rear, free, variables; /* where the variables of the mouth, and the loads, begin; and their number */
    double *energy;            /* variables x variables */
    double *spread;            /* coefficients x variables: the flux through every aperture */
} GfColumnKind;

/* Begins a kind that has room for `patches` loads of its own. */
GfStatus gf_column_begin(const GfPart *part, const GfColumn *column, const GfResolution *resolution, int patches,
                         GfArena *arena, GfColumnKind *kind);

/* Gives the kind a load of the shape of a patch in `column`, which is of this kind, unless it has one. */
void gf_column_add_load(GfColumnKind *kind, const GfColumn *column, const GfPatch *patch);

/* The load that such a patch is a multiple of; `load_count` if there is none. */
int gf_column_find_load(const GfColumnKind *kind, const GfColumn *column, const GfPatch *patch);

/* Fills `energy` and `spread`, once all loads are known. */
GfStatus gf_column_condense(GfColumnKind *kind, GfArena *arena, GfArena *scratch);

/* A variable drives at most one function of the mouth, or of the rear aperture: which, and by how much. */
double gf_column_face(const GfColumnKind *kind, bool rear, int variable, int *function);

static inline const GfCell *gf_column_cell(const GfColumnKind *kind, int k)
{
    return &kind->part->cells[kind->column->first_cell + k];
}

#endif
