/* Condenses a part to a scatterer: its rings, then its columns, one class of symmetry at a time. */
#include "field/condense.h"

#include "base/numbers.h"
#include "linear/dense.h"

#include <string.h>

static void find_sources(const GfMachine *machine, GfSide side, GfScatterer *part)
{
    part->first_source = machine->source_count;
    for (int k = 0; k < machine->source_count; k++) {
        if (gf_source_lies_on(&machine->sources[k], side)) {
            part->first_source = gf_min(part->first_source, k);
            part->source_count = k + 1 - part->first_source;
        }
    }
}

/* The potential that the rings' sources make at one node, scaled as a wave or as the mouths' flux is. */
static void ring_waves(const GfScatterer *part, const GfRings *rings, int node, bool as_wave, double *waves)
{
    const int count = part->harmonics;
    for (const GfRingTerm *term = rings->terms; term < rings->terms + rings->term_count; term++) {
        double *wave = waves + (size_t)(term->source - part->first_source) * 2 * count;
        for (int n = 1; n <= count; n++) {
            const double scale = sqrt(4 * GF_PI * (as_wave ? 2 * n : 1));
            const double complex value = scale * gf_rings_potential(rings, n, term->shape, node) * term->spectrum[n];
            wave[n - 1] += creal(value);
            wave[count + n - 1] += cimag(value);
        }
    }
}

static double core_permeability(const GfPart *part)
{
    return part->ring_count > 0 ? part->rings[part->ring_count - 1].permeability : 1;
}

static GfStatus condense_rings(GfCondensing *work, const GfRings *rings, int circuits)
{
    GfScatterer *part = work->part;
    const int count = part->harmonics;
    const int core = rings->nodes - 1;
    const size_t size = (size_t)part->source_count * 2 * count;
    double *echoed = NULL;
    GF_TAKE(work->scratch, work->transfer, count);
    GF_TAKE(work->scratch, work->remainder, count);
    GF_TAKE(work->scratch, work->drive, size);
    GF_TAKE(work->scratch, echoed, size);
    for (int n = 1; n <= count; n++) {
        const double transfer = work->transfer[n - 1] = sqrt(2 * n) * gf_rings_green(rings, n, 0, core);
        part->reflection[n - 1] = gf_rings_reflection(rings, n);
        work->remainder[n - 1] = gf_rings_green(rings, n, core, core) - core_permeability(rings->part) / n +
                                 transfer * transfer * part->echo[n - 1];
    }
    if (rings->term_count == 0) {
        return GF_OK;
    }
    ring_waves(part, rings, 0, true, part->emitted);
    ring_waves(part, rings, core, false, work->drive);
    for (size_t k = 0; k < size; k++) {
        echoed[k] = part->echo[k % count] * part->emitted[k];
        work->drive[k] += work->transfer[k % count] * echoed[k];
    }
    gf_multiply(part->source_count, part->source_count, 2 * count, 1, gf_plain(part->emitted, 2 * count),
                gf_transposed(echoed, 2 * count), 0, gf_own_block(part), part->sources);
    return gf_rings_add_own(rings, circuits, part->sources, work->scratch, part->own);
}

static GfStatus list_harmonics(const GfScatterer *part, int wave, GfArena *arena, GfClass *family)
{
    const int repeats = part->period.repeats;
    *family = (GfClass){.wave = wave, .copies = 2 * wave % repeats == 0 ? 1 : 2};
    family->size = family->copies * (part->period.free - part->period.rear);
    GF_TAKE(arena, family->harmonics, 2 * (part->harmonics / repeats + 1));
    for (int base = 0; base <= part->harmonics; base += repeats) {
        for (int copy = 0; copy < family->copies; copy++) {
            const int n = base + (copy == 0 ? wave : repeats - wave);
            if (n >= 1 && n <= part->harmonics) {
                family->harmonics[family->count++] = n - 1;
            }
        }
    }
    return GF_OK;
}

static GfStatus transform_mouths(GfCondensing *work)
{
    const GfPeriod *period = &work->part->period;
    GF_TAKE(work->scratch, work->transforms, period->kind_count);
    for (int k = 0; k < period->kind_count; k++) {
        const GfAperture *mouth = &period->kinds[k].apertures[0];
        GF_TAKE(work->scratch, work->transforms[k], (size_t)work->part->harmonics * mouth->size);
        for (int n = 1; n <= work->part->harmonics; n++) {
            gf_aperture_transform(mouth, n, work->transforms[k] + (size_t)(n - 1) * mouth->size);
        }
    }
    return GF_OK;
}

/* The Fourier transform over the copies of the period, or its inverse, of rows of `width`. */
static void transform_copies(const GfPeriod *period, bool inverse, int width, const double *from, double *to)
{
    const GfFactor fourier = {period->fourier, period->repeats, inverse};
    gf_multiply(period->repeats, width, period->repeats, 1, fourier, gf_plain(from, width), 0, to, width);
}

static GfStatus transform_period(GfCondensing *work, const GfMachine *machine, GfSide side)
{
    GfScatterer *part = work->part;
    const GfPeriod *period = &part->period;
    const int width = part->source_count * period->variables;
    const int square = period->variables * period->variables;
    double *energy = NULL;
    GF_TRY(gf_period_energy(period, core_permeability(period->part), work->scratch, &energy));
    GF_TAKE(work->scratch, work->energy, (size_t)period->repeats * square);
    transform_copies(period, false, square, energy, work->energy);
    GF_TAKE(work->arena, part->states, (size_t)period->repeats * width);
    GF_TAKE(work->scratch, work->states, (size_t)period->repeats * width);
    for (int k = 0; k < part->source_count; k++) {
        gf_period_add_loads(period, side, &machine->sources[part->first_source + k],
                            part->states + (size_t)k * period->variables, (size_t)width);
    }
    transform_copies(period, false, width, part->states, work->states);
    return transform_mouths(work);
}

static GfStatus condense_columns(GfCondensing *work, const GfMachine *machine, GfSide side,
                                 const GfResolution *resolution)
{
    GfScatterer *part = work->part;
    const GfPeriod *period = &part->period;
    const size_t cells = (size_t)machine->parts[side].cell_count;
    const size_t vectors = (size_t)gf_max(1, part->sources);
    GF_TRY(gf_period_create(machine, side, resolution, work->arena, work->scratch, &part->period));
    GF_TRY(transform_period(work, machine, side));
    part->class_count = period->repeats / 2 + 1;
    GF_TAKE(work->arena, part->classes, part->class_count);
    GF_TAKE(work->arena, part->potentials, part->source_count * cells);
    GF_TAKE(work->arena, part->buffer, vectors * 4 * (part->harmonics / period->repeats + 1) + 2 * period->free);
    GF_TAKE(work->arena, part->spectra, vectors * cells + (size_t)period->repeats * period->variables);
    GF_TAKE(work->scratch, work->links, part->source_count * cells);
    for (int wave = 0; wave < part->class_count; wave++) {
        GfClass *family = &part->classes[wave];
        GF_TRY(list_harmonics(part, wave, work->arena, family));
        family->offset = part->unknowns;
        part->unknowns += family->size;
        GfArena scratch = {0};
        const GfStatus status = gf_condense_class(work, family, &scratch);
        gf_arena_clear(&scratch);
        GF_TRY(status);
    }
    transform_copies(period, true, part->source_count * period->variables, work->states, part->states);
    for (size_t k = 0; k < (size_t)part->source_count; k++) {
        transform_copies(period, true, period->cell_count, work->links + k * cells, part->potentials + k * cells);
    }
    return GF_OK;
}

GfStatus gf_scatterer_create(const GfMachine *machine, GfSide side, const GfResolution *resolution,
                             const GfRings *rings, const double *echo, GfArena *arena, GfScatterer *part)
{
    *part = (GfScatterer){.harmonics = resolution->harmonics, .sources = machine->source_count};
    find_sources(machine, side, part);
    GF_TAKE(arena, part->reflection, part->harmonics);
    GF_TAKE(arena, part->echo, part->harmonics);
    GF_TAKE(arena, part->emitted, (size_t)part->source_count * 2 * part->harmonics);
    GF_TAKE(arena, part->own, (size_t)(part->sources + 1) * part->sources);
    if (echo) {
        memcpy(part->echo, echo, part->harmonics * sizeof *echo);
    }
    GfArena scratch = {0};
    GfCondensing work = {.part = part, .arena = arena, .scratch = &scratch};
    GfStatus status = condense_rings(&work, rings, machine->circuit_count);
    if (status == GF_OK && machine->parts[side].column_count > 0) {
        status = condense_columns(&work, machine, side, resolution);
    }
    gf_arena_clear(&scratch);
    return status;
}
