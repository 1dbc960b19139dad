/* The field on a grid in one cell of a column. */
#include "base/numbers.h"
#include "base/quadrature.h"
#include "field/cell.h"
#include "field/magnet_edges.h"
#include "linear/dense.h"

#include <string.h>

enum { FEWEST_MODES = 96, MOST_MODES = 4096 };

typedef struct {
    GfCellView view;
    double mean;     /* of the potential over its area */
    double *fluxes;  /* through all the column's apertures */
    double *loads;   /* the strength of each */
    double *moments; /* room for one aperture's */
} Cell;

static void add_source_loads(const GfField *field, GfSide side, int column, const GfColumnKind *kind, double *loads)
{
    const GfMachine *machine = &field->model->machine;
    const GfColumn *own = &machine->parts[side].columns[column];
    for (int k = 0; k < machine->source_count; k++) {
        const GfSource *source = &machine->sources[k];
        for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
            if (patch->side == side && patch->home == GF_IN_CELL && patch->index >= own->first_cell &&
                patch->index < own->first_cell + own->cell_count) {
                loads[gf_column_find_load(kind, own, patch)] += field->weights[k] * patch->strength;
            }
        }
    }
}

static GfStatus open_cell(const GfField *field, GfSide side, int index, GfArena *scratch, Cell *cell)
{
    const GfPeriod *period = &field->model->radial->parts[side].period;
    const int column = gf_column_of_cell(period->part, index);
    const GfColumnKind *kind = period->columns[column % period->column_count].kind;
    const int mouth = kind->apertures[0].size;
    const int coefficients = kind->first[kind->aperture_count];
    int count = 0;
    const double *faces = field->parts[side].mouths + gf_field_mouth(field, side, column, &count);
    double *variables = NULL;
    GF_TAKE(scratch, variables, kind->variables);
    GF_TAKE(scratch, cell->fluxes, coefficients);
    GF_TAKE(scratch, cell->moments, coefficients);
    cell->view = gf_cell_view(kind, index - period->part->columns[column].first_cell);
    cell->mean = field->parts[side].mouths[gf_field_mouth(field, side, period->part->column_count, &count) + index];
    cell->loads = variables + kind->free;
    memcpy(variables + kind->rear, faces + 1, (mouth - 1) * sizeof *faces);
    if (kind->column->through) {
        memcpy(variables, faces + mouth + 1, kind->rear * sizeof *faces);
        variables[kind->free - 1] = faces[mouth];
    }
    add_source_loads(field, side, column, kind, cell->loads);
    gf_multiply(coefficients, 1, kind->variables, 1, gf_plain(kind->spread, kind->variables), gf_plain(variables, 1), 0,
                cell->fluxes, 1);
    return GF_OK;
}

/* What enters mode k at each end. */
static void end_fluxes(const Cell *cell, int k, double entering[2])
{
    const GfCellView *view = &cell->view;
    for (int end = 0; end < 2; end++) {
        const int aperture = view->apertures[end];
        entering[end] = 0;
        if (aperture >= 0) {
            gf_cell_aperture_moments(view, end, k, cell->moments);
        }
        for (int p = 0; aperture >= 0 && p < view->kind->apertures[aperture].size; p++) {
            entering[end] += cell->moments[p] * cell->fluxes[view->kind->first[aperture] + p];
        }
    }
}

/* Mode k's potential and slope at `count` values of ln r, but for the mean mode's constant. */
static void evaluate_mode(const Cell *cell, int k, int count, const double *logs, double *values, double *slopes)
{
    const GfCellView *view = &cell->view;
    const GfLayerMode mode = gf_layer_mode(k * GF_PI / view->width, view->ends[1] - view->ends[0]);
    const double scale = view->permeability * (k == 0 ? 1 : 2) / view->width;
    double entering[2];
    double waves[2] = {0};
    end_fluxes(cell, k, entering);
    if (k > 0) {
        gf_layer_images(mode, 1, entering, waves);
    }
    for (int j = 0; j < count; j++) {
        const double falling = waves[0] * exp(-mode.lambda * (logs[j] - view->ends[0]));
        const double rising = waves[1] * exp(-mode.lambda * (view->ends[1] - logs[j]));
        values[j] = scale * (k == 0 ? entering[1] * (logs[j] - view->ends[0]) : (falling + rising) / mode.lambda);
        slopes[j] = scale * (k == 0 ? entering[1] : rising - falling);
    }
    for (int index = 0; index < view->kind->load_count; index++) {
        const GfLoad *load = &view->kind->loads[index];
        if (cell->loads[index] == 0 || !gf_cell_drives(view, load, k)) {
            continue;
        }
        const GfLoadMode own = gf_cell_load_mode(view, load, k);
        for (int j = 0; j < count; j++) {
            double slope = 0;
            values[j] += scale * cell->loads[index] * gf_cell_load_field(view, &own, logs[j], &slope);
            slopes[j] += scale * cell->loads[index] * slope;
        }
    }
}

static double mean_constant(const Cell *cell)
{
    enum { NODES = 24 };
    double logs[NODES];
    double weights[NODES];
    double values[NODES];
    double slopes[NODES];
    gf_gauss(NODES, cell->view.ends[0], cell->view.ends[1], logs, weights);
    evaluate_mode(cell, 0, NODES, logs, values, slopes);
    double sum = 0;
    double area = 0;
    for (int k = 0; k < NODES; k++) {
        sum += weights[k] * exp(2 * logs[k]) * values[k];
        area += weights[k] * exp(2 * logs[k]);
    }
    return cell->mean - sum / area;
}

GfStatus gf_rear_potential(const GfField *field, GfSide side, int column, GfArena *scratch, double *potential)
{
    const GfPart *part = &field->model->machine.parts[side];
    const GfColumn *own = &part->columns[column];
    Cell cell;
    double slope = 0;
    GF_TRY(open_cell(field, side, own->first_cell + own->cell_count - 1, scratch, &cell));
    evaluate_mode(&cell, 0, 1, &cell.view.ends[part->away > 0], potential, &slope);
    *potential += mean_constant(&cell);
    return GF_OK;
}

static int modes_at(const GfCellView *view, double u)
{
    double depth = INFINITY;
    for (int end = 0; end < 2; end++) {
        depth = view->apertures[end] >= 0 ? fmin(depth, fabs(u - view->ends[end])) : depth;
    }
    return gf_series_modes(depth, GF_PI / view->width, FEWEST_MODES, gf_min(MOST_MODES, gf_cell_modes(view)));
}

GfStatus gf_grid_in_cell(const GfField *field, GfSide side, int index, GfGrid grid, GfArena *scratch)
{
    const GfPart *part = &field->model->machine.parts[side];
    const int count = grid.radius_count;
    Cell cell;
    GfSeries series;
    double *logs = NULL;
    GF_TRY(open_cell(field, side, index, scratch, &cell));
    GF_TRY(gf_series_begin(grid, GF_PI / cell.view.width, part->cells[index].from, scratch, &series));
    GF_TAKE(scratch, logs, 3 * count);
    double *values = logs + count;
    double *slopes = values + count;
    for (int j = 0; j < count; j++) {
        logs[j] = fmin(fmax(log(grid.radii[j]), cell.view.ends[0]), cell.view.ends[1]);
        series.counts[j] = modes_at(&cell.view, logs[j]);
    }
    GF_TRY(gf_series_open(&series, scratch));
    double unused = 0;
    const double constant = mean_constant(&cell) + gf_spectra_mean(field, side, part->ring_count, 0, &unused);
    for (int k = 0; k <= series.most; k++) {
        evaluate_mode(&cell, k, count, logs, values, slopes);
        for (int j = 0; j < count; j++) {
            gf_series_add(&series, j, k, values[j] + (k == 0 ? constant : 0), slopes[j]);
        }
    }
    return gf_sum_in_cell(&series, field, side, index, scratch);
}
