/* `gapfield describe`: one scenario's machine as JSON, so that other tools never have to read a study. */
#include "cli/commands.h"
#include "cli/description.h"
#include "study/bounds.h"
#include "study/study.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static GfStatus load(const GfArguments *arguments, GfArena *arena, GfStudy **study)
{
    const char *path = arguments->operands.words[0];
    const GfWords settings = gf_option_all(arguments, "--set");
    if (!gf_option(arguments, "--stdin")) {
        return gf_study_read(path, settings.count, (const char *const *)settings.words, study);
    }
    char *bytes = NULL;
    GF_TAKE(arena, bytes, GF_MOST_STUDY_BYTES + 1); /* one too many, for the reader to refuse */
    const size_t size = fread(bytes, 1, GF_MOST_STUDY_BYTES + 1, stdin);
    return gf_study_parse(path, bytes, size, settings.count, (const char *const *)settings.words, study);
}

/* Its number from 1, or 0 if none has that name. */
static GfStatus find_name(const GfStudy *study, const char *wanted, int *number)
{
    *number = 0;
    for (int index = 0; index < gf_study_count(study) && !*number; index++) {
        GfArena scratch = {0};
        const char *name = NULL;
        const GfStatus status = gf_study_name(study, index, &scratch, &name);
        *number = status == GF_OK && strcmp(name, wanted) == 0 ? index + 1 : 0;
        gf_arena_clear(&scratch);
        GF_TRY(status);
    }
    return GF_OK;
}

static GfStatus choose(const GfArguments *arguments, const GfStudy *study, GfArena *arena, int *number)
{
    const char *name = gf_option(arguments, "--scenario");
    *number = 1;
    GF_TRY(gf_option_count(arguments, "--number", number));
    if (name) {
        GF_TRY(find_name(study, name, number));
        if (!*number && strlen(name) < 10 && name[strspn(name, "0123456789")] == '\0') {
            *number = (int)strtol(name, NULL, 10);
        }
    }
    if (*number < 1 || *number > gf_study_count(study)) {
        const char *first = NULL;
        GF_TRY(gf_study_name(study, 0, arena, &first));
        return GF_FAIL(
            GF_BAD_INPUT, "%s: there is no scenario '%s'; give a name such as '%s', or a number from 1 to %d",
            arguments->operands.words[0], name ? name : gf_option(arguments, "--number"), first, gf_study_count(study));
    }
    return GF_OK;
}

static GfStatus print_scenario(const GfArguments *arguments, GfStudy *study, GfArena *arena)
{
    int number = 0;
    GfCase spec = {0};
    GF_TRY(choose(arguments, study, arena, &number));
    const GfStatus status = gf_study_case(study, number - 1, arena, &spec);
    GF_TRY(status == GF_UNSOLVABLE ? GF_BAD_INPUT : status);
    GfJson json = {0};
    gf_json_open(&json, NULL, '{');
    gf_json_number(&json, "format", 1);
    gf_json_text(&json, "title", gf_study_title(study));
    gf_json_text(&json, "scenario", spec.name);
    gf_json_number(&json, "number", number);
    gf_json_number(&json, "scenarios", gf_study_count(study));
    GF_TRY(gf_description_print(&json, &spec, arena));
    gf_json_close(&json, '}');
    return GF_OK;
}

static GfStatus describe(const GfArguments *arguments)
{
    if (gf_option(arguments, "--scenario") && gf_option(arguments, "--number")) {
        return GF_FAIL(GF_BAD_INPUT, "gapfield describe: give --scenario or --number, not both");
    }
    GfArena arena = {0};
    GfStudy *study = NULL;
    GfStatus status = load(arguments, &arena, &study);
    if (status == GF_OK) {
        status = print_scenario(arguments, study, &arena);
    }
    gf_study_free(study);
    gf_arena_clear(&arena);
    return status;
}

static const GfOption OPTIONS[] = {
    {"--scenario", "NAME", "the scenario of that name, or else of that number; the first by default", NULL},
    {"--number", "N", "the scenario of that number, from 1, whatever the names are", NULL},
    {"--stdin", NULL, "read the study from standard input; STUDY.yaml only says where its files are", NULL},
    GF_SET_OPTION,
    {0},
};

const GfCommand gf_describe_command = {
    .name = "describe",
    .summary = "print a scenario's cells, coil sides, magnets and faults as JSON",
    .usage = "STUDY.yaml",
    .least_operands = 1,
    .most_operands = 1,
    .options = OPTIONS,
    .run = describe,
};
