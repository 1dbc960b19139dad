/* `gapfield recording`: a recording as gapfield reads it, printed as plain CSV in SI units. */
#include "study/recording.h"
#include "base/numbers.h"
#include "cli/commands.h"
#include "study/bounds.h"
#include "study/csv_column.h"
#include "study/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const GfOption options[] = {
    {"--column", "NAME", "print this column, by its heading or number; may be repeated (default: all)", NULL},
    {"--time-column", "NAME", "the column of times", NULL},
    {"--time-unit", "UNIT", "s, ms, us or ns, where the file does not say", NULL},
    {"--sample-rate-Hz", "RATE", "for a file with no times", NULL},
    {"--decimal", "MARK", "point or comma, where the file leaves it in doubt", NULL},
    {"--angle-column", "NAME", "the column of the rotor's mechanical angle, or none", NULL},
    {"--angle-unit", "UNIT", "deg or rad, where the file does not say", NULL},
    {"--speed-rpm", "SPEED", "the rough speed, which also shows the angle's unit", NULL},
    {0}};

typedef struct {
    GfRecording recording;
    int count;
    const GfChannel **channels;
    double *angle; /* NULL if it has none */
} Table;

static GfStatus unit_option(const GfArguments *arguments, const char *name, GfUnit unit, double *factor)
{
    const char *word = gf_option(arguments, name);
    const GfCellScale scale = word ? gf_cell_unit(word) : (GfCellScale){unit, 0};
    *factor = scale.factor;
    return scale.unit == unit ? GF_OK
                              : GF_FAIL(GF_BAD_INPUT, "gapfield recording: %s should be %s, not '%s'", name,
                                        unit == GF_SECONDS ? "s, ms, us or ns" : "deg or rad", word);
}

static GfStatus number_option(const GfArguments *arguments, const char *name, bool positive, double *number)
{
    const char *word = gf_option(arguments, name);
    if (word && (!gf_text_number(word, number) || !isfinite(*number) || (positive && *number <= 0))) {
        return GF_FAIL(GF_BAD_INPUT, "gapfield recording: %s should be a number%s, not '%s'", name,
                       positive ? " above 0" : "", word);
    }
    return GF_OK;
}

static GfStatus read_hints(const GfArguments *arguments, GfRecordingHints *hints)
{
    const char *decimal = gf_option(arguments, "--decimal");
    *hints = (GfRecordingHints){.time_column = gf_option(arguments, "--time-column"), .flags = true};
    if (decimal && strcasecmp(decimal, "point") != 0 && strcasecmp(decimal, "comma") != 0) {
        return GF_FAIL(GF_BAD_INPUT, "gapfield recording: --decimal should be point or comma, not '%s'", decimal);
    }
    if (decimal) {
        hints->decimal_mark = strcasecmp(decimal, "comma") == 0 ? ',' : '.';
    }
    GF_TRY(unit_option(arguments, "--time-unit", GF_SECONDS, &hints->time_unit));
    return number_option(arguments, "--sample-rate-Hz", true, &hints->sample_rate);
}

static GfStatus read_angle(const GfArguments *arguments, GfArena *arena, Table *table, const GfChannel **channel)
{
    const char *wanted = gf_option(arguments, "--angle-column");
    double unit = 0, speed = 0;
    GF_TRY(unit_option(arguments, "--angle-unit", GF_RADIANS, &unit));
    GF_TRY(number_option(arguments, "--speed-rpm", false, &speed));
    GF_TRY(gf_recording_find_angle(&table->recording, wanted, "--angle-column (or --angle-column none)", channel));
    if (!*channel) {
        return GF_OK;
    }
    GF_TAKE(arena, table->angle, table->recording.samples);
    return gf_recording_angle(&table->recording, *channel, unit, speed * GF_RPM, "--angle-unit", table->angle);
}

static GfStatus choose_columns(const GfArguments *arguments, const GfChannel *angle, GfArena *arena, Table *table)
{
    const GfRecording *recording = &table->recording;
    const GfWords wanted = gf_option_all(arguments, "--column");
    GF_TAKE(arena, table->channels, wanted.count + recording->channel_count);
    for (int k = 0; k < wanted.count; k++) {
        GF_TRY(gf_recording_find(recording, wanted.words[k], &table->channels[table->count++]));
    }
    for (int k = 0; k < recording->channel_count && wanted.count == 0; k++) {
        if (recording->channels[k].numeric && &recording->channels[k] != angle) {
            table->channels[table->count++] = &recording->channels[k];
        }
    }
    for (int k = 0; k < table->count; k++) {
        if (table->channels[k]->flaw) {
            return GF_FAIL(GF_BAD_INPUT, "%s", table->channels[k]->flaw);
        }
    }
    return GF_OK;
}

/* Quoted, and behind an apostrophe where a spreadsheet would take it for a formula. */
static void print_heading(const GfChannel *channel)
{
    char label[GF_LABEL_SIZE];
    const char *name = *channel->name ? channel->name : gf_column_label(channel, label, sizeof label);
    printf(",\"%s", strchr("=+-@", *name) ? "'" : "");
    for (; *name; name++) {
        if (*name == '"') {
            putchar('"');
        }
        putchar((unsigned char)*name < ' ' ? ' ' : *name);
    }
    putchar('"');
}

static void print_table(const Table *table)
{
    static const char *const units[] = {"", "s", "A", "V", "rad", "Hz", "?"};
    printf("time");
    for (int j = 0; j < table->count; j++) {
        print_heading(table->channels[j]);
    }
    printf("%s\ns", table->angle ? ",angle" : "");
    for (int j = 0; j < table->count; j++) {
        printf(",%s", units[table->channels[j]->unit]);
    }
    printf("%s\n", table->angle ? ",deg" : "");
    for (int k = 0; k < table->recording.samples; k++) {
        printf("%.15g", table->recording.time[k]);
        for (int j = 0; j < table->count; j++) {
            printf(",%.14g", table->channels[j]->values[k]);
        }
        if (table->angle) {
            printf(",%.14g", table->angle[k] / GF_DEGREE);
        }
        putchar('\n');
    }
}

static GfStatus show(const GfArguments *arguments, GfArena *arena)
{
    const char *path = arguments->operands.words[0];
    const GfChannel *angle = NULL;
    GfRecordingHints hints;
    GfText raw;
    Table table = {0};
    GF_TRY(read_hints(arguments, &hints));
    GF_TRY(gf_text_read(path, GF_MOST_DATA_BYTES, arena, &raw));
    GF_TRY(gf_recording_parse(path, raw.bytes, raw.size, &hints, arena, &table.recording));
    GF_TRY(read_angle(arguments, arena, &table, &angle));
    GF_TRY(choose_columns(arguments, angle, arena, &table));
    print_table(&table);
    return GF_OK;
}

static GfStatus run(const GfArguments *arguments)
{
    GfArena arena = {0};
    const GfStatus status = show(arguments, &arena);
    gf_arena_clear(&arena);
    return status;
}

const GfCommand gf_recording_command = {.name = "recording",
                                        .summary = "print a recorded CSV file as it is read, in SI units",
                                        .usage = "RECORDING.csv",
                                        .least_operands = 1,
                                        .most_operands = 1,
                                        .options = options,
                                        .run = run};
