#include "field/column.h"

#include "base/numbers.h"
#include "field/cell.h"
#include "linear/dense.h"

#include <lapacke.h>

static bool same_profile(const GfProfile *a, const GfProfile *b)
{
    bool same = a->mode == b->mode && a->count == b->count;
    for (int j = 0; same && j < a->count; j++) {
        same = a->density[j] == b->density[j];
    }
    return same;
}

static bool same_shape(const GfPatch *a, const GfPatch *b)
{
    return a->kind == b->kind && a->index == b->index && a->inner == b->inner && a->outer == b->outer &&
           fabs(a->from - b->from) + fabs(a->to - b->to) + fabs(a->axis - b->axis) < 1e-10 && a->twist == b->twist &&
           a->tilt == b->tilt && (a->kind != GF_PATCH_PROFILE || same_profile(a->profile, b->profile));
}

static GfPatch shape_of(const GfColumnKind *kind, const GfColumn *column, const GfPatch *patch)
{
    GfPatch shape = *patch;
    if (patch->kind == GF_PATCH_PROFILE) { /* it fills its cell */
        const GfCell *cell = &kind->part->cells[patch->index];
        shape.inner = cell->inner;
        shape.outer = cell->outer;
        shape.from = cell->from;
        shape.to = cell->to;
    }
    shape.index -= column->first_cell;
    shape.from -= column->centre;
    shape.to -= column->centre;
    shape.axis = patch->kind == GF_PATCH_MAGNET ? patch->axis - column->centre : 0;
    shape.strength = 1;
    return shape;
}

int gf_column_find_load(const GfColumnKind *kind, const GfColumn *column, const GfPatch *patch)
{
    const GfPatch shape = shape_of(kind, column, patch);
    int k = 0;
    while (k < kind->load_count && !same_shape(&kind->loads[k].patch, &shape)) {
        k++;
    }
    return k;
}

void gf_column_add_load(GfColumnKind *kind, const GfColumn *column, const GfPatch *patch)
{
    if (gf_column_find_load(kind, column, patch) == kind->load_count) {
        GfLoad *load = &kind->loads[kind->load_count++];
        load->patch = shape_of(kind, column, patch);
        load->band_count = gf_patch_bands(&load->patch, load->bands);
    }
}

GfStatus gf_column_begin(const GfPart *part, const GfColumn *column, const GfResolution *resolution, int patches,
                         GfArena *arena, GfColumnKind *kind)
{
    *kind = (GfColumnKind){.part = part, .column = column, .aperture_count = column->cell_count + column->through};
    GF_TAKE(arena, kind->apertures, kind->aperture_count);
    GF_TAKE(arena, kind->first, kind->aperture_count + 1);
    GF_TAKE(arena, kind->loads, column->cell_count + patches);
    for (int k = 0; k < kind->aperture_count; k++) {
        const int size = gf_aperture_functions(resolution, part, column, k);
        GF_TRY(gf_aperture_create(gf_aperture_width(part, column, k), size, arena, &kind->apertures[k]));
        kind->first[k + 1] = kind->first[k] + size;
    }
    for (int k = 0; k < column->cell_count; k++) {
        const GfCell *cell = gf_column_cell(kind, k);
        gf_column_add_load(kind, column,
                           &(GfPatch){.kind = GF_PATCH_COIL,
                                      .index = column->first_cell + k,
                                      .inner = cell->inner,
                                      .outer = cell->outer,
                                      .from = cell->from,
                                      .to = cell->to});
    }
    kind->rear = column->through ? kind->apertures[column->cell_count].size - 1 : 0;
    kind->free = kind->rear + kind->apertures[0].size - 1 + column->through;
    return GF_OK;
}

double gf_column_face(const GfColumnKind *kind, bool rear, int variable, int *function)
{
    const int aperture = rear ? kind->column->cell_count : 0;
    const bool shaped = variable < kind->rear + kind->apertures[0].size - 1;
    *function = 0;
    if (aperture == kind->aperture_count || (shaped && rear != (variable < kind->rear))) {
        return 0;
    }
    *function = shaped ? variable + 1 - (rear ? 0 : kind->rear) : 0;
    return kind->spread[(size_t)(kind->first[aperture] + *function) * kind->variables + variable];
}

/* `spread` as Ampere's law gives it, with the identity for the loads beneath it. */
static void spread_known(const GfColumnKind *kind)
{
    const size_t width = (size_t)kind->variables;
    const int cells = kind->column->cell_count;
    for (int k = 0; k < kind->rear; k++) {
        kind->spread[(kind->first[cells] + 1 + k) * width + k] = 1;
    }
    for (int p = 1; p < kind->apertures[0].size; p++) {
        kind->spread[p * width + kind->rear + p - 1] = 1;
    }
    for (int k = 0; k < kind->aperture_count && kind->column->through; k++) {
        kind->spread[kind->first[k] * width + kind->free - 1] = 1;
    }
    for (int j = 0; j < kind->load_count; j++) {
        for (int k = 0; k <= kind->loads[j].patch.index; k++) {
            kind->spread[kind->first[k] * width + kind->free + j] = -gf_load_current(&kind->loads[j]);
        }
        kind->spread[(kind->first[kind->aperture_count] + j) * width + kind->free + j] = 1;
    }
}

/* Fills the rows of the apertures between cells with the fluxes that make the energy least. */
static GfStatus spread_inside(const GfColumnKind *kind, const double *full, int size, GfArena *scratch)
{
    const size_t width = (size_t)kind->variables;
    int *inside = NULL;
    int count = 0;
    GF_TAKE(scratch, inside, size);
    for (int k = 1; k < kind->column->cell_count; k++) {
        for (int at = kind->first[k] + 1; at < kind->first[k + 1]; at++) {
            inside[count++] = at;
        }
    }
    double *matrix = NULL;
    double *fluxes = NULL; /* variables x count */
    GF_TAKE(scratch, matrix, (size_t)count * count);
    GF_TAKE(scratch, fluxes, width * count);
    for (size_t i = 0; i < (size_t)count; i++) {
        const double *row = full + (size_t)inside[i] * size;
        gf_multiply(kind->variables, 1, size, -1, gf_transposed(kind->spread, kind->variables), gf_plain(row, 1), 0,
                    fluxes + i, count);
        for (int j = 0; j < count; j++) {
            matrix[i * count + j] = row[inside[j]];
        }
    }
    if (count > 0 && LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', count, kind->variables, matrix, count, fluxes, count)) {
        return GF_FAIL(GF_UNSOLVABLE, "the sections of a slot could not be joined; one may be too thin");
    }
    for (size_t i = 0; i < (size_t)count; i++) {
        for (size_t j = 0; j < width; j++) {
            kind->spread[inside[i] * width + j] = fluxes[j * count + i];
        }
    }
    return GF_OK;
}

GfStatus gf_column_condense(GfColumnKind *kind, GfArena *arena, GfArena *scratch)
{
    const int size = kind->first[kind->aperture_count] + kind->load_count;
    const int width = kind->variables = kind->free + kind->load_count;
    double *full = NULL;
    double *product = NULL;
    GF_TAKE(scratch, full, (size_t)size * size);
    GF_TAKE(scratch, product, (size_t)size * width);
    GF_TAKE(arena, kind->spread, (size_t)size * width);
    GF_TAKE(arena, kind->energy, (size_t)width * width);
    for (int k = 0; k < kind->column->cell_count; k++) {
        const GfCellView cell = gf_cell_view(kind, k);
        GF_TRY(gf_cell_add_energy(&cell, scratch, full));
    }
    spread_known(kind);
    GF_TRY(spread_inside(kind, full, size, scratch));
    gf_multiply(size, width, size, 1, gf_plain(full, size), gf_plain(kind->spread, width), 0, product, width);
    gf_multiply(width, width, size, 1, gf_transposed(kind->spread, width), gf_plain(product, width), 0, kind->energy,
                width);
    return GF_OK;
}
