/* One part's solved field by harmonic, in its own frame, as far as a nearby point needs it. The harmonics above
 * those that cross the gap come from the part's own mouths and sources alone. All arrays run from n = 0. */
#ifndef GF_FIELD_SPECTRA_H
#define GF_FIELD_SPECTRA_H

#include "field/model_inside.h"
#include "field/series.h"

typedef struct {
    const GfField *field;
    GfSide side;
    int count;
    const GfRings *rings;
    double complex *flux;   /* into the mouths */
    double complex *shapes; /* [shape][n]: the sources in the rings, with their weights */
} GfPartSpectra;

/* How many harmonics resolve a part's corners and edges from the distance `depth` in ln r. */
int gf_spectra_harmonics(const GfField *field, double depth);

GfStatus gf_spectra_create(const GfField *field, GfSide side, int count, GfArena *scratch, GfPartSpectra *spectra);

/* The leaving waves of a field that `repeats` round the gap, as its part does. Only those multiples are set. */
GfStatus gf_spectra_leaving_waves(const GfField *field, GfSide side, int repeats, int count, GfArena *scratch,
                                  double complex **waves);

/* The flux out of the through columns' rear apertures. */
GfStatus gf_spectra_rear_flux(const GfField *field, GfSide side, int count, GfArena *scratch, double complex **flux);

/* The potential at a node of the rings, for n > 0. */
double complex gf_spectra_potential(const GfPartSpectra *spectra, int n, int node);

/* The mean potential at ln r = u in a ring; with `ring` -1 at the face; with the number of rings, at the core.
 * Its slope is added to `slope`. */
double gf_spectra_mean(const GfField *field, GfSide side, int ring, double u, double *slope);

/* The parts of gf_field_on_grid. */
GfStatus gf_grid_in_cell(const GfField *field, GfSide side, int index, GfGrid grid, GfArena *scratch);

/* The mean across a through column's rear aperture of the potential inside it. */
GfStatus gf_rear_potential(const GfField *field, GfSide side, int column, GfArena *scratch, double *potential);

#endif
