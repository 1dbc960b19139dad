/* One interface to three ways of solving a symmetric positive definite system: LAPACK on each rank,
 * ScaLAPACK over a group of ranks, and PETSc's Krylov methods. Every call is collective on the group,
 * and gives all its ranks the same status. */
#ifndef GF_LINEAR_LINEAR_H
#define GF_LINEAR_LINEAR_H

#include "base/arena.h"
#include "linear/method.h"

#include <mpi.h>
#include <stdbool.h>

/* The ranks that share each matrix, and what the libraries keep for them. */
typedef struct GfGroup GfGroup;
GfStatus gf_group_create(MPI_Comm comm, GfGroup **group);
void gf_group_destroy(GfGroup *group);

/* This rank's entries of a matrix that is being assembled. */
typedef struct GfEntries GfEntries;

/* Whether this rank holds any of that rectangle. If not, there is no need to compute it. */
bool gf_entries_wanted(const GfEntries *entries, int row, int column, int rows, int columns);

/* Sets a rectangle of the coupling, stored by columns. What is below the diagonal, or another rank's, is passed over.
 */
void gf_entries_set(GfEntries *entries, int row, int column, int rows, int columns, const double *values);

/* The matrix is the identity plus a coupling. A direct method assembles it; a Krylov method applies it. */
typedef struct {
    int size;
    int uncoupled; /* so many leading unknowns have no coupling among themselves */
    void (*assemble)(void *context, GfEntries *entries);
    /* images = coupling x vectors, for `count` vectors that lie one after another. Not collective. */
    void (*apply)(void *context, int count, const double *vectors, double *images);
    void *context;
} GfOperator;

typedef struct GfLinear GfLinear;

/* Factors the matrix, if the method has factors. The solver lives in the arena. */
GfStatus gf_linear_create(GfGroup *group, GfMethod method, const GfOperator *matrix, GfArena *arena, GfLinear **solver);

/* Replaces `count` right-hand sides, `stride` apart and equal on all ranks, by their solutions.
 * `matrix` must stand for the same numbers as when the solver was made. */
GfStatus gf_linear_solve(GfLinear *solver, const GfOperator *matrix, int count, double *vectors, int stride);

/* What a solver keeps on each rank of a group. */
double gf_linear_bytes(GfMethod method, int group_size, int size, int uncoupled);

#endif
