/* Applies a condensed part to waves. */
#include "field/scatterer.h"

#include "base/numbers.h"
#include "linear/dense.h"

#include <cblas.h>
#include <string.h>

void gf_class_gather(const GfClass *family, int harmonics, int count, const double *waves, double *rows)
{
    for (int j = 0; j < count; j++, waves += 2 * harmonics) {
        for (int k = 0; k < family->count; k++) {
            *rows++ = waves[family->harmonics[k]];
            *rows++ = waves[family->harmonics[k] + harmonics];
        }
    }
}

void gf_class_scatter(const GfClass *family, int harmonics, int count, const double *rows, double *waves)
{
    for (int j = 0; j < count; j++, waves += 2 * harmonics) {
        for (int k = 0; k < family->count; k++) {
            waves[family->harmonics[k]] = *rows++;
            waves[family->harmonics[k] + harmonics] = *rows++;
        }
    }
}

void gf_scatterer_project(const GfScatterer *part, int count, const double *waves, double *unknowns, int stride)
{
    for (const GfClass *family = part->classes; family < part->classes + part->class_count; family++) {
        const int rows = 2 * family->count;
        gf_class_gather(family, part->harmonics, count, waves, part->buffer);
        gf_multiply(count, family->size, rows, 1, gf_plain(part->buffer, rows), gf_transposed(family->coupling, rows),
                    0, unknowns + family->offset, stride);
    }
}

void gf_scatterer_emit(const GfScatterer *part, int count, double scale, const double *unknowns, int stride,
                       double *waves)
{
    for (const GfClass *family = part->classes; family < part->classes + part->class_count; family++) {
        const int rows = 2 * family->count;
        gf_multiply(count, rows, family->size, scale, gf_plain(unknowns + family->offset, stride),
                    gf_plain(family->coupling, rows), 0, part->buffer, rows);
        gf_class_scatter(family, part->harmonics, count, part->buffer, waves);
    }
}

/* How many times the part and all these waves repeat round the gap. The waves reach only the classes that are
 * multiples of that. */
static int shared_repeats(const GfScatterer *part, int count, const double *waves)
{
    const int harmonics = part->harmonics;
    int repeats = part->period.repeats;
    for (int j = 0; j < count && repeats > 1; j++, waves += 2 * harmonics) {
        const double floor = GF_ROUNDING_SHARE * fabs(waves[cblas_idamax(2 * harmonics, waves, 1)]);
        for (int k = 0; k < harmonics && repeats > 1; k++) {
            if (fabs(waves[k]) + fabs(waves[harmonics + k]) > floor) {
                repeats = gf_gcd(k + 1, repeats);
            }
        }
    }
    return gf_max(repeats, 1);
}

/* From those classes, of `width` numbers in each row, back to the period's copies. */
static void sum_classes(const GfPeriod *period, int every, int width, const double *spectra, double *values)
{
    const int repeats = period->repeats, copies = repeats / every;
    const int firsts[] = {0, 2 * every - 1, 2 * every}, counts[] = {1, copies / 2, (copies - 1) / 2};
    for (int k = 0; k < GF_COUNT(firsts) && counts[k] > 0; k++) {
        gf_multiply(copies, width, counts[k], 1,
                    gf_transposed(period->fourier + (size_t)firsts[k] * repeats, 2 * every * repeats),
                    gf_plain(spectra + (size_t)firsts[k] * width, 2 * every * width), k > 0, values, width);
    }
    for (size_t k = 1; k < (size_t)every; k++) {
        memcpy(values + k * copies * width, values, (size_t)copies * width * sizeof *values);
    }
}

void gf_scatterer_probe(const GfScatterer *part, int count, const double *waves, double *potentials, int stride)
{
    const GfPeriod *period = &part->period;
    const int cells = period->cell_count;
    const int all = period->repeats * cells;
    const int every = shared_repeats(part, count, waves);
    for (const GfClass *family = part->classes; family < part->classes + part->class_count; family++) {
        if (family->wave % every != 0) {
            continue;
        }
        const int rows = 2 * family->count;
        gf_class_gather(family, part->harmonics, count, waves, part->buffer);
        gf_multiply(count, family->copies * cells, rows, 1, gf_plain(part->buffer, rows),
                    gf_transposed(family->probes, rows), 0, part->spectra + gf_class_row(family) * cells, all);
    }
    for (size_t j = 0; j < (size_t)count && all > 0; j++) {
        sum_classes(period, every, cells, part->spectra + j * all, potentials + j * stride);
    }
}

void gf_scatterer_state(const GfScatterer *part, const double *wave, const double *weights, double *state)
{
    const GfPeriod *period = &part->period;
    const size_t width = (size_t)period->variables;
    memset(part->spectra, 0, period->repeats * width * sizeof *part->spectra);
    const int every = shared_repeats(part, 1, wave);
    for (const GfClass *family = part->classes; family < part->classes + part->class_count; family++) {
        if (family->wave % every != 0) {
            continue;
        }
        const int rows = 2 * family->count;
        const int free = family->copies * period->free;
        double *free_values = part->buffer + rows;
        memset(free_values, 0, free * sizeof *free_values);
        gf_class_gather(family, part->harmonics, 1, wave, part->buffer);
        gf_multiply(1, family->size, rows, 1, gf_plain(part->buffer, rows), gf_transposed(family->coupling, rows), 0,
                    free_values + free - family->size, free);
        cblas_dtrsv(CblasRowMajor, CblasUpper, CblasNoTrans, CblasNonUnit, free, family->factor, free, free_values, 1);
        for (int k = 0; k < free; k++) {
            part->spectra[(gf_class_row(family) + k % family->copies) * width + k / family->copies] = free_values[k];
        }
    }
    sum_classes(period, every, period->variables, part->spectra, state);
    for (size_t j = 0; j < (size_t)period->repeats; j++) {
        gf_multiply(1, period->variables, part->source_count, 1, gf_plain(weights + part->first_source, 1),
                    gf_plain(part->states + j * part->source_count * width, period->variables), 1, state + j * width,
                    period->variables);
    }
}
