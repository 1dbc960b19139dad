#include <gapfield/simulation.h>

#include "observe/simulate.h"
#include "study/study.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(((GfResult *)NULL)->shape) == GF_MOST_AXES * sizeof(size_t), "a result holds every axis");

struct GfSimulation {
    GfTeam team;
    GfSimulator *simulator;
    GfArena arena;
    GfCase spec;
    GfArrays results;
};

GfStatus gf_simulation_create(MPI_Comm comm, GfSimulation **simulation)
{
    GfSimulation *made = calloc(1, sizeof *made);
    GfStatus status = GF_FAIL(GF_NO_MEMORY, "out of memory");
    if (made) {
        made->team = (GfTeam){.all = comm, .group = MPI_COMM_SELF};
        status = gf_simulator_create(MPI_COMM_SELF, GF_METHOD_AUTO, &made->simulator);
    }
    status = gf_agree(comm, status);
    if (status != GF_OK) {
        gf_simulation_free(made);
        made = NULL;
    }
    *simulation = made;
    return status;
}

void gf_simulation_free(GfSimulation *simulation)
{
    if (simulation) {
        gf_simulator_destroy(simulation->simulator);
        gf_arena_clear(&simulation->arena);
        free(simulation);
    }
}

GfStatus gf_simulation_solve(GfSimulation *simulation, GfStudy *study, int scenario)
{
    gf_arena_clear(&simulation->arena);
    simulation->results = (GfArrays){0};
    if (scenario < 0 || scenario >= gf_study_count(study)) {
        return GF_FAIL(GF_BAD_INPUT, "there is no scenario %d: this study's run from 0 to %d", scenario,
                       gf_study_count(study) - 1);
    }
    GF_TRY(gf_agree(simulation->team.all, gf_study_case(study, scenario, &simulation->arena, &simulation->spec)));
    GfArrays results = {0};
    GF_TRY(gf_simulate(simulation->simulator, &simulation->team, &simulation->spec, &simulation->arena, &results));
    simulation->results = results;
    return GF_OK;
}

const char *gf_simulation_scenario(const GfSimulation *simulation)
{
    return simulation->results.arrays ? simulation->spec.name : "";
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

GfStatus gf_simulation_result(const GfSimulation *simulation, const char *name, GfResult *result)
{
    for (int k = 0; k < simulation->results.count; k++) {
        if (find_in_array(&simulation->results.arrays[k], name, result)) {
            return GF_OK;
        }
    }
    return simulation->results.arrays ? GF_FAIL(GF_BAD_INPUT, "this scenario has no result named %s", name)
                                      : GF_FAIL(GF_BAD_INPUT, "there is no %s: no scenario has been solved", name);
}
