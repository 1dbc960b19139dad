#include "circuit/inductance_table.h"

#include "base/hash.h"
#include "base/numbers.h"

#include <string.h>

enum { INDUCTANCE, SLOPE, FORCE_X, FORCE_Y, MATRICES };

/* The nodes are this far apart, in radians of the highest harmonic that crosses the gap. */
static const double NODE_SPACING = 2.8;

struct GfInductanceTable {
    int sources;
    size_t triangle; /* the numbers in one matrix: its rows up to the diagonal */
    GfSide side;     /* whose symmetry gives the period */
    int periods, intervals;
    double step;
    GfImage *images; /* periods x sources */
    double *nodes;   /* from one step before the period to one after it, each with all the matrices */
    GfModel *model;
};

/* A turn of the rotor by one of its periods moves each bar on; one by a period of the stator is the same as
 * turning the stator back. An offset that is fixed to the part spoils its symmetry. */
static int count_periods(const GfMachine *machine, GfSide side, GfImage *images)
{
    int periods =
        (side == GF_ROTOR ? machine->turning_offset : machine->fixed_offset) == 0 ? gf_most_turns(machine, side) : 1;
    while (!gf_turn_sources(machine, side, periods, images)) {
        periods--;
    }
    return periods;
}

static GfStatus find_period(const GfMachine *machine, GfArena *arena, GfInductanceTable *table)
{
    const int sources = table->sources;
    GfImage *step = NULL;
    GF_TAKE(arena, step, sources);
    const int of_stator = count_periods(machine, GF_STATOR, step), of_rotor = count_periods(machine, GF_ROTOR, step);
    table->side = of_stator > of_rotor ? GF_STATOR : GF_ROTOR;
    table->periods = count_periods(machine, table->side, step);
    GF_TAKE(arena, table->images, table->periods * sources);
    for (int k = 0; k < sources; k++) {
        table->images[k] = (GfImage){k, 1};
    }
    for (int k = sources; k < table->periods * sources; k++) {
        const GfImage before = table->images[k - sources];
        table->images[k] = (GfImage){step[before.source].source, before.sign * step[before.source].sign};
    }
    return GF_OK;
}

static GfStatus fill_node(void *context, size_t index, double *row)
{
    const GfInductanceTable *table = context;
    const GfResponse *response = NULL;
    GF_TRY(gf_model_respond(table->model, ((double)index - 1) * table->step, &response));
    const double *matrices[MATRICES] = {response->inductance, response->slope, response->force[0], response->force[1]};
    for (int kind = 0; kind < MATRICES; kind++) {
        for (int k = 0; k < table->sources; k++) {
            memcpy(row, matrices[kind] + k * table->sources, (size_t)(k + 1) * sizeof *row);
            row += k + 1;
        }
    }
    return GF_OK;
}

int gf_table_intervals(int periods, int harmonics)
{
    return (int)ceil(GF_TURN / periods * harmonics / NODE_SPACING);
}

static GfStatus make_table(const GfMachine *machine, GfModel *model, void ***memo)
{
    GF_TRY(gf_model_memo(model, gf_hash_bytes(GF_HASH_START, "table", 5), memo));
    if (**memo) {
        return GF_OK;
    }
    GfArena *arena = gf_model_arena(model);
    const size_t sources = (size_t)machine->source_count;
    GfInductanceTable *table = NULL;
    GF_TAKE(arena, table, 1);
    *table = (GfInductanceTable){.sources = machine->source_count, .triangle = sources * (sources + 1) / 2};
    GF_TRY(find_period(machine, arena, table));
    table->intervals = gf_table_intervals(table->periods, gf_model_plan(model)->harmonics);
    table->step = GF_TURN / table->periods / table->intervals;
    GF_TAKE(arena, table->nodes, (size_t)(table->intervals + 3) * MATRICES * table->triangle);
    **memo = table;
    return GF_OK;
}

GfStatus gf_inductance_table_get(const GfMachine *machine, GfModel *model, const GfTeam *team,
                                 const GfInductanceTable **table)
{
    void **memo = NULL;
    GF_TRY(gf_agree(team->all, make_table(machine, model, &memo)));
    GfInductanceTable *made = memo ? *memo : NULL;
    if (!made) {
        return GF_FAIL(GF_INTERNAL, "the table of inductances was not made");
    }
    int filled = made->model != NULL;
    MPI_Allreduce(MPI_IN_PLACE, &filled, 1, MPI_INT, MPI_MIN, team->all);
    if (!filled) {
        const GfTeam quiet = {.all = team->all, .group = team->group};
        made->model = model;
        const GfStatus status =
            gf_team_map(&quiet, (size_t)made->intervals + 3, MATRICES * made->triangle, fill_node, made, made->nodes);
        made->model = status == GF_OK ? model : NULL;
        GF_TRY(status);
    }
    *table = made;
    return GF_OK;
}

GfTablePlace gf_table_place(const GfInductanceTable *table, double angle)
{
    const double steps = (angle - GF_TURN * floor(angle / GF_TURN)) / table->step;
    const int passed = gf_min(gf_max((int)steps, 0), table->periods * table->intervals - 1);
    const int period = passed / table->intervals;
    const bool stator = table->side == GF_STATOR;
    return (GfTablePlace){table,
                          angle,
                          table->images + gf_wrap(stator ? -period : period, table->periods) * table->sources,
                          stator ? gf_phasor(GF_TURN * period / table->periods) : 1,
                          passed % table->intervals + 1,
                          steps - passed};
}

static const double *matrix_at(const GfInductanceTable *table, int node, int kind)
{
    return table->nodes + ((size_t)node * MATRICES + (size_t)kind) * table->triangle;
}

GF_VECTORISED static void blend(int sources, const double *const terms[4], const double factors[4], double *matrix)
{
    const double *a = terms[0], *b = terms[1], *c = terms[2], *d = terms[3];
    const double fa = factors[0], fb = factors[1], fc = factors[2], fd = factors[3];
    size_t at = 0;
    for (int row = 0; row < sources; row++) {
        double *values = matrix + row * sources;
#pragma omp simd
        for (int k = 0; k <= row; k++) {
            values[k] = fa * a[at + k] + fb * b[at + k] + fc * c[at + k] + fd * d[at + k];
        }
        for (int k = 0; k < row; k++) {
            matrix[k * sources + row] = values[k];
        }
        at += (size_t)row + 1;
    }
}

/* Hermite's cubic, so that the torque is the exact slope of the energy. */
void gf_table_inductance(const GfTablePlace *place, bool slope, double *matrix)
{
    const GfInductanceTable *table = place->table;
    const double t = place->share, s = 1 - t, h = table->step;
    const double values[] = {s * s * (1 + 2 * t), h * t * s * s, t * t * (1 + 2 * s), -h * s * t * t};
    const double slopes[] = {-6 * t * s / h, s * (1 - 3 * t), 6 * t * s / h, t * (1 - 3 * s)};
    const double *terms[] = {matrix_at(table, place->node, INDUCTANCE), matrix_at(table, place->node, SLOPE),
                             matrix_at(table, place->node + 1, INDUCTANCE), matrix_at(table, place->node + 1, SLOPE)};
    blend(table->sources, terms, slope ? slopes : values, matrix);
}

GF_VECTORISED static double quadratic_form(int count, const double *triangle, const double *weights)
{
    double total = 0;
    for (int row = 0; row < count; row++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int k = 0; k < row; k++) {
            sum += triangle[k] * weights[k];
        }
        total += weights[row] * (2 * sum + triangle[row] * weights[row]);
        triangle += row + 1;
    }
    return total;
}

/* Lagrange's cubic. */
void gf_table_move(const GfTablePlace *place, const double *weights, double *moved)
{
    memset(moved, 0, (size_t)place->table->sources * sizeof *moved);
    for (int k = 0; k < place->table->sources; k++) {
        moved[place->images[k].source] += place->images[k].sign * weights[k];
    }
}

double complex gf_table_force(const GfTablePlace *place, const double *weights, double *room)
{
    const GfInductanceTable *table = place->table;
    const double t = place->share;
    const double factors[] = {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2, -(t + 1) * t * (t - 2) / 2,
                              (t + 1) * t * (t - 1) / 6};
    gf_table_move(place, weights, room);
    double complex force = 0;
    for (int k = 0; k < 4; k++) {
        force +=
            factors[k] * CMPLX(quadratic_form(table->sources, matrix_at(table, place->node - 1 + k, FORCE_X), room),
                               quadratic_form(table->sources, matrix_at(table, place->node - 1 + k, FORCE_Y), room));
    }
    return force * place->turn;
}
