#include "study/machine_keys.h"

#include "study/table.h"
#include "study/winding.h"

#include <string.h>

#define LENGTH .unit = GF_MM, .range = GF_ANY_LENGTH
#define PERMEABILITY .range = GF_BETWEEN(1e-3, 1e9), .fallback = 1

const char *const gf_side_names[] = {"stator", "rotor", NULL};

static const char *const slot_contents[] = {"air", "winding", "bar", NULL};
static const char *const ring_contents[] = {"air", "winding", "magnets", NULL};
static const char *const mountings[] = {"surface", "inset", "spoke", NULL};
static const char *const magnetisations[] = {"radial", "parallel", "halbach", "tangential", NULL};
static const char *const flanks[] = {"parallel", "radial", NULL};
static const char *const backings[] = {"iron", "air", NULL};

const GfKey gf_places_keys[] = {
    {"count", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(1, GF_MOST_SLOTS)},
    {"first_deg", .type = GF_KEY_NUMBER, .range = GF_ANY_ANGLE},
    {"centres_deg", .type = GF_KEY_NUMBER, .lists = 1, .most = GF_MOST_SLOTS, .range = GF_ANY_ANGLE},
    {0}};

static const GfKey section_keys[] = {
    {"width_deg", GF_NUMBER(GfSectionSpec, width), .unit = GF_DEGREE, .range = GF_ANY_WIDTH},
    {"depth_mm", GF_NUMBER(GfSectionSpec, depth), LENGTH, .required = true},
    {"holds", GF_CHOICE(GfSectionSpec, holds, slot_contents)},
    {"width_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH},
    {"end_width_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH},
    {"tooth_width_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH},
    {"sides", .type = GF_KEY_CHOICE, .choices = flanks},
    {"steps", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(1, 20)},
    {0}};

static const GfKey slots_keys[] = {{.type = GF_KEY_INCLUDE, .keys = gf_places_keys},
                                   {"sections", GF_LIST(GF_KEY_MAPPING, GfSlotsSpec, sections, section_count),
                                    .keys = section_keys, .most = GF_MOST_SECTIONS, .required = true},
                                   {0}};

const GfKey gf_magnets_keys[] = {
    {"mounting", GF_CHOICE(GfMagnetsSpec, mounting, mountings)},
    {.type = GF_KEY_INCLUDE, .keys = gf_places_keys},
    {"width_deg", GF_NUMBER(GfMagnetsSpec, width), .unit = GF_DEGREE, .range = GF_ANY_WIDTH},
    {"width_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH},
    {"sides", .type = GF_KEY_CHOICE, .choices = flanks},
    {"thickness_mm", GF_NUMBER(GfMagnetsSpec, thickness), LENGTH, .required = true},
    {"remanence_T", GF_NUMBER(GfMagnetsSpec, remanence), .range = GF_BETWEEN(0, 100), .required = true},
    {"permeability", GF_NUMBER(GfMagnetsSpec, permeability), PERMEABILITY},
    {"magnetisation", GF_CHOICE(GfMagnetsSpec, magnetisation, magnetisations)},
    {"inner_radius_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH},
    {"outer_radius_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH},
    {"knee_kA_m", GF_NUMBER(GfMagnetsSpec, knee), .unit = 1e3, .range = GF_POSITIVE},
    {0}};

enum { RING_AIR, RING_WINDING, RING_MAGNETS };
#define SOLID .kinds = (GF_WHEN(RING_AIR) | GF_WHEN(RING_WINDING))

static GfStatus finish_ring(GfReader *reader, const GfNode *node, void *object)
{
    GfRingSpec *ring = object;
    ring->holds = (int)ring->holds == RING_MAGNETS ? GF_HOLDS_MAGNETS : ring->holds;
    if (ring->holds != GF_HOLDS_WINDING) {
        return GF_OK;
    }
    GF_TRY(gf_places_read(reader, node, &ring->sides));
    return gf_places_fit(&ring->sides, gf_node_near(node, "width_deg"), "coil sides", &ring->side_width);
}

static const GfKey ring_keys[] = {{"holds", GF_CHOICE(GfRingSpec, holds, ring_contents)},
                                  {"thickness_mm", GF_NUMBER(GfRingSpec, thickness), LENGTH, .required = true, SOLID},
                                  {"permeability", GF_NUMBER(GfRingSpec, permeability), PERMEABILITY, SOLID},
                                  {"conductivity_MS_m", GF_NUMBER(GfRingSpec, conductivity), .unit = 1e6,
                                   .range = GF_BETWEEN(0, 1e6), .kinds = GF_WHEN(RING_AIR)},
                                  {.type = GF_KEY_INCLUDE, .keys = gf_places_keys, .kinds = GF_WHEN(RING_WINDING)},
                                  {"width_deg", GF_NUMBER(GfRingSpec, side_width), .unit = GF_DEGREE,
                                   .range = GF_ANY_WIDTH, .required = true, .kinds = GF_WHEN(RING_WINDING)},
                                  {0}};

static const GfKey skew_keys[] = {
    {"angle_deg", GF_NUMBER(GfSkewSpec, angle), .unit = GF_DEGREE, .range = GF_BETWEEN(-360, 360), .required = true},
    {"steps", GF_WHOLE(GfSkewSpec, steps), .range = GF_BETWEEN(0, 1000)},
    {0}};

static const GfKey steel_keys[] = {
    {"saturation_T", GF_NUMBER(GfSteelSpec, saturation), .range = GF_POSITIVE, .fallback = 1.8},
    {"density_kg_m3", GF_NUMBER(GfSteelSpec, density), .range = GF_POSITIVE, .fallback = 7650},
    {"stacking", GF_NUMBER(GfSteelSpec, stacking), .range = GF_BETWEEN(0.1, 1), .fallback = 1},
    {"hysteresis", GF_NUMBER(GfSteelSpec, hysteresis), .range = GF_NOT_NEGATIVE},
    {"exponent", GF_NUMBER(GfSteelSpec, exponent), .range = GF_BETWEEN(1, 4), .fallback = 2},
    {"eddy", GF_NUMBER(GfSteelSpec, eddy), .range = GF_NOT_NEGATIVE},
    {"excess", GF_NUMBER(GfSteelSpec, excess), .range = GF_NOT_NEGATIVE},
    {0}};

/* The radius is required by gf_machine_finish, since other arrangements do without it. */
const GfKey gf_part_keys[] = {
    {"radius_mm", GF_NUMBER(GfPartSpec, radius), LENGTH},
    {"back_radius_mm", GF_NUMBER(GfPartSpec, back_radius), .unit = GF_MM, .range = GF_BETWEEN(0, 1e6)},
    {"rings", GF_LIST(GF_KEY_MAPPING, GfPartSpec, rings, ring_count), .keys = ring_keys, .finish = finish_ring,
     .most = GF_MOST_SECTIONS},
    {"behind", .type = GF_KEY_CHOICE, .choices = backings},
    {"slots", GF_MAPPING(GfPartSpec, slots, slots_keys)},
    {"magnets", GF_MAPPING(GfPartSpec, magnets, gf_magnets_keys)},
    {"skew", GF_MAPPING(GfPartSpec, skew, skew_keys)},
    {"steel", GF_MAPPING(GfPartSpec, steel, steel_keys)},
    {.type = GF_KEY_TOPICS, .host = GF_HOST_PART},
    {0}};

static const GfKey stator_keys[] = {{GF_FIELD(GF_KEY_INCLUDE, GfMachineSpec, parts[GF_STATOR]), .keys = gf_part_keys},
                                    {"winding", GF_MAPPING(GfMachineSpec, winding, gf_winding_keys)},
                                    {0}};

static GfStatus finish_search_coil(GfReader *reader, const GfNode *node, void *object)
{
    GfSearchCoilSpec *coil = object;
    const GfSearchCoilSpec *first = reader->spec->machine.search_coils;
    coil->closed = gf_node_find(node, "resistance_ohm");
    if (!coil->name && !(coil->name = gf_arena_print(reader->arena, "search%d", (int)(coil - first) + 1))) {
        return GF_NO_MEMORY;
    }
    for (const GfSearchCoilSpec *other = first; other < coil; other++) {
        if (strcmp(other->name, coil->name) == 0) {
            return GF_REFUSE(gf_node_near(node, "name"), "two search coils are named '%s'; rename one", coil->name);
        }
    }
    if (coil->span >= GF_TURN * (1 - 1e-12) || coil->width > fmin(coil->span, GF_TURN - coil->span) * (1 + 1e-12)) {
        return GF_IMPOSSIBLE(gf_node_near(node, "span_deg"),
                             "the two sides of search coil '%s' overlap; span_deg must lie between width_deg and 360 "
                             "less that width",
                             coil->name);
    }
    return GF_OK;
}

static const GfKey search_coil_keys[] = {
    {"name", GF_TEXT(GfSearchCoilSpec, name)},
    {"on", GF_CHOICE(GfSearchCoilSpec, on, gf_side_names)},
    {"centre_deg", GF_NUMBER(GfSearchCoilSpec, centre), .unit = GF_DEGREE, .range = GF_ANY_ANGLE},
    {"span_deg", GF_NUMBER(GfSearchCoilSpec, span), .unit = GF_DEGREE, .range = GF_ANY_WIDTH, .required = true},
    {"turns", GF_WHOLE(GfSearchCoilSpec, turns), .range = GF_BETWEEN(1, GF_MOST_TURNS), .fallback = 1},
    {"width_deg", GF_NUMBER(GfSearchCoilSpec, width), .unit = GF_DEGREE, .range = GF_ANY_WIDTH},
    {"resistance_ohm", GF_NUMBER(GfSearchCoilSpec, resistance), .range = GF_NOT_NEGATIVE},
    {0}};

const GfKey gf_machine_keys[] = {{"length_mm", GF_NUMBER(GfMachineSpec, length), LENGTH},
                                 {"stator", GF_GROUP(stator_keys)},
                                 {"rotor", GF_MAPPING(GfMachineSpec, parts[GF_ROTOR], gf_part_keys)},
                                 {"search_coils",
                                  GF_LIST(GF_KEY_MAPPING, GfMachineSpec, search_coils, search_coil_count),
                                  .keys = search_coil_keys, .finish = finish_search_coil, .most = GF_MOST_PHASES},
                                 {.type = GF_KEY_TOPICS, .host = GF_HOST_MACHINE},
                                 {0}};

static GfStatus require(const GfNode *node, const char *key)
{
    const GfNode *near = gf_node_near(node, key);
    if (!gf_node_find(node, key)) {
        return GF_REFUSE(&(GfNode){.place = near->key_place}, "%s needs the key '%s'", near->key,
                         near == node ? key : strchr(key, '.') + 1);
    }
    return GF_OK;
}

static GfStatus finish_one_gap(GfReader *reader, const GfNode *node, GfMachineSpec *machine)
{
    GF_TRY(require(node, "length_mm"));
    GF_TRY(require(node, "stator.radius_mm"));
    GF_TRY(require(node, "rotor.radius_mm"));
    GfPartSpec *stator = &machine->parts[GF_STATOR];
    GfPartSpec *rotor = &machine->parts[GF_ROTOR];
    if (fabs(stator->radius - rotor->radius) < 1e-7 * stator->radius) {
        return GF_IMPOSSIBLE(gf_node_near(node, "rotor.radius_mm"),
                             "there is no gap: rotor and stator both have a radius of %g mm; each radius_mm is the "
                             "surface that faces the gap, so they must differ",
                             rotor->radius / GF_MM);
    }
    const int away = stator->radius > rotor->radius ? 1 : -1;
    GF_TRY(gf_part_finish(reader, gf_node_find(node, "stator"), away, stator));
    return gf_part_finish(reader, gf_node_find(node, "rotor"), -away, rotor);
}

GfStatus gf_machine_finish(GfReader *reader, const GfNode *node, void *object)
{
    GfMachineSpec *machine = object;
    for (int k = 0; gf_topics[k]; k++) {
        GF_TRY(gf_topics[k]->shape ? gf_topics[k]->shape(reader, node, machine) : GF_OK);
    }
    if (machine->coreless.arrangement == GF_ONE_GAP) {
        GF_TRY(finish_one_gap(reader, node, machine));
    }
    return gf_winding_finish(reader, node, machine);
}
