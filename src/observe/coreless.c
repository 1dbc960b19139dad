/* What only machines with two rotors have: the field through the winding, and forces along the shaft. */
#include "field/coreless.h"
#include "base/numbers.h"
#include "observe/lists.h"

static bool is_axial(const GfCase *spec)
{
    return spec->machine.coreless.arrangement == GF_AXIAL;
}

static GfStatus axis_discs(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    *axis = (GfAxis){.name = "disc", .unit = "", .length = 2};
    return GF_OK;
}

static GfStatus forces(void *state, const GfSample *sample, double *values)
{
    (void)state;
    const double net = sample->force[2], attraction = sample->force[3];
    values[0] = net;
    values[1] = net / 2 + attraction;
    values[2] = net / 2 - attraction;
    return GF_OK;
}

static GfStatus peak(void *state, GfScene *scene, GfArray *figure)
{
    (void)state;
    *figure->values = gf_array_peak(gf_scene_array(scene, "axial_force_N"));
    return GF_OK;
}

static bool wants_field(const GfCase *spec)
{
    return !gf_has_one_gap(spec) && spec->outputs.gap_points > 0;
}

static GfStatus place_probe(GfScene *scene, void **state)
{
    GfProbe *probe = NULL;
    GF_TRY(gf_coreless_probe(&scene->machine, scene->spec->outputs.gap_radius, scene->arena, &probe));
    *state = probe;
    return GF_OK;
}

static GfStatus magnet_field(void *state, const GfSample *sample, double *values)
{
    GfProbe *probe = state;
    const GfPose pose = {sample->angle, gf_machine_rotor_centre(&sample->scene->machine, sample->angle), 0};
    probe->read(probe, &pose, sample->weights, sample->scene->spec->outputs.gap_points, values);
    return GF_OK;
}

static const GfOutput entries[] = {
    {"gap/magnet_flux_density_T", "T", "The magnets' flux density through the winding: axial, or radial",
     .axes = {gf_axis_samples, gf_axis_gap_angles}, .wanted = wants_field, .prepare = place_probe,
     .at_sample = magnet_field},
    {"axial_force_N", "N", "Force on the rotor along the shaft, from disc 1 towards disc 2", .axes = {gf_axis_samples},
     .wanted = is_axial, .at_sample = forces},
    {"disc_force_N", "N", "That force on each disc, with their attraction", .axes = {gf_axis_samples, axis_discs}},
    {"summary/peak_axial_force_N", "N", "Largest force on the rotor along the shaft", .wanted = is_axial,
     .needs = {"axial_force_N"}, .finish = peak},
};

const GfOutputList gf_coreless_outputs = {entries, GF_COUNT(entries)};
