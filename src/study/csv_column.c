#include "study/csv_column.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* How many numbers can be read with only the one decimal mark. 1,234 and 1.234 count for neither. */
typedef struct {
    int points, commas;
} Evidence;

static void weigh_column(const GfCsvLayout *layout, int column, Evidence *evidence)
{
    enum { ENOUGH = 200 };
    for (int k = 0; k < layout->samples && evidence->points + evidence->commas < ENOUGH; k++) {
        const char *cell = gf_csv_cell(layout->rows[k], column);
        GfCellNumber number;
        const bool point = gf_cell_number(cell, '.', &number);
        const bool comma = gf_cell_number(cell, ',', &number);
        evidence->points += point && !comma;
        evidence->commas += comma && !point;
    }
}

static char likelier_mark(Evidence evidence, char otherwise)
{
    if (evidence.points + evidence.commas == 0) {
        return otherwise;
    }
    return evidence.points >= evidence.commas ? '.' : ',';
}

char gf_column_file_mark(const GfCsvLayout *layout, const GfRecordingHints *hints)
{
    if (hints->decimal_mark) {
        return hints->decimal_mark;
    }
    Evidence evidence = {0};
    for (int column = 0; column < layout->columns; column++) {
        if (layout->numeric[column]) {
            weigh_column(layout, column, &evidence);
        }
    }
    return likelier_mark(evidence, layout->csv->separator == ',' || layout->csv->separator == ' ' ? '.' : '\0');
}

const char *gf_column_label(const GfChannel *channel, char *text, size_t size)
{
    if (*channel->heading) {
        (void)snprintf(text, size, "%s", channel->heading);
    } else {
        (void)snprintf(text, size, "column %d", channel->column);
    }
    return text;
}

/* One column while it is read. */
typedef struct {
    const GfCsvLayout *layout;
    const GfRecordingHints *hints;
    GfChannel *channel;
    char mark;
    GfCellScale scale;
    /* A row with a whole number in thousands, and whether other numbers bear that reading out. */
    const GfCsvRow *grouped;
    bool fractions, grouped_fractions;
} Column;

static GfStatus refuse_value(const Column *column, const GfCsvRow *row, const char *cause)
{
    char label[GF_LABEL_SIZE];
    const GfChannel *channel = column->channel;
    return GF_FAIL(GF_BAD_INPUT, "%s:%d:%d: row %d has \"%.40s\" for %s, %s", column->layout->csv->path, row->line,
                   channel->column, row->line, gf_csv_cell(row, channel->column - 1),
                   gf_column_label(channel, label, sizeof label), cause);
}

static GfStatus refuse_ambiguous(const Column *column, const GfCsvRow *row)
{
    return refuse_value(
        column, row,
        column->hints->flags
            ? "whose mark may be a decimal one or part the thousands; give --decimal point or --decimal comma"
            : "whose mark may be a decimal one or part the thousands; give `decimal: point` or `decimal: comma`");
}

static GfStatus read_value(Column *column, const GfCsvRow *row, double *value)
{
    GfChannel *channel = column->channel;
    const char *cell = gf_csv_cell(row, channel->column - 1);
    GfCellNumber number;
    if (!*cell) {
        char label[GF_LABEL_SIZE];
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:%d:%d: row %d has no value for %s; it is missing, so fill it in or delete the row",
                       column->layout->csv->path, row->line, channel->column, row->line,
                       gf_column_label(channel, label, sizeof label));
    }
    if (!gf_cell_number(cell, gf_mark_or_point(column->mark), &number)) {
        return refuse_value(column, row,
                            gf_cell_is_number(cell)
                                ? "whose decimal mark is not that of the other rows; use one mark throughout"
                                : "which is not a finite number; mend it or delete the row");
    }
    if (fabs(number.value) > 9e37) {
        return refuse_value(column, row, "which instruments write for a value beyond their range; record it again");
    }
    if (!column->mark && (number.fraction || number.grouped)) {
        return refuse_ambiguous(column, row);
    }
    column->fractions |= number.fraction;
    column->grouped_fractions |= number.fraction && number.grouped;
    column->grouped = !column->grouped && number.grouped ? row : column->grouped;
    if (number.scale.unit == GF_UNITLESS) {
        *value = number.value * (number.scale.factor != 0 ? number.scale.factor : 1) * column->scale.factor;
        return GF_OK;
    }
    if (channel->unit != GF_UNITLESS && channel->unit != number.scale.unit) {
        return refuse_value(column, row, "whose unit is not that of its column");
    }
    channel->unit = number.scale.unit;
    *value = number.value * number.scale.factor;
    return GF_OK;
}

static GfStatus read_values(Column *column, GfArena *arena)
{
    const GfCsvLayout *layout = column->layout;
    double first = 0;
    double *values = NULL;
    GF_TRY(read_value(column, layout->rows[0], &first));
    GF_TAKE(arena, values, layout->samples);
    for (int k = 0; k < layout->samples; k++) {
        GF_TRY(read_value(column, layout->rows[k], &values[k]));
    }
    /* Among 0.5 and 0.75, a lone 1,250 is as likely a slip of the finger as a thousand. */
    if (column->grouped && column->fractions && !column->grouped_fractions && !column->hints->decimal_mark) {
        return refuse_ambiguous(column, column->grouped);
    }
    column->channel->values = values;
    return GF_OK;
}

GfStatus gf_column_read(const GfCsvLayout *layout, int column, char file_mark, const GfRecordingHints *hints,
                        GfArena *arena, GfChannel *channel)
{
    const char *heading = gf_csv_layout_heading(layout, column);
    size_t length = 0;
    gf_heading_unit(heading, &length);
    Column reading = {layout, hints, channel, file_mark, gf_csv_layout_unit(layout, column), NULL, false, false};
    reading.scale.factor = reading.scale.factor != 0 ? reading.scale.factor : 1;
    *channel = (GfChannel){.heading = gf_arena_print(arena, "%s", heading),
                           .name = gf_arena_print(arena, "%.*s", (int)length, heading),
                           .column = column + 1,
                           .unit = reading.scale.unit,
                           .numeric = layout->numeric[column]};
    if (!channel->heading || !channel->name) {
        return GF_NO_MEMORY;
    }
    if (!hints->decimal_mark && layout->numeric[column]) {
        Evidence own = {0};
        weigh_column(layout, column, &own);
        reading.mark = likelier_mark(own, file_mark);
    }
    const GfStatus status = read_values(&reading, arena);
    if (status != GF_BAD_INPUT) {
        return status;
    }
    channel->flaw = gf_arena_print(arena, "%s", gf_error_message());
    return channel->flaw ? GF_OK : GF_NO_MEMORY;
}
