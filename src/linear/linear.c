#include "base/team.h"
#include "linear/backends.h"
#include "linear/petsc.h"

#include <math.h>
#include <stdlib.h>

GfStatus gf_group_create(MPI_Comm comm, GfGroup **group)
{
    *group = calloc(1, sizeof **group);
    if (!*group) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    (*group)->comm = comm;
    MPI_Comm_rank(comm, &(*group)->rank);
    MPI_Comm_size(comm, &(*group)->size);
    return GF_OK;
}

void gf_group_destroy(GfGroup *group)
{
    if (group) {
        gf_scalapack_leave(group);
        gf_krylov_leave(group);
        free(group);
    }
}

GfStatus gf_not_positive(int pivot, int size)
{
    return GF_FAIL(GF_UNSOLVABLE, "the field's matrix could not be factored (pivot %d of %d is not positive)", pivot,
                   size);
}

static GfStatus agreed(const GfGroup *group, GfStatus status)
{
    return group->size > 1 ? gf_agree(group->comm, status) : status;
}

GfStatus gf_linear_create(GfGroup *group, GfMethod method, const GfOperator *matrix, GfArena *arena, GfLinear **solver)
{
    *solver = gf_arena_take(arena, 1, sizeof **solver);
    GfStatus status = agreed(group, *solver ? GF_OK : GF_NO_MEMORY);
    if (!*solver || status != GF_OK) {
        return status;
    }
    **solver = (GfLinear){.group = group, .method = method, .size = matrix->size};
    if (method == GF_METHOD_KRYLOV) {
        return GF_OK;
    }
    gf_stage_enter(GF_STAGE_FACTOR);
    status = (method == GF_METHOD_SCALAPACK ? gf_scalapack_factor : gf_lapack_factor)(*solver, matrix, arena);
    gf_stage_leave();
    return agreed(group, status);
}

static GfStatus check_finite(int size, int count, const double *vectors, int stride)
{
    double sum = 0;
    for (size_t j = 0; j < (size_t)count; j++) {
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < size; i++) {
            sum += vectors[j * stride + i];
        }
    }
    return isfinite(sum) ? GF_OK : GF_FAIL(GF_UNSOLVABLE, "the field's solution is not finite");
}

GfStatus gf_linear_solve(GfLinear *solver, const GfOperator *matrix, int count, double *vectors, int stride)
{
    GfStatus status = GF_OK;
    if (solver->method == GF_METHOD_KRYLOV) {
        GF_TRY(agreed(solver->group, gf_petsc_start()));
    }
    gf_stage_enter(GF_STAGE_SOLVE);
    if (solver->method == GF_METHOD_KRYLOV) {
        status = gf_krylov_solve(solver->group, matrix, count, vectors, stride);
    } else if (solver->method == GF_METHOD_SCALAPACK) {
        status = gf_scalapack_solve(solver, count, vectors, stride);
    } else {
        gf_lapack_solve(solver, count, vectors, stride);
    }
    gf_stage_leave();
    return status == GF_OK ? check_finite(solver->size, count, vectors, stride) : status;
}

double gf_linear_bytes(GfMethod method, int group_size, int size, int uncoupled)
{
    const double column = (double)sizeof(double) * size;
    if (method == GF_METHOD_KRYLOV) {
        return 0;
    }
    return method == GF_METHOD_SCALAPACK ? column * size / group_size : column * (size - uncoupled);
}
