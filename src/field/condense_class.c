/* Condenses one class of symmetry.
 *
 * With v a class's variables, M = U v is the flux into the mouths by harmonic. The part's energy is
 * v' W v - 2 drive . M, where `drive` is the potential that the rings' sources put on the core. It is least in
 * the free variables, and the mouths emit -transfer M. */
#include "field/condense.h"

#include "base/numbers.h"
#include "linear/dense.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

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

static void fill_column_flux(const GfCondensing *work, const Matrices *m, int index, int k)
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

static GfStatus fill_energy(const GfCondensing *work, const Matrices *m, GfArena *scratch)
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

static GfStatus factor_class(const GfCondensing *work, const Matrices *m)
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
static void copy_states(const GfCondensing *work, const Matrices *m, bool back)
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

static void solve_sources(const GfCondensing *work, const Matrices *m)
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

static GfStatus add_emission(const GfCondensing *work, const Matrices *m)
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
static void add_linkage(const GfCondensing *work, const Matrices *m)
{
    const GfScatterer *part = work->part;
    const int cells = part->period.cell_count;
    gf_multiply(m->sources, m->sources, m->size, -1, gf_plain(m->pushed, m->size), gf_transposed(m->v, m->size), 1,
                gf_own_block(part), part->sources);
    gf_multiply(m->sources, m->size, m->size, 1, gf_plain(m->v, m->size), gf_plain(m->w, m->size), -1, m->pushed,
                m->size);
    gf_multiply(m->sources, m->sources, m->size - m->free, 1, gf_plain(m->v + m->free, m->size),
                gf_transposed(m->pushed + m->free, m->size), 1, gf_own_block(part), part->sources);
    for (size_t source = 0; source < (size_t)m->sources; source++) {
        double *links = work->links + (source * part->period.repeats + gf_class_row(m->family)) * cells;
        for (int k = 0; k < m->family->copies * cells; k++) {
            links[k] = m->pushed[source * m->size + probe_variable(&part->period, m->family, k)] / GF_MU0;
        }
    }
}

GfStatus gf_condense_class(const GfCondensing *work, GfClass *family, GfArena *scratch)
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
