/* The field on a grid in whatever is a whole ring: the gap beside a part, its rings, and the air behind it. */
#include "field/magnet_edges.h"

#include "base/numbers.h"

/* Opens a series that resolves, from each radius, what lies on the circle `edge`; none if that is 0. */
static GfStatus open_series(const GfField *field, GfGrid grid, double edge, GfArena *scratch, GfSeries *series)
{
    GF_TRY(gf_series_begin(grid, 1, 0, scratch, series));
    for (int k = 0; k < grid.radius_count; k++) {
        series->counts[k] = gf_spectra_harmonics(field, edge > 0 ? fabs(log(grid.radii[k] / edge)) : INFINITY);
    }
    return gf_series_open(series, scratch);
}

/* Adds waves that fade from the circle `edge`, outward (`sense` +1) or inward, where they are `waves[n]`. */
static void add_fading(const GfSeries *series, double edge, int sense, int count, const double complex *waves)
{
    for (int k = 0; k < series->grid.radius_count; k++) {
        const double ratio = pow(edge / series->grid.radii[k], sense);
        double share = 2;
        for (int n = 1; n <= gf_min(count, series->counts[k]) && share > 1e-30; n++) {
            share *= ratio;
            gf_series_add(series, k, n, share * waves[n], -sense * n * share * waves[n]);
        }
    }
}

static void add_mean(const GfSeries *series, const GfField *field, GfSide side, int ring, double offset)
{
    for (int k = 0; k < series->grid.radius_count; k++) {
        double slope = 0;
        const double mean = gf_spectra_mean(field, side, ring, log(series->grid.radii[k]), &slope);
        gf_series_add(series, k, 0, mean + offset, slope);
    }
}

static GfStatus beside_part(const GfField *field, GfSide side, GfGrid grid, GfArena *scratch)
{
    const GfPart *part = &field->model->machine.parts[side];
    GfSeries series;
    double complex *waves = NULL;
    GF_TRY(open_series(field, grid, part->radius, scratch, &series));
    GF_TRY(gf_spectra_leaving_waves(field, side, 1, gf_max(series.most, field->harmonics), scratch, &waves));
    add_fading(&series, part->radius, -part->away, series.most, waves);
    for (int n = 1; n <= field->harmonics; n++) {
        waves[n] = field->parts[side].arriving[n - 1];
    }
    add_fading(&series, part->radius, part->away, field->harmonics, waves);
    add_mean(&series, field, side, -1, 0);
    return gf_series_sum(&series, scratch);
}

/* The free field of the sources in one ring. */
static double complex source_field(const GfPartSpectra *spectra, int ring, int n, double u, double complex *slope)
{
    const GfRings *rings = spectra->rings;
    double complex field = 0;
    *slope = 0;
    for (int k = 0; k < rings->shape_count; k++) {
        if (rings->shapes[k].ring == ring) {
            const double complex strength =
                rings->part->rings[ring].permeability * spectra->shapes[(size_t)k * (spectra->count + 1) + n];
            double part = 0;
            field += strength * gf_band_field(&rings->shapes[k].band, n, u, &part);
            *slope += strength * part;
        }
    }
    return field;
}

static GfStatus in_ring(const GfField *field, GfSide side, int index, GfGrid grid, GfArena *scratch)
{
    const GfPart *part = &field->model->machine.parts[side];
    const GfCell *ring = &part->rings[index];
    const double ends[2] = {log(ring->inner), log(ring->outer)};
    GfSeries series;
    GfPartSpectra spectra;
    double complex *images[2] = {NULL};
    GF_TRY(open_series(field, grid, part->column_count > 0 ? part->core_radius : 0, scratch, &series));
    GF_TRY(gf_spectra_create(field, side, series.most, scratch, &spectra));
    GF_TAKE(scratch, images[0], series.most + 1);
    GF_TAKE(scratch, images[1], series.most + 1);
    double complex slope = 0;
    for (int n = 1; n <= series.most; n++) {
        const GfLayerMode mode = gf_layer_mode(n, ends[1] - ends[0]);
        double complex rest[2];
        for (int end = 0; end < 2; end++) {
            rest[end] = gf_spectra_potential(&spectra, n, index + (end == (part->away > 0))) -
                        source_field(&spectra, index, n, ends[end], &slope);
        }
        images[0][n] = (rest[0] - mode.fade * rest[1]) / mode.opening;
        images[1][n] = (rest[1] - mode.fade * rest[0]) / mode.opening;
    }
    add_fading(&series, ring->inner, 1, series.most, images[0]);
    add_fading(&series, ring->outer, -1, series.most, images[1]);
    for (int k = 0; k < grid.radius_count && ring->holds != GF_HOLDS_AIR; k++) {
        const double u = fmin(fmax(log(grid.radii[k]), ends[0]), ends[1]);
        for (int n = 1; n <= series.counts[k]; n++) {
            const double complex potential = source_field(&spectra, index, n, u, &slope);
            gf_series_add(&series, k, n, 2 * potential, 2 * slope);
        }
    }
    add_mean(&series, field, side, index, 0);
    return gf_sum_in_ring(&series, &spectra, index, scratch);
}

/* The rear air's potential is that of its flux, plus the constant that joins it to a through column's. */
static GfStatus join_rear(const GfField *field, GfSide side, int column, int count, const double complex *waves,
                          GfArena *scratch, double *offset)
{
    const GfPart *part = &field->model->machine.parts[side];
    const GfCell *cell = &part->cells[part->columns[column].first_cell];
    GF_TRY(gf_rear_potential(field, side, column, scratch, offset));
    for (int n = 1; n <= count; n++) {
        *offset -= 2 * creal(waves[n] * gf_phasor(n * part->columns[column].centre)) *
                   gf_sinc(n * (cell->to - cell->from) / 2);
    }
    return GF_OK;
}

static GfStatus behind_part(const GfField *field, GfSide side, GfGrid grid, GfArena *scratch)
{
    const GfPart *part = &field->model->machine.parts[side];
    int through = 0;
    while (through < part->column_count && !part->columns[through].through) {
        through++;
    }
    GfSeries series;
    double complex *waves = NULL;
    double edge = part->core_radius;
    double offset = 0;
    if (through < part->column_count) {
        const GfCell *cell = &part->cells[part->columns[through].first_cell];
        edge = gf_far_side(cell, part->away);
        GF_TRY(open_series(field, grid, edge, scratch, &series));
        GF_TRY(gf_spectra_rear_flux(field, side, series.most, scratch, &waves));
        for (int n = 1; n <= series.most; n++) {
            waves[n] /= n;
        }
        GF_TRY(join_rear(field, side, through, gf_min(series.most, 2 * field->harmonics), waves, scratch, &offset));
    } else {
        GfPartSpectra spectra;
        GF_TRY(open_series(field, grid, 0, scratch, &series));
        GF_TRY(gf_spectra_create(field, side, series.most, scratch, &spectra));
        GF_TAKE(scratch, waves, series.most + 1);
        for (int n = 1; n <= series.most && part->air_behind; n++) {
            waves[n] = gf_spectra_potential(&spectra, n, part->ring_count);
        }
    }
    add_fading(&series, edge, part->away, series.most, waves);
    add_mean(&series, field, side, part->ring_count, offset);
    return gf_series_sum(&series, scratch);
}

GfStatus gf_field_on_grid(const GfField *field, GfSide side, GfHome home, int index, int radius_count,
                          const double *radii, int angle_count, const double *angles, GfPoint *points)
{
    const GfGrid grid = {radius_count, angle_count, radii, angles, points};
    GfArena scratch = {0};
    GfStatus status = GF_OK;
    if (home == GF_IN_CELL) {
        status = gf_grid_in_cell(field, side, index, grid, &scratch);
    } else if (home == GF_ON_SURFACE) {
        status = beside_part(field, side, grid, &scratch);
    } else if (index < field->model->machine.parts[side].ring_count) {
        status = in_ring(field, side, index, grid, &scratch);
    } else {
        status = behind_part(field, side, grid, &scratch);
    }
    gf_arena_clear(&scratch);
    return status;
}
