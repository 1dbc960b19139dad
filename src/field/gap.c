#include "field/gap.h"

#include "base/numbers.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

/* Entries below this are dropped: far below what the harmonics that are left out would add. */
static const double NEGLIGIBLE = 1e-8;
/* The same in the steps that lead to them, where reflections can magnify an error a thousandfold. */
static const double NEGLIGIBLE_STEP = 1e-11;

/* The logarithm of the translation's entry (k, j), by the binomial theorem:
 * sqrt(k / j) C(k - 1, j - 1) (offset / outer)^(k - j) (inner / outer)^j. */
static double log_translation(double outer, double inner, double offset, int k, int j)
{
    return 0.5 * log((double)k / j) + lgamma(k) - lgamma(j) - lgamma(k - j + 1) +
           (k > j ? (k - j) * log(offset / outer) : 0) + j * log(inner / outer);
}

static int translation_reach(double outer, double inner, int harmonics, double offset)
{
    int reach = 0;
    for (int k = harmonics; k > 1 && offset > 0; k -= 1 + k / 16) {
        reach = gf_max(reach, (int)(k * offset / (inner + offset))); /* where a row peaks */
        while (reach < k - 1 && log_translation(outer, inner, offset, k, k - reach - 1) > log(NEGLIGIBLE_STEP)) {
            reach++;
        }
    }
    return gf_min(reach, harmonics - 1);
}

int gf_gap_reach(double outer, double inner, int harmonics, double offset)
{
    if (offset == 0) {
        return 0;
    }
    /* Reflections spread a harmonic as the Fourier series of 1 / (1 - share cos theta) does. */
    const double share = offset / (outer - inner);
    const double spread = log(NEGLIGIBLE_STEP) / log(share / (1 + sqrt(1 - share * share)));
    return (int)fmin(harmonics - 1, translation_reach(outer, inner, harmonics, offset) + ceil(spread));
}

GfStatus gf_gap_translation(double outer, double inner, int harmonics, double offset, GfArena *arena,
                            GfBands *translation)
{
    GF_TRY(gf_bands_create(harmonics, translation_reach(outer, inner, harmonics, offset), arena, translation));
    for (int j = 1; j <= harmonics; j++) {
        double scale = j * log(inner / outer); /* kept apart, since the entries may begin far below 1e-308 */
        double factor = exp(scale);
        double value = 1;
        for (int k = j; k <= gf_min(harmonics, j + translation->reach); k++) {
            *gf_bands_entry(translation, k - 1, j - 1) = value * factor > NEGLIGIBLE_STEP ? value * factor : 0;
            value *= sqrt((k + 1.0) * k) / (k + 1 - j) * offset / outer;
            if (value > 1e100) {
                scale += log(value);
                factor = exp(scale);
                value = 1;
            }
        }
    }
    gf_bands_trim(translation, 0);
    return GF_OK;
}

static double crossing_share(const GfGap *gap, int n)
{
    return pow(gap->radii[1 - gap->outer] / gap->radii[gap->outer], n);
}

static double resonance(const GfGap *gap, int k, double share)
{
    return 1 / (1 - share * share * gap->reflection[0][k] * gap->reflection[1][k]);
}

GfStatus gf_gap_create(const GfRings rings[2], int harmonics, double largest_offset, GfArena *arena, GfGap *gap)
{
    *gap = (GfGap){.harmonics = harmonics,
                   .outer = rings[GF_STATOR].part->away > 0 ? GF_STATOR : GF_ROTOR,
                   .radii = {rings[0].part->radius, rings[1].part->radius},
                   .offset = -1};
    const int reach = gf_gap_reach(gap->radii[gap->outer], gap->radii[1 - gap->outer], harmonics, largest_offset);
    for (int side = 0; side < 2; side++) {
        GF_TAKE(arena, gap->reflection[side], harmonics);
        GF_TAKE(arena, gap->echo[side], harmonics);
        GF_TRY(gf_bands_create(harmonics, reach, arena, &gap->crossing[side][0]));
        GF_TRY(gf_bands_create(harmonics, reach, arena, &gap->crossing[side][1]));
        for (int n = 1; n <= harmonics; n++) {
            gap->reflection[side][n - 1] = gf_rings_reflection(&rings[side], n);
        }
    }
    for (int k = 0; k < harmonics; k++) {
        const double share = crossing_share(gap, k + 1);
        for (int side = 0; side < 2; side++) {
            gap->echo[side][k] = share * share * gap->reflection[1 - side][k] * resonance(gap, k, share);
        }
    }
    return GF_OK;
}

/* The sum of reflections between off-centre parts. Every `comb`th harmonic is emitted at once, since their
 * answers do not overlap; so `comb` solves with one banded factorisation give the whole matrix. */
typedef struct {
    GfGap *gap;
    int reach, comb;
    GfBands outward, inward;
    int height; /* of `factors`, in LAPACK's banded form */
    double *factors;
    int *pivots;
    double *leaving[2], *arriving[2]; /* comb x harmonics; the outer part's, then the inner one's */
} Sum;

/* Factors I - reflection_outer T reflection_inner T'. */
static GfStatus factor_round_trip(Sum *sum, GfArena *scratch)
{
    const GfGap *gap = sum->gap;
    const int size = gap->harmonics;
    const int reach = sum->outward.reach;
    sum->height = 3 * reach + 1;
    GF_TAKE(scratch, sum->factors, (size_t)sum->height * size);
    GF_TAKE(scratch, sum->pivots, size);
    double *column = NULL;
    GF_TAKE(scratch, column, reach + 1);
    for (int j = 0; j < size; j++) {
        const int count = gf_min(reach + 1, size - j);
        for (int a = 0; a < count; a++) {
            column[a] = *gf_bands_entry(&sum->outward, j + a, j);
        }
        for (int b = 0; b < count; b++) {
            double *entries = sum->factors + (size_t)(j + b) * sum->height + 2 * reach - b;
            for (int a = 0; a < count; a++) {
                entries[a] -=
                    gap->reflection[gap->outer][j + a] * column[a] * gap->reflection[1 - gap->outer][j] * column[b];
            }
        }
        sum->factors[(size_t)j * sum->height + 2 * reach] += 1;
    }
    if (LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, size, size, reach, reach, sum->factors, sum->height, sum->pivots) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "the reflections in the off-centre gap could not be summed");
    }
    return GF_OK;
}

/* Adds to one part's leaving waves the reflection of what the other part's now sends. */
static void bounce(const Sum *sum, int to)
{
    const GfGap *gap = sum->gap;
    const size_t size = (size_t)gap->harmonics;
    const double *reflection = gap->reflection[to == 0 ? gap->outer : 1 - gap->outer];
    memset(sum->arriving[to], 0, sum->comb * size * sizeof(double));
    gf_bands_apply(to == 0 ? &sum->outward : &sum->inward, sum->comb, sum->leaving[1 - to], sum->arriving[to]);
    for (size_t j = 0; j < (size_t)sum->comb; j++) {
        for (size_t k = 0; k < size; k++) {
            sum->leaving[to][j * size + k] += reflection[k] * sum->arriving[to][j * size + k];
        }
    }
}

static void emit_combs(const Sum *sum, int from)
{
    const int size = sum->gap->harmonics;
    for (int side = 0; side < 2; side++) {
        memset(sum->leaving[side], 0, (size_t)sum->comb * size * sizeof(double));
    }
    for (int k = 0; k < size; k++) {
        sum->leaving[from][(size_t)(k % sum->comb) * size + k] = 1;
    }
    bounce(sum, 0);
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', size, sum->outward.reach, sum->outward.reach, sum->comb, sum->factors,
                        sum->height, sum->pivots, sum->leaving[0], size);
    bounce(sum, 1);
    bounce(sum, 0);
}

static void read_combs(const Sum *sum, const double *arriving, const double *echo, GfBands *bands)
{
    const int size = bands->size;
    for (int d = -bands->reach; d <= bands->reach; d++) {
        for (int row = gf_max(0, -d); row < size - gf_max(0, d); row++) {
            /* A block with an echo is symmetric, and is read from one triangle so that it is exactly so. */
            const int emitted = echo ? gf_max(row, row + d) : row + d;
            const int arrived = echo ? gf_min(row, row + d) : row;
            const double value = abs(d) > sum->reach ? 0 : arriving[(size_t)(emitted % sum->comb) * size + arrived];
            *gf_bands_entry(bands, row, row + d) = value - (echo && d == 0 ? echo[row] : 0);
        }
    }
    gf_bands_trim(bands, NEGLIGIBLE);
}

static GfStatus sum_reflections(GfGap *gap, double offset, GfArena *scratch)
{
    const int size = gap->harmonics;
    const GfSide outer = gap->outer;
    const GfSide inner = 1 - outer;
    Sum sum = {.gap = gap, .reach = gf_gap_reach(gap->radii[outer], gap->radii[inner], size, offset)};
    sum.reach = gf_min(sum.reach, gap->crossing[0][0].reach);
    sum.comb = gf_min(size, 2 * sum.reach + 1);
    GF_TRY(gf_gap_translation(gap->radii[outer], gap->radii[inner], size, offset, scratch, &sum.outward));
    GF_TRY(gf_bands_create(size, sum.outward.reach, scratch, &sum.inward));
    gf_bands_transpose(&sum.outward, &sum.inward);
    for (int side = 0; side < 2; side++) {
        GF_TAKE(scratch, sum.leaving[side], (size_t)sum.comb * size);
        GF_TAKE(scratch, sum.arriving[side], (size_t)sum.comb * size);
    }
    GF_TRY(factor_round_trip(&sum, scratch));
    emit_combs(&sum, 0);
    read_combs(&sum, sum.arriving[0], gap->echo[outer], &gap->crossing[outer][outer]);
    read_combs(&sum, sum.arriving[1], NULL, &gap->crossing[inner][outer]);
    emit_combs(&sum, 1);
    read_combs(&sum, sum.arriving[1], gap->echo[inner], &gap->crossing[inner][inner]);
    gf_bands_transpose(&gap->crossing[inner][outer], &gap->crossing[outer][inner]);
    return GF_OK;
}

GfStatus gf_gap_set_offset(GfGap *gap, double offset)
{
    if (offset == gap->offset) {
        return GF_OK;
    }
    GfStatus status = GF_OK;
    if (gap->crossing[0][0].reach == 0) {
        for (int k = 0; k < gap->harmonics; k++) {
            const double share = crossing_share(gap, k + 1);
            gap->crossing[0][1].values[k] = share * resonance(gap, k, share);
        }
        gf_bands_trim(&gap->crossing[0][1], 0);
        gf_bands_transpose(&gap->crossing[0][1], &gap->crossing[1][0]);
    } else {
        GfArena scratch = {0};
        status = sum_reflections(gap, offset, &scratch);
        gf_arena_clear(&scratch);
    }
    gap->offset = status == GF_OK ? offset : -1;
    return status;
}
