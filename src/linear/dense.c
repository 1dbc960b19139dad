#include "linear/dense.h"

#include <cblas.h>
#include <stddef.h>

/* y = keep y + scale m x, with m rows x depth as a factor. */
static void multiply_vector(int rows, int depth, double scale, GfFactor m, const double *x, int x_step, double keep,
                            double *y, int y_step)
{
    cblas_dgemv(CblasRowMajor, m.transposed ? CblasTrans : CblasNoTrans, m.transposed ? depth : rows,
                m.transposed ? rows : depth, scale, m.values, m.stride, x, x_step, keep, y, y_step);
}

void gf_multiply(int rows, int columns, int depth, double scale, GfFactor a, GfFactor b, double keep, double *c,
                 int stride)
{
    if (rows == 0 || columns == 0 || depth == 0) {
        for (size_t i = 0; i < (size_t)rows; i++) {
            for (int j = 0; j < columns; j++) {
                c[i * stride + j] = keep == 0 ? 0 : keep * c[i * stride + j];
            }
        }
    } else if (rows == 1) { /* dgemm would first copy the large factor, which costs more than the product */
        b.transposed = !b.transposed;
        multiply_vector(columns, depth, scale, b, a.values, a.transposed ? a.stride : 1, keep, c, 1);
    } else if (columns == 1) {
        multiply_vector(rows, depth, scale, a, b.values, b.transposed ? 1 : b.stride, keep, c, stride);
    } else {
        cblas_dgemm(CblasRowMajor, a.transposed ? CblasTrans : CblasNoTrans, b.transposed ? CblasTrans : CblasNoTrans,
                    rows, columns, depth, scale, a.values, a.stride, b.values, b.stride, keep, c, stride);
    }
}
