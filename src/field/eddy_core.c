/* The slotted core behind a stator's conducting rings, from its scatterer's real waves to orders of both signs. */
#include "field/eddy_stator.h"

#include "base/numbers.h"
#include "field/scatterer.h"

#include <stdlib.h>

static GfStatus strip_rings(const GfMachine *machine, int rings, GfArena *arena, GfMachine *core)
{
    GF_TRY(gf_machine_copy(machine, arena, core));
    GfPart *part = &core->parts[GF_STATOR];
    if (rings == 0) {
        return GF_OK;
    }
    part->radius = gf_far_side(&part->rings[rings - 1], part->away);
    part->rings += rings;
    part->ring_count -= rings;
    return GF_OK;
}

static void drop_patches(GfSource *source, int rings)
{
    int kept = 0;
    for (int k = 0; k < source->patch_count; k++) {
        GfPatch patch = source->patches[k];
        if (!gf_patch_in_stack(&patch, rings)) {
            patch.index -= patch.home == GF_IN_RING ? rings : 0;
            source->patches[kept++] = patch;
        }
    }
    source->patch_count = kept;
}

typedef struct {
    const GfClass *family;
    int row;
} Place;

/* One unknown's share of a wave. */
static double complex coupling_of(const Place *places, int order, int unknown)
{
    const Place *place = &places[abs(order) - 1];
    const double *pair = place->family->coupling + 2 * (unknown * place->family->count + place->row);
    return CMPLX(pair[0], order > 0 ? pair[1] : -pair[1]);
}

static void read_block(const GfScatterer *part, const Place *places, const int *orders, const GfWaveBlock *block)
{
    const GfClass *family = places[abs(orders[0]) - 1].family;
    for (int j = 0; j < block->size; j++) {
        for (int k = 0; k < block->size; k++) {
            double complex sum = 0;
            for (int unknown = 0; family && unknown < family->size; unknown++) {
                sum += coupling_of(places, orders[j], unknown) * conj(coupling_of(places, orders[k], unknown));
            }
            block->core[j * block->size + k] = -sum / 2 * sqrt(fabs((double)orders[k] / orders[j]));
        }
        block->core[j * (block->size + 1)] += part->reflection[abs(orders[j]) - 1];
    }
}

static void read_emission(const GfScatterer *part, GfEddyStator *stator)
{
    for (int wave = 0; wave < stator->waves; wave++) {
        const int order = abs(stator->orders[wave]);
        for (int k = 0; k < part->source_count; k++) {
            const double *emitted = part->emitted + 2 * k * part->harmonics + order - 1;
            stator->core_emission[wave * stator->sources + part->first_source + k] =
                CMPLX(emitted[0],
                      order == stator->orders[wave] ? emitted[part->harmonics] : -emitted[part->harmonics]) /
                sqrt(8 * GF_PI * order);
        }
    }
}

GfStatus gf_eddy_core_read(const GfMachine *machine, int rings, GfArena *scratch, GfEddyStator *stator)
{
    GfMachine core;
    GfResolution resolution;
    GfRings behind;
    GfScatterer part;
    Place *places = NULL;
    GF_TRY(gf_resolution_choose(machine, &resolution));
    GF_TRY(strip_rings(machine, rings, scratch, &core));
    for (int k = 0; k < core.source_count; k++) {
        drop_patches(&core.sources[k], rings);
    }
    GF_TRY(gf_rings_create(&core, GF_STATOR, resolution.harmonics, scratch, &behind));
    GF_TRY(gf_scatterer_create(&core, GF_STATOR, &resolution, &behind, NULL, scratch, &part));
    GF_TAKE(scratch, places, resolution.harmonics);
    for (const GfClass *family = part.classes; family < part.classes + part.class_count; family++) {
        for (int row = 0; row < family->count; row++) {
            places[family->harmonics[row]] = (Place){family, row};
        }
    }
    for (const GfWaveBlock *block = stator->blocks; block < stator->blocks + stator->block_count; block++) {
        read_block(&part, places, stator->orders + block->first, block);
    }
    read_emission(&part, stator);
    return GF_OK;
}
