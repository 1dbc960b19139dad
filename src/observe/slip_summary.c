/* The figures of the single-slip model: those of the scenario's own slip, and the ends of its torque curve. */
#include "base/hash.h"
#include "base/numbers.h"
#include "observe/cage_outputs.h"
#include "observe/lists.h"
#include "observe/slip_means.h"

enum { MOST_SLIPS = 17 };

/* A backward field of this share of the forward one takes 1% off the torque. */
static const double MOST_BACKWARD = 0.1;

static bool misstates_backward_field(const GfCase *spec, const GfSlipMeans *means)
{
    return gf_has_cage(spec) && spec->slip != 1 && means->backward > pow(MOST_BACKWARD, 2) * means->forward;
}

/* The model counts a backward field's power as work, though its torque brakes; so there the torque decides. */
static double efficiency(const GfCase *spec, const GfSlipMeans *means)
{
    const double work = misstates_backward_field(spec, means) ? means->torque * spec->speed : means->mechanical;
    if (means->electrical > 0 && work > 0) {
        return work / means->electrical;
    }
    return means->electrical < 0 && work < means->electrical ? means->electrical / work : 0;
}

static GfStatus running_figures(void *state, GfScene *scene, GfArray *figures)
{
    const GfMeanGrid *grid = &((const GfSlipSummary *)state)->grid;
    const GfSlipMeans *means = &((const GfSlipSummary *)state)->means;
    const double values[] = {scene->spec->slip,
                             means->torque,
                             gf_slip_largest_rms(scene, grid, means->current),
                             means->apparent > 0 ? means->electrical / means->apparent : 0,
                             efficiency(scene->spec, means),
                             means->pull,
                             gf_slip_largest_rms(scene, grid, means->voltage),
                             means->electrical,
                             means->gap,
                             means->mechanical,
                             means->copper,
                             means->fault,
                             means->rotor,
                             means->stator_rings,
                             !scene->switched_off,
                             grid->count};
    gf_fill_figures(figures, GF_COUNT(values), values);
    if (!misstates_backward_field(scene->spec, means)) {
        return GF_OK;
    }
    return gf_scene_warn(scene, "backward field",
                         "the winding's backward field is %.0f%% of its forward one. The single-slip model gives both "
                         "the same slip, which misstates torque and current; give time_s for the time-domain model",
                         100 * sqrt(means->backward / means->forward));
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

static int strongest(const GfSlipMeans *means, int from, int to)
{
    int best = from;
    for (int k = from; k < to; k++) {
        best = means[k].torque > means[best].torque ? k : best;
    }
    return best;
}

/* Slips from `top` down, each `ratio` times the one before. */
static GfStatus scan(const GfScene *scene, const GfMeanGrid *grid, double top, double ratio, int count, double *slips,
                     GfSlipMeans *means)
{
    for (int k = 0; k < count; k++) {
        slips[k] = top * pow(ratio, k);
    }
    return gf_slip_average(scene, gf_slip_scene(scene)->solver, grid, count, slips, means);
}

enum { STARTING_TORQUE, STARTING_CURRENT, PULL_OUT_TORQUE, PULL_OUT_SLIP, CURVE_FIGURES };

/* A coarse scan over four decades, a fine one round its best, and the vertex of a parabola in ln(slip). */
static GfStatus trace_curve(const GfScene *scene, const GfMeanGrid *grid, double *figures)
{
    enum { FINE_SLIPS = 9 };
    const double coarse = pow(10, -0.25);
    double slips[MOST_SLIPS];
    GfSlipMeans means[MOST_SLIPS];
    GF_TRY(scan(scene, grid, 1, coarse, MOST_SLIPS, slips, means));
    figures[STARTING_TORQUE] = means[0].torque;
    figures[STARTING_CURRENT] = gf_slip_largest_rms(scene, grid, means[0].current);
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

static GfStatus curve_figures(void *state, GfScene *scene, GfArray *figures)
{
    const GfMeanGrid *grid = &((const GfSlipSummary *)state)->grid;
    const double *values = NULL;
    GF_TRY(gf_slip_recall(scene, grid, circuit_key(scene, grid), trace_curve, CURVE_FIGURES, &values));
    gf_fill_figures(figures, CURVE_FIGURES, values);
    return GF_OK;
}

#define AVERAGED .models = GF_IN_SINGLE_SLIP, .prepare = gf_slip_summary_prepare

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
};

const GfOutputList gf_slip_summary_outputs = {entries, GF_COUNT(entries)};
