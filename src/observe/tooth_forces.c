/* The force and the root moment on each tooth, and on the conductors of each slot. */
#include "observe/tooth_forces.h"

#include "base/numbers.h"
#include "field/teeth.h"
#include "observe/lists.h"
#include "observe/slip_point.h"
#include "study/node.h"

static int slot_count(const GfCase *spec)
{
    return spec->machine.parts[GF_STATOR].slots.places.count;
}

GfStatus gf_axis_teeth(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "tooth", .unit = "", .length = (size_t)slot_count(spec)};
    return GF_OK;
}

GfStatus gf_axis_slots(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "slot", .unit = "", .length = (size_t)slot_count(spec)};
    return GF_OK;
}

static bool wanted(const GfCase *spec)
{
    return spec->outputs.teeth;
}

static GfStatus check_stator(const GfCase *spec)
{
    const GfPartSpec *stator = &spec->machine.parts[GF_STATOR];
    const GfNode *node = gf_node_near(spec->outputs.node, "teeth");
    if (!gf_has_one_gap(spec) || stator->slots.places.count == 0) {
        return GF_REFUSE(node, "this stator has no slots in iron, so it has no teeth; leave out outputs.teeth");
    }
    for (int k = 0; k < stator->ring_count; k++) {
        if (stator->rings[k].conductivity > 0) {
            return GF_REFUSE(node, "the forces on teeth under a conducting ring are not computed; leave out "
                                   "outputs.teeth, or that ring's conductivity");
        }
    }
    return GF_OK;
}

typedef struct {
    GfTeeth *teeth;
    GfField field; /* for one part of a phasor */
} Stator;

static GfStatus prepare(GfScene *scene, void **state)
{
    Stator *stator = NULL;
    GF_TAKE(scene->arena, stator, 1);
    *state = stator;
    GF_TRY(gf_field_create(scene->model, scene->arena, &stator->field));
    return gf_teeth_create(scene->model, scene->arena, &stator->teeth);
}

static GfStatus add_loads(const Stator *stator, const GfSample *sample, const GfField *field, double share,
                          double *values)
{
    const size_t count = (size_t)slot_count(sample->scene->spec);
    return gf_teeth_add(stator->teeth, field, share, (GfLoads){values, values + 2 * count},
                        (GfLoads){values + 3 * count, values + 5 * count});
}

static GfStatus add_slice(void *state, const GfSample *sample, const GfField *field, double *values)
{
    return add_loads(state, sample, field, field->share, values);
}

/* The mean over time of a quadratic form is half its sum over the phasor's real and imaginary parts. */
static GfStatus time_average(void *state, const GfSample *sample, double *values)
{
    Stator *stator = state;
    const GfSlipPoint *point = &gf_slip_scene(sample->scene)->point;
    for (int slice = 0; slice < gf_model_plan(sample->scene->model)->slices; slice++) {
        for (int part = 0; part < 2; part++) {
            GF_TRY(gf_field_solve(&stator->field, sample->angle, slice, point->phasors->weights[part]));
            if (point->rings) {
                gf_teeth_adopt_waves(&stator->field, &point->rings->fields[part].parts[GF_STATOR]);
            }
            GF_TRY(add_loads(stator, sample, &stator->field, stator->field.share / 2, values));
        }
    }
    return GF_OK;
}

static GfStatus peaks(void *state, GfScene *scene, GfArray *figures)
{
    (void)state;
    const GfArray *force = gf_scene_array(scene, "teeth/force_N");
    const size_t size = gf_array_size(force);
    for (size_t k = 0; k < size; k++) {
        double *peak = figures[k % 2].values;
        *peak = fabs(force->values[k]) > *peak ? fabs(force->values[k]) : *peak;
    }
    *figures[2].values = gf_array_peak(gf_scene_array(scene, "teeth/moment_Nm"));
    return GF_OK;
}

// clang-format off
#define LOADS(...) \
    {"teeth/force_N", "N", "Force on the iron between two slots' centre lines", \
     .axes = {gf_axis_samples, gf_axis_teeth, gf_axis_polar}, .wanted = wanted, .check = check_stator, \
     .prepare = prepare, __VA_ARGS__}, \
    {"teeth/moment_Nm", "N m", "Moment on that iron about its root", .axes = {gf_axis_samples, gf_axis_teeth}}, \
    {"slots/force_N", "N", "Force on a slot's conductors", .axes = {gf_axis_samples, gf_axis_slots, gf_axis_polar}}, \
    {"slots/moment_Nm", "N m", "Moment on those conductors about the middle of the slot's bottom", \
     .axes = {gf_axis_samples, gf_axis_slots}}
// clang-format on

static const GfOutput entries[] = {
    LOADS(.models = GF_IN_WAVEFORMS, .at_slice = add_slice),
    LOADS(.models = GF_IN_SINGLE_SLIP, .at_sample = time_average),

    {"summary/peak_tooth_radial_N", "N", "Largest radial force on any tooth", .models = GF_IN_WAVEFORMS,
     .wanted = wanted, .needs = {"teeth/force_N"}, .finish = peaks},
    {"summary/peak_tooth_lateral_N", "N", .about = "Largest lateral force on any tooth"},
    {"summary/peak_tooth_moment_Nm", "N m", .about = "Largest root moment on any tooth"},
};

const GfOutputList gf_tooth_outputs = {entries, GF_COUNT(entries)};
