/* Hankel transforms of every order on one band of radii, up to one wave number. */
#ifndef GF_FIELD_HANKEL_H
#define GF_FIELD_HANKEL_H

#include "base/arena.h"

enum { GF_STENCIL = 8 };

/* J_n(k r) on Gauss nodes in k and an even grid in r, for one order n at a time. The orders come from the
 * highest down, as Miller's recurrence gives them, so no table of all orders is ever held. */
typedef struct {
    int waves, radii;
    int highest;         /* above this order, every J_n is negligible */
    double *k, *measure; /* a function is the sum of measure x transform x J_n(k r) */
    double first, step;  /* of the grid */
    int order;           /* that `bessel` holds */
    double *bessel;      /* radii x waves */
    double *above, *two_over_x, *start, *seed;
} GfHankel;

/* Interpolates from the grid to one radius. */
typedef struct {
    int first;
    double weights[GF_STENCIL];
} GfStencil;

/* Sets only the counts and the grid. */
GfHankel gf_hankel_size(double inner, double outer, double most_wave);

GfStatus gf_hankel_create(double inner, double outer, double most_wave, GfArena *arena, GfHankel *hankel);

/* Steps down to `order`, which must not lie above the present one. */
void gf_hankel_descend(GfHankel *hankel, int order);

GfStencil gf_hankel_stencil(const GfHankel *hankel, double radius);

/* Adds a point's share of an integral over r to weights on the grid. */
void gf_stencil_spread(const GfStencil *stencil, double share, double *grid);

/* The sum over the grid of weights x J_n(k r), for each k. */
void gf_hankel_transform(const GfHankel *hankel, const double *weights, double *transform);

#endif
