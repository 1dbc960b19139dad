/* Cholesky's method on one rank. With leading unknowns that are not coupled among themselves, the matrix is
 * [I W; W' S] = R' R with R = [I W; 0 U] and U' U = S - W' W, so only the last columns are kept. */
#include "linear/backends.h"
#include "linear/dense.h"

#include <cblas.h>
#include <lapacke.h>

GfStatus gf_lapack_factor(GfSolver *solver, const GfOperator *matrix, GfArena *arena)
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

void gf_lapack_solve(const GfSolver *solver, int count, double *vectors, int stride)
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
    if (count > 4) {
        LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'U', rest, count, values + skipped, size, last, stride);
    } else { /* dpotrs would first copy the factor */
        for (double *x = last; x < last + (size_t)count * stride; x += stride) {
            cblas_dtrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, rest, values + skipped, size, x, 1);
            cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, rest, values + skipped, size, x, 1);
        }
    }
    gf_multiply(count, skipped, rest, -1, gf_plain(last, stride), gf_plain(values, size), 1, vectors, stride);
}
