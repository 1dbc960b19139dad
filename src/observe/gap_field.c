/* The field on a circle in the gap, and its harmonics. With skew, at the middle of the stack. */
#include "base/numbers.h"
#include "observe/lists.h"

typedef struct {
    GfField field;
    GfPoint *points;
} Circle;

static bool wants_field(const GfCase *spec)
{
    return gf_has_one_gap(spec) && spec->outputs.gap_points > 0;
}

static bool wants_harmonics(const GfCase *spec)
{
    return wants_field(spec) && spec->outputs.gap_orders > 0;
}

static GfStatus axis_orders(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    *axis = (GfAxis){.name = "gap/order", .unit = "1/turn", .length = (size_t)spec->outputs.gap_orders + 1};
    return gf_axis_spaced(arena, 1, axis);
}

static GfStatus prepare_circle(GfScene *scene, void **state)
{
    Circle *circle = NULL;
    GF_TAKE(scene->arena, circle, 1);
    GF_TAKE(scene->arena, circle->points, scene->spec->outputs.gap_points);
    *state = circle;
    return gf_scene_middle_field(scene, &circle->field);
}

static GfStatus flux_density(void *state, const GfSample *sample, double *values)
{
    Circle *circle = state;
    const GfOutputsSpec *outputs = &sample->scene->spec->outputs;
    GF_TRY(gf_field_solve(&circle->field, sample->angle, 0, sample->weights));
    GF_TRY(gf_field_on_circle(&circle->field, outputs->gap_radius, outputs->gap_points, circle->points));
    for (int k = 0; k < outputs->gap_points; k++) {
        values[2 * k] = circle->points[k].radial;
        values[2 * k + 1] = circle->points[k].tangential;
    }
    return GF_OK;
}

/* From the series itself, so that no order is aliased however few the points are. */
static GfStatus harmonics(void *state, const GfSample *sample, double *values)
{
    GfField *field = &((Circle *)state)->field;
    const GfOutputsSpec *outputs = &sample->scene->spec->outputs;
    const GfPart *stator = &sample->scene->machine.parts[GF_STATOR];
    GF_TRY(gf_field_solve(field, sample->angle, 0, sample->weights));
    const double ratio = pow(outputs->gap_radius / stator->radius, stator->away);
    double fading = 1;
    for (int n = 1; n <= gf_min(outputs->gap_orders, field->harmonics); n++) {
        fading *= ratio;
        const double complex arriving = field->parts[GF_STATOR].arriving[n - 1] / fading;
        const double complex leaving = field->parts[GF_STATOR].leaving[n - 1] * fading;
        values[2 * n] = 2 * n * cabs(arriving + leaving) / outputs->gap_radius;
        values[2 * n + 1] = 2 * n * cabs(arriving - leaving) / outputs->gap_radius;
    }
    for (int k = 2 * (field->harmonics + 1); k < 2 * (outputs->gap_orders + 1); k++) {
        values[k] = NAN;
    }
    return GF_OK;
}

static const GfOutput entries[] = {
    {"gap/flux_density_T", "T", "Flux density on a circle about the stator's axis",
     .axes = {gf_axis_samples, gf_axis_gap_angles, gf_axis_polar}, .models = GF_IN_WAVEFORMS, .wanted = wants_field,
     .prepare = prepare_circle, .at_sample = flux_density},
    {"gap/harmonics_T", "T", "Peak amplitudes of the flux density round that circle",
     .axes = {gf_axis_samples, axis_orders, gf_axis_polar}, .models = GF_IN_WAVEFORMS, .wanted = wants_harmonics,
     .may_be_missing = true, .prepare = prepare_circle, .at_sample = harmonics},
};

const GfOutputList gf_gap_outputs = {entries, GF_COUNT(entries)};
