#include "base/bessel.h"

#include "base/numbers.h"

/* From here on Hankel's expansion reaches full precision. */
static const double LARGE = 20;

/* J_order(x) = sqrt(2 / (pi x)) Re[this e^(i (x - order pi / 2 - pi / 4))] */
static double complex hankel_series(double order, double x)
{
    const double step = 1 / (8 * x);
    double sums[4] = {1, 0, 0, 0};
    double term = 1;
    for (int k = 1; k < 2 * LARGE && fabs(term) > 1e-16; k++) {
        term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) * (step / k);
        sums[k % 4] += term;
    }
    return sums[0] - sums[2] + I * (sums[1] - sums[3]);
}

/* Stable while the order is below x. */
static void recur_upward(double order, double x, int count, double *values)
{
    const double complex wave = sqrt(2 / GF_PI) * pow(x, -0.5 - order) * gf_phasor(x - (order + 0.5) * GF_PI / 2);
    const double step = 2 / x;
    double value = creal(hankel_series(order, x) * wave);
    double next = cimag(hankel_series(order + 1, x) * wave);
    for (int p = 0; p < count; p++) {
        const double after = (order + p + 1) * step * next - value;
        values[p] = value;
        value = next;
        next = after;
    }
}

/* Miller's method, scaled by (x/2)^order = sum of (order + 2k) Gamma(order + k) / k! J_(order + 2k)(x). */
static void recur_downward(double order, double x, int count, double *values)
{
    const double highest = fmax(count, x);
    const double step = 2 / x;
    double above = 0;
    double value = 1;
    double sum = 0;
    for (int p = (int)(highest + 10 * cbrt(highest)) + 8; p >= 0; p--) {
        if (p < count) {
            values[p] = value;
        }
        if (p % 2 == 0) {
            sum = (order + p) * value + sum * (2 * order + p) / (p + 2);
        }
        const double below = (order + p) * step * value - above;
        above = value;
        value = below;
        if (fabs(value) > 1e150) {
            for (int k = p; k < count; k++) {
                values[k] = fabs(values[k]) < 1 ? 0 : values[k] * 1e-150;
            }
            above *= 1e-150;
            value *= 1e-150;
            sum *= 1e-150;
        }
    }
    const double scale = 1 / (sum * tgamma(order) * exp2(order));
    for (int p = 0; p < count; p++) {
        values[p] *= scale;
    }
}

void gf_bessel_orders(double order, double x, int count, double *values)
{
    if (x < 1e-30) {
        for (int p = 0; p < count; p++) {
            values[p] = p == 0 ? 1 / (exp2(order) * tgamma(order + 1)) : 0;
        }
    } else if (x >= LARGE && x >= count) {
        recur_upward(order, x, count, values);
    } else {
        recur_downward(order, x, count, values);
    }
}
