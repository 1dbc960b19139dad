/* The inner product, inline: the circuits' vectors are too short for a call to BLAS to pay. */
#ifndef GF_CIRCUIT_INNER_H
#define GF_CIRCUIT_INNER_H

static inline double gf_inner(int count, const double *a, const double *b)
{
    double sum = 0;
    for (int k = 0; k < count; k++) {
        sum += a[k] * b[k];
    }
    return sum;
}

#endif
