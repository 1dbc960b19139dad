/* What the outputs share: a scenario's arrays and warnings, and the common axes. */
#include "observe/output.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "circuit/drive.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const GfArray *gf_scene_array(const GfScene *scene, const char *name)
{
    for (int k = 0; k < scene->arrays.count; k++) {
        if (strcmp(scene->arrays.arrays[k].name, name) == 0) {
            return &scene->arrays.arrays[k];
        }
    }
    return NULL;
}

GfStatus gf_scene_warn(GfScene *scene, const char *kind, const char *format, ...)
{
    GfArrays *arrays = &scene->arrays;
    struct GfWarning *warnings = NULL;
    GF_TAKE(scene->arena, warnings, arrays->warning_count + 1);
    for (int k = 0; k < arrays->warning_count; k++) {
        if (strcmp(arrays->warnings[k].kind, kind) == 0) {
            return GF_OK;
        }
        warnings[k] = arrays->warnings[k];
    }
    char *text = NULL;
    GF_TAKE(scene->arena, text, GF_MESSAGE_SIZE);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, GF_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    warnings[arrays->warning_count++] = (struct GfWarning){kind, text};
    arrays->warnings = warnings;
    return GF_OK;
}

GfStatus gf_scene_middle_field(GfScene *scene, GfField *field)
{
    GfModel *model = scene->model;
    if (gf_model_plan(model)->slices > 1) {
        GfMachine straight = scene->machine;
        straight.parts[GF_STATOR].skew = straight.parts[GF_ROTOR].skew = (GfSkewSpec){0};
        straight.geometry_key = gf_hash_bytes(straight.geometry_key, "middle", sizeof "middle");
        straight.source_key = gf_hash_bytes(straight.source_key, "middle", sizeof "middle");
        GF_TRY(gf_models_get(scene->models, &straight, &model));
    }
    return gf_field_create(model, scene->arena, field);
}

bool gf_covers_periods(const GfCase *spec, int repeats)
{
    if (gf_is_timed(spec)) {
        return false;
    }
    const double step = gf_even_step((size_t)spec->position_count, spec->positions_deg);
    const double periods = fabs(step) * spec->position_count * repeats / 360;
    return periods > 0.5 && fabs(periods - round(periods)) < 1e-5;
}

size_t gf_sample_count(const GfCase *spec)
{
    return (size_t)gf_drive_sample_count(spec);
}

bool gf_has_winding(const GfCase *spec)
{
    return spec->machine.winding.phase_count > 0;
}

bool gf_has_one_gap(const GfCase *spec)
{
    return spec->machine.coreless.arrangement == GF_ONE_GAP;
}

bool gf_is_timed(const GfCase *spec)
{
    return gf_drive_sample_times(spec) != NULL;
}

GfStatus gf_axis_samples(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    const double *times = gf_drive_sample_times(spec);
    *axis = times ? (GfAxis){.name = "time_s", .unit = "s", .values = times}
                  : (GfAxis){.name = "position_deg", .unit = "deg", .values = spec->positions_deg};
    axis->length = gf_sample_count(spec);
    return GF_OK;
}

GfStatus gf_axis_phases(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    const GfWindingSpec *winding = &spec->machine.winding;
    *axis = (GfAxis){.name = "phase", .unit = "", .length = (size_t)winding->phase_count, .labels = winding->phases};
    return GF_OK;
}

GfStatus gf_axis_xy(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    static const char *const labels[] = {"x", "y"};
    *axis = (GfAxis){.name = "xy", .unit = "", .length = 2, .labels = labels};
    return GF_OK;
}

GfStatus gf_axis_polar(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    static const char *const labels[] = {"radial", "tangential"};
    *axis = (GfAxis){.name = "direction", .unit = "", .length = 2, .labels = labels};
    return GF_OK;
}

GfStatus gf_axis_spaced(GfArena *arena, double step, GfAxis *axis)
{
    double *values = NULL;
    GF_TAKE(arena, values, axis->length);
    for (size_t k = 0; k < axis->length; k++) {
        values[k] = (double)k * step;
    }
    axis->values = values;
    return GF_OK;
}

GfStatus gf_axis_gap_angles(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    *axis = (GfAxis){.name = "gap/angle_deg", .unit = "deg", .length = (size_t)spec->outputs.gap_points};
    return gf_axis_spaced(arena, 360.0 / spec->outputs.gap_points, axis);
}

double gf_array_peak(const GfArray *array)
{
    const size_t size = gf_array_size(array);
    double peak = 0;
    for (size_t j = 0; j < size; j++) {
        peak = fabs(array->values[j]) > peak ? fabs(array->values[j]) : peak;
    }
    return peak;
}
