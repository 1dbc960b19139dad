/* The keys of the supply and of the winding's faults. */
#include "study/reader.h"
#include "study/supply_motion.h"
#include "study/waveform.h"

static const char *const kinds[] = {"none", "fixed", "current", "voltage", "load", "inverter", "waveform", NULL};
static const char *const remedies[] = {"none", "two-phase", "least-loss", "ripple-free", NULL};
static const char *const topologies[] = {"bridge", "h-bridge", NULL};

#define CURRENT GF_WHEN(GF_SUPPLY_CURRENT)
#define VOLTAGE GF_WHEN(GF_SUPPLY_VOLTAGE)
#define INVERTER GF_WHEN(GF_SUPPLY_INVERTER)

static const GfKey supply_keys[] = {
    {"kind", GF_CHOICE(GfSupplySpec, kind, kinds)},
    {"currents_A", GF_FIELD(GF_KEY_PER_PHASE, GfSupplySpec, currents), .required = true,
     .kinds = GF_WHEN(GF_SUPPLY_FIXED)},
    {"rms_A", .type = GF_KEY_NUMBER, .range = GF_NOT_NEGATIVE, .kinds = CURRENT | INVERTER},
    {"rms_V", .type = GF_KEY_NUMBER, .range = GF_NOT_NEGATIVE, .kinds = VOLTAGE | INVERTER},
    {"angle_deg", GF_NUMBER(GfSupplySpec, angle), .unit = GF_DEGREE, .kinds = CURRENT | VOLTAGE | INVERTER},
    {"frequency_Hz", GF_NUMBER(GfSupplySpec, frequency), .range = GF_POSITIVE, .kinds = CURRENT | VOLTAGE | INVERTER},
    {"remedy", GF_CHOICE(GfSupplySpec, remedy, remedies), .kinds = CURRENT},
    {"remedy_start_s", GF_NUMBER(GfSupplySpec, remedy_start), .range = GF_NOT_NEGATIVE, .kinds = CURRENT},
    {"peak_limit_A", GF_NUMBER(GfSupplySpec, limit), .range = GF_POSITIVE, .kinds = CURRENT},
    {"resistance_ohm", GF_NUMBER(GfSupplySpec, resistance), .range = GF_NOT_NEGATIVE, .required = true,
     .kinds = GF_WHEN(GF_SUPPLY_LOAD)},
    {"from_rest", GF_FLAG(GfSupplySpec, from_rest)},
    {"topology", GF_CHOICE(GfSupplySpec, inverter.topology, topologies), .kinds = INVERTER},
    {"levels", GF_WHOLE(GfSupplySpec, inverter.levels), .range = GF_BETWEEN(2, 3), .fallback = 2, .kinds = INVERTER},
    {"link_V", GF_NUMBER(GfSupplySpec, inverter.link), .range = GF_POSITIVE, .required = true, .kinds = INVERTER},
    {"carrier_Hz", GF_NUMBER(GfSupplySpec, inverter.carrier), .range = GF_POSITIVE, .required = true,
     .kinds = INVERTER},
    {"carrier_shift_deg", GF_NUMBER(GfSupplySpec, inverter.carrier_shift), .unit = GF_DEGREE, .kinds = INVERTER},
    {.type = GF_KEY_INCLUDE, .keys = gf_waveform_keys},
    {0}};

static const GfKey study_keys[] = {{"supply", GF_MAPPING(GfCase, supply, supply_keys), .varies = true},
                                   {"time_s", GF_SERIES(GfCase, time.values, time.count), .range = GF_NOT_NEGATIVE},
                                   {"motion", GF_MAPPING(GfCase, time.motion, gf_motion_keys), .varies = true},
                                   {0}};

static GfStatus finish_joint(GfReader *reader, const GfNode *node, void *object)
{
    GfJointSpec *joint = object;
    const int paths = reader->spec->machine.winding.paths;
    if (joint->path > paths) {
        return GF_MISFIT(reader, gf_node_near(node, "path"), "there is no path %d; the winding has %d", joint->path,
                         paths);
    }
    joint->path--;
    return GF_OK;
}

static const GfKey short_keys[] = {
    {"slot", GF_FIELD(GF_KEY_COIL, GfShortSpec, coil), .required = true},
    {"turns", GF_WHOLE(GfShortSpec, turns), .range = GF_BETWEEN(0, GF_MOST_TURNS), .required = true},
    {"resistance_ohm", GF_NUMBER(GfShortSpec, resistance), .range = GF_NOT_NEGATIVE},
    {0}};

static const GfKey terminal_short_keys[] = {
    {"phases", GF_LIST(GF_KEY_PHASE, GfTerminalShortSpec, phases, count), .distinct = true, .required = true},
    {"resistance_ohm", GF_NUMBER(GfTerminalShortSpec, resistance), .range = GF_NOT_NEGATIVE},
    {0}};

static const GfKey joint_keys[] = {
    {"phase", GF_FIELD(GF_KEY_PHASE, GfJointSpec, phase), .required = true},
    {"path", GF_WHOLE(GfJointSpec, path), .range = GF_BETWEEN(1, GF_MOST_SLOTS)},
    {"resistance_ohm", GF_NUMBER(GfJointSpec, resistance), .range = GF_NOT_NEGATIVE, .required = true},
    {0}};

static const GfKey fault_keys[] = {
    {"open_phases", GF_LIST(GF_KEY_PHASE, GfFaults, winding.open_phases, winding.open_phase_count), .distinct = true},
    {"shorted_turns", GF_LIST(GF_KEY_MAPPING, GfFaults, winding.shorts, winding.short_count), .keys = short_keys,
     .most = GF_MOST_PHASES},
    {"terminal_shorts", GF_LIST(GF_KEY_MAPPING, GfFaults, winding.terminal_shorts, winding.terminal_short_count),
     .keys = terminal_short_keys, .most = GF_MOST_PHASES},
    {"bad_joints", GF_LIST(GF_KEY_MAPPING, GfFaults, winding.joints, winding.joint_count), .keys = joint_keys,
     .finish = finish_joint},
    {"start_s", GF_NUMBER(GfFaults, winding.start), .range = GF_NOT_NEGATIVE},
    {0}};

static GfStatus read_amplitude(const GfNode *node, GfSupplySpec *supply)
{
    /* A sweep or a setting of the kind may leave the other kind's key behind. */
    const GfNode *current = supply->kind == GF_SUPPLY_VOLTAGE ? NULL : gf_node_find(node, "rms_A");
    const GfNode *voltage = supply->kind == GF_SUPPLY_CURRENT ? NULL : gf_node_find(node, "rms_V");
    if (!(GF_WHEN(supply->kind) & (CURRENT | VOLTAGE | INVERTER))) {
        return GF_OK;
    }
    if (!current == !voltage) {
        return GF_REFUSE(node, "a supply of kind %s needs %s", kinds[supply->kind],
                         supply->kind == GF_SUPPLY_CURRENT   ? "rms_A"
                         : supply->kind == GF_SUPPLY_VOLTAGE ? "rms_V"
                                                             : "either rms_V or rms_A");
    }
    supply->rms = current ? current->number : voltage->number;
    supply->inverter.by_current = current != NULL;
    return GF_OK;
}

static bool is_out_of_use(const GfWindingFaults *faults, int phase)
{
    bool found = false;
    for (int k = 0; k < faults->open_phase_count; k++) {
        found |= faults->open_phases[k] == phase;
    }
    for (int k = 0; k < faults->terminal_short_count; k++) {
        for (int j = 0; j < faults->terminal_shorts[k].count; j++) {
            found |= faults->terminal_shorts[k].phases[j] == phase;
        }
    }
    return found;
}

/* Rounded figures pass, and the circuit takes their small mean off. */
static GfStatus check_sum(const GfReader *reader, const GfNode *node, const GfCase *spec, const GfPhaseGroup *group,
                          const char *name)
{
    double sum = 0, largest = 0;
    for (int k = 0; k < group->count; k++) {
        if (is_out_of_use(&spec->faults.winding, group->phases[k])) {
            return GF_OK;
        }
        sum += spec->supply.currents[group->phases[k]];
        largest = fmax(largest, fabs(spec->supply.currents[group->phases[k]]));
    }
    if (fabs(sum) > 0.01 * largest) {
        return GF_MISFIT(reader, node,
                         "the currents of the %s with phase %s sum to %g A, which its terminals cannot carry; "
                         "make them sum to 0, or leave out `%ss` to feed each phase on its own",
                         name, spec->machine.winding.phases[group->phases[0]], sum, name);
    }
    return GF_OK;
}

static GfStatus check_connection(const GfReader *reader, const GfNode *node, const GfCase *spec)
{
    const GfWindingSpec *winding = &spec->machine.winding;
    const GfSupplySpec *supply = &spec->supply;
    for (int k = 0; supply->kind == GF_SUPPLY_FIXED && k < winding->star_count; k++) {
        GF_TRY(check_sum(reader, gf_node_near(node, "currents_A"), spec, &winding->stars[k], "star"));
    }
    for (int k = 0; supply->kind == GF_SUPPLY_FIXED && k < winding->delta_count; k++) {
        GF_TRY(check_sum(reader, gf_node_near(node, "currents_A"), spec, &winding->deltas[k], "delta"));
    }
    if (supply->remedy == GF_REMEDY_TWO_PHASE && winding->star_count > 0) {
        return GF_MISFIT(reader, gf_node_near(node, "remedy"),
                         "remedy two-phase needs a neutral wire, and `stars` isolates the "
                         "neutrals; leave out `stars`, or use remedy least-loss");
    }
    if (supply->remedy == GF_REMEDY_TWO_PHASE && winding->phase_count % 3 != 0) {
        return GF_MISFIT(reader, gf_node_near(node, "remedy"),
                         "remedy two-phase takes the phases three at a time, and there are %d; use remedy least-loss",
                         winding->phase_count);
    }
    if (supply->inverter.topology == GF_H_BRIDGE && winding->star_count + winding->delta_count > 0) {
        return GF_MISFIT(
            reader, gf_node_near(node, "topology"),
            "an H-bridge feeds both ends of a phase; leave out `stars` and `deltas`, or use topology bridge");
    }
    return GF_OK;
}

static GfStatus check_shorts(const GfReader *reader, const GfNode *node, const GfCase *spec)
{
    const GfWindingFaults *faults = &spec->faults.winding;
    const GfWindingSpec *winding = &spec->machine.winding;
    for (int k = 0; k < faults->short_count; k++) {
        int turns = 0;
        for (int j = 0; j <= k; j++) {
            turns += faults->shorts[j].coil == faults->shorts[k].coil ? faults->shorts[j].turns : 0;
        }
        if (turns > winding->turns) {
            return GF_MISFIT(reader, gf_node_near(node, "shorted_turns"),
                             "%d turns of the coil in slot %d are shorted, but it has %d", turns,
                             winding->coils[faults->shorts[k].coil].name + 1, winding->turns);
        }
    }
    bool shorted[GF_MOST_PHASES] = {0};
    for (int k = 0; k < faults->terminal_short_count; k++) {
        for (int j = 0; j < faults->terminal_shorts[k].count; j++) {
            const int phase = faults->terminal_shorts[k].phases[j];
            if (shorted[phase]) {
                return GF_REFUSE(gf_node_near(node, "terminal_shorts"),
                                 "phase %s is in two terminal shorts; list all the joined phases in one",
                                 winding->phases[phase]);
            }
            shorted[phase] = true;
        }
    }
    return GF_OK;
}

/* For machines whose supply follows the rotor; the induction motors' models have rules of their own. */
static GfStatus check_speed(const GfNode *root, const GfCase *spec)
{
    const GfSupplySpec *supply = &spec->supply;
    const GfWindingFaults *faults = &spec->faults.winding;
    const bool induced = supply->kind >= GF_SUPPLY_VOLTAGE || faults->short_count + faults->terminal_short_count > 0;
    if (induced && supply->kind != GF_SUPPLY_WAVEFORM && !gf_node_find(root, "speed_rpm") &&
        !gf_node_find(root, "motion")) {
        return GF_REFUSE(gf_node_near(root, supply->kind >= GF_SUPPLY_VOLTAGE ? "supply.kind" : "faults"),
                         "these currents depend on the speed; give speed_rpm (0 for a rotor at rest)");
    }
    if (supply->frequency > 0 && (spec->time.count == 0 || supply->remedy == GF_REMEDY_RIPPLE_FREE)) {
        return GF_REFUSE(gf_node_near(root, "supply.frequency_Hz"),
                         "%s, the supply follows the rotor; leave out frequency_Hz, and give speed_rpm",
                         spec->time.count ? "with remedy ripple-free" : "without a cage or time_s");
    }
    if (supply->frequency > 0 && supply->kind == GF_SUPPLY_INVERTER && supply->inverter.by_current) {
        return GF_REFUSE(gf_node_near(root, "supply.frequency_Hz"),
                         "an inverter that is given rms_A follows the rotor; leave out frequency_Hz, or give rms_V");
    }
    return GF_OK;
}

static GfStatus check_supply(GfReader *reader, GfCase *spec)
{
    const GfNode *supply = gf_node_near(reader->root, "supply");
    if (spec->supply.kind != GF_SUPPLY_NONE && spec->machine.winding.phase_count == 0) {
        return GF_REFUSE(gf_node_near(supply, "kind"), "a supply needs machine.stator.winding");
    }
    spec->faults.winding.delayed = gf_node_find(reader->root, "faults.start_s") != NULL;
    GF_TRY(read_amplitude(supply, &spec->supply));
    GF_TRY(check_connection(reader, supply, spec));
    GF_TRY(check_shorts(reader, gf_node_near(reader->root, "faults"), spec));
    GF_TRY(spec->supply.kind == GF_SUPPLY_WAVEFORM ? gf_waveform_load(reader, supply, &spec->supply.record) : GF_OK);
    GF_TRY(gf_motion_check(reader, spec));
    return spec->model == GF_MODEL_STATIC ? check_speed(reader->root, spec) : GF_OK;
}

const GfTopic gf_supply_topic = {.keys = {[GF_HOST_STUDY] = study_keys, [GF_HOST_FAULTS] = fault_keys},
                                 .check = check_supply};
