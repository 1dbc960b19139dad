/* The equivalent circuit of an induction machine, at the scenario's slip. */
#include "base/hash.h"
#include "base/numbers.h"
#include "circuit/cage_supply.h"
#include "observe/lists.h"
#include "observe/slip_means.h"

/* Below this slip the rotor's reactance is lost in rounding, and its branch has long stopped changing. */
static const double LEAST_CIRCUIT_SLIP = 1e-4;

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

static bool makes_rotating_field(const GfScene *scene)
{
    const double complex *axes = gf_slip_scene(scene)->axes;
    double complex backward = 0;
    for (int phase = 0; phase < scene->spec->machine.winding.phase_count; phase++) {
        backward += axes[phase] * axes[phase] / cabs(axes[phase]);
    }
    return cabs(backward) < 0.01;
}

static bool is_balanced(const GfScene *scene)
{
    const GfNetwork *network = &gf_slip_scene(scene)->cage.network;
    return network->terminals == GF_TERMINALS_IMPOSED && network->loop_count == 0 && scene->spec->supply.rms > 0 &&
           scene->spec->faults.winding.open_phase_count == 0 && scene->spec->supply.remedy == GF_REMEDY_NONE &&
           scene->spec->supply.limit == 0;
}

/* What one phase's field presents to balanced currents, whatever the scenario's supply and the winding's faults. */
static GfStatus find_impedance(const GfScene *scene, const GfSlipSummary *summary, double slip,
                               double complex *impedance)
{
    const GfSlipScene *motor = gf_slip_scene(scene);
    GfSlipMeans means = summary->means;
    GfCase spec = *scene->spec;
    if (!is_balanced(scene) || slip != spec.slip) {
        GfMachine machine = scene->machine;
        GfCage cage;
        GfCageSupply supply;
        GfSlipSolver *solver = NULL;
        spec.supply = (GfSupplySpec){GF_SUPPLY_CURRENT, .rms = 1, .frequency = spec.supply.frequency};
        spec.faults.winding = (GfWindingFaults){.short_count = scene->spec->faults.winding.short_count};
        GF_TAKE(scene->arena, spec.faults.winding.shorts, spec.faults.winding.short_count); /* each of no turns */
        machine.spec = &spec;
        GF_TRY(gf_cage_build(&machine, &motor->bars, true, scene->arena, &cage));
        GF_TRY(gf_cage_supply_create(&machine, &cage.network, true, 0, scene->arena, &supply));
        GF_TRY(gf_slip_solver_create(&cage, supply.feed.phasors, scene->arena, &solver));
        GF_TRY(gf_slip_average(scene, solver, &summary->grid, 1, &slip, &means));
    }
    *impedance = means.field_power / (spec.machine.winding.phase_count * spec.supply.rms * spec.supply.rms);
    return GF_OK;
}

/* The T circuit: the rotor's branch is what is left of the impedance, beside the magnetising reactance. */
static GfStatus circuit_figures(void *state, GfScene *scene, GfArray *figures)
{
    const GfSlipSummary *summary = state;
    const GfCase *spec = scene->spec;
    const double slip = copysign(fmax(fabs(spec->slip), LEAST_CIRCUIT_SLIP), spec->slip);

    double values[] = {spec->machine.winding.resistance, NAN, NAN, NAN, NAN};
    if (makes_rotating_field(scene)) {
        const double *reactances = NULL;
        double complex impedance = 0;
        const uint64_t key = GF_HASH(gf_hash_bytes(GF_HASH_START, "reactances", 10), spec->supply.frequency,
                                     spec->machine.winding.poles, summary->grid.count, summary->grid.step);
        GF_TRY(gf_slip_recall(scene, &summary->grid, key, find_reactances, REACTANCES, &reactances));
        GF_TRY(find_impedance(scene, summary, slip, &impedance));
        const double leakage = reactances[NO_LOAD] - reactances[MAGNETISING];
        const double complex admittance = 1 / (impedance - I * leakage) + I / reactances[MAGNETISING];
        const bool conducts = cabs(admittance) * reactances[MAGNETISING] > 1e-9;
        values[1] = leakage + GF_TURN * spec->supply.frequency * spec->machine.winding.end_inductance;
        values[2] = reactances[MAGNETISING];
        values[3] = conducts ? slip * creal(1 / admittance) : NAN;
        values[4] = conducts ? cimag(1 / admittance) : NAN;
    }
    gf_fill_figures(figures, GF_COUNT(values), values);
    return GF_OK;
}

static const GfOutput entries[] = {
    {"summary/stator_resistance_ohm", "ohm", "Equivalent circuit: a phase's resistance", .models = GF_IN_SINGLE_SLIP,
     .prepare = gf_slip_summary_prepare, .finish = circuit_figures},
    {"summary/stator_reactance_ohm", "ohm", "Equivalent circuit: a phase's leakage reactance", .may_be_missing = true},
    {"summary/magnetising_reactance_ohm", "ohm", "Equivalent circuit: the reactance of the gap's fundamental",
     .may_be_missing = true},
    {"summary/rotor_resistance_ohm", "ohm", "Equivalent circuit: the rotor's resistance, referred to the stator",
     .may_be_missing = true},
    {"summary/rotor_reactance_ohm", "ohm", "Equivalent circuit: the rotor's leakage reactance, referred to the stator",
     .may_be_missing = true},
};

const GfOutputList gf_slip_circuit_outputs = {entries, GF_COUNT(entries)};
