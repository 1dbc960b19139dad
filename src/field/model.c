#include "field/model_inside.h"

#include "base/numbers.h"
#include "field/coreless.h"
#include "linear/petsc.h"

#include <stdlib.h>
#include <string.h>

/* Responses are remembered until they take this much. */
static const double RESPONSE_BUDGET = 48e6;

static size_t response_doubles(const GfMachine *machine, int slices, int forces)
{
    const size_t cells = (size_t)machine->parts[GF_STATOR].cell_count + machine->parts[GF_ROTOR].cell_count;
    return machine->source_count * ((3 + forces) * (size_t)machine->source_count + slices * cells);
}

GfStatus gf_field_plan(const GfMachine *machine, GfMethod method, int group_size, int ranks, double memory,
                       GfFieldPlan *plan)
{
    GF_TRY(machine->spec->machine.coreless.arrangement == GF_ONE_GAP
               ? gf_radial_plan(machine, method, group_size, ranks, memory, plan)
               : gf_coreless_plan(machine, group_size, plan));
    plan->slices = gf_skew_slices(machine, plan->harmonics, NULL, NULL);
    const double response = (double)(response_doubles(machine, plan->slices, GF_FORCES) * sizeof(double));
    plan->bytes += 2 * response + fmin(RESPONSE_BUDGET, response * gf_max(360, machine->spec->position_count));
    return GF_OK;
}

/* One block of memory: the struct, then its matrices in turn, then the potentials. */
static GfStatus take_response(GfModel *model, GfResponse **response)
{
    const GfMachine *machine = &model->machine;
    const size_t square = (size_t)machine->source_count * machine->source_count;
    GfResponse *made = *response = gf_arena_take(&model->arena, 1, sizeof *made + model->doubles * sizeof(double));
    if (!made) {
        return GF_NO_MEMORY;
    }
    double *values = (double *)(made + 1);
    *made = (GfResponse){.sources = machine->source_count,
                         .inductance = values,
                         .slope = values + square,
                         .torque = values + 2 * square,
                         .slices = model->plan.slices,
                         .cells = machine->parts[GF_STATOR].cell_count + machine->parts[GF_ROTOR].cell_count,
                         .potential = values + (3 + model->forces) * square};
    for (int k = 0; k < model->forces; k++) {
        made->force[k] = values + (3 + k) * square;
    }
    return GF_OK;
}

static GfStatus set_up(GfModel *model, GfFactors *factors)
{
    double *work = NULL;
    GF_TAKE(&model->arena, model->slices, model->plan.slices);
    GF_TAKE(&model->arena, work, 2 * model->plan.slices);
    gf_skew_slices(&model->machine, model->plan.harmonics, model->slices, work);
    const GfArrangement arrangement = model->machine.spec->machine.coreless.arrangement;
    model->forces = arrangement == GF_AXIAL ? GF_FORCES : 2;
    if (arrangement == GF_ONE_GAP) {
        GF_TRY(gf_radial_create(&model->machine, &model->plan, factors, &model->arena, &model->radial));
        model->engine = &model->radial->engine;
    } else {
        GF_TRY(gf_coreless_create(&model->machine, &model->arena, &model->engine));
    }
    model->doubles = response_doubles(&model->machine, model->plan.slices, model->forces);
    GF_TRY(take_response(model, &model->latest));
    return take_response(model, &model->slice);
}

GfStatus gf_model_create(const GfMachine *machine, const GfFieldPlan *plan, GfFactors *factors, GfModel **model)
{
    *model = calloc(1, sizeof **model);
    if (!*model) {
        return GF_FAIL(GF_NO_MEMORY, "out of memory");
    }
    (*model)->plan = *plan;
    GF_TRY(gf_machine_copy(machine, &(*model)->arena, &(*model)->machine));
    gf_stage_enter(GF_STAGE_SET_UP);
    const GfStatus status = set_up(*model, factors);
    gf_stage_leave();
    (*model)->machine.spec = NULL;
    return status;
}

void gf_model_destroy(GfModel *model)
{
    if (model) {
        gf_arena_clear(&model->arena);
        free(model);
    }
}

GfStatus gf_model_blame(GfStatus status, double angle)
{
    if (status != GF_OK) {
        gf_error_prefix("at the rotor position %.10g degrees: ", angle / GF_DEGREE);
    }
    return status;
}

static void add_slice(const GfModel *model, const GfSlice *slice, GfResponse *sum)
{
    const GfResponse *part = model->slice;
    const size_t square = (size_t)sum->sources * sum->sources;
    const double complex turn = gf_phasor(slice->turns[GF_STATOR]);
    for (size_t k = 0; k < square && sum->torque; k++) {
        const double complex force = turn * (part->force[0][k] + I * part->force[1][k]);
        part->force[0][k] = creal(force);
        part->force[1][k] = cimag(force);
    }
    for (size_t k = 0; k < (sum->torque ? 3 + model->forces : 1) * square; k++) {
        sum->inductance[k] = (slice == model->slices ? 0 : sum->inductance[k]) + slice->share * part->inductance[k];
    }
}

static GfStatus average_slices(GfModel *model, double angle, GfResponse *sum)
{
    for (int k = 0; k < model->plan.slices; k++) {
        const GfPose pose = gf_slice_pose(&model->machine, &model->slices[k], angle);
        if (model->plan.slices == 1) {
            return model->engine->respond(model->engine, &pose, sum);
        }
        GfResponse part = *model->slice;
        part.torque = sum->torque ? part.torque : NULL;
        part.potential = sum->torque ? sum->potential + (size_t)k * sum->sources * sum->cells : NULL;
        GF_TRY(model->engine->respond(model->engine, &pose, &part));
        add_slice(model, &model->slices[k], sum);
    }
    return GF_OK;
}

static uint64_t bits_of(double angle)
{
    uint64_t bits = 0;
    memcpy(&bits, &angle, sizeof bits);
    return bits;
}

GfStatus gf_model_respond(GfModel *model, double angle, const GfResponse **response)
{
    *response = gf_keyed_find(&model->responses, bits_of(angle));
    if (*response) {
        return GF_OK;
    }
    const double bytes = (double)(model->doubles * sizeof(double) + 2 * sizeof **response);
    GfResponse *made = model->latest;
    void **slot = NULL;
    if ((double)model->responses.count * bytes < RESPONSE_BUDGET) {
        GF_TRY(gf_keyed_slot(&model->responses, bits_of(angle), &model->arena, &slot));
        GF_TRY(take_response(model, &made));
    }
    GF_TRY(gf_model_blame(average_slices(model, angle, made), angle));
    if (slot) {
        *slot = made;
    }
    *response = made;
    return GF_OK;
}

GfStatus gf_model_inductance(GfModel *model, double angle, double *inductance)
{
    const GfResponse *known = gf_keyed_find(&model->responses, bits_of(angle));
    if (known) {
        memcpy(inductance, known->inductance, (size_t)known->sources * known->sources * sizeof *inductance);
        return GF_OK;
    }
    GfResponse alone = {.sources = model->machine.source_count, .inductance = inductance};
    return gf_model_blame(average_slices(model, angle, &alone), angle);
}

const GfFieldPlan *gf_model_plan(const GfModel *model)
{
    return &model->plan;
}

GfStatus gf_model_memo(GfModel *model, uint64_t key, void ***slot)
{
    return gf_keyed_slot(&model->memos, key, &model->arena, slot);
}

GfArena *gf_model_arena(GfModel *model)
{
    return &model->arena;
}
