#include "field/series.h"

#include "base/numbers.h"
#include "field/waves.h"
#include "linear/dense.h"

GfStatus gf_series_begin(GfGrid grid, double step, double origin, GfArena *scratch, GfSeries *series)
{
    *series = (GfSeries){.grid = grid, .step = step, .origin = origin};
    GF_TAKE(scratch, series->counts, grid.radius_count);
    return GF_OK;
}

GfStatus gf_series_open(GfSeries *series, GfArena *scratch)
{
    series->most = 1;
    for (int k = 0; k < series->grid.radius_count; k++) {
        series->most = gf_max(series->most, series->counts[k]);
    }
    GF_TAKE(scratch, series->values, (size_t)3 * series->grid.radius_count * (2 * series->most + 1));
    return GF_OK;
}

int gf_series_modes(double depth, double step, int fewest, int most)
{
    return depth * step * most > 14 ? gf_max(fewest, (int)(14 / (depth * step))) : gf_max(fewest, most);
}

double gf_series_fade(int k, int count)
{
    return 2 * k <= count ? 1 : (1 - cos(GF_TURN * k / count)) / 2;
}

/* A row holds the factors of the cosines from mode 1, those of the sines, and then the mean. */
void gf_series_add(const GfSeries *series, int radius, int k, double complex potential, double complex slope)
{
    if (k > series->counts[radius]) {
        return;
    }
    const size_t width = 2 * (size_t)series->most + 1;
    const double r = series->grid.radii[radius];
    const double fade = gf_series_fade(k, series->counts[radius]);
    const double complex values[3] = {potential, I * (k * series->step / r) * potential, -slope / r};
    for (size_t j = 0; j < 3; j++) {
        double *row = series->values + (3 * (size_t)radius + j) * width;
        row[k > 0 ? (size_t)k - 1 : width - 1] += fade * creal(values[j]);
        row[series->most + k - 1] -= k > 0 ? fade * cimag(values[j]) : 0;
    }
}

void gf_series_add_radial(const GfSeries *series, int k, double complex density)
{
    for (int radius = 0; radius < series->grid.radius_count; radius++) {
        const double fade = k <= series->counts[radius] ? gf_series_fade(k, series->counts[radius]) : 0;
        double *row = series->values + (3 * (size_t)radius + 1) * (2 * (size_t)series->most + 1);
        row[k - 1] += fade * creal(density);
        row[series->most + k - 1] -= fade * cimag(density);
    }
}

GfStatus gf_series_sum(const GfSeries *series, GfArena *scratch)
{
    enum { BATCH = 32 };
    const GfGrid *grid = &series->grid;
    const int width = 2 * series->most + 1;
    const int batch = gf_min(BATCH, grid->angle_count);
    double *waves = NULL;
    double *sums = NULL;
    GF_TAKE(scratch, waves, (size_t)batch * width);
    GF_TAKE(scratch, sums, (size_t)3 * grid->radius_count * batch);
    for (int first = 0; first < grid->angle_count; first += batch) {
        const int count = gf_min(batch, grid->angle_count - first);
        for (size_t j = 0; j < (size_t)count; j++) {
            gf_wave_phases(series->most, series->step * (grid->angles[first + j] - series->origin), waves + j * width);
            waves[(j + 1) * width - 1] = 1;
        }
        gf_multiply(3 * grid->radius_count, count, width, 1, gf_plain(series->values, width),
                    gf_transposed(waves, width), 0, sums, batch);
        for (size_t radius = 0; radius < (size_t)grid->radius_count; radius++) {
            const double *row = sums + 3 * radius * batch;
            for (int j = 0; j < count; j++) {
                grid->points[radius * grid->angle_count + first + j] =
                    (GfPoint){row[j], row[batch + j], row[2 * batch + j]};
            }
        }
    }
    return GF_OK;
}
