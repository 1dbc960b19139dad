/* The keys of machines with two rotors, and of their faults. */
#include "study/machine_keys.h"

#include <string.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *const arrangements[] = {"one-gap", "two-rotors", "axial", NULL};
static const char *const discs[] = {"1", "2", "both", NULL};

static const GfKey machine_keys[] = {
    {"arrangement", GF_CHOICE(GfMachineSpec, coreless.arrangement, arrangements)},
    {"clearance_mm", GF_NUMBER(GfMachineSpec, coreless.clearance), .unit = GF_MM, .range = GF_ANY_LENGTH},
    {0}};

static const GfKey coils_keys[] = {
    {"count", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(2, GF_MOST_SLOTS), .required = true},
    {"first_deg", .type = GF_KEY_NUMBER, .range = GF_ANY_ANGLE},
    {"width_deg", .type = GF_KEY_NUMBER, .range = GF_ANY_WIDTH},
    {"side_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH, .required = true},
    {"inner_radius_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH, .required = true},
    {"outer_radius_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH, .required = true},
    {"thickness_mm", .type = GF_KEY_NUMBER, .range = GF_ANY_LENGTH},
    {0}};

static const GfKey part_keys[] = {{"coils", .type = GF_KEY_MAPPING, .keys = coils_keys}, {0}};

static GfStatus finish_tilt(GfReader *reader, const GfNode *node, void *object)
{
    (void)reader, (void)node;
    GfTilt *tilt = object;
    tilt->direction += tilt->angle < 0 ? GF_PI : 0;
    tilt->angle = fabs(tilt->angle);
    return GF_OK;
}

static const GfKey tilt_keys[] = {
    {"angle_deg", GF_NUMBER(GfTilt, angle), .unit = GF_DEGREE, .range = GF_BETWEEN(-5, 5), .required = true},
    {"direction_deg", GF_NUMBER(GfTilt, direction), .unit = GF_DEGREE, .range = GF_ANY_ANGLE},
    {"disc", GF_CHOICE(GfTilt, disc, discs)},
    {0}};

static const GfKey fault_keys[] = {
    {"static_tilt", GF_MAPPING(GfFaults, coreless.static_tilt, tilt_keys), .finish = finish_tilt},
    {"dynamic_tilt", GF_MAPPING(GfFaults, coreless.dynamic_tilt, tilt_keys), .finish = finish_tilt},
    {"axial_offset_mm", GF_NUMBER(GfFaults, coreless.axial_offset), .unit = GF_MM},
    {0}};

static GfStatus forbid(const GfNode *node, const char *const *keys, const char *why)
{
    for (const char *const *key = keys; *key; key++) {
        const GfNode *found = gf_node_find(node, *key);
        if (found && !(found->kind == GF_NODE_WORD && strcmp(found->text, "false") == 0)) {
            return GF_REFUSE(&(GfNode){.place = found->key_place}, "%s %s", *key, why);
        }
    }
    return GF_OK;
}

static GfStatus demand(const GfNode *node, const char *const *keys, GfArrangement arrangement)
{
    for (const char *const *key = keys; *key; key++) {
        if (!gf_node_find(node, *key)) {
            return GF_REFUSE(&(GfNode){.place = gf_node_near(node, *key)->key_place},
                             "with `arrangement: %s`, the machine needs %s", arrangements[arrangement], *key);
        }
    }
    return GF_OK;
}

static GfStatus check_keys(const GfNode *node, GfArrangement arrangement)
{
    const char *const *axial =
        WORDS("rotor.magnets.inner_radius_mm", "rotor.magnets.outer_radius_mm", "stator.coils.thickness_mm");
    GF_TRY(forbid(node, WORDS("rotor.coils", "stator.magnets.inner_radius_mm", "stator.magnets.outer_radius_mm"),
                  "cannot be given: coils belong to the stator, and a disc's magnets to the rotor"));
    if (arrangement == GF_ONE_GAP) {
        GF_TRY(forbid(node, WORDS("stator.coils", "clearance_mm"), "needs `arrangement: two-rotors` or `axial`"));
        return forbid(node, axial, "needs `arrangement: axial`");
    }
    for (int side = GF_STATOR; side <= GF_ROTOR; side++) {
        GF_TRY(forbid(gf_node_find(node, gf_side_names[side]),
                      WORDS("radius_mm", "back_radius_mm", "rings", "behind", "slots", "skew", "steel", "cage",
                            side == GF_STATOR ? "magnets" : "magnets.knee_kA_m", "magnets.width_mm", "magnets.sides"),
                      "is for a machine with one gap; between two rotors, give stator.coils, clearance_mm and "
                      "rotor.magnets with width_deg"));
    }
    GF_TRY(
        demand(node, WORDS("clearance_mm", "stator.coils", "stator.winding", "rotor.magnets.width_deg"), arrangement));
    if (arrangement == GF_AXIAL) {
        GF_TRY(demand(node, axial, arrangement));
        return forbid(node, WORDS("length_mm", "rotor.magnets.magnetisation"),
                      "has no meaning in an axial machine, whose radii give its length and whose magnets point along "
                      "the shaft; remove it");
    }
    GF_TRY(demand(node, WORDS("length_mm"), arrangement));
    return forbid(node, axial, "needs `arrangement: axial`; here the coils' radii and clearance_mm place everything");
}

static GfStatus read_radii(const GfNode *node, double *inner, double *outer)
{
    *inner = gf_node_number(node, "inner_radius_mm", 0) * GF_MM;
    *outer = gf_node_number(node, "outer_radius_mm", 0) * GF_MM;
    if (*outer <= *inner * (1 + 1e-5)) {
        return GF_IMPOSSIBLE(gf_node_near(node, "outer_radius_mm"),
                             "outer_radius_mm is %g; it must exceed the inner, %g", *outer / GF_MM, *inner / GF_MM);
    }
    return GF_OK;
}

/* The winding sees the lines between the coils as its slots. Coil k ends at slot k, which therefore names it. */
static GfStatus shape_coils(GfReader *reader, const GfNode *node, GfMachineSpec *machine)
{
    GfCorelessSpec *size = &machine->coreless;
    GfSlotsSpec *slots = &machine->parts[GF_STATOR].slots;
    GF_TRY(read_radii(node, &size->coil_inner, &size->coil_outer));
    GF_TRY(gf_places_read(reader, node, &slots->places));
    const double pitch = GF_TURN / slots->places.count, depth = size->coil_outer - size->coil_inner;
    for (int k = 0; k < slots->places.count; k++) {
        slots->places.centres[k] += pitch / 2;
    }
    size->side = gf_node_number(node, "side_mm", 0) * GF_MM;
    size->thickness = gf_node_number(node, "thickness_mm", depth / GF_MM) * GF_MM;
    size->coil_width = gf_node_number(node, "width_deg", pitch / GF_DEGREE) * GF_DEGREE;
    GF_TRY(gf_places_fit(&slots->places, gf_node_near(node, "width_deg"), "coils", &size->coil_width));
    const double radius = (size->coil_inner + size->coil_outer) / 2;
    const double room = fmin(size->coil_width * radius, size->arrangement == GF_AXIAL ? depth : INFINITY) / 2;
    if (size->side > room * (1 + 1e-4)) {
        return GF_IMPOSSIBLE(gf_node_near(node, "side_mm"),
                             "sides of %g mm overlap in the middle of a coil; side_mm can be %.5g at most",
                             size->side / GF_MM, room / GF_MM);
    }
    size->side = fmin(size->side, room * (1 - 1e-6));
    machine->parts[GF_STATOR].radius = machine->parts[GF_ROTOR].radius = radius;
    GF_TAKE(reader->arena, slots->sections, 1);
    slots->sections[slots->section_count++] =
        (GfSectionSpec){2 * size->side / radius, size->thickness, GF_HOLDS_WINDING, 0};
    return GF_OK;
}

static GfStatus shape_magnets(GfReader *reader, const GfNode *node, GfMachineSpec *machine)
{
    GfCorelessSpec *size = &machine->coreless;
    GfMagnetsSpec *magnets = &machine->parts[GF_ROTOR].magnets;
    if (magnets->mounting != GF_SURFACE) {
        return GF_REFUSE(gf_node_near(node, "mounting"), "with two rotors, the magnets have `mounting: surface`");
    }
    if (magnets->magnetisation == GF_TANGENTIAL) {
        return GF_REFUSE(gf_node_near(node, "magnetisation"),
                         "with two rotors, the magnetisation is radial, parallel or halbach");
    }
    GF_TRY(gf_places_read(reader, node, &magnets->places));
    if (magnets->places.count % 2) {
        return GF_IMPOSSIBLE(gf_node_near(node, "count"), "count is %d; it is the poles of one rotor, so it is even",
                             magnets->places.count);
    }
    GF_TRY(gf_places_fit(&magnets->places, gf_node_near(node, "width_deg"), "magnets", &magnets->width));
    if (size->arrangement == GF_AXIAL) {
        return read_radii(node, &size->magnet_inner, &size->magnet_outer);
    }
    if (size->clearance + magnets->thickness > 0.999 * size->coil_inner) {
        return GF_IMPOSSIBLE(gf_node_near(node, "thickness_mm"),
                             "the inner rotor's magnets reach the axis: they and the clearance take %g mm, and the "
                             "coils begin at a radius of %g mm",
                             (size->clearance + magnets->thickness) / GF_MM, size->coil_inner / GF_MM);
    }
    return GF_OK;
}

static GfStatus shape(GfReader *reader, const GfNode *node, GfMachineSpec *machine)
{
    GF_TRY(check_keys(node, machine->coreless.arrangement));
    if (machine->coreless.arrangement == GF_ONE_GAP) {
        return GF_OK;
    }
    GF_TRY(forbid(node, WORDS("stator.winding.layers"),
                  "is for slots; these coils lie side by side, each in its own pitch, so remove it"));
    machine->winding.layers = GF_SIDE_BY_SIDE;
    GF_TRY(shape_coils(reader, gf_node_find(node, "stator.coils"), machine));
    return shape_magnets(reader, gf_node_find(node, "rotor.magnets"), machine);
}

/* How far a disc's magnets can come towards the coils, at their worst in a turn. */
static double approach(const GfCorelessFaults *faults, GfDiscs disc, double radius)
{
    double angle = 0;
    const GfTilt *tilts[] = {&faults->static_tilt, &faults->dynamic_tilt};
    for (int k = 0; k < GF_COUNT(tilts); k++) {
        angle += tilts[k]->disc == disc || tilts[k]->disc == GF_BOTH_DISCS ? tilts[k]->angle : 0;
    }
    return radius * tan(angle) + (disc == GF_FIRST_DISC ? faults->axial_offset : -faults->axial_offset);
}

static GfStatus check_clearance(const GfNode *node, const GfCase *spec)
{
    const GfCorelessSpec *size = &spec->machine.coreless;
    const double shift = spec->faults.static_eccentricity.offset + spec->faults.dynamic_eccentricity.offset;
    if (size->arrangement == GF_TWO_ROTORS) {
        return shift < size->clearance * (1 - 1e-9)
                   ? GF_OK
                   : GF_IMPOSSIBLE(node,
                                   "the rotors touch the coils: their offsets add up to %g mm; keep that below "
                                   "the clearance of %g mm",
                                   shift / GF_MM, size->clearance / GF_MM);
    }
    if (shift > size->coil_inner / 4) {
        return GF_IMPOSSIBLE(node,
                             "the axis is shifted by %g mm; a quarter of the coils' inner radius, %g mm, is the "
                             "most that can be solved",
                             shift / GF_MM, size->coil_inner / 4 / GF_MM);
    }
    for (int disc = GF_FIRST_DISC; disc <= GF_SECOND_DISC; disc++) {
        const double radius = fmax(size->magnet_outer, size->coil_outer + shift);
        const double nearer = approach(&spec->faults.coreless, (GfDiscs)disc, radius);
        if (nearer >= size->clearance * (1 - 1e-9)) {
            return GF_IMPOSSIBLE(
                node,
                "disc %d touches the stator: tilt and axial offset bring it %.4g mm nearer at a radius "
                "of %.6g mm; keep that below the clearance of %g mm",
                disc + 1, nearer / GF_MM, radius / GF_MM, size->clearance / GF_MM);
        }
    }
    return GF_OK;
}

static GfStatus check_outputs(const GfNode *node, const GfCorelessSpec *size)
{
    const double radius = gf_node_number(node, "gap.radius_mm", NAN) * GF_MM;
    if (radius < size->coil_inner || radius > size->coil_outer) {
        return GF_IMPOSSIBLE(gf_node_near(node, "gap.radius_mm"),
                             "a circle of %g mm does not pass through the coils; give a radius from %g to %g mm",
                             radius / GF_MM, size->coil_inner / GF_MM, size->coil_outer / GF_MM);
    }
    return forbid(node, WORDS("teeth", "pressure", "iron", "magnets", "map", "gap.orders"),
                  "is an output of machines with one gap only; remove it");
}

static GfStatus check(GfReader *reader, GfCase *spec)
{
    const GfArrangement arrangement = spec->machine.coreless.arrangement;
    if (arrangement != GF_AXIAL) {
        GF_TRY(forbid(reader->root, WORDS("faults.static_tilt", "faults.dynamic_tilt", "faults.axial_offset_mm"),
                      "needs a machine with `arrangement: axial`"));
    }
    if (arrangement == GF_ONE_GAP) {
        return GF_OK;
    }
    GF_TRY(check_outputs(gf_node_find(reader->root, "outputs"), &spec->machine.coreless));
    return check_clearance(gf_node_near(reader->root, "faults"), spec);
}

const GfTopic gf_coreless_topic = {
    .keys = {[GF_HOST_MACHINE] = machine_keys, [GF_HOST_PART] = part_keys, [GF_HOST_FAULTS] = fault_keys},
    .shape = shape,
    .check = check};
