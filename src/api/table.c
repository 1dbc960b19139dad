#include "api/table.h"

#include "base/numbers.h"

#include <string.h>

enum { MOST_ROWS = 40, ROWS_OF_A_LONG_TABLE = 20, CELL_SIZE = 64, DIGITS = 5 };

typedef struct {
    const char *heading;
    char unit[CELL_SIZE];
    int width;
    char cells[MOST_ROWS][CELL_SIZE];
} Column;

typedef struct {
    int row_count, column_count;
    Column *columns;
    char *names, *notes, *done, *failed;
    size_t name_size, note_size;
    int name_width;
} Table;

/* In characters, not bytes. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++) {
        width += ((unsigned char)*text & 0xC0) != 0x80;
    }
    return width;
}

/* The same decimals all down a column, so that rounding noise beside real values reads as 0. */
static bool fill_column(const GfDataset *set, int count, const double *values, Column *column)
{
    double largest = NAN;
    for (int row = 0; row < count; row++) {
        largest = fmax(largest, fabs(values[row]));
    }
    const int decimals = largest > 1e-7 && isfinite(largest) ? gf_max(0, DIGITS - 1 - (int)floor(log10(largest))) : 0;
    *column = (Column){.heading = set->heading};
    (void)snprintf(column->unit, CELL_SIZE, "%s", set->unit);
    column->width = gf_max(width_of(column->heading), width_of(column->unit));
    for (int row = 0; row < count; row++) {
        const double value = fabs(values[row]) < 0.5 * pow(10, -decimals) ? 0 : values[row];
        if (isnan(value)) {
            (void)snprintf(column->cells[row], CELL_SIZE, "-");
        } else {
            (void)snprintf(column->cells[row], CELL_SIZE, "%.*f", decimals, value);
        }
        column->width = gf_max(column->width, width_of(column->cells[row]));
    }
    return !isnan(largest);
}

static GfStatus read_rows(const GfResultFile *file, int dataset, int count, GfArena *arena, char **items)
{
    GF_TAKE(arena, *items, (size_t)count * file->layout->datasets[dataset].item_size);
    return gf_result_file_read(file, dataset, 0, count, *items);
}

static GfStatus read_table(const GfResultFile *file, GfArena *arena, Table *table)
{
    const GfLayout *layout = file->layout;
    *table = (Table){.row_count = file->count > MOST_ROWS ? ROWS_OF_A_LONG_TABLE : file->count,
                     .name_size = layout->datasets[GF_SET_SCENARIO].item_size,
                     .note_size = layout->datasets[GF_SET_NOTE].item_size,
                     .name_width = width_of("scenario")};
    GF_TRY(read_rows(file, GF_SET_SCENARIO, table->row_count, arena, &table->names));
    GF_TRY(read_rows(file, GF_SET_NOTE, table->row_count, arena, &table->notes));
    GF_TRY(read_rows(file, GF_SET_DONE, table->row_count, arena, &table->done));
    GF_TRY(read_rows(file, GF_SET_FAILED, table->row_count, arena, &table->failed));
    GF_TAKE(arena, table->columns, layout->dataset_count);
    for (int dataset = 0; dataset < layout->dataset_count; dataset++) {
        const GfDataset *set = &layout->datasets[dataset];
        if (set->heading && set->rank == 0) {
            double values[MOST_ROWS];
            GF_TRY(gf_result_file_read(file, dataset, 0, table->row_count, values));
            table->column_count += fill_column(set, table->row_count, values, &table->columns[table->column_count]);
        }
    }
    for (int row = 0; row < table->row_count; row++) {
        table->name_width = gf_max(table->name_width, width_of(table->names + row * table->name_size));
    }
    return GF_OK;
}

static void print_name(const Table *table, const char *name, FILE *stream)
{
    (void)fprintf(stream, "%s%*s", name, table->name_width - width_of(name), "");
}

static void print_cell(const Column *column, const char *text, FILE *stream)
{
    (void)fprintf(stream, "  %*s%s", column->width - width_of(text), "", text);
}

static void print_row(const Table *table, int row, FILE *stream)
{
    const char *note = table->notes + row * table->note_size;
    print_name(table, table->names + row * table->name_size, stream);
    for (int k = 0; k < table->column_count && table->done[row]; k++) {
        print_cell(&table->columns[k], table->columns[k].cells[row], stream);
    }
    if (!table->done[row]) {
        (void)fprintf(stream, "  %s", table->failed[row] ? "failed" : "not yet solved");
    } else if (note[0]) {
        (void)fprintf(stream, "  (%s)", note);
    }
    (void)fputc('\n', stream);
}

GfStatus gf_table_print(const GfResultFile *file, GfArena *arena, FILE *stream)
{
    Table table;
    GF_TRY(read_table(file, arena, &table));
    for (int line = 0; line < 2; line++) {
        print_name(&table, line == 0 ? "scenario" : "", stream);
        for (const Column *column = table.columns; column < table.columns + table.column_count; column++) {
            print_cell(column, line == 0 ? column->heading : column->unit, stream);
        }
        (void)fputc('\n', stream);
    }
    for (int row = 0; row < table.row_count; row++) {
        print_row(&table, row, stream);
    }
    if (table.row_count < file->count) {
        (void)fprintf(stream, "... and %d more\n", file->count - table.row_count);
    }
    return GF_OK;
}
