#include "field/turn_series.h"

#include "base/numbers.h"

#include <stdlib.h>

static GfPairSeries *pair_of(const GfTurnSeries *series, int a, int b)
{
    const size_t row = (size_t)gf_max(a, b);
    return &series->pairs[row * (row + 1) / 2 + (size_t)gf_min(a, b)];
}

/* The real part of the sum of terms x phasors, given the phasors' conjugates. */
GF_VECTORISED static double real_sum(int count, const double complex *terms, const double complex *conjugates)
{
    const double *a = (const double *)terms, *b = (const double *)conjugates;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int j = 0; j < 2 * count; j++) {
        sum += a[j] * b[j];
    }
    return sum;
}

static void put(const GfTurnSeries *series, double *matrix, int a, int b, double value)
{
    matrix[a * series->sources + b] = matrix[b * series->sources + a] = value;
}

static void respond_pair(const GfTurnSeries *series, const GfPose *pose, int a, int b, GfResponse *response)
{
    const GfPairSeries *pair = pair_of(series, a, b);
    const bool linked = b < series->circuits;
    double values[GF_QUANTITIES] = {0};
    for (int q = 0; q < (response->torque ? GF_QUANTITIES : 1) && pair->count; q++) {
        values[q] = real_sum(pair->count, pair->terms + q * pair->count, series->phasors);
    }
    put(series, response->inductance, a, b, linked ? values[GF_MUTUAL] : 0);
    if (!response->torque) {
        return;
    }
    const double slope = real_sum(pair->count, pair->terms, series->rates);
    const double carried = values[GF_BY_X] * creal(pose->velocity) + values[GF_BY_Y] * cimag(pose->velocity);
    put(series, response->slope, a, b, linked ? slope : 0);
    put(series, response->torque, a, b, (slope - carried) / 2);
    put(series, response->force[0], a, b, values[GF_BY_X] / 2);
    put(series, response->force[1], a, b, values[GF_BY_Y] / 2);
    put(series, response->force[2], a, b, (values[GF_BY_DISC + 1] - values[GF_BY_DISC]) / 2);
    put(series, response->force[3], a, b, -(values[GF_BY_DISC + 1] + values[GF_BY_DISC]) / 4);
}

static GfStatus respond(GfEngine *engine, const GfPose *pose, GfResponse *response)
{
    const GfTurnSeries *series = (GfTurnSeries *)engine;
    const double complex step = gf_phasor(-pose->angle);
    double complex phasor = 1;
    for (int order = 0; order < series->longest; order++, phasor *= step) {
        series->phasors[order] = phasor;
        series->rates[order] = -I * order * phasor;
    }
    for (int a = 0; a < series->sources; a++) {
        for (int b = 0; b <= a; b++) {
            respond_pair(series, pose, a, b, response);
        }
    }
    return GF_OK;
}

GfStatus gf_turn_series_create(int circuits, int sources, int longest, GfArena *arena, GfTurnSeries **series)
{
    GF_TAKE(arena, *series, 1);
    **series = (GfTurnSeries){.engine = {respond}, .circuits = circuits, .sources = sources, .longest = longest};
    GF_TAKE(arena, (*series)->pairs, (size_t)sources * (size_t)(sources + 1) / 2);
    GF_TAKE(arena, (*series)->phasors, longest);
    GF_TAKE(arena, (*series)->rates, longest);
    return GF_OK;
}

GfStatus gf_turn_series_reserve(GfTurnSeries *series, int a, int b, int count, GfArena *arena)
{
    GfPairSeries *pair = pair_of(series, a, b);
    GF_TAKE(arena, pair->terms, GF_QUANTITIES * count);
    pair->count = count;
    return GF_OK;
}

void gf_turn_series_add(GfTurnSeries *series, int a, int b, int order, const double complex *values)
{
    const GfPairSeries *pair = pair_of(series, a, b);
    for (int q = 0; q < GF_QUANTITIES; q++) {
        pair->terms[q * pair->count + abs(order)] += order < 0 ? conj(values[q]) : values[q];
    }
}

void gf_turn_series_add_sample(GfTurnSeries *series, int a, int b, int sample, int samples, const double *values)
{
    const GfPairSeries *pair = pair_of(series, a, b);
    for (int order = 0; 2 * order < samples; order++) {
        const double complex share = (order ? 2.0 : 1.0) / samples * gf_phasor(-GF_TURN * order * sample / samples);
        for (int q = 0; q < GF_QUANTITIES; q++) {
            pair->terms[q * pair->count + order] += share * values[q];
        }
    }
}
