#include "sample_study.h"

#include <string.h>

const char sample_text[] = "format: 1\n"
                           "machine:\n"
                           "  length_mm: 100\n"
                           "  stator:\n"
                           "    radius_mm: 51\n"
                           "    slots:\n"
                           "      count: 12\n"
                           "      sections:\n"
                           "        - {width_deg: 3, depth_mm: 2}\n"
                           "        - {width_deg: 15, depth_mm: 12, holds: winding}\n"
                           "    winding: {turns: 20, phases: [A, B, C]}\n"
                           "  rotor:\n"
                           "    radius_mm: 50\n"
                           "    magnets: {count: 4, width_deg: 72, thickness_mm: 8, remanence_T: 1.2}\n";

static GfStudy *latest;
static GfArena memory;

GfStatus sample_try(const char *more, const char *const *settings, GfStudy **study)
{
    gf_study_free(latest);
    gf_arena_clear(&memory);
    const char *text = gf_arena_print(&memory, "%s%s", sample_text, more);
    int count = 0;
    while (settings && settings[count]) {
        count++;
    }
    const GfStatus status = gf_study_parse("s.yaml", text, strlen(text), count, settings, &latest);
    *study = latest;
    return status;
}

GfStudy *sample_load(const char *more, const char *const *settings)
{
    GfStudy *study = NULL;
    if (sample_try(more, settings, &study) != GF_OK) {
        fail_msg("%s", gf_error_message());
    }
    return study;
}

GfStatus sample_try_case(int index, const GfCase **spec)
{
    static GfCase read;
    gf_arena_clear(&memory);
    *spec = &read;
    return gf_study_case(latest, index, &memory, &read);
}

const GfCase *sample_case(int index)
{
    const GfCase *spec = NULL;
    if (sample_try_case(index, &spec) != GF_OK) {
        fail_msg("%s", gf_error_message());
    }
    return spec;
}

const GfCase *sample_with(const char *const *settings)
{
    (void)sample_load("", settings);
    return sample_case(0);
}

void sample_fails(const char *more, const char *const *settings, GfStatus status, const char *words)
{
    GfStudy *study = NULL;
    const GfCase *spec = NULL;
    GfStatus found = sample_try(more, settings, &study);
    found = found == GF_OK ? sample_try_case(0, &spec) : found;
    sample_holds(found == GF_OK ? "no error" : gf_error_message(), words);
    if (found != status) {
        fail_msg("status %d, not %d: %s", found, status, gf_error_message());
    }
}

void sample_holds(const char *text, const char *words)
{
    if (!strstr(text, words)) {
        fail_msg("\"%s\" lacks \"%s\"", text, words);
    }
}

void sample_near(double value, double expected, double tolerance)
{
    if (!(fabs(value - expected) <= tolerance)) {
        fail_msg("%.15g is not within %g of %.15g", value, tolerance, expected);
    }
}
