/* A study file, read and checked. None of this needs MPI. */
#ifndef GAPFIELD_STUDY_H
#define GAPFIELD_STUDY_H

#include <gapfield/status.h>

typedef struct GfStudy GfStudy;

/* `settings` are the KEY=VALUE of each `--set`. A fault of the file itself is GF_BAD_INPUT. A study whose
 * machines are impossible still loads: solving them says so. On failure *study is NULL. */
GfStatus gf_study_read(const char *path, int setting_count, const char *const *settings, GfStudy **study);

void gf_study_free(GfStudy *study);

/* It belongs to the study; "" if there is none. */
const char *gf_study_title(const GfStudy *study);

/* Of scenarios, at least 1. The named ones are the slowest axis, and the last swept key the fastest. */
int gf_study_count(const GfStudy *study);

#endif
