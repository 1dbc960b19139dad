#include "field/eddy_stator.h"

#include "base/numbers.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

static bool lies_in(const GfPatch *patch, GfSide side, int ring)
{
    return patch->side == side && patch->home == GF_IN_RING && patch->index == ring;
}

/* The next radius beyond `from`, away from the gap, at which the ring or one of its coil sides ends. */
static double next_cut(const GfMachine *machine, GfSide side, int ring, double from)
{
    const GfPart *part = &machine->parts[side];
    double next = gf_far_side(&part->rings[ring], part->away);
    for (const GfSource *source = machine->sources; source < machine->sources + machine->source_count; source++) {
        for (int k = 0; k < 2 * source->patch_count; k++) {
            const double edge = k % 2 ? source->patches[k / 2].outer : source->patches[k / 2].inner;
            if (lies_in(&source->patches[k / 2], side, ring) && part->away * (edge - from) > 1e-9 * from &&
                part->away * (next - edge) > 1e-9 * from) {
                next = edge;
            }
        }
    }
    return next;
}

GfStatus gf_eddy_stack_of(const GfMachine *machine, GfSide side, int count, GfArena *arena, GfEddyStack *stack)
{
    const GfPart *part = &machine->parts[side];
    *stack = (GfEddyStack){.open_behind = part->air_behind || part->column_count > 0};
    GF_TAKE(arena, stack->layers, 2 * count); /* a ring holds two layers of coil sides at most */
    for (int ring = 0; ring < count; ring++) {
        const GfCell *cell = &part->rings[ring];
        const double end = gf_far_side(cell, part->away);
        for (double near = gf_far_side(cell, -part->away); near != end && stack->count < 2 * count;) {
            const double far = next_cut(machine, side, ring, near);
            stack->layers[stack->count++] = (GfLayer){
                near, far, cell->permeability, machine->spec->machine.parts[side].rings[ring].conductivity, ring};
            near = far;
        }
    }
    return GF_OK;
}

static GfStatus list_waves(GfEddyStator *stator, int symmetry, GfArena *arena)
{
    const int top = stator->harmonics, modulus = symmetry > 0 ? symmetry : 2 * top + 1;
    GF_TAKE(arena, stator->orders, stator->waves);
    GF_TAKE(arena, stator->wave_of, 2 * top + 1);
    GF_TAKE(arena, stator->blocks, modulus);
    for (int lowest = -top, wave = 0; lowest < gf_min(modulus - top, top + 1); lowest++) {
        GfWaveBlock block = {.first = wave};
        for (int order = lowest; order <= top; order += modulus) {
            if (order != 0) {
                stator->wave_of[order + top] = wave;
                stator->orders[wave++] = order;
                block.size++;
            }
        }
        const size_t entries = (size_t)block.size * (size_t)block.size;
        GF_TAKE(arena, block.reflection, (symmetry > 0 ? 3 : 1) * entries);
        block.core = symmetry > 0 ? block.reflection + entries : NULL;
        block.through = symmetry > 0 ? block.core + entries : NULL;
        stator->blocks[stator->block_count] = block;
        stator->block_count += block.size > 0;
        stator->largest_block = gf_max(stator->largest_block, block.size);
    }
    return GF_OK;
}

static double complex *loads_of(const GfEddyStator *stator, int wave)
{
    return stator->loads + (size_t)wave * (size_t)((stator->stack.count + 1) * stator->sources);
}

static void load_patch(GfEddyStator *stator, const GfPatch *patch, int source)
{
    const double width = patch->to - patch->from;
    for (int wave = 0; wave < stator->waves; wave++) {
        const int order = stator->orders[wave];
        const double complex current = GF_MU0 * patch->strength * gf_sinc(order * width / 2) *
                                       gf_phasor(-order * (patch->from + patch->to) / 2) / GF_TURN;
        double complex *loads = loads_of(stator, wave) + source;
        loads[0] += patch->home == GF_ON_SURFACE ? current : 0;
        for (int k = 0; k < stator->stack.count; k++) {
            const GfLayer *layer = &stator->stack.layers[k];
            const double middle = (layer->near + layer->far) / 2;
            if (lies_in(patch, GF_STATOR, layer->ring) && middle > patch->inner && middle < patch->outer) {
                const double complex density =
                    2 * current / (patch->outer * patch->outer - patch->inner * patch->inner);
                double shares[2];
                gf_layer_loads(layer, abs(order), shares);
                loads[k * stator->sources] += density * shares[0];
                loads[(k + 1) * stator->sources] += density * shares[1];
            }
        }
    }
}

static int rings_in_stack(const GfMachine *machine)
{
    const GfPart *part = &machine->parts[GF_STATOR];
    int count = part->ring_count;
    while (part->column_count > 0 && count > 0 &&
           machine->spec->machine.parts[GF_STATOR].rings[count - 1].conductivity == 0) {
        count--;
    }
    return count;
}

GfStatus gf_eddy_stator_create(const GfMachine *machine, int harmonics, GfArena *arena, GfArena *scratch,
                               GfEddyStator *stator)
{
    const GfPart *part = &machine->parts[GF_STATOR];
    const int sources = machine->source_count, rings = rings_in_stack(machine);
    *stator = (GfEddyStator){harmonics, 2 * harmonics, .sources = sources};
    GF_TRY(list_waves(stator, part->symmetry, arena));
    GF_TRY(gf_eddy_stack_of(machine, GF_STATOR, rings, arena, &stator->stack));
    const size_t size = (size_t)stator->waves * (size_t)sources, faces = (size_t)stator->stack.count + 1;
    GF_TAKE(arena, stator->emission, (3 + faces) * size);
    stator->core_emission = stator->emission + size;
    stator->from_core = stator->core_emission + size;
    stator->loads = stator->from_core + size;
    GF_TAKE(arena, stator->own, sources * sources);
    GF_TAKE(arena, stator->ports, harmonics * stator->stack.count);
    GF_TAKE(arena, stator->faces, 2 * faces);
    for (int source = 0; source < sources; source++) {
        for (int k = 0; k < machine->sources[source].patch_count; k++) {
            const GfPatch *patch = &machine->sources[source].patches[k];
            if (gf_patch_in_stack(patch, rings)) {
                load_patch(stator, patch, source);
            }
        }
    }
    return part->column_count > 0 ? gf_eddy_core_read(machine, rings, scratch, stator) : GF_OK;
}

/* The faces' potentials when these waves arrive from the gap and from the core, and the sources have these weights. */
static const double complex *solve_faces(const GfEddyStator *stator, int wave, double complex from_gap,
                                         double complex from_core, const double complex *weights)
{
    const int order = abs(stator->orders[wave]), last = stator->stack.count;
    double complex *faces = stator->faces;
    for (int face = 0; face <= last; face++) {
        faces[face] = 0;
        for (int source = 0; weights && source < stator->sources; source++) {
            faces[face] += loads_of(stator, wave)[face * stator->sources + source] * weights[source];
        }
    }
    faces[0] += 2 * order * from_gap;
    faces[last] += 2 * order * from_core;
    gf_eddy_stack_solve(&stator->stack, order, stator->ports + (order - 1) * last, faces, faces + last + 1);
    return faces;
}

typedef struct {
    double complex *unit; /* sources x sources: the identity */
    double complex *matrix, *sides;
    lapack_int *pivots;
} Work;

/* The waves that leave the slots answer those that the rings send back to them. */
static GfStatus close_core(GfEddyStator *stator, const GfWaveBlock *block, const Work *work)
{
    const int size = block->size, sources = stator->sources, width = size + sources, last = stator->stack.count;
    for (int j = 0; j < size; j++) {
        memcpy(work->sides + j * width + size, stator->core_emission + (block->first + j) * sources,
               (size_t)sources * sizeof(double complex));
    }
    for (int k = 0; k < size; k++) {
        const double complex passed = solve_faces(stator, block->first + k, 1, 0, NULL)[last];
        const double complex returned = solve_faces(stator, block->first + k, 0, 1, NULL)[last] - 1;
        for (int j = 0; j < size; j++) {
            work->matrix[j * size + k] = (j == k) - block->core[j * size + k] * returned;
            work->sides[j * width + k] = block->core[j * size + k] * passed;
        }
        for (int source = 0; source < sources; source++) {
            const double complex sent =
                solve_faces(stator, block->first + k, 0, 0, work->unit + source * sources)[last];
            cblas_zaxpy(size, &sent, block->core + k, size, work->sides + size + source, width);
        }
    }
    if (LAPACKE_zgesv(LAPACK_ROW_MAJOR, size, width, work->matrix, size, work->pivots, work->sides, width) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "the field between the stator's rings and its slots cannot be solved");
    }
    for (int j = 0; j < size; j++) {
        memcpy(block->through + j * size, work->sides + j * width, (size_t)size * sizeof(double complex));
        memcpy(stator->from_core + (block->first + j) * sources, work->sides + j * width + size,
               (size_t)sources * sizeof(double complex));
    }
    return GF_OK;
}

/* By reciprocity, a source links a wave of order n as it loads, or emits, that of order -n. */
static void answer_wave(GfEddyStator *stator, const GfWaveBlock *block, int row, const Work *work)
{
    const int wave = block->first + row, sources = stator->sources, last = stator->stack.count;
    const int order = abs(stator->orders[wave]), opposite = stator->wave_of[stator->harmonics - stator->orders[wave]];
    const double complex passed = solve_faces(stator, wave, 0, 1, NULL)[0];
    for (int k = 0; k < block->size; k++) {
        block->reflection[row * block->size + k] = block->core ? passed * block->through[row * block->size + k] : 0;
    }
    block->reflection[row * (block->size + 1)] += solve_faces(stator, wave, 1, 0, NULL)[0] - 1;
    for (int source = 0; source < sources; source++) {
        const double complex from_core = stator->from_core[wave * sources + source];
        const double complex *faces = solve_faces(stator, wave, 0, from_core, work->unit + source * sources);
        stator->emission[wave * sources + source] = faces[0];
        for (int other = 0; other < sources; other++) {
            double complex linkage =
                2 * order * stator->core_emission[opposite * sources + other] * (faces[last] - from_core);
            for (int face = 0; face <= last; face++) {
                linkage += loads_of(stator, opposite)[face * sources + other] * faces[face];
            }
            stator->own[other * sources + source] += linkage;
        }
    }
}

GfStatus gf_eddy_stator_condense(GfEddyStator *stator, double omega, GfArena *scratch)
{
    const size_t size = (size_t)stator->largest_block, sources = (size_t)stator->sources;
    Work work;
    GF_TAKE(scratch, work.unit, sources * sources);
    GF_TAKE(scratch, work.matrix, size * size);
    GF_TAKE(scratch, work.sides, size * (size + sources));
    GF_TAKE(scratch, work.pivots, size);
    for (size_t k = 0; k < sources; k++) {
        work.unit[k * (sources + 1)] = 1;
    }
    for (int order = 1; order <= stator->harmonics; order++) {
        gf_eddy_stack_ports(&stator->stack, order, omega, stator->ports + (order - 1) * stator->stack.count);
    }
    memset(stator->own, 0, sources * sources * sizeof *stator->own);
    for (const GfWaveBlock *block = stator->blocks; block < stator->blocks + stator->block_count; block++) {
        GF_TRY(block->core ? close_core(stator, block, &work) : GF_OK);
        for (int row = 0; row < block->size; row++) {
            answer_wave(stator, block, row, &work);
        }
    }
    return GF_OK;
}

void gf_eddy_stator_absorb(const GfEddyStator *stator, const double complex *arriving, const double complex *weights,
                           double *rings)
{
    for (const GfWaveBlock *block = stator->blocks; block < stator->blocks + stator->block_count; block++) {
        for (int row = 0, wave = block->first; row < block->size; row++, wave++) {
            double complex from_core = 0;
            for (int k = 0; block->core && k < block->size; k++) {
                from_core += block->through[row * block->size + k] * arriving[block->first + k];
            }
            for (int source = 0; source < stator->sources; source++) {
                from_core += stator->from_core[wave * stator->sources + source] * weights[source];
            }
            const double complex *faces = solve_faces(stator, wave, arriving[wave], from_core, weights);
            const GfTwoPort *ports = stator->ports + (abs(stator->orders[wave]) - 1) * stator->stack.count;
            for (int k = 0; k < stator->stack.count; k++) {
                rings[stator->stack.layers[k].ring] += gf_layer_absorption(&ports[k], faces + k);
            }
        }
    }
}
