#include "study/csv.h"

#include "base/numbers.h"
#include "study/csv_value.h"

#include <string.h>
#include <strings.h>

enum { TRIAL_BYTES = 1 << 16, LONGEST_QUOTE = 400 };

/* Cells are copied out as they are read, so that the text can be split again with another separator. */
typedef struct {
    const char *at;
    char *out;
    char separator;
    int line;
} Cursor;

/* The bytes of the blank at `at`: a space, a tab, a no-break space, a byte-order mark or DOS's end of file. */
static int blank_at(const char *at, char separator)
{
    if (*at == ' ' || *at == '\x1a' || (*at == '\t' && separator != '\t')) {
        return 1;
    }
    if (at[0] == '\xc2' && at[1] == '\xa0') {
        return 2;
    }
    return at[0] == '\xef' && at[1] == '\xbb' && at[2] == '\xbf' ? 3 : 0;
}

static const char *past_blanks(const char *at, char separator)
{
    for (int size = blank_at(at, separator); size > 0; size = blank_at(at, separator)) {
        at += size;
    }
    return at;
}

static bool ends_cell(const char *at, char separator)
{
    return *at == '\0' || *at == '\n' || *at == separator || (separator == ' ' && *at == '\t');
}

/* The quote that closes the one at `at` and ends the cell. NULL if there is none: that quote is then text. */
static const char *closing_quote(const char *at, char separator)
{
    for (int k = 1; k < LONGEST_QUOTE && at[k]; k++) {
        if (at[k] == '"' && at[k + 1] == '"') {
            k++;
        } else if (at[k] == '"') {
            const char *next = separator == ' ' ? at + k + 1 : past_blanks(at + k + 1, separator);
            return ends_cell(next, separator) ? at + k : NULL;
        }
    }
    return NULL;
}

static bool opens_bracket(const char *at)
{
    return *at == '(' || *at == '[';
}

/* Where a cell with no quotes ends. Between blanks, a unit in brackets stays with its heading. */
static const char *plain_end(const char *from, char separator)
{
    const char *at = from;
    while (!ends_cell(at, separator) ||
           (separator == ' ' && *at == ' ' && opens_bracket(at + 1) && !opens_bracket(from))) {
        at++;
    }
    return at;
}

/* The ASCII character for the full-width form at `at`, as East Asian keyboards type it; or 0. */
static char narrowed(const char *at)
{
    const unsigned char *bytes = (const unsigned char *)at;
    const int code = bytes[0] == 0xef && (bytes[1] == 0xbc || bytes[1] == 0xbd) ? bytes[1] % 2 * 64 + bytes[2] % 64 : 0;
    return (char)(code > 0 && code < 95 ? code + ' ' : 0);
}

static char *copy_trimmed(Cursor *cursor, const char *from, const char *to, bool quoted)
{
    char *cell = cursor->out;
    char *end = cell;
    while (from < to) {
        const int blank = *from == '\n' ? 1 : blank_at(from, 0);
        if (blank == 0) {
            const char narrow = narrowed(from);
            *cursor->out++ = (char)(narrow ? narrow : *from);
            end = cursor->out;
            from += narrow ? 3 : 1 + (quoted && *from == '"');
            continue;
        }
        cursor->line += *from == '\n';
        if (cursor->out > cell) {
            *cursor->out++ = ' ';
        }
        from += blank;
    }
    *end = '\0';
    cursor->out = end + 1;
    return cell;
}

static char *next_cell(Cursor *cursor)
{
    const char *from = past_blanks(cursor->at, cursor->separator);
    const char *close = *from == '"' ? closing_quote(from, cursor->separator) : NULL;
    if (close) {
        cursor->at = cursor->separator == ' ' ? close + 1 : past_blanks(close + 1, cursor->separator);
        return copy_trimmed(cursor, from + 1, close, true);
    }
    cursor->at = plain_end(from, cursor->separator);
    return copy_trimmed(cursor, from, cursor->at, false);
}

/* Reads one row into `cells`, which has room for GF_MOST_COLUMNS. Its count is -1 if it has more. */
static GfCsvRow next_row(Cursor *cursor, char **cells)
{
    GfCsvRow row = {.line = cursor->line, .cells = cells};
    bool more = true;
    for (int column = 0; more; column = gf_min(column + 1, GF_MOST_COLUMNS)) {
        char *cell = next_cell(cursor);
        if (column < GF_MOST_COLUMNS) {
            cells[column] = cell;
        }
        if (*cell) {
            row.count = column < GF_MOST_COLUMNS ? column + 1 : -1;
        }
        more = *cursor->at && *cursor->at != '\n';
        cursor->at += *cursor->at != '\0';
    }
    cursor->line++;
    return row;
}

/* How well the cursor's separator turns the text into numbers. */
static int separator_score(Cursor cursor, char **cells)
{
    int score = 0;
    while (*cursor.at) {
        const GfCsvRow row = next_row(&cursor, cells);
        int numbers = 0;
        int words = 0;
        for (int k = 0; k < row.count; k++) {
            const bool number = gf_cell_is_number(cells[k]);
            numbers += number;
            words += !number && *cells[k];
        }
        /* A column of dates or notes is no reason against a separator; halves of numbers are. */
        score += numbers > 0 && row.count > 1 ? gf_max(3 * numbers - 2 * words, 1) : 0;
    }
    return score;
}

/* Tries the end of the text, where the numbers are. */
static char find_separator(const char *text, char decimal_mark, char *scratch, char **cells)
{
    const size_t size = strlen(text);
    const char *tail = size > TRIAL_BYTES ? strchr(text + size - TRIAL_BYTES, '\n') : text;
    tail = tail && strlen(tail) > 1 ? tail : text;
    /* Tabs and semicolons are never part of a number, so where they part numbers they are the separator. */
    for (const char *sure = "\t;|"; *sure; sure++) {
        const int score = separator_score((Cursor){tail, scratch, *sure, 1}, cells);
        if (3 * score > separator_score((Cursor){tail, scratch, ',', 1}, cells) &&
            3 * score > separator_score((Cursor){tail, scratch, ' ', 1}, cells)) {
            return *sure;
        }
    }
    const bool comma_is_free = decimal_mark != ',' || strchr(tail, '"');
    const int commas = comma_is_free ? separator_score((Cursor){tail, scratch, ',', 1}, cells) : 0;
    const int blanks = separator_score((Cursor){tail, scratch, ' ', 1}, cells);
    if (blanks > commas) {
        return ' ';
    }
    return comma_is_free ? ',' : ';';
}

/* Excel's own first line, `sep=;`. */
static char declared_separator(const char *text)
{
    text += *text == '"';
    return (char)(strncasecmp(text, "sep=", 4) == 0 && strchr("\t;|, ", text[4]) ? text[4] : '\0');
}

GfStatus gf_csv_split(const char *path, const char *text, char decimal_mark, GfArena *arena, GfCsv *csv)
{
    size_t size = 0;
    size_t lines = 1;
    for (; text[size]; size++) {
        lines += text[size] == '\n' && text[size + 1] != '\n';
    }
    char *copy = NULL;
    char **cells = NULL;
    *csv = (GfCsv){.path = path, .separator = declared_separator(text)};
    GF_TAKE(arena, copy, size + 2);
    GF_TAKE(arena, cells, GF_MOST_COLUMNS);
    GF_TAKE(arena, csv->rows, lines);
    if (!csv->separator) {
        csv->separator = find_separator(text, decimal_mark, copy, cells);
    }
    Cursor cursor = {text, copy, csv->separator, 1};
    while (*cursor.at) {
        GfCsvRow row = next_row(&cursor, cells);
        if (row.count < 0) {
            return GF_FAIL(GF_BAD_INPUT, "%s:%d:1: row %d has more than %d columns; give each sample a row of its own",
                           path, row.line, row.line, GF_MOST_COLUMNS);
        }
        if (row.count > 0) {
            GF_TAKE(arena, row.cells, row.count);
            memcpy(row.cells, cells, row.count * sizeof *cells);
            csv->rows[csv->row_count++] = row;
        }
    }
    return GF_OK;
}
