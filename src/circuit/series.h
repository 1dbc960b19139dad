/* Functions of the rotor's angle, as Fourier series and as samples on an even grid. */
#ifndef GF_CIRCUIT_SERIES_H
#define GF_CIRCUIT_SERIES_H

#include "base/arena.h"

#include <complex.h>
#include <stdbool.h>

/* `width` functions: the sum over k of Re(lines[k] e^(i orders[k] angle)). The orders rise, from the mean's 0. */
typedef struct {
    int width, count;
    int *orders;
    double complex *lines; /* count x width */
} GfSeries;

/* The values, and their slopes per radian unless `slopes` is NULL. */
void gf_series_at(const GfSeries *series, double angle, double *values, double *slopes);

/* One function's line of that order; 0 if the series has none. */
double complex gf_series_line(const GfSeries *series, int order, int function);

static inline int gf_series_highest(const GfSeries *series)
{
    return series->orders[series->count - 1];
}

/* Makes a series of zeros that has the orders of another. */
GfStatus gf_series_like(const GfSeries *other, int width, GfArena *arena, GfSeries *series);

/* Functions at `count` even steps over a turn divided by `repeats`. Line k has the order k x repeats. */
typedef struct {
    int count, width, repeats;
    double *samples;       /* count x width */
    double complex *lines; /* (count / 2 + 1) x width; the one at half the sampling rate is kept 0 */
} GfGrid;

GfStatus gf_grid_create(int count, int width, int repeats, GfArena *arena, GfGrid *grid);

/* The least count from `least` on that transforms quickly. */
int gf_grid_round_up(int least);

double gf_grid_angle(const GfGrid *grid, int sample);

/* From the samples to the lines; and back, which spoils the lines. */
GfStatus gf_grid_analyse(GfGrid *grid);
GfStatus gf_grid_synthesise(GfGrid *grid);

/* The samples of a series, whose orders must be among the grid's. */
GfStatus gf_grid_of_series(const GfSeries *series, int count, int repeats, GfArena *arena, GfGrid *grid);

/* The largest line in the top quarter of the spectrum, as a share of its function's scale. */
double gf_grid_tail(const GfGrid *grid, const double *scales);

/* Functions first ... first + width - 1 as a series, without the lines in which none passes `least` of its scale. */
GfStatus gf_grid_to_series(const GfGrid *grid, int first, int width, const double *scales, double least, GfArena *arena,
                           GfSeries *series);

#endif
