#include "study/csv_layout.h"

#include "base/numbers.h"
#include "study/bounds.h"

#include <string.h>
#include <strings.h>

enum { VOTING_ROWS = 64, MOST_PREAMBLE_ROWS = 1000 };

static const char time_words[] = "t time times timestamp timestamps reltime relativetime elapsed elapsedtime "
                                 "simulationtime zeit temps tiempo tempo tijd tid czas čas aika время 时间 時間";
static const char index_words[] = "x xaxis index idx sample samples sampleno samplenumber sampleindex sequence "
                                  "point points n no nr k";
static const char unit_labels[] = "unit units verticalunit verticalunits sequence einheit";
static const char footer_words[] = "total totals sum summe mean average avg mittelwert min max minimum maximum rms "
                                   "count end eof";

static bool is_one_of(const char *cell, const char *words)
{
    size_t length = 0;
    gf_heading_unit(cell, &length);
    return gf_text_is_one_of(cell, length, words) || gf_text_is_one_of(cell, strcspn(cell, "(["), words);
}

static int numbers_in(const GfCsvRow *row)
{
    int count = 0;
    for (int k = 0; k < row->count; k++) {
        count += gf_cell_is_number(row->cells[k]);
    }
    return count;
}

/* The columns of numbers are those of the last rows, leaving out any with less than half as many as the others. */
static GfStatus find_numeric_columns(GfCsvLayout *layout, GfArena *arena)
{
    const GfCsv *csv = layout->csv;
    const GfCsvRow *voters[VOTING_ROWS];
    int count = 0;
    int most = 0;
    for (int r = csv->row_count - 1; r >= 0 && count < VOTING_ROWS; r--) {
        const int numbers = numbers_in(&csv->rows[r]);
        if (numbers > 0) {
            voters[count++] = &csv->rows[r];
            most = gf_max(most, numbers);
        }
    }
    int *votes = NULL;
    int voting = 0;
    GF_TAKE(arena, votes, GF_MOST_COLUMNS);
    GF_TAKE(arena, layout->numeric, GF_MOST_COLUMNS);
    for (int v = 0; v < count; v++) {
        if (2 * numbers_in(voters[v]) > most) {
            voting++;
            for (int k = 0; k < voters[v]->count; k++) {
                votes[k] += gf_cell_is_number(voters[v]->cells[k]);
            }
        }
    }
    for (int k = 0; k < GF_MOST_COLUMNS; k++) {
        layout->numeric[k] = 2 * votes[k] > voting;
        layout->columns = layout->numeric[k] ? k + 1 : layout->columns;
    }
    if (layout->columns == 0) {
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:1:1: there are no columns of numbers; save one row for each sample, with commas, "
                       "semicolons or tabs between its values",
                       csv->path);
    }
    return GF_OK;
}

/* What a row has in the columns of numbers. */
typedef struct {
    int columns, numbers, words, units;
    bool names_time;
    const char *first;
} Tally;

static Tally tally(const GfCsvLayout *layout, const GfCsvRow *row)
{
    Tally tally = {.first = ""};
    for (int k = 0; k < layout->columns; k++) {
        const char *cell = gf_csv_cell(row, k);
        if (!layout->numeric[k]) {
            continue;
        }
        tally.first = tally.columns++ == 0 ? cell : tally.first;
        if (gf_cell_is_number(cell)) {
            tally.numbers++;
        } else if (*cell) {
            tally.words++;
            tally.units += gf_cell_unit(cell).factor != 0 || strchr("([", *cell) || is_one_of(cell, unit_labels);
            tally.names_time |= is_one_of(cell, time_words);
        }
    }
    return tally;
}

/* A sample with a value missing must be told of, not taken for a title. */
static bool is_damaged_sample(Tally row)
{
    const bool starts_right = gf_cell_is_number(row.first) || (!*row.first && row.words == 0);
    return !row.names_time && starts_right && 2 * row.numbers >= row.columns;
}

/* Nor is one whose time is unreadable, if only units stand between it and the headings. Returns its row. */
static int first_below_headings(const GfCsvLayout *layout, int first)
{
    const GfCsvRow *rows = layout->csv->rows;
    int damaged = first;
    for (int r = first - 1; r >= 0; r--) {
        const Tally row = tally(layout, &rows[r]);
        if (row.names_time) {
            return damaged;
        }
        if (damaged == r + 1 && 2 * row.numbers >= row.columns) {
            damaged = r;
        } else if (row.numbers > 0 || 2 * row.units <= row.words) {
            break;
        }
    }
    return first;
}

static void find_first_sample(GfCsvLayout *layout)
{
    const GfCsv *csv = layout->csv;
    int first = 0;
    while (first < csv->row_count) {
        const Tally row = tally(layout, &csv->rows[first]);
        if (row.numbers == row.columns) {
            break;
        }
        first++;
    }
    while (first > 0 && is_damaged_sample(tally(layout, &csv->rows[first - 1]))) {
        first--;
    }
    layout->preamble = first_below_headings(layout, first);
}

/* The headings are the last full row that names the time, or else the last full row. */
static void find_headings(GfCsvLayout *layout)
{
    bool named_time = false;
    for (int r = gf_max(0, layout->preamble - MOST_PREAMBLE_ROWS); r < layout->preamble; r++) {
        const GfCsvRow *row = &layout->csv->rows[r];
        const Tally counts = tally(layout, row);
        const int filled = counts.words + counts.numbers;
        const bool labelled = is_one_of(row->cells[0], unit_labels) && counts.units > 1;
        const bool full = 2 * filled > counts.columns || (counts.names_time && filled > 1 && r == layout->preamble - 1);
        if (!counts.names_time && counts.numbers == 0 && (2 * counts.units > filled || labelled)) {
            layout->units = row;
        } else if (full && (counts.names_time || !named_time || r == layout->preamble - 1)) {
            /* The row just above the samples gives way only to headings just above itself. */
            if (counts.names_time || !named_time || layout->headings != row - 1) {
                layout->headings = row;
                named_time = counts.names_time;
            }
        }
    }
}

static bool same_cells(const GfCsvRow *a, const GfCsvRow *b)
{
    bool same = b && a->count == b->count;
    for (int k = 0; same && k < a->count; k++) {
        same = strcmp(a->cells[k], b->cells[k]) == 0;
    }
    return same;
}

/* Comments, and the headings again, as where pages or files were joined. Not a spreadsheet's #N/A. */
static bool is_aside(const GfCsvLayout *layout, const GfCsvRow *row)
{
    const char *first = row->cells[0];
    const bool comment = (*first == '#' || *first == '%') && (first[1] == ' ' || numbers_in(row) == 0);
    return comment || same_cells(row, layout->headings) || same_cells(row, layout->units);
}

static bool is_footer(const GfCsvLayout *layout, const GfCsvRow *row)
{
    const Tally counts = tally(layout, row);
    const bool apart = row > layout->csv->rows && row->line > row[-1].line + 1;
    const bool labelled = *row->cells[0] && !gf_cell_is_number(row->cells[0]) && layout->numeric[0];
    return counts.numbers == 0 || is_one_of(row->cells[0], footer_words) || (labelled && apart);
}

/* More values than columns mean that they have slipped, and nothing after the slip can be trusted. */
static GfStatus check_width(const GfCsvLayout *layout, const GfCsvRow *row)
{
    const int expected = layout->headings ? layout->headings->count : GF_MOST_COLUMNS;
    for (int k = expected; k < row->count; k++) {
        if (gf_cell_is_number(row->cells[k])) {
            return GF_FAIL(GF_BAD_INPUT,
                           "%s:%d:%d: row %d has %d values, but row %d has only %d headings; give each "
                           "column a heading%s",
                           layout->csv->path, row->line, k + 1, row->line, row->count, layout->headings->line, expected,
                           layout->csv->separator == ',' ? ", and with decimal commas put semicolons between the values"
                                                         : "");
        }
    }
    return GF_OK;
}

static GfStatus check_headings(const GfCsvLayout *layout)
{
    const GfCsvRow *headings = layout->headings;
    if (layout->csv->separator == ' ' && headings && headings->count > layout->rows[0]->count) {
        return GF_FAIL(GF_BAD_INPUT,
                       "%s:%d:1: row %d has %d words, but row %d has %d values; where blanks part the "
                       "columns, a heading must be one word or in quotes",
                       layout->csv->path, headings->line, headings->line, headings->count, layout->rows[0]->line,
                       layout->rows[0]->count);
    }
    return GF_OK;
}

static GfStatus collect_samples(GfCsvLayout *layout, GfArena *arena)
{
    const GfCsv *csv = layout->csv;
    int end = csv->row_count;
    while (end > layout->preamble && is_footer(layout, &csv->rows[end - 1])) {
        end--;
    }
    GF_TAKE(arena, layout->rows, end - layout->preamble + 1);
    for (int r = layout->preamble; r < end; r++) {
        if (!is_aside(layout, &csv->rows[r])) {
            GF_TRY(check_width(layout, &csv->rows[r]));
            layout->rows[layout->samples++] = &csv->rows[r];
        }
    }
    if (layout->samples < 2 || layout->samples > GF_MOST_POSITIONS) {
        return GF_FAIL(GF_BAD_INPUT, "%s:1:1: a recording needs from 2 to %d rows of samples, and this has %d",
                       csv->path, GF_MOST_POSITIONS, layout->samples);
    }
    return check_headings(layout);
}

/* Between blanks, the # of "# time a b" is a cell of its own, and puts each heading one column late. */
static GfStatus drop_comment_mark(const GfCsvLayout *layout, GfArena *arena, const GfCsvRow **row)
{
    if (*row && layout->csv->separator == ' ' && (*row)->count > layout->columns &&
        strspn((*row)->cells[0], "#%/") == strlen((*row)->cells[0])) {
        GfCsvRow *shifted = NULL;
        GF_TAKE(arena, shifted, 1);
        *shifted = (GfCsvRow){(*row)->line, (*row)->count - 1, (*row)->cells + 1};
        *row = shifted;
    }
    return GF_OK;
}

GfStatus gf_csv_layout_find(const GfCsv *csv, GfArena *arena, GfCsvLayout *layout)
{
    *layout = (GfCsvLayout){.csv = csv};
    GF_TRY(find_numeric_columns(layout, arena));
    find_first_sample(layout);
    find_headings(layout);
    GF_TRY(drop_comment_mark(layout, arena, &layout->headings));
    GF_TRY(drop_comment_mark(layout, arena, &layout->units));
    GF_TRY(collect_samples(layout, arena));
    layout->columns = gf_max(layout->columns, layout->headings ? layout->headings->count : 0);
    return GF_OK;
}

const char *gf_csv_layout_heading(const GfCsvLayout *layout, int column)
{
    const char *heading = layout->headings ? gf_csv_cell(layout->headings, column) : "";
    return column == 0 ? heading + strspn(heading, "#%/ ") : heading;
}

GfCellScale gf_csv_layout_unit(const GfCsvLayout *layout, int column)
{
    const char *cell = layout->units ? gf_csv_cell(layout->units, column) : "";
    cell += column == 0 ? strspn(cell, "#%/ ") : 0;
    if (cell[strspn(cell, "([-]) ")] && !is_one_of(cell, unit_labels)) {
        const GfCellScale scale = gf_cell_unit(cell);
        return scale.factor != 0 ? scale : (GfCellScale){GF_OTHER_UNIT, 1};
    }
    size_t length = 0;
    const char *heading = gf_csv_layout_heading(layout, column);
    const GfCellScale scale = gf_heading_unit(heading, &length);
    if (scale.factor == 0 && strpbrk(heading, "([") && is_one_of(heading, time_words)) {
        return (GfCellScale){GF_OTHER_UNIT, 1};
    }
    /* A heading may be a unit alone, but a lone A or V is a phase. */
    return scale.factor == 0 && strlen(heading) > 1 && gf_cell_unit(heading).unit == GF_SECONDS ? gf_cell_unit(heading)
                                                                                                : scale;
}

bool gf_csv_layout_names_time(const GfCsvLayout *layout, int column)
{
    return is_one_of(gf_csv_layout_heading(layout, column), time_words);
}

bool gf_csv_layout_names_index(const GfCsvLayout *layout, int column)
{
    return is_one_of(gf_csv_layout_heading(layout, column), index_words);
}

/* The value that goes with the name in one cell: after its colon, to its right, or beneath it. */
static double setting_at(const GfCsvLayout *layout, int r, int column, char mark)
{
    const GfCsvRow *row = &layout->csv->rows[r];
    const char *cell = row->cells[column];
    const char *rest = cell + strcspn(cell, ":=");
    const int right = column + 1 + (strspn(gf_csv_cell(row, column + 1), ":=") > 0);
    const bool heading = layout->headings && row->line == layout->headings->line;
    const char *places[] = {rest + strspn(rest, ":= "), gf_csv_cell(row, right),
                            heading && r + 1 < layout->csv->row_count ? gf_csv_cell(row + 1, column) : ""};
    for (int k = 0; k < GF_COUNT(places); k++) {
        GfCellNumber number;
        if ((gf_cell_number(places[k], mark, &number) && !number.grouped) ||
            gf_cell_number(places[k], mark == '.' ? ',' : '.', &number)) {
            size_t length = 0;
            const GfCellScale scales[] = {
                number.scale, gf_heading_unit(cell, &length),
                gf_cell_unit(k == 2 ? "" : gf_csv_cell(row, k == 0 ? column + 1 : right + 1))};
            for (int s = 0; s < GF_COUNT(scales); s++) {
                if (scales[s].factor != 0) {
                    return number.value * scales[s].factor;
                }
            }
            return number.value;
        }
    }
    return NAN;
}

double gf_csv_layout_setting(const GfCsvLayout *layout, const char *names, char decimal_mark)
{
    for (int r = 0; r < gf_min(layout->preamble, MOST_PREAMBLE_ROWS); r++) {
        const GfCsvRow *row = &layout->csv->rows[r];
        for (int k = 0; k < row->count; k++) {
            const char *cell = row->cells[k];
            if (is_one_of(cell, names) || gf_text_is_one_of(cell, strcspn(cell, ":="), names)) {
                const double value = setting_at(layout, r, k, decimal_mark);
                if (!isnan(value)) {
                    return value;
                }
            }
        }
    }
    return NAN;
}
