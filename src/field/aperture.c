#include "field/aperture.h"

#include "base/bessel.h"
#include "base/numbers.h"

#include <lapacke.h>

/* Gegenbauer's parameter: the weight is (1 - x^2)^(NU - 1/2). */
static const double NU = 1.0 / 6;

GfStatus gf_aperture_create(double width, int size, GfArena *arena, GfAperture *aperture)
{
    *aperture = (GfAperture){.half = width / 2, .size = size};
    GF_TAKE(arena, aperture->scale, size);
    const double first = exp2(NU) * tgamma(NU + 1);
    double growth = 1; /* Gamma(p + 2 NU) / (p! Gamma(2 NU)) */
    for (int p = 0; p < size; p++) {
        aperture->scale[p] = first * sqrt(growth * (p + NU) / NU);
        growth *= (p + 2 * NU) / (p + 1);
    }
    return GF_OK;
}

void gf_aperture_transform(const GfAperture *aperture, double lambda, double *values)
{
    gf_bessel_orders(NU, lambda * aperture->half, aperture->size, values);
    for (int p = 0; p < aperture->size; p++) {
        values[p] *= aperture->scale[p];
    }
}

GfStatus gf_aperture_rule(const GfAperture *aperture, double clearance, GfArena *arena, GfApertureRule *rule)
{
    const int size = aperture->size;
    const double degree = fmin(23 / acosh(1 + clearance / aperture->half), 2000);
    const int count = (int)(size + degree) / 2 + 2;
    const int most = gf_max(count, size);
    double *steps = NULL; /* x P_k = steps[k + 1] P_(k + 1) + steps[k] P_(k - 1) */
    double *beside = NULL;
    rule->count = count;
    GF_TAKE(arena, steps, most + 1);
    GF_TAKE(arena, beside, most);
    GF_TAKE(arena, rule->offsets, count);
    GF_TAKE(arena, rule->weights, (size_t)count * size);
    for (int k = 1; k <= most; k++) {
        beside[k - 1] = steps[k] = sqrt(k * (k + 2 * NU - 1) / (4 * (k + NU) * (k + NU - 1)));
    }
    if (LAPACKE_dsterf_work(count, rule->offsets, beside) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "no Gauss rule of %d points was found for an aperture", count);
    }
    for (int node = 0; node < count; node++) {
        double *weights = rule->weights + (size_t)node * size;
        double previous = 0;
        double value = 1;
        double squares = 0;
        for (int k = 0; k < most; k++) {
            const double next = (rule->offsets[node] * value - steps[k] * previous) / steps[k + 1];
            squares += k < count ? value * value : 0;
            if (k < size) {
                weights[k] = value;
            }
            previous = value;
            value = next;
        }
        for (int p = 0; p < size; p++) {
            weights[p] /= squares;
        }
        rule->offsets[node] *= aperture->half;
    }
    return GF_OK;
}

/* -ln|x| is the integral of cos(a x) / a, which leaves Weber and Schafheitlin's integral of two Bessel functions. */
void gf_aperture_add_logarithm(const GfAperture *aperture, double *matrix)
{
    const int size = aperture->size;
    matrix[0] += 4.5 - log(2) - 0.75 * log(3) - 5 * GF_PI / (4 * sqrt(3)) - log(aperture->half);
    double along = 1 / tgamma(2 + 2 * NU); /* Gamma(m) / Gamma(m + 1 + 2 NU) */
    for (int m = 1; m < size; m++) {
        double across = tgamma(1 + 2 * NU) / (exp2(1 + 2 * NU) * pow(tgamma(1 + NU), 2));
        for (int k = 0; k <= m && m + k < size; k++) {
            const size_t p = m - k;
            const size_t q = m + k;
            const double entry = aperture->scale[p] * aperture->scale[q] * along * across;
            matrix[p * size + q] += entry;
            matrix[q * size + p] += k > 0 ? entry : 0;
            across *= (k - NU) / (1 + NU + k);
        }
        along *= m / (m + 1 + 2 * NU);
    }
}
