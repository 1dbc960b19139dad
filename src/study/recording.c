/* From a table's columns to a recording: which of them is the time, and in what unit. */
#include "study/recording.h"

#include "base/numbers.h"
#include "study/csv_column.h"
#include "study/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char start_names[] = "start starttime t0 x0 xzero xorigin xstart";
static const char step_names[] = "increment xincrement xincr tinc timeincrement dt deltat deltax interval "
                                 "sampleinterval samplinginterval sampleperiod samplingperiod timestep";
static const char rate_names[] = "rate samplerate samplingrate samplefrequency samplingfrequency fs";

/* A recording while its times are found. Its channels are still all the columns. */
typedef struct {
    GfCsvLayout layout;
    const GfRecordingHints *hints;
    char mark;
    GfRecording *recording;
} Reading;

const char *gf_recording_headings(const GfRecording *recording, char *text, size_t size)
{
    size_t used = 0;
    *text = '\0';
    for (int k = 0; k < recording->channel_count && used < size; k++) {
        char label[GF_LABEL_SIZE];
        used += (size_t)snprintf(text + used, size - used, "%s%s", k ? ", " : "",
                                 gf_column_label(&recording->channels[k], label, sizeof label));
    }
    return text;
}

/* From the strictest way to the loosest. */
static bool answers_to(const GfChannel *channel, const char *wanted, int way)
{
    double number = 0;
    switch (way) {
    case 0:
        return strcmp(channel->heading, wanted) == 0;
    case 1:
        return strcasecmp(channel->heading, wanted) == 0 || strcasecmp(channel->name, wanted) == 0;
    default:
        return gf_text_number(wanted, &number) && number == channel->column;
    }
}

GfStatus gf_recording_find(const GfRecording *recording, const char *wanted, const GfChannel **channel)
{
    *channel = NULL;
    for (int way = 0; way < 3 && !*channel; way++) {
        for (int k = 0; k < recording->channel_count; k++) {
            const GfChannel *next = &recording->channels[k];
            if (answers_to(next, wanted, way) && *channel) {
                return GF_FAIL(GF_BAD_INPUT, "%s:%d:%d: columns %d and %d are both headed %s; name one by its number",
                               recording->path, recording->heading_line, next->column, (*channel)->column, next->column,
                               wanted);
            }
            *channel = answers_to(next, wanted, way) ? next : *channel;
        }
    }
    char headings[GF_MESSAGE_SIZE / 4];
    return *channel
               ? GF_OK
               : GF_FAIL(GF_BAD_INPUT, "%s:%d:1: there is no column %s; there are %s", recording->path,
                         recording->heading_line, wanted, gf_recording_headings(recording, headings, sizeof headings));
}

static bool counts_samples(const GfChannel *channel, int samples)
{
    bool whole = channel->values && channel->unit == GF_UNITLESS;
    for (int k = 0; whole && k < samples; k++) {
        whole =
            channel->values[k] == floor(channel->values[k]) && (k == 0 || channel->values[k] > channel->values[k - 1]);
    }
    return whole;
}

static bool never_falls(const GfChannel *channel, int samples)
{
    bool rising = channel->values && channel->values[samples - 1] > channel->values[0];
    for (int k = 1; rising && k < samples; k++) {
        rising = channel->values[k] >= channel->values[k - 1];
    }
    return rising;
}

static bool is_time(const Reading *reading, const GfChannel *channel)
{
    /* In R, S, T the last is a phase, and so is the S of I_S. */
    const bool named = gf_csv_layout_names_time(&reading->layout, channel->column - 1);
    const bool in_seconds = channel->unit == GF_SECONDS && reading->layout.numeric[channel->column - 1];
    const bool likely = named || channel->column == 1 || never_falls(channel, reading->layout.samples);
    return (named && strcasecmp(channel->name, "t") != 0) || (in_seconds && likely);
}

/* How surely a column holds the times, or else the samples' numbers; 0 if it does not. */
static int claim_to_time(const Reading *reading, const GfChannel *channel)
{
    const int column = channel->column - 1;
    const int samples = reading->layout.samples;
    if (is_time(reading, channel)) {
        return reading->layout.numeric[column] ? 6 : 1;
    }
    if (gf_csv_layout_names_time(&reading->layout, column)) {
        return never_falls(channel, samples) ? 5 : 4 * (channel == reading->recording->channels);
    }
    if (gf_csv_layout_names_index(&reading->layout, column) && never_falls(channel, samples)) {
        return 3;
    }
    return 2 * (channel == reading->recording->channels && !*channel->heading && never_falls(channel, samples));
}

/* Some instruments give each channel a column of times. They must be the same. */
static GfStatus check_twin(const Reading *reading, const GfChannel *first, const GfChannel *second)
{
    const int samples = reading->layout.samples;
    for (int k = 0; first->values && second->values && k < samples; k++) {
        const double step = fabs(first->values[samples - 1] - first->values[0]) / samples;
        if (fabs(first->values[k] - second->values[k]) > 0.01 * step) {
            const int line = reading->layout.rows[k]->line;
            return GF_FAIL(GF_BAD_INPUT,
                           "%s:%d:%d: columns %d and %d both look like times, but differ in row %d; name "
                           "one with %s",
                           reading->recording->path, line, second->column, first->column, second->column, line,
                           reading->hints->flags ? "--time-column" : "`time_column`");
        }
    }
    return GF_OK;
}

static GfStatus find_clock(const Reading *reading, const GfChannel **clock)
{
    const GfRecording *recording = reading->recording;
    if (reading->hints->time_column) {
        return gf_recording_find(recording, reading->hints->time_column, clock);
    }
    int best = 0;
    *clock = NULL;
    for (int k = 0; k < recording->channel_count; k++) {
        const int claim = claim_to_time(reading, &recording->channels[k]);
        if (claim > best) {
            best = claim;
            *clock = &recording->channels[k];
        } else if (*clock && claim == best && is_time(reading, &recording->channels[k])) {
            GF_TRY(check_twin(reading, *clock, &recording->channels[k]));
        }
    }
    return GF_OK;
}

static double stated_step(const Reading *reading)
{
    const char mark = gf_mark_or_point(reading->mark);
    const double step = gf_csv_layout_setting(&reading->layout, step_names, mark);
    return isnan(step) ? 1 / gf_csv_layout_setting(&reading->layout, rate_names, mark) : step;
}

/* Times from a start and a step. `numbers` are the samples' own, so that a row that is left out leaves a gap. */
static void count_out_times(const Reading *reading, const double *numbers, double step)
{
    GfRecording *recording = reading->recording;
    const double start = gf_csv_layout_setting(&reading->layout, start_names, gf_mark_or_point(reading->mark));
    const double origin = numbers && numbers[0] == 1 ? 1 : 0;
    for (int k = 0; k < recording->samples; k++) {
        recording->time[k] = (isnan(start) ? 0 : start) + (numbers ? numbers[k] - origin : k) * step;
    }
}

static GfStatus refuse_timeless(const Reading *reading, const GfChannel *clock)
{
    const GfRecording *recording = reading->recording;
    const bool flags = reading->hints->flags;
    char text[GF_MESSAGE_SIZE / 4];
    if (clock) {
        return GF_FAIL(GF_BAD_INPUT, "%s:%d:%d: the unit of time of %s is %s; head it as in \"time (ms)\", or give %s",
                       recording->path, recording->heading_line, clock->column,
                       gf_column_label(clock, text, GF_LABEL_SIZE),
                       clock->unit == GF_UNITLESS ? "not given, and its whole numbers may as well count the samples"
                                                  : "not one of s, ms, us and ns",
                       flags ? "--time-unit or --sample-rate-Hz" : "`time_unit` or `sample_rate_Hz`");
    }
    return GF_FAIL(GF_BAD_INPUT,
                   "%s:%d:1: no column holds the time (there are %s), and no increment stands above them; "
                   "head one \"time (s)\", or give %s",
                   recording->path, recording->heading_line, gf_recording_headings(recording, text, sizeof text),
                   flags ? "--time-column or --sample-rate-Hz" : "`time_column` or `sample_rate_Hz`");
}

/* The factor from the clock's values to seconds. */
static GfStatus clock_unit(const Reading *reading, const GfChannel *clock, double *unit)
{
    const double written = gf_csv_layout_unit(&reading->layout, clock->column - 1).factor;
    const double told = reading->hints->time_unit;
    if (told > 0) {
        *unit = told / (written != 0 ? written : 1);
        return GF_OK;
    }
    *unit = 1;
    return clock->unit == GF_SECONDS || clock->unit == GF_UNITLESS ? GF_OK : refuse_timeless(reading, clock);
}

static GfStatus fill_times(const Reading *reading, const GfChannel *clock)
{
    GfRecording *recording = reading->recording;
    const GfRecordingHints *hints = reading->hints;
    const bool numbered = clock && counts_samples(clock, recording->samples) && hints->time_unit == 0;
    const double *numbers =
        numbered && !gf_csv_layout_names_time(&reading->layout, clock->column - 1) ? clock->values : NULL;
    if (hints->sample_rate > 0) {
        count_out_times(reading, numbers, 1 / hints->sample_rate);
        return GF_OK;
    }
    if (!clock || numbered) {
        const double step = stated_step(reading);
        if (!(step > 0 && step < 1e100)) {
            return refuse_timeless(reading, clock);
        }
        count_out_times(reading, numbers, step);
        return GF_OK;
    }
    if (clock->flaw) {
        return GF_FAIL(GF_BAD_INPUT, "%s", clock->flaw);
    }
    double unit = 1;
    GF_TRY(clock_unit(reading, clock, &unit));
    for (int k = 0; k < recording->samples; k++) {
        recording->time[k] = clock->values[k] * unit;
    }
    return GF_OK;
}

static GfStatus check_rising(const Reading *reading, const GfChannel *clock)
{
    const GfRecording *recording = reading->recording;
    const double *time = recording->time;
    for (int k = 1; k < recording->samples; k++) {
        const bool stands = k == recording->samples - 1 && time[k] == time[0];
        if (!(time[k] >= time[k - 1]) || stands || !isfinite(time[k])) {
            const int line = reading->layout.rows[k]->line;
            return GF_FAIL(GF_BAD_INPUT,
                           "%s:%d:%d: the time in row %d, %.9g s, is not after the %.9g s of row %d; "
                           "times must rise",
                           recording->path, line, clock ? clock->column : 1, line, time[k], time[k - 1],
                           reading->layout.rows[k - 1]->line);
        }
    }
    return GF_OK;
}

/* Circuit simulators write a switching instant twice. A channel that jumps there has no one value. */
static GfStatus drop_repeats(const Reading *reading, GfArena *arena, GfChannel *channel)
{
    const GfRecording *recording = reading->recording;
    double peak = 0;
    for (int k = 0; k < recording->samples; k++) {
        peak = fmax(peak, fabs(channel->values[k]));
    }
    int kept = 1;
    for (int k = 1; k < recording->samples; k++) {
        if (recording->time[k] > recording->time[k - 1]) {
            channel->values[kept++] = channel->values[k];
        } else if (fabs(channel->values[k] - channel->values[kept - 1]) > 1e-4 * peak) {
            char label[GF_LABEL_SIZE];
            const int line = reading->layout.rows[k]->line;
            channel->values = NULL;
            channel->flaw =
                gf_arena_print(arena,
                               "%s:%d:%d: row %d repeats the time of row %d, with another value for %s; "
                               "delete one, or if the times have too few digits give %s",
                               recording->path, line, channel->column, line, reading->layout.rows[k - 1]->line,
                               gf_column_label(channel, label, sizeof label),
                               reading->hints->flags ? "--sample-rate-Hz" : "`sample_rate_Hz`");
            return channel->flaw ? GF_OK : GF_NO_MEMORY;
        }
    }
    return GF_OK;
}

static bool is_signal(const Reading *reading, const GfChannel *channel)
{
    const int column = channel->column - 1;
    const size_t length = strcspn(channel->name, ":=");
    const bool setting =
        gf_text_is_one_of(channel->name, length, start_names) || gf_text_is_one_of(channel->name, length, step_names);
    const bool index = (gf_csv_layout_names_index(&reading->layout, column) || !*channel->heading) &&
                       counts_samples(channel, reading->layout.samples);
    return !is_time(reading, channel) && !index && (reading->layout.numeric[column] || !setting);
}

static GfStatus keep_signals(const Reading *reading, int clock_column, GfArena *arena)
{
    GfRecording *recording = reading->recording;
    int kept = 0;
    for (int k = 0; k < recording->channel_count; k++) {
        GfChannel *channel = &recording->channels[k];
        if (channel->column != clock_column && is_signal(reading, channel)) {
            GF_TRY(channel->values ? drop_repeats(reading, arena, channel) : GF_OK);
            recording->channels[kept++] = *channel;
        }
    }
    recording->channel_count = kept;
    kept = 1;
    for (int k = 1; k < recording->samples; k++) {
        if (recording->time[k] > recording->time[kept - 1]) {
            recording->time[kept++] = recording->time[k];
        }
    }
    recording->samples = kept;
    return GF_OK;
}

static GfStatus read_columns(Reading *reading, size_t size, GfArena *arena)
{
    const GfCsvLayout *layout = &reading->layout;
    GfRecording *recording = reading->recording;
    recording->heading_line = layout->headings ? layout->headings->line : layout->rows[0]->line;
    recording->samples = layout->samples;
    GF_TAKE(arena, recording->time, layout->samples);
    GF_TAKE(arena, recording->channels, layout->columns);
    size_t values = 0;
    for (int column = 0; column < layout->columns; column++) {
        if (layout->numeric[column] || *gf_csv_layout_heading(layout, column)) {
            GF_TRY(gf_column_read(layout, column, reading->mark, reading->hints, arena,
                                  &recording->channels[recording->channel_count++]));
            values += gf_cell_is_number(gf_csv_cell(layout->rows[0], column)) ? (size_t)layout->samples : 0;
        }
        if (values > 4 * size) {
            return GF_FAIL(GF_BAD_INPUT,
                           "%s:%d:1: most rows are far shorter than row %d; give every row a value in each column",
                           recording->path, layout->rows[0]->line, layout->rows[0]->line);
        }
    }
    return GF_OK;
}

static GfStatus parse(Reading *reading, const char *bytes, size_t size, GfArena *scratch, GfArena *arena)
{
    const char *path = reading->recording->path;
    GfText text;
    GfCsv csv;
    bool guessed = false;
    GF_TRY(gf_text_decode(path, bytes, size, scratch, &text, &guessed));
    GF_TRY(gf_csv_split(path, text.bytes, reading->hints->decimal_mark, scratch, &csv));
    GF_TRY(gf_csv_layout_find(&csv, scratch, &reading->layout));
    reading->mark = gf_column_file_mark(&reading->layout, reading->hints);
    GF_TRY(read_columns(reading, text.size, arena));
    const GfChannel *clock = NULL;
    GF_TRY(find_clock(reading, &clock));
    GF_TRY(fill_times(reading, clock));
    GF_TRY(check_rising(reading, clock));
    return keep_signals(reading, clock ? clock->column : 0, arena);
}

GfStatus gf_recording_parse(const char *path, const char *bytes, size_t size, const GfRecordingHints *hints,
                            GfArena *arena, GfRecording *recording)
{
    GfArena scratch = {0};
    *recording = (GfRecording){.path = path};
    Reading reading = {.hints = hints, .recording = recording};
    const GfStatus status = parse(&reading, bytes, size, &scratch, arena);
    gf_arena_clear(&scratch);
    return status;
}
