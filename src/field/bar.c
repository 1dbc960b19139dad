#include "field/bar.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "base/quadrature.h"
#include "study/induction.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

enum { MOST_MODES = 24, MOST_TERMS = 240 };

/* What the bars are made fit for under direct or recorded currents. */
static const double UNKNOWN_FREQUENCY = 500 * GF_TURN;

/* One order across the width of one section: Galerkin's method with Legendre polynomials over u = ln r. */
typedef struct {
    const GfCell *cell;
    int section, mode, terms;
    double conductivity;
    const double *moments; /* terms x terms: the integrals of r^2 P_m P_n */
    double *stiffness;     /* Cholesky's factor of the integrals of P_m' P_n' + lambda^2 P_m P_n */
    int port_count;
    int ports[2];
    double *port_density[2];
} Order;

typedef struct {
    const GfMachine *machine;
    GfArena *arena;
    int order_count;
    Order *orders;
} Slot;

static double log_depth(const GfCell *cell)
{
    return log(cell->outer / cell->inner);
}

static double direct_resistance(const GfCell *cell, double conductivity, double length)
{
    return 2 * length /
           (conductivity * (cell->to - cell->from) * (cell->outer * cell->outer - cell->inner * cell->inner));
}

/* The integral of cos^2 across the width. */
static double width_norm(const Order *order)
{
    return (order->cell->to - order->cell->from) / (order->mode == 0 ? 1 : 2);
}

/* The highest angular frequency that matters in a bar. It moves in steps, so that a sweep of slip shares one model.
 * In time, that is the rate at which the stator's slots pass. */
static double highest_frequency(const GfCase *spec)
{
    const double supply = GF_TURN * spec->supply.frequency;
    const double in_bars = supply * fmax(1, ceil(fabs(spec->slip)));
    if (spec->model != GF_MODEL_TIME_DOMAIN) {
        return in_bars;
    }
    const double speed = fmax(gf_synchronous_speed(spec), fabs(spec->speed) / 2);
    return fmax(supply > 0 ? in_bars : UNKNOWN_FREQUENCY, speed * spec->machine.parts[GF_STATOR].slots.places.count);
}

/* The share of the loss in eddies of order k across the width falls as k^(-13/3) once they are thinner than the
 * skin. In time, the slots' ripple that sets the frequency is a small part of the whole field. */
static int modes_across(const GfCase *spec, double width_over_skin)
{
    static const double scale[] = {[GF_DRAFT] = 1.5, [GF_NORMAL] = 4, [GF_FINE] = 8};
    const double modes = scale[spec->accuracy] * width_over_skin * (spec->model == GF_MODEL_TIME_DOMAIN ? 0.4 : 1);
    return (int)fmin(fmax(ceil(modes), 1 + spec->accuracy), MOST_MODES);
}

/* Flux fringes into a bar where it faces the gap, or where the slot's width steps. */
static bool is_open(const GfCell *cells, int count, int section, int neighbour)
{
    if (neighbour < 0 || neighbour == count) {
        return neighbour < 0;
    }
    const double ratio = (cells[section].to - cells[section].from) / (cells[neighbour].to - cells[neighbour].from);
    return fmax(ratio, 1 / ratio) > 1.25;
}

static double skin_depth(const GfMachine *machine, int section)
{
    const GfCase *spec = machine->spec;
    return sqrt(2 / (highest_frequency(spec) * GF_MU0 * spec->machine.parts[GF_ROTOR].cage.by_section[section]));
}

static int section_modes(const GfMachine *machine, int section)
{
    const GfCell *cell = &machine->parts[GF_ROTOR].cells[section];
    return modes_across(machine->spec, (cell->to - cell->from) * cell->outer / skin_depth(machine, section));
}

int gf_bars_port_count(const GfMachine *machine)
{
    const GfPart *rotor = &machine->parts[GF_ROTOR];
    const int sections = rotor->columns[0].cell_count;
    int count = 0;
    for (int k = 0; k < sections; k++) {
        const int open = is_open(rotor->cells, sections, k, k - 1) + is_open(rotor->cells, sections, k, k + 1);
        count += rotor->cells[k].holds == GF_HOLDS_BAR ? 1 + open * section_modes(machine, k) : 0;
    }
    return count;
}

static GfStatus make_moments(const GfCell *cell, int terms, GfArena *arena, const double **result)
{
    const int points = terms + 8;
    double *nodes = NULL, *table = NULL, *moments = NULL;
    GF_TAKE(arena, nodes, 2 * points);
    GF_TAKE(arena, table, points * terms);
    GF_TAKE(arena, moments, terms * terms);
    double *weights = nodes + points;
    gf_gauss(points, -1, 1, nodes, weights);
    const double half = log_depth(cell) / 2;
    for (int k = 0; k < points; k++) {
        double *row = table + k * terms;
        row[0] = sqrt(weights[k] * half) * cell->inner * exp(half * (nodes[k] + 1));
        row[1] = row[0] * nodes[k];
        for (int n = 2; n < terms; n++) {
            row[n] = ((2 * n - 1) * nodes[k] * row[n - 1] - (n - 1) * row[n - 2]) / n;
        }
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, terms, terms, points, 1, table, terms, table, terms, 0,
                moments, terms);
    *result = moments;
    return GF_OK;
}

/* Order 0 is pinned by its value at the inner end, which then equals the net current. */
static GfStatus factor_stiffness(Order *order, GfArena *arena)
{
    const int terms = order->terms;
    const double depth = log_depth(order->cell), lambda = order->mode * GF_PI / (order->cell->to - order->cell->from);
    GF_TAKE(arena, order->stiffness, terms * terms);
    for (int m = 0; m < terms; m++) {
        for (int n = m; n < terms; n++) {
            const bool even = (m + n) % 2 == 0;
            const double pin = order->mode > 0 ? 0 : even ? 1 : -1;
            order->stiffness[m * terms + n] = (even ? 2 * m * (m + 1) / depth : 0) + pin;
        }
        order->stiffness[m * terms + m] += lambda * lambda * depth / (2 * m + 1);
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', terms, order->stiffness, terms) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "section %d of the bars is too thin to solve", order->section + 1);
    }
    return GF_OK;
}

static void solve_stiffness(const Order *order, int count, double *loads)
{
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', order->terms, count, order->stiffness, order->terms, loads,
                        order->terms);
}

static void load_of(const Order *order, const double *density, double *load)
{
    cblas_dgemv(CblasRowMajor, CblasNoTrans, order->terms, order->terms, 1, order->moments, order->terms, density, 1, 0,
                load, 1);
}

/* A / mu0 in the closed cell, as GfProfile defines it. */
static void potential_of(const Order *order, const double *load, double *potential)
{
    memcpy(potential, load, (size_t)order->terms * sizeof *load);
    solve_stiffness(order, 1, potential);
    if (order->mode == 0) {
        potential[0] -= gf_legendre_sum(order->terms, potential, -1, NULL);
    }
}

/* The integral of r^2 J^2 over u that gives a shape the rms density of 1 A. */
static double unit_norm(const Order *order)
{
    const double area = order->moments[0] * (order->cell->to - order->cell->from);
    return 1 / (area * width_norm(order));
}

/* By reciprocity, the current that alone is felt at an end (x = -1 or 1) is shaped like the field from that end. */
static GfStatus add_port(Slot *slot, Order *order, double end, int index, GfBarPort *port)
{
    const int terms = order->terms;
    double *density = NULL;
    GF_TAKE(slot->arena, density, 3 * terms);
    double *load = density + terms, *potential = load + terms;
    for (int n = 0; n < terms; n++) {
        density[n] = n % 2 == 0 ? 1 : end;
    }
    solve_stiffness(order, 1, density);
    load_of(order, density, load);
    if (order->port_count > 0) {
        const double *first = order->port_density[0];
        cblas_daxpy(terms, -cblas_ddot(terms, first, 1, load, 1) / unit_norm(order), first, 1, density, 1);
        load_of(order, density, load);
    }
    cblas_dscal(2 * terms, sqrt(unit_norm(order) / cblas_ddot(terms, density, 1, load, 1)), density, 1);
    potential_of(order, load, potential);
    for (int n = 0; n < terms; n++) {
        load[n] *= (2 * n + 1) / log_depth(order->cell);
    }
    order->ports[order->port_count] = index;
    order->port_density[order->port_count++] = density;
    *port = (GfBarPort){order->section,
                        direct_resistance(order->cell, order->conductivity, slot->machine->length),
                        {order->mode, terms, load, potential}};
    return GF_OK;
}

static GfStatus add_section(Slot *slot, int section, int net, GfBars *bars)
{
    const GfCase *spec = slot->machine->spec;
    const GfPart *rotor = &slot->machine->parts[GF_ROTOR];
    const GfCell *cell = &rotor->cells[section];
    const int sections = rotor->columns[0].cell_count;
    const bool near = is_open(rotor->cells, sections, section, section - 1);
    const bool far = is_open(rotor->cells, sections, section, section + 1);
    Order order = {cell, section, .conductivity = spec->machine.parts[GF_ROTOR].cage.by_section[section]};

    const double skin = skin_depth(slot->machine, section);
    const double width = cell->to - cell->from;
    const int modes = near || far ? section_modes(slot->machine, section) : 0;
    const double steepest = hypot(modes * GF_PI / width, 2 * cell->outer / skin) + 2;
    const double terms = 6 + 3.5 * sqrt(steepest * log_depth(cell));
    if (!(terms <= MOST_TERMS)) {
        return GF_FAIL(GF_UNSOLVABLE,
                       "the bars are %.3g skin depths deep and %.3g times as deep as wide, which is "
                       "more than can be solved; check the conductivity, the frequency and the slip",
                       (cell->outer - cell->inner) / skin, log_depth(cell) / width);
    }
    order.terms = (int)terms;
    GF_TRY(make_moments(cell, order.terms, slot->arena, &order.moments));
    for (order.mode = 0; order.mode <= modes; order.mode++) {
        Order *added = &slot->orders[slot->order_count++];
        *added = order;
        GF_TRY(factor_stiffness(added, slot->arena));
        if (order.mode == 0) {
            GF_TRY(add_port(slot, added, -1, net, &bars->ports[net]));
        }
        for (int side = 0; side < 2 && order.mode > 0; side++) {
            if (side == 0 ? near : far) {
                const int index = bars->port_count++;
                GF_TRY(add_port(slot, added, side == 0 ? -rotor->away : rotor->away, index, &bars->ports[index]));
            }
        }
    }
    return GF_OK;
}

static GfStatus make_ports(Slot *slot, GfBars *bars)
{
    const GfPart *rotor = &slot->machine->parts[GF_ROTOR];
    const int sections = rotor->columns[0].cell_count;
    for (int section = 0; section < sections; section++) {
        bars->nets += rotor->cells[section].holds == GF_HOLDS_BAR;
    }
    GF_TAKE(slot->arena, slot->orders, bars->nets * (MOST_MODES + 1));
    GF_TAKE(slot->arena, bars->ports, gf_bars_port_count(slot->machine));
    bars->port_count = bars->nets;
    for (int section = 0, net = 0; section < sections; section++) {
        if (rotor->cells[section].holds == GF_HOLDS_BAR) {
            GF_TRY(add_section(slot, section, net++, bars));
        }
    }
    return GF_OK;
}

static GfStatus add_sources(GfMachine *machine, GfArena *arena, const GfBars *bars)
{
    const GfPart *rotor = &machine->parts[GF_ROTOR];
    const int count = bars->port_count * bars->slots;
    GfSource *sources = NULL;
    GfPatch *patches = NULL;
    GF_TAKE(arena, sources, count);
    GF_TAKE(arena, patches, count);
    for (int k = 0; k < count; k++) {
        const GfBarPort *port = &bars->ports[k / bars->slots];
        const int index = rotor->columns[k % bars->slots].first_cell + port->section;
        const GfCell *cell = &rotor->cells[index];
        patches[k] = (GfPatch){GF_PATCH_PROFILE, GF_ROTOR,   GF_IN_CELL, index,         cell->inner,
                               cell->outer,      cell->from, cell->to,   .strength = 1, .profile = &port->profile};
        sources[k] = (GfSource){GF_SOURCE_BAR, k, .patch_count = 1, .patches = &patches[k]};
    }
    return gf_machine_add_circuits(machine, arena, count, sources);
}

/* A shape of order 0 also links the flux that deeper currents send across its cell. The closed cell's potential
 * is measured from the inner radius, as if the cell's own current returned there: on an inner rotor it does not. */
static void link_ports(const Slot *slot, const Order *order, const GfBars *bars, const double *load,
                       const double *potential, GfInnerShape *shape)
{
    const double scale = GF_MU0 * slot->machine->length;
    double port_load[MOST_TERMS];
    shape->inductance = scale * width_norm(order) * cblas_ddot(order->terms, load, 1, potential, 1);
    for (int k = 0; k < order->port_count; k++) {
        load_of(order, order->port_density[k], port_load);
        shape->mutual[order->ports[k]] =
            scale * width_norm(order) * cblas_ddot(order->terms, port_load, 1, potential, 1);
    }
    const int away = slot->machine->parts[GF_ROTOR].away;
    for (int net = order->ports[0] + (away > 0); order->mode == 0 && net < bars->nets; net++) {
        shape->mutual[net] += away * scale * gf_legendre_sum(order->terms, potential, 1, NULL);
    }
}

/* The inner shapes are the eigenvectors of inductance against resistance, among the shapes that share no
 * resistance with a port. Projecting the ports out leaves them with the eigenvalue 0, at the start. */
static GfStatus add_inner_shapes(const Slot *slot, const Order *order, const GfBars *bars, GfArena *keep,
                                 GfInnerShape *shapes, int *count)
{
    const int terms = order->terms, size = terms * terms;
    double *loads = NULL;
    GF_TAKE(slot->arena, loads, 3 * size + 3 * terms);
    double *potentials = loads + size, *vectors = potentials + size;
    double *values = vectors + size, *load = values + terms, *potential = load + terms;
    memcpy(loads, order->moments, (size_t)size * sizeof *loads);
    for (int k = 0; k < order->port_count; k++) {
        load_of(order, order->port_density[k], load);
        cblas_dger(CblasColMajor, terms, terms, -1 / unit_norm(order), load, 1, load, 1, loads, terms);
    }
    memcpy(potentials, loads, (size_t)size * sizeof *loads);
    solve_stiffness(order, terms, potentials);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, terms, terms, terms, 1, loads, terms, potentials, terms, 0,
                vectors, terms);
    memcpy(loads, order->moments, (size_t)size * sizeof *loads);
    if (LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'V', 'L', terms, vectors, terms, loads, terms, values) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "the currents in section %d of the bars cannot be resolved", order->section + 1);
    }
    for (int k = terms - 1; k >= order->port_count; k--) {
        GfInnerShape *shape = &shapes[(*count)++];
        *shape = (GfInnerShape){order->section, order->mode, bars->ports[order->ports[0]].resistance, .terms = terms};
        GF_TAKE(keep, shape->mutual, bars->port_count + terms);
        shape->density = shape->mutual + bars->port_count;
        cblas_daxpy(terms, sqrt(unit_norm(order)), vectors + k * terms, 1, shape->density, 1);
        load_of(order, shape->density, load);
        potential_of(order, load, potential);
        link_ports(slot, order, bars, load, potential, shape);
    }
    return GF_OK;
}

typedef struct {
    int count;
    GfInnerShape *shapes;
} InnerShapes;

static GfStatus find_inner_shapes(const Slot *slot, GfModel *model, GfBars *bars)
{
    uint64_t key = GF_HASH(gf_hash_bytes(GF_HASH_START, "bar", 3), slot->machine->length);
    int most = 0;
    for (int k = 0; k < slot->order_count; k++) {
        key = GF_HASH(key, slot->orders[k].conductivity, slot->orders[k].terms);
        most += slot->orders[k].terms;
    }
    void **memo = NULL;
    GF_TRY(gf_model_memo(model, key, &memo));
    InnerShapes *inner = *memo;
    if (!inner) {
        GfArena *keep = gf_model_arena(model);
        GF_TAKE(keep, inner, 1);
        GF_TAKE(keep, inner->shapes, most);
        for (int k = 0; k < slot->order_count; k++) {
            GF_TRY(add_inner_shapes(slot, &slot->orders[k], bars, keep, inner->shapes, &inner->count));
        }
        *memo = inner;
    }
    bars->inner_count = inner->count;
    bars->inner = inner->shapes;
    return GF_OK;
}

GfStatus gf_bars_build(const GfCase *spec, GfModels *models, GfArena *arena, GfMachine *machine, GfModel **model,
                       GfBars *bars)
{
    GF_TRY(gf_machine_build(spec, arena, machine));
    *bars = (GfBars){.first_source = machine->circuit_count};
    if (!gf_has_cage(spec)) {
        return gf_models_get(models, machine, model);
    }
    Slot slot = {.machine = machine, .arena = arena};
    bars->slots = machine->parts[GF_ROTOR].column_count;
    bars->frequency = highest_frequency(spec);
    GF_TRY(make_ports(&slot, bars));
    GF_TRY(add_sources(machine, arena, bars));
    GF_TRY(gf_models_get(models, machine, model));
    return find_inner_shapes(&slot, *model, bars);
}
