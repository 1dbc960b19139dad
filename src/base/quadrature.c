#include "base/quadrature.h"

#include "base/numbers.h"

static double legendre(int degree, double x, double *slope)
{
    double previous = 1;
    double value = x;
    for (int j = 2; j <= degree; j++) {
        const double next = ((2 * j - 1) * x * value - (j - 1) * previous) / j;
        previous = value;
        value = next;
    }
    *slope = degree * (x * value - previous) / (x * x - 1);
    return value;
}

void gf_gauss(int count, double from, double to, double *nodes, double *weights)
{
    const double half = (to - from) / 2;
    for (int k = 0; k < (count + 1) / 2; k++) {
        double x = cos(GF_PI * (k + 0.75) / (count + 0.5));
        double slope = 1;
        for (int step = 0; step < 6; step++) { /* Newton, from a guess that is good to 1e-2 */
            const double value = legendre(count, x, &slope);
            x -= value / slope;
        }
        nodes[k] = from + half * (1 - x);
        nodes[count - 1 - k] = from + half * (1 + x);
        weights[k] = weights[count - 1 - k] = 2 * half / ((1 - x * x) * slope * slope);
    }
}

double gf_legendre_sum(int count, const double *coefficients, double x, double *slope)
{
    double previous = 0;
    double value = 1;
    double derivative = 0;
    double sum = 0;
    double slope_sum = 0;
    for (int j = 0; j < count; j++) {
        sum += coefficients[j] * value;
        slope_sum += coefficients[j] * derivative;
        const double next = ((2 * j + 1) * x * value - j * previous) / (j + 1);
        derivative = x * derivative + (j + 1) * value;
        previous = value;
        value = next;
    }
    if (slope) {
        *slope = slope_sum;
    }
    return sum;
}
