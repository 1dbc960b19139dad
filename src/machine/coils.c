#include "machine/coils.h"

#include "base/numbers.h"
#include "machine/parts.h"

static double area_of(const GfCell *cell)
{
    return (cell->outer * cell->outer - cell->inner * cell->inner) * (cell->to - cell->from) / 2;
}

/* The radius that has `share` of the cell's area between it and the gap. */
static double radius_at(const GfCell *cell, int away, double share)
{
    const double inside = away > 0 ? share : 1 - share;
    if (inside < 1e-9 || inside > 1 - 1e-9) {
        return inside < 0.5 ? cell->inner : cell->outer;
    }
    return sqrt((1 - inside) * cell->inner * cell->inner + inside * cell->outer * cell->outer);
}

/* One place for conductors: the cells of a slot, or a stretch of a ring. */
typedef struct {
    GfHome home;
    int first, count;
    const GfCell *cells;
} Place;

/* Spreads one layer's turns over the place's winding cells, at one current density. */
static void lay_side(const GfMachine *machine, const Place *place, int layer, double turns, GfSource *source)
{
    const GfLayers layers = machine->spec->machine.winding.layers;
    const int away = machine->parts[GF_STATOR].away;
    double total = 0;
    for (int k = 0; k < place->count; k++) {
        total += place->cells[k].holds == GF_HOLDS_WINDING ? area_of(&place->cells[k]) : 0;
    }
    const double extent = layers == GF_STACKED ? total / 2 : total;
    double begins = layers == GF_STACKED ? layer * extent : 0; /* in area, from the present cell's near end */
    for (int k = 0; k < place->count; k++) {
        const GfCell *cell = &place->cells[k];
        if (cell->holds != GF_HOLDS_WINDING) {
            continue;
        }
        const double area = area_of(cell);
        const double near = radius_at(cell, away, begins / area);
        const double far = radius_at(cell, away, (begins + extent) / area);
        begins -= area;
        if (near == far) {
            continue;
        }
        GfCell piece = {.inner = fmin(near, far), .outer = fmax(near, far), .from = cell->from, .to = cell->to};
        const double share = area_of(&piece) / extent;
        if (layers == GF_SIDE_BY_SIDE) {
            *(layer == 0 ? &piece.to : &piece.from) = (cell->from + cell->to) / 2;
        }
        source->patches[source->patch_count++] = (GfPatch){.kind = GF_PATCH_COIL,
                                                           .side = GF_STATOR,
                                                           .home = place->home,
                                                           .index = place->first + k,
                                                           .inner = piece.inner,
                                                           .outer = piece.outer,
                                                           .from = piece.from,
                                                           .to = piece.to,
                                                           .strength = turns * share};
    }
}

static void lay_coil(const GfMachine *machine, const GfCoilSpec *coil, GfSource *source)
{
    const GfPart *stator = &machine->parts[GF_STATOR];
    const int ring = gf_part_ring(stator, GF_HOLDS_WINDING);
    for (int side = 0; side < 2; side++) {
        const double turns = (1 - 2 * side) * machine->spec->machine.winding.turns;
        if (ring < 0) {
            const GfColumn *slot = gf_part_column(stator, coil->slot[side], -1);
            const Place place = {GF_IN_CELL, slot->first_cell, slot->cell_count, &stator->cells[slot->first_cell]};
            lay_side(machine, &place, coil->layer[side], turns, source);
            continue;
        }
        const GfRingSpec *spec = &machine->spec->machine.parts[GF_STATOR].rings[ring];
        GfCell stretch = stator->rings[ring];
        stretch.from = spec->sides.centres[coil->slot[side]] - spec->side_width / 2;
        stretch.to = stretch.from + spec->side_width;
        lay_side(machine, &(Place){GF_IN_RING, ring, 1, &stretch}, coil->layer[side], turns, source);
    }
}

bool gf_source_carries(const GfCase *spec, const GfSource *source, int coil)
{
    const GfWindingSpec *winding = &spec->machine.winding;
    if (source->role == GF_SOURCE_SHORT) {
        return spec->faults.winding.shorts[source->index].coil == coil;
    }
    return winding->coils[coil].phase * winding->paths + winding->coils[coil].path == source->index;
}

GfStatus gf_lay_winding(const GfMachine *machine, GfArena *arena, GfSource *source)
{
    const GfMachineSpec *spec = &machine->spec->machine;
    int coils = 0;
    for (int k = 0; k < spec->winding.coil_count; k++) {
        coils += gf_source_carries(machine->spec, source, k);
    }
    GF_TAKE(arena, source->patches, 2 * coils * gf_max(1, spec->parts[GF_STATOR].slots.section_count));
    for (int k = 0; k < spec->winding.coil_count; k++) {
        if (gf_source_carries(machine->spec, source, k)) {
            lay_coil(machine, &spec->winding.coils[k], source);
        }
    }
    return GF_OK;
}

GfStatus gf_lay_search_coil(const GfMachine *machine, GfArena *arena, GfSource *source)
{
    const GfSearchCoilSpec *coil = &machine->spec->machine.search_coils[source->index];
    const double radius = machine->parts[coil->on].radius;
    /* A side with no width would have no finite inductance; unless told, it is as wide as the gap. */
    const double gap = fabs(machine->parts[GF_STATOR].radius - machine->parts[GF_ROTOR].radius);
    const double width = coil->width > 0 ? coil->width : gap / radius;
    source->patch_count = 2;
    GF_TAKE(arena, source->patches, 2);
    for (int side = 0; side < 2; side++) {
        const double middle = coil->centre + (side - 0.5) * coil->span;
        source->patches[side] = (GfPatch){.kind = GF_PATCH_COIL,
                                          .side = coil->on,
                                          .home = GF_ON_SURFACE,
                                          .inner = radius,
                                          .outer = radius,
                                          .from = middle - width / 2,
                                          .to = middle + width / 2,
                                          .strength = (1 - 2 * side) * coil->turns};
    }
    return GF_OK;
}
