/* What the search coils link and carry, and their signal with the speed taken out. */
#include "observe/search_coils.h"
#include "base/numbers.h"
#include "observe/lists.h"

bool gf_has_search_coils(const GfCase *spec)
{
    return spec->machine.search_coil_count > 0;
}

GfStatus gf_axis_search_coils(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    const char **names = NULL;
    GF_TAKE(arena, names, spec->machine.search_coil_count);
    for (int k = 0; k < spec->machine.search_coil_count; k++) {
        names[k] = spec->machine.search_coils[k].name;
    }
    *axis =
        (GfAxis){.name = "search_coil", .unit = "", .length = (size_t)spec->machine.search_coil_count, .labels = names};
    return GF_OK;
}

static GfStatus motion(void *state, const GfSample *sample, double *values)
{
    (void)state;
    values[0] = sample->angle;
    values[1] = sample->speed;
    return GF_OK;
}

static GfStatus axis_motion(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    *axis = (GfAxis){.name = "angle_and_speed", .unit = "", .length = 2};
    return GF_OK;
}

static GfStatus signals(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const GfMachine *machine = &sample->scene->machine;
    const int coils = machine->spec->machine.search_coil_count, sources = machine->source_count;
    if (!sample->response || !sample->weights || !sample->rates) {
        return GF_FAIL(GF_INTERNAL, "this model does not give the currents that search coils need");
    }
    for (int j = 0; j < machine->circuit_count; j++) {
        if (machine->sources[j].role != GF_SOURCE_SEARCH) {
            continue;
        }
        const double *inductance = sample->response->inductance + j * sources;
        const double *slope = sample->response->slope + j * sources;
        double *linkage = values + machine->sources[j].index, *voltage = linkage + coils, *current = voltage + coils;
        for (int k = 0; k < sources; k++) {
            *linkage += inductance[k] * sample->weights[k];
            *voltage += sample->speed * slope[k] * sample->weights[k] + inductance[k] * sample->rates[k];
        }
        *current = sample->weights[j];
    }
    return GF_OK;
}

static GfStatus over_speed(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    const double *motion = gf_scene_array(scene, GF_MOTION)->values;
    const double *voltage = gf_scene_array(scene, "search/voltage_V")->values;
    const size_t coils = (size_t)scene->spec->machine.search_coil_count;
    for (size_t j = 0; j < scene->samples * coils; j++) {
        const double speed = motion[2 * (j / coils) + 1];
        arrays[0].values[j] = speed == 0 ? NAN : voltage[j] / speed;
        arrays[1].values[j] = speed == 0 ? NAN : voltage[j] / (speed * speed);
    }
    return GF_OK;
}

/* The samples of a window, by falling sign x signal, so that the first is always the window's extreme. */
typedef struct {
    size_t *samples;
    size_t first, end;
} Extremes;

static double slide(Extremes *extremes, const double *signal, size_t stride, double sign, size_t from, size_t to)
{
    while (extremes->end > extremes->first &&
           sign * signal[extremes->samples[extremes->end - 1] * stride] <= sign * signal[to * stride]) {
        extremes->end--;
    }
    extremes->samples[extremes->end++] = to;
    while (extremes->samples[extremes->first] < from) {
        extremes->first++;
    }
    return sign * signal[extremes->samples[extremes->first] * stride];
}

/* Peak to peak over the turn that ends at each sample; NaN until the rotor has made one without stopping. */
static void running_swing(const GfScene *scene, const double *signal, size_t stride, size_t *room, double *swing)
{
    const double *motion = gf_scene_array(scene, GF_MOTION)->values;
    Extremes highest = {room, 0, 0}, lowest = {room + scene->samples, 0, 0};
    size_t from = 0;
    for (size_t j = 0; j < scene->samples; j++) {
        swing[j * stride] = NAN;
        if (isnan(signal[j * stride])) {
            from = j + 1;
            continue;
        }
        const double step = j > from ? fabs(motion[2 * j] - motion[2 * j - 2]) : 0, turn = GF_TURN * (1 - 1e-9) - step;
        while (from < j && fabs(motion[2 * j] - motion[2 * from + 2]) >= turn) {
            from++;
        }
        const double range = slide(&highest, signal, stride, 1, from, j) + slide(&lowest, signal, stride, -1, from, j);
        if (j > from && fabs(motion[2 * j] - motion[2 * from]) >= turn) {
            swing[j * stride] = range;
        }
    }
}

static GfStatus swings(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    const double *signals[] = {gf_scene_array(scene, "search/over_speed_Vs")->values,
                               gf_scene_array(scene, "search/over_speed_squared_Vs2")->values};
    const size_t coils = (size_t)scene->spec->machine.search_coil_count;
    size_t *room = NULL;
    GF_TAKE(scene->arena, room, 2 * scene->samples);
    for (int k = 0; k < GF_COUNT(signals); k++) {
        for (size_t coil = 0; coil < coils; coil++) {
            running_swing(scene, signals[k] + coil, coils, room, arrays[k].values + coil);
        }
    }
    return GF_OK;
}

static GfStatus last_swing(void *state, GfScene *scene, GfArray *figure)
{
    (void)state;
    const GfMachineSpec *machine = &scene->spec->machine;
    int coil = 0;
    for (int k = machine->search_coil_count - 1; k >= 0; k--) {
        coil = machine->search_coils[k].on == GF_STATOR && !machine->search_coils[k].closed ? k : coil;
    }
    const GfArray *swing = gf_scene_array(scene, "search/swing_Vs");
    *figure->values = swing->values[(scene->samples - 1) * (size_t)machine->search_coil_count + (size_t)coil];
    return GF_OK;
}

#define BY_COIL .axes = {gf_axis_samples, gf_axis_search_coils}
#define SEARCHING .models = GF_IN_WAVEFORMS, .wanted = gf_has_search_coils

static const GfOutput entries[] = {
    {GF_MOTION, "", "The rotor's angle and speed", .axes = {gf_axis_samples, axis_motion}, .models = GF_IN_WAVEFORMS,
     .hidden = true, .at_sample = motion},

    {"search/flux_linkage_Wb", "Wb", "Flux linkage of each search coil", BY_COIL, SEARCHING, .at_sample = signals},
    {"search/voltage_V", "V", "Voltage induced in each search coil", BY_COIL},
    {"search/current_A", "A", "Current in each search coil; 0 in an open one", BY_COIL},

    {"search/over_speed_Vs", "V s", "Search-coil voltage over the speed in rad/s", BY_COIL, SEARCHING,
     .needs = {GF_MOTION, "search/voltage_V"}, .may_be_missing = true, .finish = over_speed},
    {"search/over_speed_squared_Vs2", "V s^2", "Search-coil voltage over the square of the speed in rad/s", BY_COIL,
     .may_be_missing = true},

    {"search/swing_Vs", "V s", "Search-coil voltage over speed, peak to peak in the latest turn", BY_COIL, SEARCHING,
     .needs = {GF_MOTION, "search/over_speed_Vs"}, .may_be_missing = true, .finish = swings},
    {"search/swing_Vs2", "V s^2", "Search-coil voltage over speed squared, peak to peak in the latest turn", BY_COIL,
     .may_be_missing = true},

    {"summary/search_swing_Vs", "V s", "The first open stator search coil's swing in the last turn", "search swing",
     SEARCHING, .needs = {"search/swing_Vs"}, .may_be_missing = true, .finish = last_swing},
};

const GfOutputList gf_search_outputs = {entries, GF_COUNT(entries)};
