/* The rotor's angle among a recording's channels. */
#include "study/recording.h"

#include "base/numbers.h"
#include "study/csv_column.h"

#include <string.h>
#include <strings.h>

static const char angle_words[] = "angle rotorangle position rotorposition pos theta thetam thetar thetamech θ θm "
                                  "mechanicalangle mechangle anglemech shaftangle encoder winkel rotorwinkel";

GfStatus gf_recording_find_angle(const GfRecording *recording, const char *wanted, const char *option,
                                 const GfChannel **angle)
{
    const GfChannel *doubtful = NULL;
    *angle = NULL;
    if (wanted) {
        return strcasecmp(wanted, "none") == 0 ? GF_OK : gf_recording_find(recording, wanted, angle);
    }
    for (int k = 0; k < recording->channel_count; k++) {
        const GfChannel *channel = &recording->channels[k];
        const bool named = gf_text_is_one_of(channel->name, strcspn(channel->name, "(["), angle_words);
        if (named && !*angle) {
            *angle = channel;
        } else if (named) {
            doubtful = channel;
            *angle = NULL;
            break;
        } else if (channel->unit == GF_RADIANS) {
            doubtful = channel;
        }
    }
    if (doubtful && !*angle) {
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:%d:%d: %s may or may not be the rotor's mechanical angle; name that column with %s",
                       recording->path, recording->heading_line, doubtful->column, doubtful->heading, option);
    }
    return GF_OK;
}

static double span_of(const double *values, int count)
{
    double least = values[0];
    double most = values[0];
    for (int k = 1; k < count; k++) {
        least = fmin(least, values[k]);
        most = fmax(most, values[k]);
    }
    return most - least;
}

/* An encoder starts again at each turn. Returns the mean speed. */
static double unwrap(const GfRecording *recording, const double *values, double unit, double *angle)
{
    const int last = recording->samples - 1;
    const bool wraps = span_of(values, recording->samples) * unit < 1.01 * GF_TURN;
    double turns = 0;
    angle[0] = values[0] * unit;
    for (int k = 1; k <= last; k++) {
        turns -= wraps ? round((values[k] - values[k - 1]) * unit / GF_TURN) : 0;
        angle[k] = values[k] * unit + turns * GF_TURN;
    }
    return (angle[last] - angle[0]) / (recording->time[last] - recording->time[0]);
}

/* The unit of a bare column shows in where it starts again, or in the speed. 0 if it does not. */
static double evident_unit(const GfRecording *recording, const double *values, double speed, double *angle)
{
    static const double units[] = {GF_DEGREE, 1};
    const double span = span_of(values, recording->samples);
    for (int u = 0; u < GF_COUNT(units); u++) {
        if (fabs(unwrap(recording, values, units[u], angle) - speed) < 0.2 * fabs(speed)) {
            return units[u];
        }
    }
    for (int k = 1; k < recording->samples; k++) {
        for (int u = 0; u < GF_COUNT(units); u++) {
            if (fabs(values[k] - values[k - 1]) * units[u] > 0.9 * GF_TURN && span * units[u] < 1.01 * GF_TURN) {
                return units[u];
            }
        }
    }
    return 0;
}

GfStatus gf_recording_angle(const GfRecording *recording, const GfChannel *channel, double unit, double speed,
                            const char *option, double *angle)
{
    if (channel->flaw) {
        return GF_FAIL(GF_BAD_INPUT, "%s", channel->flaw);
    }
    if (channel->unit == GF_RADIANS) {
        unit = 1;
    } else if (unit == 0 && channel->unit == GF_UNITLESS) {
        unit = evident_unit(recording, channel->values, speed, angle);
    }
    if (unit == 0) {
        char label[GF_LABEL_SIZE];
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:%d:%d: row %d does not say whether %s is in degrees or radians; head it as in "
                       "\"angle (deg)\", or give %s",
                       recording->path, recording->heading_line, channel->column, recording->heading_line,
                       gf_column_label(channel, label, sizeof label), option);
    }
    unwrap(recording, channel->values, unit, angle);
    return GF_OK;
}
