#include "field/rings.h"

#include "base/numbers.h"

static bool in_rings(const GfPatch *patch, GfSide side)
{
    return patch->side == side && patch->home != GF_IN_CELL;
}

int gf_rings_harmonics_needed(const GfMachine *machine, GfSide side)
{
    double count = 0;
    for (const GfSource *source = machine->sources; source < machine->sources + machine->circuit_count; source++) {
        for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
            /* A sheet's terms fall as 1 / n^3, so what is left out is about 1e-4. */
            count = fmax(count, in_rings(patch, side) ? 80 / (patch->to - patch->from) : 0);
        }
    }
    return (int)fmin(count, 2e5);
}

static int find_shape(GfRings *rings, int ring, const GfBand *band)
{
    for (int k = 0; k < rings->shape_count; k++) {
        const GfRingShape *shape = &rings->shapes[k];
        if (shape->ring == ring && shape->band.kind == band->kind && shape->band.inner == band->inner &&
            shape->band.outer == band->outer) {
            return k;
        }
    }
    rings->shapes[rings->shape_count] = (GfRingShape){ring, *band};
    return rings->shape_count++;
}

static GfStatus find_spectrum(GfRings *rings, int source, int shape, GfArena *arena, double complex **spectrum)
{
    for (int k = rings->term_count - 1; k >= 0 && rings->terms[k].source == source; k--) {
        if (rings->terms[k].shape == shape) {
            *spectrum = rings->terms[k].spectrum;
            return GF_OK;
        }
    }
    GF_TAKE(arena, *spectrum, rings->count + 1);
    rings->terms[rings->term_count++] = (GfRingTerm){source, shape, *spectrum};
    return GF_OK;
}

static GfStatus add_patch(GfRings *rings, int source, const GfPatch *patch, GfArena *arena)
{
    const int ring = patch->home == GF_IN_RING ? patch->index : -1;
    const double permeability = ring < 0 ? 1 : rings->part->rings[ring].permeability;
    GfBand bands[GF_MOST_BANDS];
    double complex *spectra[GF_MOST_BANDS] = {NULL};
    const int count = gf_patch_bands(patch, bands);
    for (int k = 0; k < count; k++) {
        GF_TRY(find_spectrum(rings, source, find_shape(rings, ring, &bands[k]), arena, &spectra[k]));
    }
    for (int n = 0; n <= rings->count; n++) {
        double complex moments[GF_MOST_BANDS];
        gf_patch_moments(patch, permeability, -n, 0, moments);
        for (int k = 0; k < count; k++) {
            spectra[k][n] += moments[k] / GF_TURN;
        }
    }
    return GF_OK;
}

static GfStatus gather_terms(const GfMachine *machine, GfSide side, GfArena *arena, GfRings *rings)
{
    size_t patches = 0;
    for (int k = 0; k < machine->source_count; k++) {
        for (int j = 0; j < machine->sources[k].patch_count; j++) {
            patches += in_rings(&machine->sources[k].patches[j], side);
        }
    }
    GF_TAKE(arena, rings->shapes, GF_MOST_BANDS * patches);
    GF_TAKE(arena, rings->terms, GF_MOST_BANDS * patches);
    for (int k = 0; k < machine->source_count; k++) {
        for (int j = 0; j < machine->sources[k].patch_count; j++) {
            const GfPatch *patch = &machine->sources[k].patches[j];
            GF_TRY(in_rings(patch, side) ? add_patch(rings, k, patch, arena) : GF_OK);
        }
    }
    return GF_OK;
}

static GfLayerMode ring_mode(const GfCell *ring, int n)
{
    return gf_layer_mode(n, log(ring->outer / ring->inner));
}

/* A ring is a line with the admittance n / mu. Gives the admittance seen through it with `load` at its far
 * end, and the share of the potential that gets there. */
static double look_through(const GfCell *ring, int n, double load, double *share)
{
    const GfLayerMode mode = ring_mode(ring, n);
    const double own = n / ring->permeability;
    const double across = own * (2 - mode.opening) + load * mode.opening;
    *share = 2 * mode.fade * own / across;
    return own * (load * (2 - mode.opening) + own * mode.opening) / across;
}

static void fill_green(const GfPart *part, int n, double *green)
{
    const int nodes = part->ring_count + 1;
    double admittance = part->air_behind ? n : 0;
    for (int k = nodes - 1; k >= 0; k--) { /* for now: the admittance behind node k, and the share that passes on */
        green[k * nodes + k] = admittance;
        if (k > 0) {
            admittance = look_through(&part->rings[k - 1], n, admittance, &green[(k - 1) * nodes + k]);
        }
    }
    admittance = n;
    for (int k = 0; k < nodes; k++) {
        double share = 0;
        double potential = green[k * nodes + k] = 1 / (admittance + green[k * nodes + k]);
        for (int j = k + 1; j < nodes; j++) {
            potential *= green[(j - 1) * nodes + j];
            green[k * nodes + j] = green[j * nodes + k] = potential;
        }
        admittance = k + 1 < nodes ? look_through(&part->rings[k], n, admittance, &share) : 0;
    }
}

/* A shape's free field at its ring's inner and outer end, and the images that make its field zero there. */
static void held_field(const GfRings *rings, const GfRingShape *shape, int n, double ends[2], double images[2])
{
    const GfCell *ring = &rings->part->rings[shape->ring];
    ends[0] = gf_band_field(&shape->band, n, log(ring->inner), NULL);
    ends[1] = gf_band_field(&shape->band, n, log(ring->outer), NULL);
    gf_layer_images(ring_mode(ring, n), -1, ends, images);
}

static void fill_nodal(const GfRings *rings, const GfRingShape *shape, int n, double nodal[2])
{
    if (shape->ring < 0) {
        nodal[0] = 1;
        return;
    }
    double ends[2];
    double images[2];
    held_field(rings, shape, n, ends, images);
    nodal[0] = -2 * n * images[rings->part->away < 0];
    nodal[1] = -2 * n * images[rings->part->away > 0];
}

GfStatus gf_rings_create(const GfMachine *machine, GfSide side, int count, GfArena *arena, GfRings *rings)
{
    const GfPart *part = &machine->parts[side];
    *rings = (GfRings){.part = part, .count = count, .nodes = part->ring_count + 1};
    GF_TRY(gather_terms(machine, side, arena, rings));
    const size_t square = (size_t)rings->nodes * rings->nodes;
    GF_TAKE(arena, rings->green, (count + 1) * square);
    GF_TAKE(arena, rings->nodal, (size_t)(count + 1) * rings->shape_count * 2);
    for (int n = 1; n <= count; n++) {
        fill_green(part, n, rings->green + n * square);
        for (int k = 0; k < rings->shape_count; k++) {
            fill_nodal(rings, &rings->shapes[k], n, rings->nodal + ((size_t)n * rings->shape_count + k) * 2);
        }
    }
    return GF_OK;
}

double gf_rings_potential(const GfRings *rings, int n, int shape, int node)
{
    const double *nodal = rings->nodal + ((size_t)n * rings->shape_count + shape) * 2;
    const int ring = rings->shapes[shape].ring;
    return nodal[0] * gf_rings_green(rings, n, gf_max(ring, 0), node) +
           nodal[1] * gf_rings_green(rings, n, ring + 1, node);
}

/* A unit of a coil's shape, integrated against the field of a unit of any shape; both signs of n are counted. */
static double shape_mutual(const GfRings *rings, int n, int coil, int other)
{
    const GfRingShape *p = &rings->shapes[coil];
    const GfRingShape *q = &rings->shapes[other];
    const GfCell *shared = p->ring >= 0 && p->ring == q->ring ? &rings->part->rings[p->ring] : NULL;
    if (n == 0) { /* a ring carries no net current, so its mean field stays inside it */
        return shared ? GF_TURN * shared->permeability * gf_band_mean_mutual(&p->band, &q->band, log(shared->inner))
                      : 0;
    }
    const double *nodal = rings->nodal + ((size_t)n * rings->shape_count + coil) * 2;
    double mutual = nodal[0] * gf_rings_potential(rings, n, other, gf_max(p->ring, 0)) +
                    nodal[1] * gf_rings_potential(rings, n, other, p->ring + 1);
    if (shared) {
        double ends[2][2];
        double images[2][2];
        held_field(rings, p, n, ends[0], images[0]);
        held_field(rings, q, n, ends[1], images[1]);
        mutual += shared->permeability * (gf_band_mutual(&p->band, &q->band, n) +
                                          2 * n * (ends[0][0] * images[1][0] + ends[0][1] * images[1][1]));
    }
    return 2 * GF_TURN * mutual;
}

static void add_shape_pair(const GfRings *rings, int coil, int other, const double *mutual, int circuits, int sources,
                           double *own)
{
    const GfRingTerm *end = rings->terms + rings->term_count;
    for (const GfRingTerm *p = rings->terms; p < end && p->source < circuits; p++) {
        for (const GfRingTerm *q = rings->terms; q < end && p->shape == coil; q++) {
            double sum = 0;
            for (int n = 0; n <= rings->count && q->shape == other; n++) {
                sum += mutual[n] * creal(conj(p->spectrum[n]) * q->spectrum[n]);
            }
            own[(size_t)p->source * sources + q->source] += sum;
        }
    }
}

GfStatus gf_rings_add_own(const GfRings *rings, int circuits, int sources, GfArena *scratch, double *own)
{
    double *mutual = NULL;
    GF_TAKE(scratch, mutual, rings->count + 1);
    for (int coil = 0; coil < rings->shape_count; coil++) {
        for (int other = 0; other < rings->shape_count && rings->shapes[coil].band.kind == GF_BAND_COIL; other++) {
            for (int n = 0; n <= rings->count; n++) {
                mutual[n] = shape_mutual(rings, n, coil, other);
            }
            add_shape_pair(rings, coil, other, mutual, circuits, sources, own);
        }
    }
    return GF_OK;
}
