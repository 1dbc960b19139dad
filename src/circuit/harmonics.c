#include "circuit/harmonics.h"

#include "base/numbers.h"

#include <fftw3.h>
#include <string.h>

/* A measured plan, or one that depends on where the arrays lie, would make the last digits vary among ranks. */
#define PLANNING (FFTW_ESTIMATE | FFTW_UNALIGNED)

void gf_harmonics_at(const GfHarmonics *series, double angle, double *values, double *slopes)
{
    const int width = series->width;
    for (int j = 0; j < width; j++) {
        values[j] = creal(series->lines[j]);
    }
    if (slopes) {
        memset(slopes, 0, (size_t)width * sizeof *slopes);
    }
    const double complex step = series->count > 1 ? gf_phasor(series->spacing * angle) : 1;
    double complex wave = 1;
    for (int k = 1, order = 0; k < series->count; k++) {
        for (; order < series->orders[k]; order += series->spacing) {
            wave *= step;
        }
        const double complex *line = series->lines + (size_t)k * width;
        for (int j = 0; j < width; j++) {
            const double complex term = line[j] * wave;
            values[j] += creal(term);
            if (slopes) {
                slopes[j] -= order * cimag(term);
            }
        }
    }
}

double complex gf_harmonics_line(const GfHarmonics *series, int order, int function)
{
    for (int k = 0; k < series->count && series->orders[k] <= order; k++) {
        if (series->orders[k] == order) {
            return series->lines[(size_t)k * series->width + function];
        }
    }
    return 0;
}

GfStatus gf_harmonics_like(const GfHarmonics *other, int width, GfArena *arena, GfHarmonics *series)
{
    *series = (GfHarmonics){.width = width, .count = other->count, .orders = other->orders, .spacing = other->spacing};
    GF_TAKE(arena, series->lines, (size_t)other->count * width);
    return GF_OK;
}

GfStatus gf_grid_create(int count, int width, int repeats, GfArena *arena, GfAngleGrid *grid)
{
    *grid = (GfAngleGrid){.count = count, .width = width, .repeats = repeats};
    GF_TAKE(arena, grid->samples, (size_t)count * width);
    GF_TAKE(arena, grid->lines, (size_t)(count / 2 + 1) * width);
    return GF_OK;
}

int gf_grid_round_up(int least)
{
    int count = 16;
    while (count < least) {
        count *= 2;
    }
    return count > 16 && count / 4 * 3 >= least ? count / 4 * 3 : count;
}

double gf_grid_angle(const GfAngleGrid *grid, int sample)
{
    return GF_TURN * sample / grid->count / grid->repeats;
}

static GfStatus transform(const GfAngleGrid *grid, fftw_plan plan)
{
    if (!plan) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory for a Fourier transform of %d positions", grid->count);
    }
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return GF_OK;
}

static void scale_lines(GfAngleGrid *grid, double mean, double others)
{
    const size_t width = (size_t)grid->width, kept = (size_t)(grid->count + 1) / 2 * width;
    for (size_t k = 0; k < (size_t)(grid->count / 2 + 1) * width; k++) {
        grid->lines[k] *= k < width ? mean : k < kept ? others : 0;
    }
}

GfStatus gf_grid_analyse(GfAngleGrid *grid)
{
    const int width = grid->width;
    GF_TRY(transform(grid, fftw_plan_many_dft_r2c(1, &grid->count, width, grid->samples, NULL, width, 1, grid->lines,
                                                  NULL, width, 1, PLANNING)));
    scale_lines(grid, 1.0 / grid->count, 2.0 / grid->count);
    return GF_OK;
}

GfStatus gf_grid_synthesise(GfAngleGrid *grid)
{
    const int width = grid->width;
    scale_lines(grid, 1, 0.5);
    return transform(grid, fftw_plan_many_dft_c2r(1, &grid->count, width, grid->lines, NULL, width, 1, grid->samples,
                                                  NULL, width, 1, PLANNING));
}

GfStatus gf_grid_of_harmonics(const GfHarmonics *series, int count, int repeats, GfArena *arena, GfAngleGrid *grid)
{
    const size_t width = (size_t)series->width;
    GF_TRY(gf_grid_create(count, series->width, repeats, arena, grid));
    for (int k = 0; k < series->count; k++) {
        memcpy(grid->lines + series->orders[k] / repeats * width, series->lines + k * width,
               width * sizeof *grid->lines);
    }
    return gf_grid_synthesise(grid);
}

static double largest_share(const GfAngleGrid *grid, int line, int first, int width, const double *scales)
{
    const double complex *lines = grid->lines + (size_t)line * grid->width;
    double largest = 0;
    for (int j = first; j < first + width; j++) {
        const double square = creal(lines[j] * conj(lines[j])) / (scales[j] * scales[j]);
        largest = square > largest ? square : largest;
    }
    return sqrt(largest);
}

double gf_grid_tail(const GfAngleGrid *grid, const double *scales)
{
    double tail = 0;
    for (int k = 3 * grid->count / 8; k <= grid->count / 2; k++) {
        tail = fmax(tail, largest_share(grid, k, 0, grid->width, scales));
    }
    return tail;
}

GfStatus gf_grid_to_harmonics(const GfAngleGrid *grid, int first, int width, const double *scales, double least,
                              GfArena *arena, GfHarmonics *series)
{
    *series = (GfHarmonics){.width = width};
    GF_TAKE(arena, series->orders, grid->count / 2 + 1);
    for (int k = 0; k <= grid->count / 2; k++) {
        if (k == 0 || largest_share(grid, k, first, width, scales) > least) {
            series->orders[series->count++] = k * grid->repeats;
            series->spacing = gf_gcd(series->spacing, k * grid->repeats);
        }
    }
    GF_TAKE(arena, series->lines, (size_t)series->count * width);
    for (size_t k = 0; k < (size_t)series->count; k++) {
        const size_t line = (size_t)(series->orders[k] / grid->repeats);
        memcpy(series->lines + k * width, grid->lines + line * grid->width + first, width * sizeof *series->lines);
    }
    return GF_OK;
}
