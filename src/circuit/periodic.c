#include "circuit/periodic.h"

#include "base/numbers.h"
#include "circuit/inner.h"
#include "linear/petsc.h"

#include <petscksp.h>
#include <string.h>

enum { MOST_REFINEMENTS = 6, RESTART = 150, MOST_ITERATIONS = 3000 };

typedef struct {
    const GfModes *modes;
    GfFeed feed;
    double speed;
    GfArena *arena;
    GfAngleGrid inductance; /* with a count of 1 if it is constant */
    GfAngleGrid currents, flux;
} Balance;

static const double *inductance_at(const Balance *balance, int sample, int mode)
{
    const GfAngleGrid *grid = &balance->inductance;
    return grid->samples + (size_t)(sample % grid->count) * grid->width + mode * balance->modes->columns;
}

/* Adds to the currents' lines what is left of them, and of the change in the flux, over the mean impedance. */
static void divide_by_impedance(Balance *balance, bool pushed)
{
    const GfModes *modes = balance->modes;
    for (int line = 0; line <= balance->currents.count / 2; line++) {
        const double rate = balance->speed * line * balance->currents.repeats;
        for (int mode = 0; mode < modes->count; mode++) {
            const size_t entry = (size_t)line * modes->count + mode;
            const double complex impedance = modes->resistance[mode] + I * rate * modes->mean[mode];
            const double complex push =
                (pushed ? balance->currents.lines[entry] : 0) - I * rate * balance->flux.lines[entry];
            balance->currents.lines[entry] = impedance != 0 ? push / impedance : 0;
        }
    }
}

/* The currents that the supply and the magnets would drive if the modes' own inductances kept their means. */
static GfStatus respond_at_mean_inductance(Balance *balance)
{
    const GfModes *modes = balance->modes;
    const int count = modes->count, phases = modes->columns - count;
    double *currents = NULL, *voltages = NULL;
    GF_TAKE(balance->arena, currents, phases);
    GF_TAKE(balance->arena, voltages, phases);
    for (int sample = 0; sample < balance->currents.count; sample++) {
        const GfInstant instant = {0, gf_grid_angle(&balance->currents, sample), balance->speed};
        gf_feed_currents(&balance->feed, &instant, currents, NULL);
        gf_feed_voltages(&balance->feed, &instant, voltages);
        for (int mode = 0; mode < count; mode++) {
            const size_t entry = (size_t)sample * count + mode;
            balance->currents.samples[entry] = gf_modes_push(modes, mode, voltages, currents);
            balance->flux.samples[entry] = gf_inner(phases, inductance_at(balance, sample, mode) + count, currents);
        }
    }
    GF_TRY(gf_grid_analyse(&balance->currents));
    GF_TRY(gf_grid_analyse(&balance->flux));
    for (size_t k = 0; k < (size_t)modes->magnets.count; k++) {
        double complex *line = balance->flux.lines + (size_t)(modes->magnets.orders[k] / balance->flux.repeats) * count;
        for (int mode = 0; mode < count; mode++) {
            line[mode] += modes->magnets.lines[k * count + mode];
        }
    }
    divide_by_impedance(balance, true);
    return GF_OK;
}

/* Currents, less those that their own flux induces through the part of the inductance that varies. */
static GfStatus apply_balance(Balance *balance, const double *given, double *result)
{
    const int count = balance->modes->count;
    for (int sample = 0; sample < balance->flux.count; sample++) {
        const double *currents = given + (size_t)sample * count;
        for (int mode = 0; mode < count; mode++) {
            balance->flux.samples[(size_t)sample * count + mode] =
                gf_inner(count, inductance_at(balance, sample, mode), currents) -
                balance->modes->mean[mode] * currents[mode];
        }
    }
    GF_TRY(gf_grid_analyse(&balance->flux));
    divide_by_impedance(balance, false);
    GF_TRY(gf_grid_synthesise(&balance->currents));
    for (size_t k = 0; k < (size_t)balance->currents.count * count; k++) {
        result[k] = given[k] - balance->currents.samples[k];
    }
    return GF_OK;
}

static PetscErrorCode multiply(Mat shell, Vec in, Vec out)
{
    Balance *balance = NULL;
    const double *given = NULL;
    double *result = NULL;
    PetscCall(MatShellGetContext(shell, &balance));
    PetscCall(VecGetArrayRead(in, &given));
    PetscCall(VecGetArrayWrite(out, &result));
    const GfStatus status = apply_balance(balance, given, result);
    PetscCall(VecRestoreArrayWrite(out, &result));
    PetscCall(VecRestoreArrayRead(in, &given));
    return status == GF_OK ? 0 : PETSC_ERR_MEM;
}

typedef struct {
    Mat shell;
    Vec vector;
    KSP solver;
} Krylov;

/* `values` holds the right-hand side, and then the solution. */
static PetscErrorCode run_gmres(Balance *balance, Krylov *krylov, PetscInt size, double *values, bool *converged)
{
    PC preconditioner = NULL;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscCall(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, balance, &krylov->shell));
    PetscCall(MatShellSetOperation(krylov->shell, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, values, &krylov->vector));
    PetscCall(KSPCreate(PETSC_COMM_SELF, &krylov->solver));
    PetscCall(KSPSetOperators(krylov->solver, krylov->shell, krylov->shell));
    PetscCall(KSPSetType(krylov->solver, KSPGMRES));
    PetscCall(KSPGMRESSetRestart(krylov->solver, RESTART));
    PetscCall(KSPGMRESSetCGSRefinementType(krylov->solver, KSP_GMRES_CGS_REFINE_IFNEEDED));
    PetscCall(KSPGetPC(krylov->solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCNONE));
    PetscCall(KSPSetTolerances(krylov->solver, 1e-12, 1e-15 * balance->modes->scale, PETSC_DEFAULT, MOST_ITERATIONS));
    PetscCall(KSPSolve(krylov->solver, krylov->vector, krylov->vector));
    PetscCall(KSPGetConvergedReason(krylov->solver, &reason));
    *converged = reason > 0;
    return 0;
}

/* A varying inductance couples the harmonics. The mean one is the preconditioner, so GMRES needs few steps. */
static GfStatus couple_harmonics(Balance *balance)
{
    const size_t size = (size_t)balance->currents.count * balance->currents.width;
    double *values = NULL;
    GF_TRY(gf_petsc_start());
    GF_TAKE(balance->arena, values, size);
    GF_TRY(gf_grid_synthesise(&balance->currents));
    memcpy(values, balance->currents.samples, size * sizeof *values);
    Krylov krylov = {0};
    bool converged = false;
    const PetscErrorCode error = run_gmres(balance, &krylov, (PetscInt)size, values, &converged);
    (void)KSPDestroy(&krylov.solver);
    (void)VecDestroy(&krylov.vector);
    (void)MatDestroy(&krylov.shell);
    GF_TRY_PETSC(error);
    if (!converged) {
        return GF_FAIL(GF_UNSOLVABLE, "the periodic currents did not converge; give time_s to follow them in time");
    }
    balance->currents.samples = values;
    return gf_grid_analyse(&balance->currents);
}

static GfStatus balance_on_grid(Balance *balance, int count, int repeats)
{
    const GfModes *modes = balance->modes;
    const bool varies = modes->inductance.count > 1;
    GF_TRY(gf_grid_of_harmonics(&modes->inductance, varies ? count : 1, repeats, balance->arena, &balance->inductance));
    GF_TRY(gf_grid_create(count, modes->count, repeats, balance->arena, &balance->currents));
    GF_TRY(gf_grid_create(count, modes->count, repeats, balance->arena, &balance->flux));
    GF_TRY(respond_at_mean_inductance(balance));
    return varies && balance->speed != 0 ? couple_harmonics(balance) : GF_OK;
}

/* Each mode is judged by its own largest line, unless that is lost beside the others. */
static void scale_modes(const Balance *balance, double *scales)
{
    const GfAngleGrid *grid = &balance->currents;
    double largest = 1e-3 * balance->modes->scale;
    memset(scales, 0, (size_t)grid->width * sizeof *scales);
    for (size_t k = 0; k < (size_t)(grid->count / 2) * grid->width; k++) {
        const double size = fabs(creal(grid->lines[k])) + fabs(cimag(grid->lines[k]));
        scales[k % grid->width] = size > scales[k % grid->width] ? size : scales[k % grid->width];
        largest = size > largest ? size : largest;
    }
    for (int mode = 0; mode < grid->width; mode++) {
        scales[mode] = fmax(scales[mode], 1e-3 * largest);
    }
}

static GfStatus check_standstill(const GfModes *modes, const GfFeed *feed, double speed)
{
    for (int mode = 0; speed == 0 && feed->network->terminals == GF_TERMINALS_VOLTAGE && mode < modes->count; mode++) {
        if (modes->resistance[mode] == 0) {
            return GF_FAIL(GF_UNSOLVABLE, "at rest, only the winding's resistance limits the current that a voltage "
                                          "drives; give resistance_ohm or speed_rpm");
        }
    }
    return GF_OK;
}

GfStatus gf_periodic_solve(const GfRig *rig, const GfModes *modes, const GfFeed *feed, double speed,
                           GfHarmonics *currents)
{
    GF_TRY(check_standstill(modes, feed, speed));
    Balance balance = {.modes = modes, .feed = *feed, .speed = speed, .arena = rig->arena};
    balance.feed.rate = 0;
    const int repeats = feed->phasors ? gf_gcd(rig->machine->repeats, feed->order) : rig->machine->repeats;
    const int supplied = feed->ripple_free ? gf_ripple_free_highest(feed->ripple_free) : feed->order;
    const int highest =
        gf_max(gf_harmonics_highest(&modes->inductance) + supplied, gf_harmonics_highest(&modes->magnets));
    /* A current limit puts corners into ripple-free currents, whose lines then fall only as 1 / order^2. */
    const double fine = gf_coupling_tolerance(rig->machine->spec->accuracy);
    const double tolerance = feed->ripple_free ? fmax(fine, 1e-4) : fine;
    double *scales = NULL;
    GF_TAKE(rig->arena, scales, modes->count);
    for (int pass = 0; pass < MOST_REFINEMENTS; pass++) {
        GF_TRY(balance_on_grid(&balance, gf_grid_round_up(3 * (highest / repeats + 1)) << pass, repeats));
        scale_modes(&balance, scales);
        if (gf_grid_tail(&balance.currents, scales) <= tolerance) {
            return gf_grid_to_harmonics(&balance.currents, 0, modes->count, scales, 1e-4 * fine, rig->arena, currents);
        }
    }
    return GF_FAIL(GF_UNSOLVABLE,
                   "the periodic currents vary too sharply for %d positions; give time_s to follow them in time",
                   balance.currents.count);
}
