/* Solves the scenarios that a result file still lacks, on all ranks. */
#ifndef GF_SWEEP_SWEEP_H
#define GF_SWEEP_SWEEP_H

#include "store/store.h"
#include "sweep/survey.h"

#include <stdio.h>

typedef struct {
    GfStudy *study;
    const GfSurvey *survey;
    double deadline; /* by MPI_Wtime: no group begins a second scenario after it; 0 for none */
    FILE *progress;  /* rank 0's streams; either may be NULL */
    FILE *warnings;
} GfSweep;

/* Collective on the store's ranks. The store is open, and `done` has its flags, which are overwritten. A scenario
 * that fails is marked in the file and the rest go on. The status is this rank's own, for gf_store_close. */
GfStatus gf_sweep_run(const GfSweep *sweep, GfStore *store, unsigned char *done);

#endif
