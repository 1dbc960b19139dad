/* One complex polynomial at several points at once. */
#ifndef GF_BASE_HORNER_H
#define GF_BASE_HORNER_H

#include <complex.h>

enum { GF_HORNER_POINTS = 16 };

/* Replaces each z by the sum over k < count of coefficients[k] z^k. */
void gf_horner(int count, const double complex *coefficients, double complex z[GF_HORNER_POINTS]);

#endif
