/* gapfield's C interface. Build with `mpicc program.c $(pkg-config --cflags --libs gapfield)`. */
#ifndef GAPFIELD_GAPFIELD_H
#define GAPFIELD_GAPFIELD_H

#include <gapfield/batch.h>
#include <gapfield/simulation.h>
#include <gapfield/status.h>
#include <gapfield/study.h>
#include <gapfield/version.h>

/* Starts MPI, unless the program has, and gives this process one BLAS thread. `petsc_options` are words for PETSc,
 * such as "-ksp_rtol" and "1e-12", and must last until gf_stop; there may be none. Every rank calls both, once. */
GfStatus gf_start(int petsc_count, char **petsc_options);

/* Ends what gf_start began. */
void gf_stop(void);

#endif
