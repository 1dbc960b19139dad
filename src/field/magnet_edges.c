#include "field/magnet_edges.h"

#include "base/numbers.h"

/* A magnet or a loss, with its weight in its strength. */
typedef struct {
    int count;
    GfPatch *patches;
} Magnets;

static GfStatus find_magnets(const GfField *field, GfSide side, GfHome home, int index, GfArena *scratch,
                             Magnets *magnets)
{
    const GfMachine *machine = &field->model->machine;
    int most = 0;
    for (int k = machine->circuit_count; k < machine->source_count; k++) {
        most += machine->sources[k].patch_count;
    }
    *magnets = (Magnets){0};
    GF_TAKE(scratch, magnets->patches, most);
    for (int k = machine->circuit_count; k < machine->source_count; k++) {
        const GfSource *source = &machine->sources[k];
        for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
            if (patch->side == side && patch->home == home && patch->index == index) {
                magnets->patches[magnets->count] = *patch;
                magnets->patches[magnets->count++].strength *= field->weights[k];
            }
        }
    }
    return GF_OK;
}

static double radial_remanence(const GfPatch *patch, double angle)
{
    return patch->strength * cos(patch->tilt + patch->twist * (angle - patch->axis));
}

/* On a line where two magnets meet, it is that of the later one. On a cell's walls it is the cell's. */
static void add_remanence(const GfGrid *grid, const Magnets *magnets, double mean, double last_wall)
{
    const double hair = 1e-9;
    for (int j = 0; j < grid->angle_count; j++) {
        const double angle = fmin(grid->angles[j] + hair, last_wall - hair);
        double remanence = -mean;
        for (const GfPatch *patch = magnets->patches; patch < magnets->patches + magnets->count; patch++) {
            const double own = angle - GF_TURN * floor((angle - patch->from) / GF_TURN);
            remanence += own < patch->to ? radial_remanence(patch, own) : 0;
        }
        for (int k = 0; k < grid->radius_count; k++) {
            grid->points[(size_t)k * grid->angle_count + j].radial += remanence;
        }
    }
}

/* A magnet's two bands differ by i lambda times the transform of its radial remanence (field/moments.c). */
GfStatus gf_sum_in_ring(const GfSeries *series, const GfPartSpectra *spectra, int ring, GfArena *scratch)
{
    const GfRings *rings = spectra->rings;
    Magnets magnets;
    GF_TRY(find_magnets(spectra->field, spectra->side, GF_IN_RING, ring, scratch, &magnets));
    for (int k = 0; k < rings->shape_count; k++) {
        const GfRingShape *shape = &rings->shapes[k];
        const double complex *moments = spectra->shapes + (size_t)k * (spectra->count + 1);
        const double factor = (shape->band.kind == GF_BAND_FACES ? 2 : -2) * rings->part->rings[ring].permeability;
        for (int n = 1; n <= series->most && shape->ring == ring && shape->band.kind != GF_BAND_COIL; n++) {
            gf_series_add_radial(series, n, factor / n * I * moments[n]);
        }
    }
    GF_TRY(gf_series_sum(series, scratch));
    double mean = 0;
    for (const GfPatch *patch = magnets.patches; patch < magnets.patches + magnets.count; patch++) {
        const double width = patch->to - patch->from;
        mean += radial_remanence(patch, patch->from + width / 2) * gf_sinc(patch->twist * width / 2) * width / GF_TURN;
    }
    add_remanence(&series->grid, &magnets, mean, INFINITY);
    return GF_OK;
}

/* In a cell, B_r is a series of sines. */
GfStatus gf_sum_in_cell(const GfSeries *series, const GfField *field, GfSide side, int cell, GfArena *scratch)
{
    const double width = GF_PI / series->step;
    Magnets magnets;
    GF_TRY(find_magnets(field, side, GF_IN_CELL, cell, scratch, &magnets));
    for (const GfPatch *patch = magnets.patches; patch < magnets.patches + magnets.count; patch++) {
        for (int k = 1; k <= series->most; k++) {
            double complex moments[GF_MOST_BANDS];
            gf_patch_moments(patch, 1, k * series->step, series->origin, moments);
            gf_series_add_radial(series, k, -2 * I * creal(moments[0] - moments[1]) / (k * GF_PI));
        }
    }
    GF_TRY(gf_series_sum(series, scratch));
    add_remanence(&series->grid, &magnets, 0, series->origin + width);
    return GF_OK;
}
