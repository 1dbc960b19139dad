/* Any bytes as a study. Lines at the start that begin with "#set " are given as settings too. */
#include "base/numbers.h"
#include "study/study.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SETTINGS = 4, TRIED_CASES = 3 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void insist(bool holds)
{
    if (!holds) {
        abort();
    }
}

/* What the machine's builder relies on. */
static void check_part(const GfPartSpec *part, int away)
{
    double radius = part->radius;
    for (int k = 0; k < part->ring_count; k++) {
        radius += away * part->rings[k].thickness;
        insist(part->rings[k].thickness > 0 && radius > 0);
    }
    const GfMagnetsSpec *magnets = &part->magnets;
    if (magnets->places.count > 0) {
        insist(magnets->width > 0 && magnets->width * magnets->places.count < GF_TURN + 1e-9);
        insist(isfinite(magnets->remanence));
        insist(magnets->mounting == GF_SURFACE || radius + away * magnets->thickness > 0);
    }
    for (int k = 0; k < part->slots.section_count; k++) {
        const GfSectionSpec *section = &part->slots.sections[k];
        radius += away * section->depth;
        insist(section->depth > 0 && radius > 0 && isfinite(radius));
        insist(section->width > 0 && section->width * part->slots.places.count < GF_TURN);
    }
}

static void check_case(const GfCase *spec)
{
    const GfMachineSpec *machine = &spec->machine;
    if (machine->coreless.arrangement == GF_ONE_GAP) {
        const double gap = machine->parts[GF_STATOR].radius - machine->parts[GF_ROTOR].radius;
        check_part(&machine->parts[GF_STATOR], gap > 0 ? 1 : -1);
        check_part(&machine->parts[GF_ROTOR], gap > 0 ? -1 : 1);
        insist(spec->faults.static_eccentricity.offset + spec->faults.dynamic_eccentricity.offset < fabs(gap));
    }
    insist(machine->winding.factor >= 0 && machine->winding.factor < 1 + 1e-9);
    for (int k = 0; k < machine->winding.coil_count; k++) {
        const GfCoilSpec *coil = &machine->winding.coils[k];
        insist(coil->phase < machine->winding.phase_count && coil->path < machine->winding.paths);
    }
}

static void try_case(GfStudy *study, int index)
{
    GfArena arena = {0};
    GfCase spec;
    const char *name = NULL;
    insist(gf_study_name(study, index, &arena, &name) == GF_OK && strlen(name) < gf_study_name_size(study));
    for (int k = 0; k < gf_study_swept_count(study); k++) {
        GfSweptValue value;
        insist(gf_study_swept_value(study, index, k, &arena, &value) == GF_OK);
        insist(strlen(value.text) < gf_study_name_size(study));
        insist(!gf_study_swept_key(study, k).numeric || !isnan(value.number));
    }
    if (gf_study_case(study, index, &arena, &spec) == GF_OK) {
        check_case(&spec);
    }
    gf_arena_clear(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GfArena arena = {0};
    /* With no slash, no escape that makes one, and a folder that does not exist, the study can open no file. */
    char *bytes = gf_arena_take(&arena, size + 1, 1);
    for (size_t k = 0; k < size; k++) {
        bytes[k] = (char)(data[k] == '/' || data[k] == '\\' ? '_' : data[k]);
    }
    const char *settings[MOST_SETTINGS];
    int count = 0;
    for (const char *line = bytes; count < MOST_SETTINGS && !strncmp(line, "#set ", 5) && strchr(line, '\n');
         line = strchr(line, '\n') + 1) {
        settings[count++] = gf_arena_print(&arena, "%.*s", (int)strcspn(line + 5, "\n"), line + 5);
    }
    GfStudy *study = NULL;
    if (gf_study_parse("no-folder/study.yaml", bytes, size, count, settings, &study) == GF_OK) {
        for (int k = 0; k < TRIED_CASES; k++) {
            try_case(study, (gf_study_count(study) - 1) * k / (TRIED_CASES - 1));
        }
        insist(gf_study_compare(study, gf_study_digest(study)) == GF_OK);
        (void)gf_study_compare(study, bytes);
    }
    gf_study_free(study);
    gf_arena_clear(&arena);
    return 0;
}
