/* Products of small dense matrices, stored by rows. */
#ifndef GF_LINEAR_DENSE_H
#define GF_LINEAR_DENSE_H

#include <stdbool.h>

/* A few sources times a large matrix is the usual product here. BLAS would first copy the large factor, which costs
 * more than the product does; so a product of up to this many rows reads it in place. */
enum { GF_FEW_ROWS = 8 };

/* A matrix as a factor of a product; `stride` is the distance between its stored rows. */
typedef struct {
    const double *values;
    int stride;
    bool transposed;
} GfFactor;

static inline GfFactor gf_plain(const double *values, int stride)
{
    return (GfFactor){values, stride, false};
}

static inline GfFactor gf_transposed(const double *values, int stride)
{
    return (GfFactor){values, stride, true};
}

/* c = keep c + scale a b, where c is rows x columns and `depth` is summed over. Any size may be 0. */
void gf_multiply(int rows, int columns, int depth, double scale, GfFactor a, GfFactor b, double keep, double *c,
                 int stride);

#endif
