#include "study/sampling.h"

#include "base/numbers.h"

/* One step of SplitMix64 (Steele, Lea and Flood, 2014). */
static uint64_t mix(uint64_t state, uint64_t more)
{
    uint64_t x = state + (more + 1) * UINT64_C(0x9E3779B97F4A7C15);
    x = (x ^ (x >> 30U)) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ (x >> 27U)) * UINT64_C(0x94D049BB133111EB);
    return x ^ (x >> 31U);
}

/* A permutation of 0 ... count - 1 with no table: a Feistel network, applied until it lands in the range. */
static uint64_t shuffle(uint64_t index, uint64_t count, uint64_t key)
{
    unsigned half = 2;
    while (UINT64_C(1) << (2 * half) < count) {
        half++;
    }
    const uint64_t mask = (UINT64_C(1) << half) - 1;
    do {
        for (uint64_t round = 0; round < 8; round++) {
            const uint64_t low = index & mask;
            index = low << half | ((index >> half) ^ (mix(key, low * 8 + round) & mask));
        }
    } while (index >= count);
    return index;
}

double gf_sample_uniform(const GfDraw *sample, uint64_t stream)
{
    const uint64_t key = mix(mix(0, sample->seed), stream);
    const double share = ((double)(mix(key, (uint64_t)sample->index) >> 12U) + 0.5) * 0x1p-52;
    if (!sample->latin) {
        return share;
    }
    const uint64_t stratum = shuffle((uint64_t)sample->index, (uint64_t)sample->count, mix(~key, 0));
    return fmin(((double)stratum + share) / sample->count, 1 - 0x1p-53);
}

static double normal_share(double x)
{
    return erfc(-x / sqrt(2)) / 2;
}

/* Newton's method on the logarithm of the lower tail. That is concave, so it converges from the left. */
static double lower_quantile(double share)
{
    double x = -sqrt(-2 * log(share));
    double step = 1;
    while (step > 1e-9) {
        const double below = normal_share(x);
        step = log(share / below) * below * sqrt(GF_TURN) * exp(x * x / 2);
        x += step;
    }
    return x;
}

double gf_normal_quantile(double share, double mean, double deviation, double least, double most)
{
    if (deviation == 0) {
        return mean;
    }
    const double low = normal_share((least - mean) / deviation);
    const double high = normal_share((most - mean) / deviation);
    const double at = low + share * (high - low);
    const double x = lower_quantile(fmax(fmin(at, 1 - at), 1e-100));
    return fmin(fmax(mean + deviation * (at < 0.5 ? x : -x), least), most);
}
