#include "field/cell.h"

#include "base/numbers.h"
#include "base/quadrature.h"

GfCellView gf_cell_view(const GfColumnKind *kind, int index)
{
    const GfCell *cell = gf_column_cell(kind, index);
    const int near = kind->part->away < 0;
    GfCellView view = {.kind = kind,
                       .index = index,
                       .width = cell->to - cell->from,
                       .permeability = cell->permeability,
                       .ends = {log(cell->inner), log(cell->outer)}};
    view.apertures[near] = index;
    view.signs[near] = 1;
    view.apertures[1 - near] = index + 1 < kind->aperture_count ? index + 1 : -1;
    view.signs[1 - near] = -1;
    return view;
}

int gf_cell_modes(const GfCellView *cell)
{
    double lambda = 0;
    for (int end = 0; end < 2; end++) {
        if (cell->apertures[end] >= 0) { /* far enough for every Bessel function to be near its asymptote */
            const GfAperture *aperture = &cell->kind->apertures[cell->apertures[end]];
            lambda = fmax(lambda, (200 + aperture->size * fmin(2 * aperture->size, 60)) / aperture->half);
        }
    }
    return 4 * (int)fmin(lambda * cell->width / (4 * GF_PI) + 1, 1e6);
}

void gf_cell_aperture_moments(const GfCellView *cell, int end, int k, double *moments)
{
    static const double REAL_POWER_OF_I[4] = {1, 0, -1, 0};
    const GfAperture *aperture = &cell->kind->apertures[cell->apertures[end]];
    gf_aperture_transform(aperture, k * GF_PI / cell->width, moments);
    for (int p = 0; p < aperture->size; p++) {
        moments[p] *= cell->signs[end] * REAL_POWER_OF_I[(p + k) % 4];
    }
}

bool gf_cell_drives(const GfCellView *cell, const GfLoad *load, int k)
{
    const GfPatch *patch = &load->patch;
    if (patch->index != cell->index) {
        return false;
    }
    if (patch->kind == GF_PATCH_PROFILE) {
        return patch->profile->mode == k;
    }
    return k == 0 || patch->kind == GF_PATCH_MAGNET || patch->to - patch->from < 0.999999 * cell->width;
}

GfLoadMode gf_cell_load_mode(const GfCellView *cell, const GfLoad *load, int k)
{
    const double lambda = k * GF_PI / cell->width;
    GfLoadMode result = {.load = load, .mode = gf_layer_mode(lambda, cell->ends[1] - cell->ends[0])};
    if (load->patch.kind == GF_PATCH_PROFILE) {
        result.moments[0] = GF_MU0 * (k == 0 ? cell->width : cell->width / 2);
        return result;
    }
    double complex moments[GF_MOST_BANDS];
    gf_patch_moments(&load->patch, cell->permeability, lambda, -cell->width / 2, moments);
    for (int j = 0; j < load->band_count; j++) {
        result.moments[j] = creal(moments[j]);
        for (int end = 0; end < 2 && k > 0; end++) {
            result.free[end] += result.moments[j] * gf_band_field(&load->bands[j], lambda, cell->ends[end], NULL);
        }
    }
    if (k > 0) {
        gf_layer_images(result.mode, 1, result.free, result.images);
    }
    return result;
}

double gf_cell_load_field(const GfCellView *cell, const GfLoadMode *load, double u, double *slope)
{
    const GfLoad *shape = load->load;
    const double lambda = load->mode.lambda;
    if (shape->patch.kind == GF_PATCH_PROFILE) {
        const GfProfile *profile = shape->patch.profile;
        const double stretch = 2 / (cell->ends[1] - cell->ends[0]);
        const double value =
            gf_legendre_sum(profile->count, profile->potential, (u - cell->ends[0]) * stretch - 1, slope);
        *slope *= load->moments[0] * stretch;
        return load->moments[0] * value;
    }
    const double rising = load->images[1] * exp(-lambda * (cell->ends[1] - u));
    const double falling = load->images[0] * exp(-lambda * (u - cell->ends[0]));
    double value = rising + falling;
    *slope = lambda * (rising - falling);
    for (int j = 0; j < shape->band_count; j++) {
        const GfBand *band = &shape->bands[j];
        double part = lambda > 0 ? 0 : gf_band_beyond(band, u);
        value += load->moments[j] *
                 (lambda > 0 ? gf_band_field(band, lambda, u, &part) : gf_band_rise(band, cell->ends[0], u));
        *slope += load->moments[j] * part;
    }
    return value;
}

double gf_load_current(const GfLoad *load)
{
    const GfPatch *patch = &load->patch;
    if (patch->kind != GF_PATCH_PROFILE) {
        return patch->kind == GF_PATCH_COIL ? GF_MU0 : 0;
    }
    const double area = (patch->to - patch->from) * log(patch->outer / patch->inner);
    return patch->profile->mode == 0 ? GF_MU0 * area * patch->profile->density[0] : 0;
}
