#include "circuit/stepper.h"

#include "linear/petsc.h"

#include <math.h>
#include <petscts.h>
#include <stdlib.h>
#include <string.h>

/* Two times closer than this share of themselves are one. */
#define SAME_TIME 1e-13
/* Slot ripple makes the error swing from step to step. Shorter steps than PETSc's own are rejected half as often. */
#define SAFETY 0.8

struct GfStepper {
    GfEquations equations;
    TS ts;
    Vec state, errors;
    Mat matrix;
    double step;
    double *block; /* currents x currents */
};

/* Implicit steps take the currents as u' - rates = 0, and leave only the rest to the explicit side. */
static PetscErrorCode explicit_side(TS ts, PetscReal time, Vec state, Vec result, void *context)
{
    const GfEquations *equations = &((GfStepper *)context)->equations;
    const double *values = NULL;
    double *rates = NULL;
    (void)ts;
    PetscCall(VecGetArrayRead(state, &values));
    PetscCall(VecGetArrayWrite(result, &rates));
    equations->rates(equations->context, time, values, rates);
    if (equations->jacobian) {
        memset(rates, 0, (size_t)equations->currents * sizeof *rates);
    }
    PetscCall(VecRestoreArrayWrite(result, &rates));
    return VecRestoreArrayRead(state, &values);
}

static PetscErrorCode implicit_side(TS ts, PetscReal time, Vec state, Vec slope, Vec result, void *context)
{
    const GfEquations *equations = &((GfStepper *)context)->equations;
    const double *values = NULL, *slopes = NULL;
    double *residual = NULL;
    (void)ts;
    PetscCall(VecGetArrayRead(state, &values));
    PetscCall(VecGetArrayRead(slope, &slopes));
    PetscCall(VecGetArrayWrite(result, &residual));
    equations->rates(equations->context, time, values, residual);
    for (int k = 0; k < equations->size; k++) {
        residual[k] = slopes[k] - (k < equations->currents ? residual[k] : 0);
    }
    PetscCall(VecRestoreArrayWrite(result, &residual));
    PetscCall(VecRestoreArrayRead(slope, &slopes));
    return VecRestoreArrayRead(state, &values);
}

static PetscErrorCode implicit_jacobian(TS ts, PetscReal time, Vec state, Vec slope, PetscReal shift, Mat matrix,
                                        Mat same, void *context)
{
    const GfStepper *stepper = context;
    const int size = stepper->equations.size, currents = stepper->equations.currents;
    const double *values = NULL;
    double *entries = NULL;
    (void)ts, (void)slope, (void)same;
    PetscCall(VecGetArrayRead(state, &values));
    stepper->equations.jacobian(stepper->equations.context, time, values, stepper->block);
    PetscCall(VecRestoreArrayRead(state, &values));
    PetscCall(MatDenseGetArrayWrite(matrix, &entries));
    for (int column = 0; column < size; column++) {
        for (int row = 0; row < size; row++) {
            const bool stiff = row < currents && column < currents;
            entries[column * size + row] =
                (row == column ? shift : 0) - (stiff ? stepper->block[column * currents + row] : 0);
        }
    }
    return MatDenseRestoreArrayWrite(matrix, &entries);
}

/* A stage is linear, so one Newton step solves it. With a free rotor, the first finds the rotor and a second the
 * currents. */
static PetscErrorCode solve_stages_directly(const GfStepper *stepper)
{
    SNES newton = NULL;
    SNESLineSearch search = NULL;
    KSP solver = NULL;
    PC factors = NULL;
    PetscCall(TSGetSNES(stepper->ts, &newton));
    if (stepper->equations.size == stepper->equations.currents) {
        PetscCall(SNESSetType(newton, SNESKSPONLY));
    } else {
        PetscCall(SNESSetType(newton, SNESNEWTONLS));
        PetscCall(SNESGetLineSearch(newton, &search));
        PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
        PetscCall(SNESSetTolerances(newton, 0, 0, 0, 2, -1));
        PetscCall(SNESSetConvergenceTest(newton, SNESConvergedSkip, NULL, NULL));
    }
    PetscCall(SNESGetKSP(newton, &solver));
    PetscCall(KSPSetType(solver, KSPPREONLY));
    PetscCall(KSPGetPC(solver, &factors));
    return PCSetType(factors, PCLU);
}

/* An L-stable method of order 4, whose last stage is the new state. */
static PetscErrorCode use_implicit_steps(GfStepper *stepper)
{
    const int size = stepper->equations.size;
    PetscCall(MatCreateSeqDense(PETSC_COMM_SELF, size, size, NULL, &stepper->matrix));
    PetscCall(MatAssemblyBegin(stepper->matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(stepper->matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(TSSetType(stepper->ts, TSARKIMEX));
    PetscCall(TSARKIMEXSetType(stepper->ts, TSARKIMEX4));
    PetscCall(TSSetIFunction(stepper->ts, NULL, implicit_side, stepper));
    PetscCall(TSSetIJacobian(stepper->ts, stepper->matrix, stepper->matrix, implicit_jacobian, stepper));
    return solve_stages_directly(stepper);
}

static PetscErrorCode set_up(GfStepper *stepper)
{
    const GfEquations *equations = &stepper->equations;
    PetscCall(VecCreateSeq(PETSC_COMM_SELF, equations->size, &stepper->state));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, equations->size, equations->errors, &stepper->errors));
    PetscCall(TSCreate(PETSC_COMM_SELF, &stepper->ts));
    PetscCall(TSSetOptionsPrefix(stepper->ts, "circuit_"));
    PetscCall(TSSetSolution(stepper->ts, stepper->state));
    if (equations->jacobian) {
        PetscCall(use_implicit_steps(stepper));
    } else {
        PetscCall(TSSetType(stepper->ts, TSRK));
        PetscCall(TSRKSetType(stepper->ts, TSRK5DP));
    }
    if (!equations->jacobian || equations->size > equations->currents) {
        PetscCall(TSSetRHSFunction(stepper->ts, NULL, explicit_side, stepper));
    }
    PetscCall(TSSetTolerances(stepper->ts, PETSC_DECIDE, stepper->errors, equations->tolerance, NULL));
    TSAdapt adapt = NULL;
    PetscCall(TSGetAdapt(stepper->ts, &adapt));
    PetscCall(TSAdaptSetSafety(adapt, SAFETY, PETSC_DEFAULT));
    PetscCall(TSSetExactFinalTime(stepper->ts, TS_EXACTFINALTIME_STEPOVER));
    PetscCall(TSSetMaxSteps(stepper->ts, PETSC_MAX_INT - 1));
    PetscCall(TSSetMaxStepRejections(stepper->ts, 100));
    PetscCall(TSSetErrorIfStepFails(stepper->ts, PETSC_FALSE));
    return TSSetFromOptions(stepper->ts);
}

GfStatus gf_stepper_create(const GfEquations *equations, GfStepper **stepper)
{
    const size_t entries = (size_t)equations->currents * (size_t)equations->currents;
    *stepper = calloc(1, sizeof **stepper + entries * sizeof(double));
    if (!*stepper) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory for the time steps");
    }
    **stepper = (GfStepper){.equations = *equations, .step = equations->longest_step / 100};
    (*stepper)->block = (double *)(*stepper + 1);
    if (equations->size == 0) {
        return GF_OK;
    }
    GF_TRY(gf_petsc_start());
    return gf_petsc_status(set_up(*stepper));
}

void gf_stepper_destroy(GfStepper *stepper)
{
    if (stepper && stepper->state) {
        (void)TSDestroy(&stepper->ts);
        (void)MatDestroy(&stepper->matrix);
        (void)VecDestroy(&stepper->errors);
        (void)VecDestroy(&stepper->state);
    }
    free(stepper);
}

/* One accepted step, which ends exactly on `to` if it can. A step cut short for that does not shorten the next. */
static PetscErrorCode step_towards(GfStepper *stepper, double to, double *time)
{
    const double left = to - *time, wanted = fmin(stepper->step, stepper->equations.longest_step);
    const bool last = 1.05 * wanted >= left;
    const double tried = last ? left : fmin(wanted, left / 2);
    double reached = 0, next = 0;
    TSConvergedReason reason = TS_CONVERGED_ITERATING;
    PetscCall(TSSetTime(stepper->ts, *time));
    PetscCall(TSSetTimeStep(stepper->ts, tried));
    PetscCall(TSStep(stepper->ts));
    PetscCall(TSGetConvergedReason(stepper->ts, &reason));
    PetscCall(TSGetTime(stepper->ts, &reached));
    PetscCall(TSGetTimeStep(stepper->ts, &next));
    if (reason < 0 || !(reached > *time)) {
        return PETSC_ERR_NOT_CONVERGED;
    }
    const bool whole = reached - *time > 0.95 * tried;
    stepper->step = whole && next >= tried ? fmax(wanted, next) : next;
    *time = whole && last ? to : reached;
    return 0;
}

static PetscErrorCode advance(GfStepper *stepper, double to, bool jumped, double *time)
{
    if (jumped) {
        PetscCall(TSRestartStep(stepper->ts));
    }
    while (to - *time > SAME_TIME * fabs(to)) {
        const PetscErrorCode error = step_towards(stepper, to, time);
        if (error) {
            return error;
        }
    }
    return 0;
}

GfStatus gf_stepper_advance(GfStepper *stepper, double from, double to, bool jumped, double *state)
{
    if (stepper->equations.size == 0) {
        return GF_OK;
    }
    PetscErrorCode error = VecPlaceArray(stepper->state, state);
    error = error ? error : advance(stepper, to, jumped, &from);
    if (VecResetArray(stepper->state) || error) {
        return GF_FAIL(GF_UNSOLVABLE, "the circuits' time steps failed at %.9g s", from);
    }
    return GF_OK;
}
