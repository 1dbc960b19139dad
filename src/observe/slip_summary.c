/* The figures of the single-slip model, as means over the rotor's position: those of the scenario's own slip, the
 * ends of its torque curve, and its equivalent circuit. */
#include "base/hash.h"
#include "base/numbers.h"
#include "circuit/cage_supply.h"
#include "observe/cage_outputs.h"
#include "observe/lists.h"
#include "observe/slip_point.h"

enum { MOST_SLIPS = 17 };

/* Below this slip the rotor's reactance is lost in rounding, and its branch has long stopped changing. */
static const double LEAST_CIRCUIT_SLIP = 1e-4;

typedef struct {
    double torque, pull, electrical, mechanical, gap, apparent, copper, fault, rotor, stator_rings;
    double complex field_power;
    double *current, *voltage; /* mean squares, by phase */
} Means;

typedef struct {
    GfMeanGrid grid;
    Means means; /* at the scenario's slip */
} Averager;

static double square(double complex value)
{
    return creal(value * conj(value));
}

static void add_point(const GfSlipPoint *point, int phases, double share, Means *means)
{
    const GfPhasors *phasors = point->phasors;
    means->torque += share * point->torque;
    means->pull += share * cabs(point->force);
    means->electrical += share * point->electrical_power;
    means->mechanical += share * point->mechanical_power;
    means->gap += share * point->gap_power;
    means->copper += share * phasors->copper_loss;
    means->fault += share * phasors->fault_loss;
    means->rotor += share * point->rotor_loss;
    means->stator_rings += share * point->stator_ring_loss;
    means->field_power += share * phasors->field_power;
    for (int phase = 0; phase < phases; phase++) {
        means->apparent += share * sqrt(square(phasors->current[phase]) * square(phasors->voltage[phase])) / 2;
        means->current[phase] += share * square(phasors->current[phase]) / 2;
        means->voltage[phase] += share * square(phasors->voltage[phase]) / 2;
    }
}

/* Position by position, so that each response is found once for all the slips. Only a single slip gets its pull. */
static GfStatus average(const GfScene *scene, GfSlipSolver *solver, const GfMeanGrid *grid, int count,
                        const double *slips, Means *means)
{
    const int phases = scene->spec->machine.winding.phase_count;
    for (int k = 0; k < count; k++) {
        means[k] = (Means){0};
        GF_TAKE(scene->arena, means[k].current, 2 * phases);
        means[k].voltage = means[k].current + phases;
    }
    for (int position = 0; position < grid->count; position++) {
        for (int k = 0; k < count; k++) {
            GfSlipPoint point;
            GF_TRY(gf_slip_point(scene, solver, position * grid->step, slips[k], count == 1, &point));
            add_point(&point, phases, 1.0 / grid->count, &means[k]);
        }
    }
    return GF_OK;
}

/* The grid covers one period, after which each phase has taken the place of its image. */
static double largest_rms(const GfScene *scene, const GfMeanGrid *grid, const double *squares)
{
    const GfWindingSpec *winding = &scene->spec->machine.winding;
    double largest = 0;
    for (int phase = 0; phase < winding->phase_count; phase++) {
        double sum = 0;
        int count = 0, at = phase;
        do {
            sum += squares[at];
            count++;
            at = grid->images[at * winding->paths].source / winding->paths;
        } while (at != phase);
        largest = fmax(largest, sum / count);
    }
    return sqrt(largest);
}

static GfStatus prepare_means(GfScene *scene, void **state)
{
    GfSlipScene *motor = scene->sampler_state;
    if (!motor->summary) {
        Averager *averager = NULL;
        GF_TAKE(scene->arena, averager, 1);
        GF_TRY(gf_mean_grid(&motor->cage, motor->feed, scene->arena, &averager->grid));
        GF_TRY(average(scene, motor->solver, &averager->grid, 1, &scene->spec->slip, &averager->means));
        motor->summary = averager;
    }
    *state = motor->summary;
    return GF_OK;
}

static double efficiency(const Means *means)
{
    if (means->electrical > 0 && means->mechanical > 0) {
        return means->mechanical / means->electrical;
    }
    return means->electrical < 0 && means->mechanical < 0 ? means->electrical / means->mechanical : 0;
}

static void fill(GfArray *figures, int count, const double *values)
{
    for (int k = 0; k < count; k++) {
        *figures[k].values = values[k];
    }
}

static GfStatus running_figures(void *state, GfScene *scene, GfArray *figures)
{
    const GfMeanGrid *grid = &((const Averager *)state)->grid;
    const Means *means = &((const Averager *)state)->means;
    const double values[] = {scene->spec->slip,
                             means->torque,
                             largest_rms(scene, grid, means->current),
                             means->apparent > 0 ? means->electrical / means->apparent : 0,
                             efficiency(means),
                             means->pull,
                             largest_rms(scene, grid, means->voltage),
                             means->electrical,
                             means->gap,
                             means->mechanical,
                             means->copper,
                             means->fault,
                             means->rotor,
                             means->stator_rings,
                             !scene->switched_off,
                             grid->count};
    fill(figures, GF_COUNT(values), values);
    return GF_OK;
}

static uint64_t hash_doubles(uint64_t key, const double *values, int count)
{
    return gf_hash_bytes(key, values, (size_t)count * sizeof *values);
}

/* All that the currents depend on, beside the model and the slip. */
static uint64_t circuit_key(const GfScene *scene, const GfMeanGrid *grid)
{
    const GfSlipScene *motor = gf_slip_scene(scene);
    const GfCage *cage = &motor->cage;
    const GfNetwork *network = &cage->network;
    const int square_size = network->branch_count * network->branch_count;
    uint64_t key = GF_HASH(gf_eddy_rings_key(scene->spec), scene->spec->supply.frequency, network->terminals,
                           scene->spec->machine.winding.poles, grid->count, grid->step);
    key = gf_hash_bytes(key, motor->feed, (size_t)network->phases * sizeof *motor->feed);
    for (int phase = 0; phase < network->phases; phase++) {
        key = GF_HASH(key, network->fed[phase], network->star[phase], network->next[phase]);
    }
    for (int port = 0; port < motor->bars.port_count; port++) {
        key = GF_HASH(key, motor->bars.ports[port].resistance);
    }
    for (int k = 0; k < cage->first_term[cage->meshes]; k++) {
        key = GF_HASH(key, cage->terms[k].source, cage->terms[k].share);
    }
    key = hash_doubles(hash_doubles(key, network->resistance, square_size), network->end_inductance, square_size);
    key = hash_doubles(key, cage->factor, motor->bars.slots * cage->sections);
    key = hash_doubles(key, cage->resistance, cage->meshes * cage->meshes);
    return hash_doubles(key, cage->inductance, cage->meshes * cage->meshes);
}

static int strongest(const Means *means, int from, int to)
{
    int best = from;
    for (int k = from; k < to; k++) {
        best = means[k].torque > means[best].torque ? k : best;
    }
    return best;
}

/* Slips from `top` down, each `ratio` times the one before. */
static GfStatus scan(const GfScene *scene, const GfMeanGrid *grid, double top, double ratio, int count, double *slips,
                     Means *means)
{
    for (int k = 0; k < count; k++) {
        slips[k] = top * pow(ratio, k);
    }
    return average(scene, gf_slip_scene(scene)->solver, grid, count, slips, means);
}

enum { STARTING_TORQUE, STARTING_CURRENT, PULL_OUT_TORQUE, PULL_OUT_SLIP, CURVE_FIGURES };

/* A coarse scan over four decades, a fine one round its best, and the vertex of a parabola in ln(slip). */
static GfStatus trace_curve(const GfScene *scene, const GfMeanGrid *grid, double *figures)
{
    enum { FINE_SLIPS = 9 };
    const double coarse = pow(10, -0.25);
    double slips[MOST_SLIPS];
    Means means[MOST_SLIPS];
    GF_TRY(scan(scene, grid, 1, coarse, MOST_SLIPS, slips, means));
    figures[STARTING_TORQUE] = means[0].torque;
    figures[STARTING_CURRENT] = largest_rms(scene, grid, means[0].current);
    const double fine = pow(coarse, 2.0 / (FINE_SLIPS - 1));
    GF_TRY(scan(scene, grid, slips[gf_max(strongest(means, 0, MOST_SLIPS) - 1, 0)], fine, FINE_SLIPS, slips, means));
    const int best = strongest(means, 0, FINE_SLIPS), middle = gf_min(gf_max(best, 1), FINE_SLIPS - 2);
    const double before = means[middle - 1].torque, after = means[middle + 1].torque;
    const double bend = 2 * means[middle].torque - before - after;
    const double vertex = bend > 0 ? fmax(-1, fmin(1, (after - before) / (2 * bend))) : best - middle;
    GF_TRY(scan(scene, grid, fmin(1, slips[middle] * pow(fine, vertex)), 1, 1, slips, means));
    figures[PULL_OUT_TORQUE] = means[0].torque;
    figures[PULL_OUT_SLIP] = slips[0];
    return GF_OK;
}

typedef GfStatus (*Finder)(const GfScene *scene, const GfMeanGrid *grid, double *figures);

/* Finds figures once for all the slips of a sweep. */
static GfStatus recall(const GfScene *scene, const GfMeanGrid *grid, uint64_t key, Finder find, int count,
                       const double **figures)
{
    void **memo = NULL;
    GF_TRY(gf_model_memo(scene->model, key, &memo));
    double *found = *memo;
    if (!found) {
        GF_TAKE(gf_model_arena(scene->model), found, count);
        GF_TRY(find(scene, grid, found));
        GF_TRY(gf_model_memo(scene->model, key, &memo));
        *memo = found;
    }
    *figures = found;
    return GF_OK;
}

static GfStatus curve_figures(void *state, GfScene *scene, GfArray *figures)
{
    const GfMeanGrid *grid = &((const Averager *)state)->grid;
    const double *values = NULL;
    GF_TRY(recall(scene, grid, circuit_key(scene, grid), trace_curve, CURVE_FIGURES, &values));
    fill(figures, CURVE_FIGURES, values);
    return GF_OK;
}

enum { NO_LOAD, MAGNETISING, REACTANCES };

/* The phase's current is its supply's unit phasor, and the rotor carries nothing. The magnetising reactance is the
 * share of the forward fundamental on the stator's face. */
static GfStatus find_reactances(const GfScene *scene, const GfMeanGrid *grid, double *reactances)
{
    const GfMachine *machine = &scene->machine;
    const GfWindingSpec *winding = &scene->spec->machine.winding;
    const int sources = machine->source_count, paths = winding->phase_count * winding->paths,
              order = winding->poles / 2;
    double complex *axes = NULL;
    double *weights = NULL, linked = 0;
    GfField field;
    GF_TAKE(scene->arena, axes, winding->phase_count);
    GF_TAKE(scene->arena, weights, 2 * sources);
    GF_TRY(gf_field_create(scene->model, scene->arena, &field));
    gf_winding_axes(machine, axes);
    for (int k = 0; k < paths; k++) {
        const double complex axis = axes[k / winding->paths];
        weights[k] = creal(axis) / cabs(axis) / winding->paths;
        weights[sources + k] = cimag(axis) / cabs(axis) / winding->paths;
        linked += cabs(axis) / winding->paths;
    }
    const double scale = GF_TURN * scene->spec->supply.frequency / winding->phase_count / grid->count;
    for (int k = 0; k < 2 * grid->count; k++) {
        const double angle = floor(k / 2.0) * grid->step, *part = weights + k % 2 * sources;
        const GfResponse *response = NULL;
        GF_TRY(gf_model_respond(scene->model, angle, &response));
        for (int j = 0; j < paths * paths; j++) {
            reactances[NO_LOAD] +=
                scale * part[j / paths] * response->inductance[j / paths * sources + j % paths] * part[j % paths];
        }
        GF_TRY(gf_field_solve(&field, angle, 0, part));
        const GfPartField *face = &field.parts[GF_STATOR];
        const double complex wave =
            order <= field.harmonics ? conj(face->arriving[order - 1] + face->leaving[order - 1]) : NAN;
        reactances[MAGNETISING] += scale * machine->length * linked * creal(k % 2 ? I * wave : wave);
    }
    return GF_OK;
}

static GfStatus makes_rotating_field(const GfScene *scene, bool *rotating)
{
    const int phases = scene->spec->machine.winding.phase_count;
    double complex *axes = NULL, backward = 0;
    GF_TAKE(scene->arena, axes, phases);
    gf_winding_axes(&scene->machine, axes);
    for (int phase = 0; phase < phases; phase++) {
        backward += axes[phase] * axes[phase] / cabs(axes[phase]);
    }
    *rotating = cabs(backward) < 0.01 * cabs(axes[0]);
    return GF_OK;
}

static bool is_balanced(const GfScene *scene)
{
    const GfNetwork *network = &gf_slip_scene(scene)->cage.network;
    return network->terminals == GF_TERMINALS_IMPOSED && network->loop_count == 0 && scene->spec->supply.rms > 0 &&
           scene->spec->faults.winding.open_phase_count == 0 && scene->spec->supply.remedy == GF_REMEDY_NONE &&
           scene->spec->supply.limit == 0;
}

/* What one phase's field presents to balanced currents, whatever the scenario's supply and the winding's faults. */
static GfStatus find_impedance(const GfScene *scene, const Averager *averager, double slip, double complex *impedance)
{
    const GfSlipScene *motor = gf_slip_scene(scene);
    Means means = averager->means;
    GfCase spec = *scene->spec;
    if (!is_balanced(scene) || slip != spec.slip) {
        GfMachine machine = scene->machine;
        GfCage cage;
        GfCageSupply supply;
        GfSlipSolver *solver = NULL;
        spec.supply = (GfSupplySpec){GF_SUPPLY_CURRENT, .rms = 1, .frequency = spec.supply.frequency};
        spec.faults.winding = (GfWindingFaults){0};
        machine.spec = &spec;
        GF_TRY(gf_cage_build(&machine, &motor->bars, true, scene->arena, &cage));
        GF_TRY(gf_cage_supply_create(&machine, &cage.network, true, 0, scene->arena, &supply));
        GF_TRY(gf_slip_solver_create(&cage, supply.feed.phasors, scene->arena, &solver));
        GF_TRY(average(scene, solver, &averager->grid, 1, &slip, &means));
    }
    *impedance = means.field_power / (spec.machine.winding.phase_count * spec.supply.rms * spec.supply.rms);
    return GF_OK;
}

/* The T circuit: the rotor's branch is what is left of the impedance, beside the magnetising reactance. */
static GfStatus circuit_figures(void *state, GfScene *scene, GfArray *figures)
{
    const Averager *averager = state;
    const GfCase *spec = scene->spec;
    const double slip = copysign(fmax(fabs(spec->slip), LEAST_CIRCUIT_SLIP), spec->slip);
    bool rotating = false;
    GF_TRY(makes_rotating_field(scene, &rotating));
    double values[] = {spec->machine.winding.resistance, NAN, NAN, NAN, NAN};
    if (rotating) {
        const double *reactances = NULL;
        double complex impedance = 0;
        const uint64_t key = GF_HASH(gf_hash_bytes(GF_HASH_START, "reactances", 10), spec->supply.frequency,
                                     spec->machine.winding.poles, averager->grid.count, averager->grid.step);
        GF_TRY(recall(scene, &averager->grid, key, find_reactances, REACTANCES, &reactances));
        GF_TRY(find_impedance(scene, averager, slip, &impedance));
        const double leakage = reactances[NO_LOAD] - reactances[MAGNETISING];
        const double complex admittance = 1 / (impedance - I * leakage) + I / reactances[MAGNETISING];
        const bool conducts = cabs(admittance) * reactances[MAGNETISING] > 1e-9;
        values[1] = leakage + GF_TURN * spec->supply.frequency * spec->machine.winding.end_inductance;
        values[2] = reactances[MAGNETISING];
        values[3] = conducts ? slip * creal(1 / admittance) : NAN;
        values[4] = conducts ? cimag(1 / admittance) : NAN;
    }
    fill(figures, GF_COUNT(values), values);
    return GF_OK;
}

#define AVERAGED .models = GF_IN_SINGLE_SLIP, .prepare = prepare_means

static const GfOutput entries[] = {
    {"summary/slip", "", "Slip", "slip", AVERAGED, .check = gf_check_induction_outputs, .finish = running_figures},
    {"summary/mean_torque_Nm", "N m", "Mean torque", .heading = "mean torque"},
    {"summary/rms_current_A", "A", "Largest rms current of any phase", .heading = "current"},
    {"summary/power_factor", "", "Power into the terminals over the sum of the phases' volt-amperes",
     .heading = "power factor"},
    {"summary/efficiency", "", "Power out over power in, counting the losses in conductors alone",
     .heading = "efficiency"},
    {"summary/mean_force_N", "N", "Mean size of the unbalanced pull", .heading = "mean pull"},
    {"summary/rms_voltage_V", "V", .about = "Largest rms voltage of any phase"},
    {"summary/electrical_power_W", "W", .about = "Mean power into the terminals"},
    {"summary/gap_power_W", "W", .about = "Mean power that crosses the gap"},
    {"summary/mechanical_power_W", "W", .about = "Mean power that the field gives the rotor"},
    {"summary/copper_loss_W", "W", .about = "Mean loss in the winding's turns"},
    {"summary/fault_loss_W", "W", .about = "Mean loss in fault resistances, bad joints and closed search coils"},
    {"summary/rotor_loss_W", "W", .about = "Mean loss in the rotor's bars, end rings and conducting rings"},
    {"summary/stator_ring_loss_W", "W", .about = "Mean loss in the stator's conducting rings"},
    {"summary/runs", "", .about = "1, or 0 if no currents do what the remedy asks and the supply is off"},
    {"summary/mean_positions", "", .about = "Positions over which the single-slip figures are averaged"},

    {"summary/starting_torque_Nm", "N m", "Mean torque at slip 1", "starting", AVERAGED, .finish = curve_figures},
    {"summary/starting_current_A", "A", .about = "Largest rms current of any phase at slip 1"},
    {"summary/pull_out_torque_Nm", "N m", "Largest mean torque between rest and synchronous speed",
     .heading = "pull-out"},
    {"summary/pull_out_slip", "", .about = "Slip at the pull-out torque"},

    {"summary/stator_resistance_ohm", "ohm", "Equivalent circuit: a phase's resistance", AVERAGED,
     .finish = circuit_figures},
    {"summary/stator_reactance_ohm", "ohm", "Equivalent circuit: a phase's leakage reactance", .may_be_missing = true},
    {"summary/magnetising_reactance_ohm", "ohm", "Equivalent circuit: the reactance of the gap's fundamental",
     .may_be_missing = true},
    {"summary/rotor_resistance_ohm", "ohm", "Equivalent circuit: the rotor's resistance, referred to the stator",
     .may_be_missing = true},
    {"summary/rotor_reactance_ohm", "ohm", "Equivalent circuit: the rotor's leakage reactance, referred to the stator",
     .may_be_missing = true},
};

const GfOutputList gf_slip_summary_outputs = {entries, GF_COUNT(entries)};
