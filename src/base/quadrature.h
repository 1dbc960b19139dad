/* Gauss-Legendre quadrature and Legendre series. */
#ifndef GF_BASE_QUADRATURE_H
#define GF_BASE_QUADRATURE_H

/* Fills `count` rising nodes on (from, to) and their weights, which sum to to - from. */
void gf_gauss(int count, double from, double to, double *nodes, double *weights);

/* The sum of coefficients[j] P_j(x). Its derivative goes to `slope` unless that is NULL. */
double gf_legendre_sum(int count, const double *coefficients, double x, double *slope);

#endif
