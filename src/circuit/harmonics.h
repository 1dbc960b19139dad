/* Functions of the rotor's angle, as Fourier series and as samples on an even grid. */
#ifndef GF_CIRCUIT_HARMONICS_H
#define GF_CIRCUIT_HARMONICS_H

#include "base/arena.h"

#include <complex.h>
#include <stdbool.h>

/* `width` functions: the sum over k of Re(lines[k] e^(i orders[k] angle)). The orders rise, from the mean's 0. */
typedef struct {
    int width, count;
    int *orders;
    int spacing;           /* divides every order */
    double complex *lines; /* count x width */
} GfHarmonics;

/* The values, and their slopes per radian unless `slopes` is NULL. */
void gf_harmonics_at(const GfHarmonics *series, double angle, double *values, double *slopes);

/* One function's line of that order; 0 if the series has none. */
double complex gf_harmonics_line(const GfHarmonics *series, int order, int function);

static inline int gf_harmonics_highest(const GfHarmonics *series)
{
    return series->orders[series->count - 1];
}

/* Makes a series of zeros that has the orders of another. */
GfStatus gf_harmonics_like(const GfHarmonics *other, int width, GfArena *arena, GfHarmonics *series);

/* Functions at `count` even steps over a turn divided by `repeats`. Line k has the order k x repeats. */
typedef struct {
    int count, width, repeats;
    double *samples;       /* count x width */
    double complex *lines; /* (count / 2 + 1) x width; the one at half the sampling rate is kept 0 */
} GfAngleGrid;

GfStatus gf_grid_create(int count, int width, int repeats, GfArena *arena, GfAngleGrid *grid);

/* The least count from `least` on that transforms quickly. */
int gf_grid_round_up(int least);

double gf_grid_angle(const GfAngleGrid *grid, int sample);

/* From the samples to the lines; and back, which spoils the lines. */
GfStatus gf_grid_analyse(GfAngleGrid *grid);
GfStatus gf_grid_synthesise(GfAngleGrid *grid);

/* The samples of a series, whose orders must be among the grid's. */
GfStatus gf_grid_of_harmonics(const GfHarmonics *series, int count, int repeats, GfArena *arena, GfAngleGrid *grid);

/* The largest line in the top quarter of the spectrum, as a share of its function's scale. */
double gf_grid_tail(const GfAngleGrid *grid, const double *scales);

/* Functions first ... first + width - 1 as a series, without the lines in which none passes `least` of its scale. */
GfStatus gf_grid_to_harmonics(const GfAngleGrid *grid, int first, int width, const double *scales, double least,
                              GfArena *arena, GfHarmonics *series);

#endif
