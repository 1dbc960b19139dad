/* Voltages between lines; spectra against the rotor's angle, which hold while the speed varies; the fault index. */
#include "base/numbers.h"
#include "observe/lists.h"
#include "observe/search_coils.h"
#include "observe/symmetry.h"
#include "study/node.h"

enum { NEIGHBOURS = 8, DEFAULT_INDEX_ORDERS = 3 };

static bool wants_orders(const GfCase *spec)
{
    return spec->outputs.orders;
}

static bool wants_phase_orders(const GfCase *spec)
{
    return wants_orders(spec) && gf_has_winding(spec);
}

static bool wants_line_orders(const GfCase *spec)
{
    return wants_orders(spec) && gf_winding_lines(&spec->machine.winding, NULL) > 0;
}

static bool wants_search_orders(const GfCase *spec)
{
    return wants_orders(spec) && gf_has_search_coils(spec);
}

static GfStatus axis_lines(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    const GfWindingSpec *winding = &spec->machine.winding;
    GfLine *lines = NULL;
    const char **names = NULL;
    GF_TAKE(arena, lines, winding->phase_count);
    GF_TAKE(arena, names, winding->phase_count);
    *axis = (GfAxis){.name = "line", .unit = "", .length = (size_t)gf_winding_lines(winding, lines), .labels = names};
    for (size_t k = 0; k < axis->length; k++) {
        names[k] = gf_arena_print(arena, "%s-%s", winding->phases[lines[k].from], winding->phases[lines[k].to]);
        GF_TRY(names[k] ? GF_OK : GF_NO_MEMORY);
    }
    return GF_OK;
}

static GfStatus axis_orders(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    GfSymmetry symmetry;
    GF_TRY(gf_symmetry_find(spec, arena, &symmetry));
    *axis = (GfAxis){.name = "orders/per_turn",
                     .unit = "1/turn",
                     .length = (size_t)(spec->outputs.highest_order * symmetry.fundamental + 1e-9) + 1};
    return gf_axis_spaced(arena, 1, axis);
}

static GfStatus find_symmetry(GfScene *scene, void **state)
{
    GfSymmetry *symmetry = NULL;
    GF_TAKE(scene->arena, symmetry, 1);
    *state = symmetry;
    return gf_symmetry_find(scene->spec, scene->arena, symmetry);
}

static GfStatus line_voltages(void *state, const GfSample *sample, double *values)
{
    const GfSymmetry *symmetry = state;
    for (int k = 0; k < symmetry->line_count; k++) {
        const GfLine line = symmetry->lines[k];
        values[k] = sample->emf[line.from] - sample->emf[line.to];
        values[symmetry->line_count + k] = sample->voltage[line.from] - sample->voltage[line.to];
    }
    return GF_OK;
}

/* The last whole periods through which the rotor moves one way, and an even grid of angles over them. */
typedef struct {
    const double *motion;
    size_t first, last; /* samples */
    double step;        /* of the grid, with the sign of the motion */
    size_t points;      /* 0 if there is no whole period */
    int periods, repeats;
    double highest; /* the order that the longest step between samples just fails to resolve */
} Track;

static Track track_rotor(const GfScene *scene)
{
    const double *motion = gf_scene_array(scene, GF_MOTION)->values;
    const size_t last = scene->samples - 1;
    Track track = {motion, last, last, .repeats = gf_max(1, scene->repeats)};
    const double sense = last > 0 && motion[2 * last] < motion[2 * last - 2] ? -1 : 1;
    while (track.first > 0 && sense * (motion[2 * track.first] - motion[2 * track.first - 2]) > 0 &&
           motion[2 * track.first - 1] * motion[2 * last + 1] > 0) {
        track.first--;
    }
    if (last - track.first + 1 < NEIGHBOURS) {
        return track;
    }
    const double period = GF_TURN / track.repeats;
    track.periods =
        (int)(fabs(motion[2 * last] - 2 * motion[2 * track.first] + motion[2 * track.first + 2]) / period + 1e-6);
    size_t used = 1;
    double longest = 0;
    for (size_t j = last;
         j > track.first && fabs(motion[2 * last] - motion[2 * j - 2]) < track.periods * period * (1 - 1e-9); j--) {
        longest = fmax(longest, fabs(motion[2 * j] - motion[2 * j - 2]));
        used++;
    }
    track.points = used < NEIGHBOURS ? 0 : used;
    track.step = sense * track.periods * period / (double)used;
    track.highest = GF_PI / fmax(longest, fabs(track.step)) * (1 - 1e-9);
    return track;
}

/* Lagrange's polynomial through the nearest samples, of the signal over speed^power. */
static double signal_at(const Track *track, const double *signal, size_t stride, int power, size_t near, double angle)
{
    const double *motion = track->motion;
    size_t from = near > track->first + NEIGHBOURS / 2 ? near - NEIGHBOURS / 2 : track->first;
    from = from + NEIGHBOURS - 1 > track->last ? track->last + 1 - NEIGHBOURS : from;
    double sum = 0;
    for (size_t j = from; j < from + NEIGHBOURS; j++) {
        double above = signal[j * stride], below = power ? motion[2 * j + 1] : 1;
        for (size_t k = from; k < from + NEIGHBOURS; k++) {
            above *= k == j ? 1 : angle - motion[2 * k];
            below *= k == j ? 1 : motion[2 * j] - motion[2 * k];
        }
        sum += above / below;
    }
    return sum;
}

static void resample(const Track *track, const double *signal, size_t stride, int power, double *even)
{
    size_t near = track->last;
    for (size_t j = 0; j < track->points; j++) {
        const double angle = track->motion[2 * track->last] - (double)j * track->step;
        while (near > track->first && (track->motion[2 * near - 2] - angle) * track->step >= 0) {
            near--;
        }
        even[j] = signal_at(track, signal, stride, power, near, angle);
    }
}

static GfStatus by_order(GfScene *scene, const char *name, int power, GfArray *spectrum)
{
    const GfArray *waveform = gf_scene_array(scene, name);
    const size_t channels = gf_array_size(waveform) / scene->samples, orders = spectrum->axes[0].length;
    const Track track = track_rotor(scene);
    for (size_t j = 0; j < orders * channels; j++) {
        spectrum->values[j] = NAN;
    }
    if (track.points == 0) {
        return gf_scene_warn(scene, "orders", "orders/ is NaN: it needs a speed, and samples through a whole turn");
    }
    double *even = NULL;
    GF_TAKE(scene->arena, even, 2 * track.points);
    /* Over several periods, Hann's window leaves each order as it is, and keeps a drifting one from leaking. */
    double *window = track.periods > 1 ? even + track.points : NULL;
    for (size_t j = 0; window && j < track.points; j++) {
        window[j] = 1 - cos(GF_TURN * (double)j / (double)track.points);
    }
    GF_TRY(gf_fourier_resize(scene->fourier, track.points));
    for (size_t channel = 0; channel < channels; channel++) {
        resample(&track, waveform->values + channel, channels, power, even);
        const double complex *lines = gf_fourier_lines(scene->fourier, even, 1, window);
        for (size_t order = 0; order < orders && (double)order < track.highest; order++) {
            const size_t repeats = (size_t)track.repeats, line = order / repeats * (size_t)track.periods;
            spectrum->values[order * channels + channel] = order % repeats ? 0 : cabs(lines[line]);
        }
    }
    return GF_OK;
}

static GfStatus electrical_orders(void *state, GfScene *scene, GfArray *arrays)
{
    for (size_t order = 0; order < arrays->axes[0].length; order++) {
        arrays->values[order] = (double)order / ((const GfSymmetry *)state)->fundamental;
    }
    return by_order(scene, "torque_Nm", 0, &arrays[1]);
}

static GfStatus phase_orders(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    GF_TRY(by_order(scene, "current_A", 0, &arrays[0]));
    GF_TRY(by_order(scene, "emf_V", 1, &arrays[1]));
    return by_order(scene, "voltage_V", 1, &arrays[2]);
}

static GfStatus line_orders(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    GF_TRY(by_order(scene, "line_emf_V", 1, &arrays[0]));
    return by_order(scene, "line_voltage_V", 1, &arrays[1]);
}

static GfStatus search_orders(void *state, GfScene *scene, GfArray *spectrum)
{
    (void)state;
    return by_order(scene, "search/voltage_V", 1, spectrum);
}

/* The mean over the lines of one order's squared amplitude. */
static double mean_square(const GfArray *spectrum, int order)
{
    const size_t lines = spectrum->axes[1].length;
    double sum = (size_t)order < spectrum->axes[0].length ? 0 : NAN;
    for (size_t line = 0; line < lines && !isnan(sum); line++) {
        sum += pow(spectrum->values[(size_t)order * lines + line], 2);
    }
    return sum / (double)lines;
}

/* Of the orders that a fault on the rotor leaves between lines, the fractional ones, if there can be any. */
static bool marks_rotor_fault(const GfSymmetry *symmetry, int order)
{
    return !gf_symmetry_is_healthy(symmetry, order) && (symmetry->fundamental == 1 || order % symmetry->fundamental) &&
           (gf_symmetry_shows(symmetry, order) >> GF_BETWEEN_LINES & 1U);
}

static GfStatus fault_index(void *state, GfScene *scene, GfArray *figures)
{
    const GfSymmetry *symmetry = state;
    const GfOutputsSpec *outputs = &scene->spec->outputs;
    const GfArray *spectrum = gf_scene_array(scene, "orders/line_voltage_Vs");
    int count = 0;
    double sum = 0;
    for (; count < outputs->index_order_count; count++) {
        sum += mean_square(spectrum, (int)lround(outputs->index_orders[count] * symmetry->fundamental));
    }
    for (int order = 1;
         !outputs->index_order_count && count < DEFAULT_INDEX_ORDERS && (size_t)order < spectrum->axes[0].length;
         order++) {
        if (marks_rotor_fault(symmetry, order)) {
            sum += mean_square(spectrum, order);
            count++;
        }
    }
    const double fundamental = mean_square(spectrum, symmetry->fundamental);
    *figures[0].values = count ? sqrt(sum) : NAN;
    *figures[1].values = count && fundamental > 0 ? sqrt(sum / fundamental) : NAN;
    return GF_OK;
}

static GfStatus check_index(const GfCase *spec)
{
    const GfOutputsSpec *outputs = &spec->outputs;
    GfArena arena = {0};
    GfSymmetry symmetry;
    const GfStatus status = gf_symmetry_find(spec, &arena, &symmetry);
    gf_arena_clear(&arena);
    for (int k = 0; k < outputs->index_order_count && status == GF_OK; k++) {
        const double order = outputs->index_orders[k], per_turn = order * symmetry.fundamental;
        if (fabs(per_turn - round(per_turn)) > 0.05 || order > outputs->highest_order) {
            return GF_REFUSE(gf_node_near(outputs->node, "orders.index"),
                             "the index cannot use the order %g: give multiples of 1/%d, up to `up_to` (%g)", order,
                             symmetry.fundamental, outputs->highest_order);
        }
    }
    return status;
}

#define BY_ORDER(...) .axes = {axis_orders, __VA_ARGS__}, .may_be_missing = true, .models = GF_IN_WAVEFORMS

static const GfOutput entries[] = {
    {"line_emf_V", "V", "EMF between lines", .axes = {gf_axis_samples, axis_lines}, .models = GF_IN_WAVEFORMS,
     .wanted = wants_line_orders, .prepare = find_symmetry, .at_sample = line_voltages},
    {"line_voltage_V", "V", "Voltage between lines", .axes = {gf_axis_samples, axis_lines}},

    {"orders/electrical", "", "Each order as a multiple of the electrical frequency", BY_ORDER(NULL),
     .wanted = wants_orders, .needs = {GF_MOTION, "torque_Nm"}, .prepare = find_symmetry, .finish = electrical_orders},
    {"orders/torque_Nm", "N m", "Peak amplitudes of the torque", BY_ORDER(NULL)},

    {"orders/current_A", "A", "Peak amplitudes of the phase currents", BY_ORDER(gf_axis_phases),
     .wanted = wants_phase_orders, .needs = {GF_MOTION, "current_A"}, .finish = phase_orders},
    {"orders/emf_Vs", "V s", "Peak amplitudes of the phase EMFs over speed", BY_ORDER(gf_axis_phases)},
    {"orders/voltage_Vs", "V s", "Peak amplitudes of the phase voltages over speed", BY_ORDER(gf_axis_phases)},

    {"orders/line_emf_Vs", "V s", "Peak amplitudes of the EMFs between lines over speed", BY_ORDER(axis_lines),
     .wanted = wants_line_orders, .needs = {GF_MOTION, "line_emf_V"}, .finish = line_orders},
    {"orders/line_voltage_Vs", "V s", "Peak amplitudes of the voltages between lines over speed", BY_ORDER(axis_lines)},

    {"orders/search_Vs", "V s", "Peak amplitudes of the search-coil voltages over speed",
     BY_ORDER(gf_axis_search_coils), .wanted = wants_search_orders, .needs = {GF_MOTION, "search/voltage_V"},
     .finish = search_orders},

    {"summary/fault_index_Vs", "V s", "Root sum of squares of the index's orders, in the line voltage over speed",
     .models = GF_IN_WAVEFORMS, .wanted = wants_line_orders, .check = check_index, .needs = {"orders/line_voltage_Vs"},
     .may_be_missing = true, .prepare = find_symmetry, .finish = fault_index},
    {"summary/fault_index", "", "The same, as a share of the fundamental", "fault index", .may_be_missing = true},
};

const GfOutputList gf_order_outputs = {entries, GF_COUNT(entries)};
