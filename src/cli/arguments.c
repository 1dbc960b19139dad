#include "cli/arguments.h"

#include "study/text.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static int option_count(const GfCommand *command)
{
    int count = 0;
    while (command->options && command->options[count].name) {
        count++;
    }
    return count;
}

static bool is_named(const char *name, const char *word, size_t length)
{
    return name && strlen(name) == length && strncmp(name, word, length) == 0;
}

/* By the first `length` characters of the word; -1 if there is none. */
static int find_option(const GfCommand *command, const char *word, size_t length)
{
    for (int k = 0; k < option_count(command); k++) {
        if (is_named(command->options[k].name, word, length) || is_named(command->options[k].letter, word, length)) {
            return k;
        }
    }
    return -1;
}

static void append(GfWords *list, char *word)
{
    list->words[list->count++] = word;
}

static bool is_option(const char *word)
{
    return word[0] == '-' && (isalpha((unsigned char)word[1]) || word[1] == '-');
}

/* PETSc's names have one dash and an underscore, which keeps a slip such as -force from passing as one. */
static bool is_petsc_option(const char *word)
{
    const size_t plain = strspn(word + 1, "abcdefghijklmnopqrstuvwxyz0123456789_");
    return word[1 + plain] == '\0' && (strchr(word, '_') || strcmp(word, "-info") == 0);
}

/* A value is optional there, so `-log_view study.yaml` must not take the study for the log's file. */
static bool is_petsc_value(const char *word)
{
    const char *ending = strrchr(word, '.');
    return !is_option(word) && !(ending && (strcmp(ending, ".yaml") == 0 || strcmp(ending, ".yml") == 0));
}

/* Reads the option at *at, and leaves *at on its last word. */
static GfStatus take_option(GfArguments *arguments, int count, char **words, int *at)
{
    const GfCommand *command = arguments->command;
    char *word = words[*at], *next = *at + 1 < count ? words[*at + 1] : NULL;
    if (command->solves && is_petsc_option(word)) {
        append(&arguments->petsc, word);
        if (next && is_petsc_value(next)) {
            append(&arguments->petsc, words[++*at]);
        }
        return GF_OK;
    }
    const size_t length = strcspn(word, "=");
    const int index = find_option(command, word, length);
    if (index < 0) {
        return GF_FAIL(GF_BAD_INPUT, "gapfield %s has no option %.*s; `gapfield %s --help` lists them", command->name,
                       (int)length, word, command->name);
    }
    const GfOption *option = &command->options[index];
    if (word[length] && !option->value) {
        return GF_FAIL(GF_BAD_INPUT, "%s takes no value", option->name);
    }
    if (!word[length] && option->value && (!next || is_option(next))) {
        return GF_FAIL(GF_BAD_INPUT, "%s needs a value: %s %s", word, word, option->value);
    }
    append(&arguments->options[index], word[length] ? word + length + 1 : option->value ? words[++*at] : word + length);
    return GF_OK;
}

static GfStatus count_operands(const GfArguments *arguments)
{
    const GfCommand *command = arguments->command;
    if (arguments->operands.count > command->most_operands) {
        return GF_FAIL(GF_BAD_INPUT, "%s is one word too many; usage: gapfield %s %s",
                       arguments->operands.words[command->most_operands], command->name, command->usage);
    }
    if (arguments->operands.count < command->least_operands) {
        return GF_FAIL(GF_BAD_INPUT, "usage: gapfield %s %s", command->name, command->usage);
    }
    return GF_OK;
}

GfStatus gf_arguments_parse(const GfCommand *command, int count, char **words, GfArena *arena, GfArguments *arguments)
{
    *arguments = (GfArguments){.command = command};
    GF_TAKE(arena, arguments->operands.words, count + 1);
    GF_TAKE(arena, arguments->petsc.words, count + 1);
    GF_TAKE(arena, arguments->options, option_count(command));
    for (int k = 0; k < option_count(command); k++) {
        GF_TAKE(arena, arguments->options[k].words, count + 1);
    }
    bool options_ended = false;
    for (int at = 0; at < count && !arguments->help; at++) {
        if (options_ended || !is_option(words[at])) {
            append(&arguments->operands, words[at]);
        } else if (strcmp(words[at], "--") == 0) {
            options_ended = true;
        } else if (strcmp(words[at], "--help") == 0 || strcmp(words[at], "-h") == 0) {
            arguments->help = true;
        } else {
            GF_TRY(take_option(arguments, count, words, &at));
        }
    }
    return arguments->help ? GF_OK : count_operands(arguments);
}

GfWords gf_option_all(const GfArguments *arguments, const char *name)
{
    const int index = find_option(arguments->command, name, strlen(name));
    return index < 0 ? (GfWords){0} : arguments->options[index];
}

const char *gf_option(const GfArguments *arguments, const char *name)
{
    const GfWords uses = gf_option_all(arguments, name);
    return uses.count > 0 ? uses.words[uses.count - 1] : NULL;
}

GfStatus gf_option_count(const GfArguments *arguments, const char *name, int *count)
{
    const char *text = gf_option(arguments, name);
    double number = 0;
    if (!text) {
        return GF_OK;
    }
    if (!gf_text_number(text, &number) || number < 1 || number > INT_MAX || number != floor(number)) {
        return GF_FAIL(GF_BAD_INPUT, "%s %s: give a whole number, 1 or more", name, text);
    }
    *count = (int)number;
    return GF_OK;
}

/* Seconds, a number with a unit, or [DAYS-]HOURS:MINUTES:SECONDS. NaN if it is none of these. */
static double parse_seconds(const char *text)
{
    static const struct {
        const char *form; /* what follows each number */
        double seconds[4];
    } forms[] = {{"", {1}},     {"s", {1}},     {"m", {60}},           {"min", {60}},
                 {"h", {3600}}, {"d", {86400}}, {"::", {3600, 60, 1}}, {"-::", {86400, 3600, 60, 1}}};
    double numbers[4] = {0};
    char marks[4] = "";
    char *end = NULL;
    for (int k = 0; k < 4 && (isdigit((unsigned char)*text) || *text == '.'); k++) {
        numbers[k] = strtod(text, &end);
        text = end;
        if (k == 3 || (*end != ':' && *end != '-') || !isdigit((unsigned char)end[1])) {
            break;
        }
        marks[k] = *text++;
    }
    for (size_t k = 0; end && k < sizeof forms / sizeof *forms; k++) {
        if (strcmp(forms[k].form, marks[0] ? marks : text) == 0 && (!marks[0] || !*text)) {
            const double *weights = forms[k].seconds;
            return numbers[0] * weights[0] + numbers[1] * weights[1] + numbers[2] * weights[2] +
                   numbers[3] * weights[3];
        }
    }
    return NAN;
}

GfStatus gf_option_seconds(const GfArguments *arguments, const char *name, double *seconds)
{
    const char *text = gf_option(arguments, name);
    if (text) {
        *seconds = parse_seconds(text);
    }
    return !text || *seconds > 0
               ? GF_OK
               : GF_FAIL(GF_BAD_INPUT, "%s %s: give a time above zero, such as 90s, 30m, 2h or 1:30:00", name, text);
}
