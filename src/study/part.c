/* One part's geometry: where its slots, magnets and rings lie, and whether they fit. */
#include "study/drawing.h"
#include "study/machine_keys.h"

#include <string.h>

/* Cells closer than this, in radians or as a share of the radius, count as touching. */
#define HAIR 1e-9

/* A ring that reaches the axis keeps a core of this share of its radius, which moves the field by its square. */
#define CORE 1e-4

static GfStatus read_centres(const GfNode *node, const GfNode *list, GfPlaces *places)
{
    if (gf_node_find(node, "first_deg")) {
        return GF_REFUSE(gf_node_find(node, "first_deg"), "first_deg goes with count; centres_deg places each itself");
    }
    if (list->count == 0 || gf_node_number(node, "count", list->count) != list->count) {
        return GF_IMPOSSIBLE(list, "centres_deg has %d angles; it needs one for each, and then no count", list->count);
    }
    /* A list may pass through 360 and begin again at 0. */
    double turn = 0;
    for (int k = 0; k < list->count; k++) {
        const double angle = list->items[k]->number;
        turn = k > 0 && angle < list->items[k - 1]->number ? turn + 360 : turn;
        places->centres[k] = (angle + turn) * GF_DEGREE;
        if (k > 0 && (places->centres[k] <= places->centres[k - 1] || angle + turn >= list->items[0]->number + 360)) {
            return GF_IMPOSSIBLE(list->items[k],
                                 "centres_deg must rise, counter-clockwise, through less than one turn; "
                                 "%g does not follow %g in that way",
                                 angle, list->items[k - 1]->number);
        }
    }
    return GF_OK;
}

GfStatus gf_places_read(GfReader *reader, const GfNode *node, GfPlaces *places)
{
    const GfNode *list = gf_node_find(node, "centres_deg");
    places->count = list ? list->count : (int)gf_node_number(node, "count", 0);
    if (!list && places->count == 0) {
        return GF_REFUSE(node, "%s needs the key 'count', or 'centres_deg' for uneven spacing", node->key);
    }
    GF_TAKE(reader->arena, places->centres, places->count);
    if (list) {
        return read_centres(node, list, places);
    }
    const double first = gf_node_number(node, "first_deg", 0) * GF_DEGREE;
    for (int k = 0; k < places->count; k++) {
        places->centres[k] = first + GF_TURN * k / places->count;
    }
    return GF_OK;
}

double gf_places_pitch(const GfPlaces *places)
{
    double least = places->centres[0] + GF_TURN - places->centres[places->count - 1];
    for (int k = 1; k < places->count; k++) {
        least = fmin(least, places->centres[k] - places->centres[k - 1]);
    }
    return least;
}

GfStatus gf_places_fit(const GfPlaces *places, const GfNode *node, const char *what, double *width)
{
    /* A full arc such as 360 / 14 can only be typed rounded. */
    const double pitch = gf_places_pitch(places);
    if (*width > pitch * (1 + 1e-4)) {
        return GF_IMPOSSIBLE(node,
                             "the %s overlap: they are %.6g deg wide and %.6g deg apart; make them no wider than that",
                             what, *width / GF_DEGREE, pitch / GF_DEGREE);
    }
    *width = fmin(*width, pitch);
    return GF_OK;
}

static const GfNode *width_node(const GfNode *node)
{
    const GfNode *found = gf_node_find(node, "width_deg");
    found = found ? found : gf_node_find(node, "width_mm");
    return found ? found : gf_node_near(node, "tooth_width_mm");
}

static GfStatus check_wall(const GfPlaces *places, const GfNode *node, const char *what, double width)
{
    const double pitch = gf_places_pitch(places);
    if (width > pitch - HAIR) {
        return GF_IMPOSSIBLE(width_node(node),
                             "the %s overlap: they are %.6g deg wide and %.6g deg apart; make them narrower, so that "
                             "iron is left between them",
                             what, width / GF_DEGREE, pitch / GF_DEGREE);
    }
    return GF_OK;
}

/* Gives surface magnets their ring: the one marked for them, or a new last one. */
static GfStatus place_magnet_ring(GfReader *reader, const GfNode *node, GfPartSpec *part)
{
    const bool wanted = gf_node_find(node, "magnets") && part->magnets.mounting == GF_SURFACE;
    int at = -1;
    for (int k = 0; k < part->ring_count; k++) {
        if (part->rings[k].holds == GF_HOLDS_MAGNETS && (at >= 0 || !wanted)) {
            return GF_REFUSE(gf_node_find(node, "rings")->items[k],
                             "one ring may hold magnets, and only in a part whose `magnets` have `mounting: surface`");
        }
        at = part->rings[k].holds == GF_HOLDS_MAGNETS ? k : at;
    }
    if (wanted && at < 0) {
        GfRingSpec *rings = NULL;
        GF_TAKE(reader->arena, rings, part->ring_count + 1);
        for (int k = 0; k < part->ring_count; k++) {
            rings[k] = part->rings[k];
        }
        part->rings = rings;
        at = part->ring_count++;
    }
    if (wanted) {
        part->rings[at] = (GfRingSpec){.thickness = part->magnets.thickness,
                                       .permeability = part->magnets.permeability,
                                       .holds = GF_HOLDS_MAGNETS};
    }
    return GF_OK;
}

static GfStatus refuse_past_axis(const GfNode *node, const char *what, double depth, double room)
{
    return GF_IMPOSSIBLE(node,
                         "%s reach the axis: they are %.6g mm deep, and begin at a radius of %.6g mm; the part "
                         "with the smaller radius_mm is the inner one",
                         what, depth / GF_MM, room / GF_MM);
}

/* Finds the radius at which the rings end, and the one at which the magnets begin. */
static GfStatus stack_rings(const GfNode *node, int away, GfPartSpec *part, double *core, double *magnet_face)
{
    *core = part->radius;
    *magnet_face = 0;
    for (int k = 0; k < part->ring_count; k++) {
        GfRingSpec *ring = &part->rings[k];
        const bool magnets = ring->holds == GF_HOLDS_MAGNETS;
        const double left = *core + away * ring->thickness;
        if (left < CORE * *core && left > -HAIR * *core && k == part->ring_count - 1) {
            ring->thickness = (1 - CORE) * *core;
            part->magnets.thickness = magnets ? ring->thickness : part->magnets.thickness;
        } else if (left < CORE * *core) {
            return refuse_past_axis(gf_node_near(node, magnets ? "magnets.thickness_mm" : "rings"),
                                    magnets ? "the magnets" : "the rings", ring->thickness, *core);
        }
        *magnet_face = magnets ? *core : *magnet_face;
        *core += away * ring->thickness;
    }
    *magnet_face = *magnet_face > 0 ? *magnet_face : *core;
    return GF_OK;
}

static GfStatus finish_magnets(GfReader *reader, const GfNode *node, GfFace face, GfMagnetsSpec *magnets)
{
    GF_TRY(gf_places_read(reader, node, &magnets->places));
    if (magnets->places.count % 2) {
        return GF_IMPOSSIBLE(gf_node_near(node, "count"),
                             "there are %d magnets, but they alternate, so the count "
                             "must be even: it counts poles, not pairs",
                             magnets->places.count);
    }
    if (magnets->mounting == GF_SPOKE && !gf_node_find(node, "magnetisation")) {
        magnets->magnetisation = GF_TANGENTIAL;
    }
    if (magnets->mounting != GF_SURFACE && face.radius + face.away * magnets->thickness < CORE * face.radius) {
        return refuse_past_axis(gf_node_near(node, "thickness_mm"), "the magnets", magnets->thickness, face.radius);
    }
    GF_TRY(gf_drawing_magnets(reader, node, face, magnets));
    if (magnets->mounting == GF_SURFACE) {
        return gf_places_fit(&magnets->places, width_node(node), "magnets", &magnets->width);
    }
    return check_wall(&magnets->places, node, "magnets", magnets->width);
}

static double slot_depth(const GfSlotsSpec *slots)
{
    double depth = 0;
    for (int k = 0; k < slots->section_count; k++) {
        depth += slots->sections[k].depth;
    }
    return depth;
}

static GfStatus finish_slots(GfReader *reader, const GfNode *node, GfFace face, GfSlotsSpec *slots)
{
    const GfNode *list = gf_node_find(node, "sections");
    GF_TRY(gf_places_read(reader, node, &slots->places));
    if (list->count == 0) {
        return GF_REFUSE(list, "sections is empty; a slot needs at least one, such as {width_deg: 15, depth_mm: 12}");
    }
    if (face.radius + face.away * slot_depth(slots) < CORE * face.radius) {
        return refuse_past_axis(gf_node_near(list->items[list->count - 1], "depth_mm"), "the slots", slot_depth(slots),
                                face.radius);
    }
    GF_TRY(gf_drawing_slots(reader, list, face, slots));
    bool wound = false;
    for (int k = 0; k < slots->section_count; k++) {
        const GfNode *origin = list->items[slots->sections[k].typed];
        GF_TRY(check_wall(&slots->places, origin, "slots", slots->sections[k].width));
        const bool holds = slots->sections[k].holds == GF_HOLDS_WINDING;
        if (holds && wound && slots->sections[k - 1].holds != GF_HOLDS_WINDING) {
            return GF_REFUSE(origin, "the sections that hold the winding must follow one another; for two layers, "
                                     "give the winding `layers: stacked`");
        }
        wound |= holds;
    }
    return GF_OK;
}

/* Slots and sunk magnets that share a part must leave iron between them. */
static GfStatus check_neighbours(const GfNode *node, const GfPartSpec *part)
{
    const GfSlotsSpec *slots = &part->slots;
    const GfMagnetsSpec *magnets = &part->magnets;
    double widest = 0;
    double depth = 0;
    for (int k = 0; k < slots->section_count && depth < magnets->thickness * (1 + HAIR); k++) {
        widest = fmax(widest, slots->sections[k].width);
        depth += slots->sections[k].depth;
    }
    for (int slot = 0; slot < slots->places.count; slot++) {
        for (int magnet = 0; magnet < magnets->places.count; magnet++) {
            const double turns = (slots->places.centres[slot] - magnets->places.centres[magnet]) / GF_TURN;
            const double apart = GF_TURN * fabs(turns - rint(turns));
            if (apart < (widest + magnets->width) / 2 + HAIR) {
                return GF_IMPOSSIBLE(gf_node_near(node, "magnets"),
                                     "slot %d and magnet %d overlap: their centres are %.6g deg apart, and need more "
                                     "than %.6g; move them with first_deg or centres_deg, or make them narrower",
                                     slot + 1, magnet + 1, apart / GF_DEGREE,
                                     (widest + magnets->width) / 2 / GF_DEGREE);
            }
        }
    }
    if (magnets->mounting == GF_SPOKE && slot_depth(slots) > magnets->thickness * (1 - HAIR)) {
        return GF_IMPOSSIBLE(gf_node_near(node, "magnets.thickness_mm"),
                             "the slots are %.6g mm deep, so they cut through a core that ends with its spoke magnets, "
                             "at %.6g mm; make the slots shallower",
                             slot_depth(slots) / GF_MM, magnets->thickness / GF_MM);
    }
    return GF_OK;
}

static GfStatus check_back(const GfNode *node, GfFace core, GfPartSpec *part)
{
    const GfNode *behind = gf_node_find(node, "behind");
    const GfNode *back = gf_node_find(node, "back_radius_mm");
    const bool sunk = part->magnets.places.count > 0 && part->magnets.mounting != GF_SURFACE;
    part->air_behind = behind && strcmp(behind->text, "air") == 0;
    if (part->air_behind && (sunk || back || part->slots.places.count > 0 || part->ring_count == 0)) {
        return GF_REFUSE(behind, "`behind: air` is for a part made of rings or surface magnets alone; slots, inset or "
                                 "spoke magnets and back_radius_mm all need an iron core");
    }
    if (!back) {
        return GF_OK;
    }
    const double end = core.radius + core.away * fmax(slot_depth(&part->slots), sunk ? part->magnets.thickness : 0);
    const double yoke = core.away * (part->back_radius - end);
    if (sunk && part->magnets.mounting == GF_SPOKE) {
        return fabs(yoke) < 1e-6 * end ? GF_OK
                                       : GF_IMPOSSIBLE(back,
                                                       "a core ends where its spoke magnets do, at %.6g mm; give "
                                                       "that as back_radius_mm, or leave the key out",
                                                       end / GF_MM);
    }
    if (yoke < HAIR * end) {
        return GF_IMPOSSIBLE(back, "back_radius_mm is %g, which leaves no yoke; it must be %s than %.6g", back->number,
                             core.away > 0 ? "more" : "less", end / GF_MM);
    }
    part->back_radius = fmax(part->back_radius, HAIR * end); /* 0, for a solid core, would mean "not given" */
    return GF_OK;
}

GfStatus gf_part_finish(GfReader *reader, const GfNode *node, int away, GfPartSpec *part)
{
    const GfNode *slots = gf_node_find(node, "slots");
    const GfNode *magnets = gf_node_find(node, "magnets");
    GfFace core = {node->key, 0, away};
    GfFace magnet_face = core;
    GF_TRY(place_magnet_ring(reader, node, part));
    GF_TRY(stack_rings(node, away, part, &core.radius, &magnet_face.radius));
    GF_TRY(magnets ? finish_magnets(reader, magnets, magnet_face, &part->magnets) : GF_OK);
    GF_TRY(slots ? finish_slots(reader, slots, core, &part->slots) : GF_OK);
    GF_TRY(slots && magnets && part->magnets.mounting != GF_SURFACE ? check_neighbours(node, part) : GF_OK);
    return check_back(node, core, part);
}
