#include "machine/machine.h"

#include <string.h>

static void *duplicate(GfArena *arena, const void *items, int count, size_t size)
{
    void *copy = gf_arena_take(arena, (size_t)count, size);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

/* Points `pointer` at a copy of what it points at. */
#define OWN(pointer, count) \
    do { \
        (pointer) = duplicate(arena, (pointer), (count), sizeof *(pointer)); \
        if (!(pointer)) { \
            return GF_NO_MEMORY; \
        } \
    } while (0)

static GfStatus own_patches(GfArena *arena, GfSource *source)
{
    OWN(source->patches, source->patch_count);
    for (GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
        if (patch->kind == GF_PATCH_PROFILE) {
            GfProfile profile = *patch->profile;
            OWN(profile.density, profile.count);
            OWN(profile.potential, profile.count);
            patch->profile = duplicate(arena, &profile, 1, sizeof profile);
            GF_TRY(patch->profile ? GF_OK : GF_NO_MEMORY);
        }
    }
    return GF_OK;
}

GfStatus gf_machine_copy(const GfMachine *machine, GfArena *arena, GfMachine *copy)
{
    *copy = *machine;
    for (GfPart *part = copy->parts; part < copy->parts + 2; part++) {
        OWN(part->rings, part->ring_count);
        OWN(part->columns, part->column_count);
        OWN(part->cells, part->cell_count);
    }
    OWN(copy->losses, copy->loss_count);
    OWN(copy->sources, copy->source_count);
    for (int k = 0; k < copy->source_count; k++) {
        GF_TRY(own_patches(arena, &copy->sources[k]));
    }
    return GF_OK;
}
