/* A study file: read and checked once, then expanded one scenario at a time. Nothing here uses MPI, and
 * every scenario follows from its index alone. Messages read FILE:LINE:COLUMN: what is wrong. */
#ifndef GF_STUDY_STUDY_H
#define GF_STUDY_STUDY_H

#include "base/arena.h"
#include "study/case.h"

#include <gapfield/study.h>
#include <stdint.h>

/* As gf_study_read, from a file's bytes, in any encoding. `path` names it in messages, and the files that the
 * study names are looked for beside it. */
GfStatus gf_study_parse(const char *path, const char *bytes, size_t size, int setting_count,
                        const char *const *settings, GfStudy **study);

/* As typed, in UTF-8, without the settings. It belongs to the study. */
const char *gf_study_text(const GfStudy *study);

/* Scenario `index`, from 0. The case lives in `arena` and points into the study, so both must outlive it.
 * GF_UNSOLVABLE if this scenario is impossible (slots overlap, the rotor touches); others may still run.
 * One thread at a time may call this on one study. */
GfStatus gf_study_case(GfStudy *study, int index, GfArena *arena, GfCase *spec);

/* A scenario's name, such as "healthy, rms_A=5". An impossible scenario has one too. */
GfStatus gf_study_name(const GfStudy *study, int index, GfArena *arena, const char **name);

/* Bytes that hold any name, and any swept value's text, with the final zero. */
size_t gf_study_name_size(const GfStudy *study);

typedef struct {
    const char *key; /* dotted: "supply.rms_A" */
    bool numeric;    /* all its values are numbers */
    bool sampled;    /* drawn at random: all such keys share one axis, the fastest */
    int count;       /* of its values, or of the samples */
} GfSweptKey;

typedef struct {
    double number;    /* in the key's own unit, as typed; NaN if it is no number */
    const char *text; /* always there: "0.1", "halbach", "A1 B2" */
} GfSweptValue;

int gf_study_swept_count(const GfStudy *study);
GfSweptKey gf_study_swept_key(const GfStudy *study, int key);
GfStatus gf_study_swept_value(const GfStudy *study, int index, int key, GfArena *arena, GfSweptValue *value);

/* What the study means, one "dotted.key = value" a line: settings and the contents of named files count;
 * comments, layout and spelling do not. Past the first thousand, a named scenario has one line, its checksum.
 * Store it with the results. The fingerprint is its hash. */
const char *gf_study_digest(const GfStudy *study);
uint64_t gf_study_fingerprint(const GfStudy *study);

/* GF_OK if `digest` is this study's. Otherwise GF_BAD_INPUT, with a message that lists the first
 * differences: "supply.rms_A was 10 and is now 12". */
GfStatus gf_study_compare(const GfStudy *study, const char *digest);

#endif
