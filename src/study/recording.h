/* Signals against time, read from a table as oscilloscopes, circuit simulators and spreadsheets save it. */
#ifndef GF_STUDY_RECORDING_H
#define GF_STUDY_RECORDING_H

#include "base/arena.h"

#include <stdbool.h>

typedef enum { GF_UNITLESS, GF_SECONDS, GF_AMPERES, GF_VOLTS, GF_RADIANS, GF_HERTZ, GF_OTHER_UNIT } GfUnit;

/* What a user may say where the file does not. All zero leaves everything to the file. */
typedef struct {
    const char *time_column; /* as for gf_recording_find */
    double time_unit;        /* in seconds */
    double sample_rate;      /* in Hz; the file's times, if any, are then not used */
    char decimal_mark;       /* '.' or ',' */
    bool flags;              /* messages name these as a command's flags, not as a study's keys */
} GfRecordingHints;

typedef struct {
    const char *heading; /* as written; "" if the file has none */
    const char *name;    /* the heading without its unit */
    int column;          /* from 1 */
    GfUnit unit;         /* the values are in this, whatever prefix the file had */
    bool numeric;        /* most of its cells are numbers, and not notes or dates */
    double *values;
    const char *flaw; /* NULL; or the message about its first bad value, and then there are no values */
} GfChannel;

typedef struct {
    const char *path;
    int heading_line; /* or the first sample's, if there are no headings */
    int samples;
    double *time; /* rising, in seconds */
    int channel_count;
    GfChannel *channels; /* every column but the times and the samples' numbers */
} GfRecording;

/* Reads a file's bytes, in any encoding; `path` names it in messages. Everything lives in `arena`. A flaw in a
 * channel is no error here, since nobody may want that channel. */
GfStatus gf_recording_parse(const char *path, const char *bytes, size_t size, const GfRecordingHints *hints,
                            GfArena *arena, GfRecording *recording);

/* The channel whose heading is `wanted`, with or without its unit and in any letter case, or else the one in the
 * column of that number. */
GfStatus gf_recording_find(const GfRecording *recording, const char *wanted, const GfChannel **channel);

/* The channel of the rotor's mechanical angle, or NULL: the one `wanted`, which may be "none", or else the one whose
 * heading says so. `option` is how a user may settle a doubt. */
GfStatus gf_recording_find_angle(const GfRecording *recording, const char *wanted, const char *option,
                                 const GfChannel **angle);

/* Fills a channel's angles, in radians and unwrapped. `unit` and the expected `speed` may be 0; they serve where the
 * file gives no unit. */
GfStatus gf_recording_angle(const GfRecording *recording, const GfChannel *channel, double unit, double speed,
                            const char *option, double *angle);

/* The channels' headings for a message, in at most `size` bytes. Returns `text`. */
const char *gf_recording_headings(const GfRecording *recording, char *text, size_t size);

#endif
