/* Sums a field's modes on a grid: A = Re sum over k of A_k(r) e^(i k step (theta - origin)). */
#ifndef GF_FIELD_SERIES_H
#define GF_FIELD_SERIES_H

#include "field/field.h"

typedef struct {
    int radius_count, angle_count;
    const double *radii, *angles;
    GfPoint *points; /* radii x angles */
} GfGrid;

typedef struct {
    GfGrid grid;
    double step, origin;
    int *counts;    /* of modes beyond the mean one, at each radius */
    int most;       /* of them */
    double *values; /* (A, B_r, B_theta) x radii x modes x (cos, sin) */
} GfSeries;

/* Begins a series; the caller then sets `counts`, and opens it. */
GfStatus gf_series_begin(GfGrid grid, double step, double origin, GfArena *scratch, GfSeries *series);
GfStatus gf_series_open(GfSeries *series, GfArena *scratch);

/* The number of modes, each `step` above the last, that resolve a corner at the distance `depth` in ln r.
 * Near the corner no number does, and the field is then smoothed over about 1 / (most x step). */
int gf_series_modes(double depth, double step, int fewest, int most);

/* The weight of mode k of `count`: the last half fade out, so that the sum does not ring. */
double gf_series_fade(int k, int count);

/* Adds to mode k at one radius; `slope` is dA_k / d ln r. */
void gf_series_add(const GfSeries *series, int radius, int k, double complex potential, double complex slope);

/* Adds to mode k > 0 of B_r alone, at every radius. */
void gf_series_add_radial(const GfSeries *series, int k, double complex density);

GfStatus gf_series_sum(const GfSeries *series, GfArena *scratch);

#endif
