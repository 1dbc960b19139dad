/* A small study for the reader's tests to vary. */
#ifndef GF_TESTS_SAMPLE_STUDY_H
#define GF_TESTS_SAMPLE_STUDY_H

#include "base/numbers.h"
#include "study/study.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* 12 slots and 4 surface magnets in 14 lines, with a generated winding. */
extern const char sample_text[];

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The sample with `more` after it. `settings` ends with NULL, or is NULL. Each call frees the study before. */
GfStatus sample_try(const char *more, const char *const *settings, GfStudy **study);
GfStudy *sample_load(const char *more, const char *const *settings);

/* A case of the latest study. Each call frees the case before. */
GfStatus sample_try_case(int index, const GfCase **spec);
const GfCase *sample_case(int index);

/* The first case of the sample with these settings. */
const GfCase *sample_with(const char *const *settings);

/* Loading the study, or else its first case, fails with this status and these words in its message. */
void sample_fails(const char *more, const char *const *settings, GfStatus status, const char *words);

void sample_holds(const char *text, const char *words);
void sample_near(double value, double expected, double tolerance);

#endif
