/* Sums a cell's energy over its modes. */
#include "base/numbers.h"
#include "base/quadrature.h"
#include "field/cell.h"
#include "linear/dense.h"

#include <string.h>

/* One load's moment integrated against another's G_k s_k, for k > 0. Two magnets' is never needed. */
static double load_mutual(const GfCellView *cell, const GfLoadMode *p, const GfLoadMode *q)
{
    const GfPatch *a = &p->load->patch;
    const GfPatch *b = &q->load->patch;
    double sum = 0;
    if (a->kind == GF_PATCH_COIL && b->kind == GF_PATCH_COIL) {
        sum = p->moments[0] * q->moments[0] * gf_band_mutual(p->load->bands, q->load->bands, p->mode.lambda) +
              2 * p->mode.lambda * (p->free[0] * q->images[0] + p->free[1] * q->images[1]);
    } else if (a->kind == GF_PATCH_PROFILE && b->kind == GF_PATCH_PROFILE) {
        for (int j = 0; j < gf_min(a->profile->count, b->profile->count); j++) {
            sum += (a->profile->density[j] * b->profile->potential[j] +
                    b->profile->density[j] * a->profile->potential[j]) /
                   (4 * j + 2);
        }
        sum *= p->moments[0] * q->moments[0] * (cell->ends[1] - cell->ends[0]);
    }
    return sum;
}

/* The sums over a cell's modes, a batch at a time so that they are products of matrices. */
enum { BATCH = 128 };

typedef struct {
    const GfCellView *cell;
    int size, loads;        /* of the energy matrix; and where its loads begin */
    int first[2], count[2]; /* of the coefficients at each end */
    int columns;            /* of `fields`: the functions of end 0, of end 1, then all loads */
    double *moments[2];     /* BATCH x count[end] */
    double *fields[2];      /* BATCH x columns: the potential at that end from each source, times the mode's weight */
    double *products[2];    /* count[end] x columns */
    GfLoadMode *active;
    double *energy;
} Sums;

static double *load_entry(const Sums *sums, const GfLoad *p, const GfLoad *q)
{
    const GfLoad *loads = sums->cell->kind->loads;
    return sums->energy + (sums->loads + (p - loads)) * sums->size + sums->loads + (q - loads);
}

static int activate(const Sums *sums, int k)
{
    const GfColumnKind *kind = sums->cell->kind;
    int count = 0;
    for (const GfLoad *load = kind->loads; load < kind->loads + kind->load_count; load++) {
        if (gf_cell_drives(sums->cell, load, k)) {
            sums->active[count++] = gf_cell_load_mode(sums->cell, load, k);
        }
    }
    return count;
}

static void add_loads(const Sums *sums, int k, int row, double weight)
{
    const GfCellView *cell = sums->cell;
    const int count = activate(sums, k);
    for (const GfLoadMode *p = sums->active; p < sums->active + count; p++) {
        const size_t at = (size_t)row * sums->columns + sums->count[0] + sums->count[1] + (p->load - cell->kind->loads);
        for (int end = 0; end < 2; end++) {
            double slope = 0;
            const bool profile = p->load->patch.kind == GF_PATCH_PROFILE;
            sums->fields[end][at] =
                weight * (profile ? gf_cell_load_field(cell, p, cell->ends[end], &slope) : 2 * p->images[end]);
        }
        for (const GfLoadMode *q = sums->active; q < sums->active + count; q++) {
            *load_entry(sums, p->load, q->load) += weight * load_mutual(cell, p, q);
        }
    }
}

static void fill_row(const Sums *sums, int k, int row, double weight)
{
    const GfCellView *cell = sums->cell;
    const GfLayerMode mode = gf_layer_mode(k * GF_PI / cell->width, cell->ends[1] - cell->ends[0]);
    const double same = weight * (2 - mode.opening) / (mode.lambda * mode.opening);
    const double across = weight * 2 * mode.fade / (mode.lambda * mode.opening);
    for (int end = 0; end < 2; end++) {
        double *moments = sums->moments[end] + (size_t)row * sums->count[end];
        const size_t at = (size_t)row * sums->columns + end * sums->count[0];
        if (sums->count[end] > 0) {
            gf_cell_aperture_moments(cell, end, k, moments);
        }
        for (int p = 0; p < sums->count[end]; p++) {
            sums->fields[end][at + p] = same * moments[p];
            sums->fields[1 - end][at + p] = across * moments[p];
        }
    }
    add_loads(sums, k, row, weight);
}

static void add_waves(const Sums *sums)
{
    /* The remainder after M modes falls as M^(-4/3), which Richardson's weight on the last half removes. */
    const double tail = 1 + 1 / (cbrt(16) - 1);
    const int modes = gf_cell_modes(sums->cell);
    const double weight = 2 * sums->cell->permeability / sums->cell->width;
    for (int start = 1; start <= modes; start += BATCH) {
        const int rows = gf_min(BATCH, modes + 1 - start);
        for (int end = 0; end < 2; end++) {
            memset(sums->fields[end], 0, (size_t)rows * sums->columns * sizeof(double));
        }
        for (int row = 0; row < rows; row++) {
            fill_row(sums, start + row, row, start + row > modes / 2 ? tail * weight : weight);
        }
        for (int end = 0; end < 2; end++) {
            gf_multiply(sums->count[end], sums->columns, rows, 1, gf_transposed(sums->moments[end], sums->count[end]),
                        gf_plain(sums->fields[end], sums->columns), 1, sums->products[end], sums->columns);
        }
    }
}

/* The mean mode's energy is the integral of the square of what lies beyond each radius, which is smooth between
 * the edges of the loads. Flux through the outer end lies beyond every radius. */
static void add_mean_stretch(const Sums *sums, int count, double from, double to, double *slopes)
{
    enum { NODES = 48 };
    const GfCellView *cell = sums->cell;
    double nodes[NODES];
    double weights[NODES];
    int used = 16;
    for (int j = 0; j < count; j++) {
        const GfPatch *patch = &sums->active[j].load->patch;
        used = patch->kind == GF_PATCH_PROFILE ? gf_min(NODES, gf_max(used, patch->profile->count + 4)) : used;
    }
    gf_gauss(used, from, to, nodes, weights);
    for (int node = 0; node < used; node++) {
        const double weight = weights[node] * cell->permeability / cell->width;
        for (int j = 0; j < count; j++) {
            gf_cell_load_field(cell, &sums->active[j], nodes[node], &slopes[j]);
        }
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < count; j++) {
                *load_entry(sums, sums->active[i].load, sums->active[j].load) += weight * slopes[i] * slopes[j];
            }
            if (sums->count[1] > 0) {
                sums->products[1][sums->count[0] + sums->count[1] + (sums->active[i].load - cell->kind->loads)] +=
                    weight * cell->signs[1] * slopes[i];
            }
        }
        if (sums->count[1] > 0) {
            sums->products[1][sums->count[0]] += weight;
        }
    }
}

static void add_mean(const Sums *sums, double *slopes)
{
    const int count = activate(sums, 0);
    for (double from = sums->cell->ends[0]; from < sums->cell->ends[1];) {
        double to = sums->cell->ends[1];
        for (int j = 0; j < count; j++) {
            const GfLoad *load = sums->active[j].load;
            const double edge = load->bands[0].from > from ? load->bands[0].from : load->bands[0].to;
            to = load->band_count > 0 && edge > from ? fmin(to, edge) : to;
        }
        add_mean_stretch(sums, count, from, to, slopes);
        from = to;
    }
}

static void add_products(const Sums *sums, int end)
{
    const int functions = sums->count[0] + sums->count[1];
    for (int p = 0; p < sums->count[end]; p++) {
        const double *row = sums->products[end] + (size_t)p * sums->columns;
        const size_t at = (size_t)sums->first[end] + p;
        for (int j = 0; j < functions; j++) {
            const int other = j < sums->count[0] ? sums->first[0] + j : sums->first[1] + j - sums->count[0];
            sums->energy[at * sums->size + other] += row[j];
        }
        for (size_t load = sums->loads; load < (size_t)sums->size; load++) {
            sums->energy[at * sums->size + load] += row[functions + load - sums->loads];
            sums->energy[load * sums->size + at] += row[functions + load - sums->loads];
        }
    }
}

GfStatus gf_cell_add_energy(const GfCellView *cell, GfArena *scratch, double *energy)
{
    const GfColumnKind *kind = cell->kind;
    Sums sums = {.cell = cell, .loads = kind->first[kind->aperture_count], .energy = energy};
    sums.size = sums.loads + kind->load_count;
    for (int end = 0; end < 2; end++) {
        sums.first[end] = cell->apertures[end] < 0 ? 0 : kind->first[cell->apertures[end]];
        sums.count[end] = cell->apertures[end] < 0 ? 0 : kind->apertures[cell->apertures[end]].size;
    }
    sums.columns = sums.count[0] + sums.count[1] + kind->load_count;
    for (int end = 0; end < 2; end++) {
        GF_TAKE(scratch, sums.moments[end], (size_t)BATCH * sums.count[end]);
        GF_TAKE(scratch, sums.fields[end], (size_t)BATCH * sums.columns);
        GF_TAKE(scratch, sums.products[end], (size_t)sums.count[end] * sums.columns);
    }
    double *slopes = NULL;
    GF_TAKE(scratch, sums.active, kind->load_count);
    GF_TAKE(scratch, slopes, kind->load_count);
    add_waves(&sums);
    add_mean(&sums, slopes);
    add_products(&sums, 0);
    add_products(&sums, 1);
    return GF_OK;
}
