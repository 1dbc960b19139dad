#include "study/supply_motion.h"

/* Of the rotor's poles or an inverter's carrier, in one transient: a run of many hours. */
#define MOST_PERIODS 1e7

static const GfKey ramp_keys[] = {{"to_rpm", .type = GF_KEY_NUMBER, .required = true},
                                  {"duration_s", .type = GF_KEY_NUMBER, .range = GF_POSITIVE, .required = true},
                                  {"start_s", .type = GF_KEY_NUMBER, .range = GF_NOT_NEGATIVE},
                                  {0}};

static const GfKey knot_keys[] = {{"time_s", .type = GF_KEY_NUMBER, .range = GF_NOT_NEGATIVE, .required = true},
                                  {"speed_rpm", .type = GF_KEY_NUMBER, .required = true},
                                  {0}};

const GfKey gf_motion_keys[] = {{"start_angle_deg", GF_NUMBER(GfMotionSpec, start_angle), .unit = GF_DEGREE},
                                {"ramp", .type = GF_KEY_MAPPING, .keys = ramp_keys},
                                {"table", .type = GF_KEY_MAPPING, .lists = 1, .keys = knot_keys},
                                {"inertia_kg_m2", GF_NUMBER(GfMotionSpec, inertia), .range = GF_POSITIVE},
                                {"load_torque_Nm", GF_NUMBER(GfMotionSpec, load_torque)},
                                {"friction_Nm_s", GF_NUMBER(GfMotionSpec, friction), .range = GF_NOT_NEGATIVE},
                                {0}};

static void add_knot(GfMotionSpec *motion, double time, double speed)
{
    const int k = motion->knot_count++;
    motion->knot_times[k] = time;
    motion->knot_speeds[k] = speed;
    motion->knot_angles[k] = k == 0 ? speed * time
                                    : motion->knot_angles[k - 1] +
                                          (speed + motion->knot_speeds[k - 1]) / 2 * (time - motion->knot_times[k - 1]);
}

static GfStatus make_knots(GfReader *reader, int count, GfMotionSpec *motion)
{
    GF_TAKE(reader->arena, motion->knot_times, count);
    GF_TAKE(reader->arena, motion->knot_speeds, count);
    GF_TAKE(reader->arena, motion->knot_angles, count);
    return GF_OK;
}

static GfStatus read_ramp(GfReader *reader, const GfNode *ramp, GfCase *spec)
{
    const double start = gf_node_number(ramp, "start_s", 0);
    GF_TRY(make_knots(reader, 2, &spec->time.motion));
    add_knot(&spec->time.motion, start, spec->speed);
    add_knot(&spec->time.motion, start + gf_node_number(ramp, "duration_s", 0),
             gf_node_number(ramp, "to_rpm", 0) * GF_RPM);
    return GF_OK;
}

static GfStatus read_table(GfReader *reader, const GfNode *table, GfCase *spec)
{
    GfMotionSpec *motion = &spec->time.motion;
    const int count = table->kind == GF_NODE_LIST ? table->count : 1;
    if (count == 0) {
        return GF_REFUSE(table, "motion.table is empty; give rows such as {time_s: 0, speed_rpm: 100}");
    }
    GF_TRY(make_knots(reader, count, motion));
    for (int k = 0; k < count; k++) {
        const GfNode *row = table->kind == GF_NODE_LIST ? table->items[k] : table;
        const double time = gf_node_number(row, "time_s", 0);
        if (k > 0 && time <= motion->knot_times[k - 1]) {
            return GF_REFUSE(row, "the times of motion.table must rise, but %g s follows %g s", time,
                             motion->knot_times[k - 1]);
        }
        add_knot(motion, time, gf_node_number(row, "speed_rpm", 0) * GF_RPM);
    }
    const bool overruled = spec->speed != 0 && spec->speed != motion->knot_speeds[0];
    spec->speed = motion->knot_speeds[0];
    return overruled ? gf_reader_note(reader, "motion.table gives the speed, from %g rpm on, in place of speed_rpm",
                                      spec->speed / GF_RPM)
                     : GF_OK;
}

static GfStatus read_motion(GfReader *reader, const GfNode *node, GfCase *spec)
{
    const GfMotionSpec *motion = &spec->time.motion;
    const GfNode *ramp = gf_node_find(node, "ramp"), *table = gf_node_find(node, "table");
    const bool recorded = spec->supply.kind == GF_SUPPLY_WAVEFORM && spec->supply.record.angle;
    const int ways = (ramp != NULL) + (table != NULL) + (motion->inertia > 0);
    if (ways > 1) {
        return GF_REFUSE(node, "the speed follows from one of ramp, table and inertia_kg_m2; give only one");
    }
    if (ways > 0 && recorded) {
        return GF_REFUSE(node, "the record's angles already give the motion; drop this, or set `angle_column: none`");
    }
    if (motion->inertia == 0 && (motion->load_torque != 0 || motion->friction != 0)) {
        return GF_REFUSE(node, "a load torque or friction acts only on a free rotor; give inertia_kg_m2");
    }
    return ramp ? read_ramp(reader, ramp, spec) : table ? read_table(reader, table, spec) : GF_OK;
}

static GfStatus check_times(const GfNode *node, const GfCase *spec)
{
    const GfRecordSpec *record = &spec->supply.record;
    const double *times = spec->time.values, last = times[spec->time.count - 1];
    for (int k = 1; k < spec->time.count; k++) {
        if (times[k] <= times[k - 1]) {
            return GF_REFUSE(node, "time_s must rise, but %g s follows %g s", times[k], times[k - 1]);
        }
    }
    if (spec->supply.kind == GF_SUPPLY_WAVEFORM) {
        const double from = record->time[0], to = record->time[record->samples - 1], slack = 1e-9 * (to - from);
        if (times[0] < from - slack || last > to + slack) {
            return GF_REFUSE(node,
                             "time_s runs from %g to %g s, but the record only from %g to %g s; keep within it, or "
                             "leave time_s out",
                             times[0], last, from, to);
        }
        return GF_OK;
    }
    double speed = fabs(spec->speed);
    for (int k = 0; k < spec->time.motion.knot_count; k++) {
        speed = fmax(speed, fabs(spec->time.motion.knot_speeds[k]));
    }
    const double carrier = spec->supply.kind == GF_SUPPLY_INVERTER ? spec->supply.inverter.carrier : 0;
    const double frequency = fmax(speed / GF_TURN * spec->machine.winding.poles / 2, spec->supply.frequency);
    if (last * fmax(frequency, carrier) > MOST_PERIODS) {
        return GF_IMPOSSIBLE(
            node, "%g s are %.3g periods of the %s, and at most %.0f can be followed; time_s is in seconds", last,
            last * fmax(frequency, carrier), carrier > frequency ? "carrier" : "fundamental", MOST_PERIODS);
    }
    return GF_OK;
}

GfStatus gf_motion_check(GfReader *reader, GfCase *spec)
{
    const GfNode *motion = gf_node_find(reader->root, "motion");
    GF_TRY(motion ? read_motion(reader, motion, spec) : GF_OK);
    if (spec->time.count > 0) {
        return check_times(gf_node_near(reader->root, "time_s"), spec);
    }
    if (spec->supply.kind == GF_SUPPLY_WAVEFORM) {
        spec->time.count = spec->supply.record.samples;
        spec->time.values = spec->supply.record.time;
        return GF_OK;
    }
    static const char *const in_time[] = {"motion", "faults.start_s", "supply.remedy_start_s", "supply.from_rest",
                                          "supply.carrier_Hz"};
    for (int k = 0; k < GF_COUNT(in_time); k++) {
        const GfNode *node = gf_node_find(reader->root, in_time[k]);
        if (node) {
            return GF_REFUSE(node, "%s needs samples in time; give time_s in place of positions_deg", in_time[k]);
        }
    }
    return GF_OK;
}
