/* The force and the root moment on each tooth, and on the conductors of each slot. */
#include "observe/tooth_forces.h"

#include "base/numbers.h"
#include "field/teeth.h"
#include "observe/lists.h"
#include "study/node.h"

static int slot_count(const GfCase *spec)
{
    return spec->machine.parts[GF_STATOR].slots.places.count;
}

GfStatus gf_axis_teeth(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "teeth/tooth", .unit = "", .length = (size_t)slot_count(spec)};
    return GF_OK;
}

GfStatus gf_axis_slots(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "slots/slot", .unit = "", .length = (size_t)slot_count(spec)};
    return GF_OK;
}

static bool wanted(const GfCase *spec)
{
    return spec->outputs.teeth;
}

static GfStatus check_stator(const GfCase *spec)
{
    const GfSlotsSpec *slots = &spec->machine.parts[GF_STATOR].slots;
    const GfNode *node = gf_node_near(spec->outputs.node, "teeth");
    if (!gf_has_one_gap(spec) || slots->places.count == 0) {
        return GF_REFUSE(node, "this stator has no slots in iron, so it has no teeth; leave out outputs.teeth%s",
                         gf_has_one_gap(spec) ? ", and ask for outputs.pressure" : "");
    }
    for (int k = 0; k < slots->section_count; k++) {
        if (slots->sections[k].holds == GF_HOLDS_BAR) {
            return GF_REFUSE(node,
                             "the forces on a stator whose slots hold bars are not computed; leave out outputs.teeth");
        }
    }
    return GF_OK;
}

static GfStatus prepare(GfScene *scene, void **state)
{
    GfTeeth *teeth = NULL;
    GF_TRY(gf_teeth_create(scene->model, scene->arena, &teeth));
    *state = teeth;
    return GF_OK;
}

static GfStatus add_slice(void *state, const GfSample *sample, const GfField *field, double *values)
{
    const size_t count = (size_t)slot_count(sample->scene->spec);
    return gf_teeth_add(state, field, field->share, (GfLoads){values, values + 2 * count},
                        (GfLoads){values + 3 * count, values + 5 * count});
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

static const GfOutput entries[] = {
    {"teeth/force_N", "N", "Force on the iron between two slots' centre lines",
     .axes = {gf_axis_samples, gf_axis_teeth, gf_axis_polar}, .wanted = wanted, .check = check_stator,
     .prepare = prepare, .at_slice = add_slice},
    {"teeth/moment_Nm", "N m", "Moment on that iron about the tooth's root", .axes = {gf_axis_samples, gf_axis_teeth}},
    {"slots/force_N", "N", "Force on each slot's conductors", .axes = {gf_axis_samples, gf_axis_slots, gf_axis_polar}},
    {"slots/moment_Nm", "N m", "Moment on those conductors about the middle of the slot's bottom",
     .axes = {gf_axis_samples, gf_axis_slots}},

    {"summary/peak_tooth_radial_N", "N", "Largest radial force on any tooth", .wanted = wanted,
     .needs = {"teeth/force_N"}, .finish = peaks},
    {"summary/peak_tooth_lateral_N", "N", .about = "Largest lateral force on any tooth"},
    {"summary/peak_tooth_moment_Nm", "N m", .about = "Largest root moment on any tooth"},
};

const GfOutputList gf_tooth_outputs = {entries, GF_COUNT(entries)};
