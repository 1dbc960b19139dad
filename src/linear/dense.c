#include "linear/dense.h"

#include "base/numbers.h"

#include <cblas.h>
#include <stddef.h>
#include <string.h>

/* A product of few rows goes in tiles: TALL of its rows, by WIDE of the rows in which b is stored. */
enum { TALL = 4, WIDE = 3, LANES = 4 };
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

typedef struct {
    int length; /* of b's stored rows */
    double scale;
    size_t a_stride, b_stride, c_stride;
} Shape;

#define INLINED static inline __attribute__((always_inline))

/* c += scale a b', for one tile. */
INLINED void add_dots(int tall, int wide, Shape shape, const double *a, const double *b, double *c)
{
    Lanes sums[TALL][WIDE] = {{{0}}};
    int k = 0;
    for (; k + LANES <= shape.length; k += LANES) {
#pragma GCC unroll 4
        for (int i = 0; i < tall; i++) {
#pragma GCC unroll 4
            for (int j = 0; j < wide; j++) {
                sums[i][j] +=
                    *(const Lanes *)(a + i * shape.a_stride + k) * *(const Lanes *)(b + j * shape.b_stride + k);
            }
        }
    }
#pragma GCC unroll 4
    for (int i = 0; i < tall; i++) {
#pragma GCC unroll 4
        for (int j = 0; j < wide; j++) {
            double sum = (sums[i][j][0] + sums[i][j][2]) + (sums[i][j][1] + sums[i][j][3]);
            for (int rest = 0; rest < shape.length % LANES; rest++) {
                sum += a[i * shape.a_stride + k + rest] * b[j * shape.b_stride + k + rest];
            }
            c[i * shape.c_stride + j] += shape.scale * sum;
        }
    }
}

/* c += scale a b, for one tile. */
INLINED void add_rows(int tall, int wide, Shape shape, const double *a, const double *b, double *c)
{
    double factors[TALL][WIDE] = {{0}};
    for (int i = 0; i < tall; i++) {
        for (int j = 0; j < wide; j++) {
            factors[i][j] = shape.scale * a[i * shape.a_stride + j];
        }
    }
#pragma omp simd
    for (int k = 0; k < shape.length; k++) {
        const double column[WIDE] = {b[k], wide > 1 ? b[shape.b_stride + k] : 0,
                                     wide > 2 ? b[2 * shape.b_stride + k] : 0};
#pragma GCC unroll 4
        for (int i = 0; i < tall; i++) {
            double sum = c[i * shape.c_stride + k];
#pragma GCC unroll 4
            for (int j = 0; j < wide; j++) {
                sum += factors[i][j] * column[j];
            }
            c[i * shape.c_stride + k] = sum;
        }
    }
}

INLINED void add_tile(bool dots, int tall, int wide, Shape shape, const double *a, const double *b, double *c)
{
    if (dots) {
        add_dots(tall, wide, shape, a, b, c);
    } else {
        add_rows(tall, wide, shape, a, b, c);
    }
}

/* Every tile's size is a constant, so that its sums stay in registers. */
INLINED void add_strip(bool dots, int rows, int wide, Shape shape, const double *a, const double *b, double *c)
{
    for (; rows >= TALL; rows -= TALL, a += TALL * shape.a_stride, c += TALL * shape.c_stride) {
        add_tile(dots, TALL, wide, shape, a, b, c);
    }
    if (rows == 3) {
        add_tile(dots, 3, wide, shape, a, b, c);
    } else if (rows == 2) {
        add_tile(dots, 2, wide, shape, a, b, c);
    } else if (rows == 1) {
        add_tile(dots, 1, wide, shape, a, b, c);
    }
}

GF_VECTORISED static void add_few_rows(bool dots, int rows, int stored, Shape shape, const double *a, const double *b,
                                       double *c)
{
    int j = 0;
    for (; j + WIDE <= stored; j += WIDE) {
        add_strip(dots, rows, WIDE, shape, dots ? a : a + j, b + j * shape.b_stride, dots ? c + j : c);
    }
    for (; j < stored; j++) {
        add_strip(dots, rows, 1, shape, dots ? a : a + j, b + j * shape.b_stride, dots ? c + j : c);
    }
}

static void keep_rows(int rows, int columns, double keep, double *c, size_t stride)
{
    for (size_t i = 0; i < (size_t)rows && keep != 1 && columns > 0; i++) {
        if (keep == 0) {
            memset(c + i * stride, 0, columns * sizeof *c);
        } else {
            cblas_dscal(columns, keep, c + i * stride, 1);
        }
    }
}

void gf_multiply(int rows, int columns, int depth, double scale, GfFactor a, GfFactor b, double keep, double *c,
                 int stride)
{
    if (rows == 0 || columns == 0 || depth == 0) {
        keep_rows(rows, columns, keep, c, (size_t)stride);
    } else if (rows <= GF_FEW_ROWS && !a.transposed && (b.transposed || columns >= LANES)) {
        const Shape shape = {b.transposed ? depth : columns, scale, (size_t)a.stride, (size_t)b.stride, (size_t)stride};
        keep_rows(rows, columns, keep, c, (size_t)stride);
        add_few_rows(b.transposed, rows, b.transposed ? columns : depth, shape, a.values, b.values, c);
    } else if (columns == 1) {
        cblas_dgemv(CblasRowMajor, a.transposed ? CblasTrans : CblasNoTrans, a.transposed ? depth : rows,
                    a.transposed ? rows : depth, scale, a.values, a.stride, b.values, b.transposed ? 1 : b.stride, keep,
                    c, stride);
    } else {
        cblas_dgemm(CblasRowMajor, a.transposed ? CblasTrans : CblasNoTrans, b.transposed ? CblasTrans : CblasNoTrans,
                    rows, columns, depth, scale, a.values, a.stride, b.values, b.stride, keep, c, stride);
    }
}
