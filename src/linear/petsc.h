/* Starts PETSc only when it is needed, since most runs do without it and would pay for its start. */
#ifndef GF_LINEAR_PETSC_H
#define GF_LINEAR_PETSC_H

#include "base/error.h"

/* PETSc's own options, without the program's name. The texts must outlive PETSc. */
void gf_petsc_set_arguments(int count, char **arguments);

/* May be called again. With options it is collective on all ranks, so that `-log_view` reports on the whole
 * run; without, each rank starts alone. Make PETSc's objects on PETSC_COMM_SELF. */
GfStatus gf_petsc_start(void);

/* Call it before MPI ends, once everything that holds PETSc's objects is destroyed. */
void gf_petsc_stop(void);

/* Turns one of PETSc's error codes into a status, with PETSc's message. */
GfStatus gf_petsc_status(int code);

#define GF_TRY_PETSC(call) GF_TRY(gf_petsc_status(call))

/* The stages of `-log_view`. They nest, and do nothing unless PETSc was started with options. */
typedef enum { GF_STAGE_SET_UP, GF_STAGE_FACTOR, GF_STAGE_SOLVE, GF_STAGE_COUNT } GfStage;
void gf_stage_enter(GfStage stage);
void gf_stage_leave(void);

#endif
