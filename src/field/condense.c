/* Condenses a part to a scatterer, one class of symmetry at a time.
 *
 * With v a class's variables, M = U v is the flux into the mouths by harmonic. The part's energy is
 * v' W v - 2 drive . M, where `drive` is the potential that the rings' sources put on the core. It is least in
 * the free variables, and the mouths emit -transfer M. */
#include "field/scatterer.h"

#include "base/numbers.h"
#include "linear/dense.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

typedef struct {
    GfScatterer *part;
    GfArena *arena, *scratch;
    double *transfer;       /* by harmonic, from the core to the face */
    double *remainder;      /* by harmonic: what the core sees, less the closed sum in the period's energy */
    double *drive;          /* source_count x 2 N */
    double **transforms;    /* by kind: N x the functions of its mouth */
    double *energy;         /* by row of the Fourier matrix: variables x variables */
    double *states, *links; /* by that row: source_count x variables; source_count x cells */
} Work;

/* One class's matrices. Its variables are the period's, each `copies` times. */
typedef struct {
    GfClass *family;
    int rows, free, size;
    int sources, vectors; /* the sources, then the cells' unit currents */
    double *u;            /* size x rows */
    double *w;            /* size x size */
    double *v, *pushed;   /* vectors x size: the variables, and U' drive */
    double *waves;        /* vectors x rows */
} Matrices;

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

static double *own_block(const GfScatterer *part)
{
    return part->own + (size_t)part->first_source * (part->sources + 1);
}

static double core_permeability(const GfPart *part)
{
    return part->ring_count > 0 ? part->rings[part->ring_count - 1].permeability : 1;
}

static GfStatus condense_rings(Work *work, const GfRings *rings, int circuits)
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
                gf_transposed(echoed, 2 * count), 0, own_block(part), part->sources);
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

static void fill_column_flux(const Work *work, const Matrices *m, int index, int k)
{
    static const double complex POWER_OF_MINUS_I[4] = {1, -I, -1, I};
    const GfPeriod *period = &work->part->period;
    const GfPeriodColumn *column = &period->columns[index];
    const int copies = m->family->copies;
    const int n = m->family->harmonics[k] + 1;
    const double *transform =
        work->transforms[column->kind - period->kinds] + (size_t)(n - 1) * column->kind->apertures[0].size;
    const double complex phase =
        sqrt(period->repeats / (GF_PI * copies)) * gf_phasor(-n * period->part->columns[index].centre);
    const int sense = n % period->repeats == m->family->wave ? 1 : -1;
    for (int j = column->kind->rear; j < column->kind->variables; j++) {
        int p = 0;
        const double factor = gf_column_face(column->kind, false, j, &p);
        const double complex flux = factor * transform[p] * phase * POWER_OF_MINUS_I[p % 4];
        double *u = m->u + (size_t)column->variables[j] * copies * m->rows + 2 * k;
        u[0] = creal(flux);
        u[1] = cimag(flux);
        if (copies == 2) {
            u[m->rows] = sense * cimag(flux);
            u[m->rows + 1] = -sense * creal(flux);
        }
    }
}

static GfStatus fill_energy(const Work *work, const Matrices *m, GfArena *scratch)
{
    const GfPeriod *period = &work->part->period;
    const size_t width = (size_t)period->variables;
    const size_t copies = (size_t)m->family->copies;
    const double *cosine = work->energy + gf_class_row(m->family) * width * width;
    const double scale = sqrt(period->repeats / (double)copies);
    for (size_t i = 0; i < width; i++) {
        for (size_t j = 0; j < width; j++) {
            double *w = m->w + i * copies * m->size + j * copies;
            w[0] = scale * cosine[i * width + j];
            if (copies == 2) {
                w[1] = scale * cosine[(width + i) * width + j];
                w[m->size] = -w[1];
                w[m->size + 1] = w[0];
            }
        }
    }
    double *weighted = NULL;
    GF_TAKE(scratch, weighted, (size_t)m->size * m->rows);
    for (size_t i = 0; i < (size_t)m->size; i++) {
        for (int k = 0; k < m->rows; k++) {
            weighted[i * m->rows + k] = m->u[i * m->rows + k] * work->remainder[m->family->harmonics[k / 2]];
        }
    }
    gf_multiply(m->size, m->size, m->rows, 1, gf_plain(m->u, m->rows), gf_transposed(weighted, m->rows), 1, m->w,
                m->size);
    return GF_OK;
}

/* Takes the mean over the variables listed out of `count` vectors. */
static void remove_mean(const int *listed, int length, int count, double *values, size_t step, size_t stride)
{
    for (size_t j = 0; j < (size_t)count; j++) {
        double mean = 0;
        for (int k = 0; k < length; k++) {
            mean += values[j * stride + listed[k] * step] / length;
        }
        for (int k = 0; k < length; k++) {
            values[j * stride + listed[k] * step] -= mean;
        }
    }
}

/* The air behind the core encloses no current, so the fluxes that pass through the columns sum to 0.
 * That direction is projected out, and given a stiffness of its own so that the matrix stays definite. */
static GfStatus close_rear(const GfPeriod *period, const Matrices *m, GfArena *scratch)
{
    int *through = NULL;
    int count = 0;
    GF_TAKE(scratch, through, period->column_count);
    for (const GfPeriodColumn *column = period->columns; column < period->columns + period->column_count; column++) {
        if (column->kind->column->through) {
            through[count++] = column->variables[column->kind->free - 1];
        }
    }
    remove_mean(through, count, m->rows, m->u, (size_t)m->rows, 1);
    remove_mean(through, count, m->size, m->w, (size_t)m->size, 1);
    remove_mean(through, count, m->size, m->w, 1, (size_t)m->size);
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++) {
            m->w[(size_t)through[i] * m->size + through[j]] += 1.0 / count;
        }
    }
    return GF_OK;
}

static GfStatus factor_class(const Work *work, const Matrices *m)
{
    GfClass *family = m->family;
    const size_t free = (size_t)m->free;
    GF_TAKE(work->arena, family->factor, free * free);
    GF_TAKE(work->arena, family->coupling, (size_t)family->size * m->rows);
    for (size_t i = 0; i < free; i++) {
        memcpy(family->factor + i * free, m->w + i * m->size, free * sizeof *m->w);
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', m->free, family->factor, m->free) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "the matrix of a part's slots could not be factored");
    }
    /* The rear variables come first and send nothing to the gap, so they drop out of V = transfer U / factor. */
    const size_t rear = free - family->size;
    for (size_t i = 0; i < (size_t)family->size; i++) {
        for (int k = 0; k < m->rows; k++) {
            family->coupling[i * m->rows + k] =
                m->u[(rear + i) * m->rows + k] * work->transfer[family->harmonics[k / 2]];
        }
    }
    if (m->rows > 0) {
        cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, family->size, m->rows, 1,
                    family->factor + rear * (free + 1), m->free, family->coupling, m->rows);
    }
    return GF_OK;
}

/* Copies the sources' variables between this class's matrix and the rows of the Fourier transform. */
static void copy_states(const Work *work, const Matrices *m, bool back)
{
    const size_t width = (size_t)work->part->period.variables;
    const size_t copies = (size_t)m->family->copies;
    for (size_t source = 0; source < (size_t)m->sources; source++) {
        for (size_t k = 0; k < (size_t)m->size; k++) {
            double *state =
                work->states + ((gf_class_row(m->family) + k % copies) * m->sources + source) * width + k / copies;
            double *own = m->v + source * m->size + k;
            *(back ? state : own) = *(back ? own : state);
        }
    }
}

static int probe_variable(const GfPeriod *period, const GfClass *family, int probe)
{
    return period->probes[probe % period->cell_count] * family->copies + probe / period->cell_count;
}

static void solve_sources(const Work *work, const Matrices *m)
{
    const GfScatterer *part = work->part;
    copy_states(work, m, false);
    for (int k = m->sources; k < m->vectors; k++) {
        m->v[(size_t)k * m->size + probe_variable(&part->period, m->family, k - m->sources)] = 1;
    }
    gf_class_gather(m->family, part->harmonics, m->sources, work->drive, m->waves);
    gf_multiply(m->sources, m->size, m->rows, 1, gf_plain(m->waves, m->rows), gf_transposed(m->u, m->rows), 0,
                m->pushed, m->size);
    for (size_t k = 0; k < (size_t)m->sources; k++) {
        memcpy(m->v + k * m->size, m->pushed + k * m->size, m->free * sizeof *m->v);
    }
    gf_multiply(m->vectors, m->free, m->size - m->free, -1, gf_plain(m->v + m->free, m->size),
                gf_plain(m->w + (size_t)m->free * m->size, m->size), 1, m->v, m->size);
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', m->free, m->vectors, m->family->factor, m->free, m->v, m->size);
    copy_states(work, m, true);
}

static GfStatus add_emission(const Work *work, const Matrices *m)
{
    const GfScatterer *part = work->part;
    GfClass *family = m->family;
    GF_TAKE(work->arena, family->probes, (size_t)(m->vectors - m->sources) * m->rows);
    gf_class_gather(family, part->harmonics, m->sources, part->emitted, m->waves);
    for (size_t i = 0; i < (size_t)m->size; i++) {
        for (int k = 0; k < m->rows; k++) {
            m->u[i * m->rows + k] *= -work->transfer[family->harmonics[k / 2]];
        }
    }
    gf_multiply(m->sources, m->rows, m->size, 1, gf_plain(m->v, m->size), gf_plain(m->u, m->rows), 1, m->waves,
                m->rows);
    gf_class_scatter(family, part->harmonics, m->sources, m->waves, part->emitted);
    gf_multiply(m->vectors - m->sources, m->rows, m->size, 1 / GF_MU0,
                gf_plain(m->v + (size_t)m->sources * m->size, m->size), gf_plain(m->u, m->rows), 0, family->probes,
                m->rows);
    return GF_OK;
}

/* What each load links is the energy's slope along it, W v - U' drive. */
static void add_linkage(const Work *work, const Matrices *m)
{
    const GfScatterer *part = work->part;
    const int cells = part->period.cell_count;
    gf_multiply(m->sources, m->sources, m->size, -1, gf_plain(m->pushed, m->size), gf_transposed(m->v, m->size), 1,
                own_block(part), part->sources);
    gf_multiply(m->sources, m->size, m->size, 1, gf_plain(m->v, m->size), gf_plain(m->w, m->size), -1, m->pushed,
                m->size);
    gf_multiply(m->sources, m->sources, m->size - m->free, 1, gf_plain(m->v + m->free, m->size),
                gf_transposed(m->pushed + m->free, m->size), 1, own_block(part), part->sources);
    for (size_t source = 0; source < (size_t)m->sources; source++) {
        double *links = work->links + (source * part->period.repeats + gf_class_row(m->family)) * cells;
        for (int k = 0; k < m->family->copies * cells; k++) {
            links[k] = m->pushed[source * m->size + probe_variable(&part->period, m->family, k)] / GF_MU0;
        }
    }
}

static GfStatus condense_class(const Work *work, GfClass *family, GfArena *scratch)
{
    const GfPeriod *period = &work->part->period;
    Matrices m = {.family = family,
                  .rows = 2 * family->count,
                  .free = family->copies * period->free,
                  .size = family->copies * period->variables,
                  .sources = work->part->source_count,
                  .vectors = work->part->source_count + family->copies * period->cell_count};
    GF_TAKE(scratch, m.u, (size_t)m.size * m.rows);
    GF_TAKE(scratch, m.w, (size_t)m.size * m.size);
    GF_TAKE(scratch, m.v, (size_t)m.vectors * m.size);
    GF_TAKE(scratch, m.pushed, (size_t)m.sources * m.size);
    GF_TAKE(scratch, m.waves, (size_t)m.sources * m.rows);
    for (int column = 0; column < period->column_count; column++) {
        for (int k = 0; k < family->count; k++) {
            fill_column_flux(work, &m, column, k);
        }
    }
    GF_TRY(fill_energy(work, &m, scratch));
    GF_TRY(family->wave == 0 ? close_rear(period, &m, scratch) : GF_OK);
    GF_TRY(factor_class(work, &m));
    solve_sources(work, &m);
    add_linkage(work, &m);
    return add_emission(work, &m);
}

static GfStatus transform_mouths(Work *work)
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

static GfStatus transform_period(Work *work, const GfMachine *machine, GfSide side)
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

static GfStatus condense_columns(Work *work, const GfMachine *machine, GfSide side, const GfResolution *resolution)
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
        const GfStatus status = condense_class(work, family, &scratch);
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
    Work work = {.part = part, .arena = arena, .scratch = &scratch};
    GfStatus status = condense_rings(&work, rings, machine->circuit_count);
    if (status == GF_OK && machine->parts[side].column_count > 0) {
        status = condense_columns(&work, machine, side, resolution);
    }
    gf_arena_clear(&scratch);
    return status;
}
