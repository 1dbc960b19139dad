/* Bessel functions of the first kind, many orders at once. */
#ifndef GF_BASE_BESSEL_H
#define GF_BASE_BESSEL_H

/* values[p] = J_(order + p)(x) / x^order for p = 0 ... count - 1, with 0 < order < 1 and x >= 0. */
void gf_bessel_orders(double order, double x, int count, double *values);

#endif
