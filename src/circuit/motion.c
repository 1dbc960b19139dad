#include "circuit/motion.h"

#include "base/numbers.h"

#include <stddef.h>

/* The last of `count` rising times that is not after `time`; the first if all are. */
static int last_until(int count, const double *times, double time)
{
    int low = 0;
    for (int high = count; high - low > 1;) {
        const int middle = low + (high - low) / 2;
        *(times[middle] <= time ? &low : &high) = middle;
    }
    return low;
}

static double chord(const double *times, const double *signal, size_t stride, int first)
{
    return (signal[(first + 1) * stride] - signal[first * stride]) / (times[first + 1] - times[first]);
}

static double slope_at_sample(const GfRecordSpec *record, const double *signal, size_t stride, int sample)
{
    const double *times = record->time;
    if (record->samples == 2) {
        return chord(times, signal, stride, 0);
    }
    const int first = gf_min(gf_max(sample - 1, 0), record->samples - 3);
    const double before = chord(times, signal, stride, first), after = chord(times, signal, stride, first + 1);
    const double bend = (after - before) / (times[first + 2] - times[first]);
    return before + bend * (2 * times[sample] - times[first] - times[first + 1]);
}

double gf_record_at(const GfRecordSpec *record, const double *signal, int stride, double time, double *rate)
{
    if (record->samples < 2) {
        *rate = 0;
        return signal[0];
    }
    const int sample = last_until(record->samples, record->time, time);
    const double value = signal[(size_t)sample * stride], since = time - record->time[sample];
    const double slope = slope_at_sample(record, signal, (size_t)stride, sample);
    if (since <= 0 || sample == record->samples - 1) {
        *rate = slope;
        return value;
    }
    const double next = slope_at_sample(record, signal, (size_t)stride, sample + 1);
    const double mean = chord(record->time, signal, (size_t)stride, sample);
    const double x = since / (record->time[sample + 1] - record->time[sample]);
    const double square = 3 * mean - 2 * slope - next, cube = slope + next - 2 * mean;
    *rate = slope + x * (2 * square + 3 * x * cube);
    return value + since * (slope + x * (square + x * cube));
}

/* The speed is straight between the knots and level beyond them. */
static GfInstant follow_profile(const GfCase *spec, double time)
{
    const GfMotionSpec *motion = &spec->time.motion;
    if (motion->knot_count == 0) {
        return (GfInstant){time, spec->speed * time, spec->speed};
    }
    const int k = last_until(motion->knot_count, motion->knot_times, time);
    const double since = time - motion->knot_times[k], speed = motion->knot_speeds[k];
    const bool between = since > 0 && k + 1 < motion->knot_count;
    const double gain = between ? chord(motion->knot_times, motion->knot_speeds, 1, k) * since : 0;
    return (GfInstant){time, motion->knot_angles[k] + (speed + gain / 2) * since, speed + gain};
}

double gf_motion_start(const GfCase *spec)
{
    return spec->supply.kind == GF_SUPPLY_WAVEFORM ? spec->supply.record.time[0] : 0;
}

GfInstant gf_motion_at(const GfCase *spec, double time)
{
    const GfRecordSpec *record = &spec->supply.record;
    GfInstant instant = follow_profile(spec, time);
    if (spec->supply.kind == GF_SUPPLY_WAVEFORM && record->angle) {
        instant.angle = gf_record_at(record, record->angle, 1, time, &instant.speed);
    } else if (spec->supply.kind == GF_SUPPLY_WAVEFORM) {
        instant.angle += record->start_angle - follow_profile(spec, record->time[0]).angle;
    }
    instant.angle += spec->time.motion.start_angle;
    return instant;
}
