#include "machine/magnets.h"

#include "base/numbers.h"
#include "machine/losses.h"
#include "machine/parts.h"

double gf_magnets_twist(const GfMagnetsSpec *magnets, double away)
{
    if (magnets->magnetisation == GF_HALBACH) {
        return away * magnets->places.count / 2;
    }
    return magnets->magnetisation == GF_PARALLEL ? -1 : 0;
}

static GfPatch magnet_patch(const GfMachine *machine, const GfDemagnetisation *piece)
{
    const GfMagnetsSpec *spec = &machine->spec->machine.parts[piece->part].magnets;
    const GfPart *part = &machine->parts[piece->part];
    GfPatch patch = {.kind = GF_PATCH_MAGNET, .side = piece->part};
    const GfCell *cell = NULL;
    if (spec->mounting == GF_SURFACE) {
        patch.home = GF_IN_RING;
        patch.index = gf_part_ring(part, GF_HOLDS_MAGNETS);
        patch.axis = spec->places.centres[piece->magnet];
        cell = &part->rings[patch.index];
    } else {
        const GfColumn *column = gf_part_column(part, -1, piece->magnet);
        patch.home = GF_IN_CELL;
        patch.index = column->first_cell;
        patch.axis = column->centre;
        cell = &part->cells[patch.index];
    }
    patch.inner = cell->inner;
    patch.outer = cell->outer;
    patch.from = patch.axis + (piece->from - 0.5) * spec->width;
    patch.to = patch.axis + (piece->to - 0.5) * spec->width;
    patch.strength = piece->magnet % 2 == 0 ? spec->remanence : -spec->remanence;
    patch.tilt = spec->magnetisation == GF_TANGENTIAL ? GF_PI / 2 : 0;
    patch.twist = gf_magnets_twist(spec, part->away);
    return patch;
}

GfStatus gf_lay_magnets(const GfMachine *machine, GfArena *arena, GfSource *source)
{
    if (source->role == GF_SOURCE_LOSS) {
        GF_TAKE(arena, source->patches, 1);
        source->patches[source->patch_count++] = magnet_patch(machine, gf_machine_loss(machine, source));
        return GF_OK;
    }
    const GfPartSpec *parts = machine->spec->machine.parts;
    GF_TAKE(arena, source->patches, parts[GF_STATOR].magnets.places.count + parts[GF_ROTOR].magnets.places.count);
    for (GfSide side = GF_STATOR; side <= GF_ROTOR; side++) {
        for (int k = 0; k < parts[side].magnets.places.count; k++) {
            const GfDemagnetisation whole = {.part = side, .magnet = k, .to = 1};
            source->patches[source->patch_count++] = magnet_patch(machine, &whole);
        }
    }
    return GF_OK;
}

static bool repeat_after(const GfPlaces *places, int period)
{
    for (int k = period; k < places->count; k++) {
        if (fabs(places->centres[k] - places->centres[k - period] - GF_TURN * period / places->count) > 1e-11) {
            return false;
        }
    }
    return true;
}

int gf_magnets_symmetry(const GfMagnetsSpec *magnets)
{
    const int count = magnets->places.count;
    for (int period = 2; period < count; period += 2) {
        if (count % period == 0 && repeat_after(&magnets->places, period)) {
            return count / period;
        }
    }
    return gf_min(count, 1);
}
