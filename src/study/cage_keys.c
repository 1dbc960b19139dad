/* The keys of a cage and its faults, and the choice of the model for a machine with eddy currents. */
#include "study/induction.h"
#include "study/reader.h"

static const GfKey end_ring_keys[] = {
    {"segment_resistance_ohm", GF_NUMBER(GfCageSpec, segment_resistance), .range = GF_BETWEEN(0, 1e6)},
    {"segment_inductance_H", GF_NUMBER(GfCageSpec, segment_inductance), .range = GF_BETWEEN(0, 1e3)},
    {0}};

static const GfKey cage_keys[] = {{"conductivity_MS_m",
                                   GF_LIST(GF_KEY_NUMBER, GfCageSpec, conductivities, conductivity_count), .unit = 1e6,
                                   .range = GF_BETWEEN(1e-9, 1e6), .required = true},
                                  {"end_rings", GF_GROUP(end_ring_keys)},
                                  {0}};

static const GfKey part_keys[] = {{"cage", GF_MAPPING(GfPartSpec, cage, cage_keys)}, {0}};

static const GfKey crack_keys[] = {
    {"bar", GF_FIELD(GF_KEY_BAR, GfCrackSpec, bar), .required = true},
    {"factor", GF_NUMBER(GfCrackSpec, factor), .range = GF_BETWEEN(1e-3, 1e12), .required = true},
    {"section", GF_WHOLE(GfCrackSpec, section), .range = GF_BETWEEN(1, GF_MOST_SECTIONS)},
    {0}};

#define SEGMENTS(ring) GF_LIST(GF_KEY_BAR, GfFaults, cage.broken_rings[ring].segments, cage.broken_rings[ring].count)

static const GfKey fault_keys[] = {
    {"broken_bars", GF_LIST(GF_KEY_BAR, GfFaults, cage.broken_bars, cage.broken_bar_count), .distinct = true},
    {"cracked_bars", GF_LIST(GF_KEY_MAPPING, GfFaults, cage.cracks, cage.crack_count), .keys = crack_keys},
    {"broken_ring_segments", SEGMENTS(0), .distinct = true},
    {"broken_rear_ring_segments", SEGMENTS(1), .distinct = true},
    {0}};

static const GfNode *near(const GfReader *reader, const char *dotted)
{
    return gf_node_near(reader->root, dotted);
}

/* Whether this polar section is the first that stands for a typed one that holds a bar. */
static bool begins_bar(const GfSlotsSpec *slots, int k)
{
    return slots->sections[k].holds == GF_HOLDS_BAR &&
           (k == 0 || slots->sections[k - 1].typed != slots->sections[k].typed);
}

static int count_bars(const GfSlotsSpec *slots)
{
    int count = 0;
    for (int k = 0; k < slots->section_count; k++) {
        count += begins_bar(slots, k);
    }
    return count;
}

static GfStatus fill_bars(GfReader *reader, GfMachineSpec *machine)
{
    const GfSlotsSpec *slots = &machine->parts[GF_ROTOR].slots;
    GfCageSpec *cage = &machine->parts[GF_ROTOR].cage;
    const GfNode *node = gf_node_find(reader->root, "machine.rotor.cage");
    const int bars = count_bars(slots);
    if (count_bars(&machine->parts[GF_STATOR].slots) > 0 || gf_node_find(reader->root, "machine.stator.cage")) {
        return GF_REFUSE(near(reader, "machine.stator.cage"),
                         "a cage and its bars belong to the rotor, not the stator");
    }
    if (bars > 0 && !node) {
        return GF_REFUSE(near(reader, "machine.rotor.slots"),
                         "a section holds a bar, so the rotor needs `cage: {conductivity_MS_m: 35}` or the like");
    }
    if (node && bars == 0) {
        return GF_REFUSE(node, "a cage needs slots in the rotor, with a section that has `holds: bar`");
    }
    if (node && cage->conductivity_count != 1 && cage->conductivity_count != bars) {
        return GF_REFUSE(gf_node_near(node, "conductivity_MS_m"),
                         "conductivity_MS_m has %d values; give one, or one for each section that holds a bar, and the "
                         "slots have %d of those",
                         cage->conductivity_count, bars);
    }
    GF_TAKE(reader->arena, cage->by_section, slots->section_count);
    for (int k = 0, bar = -1; k < slots->section_count; k++) {
        bar += begins_bar(slots, k);
        if (slots->sections[k].holds == GF_HOLDS_BAR) {
            cage->by_section[k] = cage->conductivities[gf_min(bar, cage->conductivity_count - 1)];
        }
    }
    return GF_OK;
}

static GfStatus check_cracks(GfReader *reader, const GfCase *spec)
{
    const GfSlotsSpec *slots = &spec->machine.parts[GF_ROTOR].slots;
    for (int k = 0; k < spec->faults.cage.crack_count; k++) {
        const int section = spec->faults.cage.cracks[k].section;
        bool found = section == 0;
        for (int j = 0; j < slots->section_count; j++) {
            found |= slots->sections[j].typed + 1 == section && slots->sections[j].holds == GF_HOLDS_BAR;
        }
        if (!found) {
            return GF_MISFIT(reader, near(reader, "faults.cracked_bars"),
                             "section %d of the rotor's slots holds no bar; leave `section` out to crack the whole bar",
                             section);
        }
    }
    return GF_OK;
}

static bool has_magnets(const GfMachineSpec *machine)
{
    return machine->parts[GF_STATOR].magnets.places.count + machine->parts[GF_ROTOR].magnets.places.count > 0;
}

/* A record brings its own times. */
static bool is_timed(const GfCase *spec)
{
    return spec->time.count > 0 || spec->supply.kind == GF_SUPPLY_WAVEFORM;
}

static bool gives_speed(const GfReader *reader)
{
    return gf_node_find(reader->root, "slip") || gf_node_find(reader->root, "speed_rpm");
}

static GfStatus check_machine(GfReader *reader, const GfCase *spec)
{
    const GfMachineSpec *machine = &spec->machine;
    if (has_magnets(machine) || machine->coreless.arrangement != GF_ONE_GAP) {
        return GF_REFUSE(near(reader, gf_node_find(reader->root, "model") ? "model" : "machine.rotor"),
                         "eddy currents in a cage or a ring cannot be solved in a machine with magnets; give "
                         "`model: static` to leave them out");
    }
    if (machine->winding.phase_count == 0) {
        return GF_REFUSE(near(reader, "machine.stator"), "an induction machine needs machine.stator.winding");
    }
    if (spec->supply.remedy == GF_REMEDY_RIPPLE_FREE) {
        return GF_MISFIT(reader, near(reader, "supply.remedy"),
                         "remedy ripple-free needs a rotor that turns with the field; "
                         "on an induction machine use least-loss");
    }
    if (gf_has_cage(spec) && machine->parts[GF_ROTOR].slots.places.count < 2) {
        return GF_IMPOSSIBLE(near(reader, "machine.rotor.slots.count"), "a cage needs 2 bars or more");
    }
    if (!gf_has_eddy_rings(spec)) {
        return GF_OK;
    }
    if (machine->parts[GF_ROTOR].slots.places.count > 0) {
        return GF_REFUSE(near(reader, "machine.rotor.slots"),
                         "conducting rings can be solved only with a smooth rotor; take out the rotor's slots, or the "
                         "rings' conductivity_MS_m");
    }
    if (machine->parts[GF_STATOR].skew.angle != 0 || machine->parts[GF_ROTOR].skew.angle != 0) {
        return GF_MISFIT(reader, near(reader, "machine.stator.skew"), "conducting rings cannot be solved with skew");
    }
    if (spec->faults.dynamic_eccentricity.offset != 0) {
        return GF_MISFIT(reader, near(reader, "faults.dynamic_eccentricity"),
                         "conducting rings can be solved with static eccentricity, but not with dynamic");
    }
    return GF_OK;
}

static GfStatus check_single_slip(GfReader *reader, GfCase *spec)
{
    static const double one_position[] = {0};
    if (spec->time.count > 0) {
        return GF_REFUSE(near(reader, "time_s"), "the single-slip model gives phasors, not samples in time; %s",
                         gf_has_cage(spec) ? "leave out time_s, or give `model: time-domain`"
                                           : "leave out time_s, since only a cage can be solved in time");
    }
    if (spec->supply.kind != GF_SUPPLY_CURRENT && spec->supply.kind != GF_SUPPLY_VOLTAGE) {
        return GF_REFUSE(near(reader, "supply.kind"),
                         "the single-slip model needs a supply of kind current or voltage, "
                         "such as {kind: voltage, rms_V: 230, frequency_Hz: 50}");
    }
    if (!gives_speed(reader)) {
        return GF_REFUSE(near(reader, "supply"), "the single-slip model needs the key 'slip', or 'speed_rpm'");
    }
    for (int k = 0; k < spec->machine.search_coil_count; k++) {
        if (spec->machine.search_coils[k].on == GF_ROTOR) {
            return GF_REFUSE(near(reader, "machine.search_coils"),
                             "a search coil on the rotor needs the time-domain model; give time_s");
        }
    }
    if (!gf_node_find(reader->root, "positions_deg")) {
        spec->positions_deg = one_position;
        spec->position_count = 1;
    }
    return GF_OK;
}

static GfStatus check_time_domain(GfReader *reader, const GfCase *spec)
{
    if (!gf_has_cage(spec)) {
        return GF_REFUSE(near(reader, "model"), "the time-domain model is for a rotor with a cage; leave `model` out");
    }
    if (!is_timed(spec)) {
        return GF_REFUSE(near(reader, "model"),
                         "the time-domain model needs time_s, such as {from: 0, to: 1, count: 5000}");
    }
    if (spec->supply.kind == GF_SUPPLY_NONE || spec->supply.kind == GF_SUPPLY_LOAD) {
        return GF_REFUSE(near(reader, "supply.kind"),
                         "a cage has no field of its own, so it needs a supply that feeds it");
    }
    const bool moves = gf_node_find(reader->root, "motion") || spec->supply.kind == GF_SUPPLY_WAVEFORM;
    if (!moves && !gives_speed(reader)) {
        return GF_REFUSE(near(reader, "supply"), "the currents in a cage depend on the speed; give slip, speed_rpm "
                                                 "(0 for a locked rotor) or motion");
    }
    if (spec->supply.kind == GF_SUPPLY_INVERTER && gf_node_find(reader->root, "supply.rms_A")) {
        return GF_REFUSE(near(reader, "supply.rms_A"), "on a cage, an inverter's reference is a voltage; give rms_V");
    }
    return GF_OK;
}

static GfStatus relate_slip_and_speed(GfReader *reader, GfCase *spec)
{
    const bool slip = gf_node_find(reader->root, "slip") != NULL;
    const GfSupplyKind kind = spec->supply.kind;
    if (slip && gf_node_find(reader->root, "speed_rpm")) {
        return GF_REFUSE(
            near(reader, "slip"),
            "slip and speed_rpm say the same thing; give one of them. A scenario drops the other with `null`");
    }
    if (spec->supply.frequency > 0) {
        const double synchronous = gf_synchronous_speed(spec);
        spec->speed = slip ? (1 - spec->slip) * synchronous : spec->speed;
        spec->slip = slip ? spec->slip : 1 - spec->speed / synchronous;
    } else if (kind != GF_SUPPLY_FIXED && kind != GF_SUPPLY_WAVEFORM) {
        return GF_REFUSE(near(reader, "supply"), "the supply of an induction machine needs the key 'frequency_Hz'");
    } else if (slip) {
        return GF_REFUSE(near(reader, "slip"), "this supply has no frequency to slip against; give speed_rpm");
    }
    return GF_OK;
}

static GfStatus check_static(GfReader *reader, const GfCase *spec)
{
    if (gf_node_find(reader->root, "slip")) {
        return GF_REFUSE(near(reader, "slip"), "slip is for a machine with a cage or a conducting ring, in the "
                                               "single-slip or time-domain model; give speed_rpm");
    }
    const bool conducts = gf_has_cage(spec) || gf_has_eddy_rings(spec);
    return conducts ? gf_reader_note(reader, "the static model leaves out the currents in bars and rings") : GF_OK;
}

static GfStatus check_cage(GfReader *reader, GfCase *spec)
{
    GF_TRY(fill_bars(reader, &spec->machine));
    GF_TRY(check_cracks(reader, spec));
    /* A sweep of a ring's conductivity may pass through 0. */
    const bool slips = gf_node_find(reader->root, "slip") && spec->supply.frequency > 0 && !has_magnets(&spec->machine);
    if (!gf_node_find(reader->root, "model") && (gf_has_cage(spec) || gf_has_eddy_rings(spec) || slips)) {
        spec->model = is_timed(spec) && gf_has_cage(spec) ? GF_MODEL_TIME_DOMAIN : GF_MODEL_SINGLE_SLIP;
    }
    if (spec->model == GF_MODEL_STATIC) {
        return check_static(reader, spec);
    }
    GF_TRY(check_machine(reader, spec));
    GF_TRY(spec->model == GF_MODEL_SINGLE_SLIP ? check_single_slip(reader, spec) : check_time_domain(reader, spec));
    return relate_slip_and_speed(reader, spec);
}

const GfTopic gf_cage_topic = {.keys = {[GF_HOST_PART] = part_keys, [GF_HOST_FAULTS] = fault_keys},
                               .check = check_cage};
