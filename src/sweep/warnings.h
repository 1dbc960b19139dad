/* The scenarios' warnings, of which a run prints each kind once. */
#ifndef GF_SWEEP_WARNINGS_H
#define GF_SWEEP_WARNINGS_H

#include "base/array.h"
#include "study/study.h"

#include <mpi.h>
#include <stdio.h>

enum { GF_MOST_WARNING_KINDS = 32 };

typedef struct {
    char kind[64], text[GF_MESSAGE_SIZE];
    int scenario; /* the first that raised it */
    int count;
} GfWarningKind;

/* Start with {0}. */
typedef struct {
    int count;
    GfWarningKind kinds[GF_MOST_WARNING_KINDS];
} GfWarnings;

void gf_warnings_add(GfWarnings *warnings, int scenario, const GfArrays *results);

/* Prints those of all the ranks, on each rank whose `stream` is not NULL, and empties the list. Collective. */
void gf_warnings_print(MPI_Comm comm, GfWarnings *warnings, const GfStudy *study, FILE *stream);

#endif
