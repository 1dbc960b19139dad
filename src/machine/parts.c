#include "machine/parts.h"

#include "base/numbers.h"

/* Angles that differ by less than this are equal: far above rounding, far below what a result shows. */
static const double SAME_ANGLE = 1e-11;

static GfCell layer_behind(double near, int away, double depth)
{
    /* A solid core keeps a hole too small to matter, so that ln r stays finite. */
    const double far = fmax(near + away * depth, 1e-9 * near);
    return (GfCell){.inner = fmin(near, far), .outer = fmax(near, far), .to = GF_TURN, .permeability = 1};
}

static GfStatus draw_rings(const GfPartSpec *spec, GfArena *arena, GfPart *part)
{
    part->ring_count = spec->ring_count;
    part->core_radius = spec->radius;
    GF_TAKE(arena, part->rings, spec->ring_count);
    for (int k = 0; k < spec->ring_count; k++) {
        GfCell *ring = &part->rings[k];
        *ring = layer_behind(part->core_radius, part->away, spec->rings[k].thickness);
        ring->permeability = spec->rings[k].permeability;
        ring->holds = spec->rings[k].holds;
        part->core_radius = gf_far_side(ring, part->away);
    }
    return GF_OK;
}

static GfCell *add_cell(GfPart *part, GfColumn *column, double width, double depth)
{
    GfCell *cell = &part->cells[part->cell_count++];
    const double near = column->cell_count++ > 0 ? gf_far_side(cell - 1, part->away) : part->core_radius;
    *cell = layer_behind(near, part->away, depth);
    cell->from = column->centre - width / 2;
    cell->to = column->centre + width / 2;
    return cell;
}

static void fill_column(const GfPartSpec *spec, GfPart *part, GfColumn *column)
{
    column->first_cell = part->cell_count;
    if (column->slot < 0) {
        GfCell *cell = add_cell(part, column, spec->magnets.width, spec->magnets.thickness);
        cell->permeability = spec->magnets.permeability;
        cell->holds = GF_HOLDS_MAGNETS;
        column->through = spec->magnets.mounting == GF_SPOKE;
        return;
    }
    for (int k = 0; k < spec->slots.section_count; k++) {
        const GfSectionSpec *section = &spec->slots.sections[k];
        add_cell(part, column, section->width, section->depth)->holds = section->holds;
    }
}

static void insert_by_centre(GfPart *part, GfColumn column)
{
    int at = part->column_count++;
    for (; at > 0 && part->columns[at - 1].centre > column.centre; at--) {
        part->columns[at] = part->columns[at - 1];
    }
    part->columns[at] = column;
}

static GfStatus draw_columns(const GfPartSpec *spec, GfArena *arena, GfPart *part)
{
    const GfPlaces *slots = &spec->slots.places;
    const int magnets = spec->magnets.mounting == GF_SURFACE ? 0 : spec->magnets.places.count;
    GF_TAKE(arena, part->columns, slots->count + magnets);
    GF_TAKE(arena, part->cells, slots->count * spec->slots.section_count + magnets);
    for (int k = 0; k < slots->count; k++) {
        insert_by_centre(part, (GfColumn){.centre = slots->centres[k], .slot = k, .magnet = -1});
    }
    for (int k = 0; k < magnets; k++) {
        double centre = spec->magnets.places.centres[k];
        if (slots->count > 0) {
            centre -= GF_TURN * floor((centre - slots->centres[0]) / GF_TURN);
        }
        insert_by_centre(part, (GfColumn){.centre = centre, .slot = -1, .magnet = k});
    }
    for (int k = 0; k < part->column_count; k++) {
        fill_column(spec, part, &part->columns[k]);
    }
    return GF_OK;
}

bool gf_columns_alike(const GfPart *part, const GfColumn *a, const GfColumn *b)
{
    bool alike = a->cell_count == b->cell_count && a->through == b->through;
    for (int k = 0; alike && k < a->cell_count; k++) {
        const GfCell *p = &part->cells[a->first_cell + k];
        const GfCell *q = &part->cells[b->first_cell + k];
        alike = p->inner == q->inner && p->outer == q->outer && p->permeability == q->permeability &&
                fabs((p->to - p->from) - (q->to - q->from)) < SAME_ANGLE;
    }
    return alike;
}

static bool repeats(const GfPart *part, int times)
{
    const int period = part->column_count / times;
    for (int k = period; k < part->column_count; k++) {
        const GfColumn *first = &part->columns[k % period];
        const int turns = k / period;
        if (fabs(part->columns[k].centre - first->centre - turns * GF_TURN / times) > SAME_ANGLE ||
            !gf_columns_alike(part, first, &part->columns[k])) {
            return false;
        }
    }
    return true;
}

GfStatus gf_part_draw(const GfPartSpec *spec, int away, GfArena *arena, GfPart *part)
{
    *part = (GfPart){.radius = spec->radius, .away = away, .air_behind = spec->air_behind, .skew = spec->skew};
    GF_TRY(draw_rings(spec, arena, part));
    GF_TRY(draw_columns(spec, arena, part));
    part->symmetry = part->column_count;
    while (part->symmetry > 1 && (part->column_count % part->symmetry != 0 || !repeats(part, part->symmetry))) {
        part->symmetry--;
    }
    return GF_OK;
}

const GfColumn *gf_part_column(const GfPart *part, int slot, int magnet)
{
    /* No column stands before its own number. */
    for (int k = gf_max(slot, 0); k < part->column_count; k++) {
        if (part->columns[k].slot == slot && part->columns[k].magnet == magnet) {
            return &part->columns[k];
        }
    }
    return NULL;
}

int gf_part_ring(const GfPart *part, GfHolds holds)
{
    for (int k = 0; k < part->ring_count; k++) {
        if (part->rings[k].holds == holds) {
            return k;
        }
    }
    return -1;
}

double gf_least_gap(const GfMachine *machine)
{
    const double gap = fabs(machine->parts[GF_STATOR].radius - machine->parts[GF_ROTOR].radius);
    return gap - cabs(machine->fixed_offset) - cabs(machine->turning_offset);
}
