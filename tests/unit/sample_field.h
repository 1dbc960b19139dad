/* Machines that between them have every kind of region and source, for the field's tests. */
#ifndef GF_TESTS_SAMPLE_FIELD_H
#define GF_TESTS_SAMPLE_FIELD_H

#include "sample_study.h"

#include "field/field.h"

/* Each is a list of settings over the sample study. */
extern const char *const *const sample_machines[];
extern const int sample_machine_count;

typedef struct {
    GfArena arena;
    GfMachine machine;
    GfModels *models;
    GfModel *model;
    GfField field;
    double weights[32]; /* seeded currents, and the magnets */
} SampleField;

void sample_open(const char *const *settings, GfMethod method, SampleField *sample);
void sample_close(SampleField *sample);

const GfResponse *sample_respond(SampleField *sample, double angle);

/* One row of a response's matrix, times the weights; and the whole quadratic form. */
double sample_row(const SampleField *sample, const double *matrix, int row);
double sample_form(const SampleField *sample, const double *matrix);

/* For cmocka: they start and stop MPI. */
int sample_start(void **state);
int sample_stop(void **state);

#endif
