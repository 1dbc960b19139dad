#include <gapfield/solver.h>

#include "observe/simulate.h"
#include "study/study.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(((GfResult *)NULL)->shape) == GF_MOST_AXES * sizeof(size_t), "a result holds every axis");

struct GfSolver {
    GfTeam team;
    GfSimulator *simulator;
    GfArena arena;
    GfCase spec;
    GfArrays results;
};

GfStatus gf_solver_create(MPI_Comm comm, GfSolver **solver)
{
    GfSolver *made = calloc(1, sizeof *made);
    GfStatus status = GF_FAIL(GF_NO_MEMORY, "out of memory");
    if (made) {
        made->team = (GfTeam){.all = comm, .group = MPI_COMM_SELF};
        status = gf_simulator_create(MPI_COMM_SELF, GF_METHOD_AUTO, &made->simulator);
    }
    status = gf_agree(comm, status);
    if (status != GF_OK) {
        gf_solver_free(made);
        made = NULL;
    }
    *solver = made;
    return status;
}

void gf_solver_free(GfSolver *solver)
{
    if (solver) {
        gf_simulator_destroy(solver->simulator);
        gf_arena_clear(&solver->arena);
        free(solver);
    }
}

GfStatus gf_solver_solve(GfSolver *solver, GfStudy *study, int scenario)
{
    gf_arena_clear(&solver->arena);
    solver->results = (GfArrays){0};
    if (scenario < 0 || scenario >= gf_study_count(study)) {
        return GF_FAIL(GF_BAD_INPUT, "there is no scenario %d: this study's run from 0 to %d", scenario,
                       gf_study_count(study) - 1);
    }
    GF_TRY(gf_agree(solver->team.all, gf_study_case(study, scenario, &solver->arena, &solver->spec)));
    GfArrays results = {0};
    GF_TRY(gf_simulate(solver->simulator, &solver->team, &solver->spec, &solver->arena, &results));
    solver->results = results;
    return GF_OK;
}

const char *gf_solver_scenario(const GfSolver *solver)
{
    return solver->results.arrays ? solver->spec.name : "";
}

static bool find_in_array(const GfArray *array, const char *name, GfResult *result)
{
    if (strcmp(array->name, name) == 0) {
        *result = (GfResult){.name = array->name, .unit = array->unit, .rank = array->rank, .values = array->values};
        for (int k = 0; k < array->rank; k++) {
            result->shape[k] = array->axes[k].length;
        }
        return true;
    }
    for (const GfAxis *axis = array->axes; axis < array->axes + array->rank; axis++) {
        if (axis->values && strcmp(axis->name, name) == 0) {
            *result = (GfResult){axis->name, axis->unit, 1, {axis->length}, axis->values};
            return true;
        }
    }
    return false;
}

GfStatus gf_solver_result(const GfSolver *solver, const char *name, GfResult *result)
{
    for (int k = 0; k < solver->results.count; k++) {
        if (find_in_array(&solver->results.arrays[k], name, result)) {
            return GF_OK;
        }
    }
    return solver->results.arrays ? GF_FAIL(GF_BAD_INPUT, "this scenario has no result named %s", name)
                                  : GF_FAIL(GF_BAD_INPUT, "there is no %s: no scenario has been solved", name);
}
