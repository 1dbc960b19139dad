/* The keys of `outputs`. */
#include "study/keys.h"

static const GfKey gap_keys[] = {
    {"radius_mm", GF_NUMBER(GfOutputsSpec, gap_radius), .unit = GF_MM, .range = GF_POSITIVE},
    {"points", GF_WHOLE(GfOutputsSpec, gap_points), .range = GF_BETWEEN(1, GF_MOST_POSITIONS), .required = true},
    {0}};

static const GfKey outputs_keys[] = {{"gap", GF_GROUP(gap_keys)},
                                     {"inductance", GF_FLAG(GfOutputsSpec, inductance)},
                                     {"teeth", GF_FLAG(GfOutputsSpec, teeth)},
                                     {"keep", GF_LIST(GF_KEY_TEXT, GfOutputsSpec, keep, keep_count)},
                                     {0}};

static const GfKey study_keys[] = {{"outputs", GF_MAPPING(GfCase, outputs, outputs_keys)}, {0}};

static GfStatus check_outputs(GfReader *reader, GfCase *spec)
{
    const GfPartSpec *parts = spec->machine.parts;
    if (!gf_node_find(reader->root, "outputs.gap.radius_mm")) {
        spec->outputs.gap_radius = (parts[GF_STATOR].radius + parts[GF_ROTOR].radius) / 2;
    }
    return GF_OK;
}

const GfTopic gf_outputs_topic = {.keys = {[GF_HOST_STUDY] = study_keys}, .check = check_outputs};
