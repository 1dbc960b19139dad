/* The functions that carry the flux through an aperture: (1 - x^2)^(-1/3) times orthonormal Gegenbauer
 * polynomials, which have the field's singularity at an iron corner. Function 0 integrates to 1 over the
 * aperture's angle, and the others to 0. */
#ifndef GF_FIELD_APERTURE_H
#define GF_FIELD_APERTURE_H

#include "base/arena.h"

typedef struct {
    double half; /* of its width */
    int size;
    double *scale; /* of each function's Bessel function */
} GfAperture;

GfStatus gf_aperture_create(double width, int size, GfArena *arena, GfAperture *aperture);

/* The integral of function p against e^(i lambda (theta - middle)) is i^p values[p]. */
void gf_aperture_transform(const GfAperture *aperture, double lambda, double *values);

/* A Gauss rule: the integral of function p against f is the sum of weights[node][p] f(middle + offsets[node]). */
typedef struct {
    int count;
    double *offsets, *weights;
} GfApertureRule;

/* Good to 1e-10 for a function whose nearest singularity is the angle `clearance` beyond an edge. */
GfStatus gf_aperture_rule(const GfAperture *aperture, double clearance, GfArena *arena, GfApertureRule *rule);

/* Adds the double integrals of two functions against -ln|theta - theta'| to a matrix, size x size. */
void gf_aperture_add_logarithm(const GfAperture *aperture, double *matrix);

#endif
