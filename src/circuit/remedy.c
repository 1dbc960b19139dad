#include "circuit/remedy.h"

#include "base/numbers.h"
#include "study/bounds.h"

#include <string.h>

enum { MOST_REWEIGHTINGS = 5000 };

/* Below this determinant of their Gram matrix, the phases that are left lie on one axis. */
#define ONE_AXIS 1e-6

void gf_admit_phasors(const GfNetwork *network, void (*admit)(const GfNetwork *, double *), double complex *phasors)
{
    double real[GF_MOST_PHASES] = {0}, imaginary[GF_MOST_PHASES] = {0};
    for (int k = 0; k < network->phases; k++) {
        real[k] = creal(phasors[k]);
        imaginary[k] = cimag(phasors[k]);
    }
    admit(network, real);
    admit(network, imaginary);
    for (int k = 0; k < network->phases; k++) {
        phasors[k] = real[k] + I * imaginary[k];
    }
}

static double peak_of(int phases, const double complex *phasors)
{
    double peak = 0;
    for (int k = 0; k < phases; k++) {
        peak = fmax(peak, cabs(phasors[k]));
    }
    return peak;
}

/* Liang et al. (2022): a set of three keeps its field if the lost phase's current is taken from all three. */
static bool run_on_two_phases(const GfNetwork *network, double complex *phasors)
{
    bool any = false;
    for (int first = 0; first + 2 < network->phases; first += 3) {
        double complex lost = 0;
        int left = 0;
        for (int k = first; k < first + 3; k++) {
            lost += network->fed[k] ? 0 : phasors[k];
            left += network->fed[k];
        }
        for (int k = first; k < first + 3; k++) {
            phasors[k] = left >= 2 && network->fed[k] ? phasors[k] - lost : 0;
        }
        any |= left >= 2;
    }
    return any;
}

/* A phase's axis less the weighted mean of its star, which makes the currents that follow from it sum to zero. */
static double complex centred_axis(const GfNetwork *network, const double complex *axes, const double *ease, int phase)
{
    double complex sum = 0;
    double total = 0;
    for (int k = 0; network->star[phase] >= 0 && k < network->phases; k++) {
        sum += network->star[k] == network->star[phase] ? ease[k] * axes[k] : 0;
        total += network->star[k] == network->star[phase] ? ease[k] : 0;
    }
    return total > 0 ? axes[phase] - sum / total : axes[phase];
}

/* The least sum of |current|^2 / ease that gives this forward field and no backward one. Returns the determinant
 * of the axes' Gram matrix. */
static double keep_field(const GfNetwork *network, const double complex *axes, const double *ease,
                         double complex forward, double complex *phasors)
{
    double complex skew = 0;
    double size = 0;
    for (int k = 0; k < network->phases; k++) {
        phasors[k] = centred_axis(network, axes, ease, k);
        size += ease[k] * creal(phasors[k] * conj(phasors[k]));
        skew += ease[k] * phasors[k] * phasors[k];
    }
    const double determinant = size * size - creal(skew * conj(skew));
    for (int k = 0; determinant > 0 && k < network->phases; k++) {
        phasors[k] = ease[k] * forward * (size * phasors[k] - skew * conj(phasors[k])) / determinant;
    }
    return determinant / 4;
}

/* Phases above the limit are weighted more and more, and so pass their share to the others. If no currents fit, this
 * becomes Lawson's iteration, and ends on those with the least peak. */
static bool run_at_least_loss(const GfNetwork *network, const double complex *axes, double limit,
                              double complex *phasors)
{
    const int phases = network->phases;
    double ease[GF_MOST_PHASES] = {0};
    double complex forward = 0;
    for (int k = 0; k < phases; k++) {
        forward += phasors[k] * conj(axes[k]);
        ease[k] = network->fed[k];
    }
    if (keep_field(network, axes, ease, forward, phasors) < ONE_AXIS) {
        return false;
    }
    double most_ease = 1, change = limit > 0;
    for (int pass = 0; pass < MOST_REWEIGHTINGS && change > 1e-12; pass++) {
        double least_ease = INFINITY;
        change = 0;
        for (int k = 0; k < phases; k++) {
            if (network->fed[k]) {
                const double eased = fmin(most_ease, ease[k] * limit / cabs(phasors[k]));
                change = fmax(change, fabs(eased / ease[k] - 1));
                least_ease = fmin(least_ease, eased);
                ease[k] = eased;
            }
        }
        most_ease = fmin(most_ease / least_ease, 1e6);
        for (int k = 0; k < phases; k++) {
            ease[k] = fmin(most_ease, ease[k] / least_ease);
        }
        keep_field(network, axes, ease, forward, phasors);
    }
    return true;
}

GfVerdict gf_remedy_sinusoids(GfRemedy remedy, double limit, const GfNetwork *network, const double complex *axes,
                              double complex *phasors)
{
    GfVerdict verdict = {.runs = true};
    if (remedy == GF_REMEDY_TWO_PHASE && !run_on_two_phases(network, phasors)) {
        verdict = (GfVerdict){false, "cannot run: no set of three has two phases left"};
    } else if (remedy >= GF_REMEDY_LEAST_LOSS && !run_at_least_loss(network, axes, limit, phasors)) {
        verdict = (GfVerdict){false, "cannot run: the phases that are left make no rotating field"};
        memset(phasors, 0, (size_t)network->phases * sizeof *phasors);
    }
    gf_admit_phasors(network, gf_network_admit_currents, phasors);
    const double peak = peak_of(network->phases, phasors);
    for (int k = 0; limit > 0 && peak > limit && k < network->phases; k++) {
        phasors[k] *= limit / peak;
    }
    verdict.note = limit > 0 && peak > limit * (1 + 1e-6) ? GF_HELD_BACK : verdict.note;
    return verdict;
}
