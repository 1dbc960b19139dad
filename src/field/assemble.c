/* Assembles V' D V, a pair of classes at a time. D is banded, so only neighbouring harmonics of the two meet. */
#include "field/system.h"

#include "base/numbers.h"
#include "field/waves.h"
#include "linear/dense.h"

#include <string.h>

typedef struct GfAssembly {
    const GfSystemBlock *block;
    GfEntries *entries;
    double *phases[2];
    double *right;          /* the second class's V: (2 x harmonics) x its size */
    double *left, *crossed; /* the rows of the first class's V, and of D V, that are not zero */
    int *met;               /* which of the first class's harmonics those are */
    double *product;
} Assembly;

/* Adds (c + i s) times one harmonic's two rows to another's. */
static inline void add_turned(int size, double c, double s, const double *restrict from, double *restrict to)
{
#pragma omp simd
    for (int j = 0; j < size; j++) {
        to[j] += c * from[j] - s * from[size + j];
        to[size + j] += s * from[j] + c * from[size + j];
    }
}

/* Fills `crossed` and `met`, and gives their number. */
GF_VECTORISED static int cross(const Assembly *assembly, const GfClass *first, int to, const GfClass *second, int from)
{
    const GfBands *bands = &assembly->block->system->gap->crossing[to][from];
    const int harmonics = bands->size;
    const size_t pair = 2 * (size_t)second->size;
    int count = 0;
    int begin = 0;
    for (int k = 0; k < first->count; k++) {
        const int n = first->harmonics[k];
        const double complex back = assembly->phases[to][n] - I * assembly->phases[to][harmonics + n];
        bool any = false;
        while (begin < second->count && second->harmonics[begin] < n + bands->low) {
            begin++;
        }
        for (int j = begin; j < second->count && second->harmonics[j] <= n + bands->high; j++) {
            const int m = second->harmonics[j];
            const double entry = *gf_bands_entry(bands, n, m);
            if (entry == 0) {
                continue;
            }
            if (!any) {
                memset(assembly->crossed + count * pair, 0, pair * sizeof(double));
                any = true;
            }
            const double complex link =
                entry * back * (assembly->phases[from][m] + I * assembly->phases[from][harmonics + m]);
            add_turned(second->size, creal(link), cimag(link), assembly->right + j * pair,
                       assembly->crossed + count * pair);
        }
        assembly->met[count] = k;
        count += any;
    }
    return count;
}

static void add_pair(const Assembly *assembly, const GfClass *first, int to, const GfClass *second, int from)
{
    const int row = first->offset - assembly->block->first;
    const int column = second->offset - assembly->block->first;
    if (row < 0 || !gf_entries_wanted(assembly->entries, row, column, first->size, second->size)) {
        return;
    }
    const int count = cross(assembly, first, to, second, from);
    if (count == 0) {
        return;
    }
    GfFactor left = gf_transposed(first->coupling, 2 * count);
    if (count < first->count) {
        for (size_t i = 0; i < (size_t)first->size; i++) {
            for (size_t k = 0; k < (size_t)count; k++) {
                memcpy(assembly->left + 2 * (i * count + k),
                       first->coupling + 2 * (i * first->count + assembly->met[k]), 2 * sizeof(double));
            }
        }
        left.values = assembly->left;
    }
    gf_multiply(second->size, first->size, 2 * count, 1, gf_transposed(assembly->crossed, second->size), left, 0,
                assembly->product, first->size);
    gf_entries_set(assembly->entries, row, column, first->size, second->size, assembly->product);
}

static void add_columns(const Assembly *assembly, const GfClass *second, int from)
{
    const GfSystemBlock *block = assembly->block;
    const int column = second->offset - block->first;
    if (column < block->uncoupled || column >= block->size ||
        !gf_entries_wanted(assembly->entries, 0, column, block->size, second->size)) {
        return;
    }
    const size_t rows = 2 * (size_t)second->count;
    for (size_t k = 0; k < rows; k++) {
        for (size_t j = 0; j < (size_t)second->size; j++) {
            assembly->right[k * second->size + j] = second->coupling[j * rows + k];
        }
    }
    for (int to = 0; to < 2; to++) {
        const GfScatterer *part = &block->system->parts[to];
        for (int k = 0; k < part->class_count; k++) {
            add_pair(assembly, &part->classes[k], to, second, from);
        }
    }
}

GfStatus gf_system_prepare_assembly(GfSystem *system, GfArena *arena)
{
    GF_TAKE(arena, system->assembly, 1);
    Assembly *assembly = system->assembly;
    size_t size = 0;
    size_t count = 0;
    for (int side = 0; side < 2; side++) {
        GF_TAKE(arena, assembly->phases[side], 2 * system->gap->harmonics);
        for (int k = 0; k < system->parts[side].class_count; k++) {
            size = (size_t)gf_max((int)size, system->parts[side].classes[k].size);
            count = (size_t)gf_max((int)count, system->parts[side].classes[k].count);
        }
    }
    GF_TAKE(arena, assembly->right, 2 * count * size);
    GF_TAKE(arena, assembly->left, 2 * count * size);
    GF_TAKE(arena, assembly->crossed, 2 * count * size);
    GF_TAKE(arena, assembly->met, count);
    GF_TAKE(arena, assembly->product, size * size);
    return GF_OK;
}

void gf_system_assemble(void *block, GfEntries *entries)
{
    const GfSystem *system = ((const GfSystemBlock *)block)->system;
    Assembly *assembly = system->assembly;
    assembly->block = block;
    assembly->entries = entries;
    for (int side = 0; side < 2; side++) {
        gf_wave_phases(system->gap->harmonics, system->assembled[side], assembly->phases[side]);
    }
    for (int from = 0; from < 2; from++) {
        for (int k = 0; k < system->parts[from].class_count; k++) {
            add_columns(assembly, &system->parts[from].classes[k], from);
        }
    }
}
