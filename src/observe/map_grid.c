#include "observe/map_grid.h"

#include "base/numbers.h"

#include <stdlib.h>

enum { FEWEST_STEPS = 720, STEPS_PER_COLUMN = 12, RADIAL_STEPS = 16 };

static const double same = 1e-10; /* edges nearer than this, in metres or radians, are one */

int gf_map_steps(const GfCase *spec)
{
    int columns = 0;
    for (int side = GF_STATOR; side <= GF_ROTOR; side++) {
        const GfPartSpec *part = &spec->machine.parts[side];
        columns = gf_max(columns, part->slots.places.count + part->magnets.places.count);
    }
    return spec->outputs.map.points > 0 ? spec->outputs.map.points : gf_max(FEWEST_STEPS, STEPS_PER_COLUMN * columns);
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Lines on the edges and about `steps` in all. Every interval has a line inside it, so that iron always shows. */
static GfStatus subdivide(double *edges, int edge_count, int steps, GfArena *arena, double **lines, int *count)
{
    qsort(edges, (size_t)edge_count, sizeof *edges, by_value);
    GF_TAKE(arena, *lines, steps + 2 * edge_count + 1);
    const double span = edges[edge_count - 1] - edges[0];
    *count = 0;
    for (int k = 1; k < edge_count; k++) {
        const double width = edges[k] - edges[k - 1];
        const int parts = width < same ? 0 : gf_max(2, (int)ceil(steps * width / span - 1e-6));
        for (int j = 0; j < parts; j++) {
            (*lines)[(*count)++] = edges[k - 1] + width * j / parts;
        }
    }
    (*lines)[(*count)++] = edges[edge_count - 1];
    return GF_OK;
}

/* The same direction, no more than a turn past `start`. */
static double past(double start, double angle)
{
    return angle - GF_TURN * floor((angle - start + same) / GF_TURN);
}

/* A band of the air behind spoke magnets or a coreless part, to show their leakage; false if there is none. */
static bool find_air_behind(const GfPart *part, GfCell *air)
{
    double edge = part->air_behind ? part->core_radius : 0;
    for (int k = 0; k < part->column_count; k++) {
        const GfCell *cell = &part->cells[part->columns[k].first_cell];
        if (part->columns[k].through) {
            edge = gf_far_side(cell, part->away);
        }
    }
    *air = (GfCell){
        .inner = part->away > 0 ? edge : 0.6 * edge, .outer = part->away > 0 ? 1.15 * edge : edge, .to = GF_TURN};
    return edge > 0;
}

GfStatus gf_map_grid_create(const GfMachine *machine, GfSide side, GfArena *arena, GfMapGrid *grid)
{
    const GfPart *part = &machine->parts[side];
    double *edges = NULL;
    GF_TAKE(arena, edges, 2 * (part->ring_count + part->cell_count + 1));
    int count = 0;
    edges[count++] = part->radius;
    for (int k = 0; k < part->ring_count + part->cell_count; k++) {
        const GfCell *cell = k < part->ring_count ? &part->rings[k] : &part->cells[k - part->ring_count];
        edges[count++] = gf_far_side(cell, part->away);
    }
    GfCell air;
    if (find_air_behind(part, &air)) {
        edges[count++] = gf_far_side(&air, part->away);
    }
    GF_TRY(subdivide(edges, count, RADIAL_STEPS, arena, &grid->radii, &grid->rows));

    const double start = part->cell_count > 0 ? part->cells[0].from : 0;
    count = 0;
    edges[count++] = start;
    edges[count++] = start + GF_TURN;
    for (int k = 0; k < part->cell_count; k++) {
        edges[count++] = past(start, part->cells[k].from);
        edges[count++] = past(start, part->cells[k].to);
    }
    return subdivide(edges, count, gf_map_steps(machine->spec), arena, &grid->angles, &grid->columns);
}

/* Room for the points of one cell, and where each of their columns lies in the grid. */
typedef struct {
    double *radii, *angles;
    int *columns;
    GfPoint *points;
} Patch;

static GfStatus fill_cell(const GfMapGrid *grid, const GfField *field, GfSide side, GfHome home, int index,
                          const GfCell *cell, const Patch *patch, GfPoint *points)
{
    int first = 0, rows = 0, columns = 0;
    for (int row = 0; row < grid->rows; row++) {
        first += grid->radii[row] < cell->inner - same;
        if (row >= first && grid->radii[row] < cell->outer + same) {
            patch->radii[rows++] = fmin(fmax(grid->radii[row], cell->inner), cell->outer);
        }
    }
    for (int column = 0; column < grid->columns; column++) {
        const double angle = past(cell->from, grid->angles[column]);
        if (angle < cell->to + same) {
            patch->columns[columns] = column;
            patch->angles[columns++] = fmin(fmax(angle, cell->from), cell->to);
        }
    }
    GF_TRY(gf_field_on_grid(field, side, home, index, rows, patch->radii, columns, patch->angles, patch->points));
    for (int k = 0; k < rows * columns; k++) {
        points[(first + k / columns) * grid->columns + patch->columns[k % columns]] = patch->points[k];
    }
    return GF_OK;
}

static GfStatus fill_cells(const GfMapGrid *grid, const GfField *field, const GfPart *part, GfSide side,
                           GfArena *scratch, GfPoint *points)
{
    Patch patch;
    GF_TAKE(scratch, patch.radii, grid->rows);
    GF_TAKE(scratch, patch.angles, grid->columns);
    GF_TAKE(scratch, patch.columns, grid->columns);
    GF_TAKE(scratch, patch.points, grid->rows * grid->columns);
    for (int k = 0; k < part->cell_count; k++) {
        GF_TRY(fill_cell(grid, field, side, GF_IN_CELL, k, &part->cells[k], &patch, points));
    }
    for (int k = 0; k < part->ring_count; k++) {
        GF_TRY(fill_cell(grid, field, side, GF_IN_RING, k, &part->rings[k], &patch, points));
    }
    GfCell air;
    return find_air_behind(part, &air)
               ? fill_cell(grid, field, side, GF_IN_RING, part->ring_count, &air, &patch, points)
               : GF_OK;
}

GfStatus gf_map_grid_fill(const GfMapGrid *grid, const GfField *field, const GfPart *part, GfSide side, GfPoint *points)
{
    for (int k = 0; k < grid->rows * grid->columns; k++) {
        points[k] = (GfPoint){NAN, NAN, NAN};
    }
    GfArena scratch = {0};
    const GfStatus status = fill_cells(grid, field, part, side, &scratch, points);
    gf_arena_clear(&scratch);
    return status;
}
