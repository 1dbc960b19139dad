#include "observe/core.h"

#include "base/numbers.h"
#include "study/induction.h"

#include <string.h>

/* A cell that is read from the field has four probes: on each wall at half its depth, then at its bottom. */
enum { FROM_WALL, TO_WALL, BOTTOM, CELL_PROBES = 4, PROBES_PER_POLE = 16 };

static int column_count(const GfPartSpec *part)
{
    return part->slots.places.count + (part->magnets.mounting == GF_SURFACE ? 0 : part->magnets.places.count);
}

/* A slot or a spoke carries little flux along its depth, so its mean potential stands for both walls.
 * An inset magnet does not, and a smooth part has no cells at all. */
static bool needs_field(const GfPartSpec *part)
{
    return column_count(part) == 0 || (part->magnets.places.count > 0 && part->magnets.mounting == GF_INSET);
}

static bool is_read(const GfCase *spec, GfSide side)
{
    const GfPartSpec *part = &spec->machine.parts[side];
    return gf_has_one_gap(spec) && !part->air_behind &&
           !(spec->model == GF_MODEL_SINGLE_SLIP && gf_has_eddy_rings(spec)) &&
           (!needs_field(part) || part->back_radius > 0 || spec->outputs.iron);
}

int gf_core_teeth(const GfCase *spec, GfSide side)
{
    const int columns = column_count(&spec->machine.parts[side]);
    return is_read(spec, side) && columns > 1 ? columns : 0;
}

int gf_core_yoke_pieces(const GfCase *spec, GfSide side)
{
    const GfPartSpec *parts = spec->machine.parts, *part = &parts[side];
    if (!is_read(spec, side) || part->back_radius <= 0) {
        return 0;
    }
    if (column_count(part) == 0) {
        const int magnets = gf_max(parts[GF_STATOR].magnets.places.count, parts[GF_ROTOR].magnets.places.count);
        return PROBES_PER_POLE * gf_max(2, gf_max(magnets, spec->machine.winding.poles));
    }
    return needs_field(part) ? 2 * column_count(part) : part->slots.places.count;
}

int gf_core_most_pieces(const GfCase *spec, GfSide side)
{
    return gf_core_teeth(spec, side) * gf_max(1, spec->machine.parts[side].slots.section_count) +
           gf_core_yoke_pieces(spec, side);
}

static int probe(const GfCore *core, int cell, int place)
{
    return core->field ? CELL_PROBES * cell + place : cell;
}

static double bottom(const GfPart *part, const GfColumn *column)
{
    const GfCell *last = &part->cells[column->first_cell + column->cell_count - 1];
    return gf_far_side(last, part->away);
}

static int cell_at(const GfPart *part, const GfColumn *column, double radius)
{
    int cell = column->first_cell;
    while (cell < column->first_cell + column->cell_count - 1 &&
           (radius < part->cells[cell].inner || radius > part->cells[cell].outer)) {
        cell++;
    }
    return cell;
}

/* A piece beside each cell of the shallower of the tooth's two columns. `steel` is the stack's length of it. */
static void cut_tooth(GfCore *core, int tooth, double stacking, double steel)
{
    const GfPart *part = core->part;
    const GfColumn *before = &part->columns[tooth], *after = &part->columns[(tooth + 1) % part->column_count];
    const GfColumn *shallow = part->away * (bottom(part, before) - bottom(part, after)) <= 0 ? before : after;
    core->narrowest[tooth] = core->count;
    for (int k = shallow->first_cell; k < shallow->first_cell + shallow->cell_count; k++) {
        const GfCell *cell = &part->cells[k];
        const double radius = (cell->inner + cell->outer) / 2;
        const int from = cell_at(part, before, radius), to = cell_at(part, after, radius);
        const double angle = part->cells[to].from - part->cells[from].to;
        const double width = radius * (angle - GF_TURN * floor(angle / GF_TURN));
        core->pieces[core->count] = (GfIronPiece){probe(core, from, TO_WALL), probe(core, to, FROM_WALL),
                                                  width * stacking, width * (cell->outer - cell->inner) * steel};
        if (width * stacking < core->pieces[core->narrowest[tooth]].width) {
            core->narrowest[tooth] = core->count;
        }
        core->count++;
    }
}

/* B_theta = -dA/dr, so the flux runs from the outer of the two potentials to the inner. */
static void add_yoke_piece(GfCore *core, int at, double radius, double angle, const GfPartSpec *spec)
{
    const bool outside = core->part->away > 0;
    core->angles[core->count - core->tooth_pieces] = angle;
    core->pieces[core->count++] =
        (GfIronPiece){outside ? core->probes : at, outside ? at : core->probes,
                      fabs(spec->back_radius - radius) * spec->steel.stacking,
                      GF_PI * fabs(spec->back_radius * spec->back_radius - radius * radius) * spec->steel.stacking};
}

/* No net current is enclosed, so in a whole yoke the flux round the turn has a mean of 0. Where spokes cut
 * it, the MMFs across them sum to 0, and so do their fluxes. Either way that fixes the back's potential. */
static void share_yoke(GfCore *core, double length)
{
    const GfPart *part = core->part;
    const int count = core->count - core->tooth_pieces;
    int spokes = 0;
    for (int k = 0; k < part->column_count; k++) {
        spokes += part->columns[k].through;
    }
    for (int k = 0; k < count; k++) {
        GfIronPiece *piece = &core->pieces[core->tooth_pieces + k];
        const double before = k > 0 ? core->angles[k - 1] : core->angles[count - 1] - GF_TURN;
        const double after = k + 1 < count ? core->angles[k + 1] : core->angles[0] + GF_TURN;
        const double share = (after - before) / (2 * GF_TURN);
        piece->volume *= share * length;
        core->back[gf_min(piece->from, piece->to)] = spokes ? 0 : share;
    }
    for (int k = 0; k < part->column_count; k++) {
        if (part->columns[k].through) {
            core->back[probe(core, part->columns[k].first_cell, FROM_WALL)] = 1.0 / spokes;
        }
    }
}

static void cut_yoke(GfCore *core, const GfPartSpec *spec)
{
    const GfPart *part = core->part;
    const double first = spec->magnets.places.count > 0 ? spec->magnets.places.centres[0] : 0;
    for (int k = 0; part->column_count == 0 && k < core->probes; k++) {
        add_yoke_piece(core, k, part->core_radius, first + GF_TURN * k / core->probes, spec);
    }
    for (int k = 0; k < part->column_count; k++) {
        const GfColumn *column = &part->columns[k];
        const int last = column->first_cell + column->cell_count - 1;
        const double radius = bottom(part, column);
        if (core->field) {
            add_yoke_piece(core, probe(core, last, BOTTOM + FROM_WALL), radius, part->cells[last].from, spec);
            add_yoke_piece(core, probe(core, last, BOTTOM + TO_WALL), radius, part->cells[last].to, spec);
        } else if (!column->through) {
            add_yoke_piece(core, last, radius, column->centre, spec);
        }
    }
}

GfStatus gf_core_create(GfScene *scene, GfSide side, GfCore *core)
{
    const GfPartSpec *spec = &scene->spec->machine.parts[side];
    const GfPart *part = &scene->machine.parts[side];
    const int teeth = gf_core_teeth(scene->spec, side), yoke = gf_core_yoke_pieces(scene->spec, side);
    const int most = gf_core_most_pieces(scene->spec, side);
    *core = (GfCore){.side = side, .part = part, .probes = part->cell_count};
    if (most == 0) {
        return GF_OK;
    }
    if (needs_field(spec)) {
        core->probes = part->column_count > 0 ? CELL_PROBES * part->cell_count : yoke;
        GF_TAKE(scene->arena, core->points, core->probes);
        GF_TAKE(scene->arena, core->field, 1);
        GF_TRY(gf_field_create(scene->model, scene->arena, core->field));
    }
    GF_TAKE(scene->arena, core->pieces, most);
    GF_TAKE(scene->arena, core->densities, most);
    GF_TAKE(scene->arena, core->narrowest, teeth);
    GF_TAKE(scene->arena, core->angles, yoke);
    GF_TAKE(scene->arena, core->potentials, core->probes + 1);
    GF_TAKE(scene->arena, core->back, core->probes);
    for (int tooth = 0; tooth < teeth; tooth++) {
        cut_tooth(core, tooth, spec->steel.stacking, spec->steel.stacking * scene->machine.length);
    }
    core->tooth_pieces = core->count;
    if (yoke > 0) {
        cut_yoke(core, spec);
        share_yoke(core, scene->machine.length);
    }
    return GF_OK;
}

static GfStatus probe_field(GfCore *core, const GfSample *sample, int slice)
{
    const GfPart *part = core->part;
    GF_TRY(gf_field_solve(core->field, sample->angle, slice, sample->weights));
    if (part->column_count == 0) {
        GF_TRY(gf_field_on_grid(core->field, core->side, part->ring_count > 0 ? GF_IN_RING : GF_ON_SURFACE,
                                gf_max(0, part->ring_count - 1), 1, &part->core_radius, core->probes, core->angles,
                                core->points));
    }
    for (int k = 0; k < part->cell_count; k++) {
        const GfCell *cell = &part->cells[k];
        const double radii[] = {(cell->inner + cell->outer) / 2, gf_far_side(cell, part->away)};
        const double walls[] = {cell->from, cell->to};
        GF_TRY(gf_field_on_grid(core->field, core->side, GF_IN_CELL, k, 2, radii, 2, walls,
                                core->points + CELL_PROBES * k));
    }
    for (int k = 0; k < core->probes; k++) {
        core->potentials[k] = core->points[k].potential;
    }
    return GF_OK;
}

static void weigh_potentials(GfCore *core, const GfSample *sample, int slice)
{
    const GfResponse *response = sample->response;
    const int first = core->side == GF_ROTOR ? response->cells - core->probes : 0, probes = core->probes;
    double *restrict potentials = core->potentials;
    memset(potentials, 0, (size_t)probes * sizeof *potentials);
    for (int source = 0; source < response->sources; source++) {
        const double *row =
            response->potential + ((size_t)slice * response->sources + source) * response->cells + first;
        const double weight = sample->weights[source];
#pragma omp simd
        for (int k = 0; k < probes; k++) {
            potentials[k] += weight * row[k];
        }
    }
}

GfStatus gf_core_read(GfCore *core, const GfSample *sample, int slice)
{
    if (core->count == 0) {
        return GF_OK;
    }
    if (core->field) {
        GF_TRY(probe_field(core, sample, slice));
    } else {
        weigh_potentials(core, sample, slice);
    }
    double back = 0;
    for (int k = 0; k < core->probes && core->count > core->tooth_pieces; k++) {
        back += core->back[k] * core->potentials[k];
    }
    core->potentials[core->probes] = back;
    for (int k = 0; k < core->count; k++) {
        const GfIronPiece *piece = &core->pieces[k];
        core->densities[k] = (core->potentials[piece->to] - core->potentials[piece->from]) / piece->width;
    }
    return GF_OK;
}
