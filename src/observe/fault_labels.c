/* What each scenario's faults are, in numbers, so that a result file can serve as a library for a diagnosis. */
#include "base/hash.h"
#include "base/numbers.h"
#include "observe/lists.h"

/* Two faults of one kind and one variant differ in severity alone. */
typedef struct {
    double severity;
    uint64_t variant;
} Label;

enum {
    DEMAGNETISED,
    STATIC_OFFSET,
    DYNAMIC_OFFSET,
    STATIC_TILT,
    DYNAMIC_TILT,
    AXIAL_OFFSET,
    SHORTED_TURNS,
    JOINTS,
    OPEN_PHASES,
    TERMINAL_SHORTS,
    KINDS
};

static bool is_over_positions(const GfCase *spec)
{
    return !gf_is_timed(spec) && spec->position_count >= 16;
}

static GfStatus axis_faults(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    static const char *const labels[KINDS] = {
        "demagnetised", "static_eccentricity", "dynamic_eccentricity", "static_tilt",
        "dynamic_tilt", "axial_offset",        "shorted_turns",        "joints",
        "open_phases",  "terminal_shorts"};
    *axis = (GfAxis){.name = "diagnosis/fault", .unit = "", .length = KINDS, .labels = labels};
    return GF_OK;
}

/* Several faults of a kind grow together, so each counts by its share of the worst. */
static double share(double part, double whole)
{
    return whole > 0 ? round(1e6 * part / whole) : 0;
}

static Label demagnetisation(const GfFaults *faults)
{
    Label label = {0, GF_HASH_START};
    for (int k = 0; k < faults->demagnetised_count; k++) {
        label.severity = fmax(label.severity, fabs(faults->demagnetised[k].loss));
    }
    for (int k = 0; k < faults->demagnetised_count; k++) {
        const GfDemagnetisation *piece = &faults->demagnetised[k];
        label.variant = GF_HASH(label.variant, piece->part, piece->magnet, piece->disc, piece->from, piece->to,
                                share(piece->loss, label.severity));
    }
    return label;
}

static Label displacement(double amount, double direction)
{
    return (Label){fabs(amount) / GF_MM, GF_HASH(GF_HASH_START, direction, amount < 0)};
}

static Label tilt(const GfTilt *fault)
{
    return (Label){fault->angle / GF_DEGREE, GF_HASH(GF_HASH_START, fault->direction, fault->disc)};
}

static Label shorted_turns(const GfWindingFaults *faults)
{
    Label label = {0, GF_HASH_START};
    for (int k = 0; k < faults->short_count; k++) {
        label.severity = fmax(label.severity, faults->shorts[k].turns);
    }
    for (int k = 0; k < faults->short_count; k++) {
        const GfShortSpec *fault = &faults->shorts[k];
        label.variant = GF_HASH(label.variant, fault->coil, fault->resistance, share(fault->turns, label.severity));
    }
    return label;
}

static Label joints(const GfWindingFaults *faults)
{
    Label label = {0, GF_HASH_START};
    for (int k = 0; k < faults->joint_count; k++) {
        label.severity = fmax(label.severity, faults->joints[k].resistance);
    }
    for (int k = 0; k < faults->joint_count; k++) {
        const GfJointSpec *joint = &faults->joints[k];
        label.variant = GF_HASH(label.variant, joint->phase, joint->path, share(joint->resistance, label.severity));
    }
    return label;
}

static uint64_t hash_phases(uint64_t hash, int count, const int *phases)
{
    return gf_hash_bytes(GF_HASH(hash, count), phases, (size_t)count * sizeof *phases);
}

static Label terminal_shorts(const GfWindingFaults *faults)
{
    Label label = {faults->terminal_short_count, GF_HASH_START};
    for (int k = 0; k < faults->terminal_short_count; k++) {
        const GfTerminalShortSpec *fault = &faults->terminal_shorts[k];
        label.variant = hash_phases(GF_HASH(label.variant, fault->resistance), fault->count, fault->phases);
    }
    return label;
}

/* The upper bits, which a double holds exactly. */
static double as_number(uint64_t hash)
{
    return (double)(hash >> 16U);
}

static uint64_t supply_key(const GfCase *spec)
{
    const GfSupplySpec *supply = &spec->supply;
    const uint64_t key = GF_HASH(GF_HASH_START, supply->kind, supply->rms, supply->angle, supply->frequency,
                                 supply->resistance, supply->remedy, supply->limit);
    const size_t currents = supply->currents ? (size_t)spec->machine.winding.phase_count : 0;
    return gf_hash_bytes(key, supply->currents, currents * sizeof *supply->currents);
}

static GfStatus label_faults(void *state, GfScene *scene, GfArray *arrays)
{
    (void)state;
    const GfFaults *faults = &scene->spec->faults;
    const GfWindingFaults *winding = &faults->winding;
    const GfEccentricity *fixed = &faults->static_eccentricity, *turning = &faults->dynamic_eccentricity;
    const Label labels[KINDS] = {
        [DEMAGNETISED] = demagnetisation(faults),
        [STATIC_OFFSET] = displacement(fixed->offset, fixed->direction),
        [DYNAMIC_OFFSET] = displacement(turning->offset, turning->direction),
        [STATIC_TILT] = tilt(&faults->coreless.static_tilt),
        [DYNAMIC_TILT] = tilt(&faults->coreless.dynamic_tilt),
        [AXIAL_OFFSET] = displacement(faults->coreless.axial_offset, 0),
        [SHORTED_TURNS] = shorted_turns(winding),
        [JOINTS] = joints(winding),
        [OPEN_PHASES] = {winding->open_phase_count,
                         hash_phases(GF_HASH_START, winding->open_phase_count, winding->open_phases)},
        [TERMINAL_SHORTS] = terminal_shorts(winding)};
    for (int k = 0; k < KINDS; k++) {
        arrays[0].values[k] = labels[k].severity;
        arrays[1].values[k] = labels[k].severity > 0 ? as_number(labels[k].variant) : 0;
    }
    *arrays[2].values = as_number(supply_key(scene->spec));
    *arrays[3].values = scene->spec->speed / GF_RPM;
    return GF_OK;
}

static const GfOutput entries[] = {
    {"diagnosis/severity", "", "The worst fault of each kind: a share lost, mm, degrees, turns, ohms or a count",
     .axes = {axis_faults}, .models = GF_IN_STATIC, .wanted = is_over_positions, .finish = label_faults},
    {"diagnosis/variant", "", "A code that is equal where two faults differ in severity alone", .axes = {axis_faults}},
    {"diagnosis/supply", "", .about = "A code that is equal where two supplies are"},
    {"diagnosis/speed_rpm", "rpm", .about = "The rotor's speed"},
};

const GfOutputList gf_fault_label_outputs = {entries, GF_COUNT(entries)};
