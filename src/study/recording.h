/* Signals against time, read from a table as oscilloscopes, circuit simulators and spreadsheets save it. */
#ifndef GF_STUDY_RECORDING_H
#define GF_STUDY_RECORDING_H

#include "base/arena.h"

typedef enum { GF_UNITLESS, GF_SECONDS, GF_AMPERES, GF_VOLTS, GF_RADIANS, GF_RADIANS_PER_SECOND, GF_OTHER_UNIT } GfUnit;

/* What a user may say where the file does not. All zero leaves everything to the file. */
typedef struct {
    const char *time_column; /* its heading, or its number from 1 */
    double time_unit;        /* in seconds */
    double sample_rate;      /* in Hz, for a file with no times */
    char decimal_mark;       /* '.' or ',' */
} GfRecordingHints;

typedef struct {
    const char *heading; /* as written; "" if the file has none */
    const char *name;    /* the heading without its unit */
    int column;          /* from 1 */
    GfUnit unit;         /* the values are in this, whatever prefix the file had */
    double *values;
    const char *flaw; /* NULL, or the whole message about its first missing or unreadable value */
} GfChannel;

typedef struct {
    const char *path;
    int heading_line; /* 0 if there is none */
    int samples;
    double *time; /* rising, in seconds */
    int *lines;   /* where each sample stands in the file */
    int channel_count;
    GfChannel *channels; /* every column but the time */
} GfRecording;

/* Reads UTF-8 text, which `path` names in messages. Everything lives in `arena`. */
GfStatus gf_recording_parse(const char *path, const char *text, const GfRecordingHints *hints, GfArena *arena,
                            GfRecording *recording);

GfStatus gf_recording_read(const char *path, const GfRecordingHints *hints, GfArena *arena, GfRecording *recording);

#endif
