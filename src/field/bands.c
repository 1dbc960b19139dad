#include "field/bands.h"

#include "base/numbers.h"

GfStatus gf_bands_create(int size, int reach, GfArena *arena, GfBands *bands)
{
    *bands = (GfBands){.size = size, .reach = reach, .low = 1};
    GF_TAKE(arena, bands->first, 2 * reach + 1);
    GF_TAKE(arena, bands->end, 2 * reach + 1);
    GF_TAKE(arena, bands->values, (size_t)(2 * reach + 1) * size);
    return GF_OK;
}

void gf_bands_trim(GfBands *bands, double least)
{
    bands->low = bands->reach + 1;
    bands->high = -bands->reach - 1;
    for (int d = -bands->reach; d <= bands->reach; d++) {
        double *values = bands->values + (size_t)(d + bands->reach) * bands->size;
        int first = gf_max(0, -d);
        int end = bands->size - gf_max(0, d);
        for (; first < end && fabs(values[first]) <= least; first++) {
            values[first] = 0;
        }
        for (; first < end && fabs(values[end - 1]) <= least; end--) {
            values[end - 1] = 0;
        }
        bands->first[d + bands->reach] = first;
        bands->end[d + bands->reach] = end;
        if (first < end) {
            bands->low = gf_min(bands->low, d);
            bands->high = d;
        }
    }
}

void gf_bands_transpose(const GfBands *bands, GfBands *transpose)
{
    for (int d = -bands->reach; d <= bands->reach; d++) {
        for (int row = gf_max(0, -d); row < bands->size - gf_max(0, d); row++) {
            *gf_bands_entry(transpose, row + d, row) = *gf_bands_entry(bands, row, row + d);
        }
    }
    gf_bands_trim(transpose, 0);
}

/* Four diagonals at a time where all four have rows, so that an image is read and written less often. */
GF_VECTORISED static void apply_one(const GfBands *bands, const double *restrict vector, double *restrict image)
{
    const int size = bands->size;
    for (int d = bands->low; d <= bands->high; d += 4) {
        const int group = gf_min(4, bands->high + 1 - d);
        const int *firsts = bands->first + d + bands->reach;
        const int *ends = bands->end + d + bands->reach;
        const double *values = bands->values + (size_t)(d + bands->reach) * size;
        int first = size;
        int end = 0;
        for (int j = 0; j < group && group == 4; j++) {
            first = gf_min(first, firsts[j]);
            end = gf_max(end, ends[j]);
        }
        first = gf_max(first, -d);
        end = gf_max(first, gf_min(end, size - d - 3));
#pragma omp simd
        for (int row = first; row < end; row++) {
            const double *x = vector + (row + d);
            image[row] += values[row] * x[0] + values[size + row] * x[1] + values[2 * size + row] * x[2] +
                          values[3 * size + row] * x[3];
        }
        for (int j = 0; j < group; j++, values += size) {
            const int before = gf_min(first, ends[j]);
#pragma omp simd
            for (int row = firsts[j]; row < before; row++) {
                image[row] += values[row] * vector[row + d + j];
            }
            for (int row = gf_max(end, firsts[j]); row < ends[j]; row++) {
                image[row] += values[row] * vector[row + d + j];
            }
        }
    }
}

void gf_bands_apply(const GfBands *bands, int count, const double *vectors, double *images)
{
    for (size_t j = 0; j < (size_t)count && bands->low <= bands->high; j++) {
        apply_one(bands, vectors + j * bands->size, images + j * bands->size);
    }
}
