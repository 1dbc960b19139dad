/* Cholesky's method on one rank. With leading unknowns that are not coupled among themselves, the matrix is
 * [I W; W' S] = R' R with R = [I W; 0 U] and U' U = S - W' W, so only the last columns are kept. */
#include "base/numbers.h"
#include "linear/backends.h"
#include "linear/dense.h"

#include <cblas.h>
#include <lapacke.h>

GfStatus gf_lapack_factor(GfLinear *solver, const GfOperator *matrix, GfArena *arena)
{
    const GfDeal all = {.block = matrix->size, .ranks = 1};
    const int skipped = matrix->uncoupled;
    const int rest = matrix->size - skipped;
    solver->entries = (GfEntries){.rows = all, .columns = all, .skipped = skipped};
    GF_TRY(gf_entries_assemble(&solver->entries, matrix, arena));
    if (rest == 0) {
        return GF_OK;
    }
    double *values = solver->entries.values;
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, rest, skipped, -1, values, matrix->size, 1, values + skipped,
                matrix->size);
    const int pivot = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', rest, values + skipped, matrix->size);
    return pivot == 0 ? GF_OK : gf_not_positive(skipped + pivot, matrix->size);
}

/* Solves U' U x = b in panels, so that nearly all the work is products with the factor where it lies. */
static void substitute(int size, const double *factor, int height, int count, double *vectors, int stride)
{
    enum { PANEL = 12 };
    for (int first = 0; first < size; first += PANEL) {
        const int end = gf_min(size, first + PANEL);
        gf_multiply(count, end - first, first, -1, gf_plain(vectors, stride),
                    gf_transposed(factor + (size_t)first * height, height), 1, vectors + first, stride);
        for (int j = first; j < end; j++) {
            const double *column = factor + (size_t)j * height;
            for (double *x = vectors; x < vectors + (size_t)count * stride; x += stride) {
                double rest = x[j];
                for (int i = first; i < j; i++) {
                    rest -= column[i] * x[i];
                }
                x[j] = rest / column[j];
            }
        }
    }
    for (int end = size; end > 0; end -= PANEL) {
        const int first = gf_max(0, end - PANEL);
        for (int j = end - 1; j >= first; j--) {
            const double *column = factor + (size_t)j * height;
            for (double *x = vectors; x < vectors + (size_t)count * stride; x += stride) {
                x[j] /= column[j];
                for (int i = first; i < j; i++) {
                    x[i] -= column[i] * x[j];
                }
            }
        }
        gf_multiply(count, first, end - first, -1, gf_plain(vectors + first, stride),
                    gf_plain(factor + (size_t)first * height, height), 1, vectors, stride);
    }
}

void gf_lapack_solve(const GfLinear *solver, int count, double *vectors, int stride)
{
    const int size = solver->size;
    const int skipped = solver->entries.skipped;
    const int rest = size - skipped;
    const double *values = solver->entries.values;
    double *last = vectors + skipped;
    if (rest == 0) {
        return;
    }
    gf_multiply(count, rest, skipped, -1, gf_plain(vectors, stride), gf_transposed(values, size), 1, last, stride);
    if (count > GF_FEW_ROWS) {
        LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'U', rest, count, values + skipped, size, last, stride);
    } else {
        substitute(rest, values + skipped, size, count, last, stride);
    }
    gf_multiply(count, skipped, rest, -1, gf_plain(last, stride), gf_plain(values, size), 1, vectors, stride);
}
