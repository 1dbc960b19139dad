/* Random and Latin-hypercube draws. Each follows from its seed, sample and stream alone, so that any rank
 * can make any one of them. */
#ifndef GF_STUDY_SAMPLING_H
#define GF_STUDY_SAMPLING_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t seed;
    int index, count;
    bool latin; /* each stream meets each of `count` equally likely strata once */
} GfDraw;

/* Uniform on (0, 1). Streams are independent of one another. */
double gf_sample_uniform(const GfDraw *sample, uint64_t stream);

/* The value below which lies `share` of a normal distribution that is cut off at `least` and `most`. */
double gf_normal_quantile(double share, double mean, double deviation, double least, double most);

#endif
