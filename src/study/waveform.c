#include "study/waveform.h"

#include "base/hash.h"
#include "study/csv_column.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char *const time_units[] = {"s", "ms", "us", "ns", NULL};
static const char *const angle_units[] = {"deg", "rad", "rev", NULL};
static const char *const decimals[] = {"point", "comma", NULL};

#define WAVEFORM .kinds = GF_WHEN(GF_SUPPLY_WAVEFORM)

const GfKey gf_waveform_keys[] = {{"file", .type = GF_KEY_FILE, .required = true, WAVEFORM},
                                  {"start_angle_deg", .type = GF_KEY_NUMBER, WAVEFORM},
                                  {"columns", .type = GF_KEY_ANY, WAVEFORM},
                                  {"time_column", .type = GF_KEY_TEXT, WAVEFORM},
                                  {"angle_column", .type = GF_KEY_TEXT, WAVEFORM},
                                  {"time_unit", .type = GF_KEY_CHOICE, .choices = time_units, WAVEFORM},
                                  {"angle_unit", .type = GF_KEY_CHOICE, .choices = angle_units, WAVEFORM},
                                  {"sample_rate_Hz", .type = GF_KEY_NUMBER, .range = GF_POSITIVE, WAVEFORM},
                                  {"decimal", .type = GF_KEY_CHOICE, .choices = decimals, WAVEFORM},
                                  {"amperes_per_volt", .type = GF_KEY_NUMBER, WAVEFORM},
                                  {0}};

typedef struct {
    GfReader *reader;
    const GfNode *supply;
    const GfWindingSpec *winding;
    const GfRecording *recording;
} Loading;

/* Scenarios may read one file with different hints. */
typedef struct Parsed {
    struct Parsed *next;
    uint64_t key;
    GfRecording recording;
} Parsed;

static const char *word(const GfNode *supply, const char *key)
{
    const GfNode *node = gf_node_find(supply, key);
    return node && node->kind == GF_NODE_WORD ? node->text : NULL;
}

static GfStatus read_once(const GfNode *supply, const GfRecording **recording)
{
    const GfNode *named = gf_node_find(supply, "file");
    GfFile *file = named->file;
    if (file->status != GF_OK) {
        gf_node_error(named, "%s", file->complaint);
        return file->status;
    }
    const char *unit = word(supply, "time_unit");
    const char *decimal = word(supply, "decimal");
    GfRecordingHints hints = {.time_column = word(supply, "time_column"),
                              .time_unit = unit ? gf_cell_unit(unit).factor : 0,
                              .sample_rate = gf_node_number(supply, "sample_rate_Hz", 0)};
    if (decimal) {
        hints.decimal_mark = strcasecmp(decimal, "comma") == 0 ? ',' : '.';
    }
    uint64_t key = GF_HASH(GF_HASH_START, hints.time_unit, hints.sample_rate, hints.decimal_mark);
    key = hints.time_column ? gf_hash_bytes(key, hints.time_column, strlen(hints.time_column)) : key;
    Parsed *parsed = file->parsed;
    while (parsed && parsed->key != key) {
        parsed = parsed->next;
    }
    if (!parsed) {
        GF_TAKE(file->arena, parsed, 1);
        GF_TRY(
            gf_recording_parse(file->path, file->raw.bytes, file->raw.size, &hints, file->arena, &parsed->recording));
        parsed->key = key;
        parsed->next = file->parsed;
        file->parsed = parsed;
    }
    *recording = &parsed->recording;
    return GF_OK;
}

/* Whether `text` is the phase's name, or that name as a current: Ia, i_A, I(a), "Phase A current". */
static bool names_current(const char *text, const char *phase)
{
    static const char *const forms[][2] = {{"", ""},
                                           {"i", ""},
                                           {"current", ""},
                                           {"", "current"},
                                           {"phase", ""},
                                           {"iphase", ""},
                                           {"currentphase", ""},
                                           {"phasecurrent", ""},
                                           {"phase", "current"},
                                           {"iph", ""},
                                           {"is", ""},
                                           {"strom", ""}};
    char plain[GF_MOST_NAME_BYTES + 1] = {0};
    for (size_t k = 0, kept = 0; phase[k] && kept < GF_MOST_NAME_BYTES; k++) {
        if (isalnum((unsigned char)phase[k]) || (unsigned char)phase[k] >= 0x80) {
            plain[kept++] = (char)tolower((unsigned char)phase[k]);
        }
    }
    bool found = false;
    for (int k = 0; k < GF_COUNT(forms) && !found; k++) {
        char form[sizeof plain + 32];
        (void)snprintf(form, sizeof form, "%s%s%s", forms[k][0], plain, forms[k][1]);
        found = gf_text_is_one_of(text, strlen(text), form);
    }
    return found;
}

/* The V of I_V is a phase, and no unit. */
static bool in_volts(const GfChannel *channel, const char *phase)
{
    return channel->unit == GF_VOLTS &&
           (strcmp(channel->name, channel->heading) == 0 || !names_current(channel->heading, phase));
}

static int claim_to_phase(const GfChannel *channel, const char *phase)
{
    if (!names_current(channel->heading, phase) && !names_current(channel->name, phase)) {
        return 0;
    }
    if (in_volts(channel, phase)) {
        return 1;
    }
    return strcmp(channel->name, phase) == 0 && channel->unit == GF_AMPERES ? 3 : 2;
}

static GfStatus find_by_heading(const GfRecording *recording, const char *phase, const GfChannel **found)
{
    const GfChannel *rival = NULL;
    int best = 0;
    for (int k = 0; k < recording->channel_count; k++) {
        const int claim = claim_to_phase(&recording->channels[k], phase);
        if (claim > best) {
            best = claim;
            *found = &recording->channels[k];
            rival = NULL;
        } else if (claim == best && best > 0) {
            rival = &recording->channels[k];
        }
    }
    if (rival) {
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:%d:%d: columns %d (%s) and %d (%s) could both be the current of phase %s; choose "
                       "one, as in `columns: {%s: %d}`",
                       recording->path, recording->heading_line, rival->column, (*found)->column, (*found)->heading,
                       rival->column, rival->heading, phase, phase, (*found)->column);
    }
    return GF_OK;
}

static GfStatus find_named(const Loading *loading, const GfChannel **channels)
{
    const GfNode *columns = gf_node_find(loading->supply, "columns");
    if (columns && columns->kind != GF_NODE_MAPPING) {
        return GF_REFUSE(columns, "columns should give each phase's heading or number, as in {A: CH1, B: CH2}");
    }
    for (int k = 0; columns && k < columns->count; k++) {
        const GfNode *item = columns->items[k];
        int phase = 0;
        GF_TRY(gf_reader_phase(loading->reader, item, item->key, &phase));
        if (item->kind != GF_NODE_WORD) {
            return GF_REFUSE(item, "phase %s needs the heading or the number of one column", item->key);
        }
        GF_TRY(gf_recording_find(loading->recording, item->text, &channels[phase]));
    }
    return GF_OK;
}

/* Channels that are only numbered (CH1, CH2, ...), one for each phase, go to the phases in the order of those numbers.
 */
static void find_in_order(const Loading *loading, const GfChannel *angle, const GfChannel **channels)
{
    const GfRecording *recording = loading->recording;
    const int phases = loading->winding->phase_count;
    const GfChannel *ordered[GF_MOST_PHASES] = {0};
    int count = 0;
    for (int k = 0; k < recording->channel_count; k++) {
        const GfChannel *channel = &recording->channels[k];
        const size_t stem = strcspn(channel->name, "0123456789");
        double number = count + 1;
        if (channel == angle) {
            continue;
        }
        const bool numbered =
            gf_text_number(channel->name + stem, &number) &&
            (stem == 0 || gf_text_is_one_of(channel->name, stem, "ch c channel i il l current phase"));
        if ((*channel->name && !numbered) || number < 1 || number > phases || ordered[(int)number - 1]) {
            return;
        }
        ordered[(int)number - 1] = channel;
        count++;
    }
    for (int k = 0; count == phases && k < phases; k++) {
        channels[k] = ordered[k];
    }
}

static GfStatus find_currents(const Loading *loading, const GfChannel *angle, const GfChannel **channels)
{
    const GfRecording *recording = loading->recording;
    const GfWindingSpec *winding = loading->winding;
    bool any = false;
    GF_TRY(find_named(loading, channels));
    for (int k = 0; k < winding->phase_count; k++) {
        GF_TRY(channels[k] ? GF_OK : find_by_heading(recording, winding->phases[k], &channels[k]));
        any |= channels[k] != NULL;
    }
    if (!any) {
        find_in_order(loading, angle, channels);
    }
    for (int k = 0; k < winding->phase_count; k++) {
        char headings[GF_MESSAGE_SIZE / 4];
        if (!channels[k]) {
            return GF_FAIL(GF_BAD_INPUT,
                           "%s:%d:1: row %d has no column for the current of phase %s (it has %s); head one "
                           "\"%s (A)\", or name it, as in `columns: {%s: CH1}`",
                           recording->path, recording->heading_line, recording->heading_line, winding->phases[k],
                           gf_recording_headings(recording, headings, sizeof headings), winding->phases[k],
                           winding->phases[k]);
        }
    }
    return GF_OK;
}

static GfStatus copy_current(const Loading *loading, const GfChannel *channel, int phase, double *currents)
{
    const GfRecording *recording = loading->recording;
    const char *name = loading->winding->phases[phase];
    const bool volts = in_volts(channel, name);
    const double gain = gf_node_number(loading->supply, "amperes_per_volt", volts ? NAN : 1);
    char label[GF_LABEL_SIZE];
    if (channel->flaw) {
        return GF_FAIL(GF_BAD_INPUT, "%s", channel->flaw);
    }
    if (isnan(gain)) {
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:%d:%d: %s is in volts; give the probe's `amperes_per_volt` to use it as the current "
                       "of phase %s",
                       recording->path, recording->heading_line, channel->column,
                       gf_column_label(channel, label, sizeof label), name);
    }
    if (!volts && channel->unit != GF_AMPERES && channel->unit != GF_UNITLESS &&
        !names_current(channel->heading, name)) {
        return GF_FAIL(GF_BAD_INPUT, "%s:%d:%d: %s is not in A, mA or kA, so it cannot be the current of phase %s",
                       recording->path, recording->heading_line, channel->column,
                       gf_column_label(channel, label, sizeof label), name);
    }
    const double factor = volts || channel->unit == GF_UNITLESS ? gain : 1;
    for (int k = 0; k < recording->samples; k++) {
        currents[(size_t)k * loading->winding->phase_count + phase] = factor * channel->values[k];
    }
    return GF_OK;
}

static GfStatus load_angle(const Loading *loading, const GfChannel *channel, GfRecordSpec *record)
{
    const GfRecording *recording = loading->recording;
    const char *unit = word(loading->supply, "angle_unit");
    const double speed = loading->reader->spec->speed;
    double *angle = NULL;
    GF_TAKE(loading->reader->arena, angle, record->samples);
    GF_TRY(gf_recording_angle(recording, channel, unit ? gf_cell_unit(unit).factor : 0, speed, "`angle_unit`", angle));
    const int last = record->samples - 1;
    const double mean_speed = (angle[last] - angle[0]) / (record->time[last] - record->time[0]);
    const int pairs = loading->winding->poles / 2;
    if (pairs > 1 && fabs(mean_speed - pairs * speed) < 0.02 * fabs(pairs * speed)) {
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:%d:%d: %s turns %d times as fast as speed_rpm, so it seems to be the electrical "
                       "angle; give the mechanical one, or `angle_column: none`",
                       recording->path, recording->heading_line, channel->column, channel->heading, pairs);
    }
    for (int k = 0; k <= last; k++) {
        angle[k] += record->start_angle;
    }
    record->angle = angle;
    record->start_angle = angle[0];
    return GF_OK;
}

static GfStatus note_columns(const Loading *loading, const GfChannel **channels, const GfChannel *angle)
{
    const GfRecording *recording = loading->recording;
    char list[GF_MESSAGE_SIZE / 2] = "";
    size_t used = 0;
    for (int k = 0; k < loading->winding->phase_count && used < sizeof list; k++) {
        char label[GF_LABEL_SIZE];
        used += (size_t)snprintf(list + used, sizeof list - used, "%s from %s, ", loading->winding->phases[k],
                                 gf_column_label(channels[k], label, sizeof label));
    }
    char label[GF_LABEL_SIZE];
    return gf_reader_note(loading->reader, "%s: %d samples from %.6g to %.6g s; phase %sthe rotor's angle from %s",
                          recording->path, recording->samples, recording->time[0],
                          recording->time[recording->samples - 1], list,
                          angle ? gf_column_label(angle, label, sizeof label) : "the speed");
}

GfStatus gf_waveform_load(GfReader *reader, const GfNode *supply, GfRecordSpec *record)
{
    Loading loading = {reader, supply, &reader->spec->machine.winding, NULL};
    GF_TRY(read_once(supply, &loading.recording));
    const int phases = loading.winding->phase_count;
    const GfChannel *channels[GF_MOST_PHASES] = {0};
    const GfChannel *angle = NULL;
    double *currents = NULL;
    GF_TRY(gf_recording_find_angle(loading.recording, word(supply, "angle_column"),
                                   "`angle_column` (or `angle_column: none`)", &angle));
    GF_TRY(find_currents(&loading, angle, channels));
    GF_TAKE(reader->arena, currents, (size_t)loading.recording->samples * phases);
    for (int k = 0; k < phases; k++) {
        GF_TRY(copy_current(&loading, channels[k], k, currents));
    }
    *record = (GfRecordSpec){.samples = loading.recording->samples,
                             .time = loading.recording->time,
                             .currents = currents,
                             .start_angle = gf_node_number(supply, "start_angle_deg", 0) * GF_DEGREE};
    if (angle) {
        GF_TRY(load_angle(&loading, angle, record));
    } else if (!gf_node_find(reader->root, "speed_rpm") && !gf_node_find(reader->root, "slip") &&
               !gf_node_find(reader->root, "motion")) {
        return GF_REFUSE(gf_node_near(supply, "file"),
                         "%s has no column of rotor angles; head one \"angle (deg)\", or give "
                         "speed_rpm (0 for a rotor at rest)",
                         loading.recording->path);
    }
    return note_columns(&loading, channels, angle);
}
