/* What the three methods share. */
#ifndef GF_LINEAR_BACKENDS_H
#define GF_LINEAR_BACKENDS_H

#include "linear/linear.h"

#include <stddef.h>

struct GfGroup {
    MPI_Comm comm;
    int rank, size;
    bool has_grid; /* BLACS's, made when ScaLAPACK is first used */
    int handle, grid;
    struct GfKrylov *krylov;
};

/* How rows, or columns, are dealt to ranks: in blocks, in turn. */
typedef struct {
    int block, ranks, mine;
} GfDeal;

/* The upper triangle, by columns. The first `skipped` columns are the identity's, and are not stored. */
struct GfEntries {
    GfDeal rows, columns;
    int skipped, height;
    double *values;
};

struct GfLinear {
    GfGroup *group;
    GfMethod method;
    int size;
    GfEntries entries;
};

/* How many of the first `count` indices are this rank's. */
int gf_deal_count(GfDeal deal, int count);

static inline bool gf_deal_mine(GfDeal deal, int index)
{
    return index / deal.block % deal.ranks == deal.mine;
}

/* Makes room for this rank's entries, as dealt, and fills them. */
GfStatus gf_entries_assemble(GfEntries *entries, const GfOperator *matrix, GfArena *arena);

GfStatus gf_not_positive(int pivot, int size);

GfStatus gf_lapack_factor(GfLinear *solver, const GfOperator *matrix, GfArena *arena);
void gf_lapack_solve(const GfLinear *solver, int count, double *vectors, int stride);

GfStatus gf_scalapack_factor(GfLinear *solver, const GfOperator *matrix, GfArena *arena);
GfStatus gf_scalapack_solve(const GfLinear *solver, int count, double *vectors, int stride);
void gf_scalapack_leave(GfGroup *group);

GfStatus gf_krylov_solve(GfGroup *group, const GfOperator *matrix, int count, double *vectors, int stride);
void gf_krylov_leave(GfGroup *group);

#endif
