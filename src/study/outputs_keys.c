/* The keys of `outputs`. */
#include "study/keys.h"

#include <string.h>
#include <strings.h>

enum { GAP_POINTS = 360, GAP_ORDERS = 100, HIGHEST_ORDER = 8, MOST_POINTS = 1000000, MOST_MAPS = 1000 };

static const GfKey gap_keys[] = {
    {"radius_mm", GF_NUMBER(GfOutputsSpec, gap_radius), .unit = GF_MM, .range = GF_POSITIVE},
    {"points", GF_WHOLE(GfOutputsSpec, gap_points), .range = GF_BETWEEN(1, MOST_POINTS)},
    {"orders", GF_WHOLE(GfOutputsSpec, gap_orders), .range = GF_BETWEEN(0, MOST_POINTS)},
    {0}};

static const GfKey map_keys[] = {{"positions_deg", GF_SERIES(GfMapSpec, at, count), .most = MOST_MAPS},
                                 {"time_s", GF_SERIES(GfMapSpec, at, count), .most = MOST_MAPS},
                                 {"points", GF_WHOLE(GfMapSpec, points), .range = GF_BETWEEN(16, MOST_POINTS)},
                                 {0}};

static const GfKey pressure_keys[] = {
    {"orders", GF_WHOLE(GfOutputsSpec, pressure_orders), .range = GF_BETWEEN(1, MOST_POINTS / 10.0)},
    {"from_Hz", GF_NUMBER(GfOutputsSpec, pressure_from), .range = GF_NOT_NEGATIVE},
    {0}};

static const GfKey orders_keys[] = {
    {"up_to", GF_NUMBER(GfOutputsSpec, highest_order), .range = GF_BETWEEN(1, 1000)},
    {"index", GF_LIST(GF_KEY_NUMBER, GfOutputsSpec, index_orders, index_order_count), .range = GF_POSITIVE},
    {0}};

static const GfKey bars_keys[] = {
    {"points", GF_WHOLE(GfOutputsSpec, bar_points), .range = GF_BETWEEN(2, 10000), .fallback = 21}, {0}};

static const GfKey outputs_keys[] = {{"gap", GF_GROUP(gap_keys)},
                                     {"gap", GF_FLAG(GfOutputsSpec, gap)},
                                     {"inductance", GF_FLAG(GfOutputsSpec, inductance)},
                                     {"teeth", GF_FLAG(GfOutputsSpec, teeth)},
                                     {"pressure", GF_GROUP(pressure_keys)},
                                     {"pressure", GF_FLAG(GfOutputsSpec, pressure)},
                                     {"orders", GF_GROUP(orders_keys)},
                                     {"orders", GF_FLAG(GfOutputsSpec, orders)},
                                     {"iron", GF_FLAG(GfOutputsSpec, iron)},
                                     {"magnets", GF_FLAG(GfOutputsSpec, magnets)},
                                     {"map", GF_MAPPING(GfOutputsSpec, map, map_keys)},
                                     {"map", GF_FLAG(GfOutputsSpec, map.wanted)},
                                     {"bars", GF_GROUP(bars_keys)},
                                     {"bars", GF_FLAG(GfOutputsSpec, bars)},
                                     {"keep", GF_LIST(GF_KEY_TEXT, GfOutputsSpec, keep, keep_count)},
                                     {0}};

static const GfKey study_keys[] = {{"outputs", GF_MAPPING(GfCase, outputs, outputs_keys)}, {0}};

static bool is_mapping(const GfOutputsSpec *outputs, const char *key)
{
    const GfNode *node = gf_node_find(outputs->node, key);
    return node && node->kind == GF_NODE_MAPPING;
}

/* To keep a dataset is to ask for it. */
static bool keeps(const GfOutputsSpec *outputs, const char *group)
{
    for (int k = 0; k < outputs->keep_count; k++) {
        if (strncasecmp(outputs->keep[k] + (outputs->keep[k][0] == '/'), group, strlen(group)) == 0) {
            return true;
        }
    }
    return false;
}

/* The circle is about the stator's axis, so an off-centre rotor takes its offset from the room for it. */
static GfStatus place_gap_circle(GfCase *spec)
{
    GfOutputsSpec *outputs = &spec->outputs;
    const double stator = spec->machine.parts[GF_STATOR].radius, centred = spec->machine.parts[GF_ROTOR].radius;
    const double offset =
        fabs(spec->faults.static_eccentricity.offset) + fabs(spec->faults.dynamic_eccentricity.offset);
    const double rotor = centred + copysign(offset, stator - centred);
    const GfNode *node = gf_node_find(outputs->node, "gap.radius_mm");
    if (!node) {
        outputs->gap_radius = spec->machine.coreless.arrangement == GF_ONE_GAP ? (stator + rotor) / 2 : stator;
    } else if (spec->machine.coreless.arrangement == GF_ONE_GAP && offset < fabs(stator - centred) &&
               fabs(outputs->gap_radius - (stator + rotor) / 2) > (0.5 - 1e-9) * fabs(stator - rotor)) {
        return GF_IMPOSSIBLE(node,
                             "a circle of %g mm is not inside the gap%s; give a radius between %g and %g mm, or leave "
                             "it out for the middle",
                             outputs->gap_radius / GF_MM, offset > 0 ? " that the off-centre rotor leaves" : "",
                             fmin(stator, rotor) / GF_MM, fmax(stator, rotor) / GF_MM);
    }
    return GF_OK;
}

static GfStatus check_outputs(GfReader *reader, GfCase *spec)
{
    GfOutputsSpec *outputs = &spec->outputs;
    outputs->node = gf_node_near(reader->root, "outputs");
    outputs->selective = gf_node_find(outputs->node, "keep") != NULL;
    outputs->gap |= is_mapping(outputs, "gap") || keeps(outputs, "gap");
    outputs->map.wanted |= is_mapping(outputs, "map") || keeps(outputs, "map");
    outputs->inductance |= keeps(outputs, "inductance");
    outputs->teeth |= keeps(outputs, "teeth") || keeps(outputs, "slots") || keeps(outputs, "force_spectrum");
    outputs->pressure |= is_mapping(outputs, "pressure") || keeps(outputs, "pressure") ||
                         (outputs->teeth && !gf_node_find(outputs->node, "pressure"));
    outputs->orders |= is_mapping(outputs, "orders") || keeps(outputs, "orders") || keeps(outputs, "line_");
    outputs->bars |= is_mapping(outputs, "bars") || keeps(outputs, "bars");
    outputs->highest_order = gf_node_number(outputs->node, "orders.up_to", HIGHEST_ORDER);
    outputs->iron |= keeps(outputs, "iron");
    const bool knee = spec->machine.parts[GF_STATOR].magnets.knee + spec->machine.parts[GF_ROTOR].magnets.knee > 0;
    outputs->magnets |= keeps(outputs, "magnets") || (knee && !gf_node_find(outputs->node, "magnets"));
    outputs->spectrum = keeps(outputs, "spectrum");
    if (outputs->gap && outputs->gap_points == 0) {
        outputs->gap_points = GAP_POINTS;
    }
    if (!gf_node_find(outputs->node, "gap.orders")) {
        outputs->gap_orders = gf_min(GAP_ORDERS, outputs->gap_points / 2);
    }
    return place_gap_circle(spec);
}

const GfTopic gf_outputs_topic = {.keys = {[GF_HOST_STUDY] = study_keys}, .check = check_outputs};
