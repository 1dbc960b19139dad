#include "study/drawing.h"

#include <stdio.h>
#include <string.h>

enum { MOST_CHOSEN_STEPS = 4, MOST_STEPS = 20 };

/* A step is added for each such change in the logarithm of the angular width. */
#define CHANGE_PER_STEP 0.15

/* An outline between two radii. Its width is that of a chord, which runs straight from `near` to `far`. */
typedef struct {
    double from, to; /* the radii, from the gap inward */
    double near, far;
    double pitch; /* if not 0, the chord is the tooth's, and the slot is what it leaves of this angle */
} Outline;

static double radius_at(const Outline *outline, double share)
{
    return outline->from + share * (outline->to - outline->from);
}

/* NaN where the chord does not fit into its circle. */
static double angle_at(const Outline *outline, double share)
{
    const double chord = outline->near + share * (outline->far - outline->near);
    const double angle = 2 * asin(chord / (2 * radius_at(outline, share)));
    return outline->pitch > 0 ? outline->pitch - angle : angle;
}

static double area_per_radian(double from, double to)
{
    return fabs(to * to - from * from) / 2;
}

/* Two-point Gauss rules on eight panels. */
static double area_between(const Outline *outline, double from, double to)
{
    enum { PANELS = 8 };
    double sum = 0;
    for (int k = 0; k < 2 * PANELS; k++) {
        const int panel = k / 2;
        const double share = from + (to - from) * (panel + 0.5 + (k % 2 - 0.5) / sqrt(3)) / PANELS;
        sum += angle_at(outline, share) * radius_at(outline, share);
    }
    return sum / (2 * PANELS) * (to - from) * fabs(outline->to - outline->from);
}

static bool has_radial_sides(const GfNode *node, bool otherwise)
{
    const GfNode *sides = gf_node_find(node, "sides");
    return sides ? strcmp(sides->text, "radial") == 0 : otherwise;
}

static GfStatus check_one_width(const GfNode *node, const char *choices)
{
    const bool in_mm = gf_node_find(node, "width_mm");
    const bool in_degrees = gf_node_find(node, "width_deg");
    const int given = in_degrees + in_mm + (gf_node_find(node, "tooth_width_mm") != NULL);
    if (given != 1) {
        return GF_REFUSE(node, "%s needs exactly one of %s%s", node->key, choices,
                         given ? "; in a scenario, remove the other with null" : "");
    }
    const GfNode *end = gf_node_find(node, "end_width_mm");
    if (end && (!in_mm || gf_node_find(node, "sides"))) {
        return GF_REFUSE(end, "end_width_mm goes with width_mm, and the two set the slope, so leave `sides` out");
    }
    if (in_degrees && (!has_radial_sides(node, true) || gf_node_find(node, "steps"))) {
        return GF_REFUSE(node, "width_deg makes a sector; for parallel sides or steps, give the width in mm");
    }
    return GF_OK;
}

static GfStatus read_outline(const GfNode *node, const GfPlaces *places, bool radial, Outline *outline)
{
    const GfNode *tooth = gf_node_find(node, "tooth_width_mm");
    const GfNode *width = tooth ? tooth : gf_node_find(node, "width_mm");
    outline->near = width->number * GF_MM;
    outline->far = radial ? outline->near * outline->to / outline->from
                          : gf_node_number(node, "end_width_mm", width->number) * GF_MM;
    outline->pitch = tooth ? GF_TURN / places->count : 0;
    for (int k = 1; tooth && k < places->count; k++) {
        if (fabs(places->centres[k] - places->centres[k - 1] - outline->pitch) > 1e-4 * outline->pitch) {
            return GF_REFUSE(tooth, "tooth_width_mm needs evenly spaced slots; give the slots' own width");
        }
    }
    for (int end = 0; end < 2; end++) {
        const double angle = angle_at(outline, end);
        if (!(angle > 1e-6 && angle < GF_TURN / places->count * (1 + 1e-4))) {
            return GF_IMPOSSIBLE(width,
                                 "%s is %g, but at a radius of %.6g mm, %d of them overlap; there is room for "
                                 "%.6g mm each",
                                 width->key, width->number, radius_at(outline, end) / GF_MM, places->count,
                                 2 * radius_at(outline, end) * sin(GF_PI / gf_max(places->count, 2)) / GF_MM);
        }
    }
    return GF_OK;
}

/* Steps of equal depth, each with the area of its piece. `start` is where the sector before them ends. At the gap the
 * first step keeps the outline's width instead, and its depth gives it the area. */
static bool cut_steps(const Outline *outline, double start, bool at_gap, int count, GfSectionSpec *steps)
{
    const double away = outline->to > outline->from ? 1 : -1;
    for (int k = 0; k < count; k++) {
        const double area = area_between(outline, (double)k / count, (k + 1.0) / count);
        double end = radius_at(outline, (k + 1.0) / count);
        if (at_gap && k == 0) {
            end = sqrt(start * start + 2 * away * area / angle_at(outline, 0));
        }
        steps[k].depth = away * (end - start);
        steps[k].width = area / area_per_radian(start, end);
        if (!(steps[k].depth > 1e-9 * start && end > 0)) {
            return false;
        }
        start = end;
    }
    return true;
}

static GfStatus note_steps(GfReader *reader, const char *part, int section, double area, int count,
                           const GfSectionSpec *steps)
{
    char all[900] = "";
    for (int k = 0; k < count; k++) {
        char one[80];
        (void)snprintf(one, sizeof one, "%.5g deg x %.5g mm", steps[k].width / GF_DEGREE, steps[k].depth / GF_MM);
        gf_text_append(all, sizeof all, ", ", one);
    }
    return gf_reader_note(reader, "%s slot section %d became %s, keeping its area of %.5g mm2%s", part, section + 1,
                          all, area / (GF_MM * GF_MM), section == 0 ? " and its width at the gap" : "");
}

static int count_steps(const GfNode *node, const Outline *outline, bool at_gap)
{
    const double change = fabs(log(angle_at(outline, 1) / angle_at(outline, 0)));
    /* A single step at the gap would move the section's far end by half the change. */
    const int least = at_gap && change > 0.04 ? 2 : 1;
    const int chosen = gf_max(least, (int)fmin(ceil(change / CHANGE_PER_STEP), MOST_CHOSEN_STEPS));
    return (int)gf_node_number(node, "steps", chosen);
}

/* Adds the sectors of one drawn section to `slots`, and moves *reached to their end. */
static GfStatus draw_section(GfReader *reader, const GfNode *list, int section, GfFace face, Outline outline,
                             GfSlotsSpec *slots, double *reached)
{
    const GfNode *node = list->items[section];
    GF_TRY(read_outline(node, &slots->places, has_radial_sides(node, false), &outline));
    const int count = count_steps(node, &outline, section == 0);
    GfSectionSpec *steps = slots->sections + slots->section_count;
    if (!cut_steps(&outline, *reached, section == 0, count, steps)) {
        return GF_IMPOSSIBLE(node, "the slot's width changes too fast here to keep both its width at the gap and its "
                                   "area; give its first section more `steps`, or a short opening before it");
    }
    for (int k = 0; k < count; k++) {
        *reached += face.away * steps[k].depth;
    }
    slots->section_count += count;
    return note_steps(reader, face.part, section, area_between(&outline, 0, 1), count, steps);
}

GfStatus gf_drawing_slots(GfReader *reader, const GfNode *list, GfFace face, GfSlotsSpec *slots)
{
    const GfSectionSpec *typed = slots->sections;
    int room = 0;
    for (int k = 0; k < list->count; k++) {
        GF_TRY(check_one_width(list->items[k], "width_deg, width_mm and tooth_width_mm"));
        room += typed[k].width > 0 ? 1 : MOST_STEPS;
    }
    GF_TAKE(reader->arena, slots->sections, room);
    slots->section_count = 0;
    double drawn = face.radius;
    double reached = face.radius;
    for (int k = 0; k < list->count; k++) {
        const Outline outline = {.from = drawn, .to = drawn + face.away * typed[k].depth};
        const int first = slots->section_count;
        if (typed[k].width > 0) {
            slots->sections[slots->section_count++] = typed[k];
            reached += face.away * typed[k].depth;
        } else {
            GF_TRY(draw_section(reader, list, k, face, outline, slots, &reached));
        }
        for (int j = first; j < slots->section_count; j++) {
            slots->sections[j].holds = typed[k].holds;
            slots->sections[j].typed = k;
        }
        drawn = outline.to;
    }
    if (slots->section_count > GF_MOST_SECTIONS || reached <= 0) {
        return GF_IMPOSSIBLE(list, "as sectors, these sections reach the axis or pass the limit of %d; change `steps`",
                             GF_MOST_SECTIONS);
    }
    return GF_OK;
}

GfStatus gf_drawing_magnets(GfReader *reader, const GfNode *node, GfFace face, GfMagnetsSpec *magnets)
{
    GF_TRY(check_one_width(node, "width_deg and width_mm"));
    if (magnets->width > 0) {
        return GF_OK;
    }
    const bool radial = has_radial_sides(node, magnets->mounting != GF_SPOKE);
    Outline outline = {.from = face.radius, .to = face.radius + face.away * magnets->thickness};
    GF_TRY(read_outline(node, &magnets->places, radial, &outline));
    magnets->width = angle_at(&outline, 0);
    if (radial || magnets->mounting != GF_SPOKE) { /* their flux leaves by the face, which is kept */
        return gf_reader_note(reader, "%s magnets, %g mm wide at the gap, became sectors of %.5g deg", face.part,
                              outline.near / GF_MM, magnets->width / GF_DEGREE);
    }
    /* A spoke's flux crosses its width, which the sector changes. Keeping remanence^2 x area keeps its energy. */
    const double area = area_between(&outline, 0, 1);
    const double sector = magnets->width * area_per_radian(outline.from, outline.to);
    const double typed = magnets->remanence;
    magnets->remanence *= sqrt(area / sector);
    return gf_reader_note(
        reader,
        "%s magnets, %g mm wide with parallel sides, became sectors of %.5g deg; their area went from "
        "%.5g to %.5g mm2, so their remanence went from %g to %.4g T",
        face.part, outline.near / GF_MM, magnets->width / GF_DEGREE, area / (GF_MM * GF_MM), sector / (GF_MM * GF_MM),
        typed, magnets->remanence);
}
