/* The modes cos(k pi (theta - from) / width) of one cell of a column, closed by iron on all sides.
 * A source's moments s_k, its integrals against the modes, give A = mu sum of G_k s_k cos / norm_k.
 * The mean mode's G_0 is 0 at the inner end. */
#ifndef GF_FIELD_CELL_H
#define GF_FIELD_CELL_H

#include "field/column.h"

/* A cell as its modes see it. End 0 is the inner one. */
typedef struct {
    const GfColumnKind *kind;
    int index;
    double width, permeability;
    double ends[2];   /* ln r */
    int apertures[2]; /* at each end; -1 for iron */
    int signs[2];     /* +1 where the aperture's flux enters the cell */
} GfCellView;

GfCellView gf_cell_view(const GfColumnKind *kind, int index);

/* How many modes resolve the cell's apertures. */
int gf_cell_modes(const GfCellView *cell);

/* The moments of the functions of the aperture at one end, for mode k, as sources in the cell. */
void gf_cell_aperture_moments(const GfCellView *cell, int end, int k, double *moments);

/* Whether a load lies in this cell and has a share in mode k. */
bool gf_cell_drives(const GfCellView *cell, const GfLoad *load, int k);

/* One load's G_k s_k, ready to be evaluated at any radius. */
typedef struct {
    const GfLoad *load;
    GfLayerMode mode;
    double moments[GF_MOST_BANDS];
    double free[2], images[2]; /* at the two ends */
} GfLoadMode;

GfLoadMode gf_cell_load_mode(const GfCellView *cell, const GfLoad *load, int k);
double gf_cell_load_field(const GfCellView *cell, const GfLoadMode *load, double u, double *slope);

/* mu0 times the current that a load carries. */
double gf_load_current(const GfLoad *load);

/* Adds the cell's energy to a square matrix over all the column's aperture coefficients, then its loads. */
GfStatus gf_cell_add_energy(const GfCellView *cell, GfArena *scratch, double *energy);

#endif
