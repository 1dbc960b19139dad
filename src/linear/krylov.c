/* PETSc's Krylov methods on an operator that is never assembled. The right-hand sides are scaled to one
 * length and stacked into one vector, so that each step is a product of matrices; a group's ranks share
 * them out. The caller's scaling to "identity plus coupling" is the preconditioner. */
#include "base/share.h"
#include "base/team.h"
#include "linear/backends.h"
#include "linear/petsc.h"

#include <cblas.h>
#include <petscksp.h>

static const double TOLERANCE = 1e-12;
/* Options can loosen the tolerance, or choose a method that does not iterate. Past this it is no solution. */
static const double WORST_RESIDUAL = 1e-5;
enum { MOST_STEPS = 5000 };

typedef struct GfKrylov {
    KSP ksp;
    Mat shell;
    Vec given, solution, residual;
    PetscInt length;
    const GfOperator *matrix;
    int count;
} GfKrylov;

static PetscErrorCode multiply(Mat shell, Vec vector, Vec image)
{
    GfKrylov *krylov = NULL;
    const PetscScalar *in = NULL;
    PetscScalar *out = NULL;
    PetscCall(MatShellGetContext(shell, &krylov));
    PetscCall(VecGetArrayRead(vector, &in));
    PetscCall(VecGetArrayWrite(image, &out));
    krylov->matrix->apply(krylov->matrix->context, krylov->count, in, out);
    PetscCall(VecRestoreArrayWrite(image, &out));
    PetscCall(VecRestoreArrayRead(vector, &in));
    return VecAXPY(image, 1, vector);
}

static void release(GfKrylov *krylov)
{
    (void)KSPDestroy(&krylov->ksp);
    (void)MatDestroy(&krylov->shell);
    (void)VecDestroy(&krylov->given);
    (void)VecDestroy(&krylov->solution);
    (void)VecDestroy(&krylov->residual);
    krylov->length = 0;
}

void gf_krylov_leave(GfGroup *group)
{
    if (group->krylov) {
        release(group->krylov);
        free(group->krylov);
    }
}

static PetscErrorCode prepare(GfKrylov *krylov, PetscInt length)
{
    PC preconditioner = NULL;
    release(krylov);
    PetscCall(MatCreateShell(PETSC_COMM_SELF, length, length, length, length, krylov, &krylov->shell));
    PetscCall(MatShellSetOperation(krylov->shell, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(MatShellSetOperation(krylov->shell, MATOP_MULT_TRANSPOSE, (void (*)(void))multiply));
    PetscCall(MatSetOption(krylov->shell, MAT_SPD, PETSC_TRUE));
    PetscCall(MatCreateVecs(krylov->shell, &krylov->solution, &krylov->given));
    PetscCall(VecDuplicate(krylov->given, &krylov->residual));
    PetscCall(KSPCreate(PETSC_COMM_SELF, &krylov->ksp));
    PetscCall(KSPSetOperators(krylov->ksp, krylov->shell, krylov->shell));
    PetscCall(KSPSetType(krylov->ksp, KSPCG));
    PetscCall(KSPGetPC(krylov->ksp, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCNONE));
    PetscCall(KSPSetTolerances(krylov->ksp, TOLERANCE, PETSC_DEFAULT, PETSC_DEFAULT, MOST_STEPS));
    PetscCall(KSPSetFromOptions(krylov->ksp));
    krylov->length = length;
    return 0;
}

static GfStatus check_convergence(GfKrylov *krylov)
{
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscInt steps = 0;
    PetscReal residual = 0;
    GF_TRY_PETSC(KSPGetConvergedReason(krylov->ksp, &reason));
    GF_TRY_PETSC(KSPGetIterationNumber(krylov->ksp, &steps));
    GF_TRY_PETSC(MatResidual(krylov->shell, krylov->given, krylov->solution, krylov->residual));
    GF_TRY_PETSC(VecNorm(krylov->residual, NORM_2, &residual));
    if (reason > 0 && residual <= WORST_RESIDUAL * sqrt(krylov->count)) {
        return GF_OK;
    }
    return GF_FAIL(GF_UNSOLVABLE,
                   "the Krylov solver did not converge: after %d steps (%s) the relative residual is %.1e; tighten "
                   "PETSc's options, or use --solver lapack",
                   (int)steps, KSPConvergedReasons[reason], (double)residual / sqrt(krylov->count));
}

static GfStatus solve_stack(GfKrylov *krylov, double *vectors, size_t stride)
{
    const size_t size = (size_t)krylov->matrix->size;
    if (krylov->length != (PetscInt)size * krylov->count) {
        GF_TRY_PETSC(prepare(krylov, (PetscInt)size * krylov->count));
    }
    PetscScalar *stack = NULL;
    GF_TRY_PETSC(VecGetArrayWrite(krylov->given, &stack));
    for (size_t j = 0; j < (size_t)krylov->count; j++) {
        const double norm = cblas_dnrm2((int)size, vectors + j * stride, 1);
        for (size_t i = 0; i < size; i++) {
            stack[j * size + i] = norm > 0 ? vectors[j * stride + i] / norm : 0;
        }
    }
    GF_TRY_PETSC(VecRestoreArrayWrite(krylov->given, &stack));
    GF_TRY_PETSC(KSPSolve(krylov->ksp, krylov->given, krylov->solution));
    GF_TRY(check_convergence(krylov));
    GF_TRY_PETSC(VecGetArray(krylov->solution, &stack));
    for (size_t j = 0; j < (size_t)krylov->count; j++) {
        const double norm = cblas_dnrm2((int)size, vectors + j * stride, 1);
        for (size_t i = 0; i < size; i++) {
            vectors[j * stride + i] = norm * stack[j * size + i];
        }
    }
    return gf_petsc_status(VecRestoreArray(krylov->solution, &stack));
}

static GfStatus solve_share(GfGroup *group, const GfOperator *matrix, int count, double *vectors, size_t stride)
{
    if (!group->krylov) {
        group->krylov = calloc(1, sizeof *group->krylov);
    }
    if (!group->krylov) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    group->krylov->matrix = matrix;
    group->krylov->count = count;
    return count > 0 ? solve_stack(group->krylov, vectors, stride) : GF_OK;
}

GfStatus gf_krylov_solve(GfGroup *group, const GfOperator *matrix, int count, double *vectors, int stride)
{
    const int first = gf_share_start(count, group->rank, group->size);
    const int mine = gf_share_start(count, group->rank + 1, group->size) - first;
    const GfStatus status = solve_share(group, matrix, mine, vectors + (size_t)first * stride, (size_t)stride);
    if (group->size == 1) {
        return status;
    }
    GF_TRY(gf_agree(group->comm, status));
    for (int rank = 0; rank < group->size; rank++) {
        for (int j = gf_share_start(count, rank, group->size); j < gf_share_start(count, rank + 1, group->size); j++) {
            MPI_Bcast(vectors + (size_t)j * stride, matrix->size, MPI_DOUBLE, rank, group->comm);
        }
    }
    return GF_OK;
}
