/* The models of recent scenarios. */
#include "base/team.h"
#include "field/model_inside.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Between scenarios the newest few always stay, since one scenario may use them all; the rest within these. */
enum { ALWAYS_KEPT = 3, MOST_KEPT = 128 };
static const double BUDGET = 64e6;

struct GfModels {
    MPI_Comm comm;
    int ranks;
    GfMethod method;
    GfFactors factors;
    int count, room;
    GfModel **recent; /* newest first */
};

GfStatus gf_models_create(MPI_Comm group, GfMethod method, GfModels **models)
{
    *models = calloc(1, sizeof **models);
    if (!*models) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    (*models)->comm = group;
    (*models)->method = method;
    MPI_Comm_size(group, &(*models)->ranks);
    const GfStatus status = gf_group_create(group, &(*models)->factors.group);
    if (status != GF_OK) {
        free(*models);
        *models = NULL;
    }
    return status;
}

void gf_models_destroy(GfModels *models)
{
    if (!models) {
        return;
    }
    for (int k = 0; k < models->count; k++) {
        gf_model_destroy(models->recent[k]);
    }
    gf_factors_clear(&models->factors);
    gf_group_destroy(models->factors.group);
    free(models->recent);
    free(models);
}

static GfStatus make_model(GfModels *models, const GfMachine *machine, GfModel **model)
{
    if (models->count == models->room) {
        GfModel **larger = realloc(models->recent, (models->room + MOST_KEPT) * sizeof(GfModel *));
        if (!larger) {
            return GF_FAIL(GF_NO_MEMORY, "out of memory");
        }
        models->recent = larger;
        models->room += MOST_KEPT;
    }
    GfFieldPlan plan;
    GF_TRY(gf_field_plan(machine, models->method, models->ranks, models->ranks, INFINITY, &plan));
    return gf_model_create(machine, &plan, &models->factors, model);
}

GfStatus gf_models_get(GfModels *models, const GfMachine *machine, GfModel **model)
{
    int at = 0;
    while (at < models->count && (models->recent[at]->machine.geometry_key != machine->geometry_key ||
                                  models->recent[at]->machine.source_key != machine->source_key)) {
        at++;
    }
    *model = at < models->count ? models->recent[at] : NULL;
    if (!*model) {
        GfStatus status = make_model(models, machine, model);
        status = models->ranks > 1 ? gf_agree(models->comm, status) : status;
        if (status != GF_OK) {
            gf_model_destroy(*model);
            *model = NULL;
            return status;
        }
        models->count++;
    }
    memmove(models->recent + 1, models->recent, at * sizeof(GfModel *));
    models->recent[0] = *model;
    return GF_OK;
}

void gf_models_trim(GfModels *models)
{
    int kept = 0;
    for (double bytes = 0; kept < models->count && kept < MOST_KEPT; kept++) {
        bytes += (double)models->recent[kept]->arena.bytes;
        if (kept >= ALWAYS_KEPT && bytes > BUDGET) {
            break;
        }
    }
    if (models->ranks > 1) { /* or the group's ranks would later disagree on what is to be solved */
        MPI_Allreduce(MPI_IN_PLACE, &kept, 1, MPI_INT, MPI_MIN, models->comm);
    }
    while (models->count > kept) {
        gf_model_destroy(models->recent[--models->count]);
    }
}
