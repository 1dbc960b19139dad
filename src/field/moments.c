#include "field/moments.h"

#include "base/numbers.h"
#include "base/quadrature.h"

int gf_patch_bands(const GfPatch *patch, GfBand *bands)
{
    if (patch->kind == GF_PATCH_PROFILE) {
        return 0;
    }
    bands[0] = (GfBand){GF_BAND_COIL, patch->inner, patch->outer, log(patch->inner), log(patch->outer)};
    if (patch->kind == GF_PATCH_COIL) {
        return 1;
    }
    bands[1] = bands[0];
    bands[0].kind = GF_BAND_MAGNET;
    bands[1].kind = GF_BAND_FACES;
    return 2;
}

void gf_patch_moments(const GfPatch *patch, double permeability, double lambda, double origin, double complex *moments)
{
    const double half = (patch->to - patch->from) / 2;
    const double middle = (patch->from + patch->to) / 2;
    const double complex phase = patch->strength * gf_phasor(lambda * (middle - origin));
    if (patch->kind == GF_PATCH_COIL) {
        const double depth = (patch->outer * patch->outer - patch->inner * patch->inner) / 2;
        moments[0] = GF_MU0 * gf_sinc(lambda * half) * phase / (patch->home == GF_ON_SURFACE ? 1 : depth);
        return;
    }
    /* s = [d(r M_theta)/du - r dM_r/dtheta] / mu, where M_r + i M_theta = e^(i (tilt + twist (theta - axis))). */
    const double complex turn = gf_phasor(patch->tilt + patch->twist * (middle - patch->axis));
    const double complex up = half * gf_sinc((lambda + patch->twist) * half) * turn;
    const double complex down = half * gf_sinc((lambda - patch->twist) * half) * conj(turn);
    moments[1] = -I * (up - down) * phase / permeability;
    moments[0] = moments[1] + I * lambda * (up + down) * phase / permeability;
}

static double faded(double x)
{
    return x > 80 ? 0 : exp(-x);
}

double gf_band_field(const GfBand *band, double lambda, double u, double *slope)
{
    double below = 0; /* what comes from smaller radii */
    double above = 0;
    if (band->kind == GF_BAND_FACES) {
        below = band->inner * faded(lambda * (u - band->from));
        above = -band->outer * faded(lambda * (band->to - u));
    } else {
        const double power = band->kind == GF_BAND_COIL ? 2 : 1;
        const double at = fmin(fmax(u, band->from), band->to);
        if (u > band->from) {
            below = faded(lambda * (u - at) - power * at) * gf_fading(lambda + power, at - band->from);
        }
        if (u < band->to) {
            above = faded(lambda * (at - u) - power * at) * gf_fading(lambda - power, band->to - at);
        }
    }
    if (slope) {
        *slope = (above - below) / 2;
    }
    return (below + above) / (2 * lambda);
}

double gf_band_mutual(const GfBand *p, const GfBand *q, double lambda)
{
    if (p->from == q->from) {
        const double depth = p->to - p->from;
        return pow(p->inner, 4) * (gf_fading(-4, depth) - gf_fading(lambda - 2, depth)) / (lambda * (lambda + 2));
    }
    const GfBand *lower = p->from < q->from ? p : q;
    const GfBand *upper = p->from < q->from ? q : p;
    return gf_band_field(lower, lambda, upper->from, NULL) * upper->inner * upper->inner *
           gf_fading(lambda - 2, upper->to - upper->from);
}

double gf_band_beyond(const GfBand *band, double u)
{
    const double r = fmin(fmax(exp(u), band->inner), band->outer);
    if (band->kind == GF_BAND_COIL) {
        return (band->outer * band->outer - r * r) / 2;
    }
    return band->kind == GF_BAND_MAGNET ? band->outer - r : -band->outer;
}

double gf_band_rise(const GfBand *band, double start, double u)
{
    const double inside = fmin(fmax(u, band->from), band->to) - band->from;
    if (band->kind == GF_BAND_COIL) {
        return gf_band_beyond(band, band->from) * (fmin(u, band->from) - start) +
               (band->outer * band->outer * inside - band->inner * band->inner * gf_fading(-2, inside)) / 2;
    }
    return band->kind == GF_BAND_MAGNET ? band->outer * inside - band->inner * expm1(inside) : -band->outer * inside;
}

double gf_band_mean_mutual(const GfBand *p, const GfBand *q, double start)
{
    /* By parts it is the integral of the lower band against the upper one's rise, which is smooth across it. */
    enum { NODES = 16 };
    const GfBand *lower = p->from < q->from ? p : q;
    const GfBand *upper = p->from < q->from ? q : p;
    double nodes[NODES];
    double weights[NODES];
    gf_gauss(NODES, lower->from, lower->to, nodes, weights);
    double sum = 0;
    for (int k = 0; k < NODES; k++) {
        sum += weights[k] * exp(2 * nodes[k]) * gf_band_rise(upper, start, nodes[k]);
    }
    return sum;
}

GfLayerMode gf_layer_mode(double lambda, double depth)
{
    return (GfLayerMode){lambda, faded(lambda * depth), 2 * lambda * gf_fading(2 * lambda, depth)};
}

void gf_layer_images(GfLayerMode mode, int walls, const double ends[2], double images[2])
{
    images[0] = (walls * ends[0] + mode.fade * ends[1]) / mode.opening;
    images[1] = (walls * ends[1] + mode.fade * ends[0]) / mode.opening;
}
