#include "study/csv_value.h"

#include "base/numbers.h"
#include "study/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 80, LONGEST_UNIT = 24 };

typedef struct {
    const char *text;
    GfCellScale scale;
} Spelling;

static const Spelling units[] = {
    {"s", {GF_SECONDS, 1}},
    {"sec", {GF_SECONDS, 1}},
    {"secs", {GF_SECONDS, 1}},
    {"second", {GF_SECONDS, 1}},
    {"seconds", {GF_SECONDS, 1}},
    {"a", {GF_AMPERES, 1}},
    {"amp", {GF_AMPERES, 1}},
    {"amps", {GF_AMPERES, 1}},
    {"ampere", {GF_AMPERES, 1}},
    {"amperes", {GF_AMPERES, 1}},
    {"v", {GF_VOLTS, 1}},
    {"volt", {GF_VOLTS, 1}},
    {"volts", {GF_VOLTS, 1}},
    {"rad", {GF_RADIANS, 1}},
    {"radian", {GF_RADIANS, 1}},
    {"radians", {GF_RADIANS, 1}},
    {"deg", {GF_RADIANS, GF_DEGREE}},
    {"degree", {GF_RADIANS, GF_DEGREE}},
    {"degrees", {GF_RADIANS, GF_DEGREE}},
    {"°", {GF_RADIANS, GF_DEGREE}},
    {"º", {GF_RADIANS, GF_DEGREE}},
    {"grad", {GF_RADIANS, GF_DEGREE}},
    {"rev", {GF_RADIANS, GF_TURN}},
    {"hz", {GF_HERTZ, 1}},
    {"sa/s", {GF_HERTZ, 1}},
    {"s/s", {GF_HERTZ, 1}},
    {"sps", {GF_HERTZ, 1}},
};

/* Headings come in capitals too, and nobody records megaseconds or megaamperes: M is milli but in a rate.
 * The three mus are the micro sign and the Greek letter in both cases. */
static const struct {
    const char *text;
    double factor;
} prefixes[] = {{"", 1},         {"m", 1e-3}, {"milli", 1e-3}, {"u", 1e-6},  {"µ", 1e-6}, {"μ", 1e-6},  {"Μ", 1e-6},
                {"micro", 1e-6}, {"n", 1e-9}, {"nano", 1e-9},  {"p", 1e-12}, {"k", 1e3},  {"kilo", 1e3}};

static GfCellScale prefixed_unit(const char *text)
{
    for (int p = 0; p < GF_COUNT(prefixes); p++) {
        const size_t length = strlen(prefixes[p].text);
        if (strncasecmp(text, prefixes[p].text, length) != 0) {
            continue;
        }
        for (int u = 0; u < GF_COUNT(units); u++) {
            if (strcasecmp(text + length, units[u].text) == 0) {
                const bool mega = units[u].scale.unit == GF_HERTZ && prefixes[p].factor == 1e-3;
                return (GfCellScale){units[u].scale.unit, units[u].scale.factor * (mega ? 1e6 : prefixes[p].factor)};
            }
        }
    }
    return (GfCellScale){0};
}

GfCellScale gf_cell_unit(const char *cell)
{
    cell += strspn(cell, "([{< ");
    size_t length = strlen(cell);
    while (length > 0 && strchr(")]}> .", cell[length - 1])) {
        length--;
    }
    char text[LONGEST_UNIT] = {0};
    if (length >= sizeof text) {
        return (GfCellScale){0};
    }
    (void)snprintf(text, sizeof text, "%.*s", (int)length, cell);
    return prefixed_unit(text);
}

GfCellScale gf_heading_unit(const char *heading, size_t *length)
{
    *length = strlen(heading);
    for (size_t at = *length; at-- > 1 && *length - at < LONGEST_UNIT;) {
        const GfCellScale scale = strchr("([{<_/, ", heading[at]) ? gf_cell_unit(heading + at + 1) : (GfCellScale){0};
        /* "rad/s" and "Sa/s" are not seconds. */
        const bool per =
            heading[at] == '/' && (strpbrk(heading, "([") || (at > 3 && !strncasecmp(heading + at - 3, "rad", 3)));
        if (scale.factor == 0 || per) {
            continue;
        }
        while (at > 1 && strchr("([{<_/, ", heading[at - 1])) {
            at--;
        }
        *length = at > 3 && strncasecmp(heading + at - 3, " in", 3) == 0 ? at - 3 : at;
        return scale;
    }
    return (GfCellScale){0};
}

static bool counts(char letter)
{
    return isalnum((unsigned char)letter) || (unsigned char)letter >= 0x80;
}

bool gf_text_is_one_of(const char *text, size_t length, const char *list)
{
    while (*list) {
        const size_t size = strcspn(list, " ");
        size_t matched = 0;
        size_t at = 0;
        while (at < length && (!counts(text[at]) ||
                               (matched < size && tolower((unsigned char)text[at]) == (unsigned char)list[matched]))) {
            matched += counts(text[at++]);
        }
        if (at == length && matched == size) {
            return true;
        }
        list += size + (list[size] == ' ');
    }
    return false;
}

static size_t digits_at(const char *at)
{
    size_t count = 0;
    while (at[count] >= '0' && at[count] <= '9') {
        count++;
    }
    return count;
}

/* The bytes of a mark between thousands at `at`, if three digits follow it. */
static size_t group_mark_at(const char *at, char other)
{
    size_t size = *at == other || *at == ' ' || *at == '\'';
    if (!strncmp(at, "\u202f", 3) || !strncmp(at, "\u2009", 3) || !strncmp(at, "\u2019", 3)) {
        size = 3;
    }
    return size > 0 && digits_at(at + size) == 3 ? size : 0;
}

/* A number on its way from a cell to the plain form that gf_text_number reads. */
typedef struct {
    const char *at;
    char *out;
} Copy;

static size_t copy_digits(Copy *copy)
{
    const size_t count = digits_at(copy->at);
    memcpy(copy->out, copy->at, count);
    copy->out += count;
    copy->at += count;
    return count;
}

static void copy_sign(Copy *copy)
{
    if (*copy->at == '-' || *copy->at == '+') {
        *copy->out++ = *copy->at++;
    } else if (*copy->at == '\xe2' && (!strncmp(copy->at, "\u2212", 3) || !strncmp(copy->at, "\u2013", 3))) {
        *copy->out++ = '-';
        copy->at += 3;
    }
}

static void copy_exponent(Copy *copy)
{
    if (*copy->at && strchr("eEdD", *copy->at)) {
        Copy exponent = {copy->at + 1, copy->out + 1};
        copy_sign(&exponent);
        if (copy_digits(&exponent) > 0) {
            *copy->out = 'e';
            *copy = exponent;
        }
    }
}

/* A unit after a number, or a circuit simulator's bare prefix. */
static GfCellScale trailing_scale(const char *text)
{
    for (int p = 1; p < GF_COUNT(prefixes); p++) {
        if (strcmp(text, prefixes[p].text) == 0) {
            return (GfCellScale){GF_UNITLESS, prefixes[p].factor};
        }
    }
    return prefixed_unit(text + (*text == ' '));
}

bool gf_cell_number(const char *cell, char mark, GfCellNumber *number)
{
    char plain[LONGEST_NUMBER];
    if (strnlen(cell, sizeof plain) == sizeof plain) {
        return false;
    }
    const char other = mark == '.' ? ',' : '.';
    Copy copy = {cell, plain};
    *number = (GfCellNumber){0};
    copy_sign(&copy);
    const bool leading_zero = *copy.at == '0';
    size_t digits = copy_digits(&copy);
    while (digits >= 1 && digits <= 3 && !leading_zero && group_mark_at(copy.at, other)) {
        number->grouped |= *copy.at == other;
        copy.at += group_mark_at(copy.at, other);
        copy_digits(&copy);
    }
    if (*copy.at == mark) {
        number->fraction = true;
        copy.at++;
        *copy.out++ = '.';
        const size_t decimals = copy_digits(&copy);
        /* "1," is a number and its separator. */
        digits = mark == ',' && decimals == 0 ? 0 : digits + decimals;
    }
    if (digits == 0) {
        return false;
    }
    if (!number->grouped) {
        copy_exponent(&copy);
    }
    *copy.out = '\0';
    if (*copy.at) {
        number->scale = trailing_scale(copy.at);
    }
    return (!*copy.at || number->scale.factor != 0) && gf_text_number(plain, &number->value) &&
           fabs(number->value) < 1e200;
}

bool gf_cell_is_number(const char *cell)
{
    GfCellNumber number;
    return gf_cell_number(cell, '.', &number) || gf_cell_number(cell, ',', &number);
}
