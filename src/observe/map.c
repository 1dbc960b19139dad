/* Maps of the field at chosen samples: three grids, over the stator, the gap and the rotor, in the stator's frame. */
#include "base/numbers.h"
#include "observe/lists.h"
#include "observe/map_grid.h"
#include "study/node.h"

enum { GAP_ROWS = 5 };

/* Each region has these three arrays, in this order. */
enum { PLACE, POTENTIAL, DENSITY, REGION_ARRAYS };

static bool wants_map(const GfCase *spec)
{
    return spec->outputs.map.wanted && gf_has_one_gap(spec);
}

static size_t nearest_sample(const GfAxis *samples, double at)
{
    size_t nearest = 0;
    for (size_t j = 1; j < samples->length; j++) {
        nearest = fabs(samples->values[j] - at) < fabs(samples->values[nearest] - at) ? j : nearest;
    }
    return nearest;
}

/* The currents are known at the samples, so each map must be at one. */
static GfStatus check_map(const GfCase *spec)
{
    const GfMapSpec *map = &spec->outputs.map;
    GfAxis samples;
    GF_TRY(gf_axis_samples(spec, NULL, &samples));
    const bool timed = gf_is_timed(spec);
    const GfNode *node = gf_node_find(spec->outputs.node, "map");
    const char *key = timed ? "time_s" : "positions_deg";
    const GfNode *other = gf_node_find(node, timed ? "positions_deg" : "time_s");
    if (other) {
        return GF_REFUSE(other, "this study's samples are %s, so choose its maps with %s",
                         timed ? "instants" : "positions", key);
    }
    for (int k = 0; k < map->count; k++) {
        const double nearest = samples.values[nearest_sample(&samples, map->at[k])];
        if (fabs(nearest - map->at[k]) > 1e-5 * fabs(nearest) + 1e-12) {
            return GF_REFUSE(gf_node_near(node, key), "a map at %g %s is at none of the study's %s; the nearest is %g",
                             map->at[k], samples.unit, key, nearest);
        }
    }
    return GF_OK;
}

static GfStatus axis_maps(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    const GfMapSpec *map = &spec->outputs.map;
    GF_TRY(gf_axis_samples(spec, arena, axis));
    axis->name = gf_is_timed(spec) ? "map/time_s" : "map/position_deg";
    axis->values = map->count > 0 ? map->at : axis->values;
    axis->length = (size_t)gf_max(1, map->count);
    return GF_OK;
}

static GfStatus grid_axis(const GfCase *spec, GfArena *arena, GfSide side, bool radial, const char *name, GfAxis *axis)
{
    GfMachine machine;
    GfMapGrid grid;
    GF_TRY(gf_machine_build_healthy(spec, arena, &machine));
    GF_TRY(gf_map_grid_create(&machine, side, arena, &grid));
    *axis = (GfAxis){.name = name, .unit = "", .length = (size_t)(radial ? grid.rows : grid.columns)};
    return GF_OK;
}

static GfStatus axis_stator_rows(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    return grid_axis(spec, arena, GF_STATOR, true, "map/stator/row", axis);
}

static GfStatus axis_stator_columns(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    return grid_axis(spec, arena, GF_STATOR, false, "map/stator/column", axis);
}

static GfStatus axis_rotor_rows(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    return grid_axis(spec, arena, GF_ROTOR, true, "map/rotor/row", axis);
}

static GfStatus axis_rotor_columns(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    return grid_axis(spec, arena, GF_ROTOR, false, "map/rotor/column", axis);
}

static GfStatus axis_gap_rows(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    *axis = (GfAxis){.name = "map/gap/row", .unit = "", .length = GAP_ROWS};
    return GF_OK;
}

static GfStatus axis_gap_columns(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "map/gap/column", .unit = "", .length = (size_t)gf_map_steps(spec) + 1};
    return GF_OK;
}

/* `ray` is the direction of the point's radial component. */
static void put(GfArray *region, size_t at, double complex place, double complex ray, GfPoint point)
{
    const double complex density = (point.radial + I * point.tangential) * ray;
    region[PLACE].values[2 * at] = creal(place) / GF_MM;
    region[PLACE].values[2 * at + 1] = cimag(place) / GF_MM;
    region[POTENTIAL].values[at] = point.potential;
    region[DENSITY].values[2 * at] = creal(density);
    region[DENSITY].values[2 * at + 1] = cimag(density);
}

/* The rows run from the rotor's face to the stator's. */
static GfStatus map_gap(const GfPart *parts, const GfField *field, size_t map, GfArena *scratch, GfArray *region)
{
    const int columns = (int)region[PLACE].axes[2].length;
    double complex *places = NULL;
    GfPoint *points = NULL;
    GF_TAKE(scratch, places, columns);
    GF_TAKE(scratch, points, columns);
    for (size_t row = 0; row < GAP_ROWS; row++) {
        const double share = (double)row / (GAP_ROWS - 1);
        const double radius = (1 - share) * parts[GF_ROTOR].radius + share * parts[GF_STATOR].radius;
        for (int k = 0; k < columns; k++) {
            places[k] = (1 - share) * field->pose.centre + radius * gf_phasor(GF_TURN * k / (columns - 1));
        }
        GF_TRY(gf_field_in_gap(field, columns, places, points));
        for (int k = 0; k < columns; k++) {
            put(region, (map * GAP_ROWS + row) * columns + k, places[k], places[k] / cabs(places[k]), points[k]);
        }
    }
    return GF_OK;
}

static GfStatus map_part(const GfMachine *machine, const GfField *field, GfSide side, size_t map, GfArena *scratch,
                         GfArray *region)
{
    const GfPose pose = side == GF_ROTOR ? field->pose : (GfPose){0};
    GfMapGrid grid;
    GfPoint *points = NULL;
    GF_TRY(gf_map_grid_create(machine, side, scratch, &grid));
    const int size = grid.rows * grid.columns;
    GF_TAKE(scratch, points, size);
    GF_TRY(gf_map_grid_fill(&grid, field, &machine->parts[side], side, points));
    for (int k = 0; k < size; k++) {
        const double complex ray = gf_phasor(pose.angle + grid.angles[k % grid.columns]);
        const int row = k / grid.columns;
        put(region, map * size + k, pose.centre + grid.radii[row] * ray, ray, points[k]);
    }
    return GF_OK;
}

static GfStatus draw_map(const GfScene *scene, GfField *field, size_t map, GfArena *scratch, GfArray *arrays)
{
    GfAxis samples;
    GF_TRY(gf_axis_samples(scene->spec, NULL, &samples));
    GfSample sample = {.scene = scene, .index = nearest_sample(&samples, arrays->axes[0].values[map])};
    GF_TRY(scene->sampler->sample(&sample));
    GF_TRY(gf_field_solve(field, sample.angle, 0, sample.weights));
    GF_TRY(map_gap(scene->machine.parts, field, map, scratch, arrays + REGION_ARRAYS));
    GF_TRY(map_part(&scene->machine, field, GF_STATOR, map, scratch, arrays));
    return map_part(&scene->machine, field, GF_ROTOR, map, scratch, arrays + 2 * REGION_ARRAYS);
}

static GfStatus draw_maps(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    GfField field;
    GfStatus status = gf_scene_middle_field(scene, &field);
    for (size_t map = 0; map < arrays->axes[0].length && status == GF_OK; map++) {
        GfArena scratch = {0};
        status = draw_map(scene, &field, map, &scratch, arrays);
        gf_arena_clear(&scratch);
    }
    return status;
}

#define GRID(region) axis_maps, axis_##region##_rows, axis_##region##_columns

static const GfOutput entries[] = {
    {"map/stator/point_mm", "mm", "Points of the grid over the stator", .axes = {GRID(stator), gf_axis_xy},
     .models = GF_IN_WAVEFORMS, .wanted = wants_map, .check = check_map, .finish = draw_maps},
    {"map/stator/potential_Wb_m", "Wb/m", "Vector potential; NaN in iron", .axes = {GRID(stator)},
     .may_be_missing = true},
    {"map/stator/flux_density_T", "T", "Flux density; NaN in iron", .axes = {GRID(stator), gf_axis_xy},
     .may_be_missing = true},
    {"map/gap/point_mm", "mm", "Points of the grid over the gap", .axes = {GRID(gap), gf_axis_xy}},
    {"map/gap/potential_Wb_m", "Wb/m", "Vector potential", .axes = {GRID(gap)}},
    {"map/gap/flux_density_T", "T", "Flux density", .axes = {GRID(gap), gf_axis_xy}},
    {"map/rotor/point_mm", "mm", "Points of the grid over the rotor", .axes = {GRID(rotor), gf_axis_xy}},
    {"map/rotor/potential_Wb_m", "Wb/m", "Vector potential; NaN in iron", .axes = {GRID(rotor)},
     .may_be_missing = true},
    {"map/rotor/flux_density_T", "T", "Flux density; NaN in iron", .axes = {GRID(rotor), gf_axis_xy},
     .may_be_missing = true},
};

const GfOutputList gf_map_outputs = {entries, GF_COUNT(entries)};
