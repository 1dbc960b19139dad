#include "field/hankel.h"

#include "base/numbers.h"
#include "base/quadrature.h"

#include <cblas.h>
#include <string.h>

/* J_n(x) is below 1e-8 from here on. */
static int negligible_order(double x)
{
    return (int)(fabs(x) + 7 * cbrt(fabs(x))) + 10;
}

GfHankel gf_hankel_size(double inner, double outer, double most_wave)
{
    GfHankel hankel = {.step = 1.2 / most_wave};
    /* Half a step off the axis, so that no argument is 0. */
    hankel.first = (floor(inner / hankel.step - 0.5) + 1.5 - 0.5 * GF_STENCIL) * hankel.step;
    hankel.radii = (int)((outer - hankel.first) / hankel.step) + GF_STENCIL / 2 + 2;
    /* Products of two Bessel functions swing as cos(2 k r), and a Gauss node resolves two radians each way. */
    hankel.waves = (int)(0.575 * most_wave * outer) + 24;
    hankel.highest = (int)(most_wave * outer) + 1;
    return hankel;
}

GF_VECTORISED static void recur(size_t count, double order, const double *two_over_x, const double *start,
                                const double *seed, const double *bessel, double *above)
{
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double below = order * two_over_x[j] * bessel[j] - above[j], first = seed[j];
        above[j] = start[j] == order ? first : below;
    }
}

void gf_hankel_descend(GfHankel *hankel, int order)
{
    const size_t count = (size_t)hankel->radii * (size_t)hankel->waves;
    for (; hankel->order > order; hankel->order--) {
        double *below = hankel->above;
        recur(count, hankel->order, hankel->two_over_x, hankel->start, hankel->seed, hankel->bessel, below);
        hankel->above = hankel->bessel;
        hankel->bessel = below;
    }
}

/* A first descent, from seeds of 1, finds the seeds that make J_0 + 2 J_2 + 2 J_4 + ... = 1. */
static void normalise(GfHankel *hankel, double *sum)
{
    const size_t count = (size_t)hankel->radii * (size_t)hankel->waves;
    const int top = hankel->order;
    for (int order = top - top % 2; order >= 0; order -= 2) {
        gf_hankel_descend(hankel, order);
        cblas_daxpy((int)count, order ? 2 : 1, hankel->bessel, 1, sum, 1);
    }
    for (size_t j = 0; j < count; j++) {
        hankel->seed[j] = 1 / sum[j];
    }
    memset(hankel->bessel, 0, count * sizeof(double));
    memset(hankel->above, 0, count * sizeof(double));
    hankel->order = top;
}

GfStatus gf_hankel_create(double inner, double outer, double most_wave, GfArena *arena, GfHankel *hankel)
{
    *hankel = gf_hankel_size(inner, outer, most_wave);
    const size_t waves = (size_t)hankel->waves, count = (size_t)hankel->radii * waves;
    double *sum = NULL;
    GF_TAKE(arena, hankel->k, waves);
    GF_TAKE(arena, hankel->measure, waves);
    GF_TAKE(arena, hankel->bessel, count);
    GF_TAKE(arena, hankel->above, count);
    GF_TAKE(arena, hankel->two_over_x, count);
    GF_TAKE(arena, hankel->start, count);
    GF_TAKE(arena, hankel->seed, count);
    GF_TAKE(arena, sum, count);
    gf_gauss(hankel->waves, 0, most_wave, hankel->k, hankel->measure);
    for (size_t a = 0; a < waves; a++) {
        hankel->measure[a] *= hankel->k[a];
        for (int b = 0; b < hankel->radii; b++) {
            const double x = hankel->k[a] * (hankel->first + b * hankel->step);
            const size_t j = (size_t)b * waves + a;
            const int start = negligible_order(x);
            hankel->two_over_x[j] = 2 / x;
            hankel->start[j] = start;
            hankel->seed[j] = 1;
            hankel->order = gf_max(hankel->order, start);
        }
    }
    normalise(hankel, sum);
    return GF_OK;
}

GfStencil gf_hankel_stencil(const GfHankel *hankel, double radius)
{
    static const double denominators[GF_STENCIL] = {-5040, 720, -240, 144, -144, 240, -720, 5040};
    const double place = (radius - hankel->first) / hankel->step;
    GfStencil stencil = {.first = gf_max(0, gf_min((int)place + 1 - GF_STENCIL / 2, hankel->radii - GF_STENCIL))};
    double before = 1, after = 1;
    for (int j = 0; j < GF_STENCIL; j++) {
        stencil.weights[j] = before / denominators[j];
        before *= place - stencil.first - j;
    }
    for (int j = GF_STENCIL - 1; j >= 0; j--) {
        stencil.weights[j] *= after;
        after *= place - stencil.first - j;
    }
    return stencil;
}

void gf_stencil_spread(const GfStencil *stencil, double share, double *grid)
{
    for (int j = 0; j < GF_STENCIL; j++) {
        grid[stencil->first + j] += share * stencil->weights[j];
    }
}

void gf_hankel_transform(const GfHankel *hankel, const double *weights, double *transform)
{
    cblas_dgemv(CblasRowMajor, CblasTrans, hankel->radii, hankel->waves, 1, hankel->bessel, hankel->waves, weights, 1,
                0, transform, 1);
}
