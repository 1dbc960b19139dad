/* The samples of the single-slip model. A phasor field is two real ones, and a time average is half their sum. */
#include "base/numbers.h"
#include "circuit/cage_supply.h"
#include "observe/lists.h"
#include "observe/slip_point.h"
#include "study/induction.h"

GF_VECTORISED static double time_average(int count, const double *matrix, const double *real, const double *imaginary)
{
    double total = 0;
    for (int row = 0; row < count; row++) {
        const double *values = matrix + row * count;
        double of_real = 0, of_imaginary = 0;
#pragma omp simd reduction(+ : of_real, of_imaginary)
        for (int k = 0; k < row; k++) {
            of_real += values[k] * real[k];
            of_imaginary += values[k] * imaginary[k];
        }
        total += real[row] * (of_real + values[row] * real[row] / 2) +
                 imaginary[row] * (of_imaginary + values[row] * imaginary[row] / 2);
    }
    return total;
}

static void find_stress(bool pull, GfSlipPoint *point)
{
    const GfResponse *response = point->response;
    const double *real = point->phasors->weights[0], *imaginary = point->phasors->weights[1];
    point->torque = time_average(response->sources, response->torque, real, imaginary);
    if (pull) {
        point->force = CMPLX(time_average(response->sources, response->force[0], real, imaginary),
                             time_average(response->sources, response->force[1], real, imaginary));
    }
}

GfStatus gf_slip_point(const GfScene *scene, GfSlipSolver *solver, double angle, double slip, bool pull,
                       GfSlipPoint *point)
{
    GfEddyRings *rings = gf_slip_scene(scene)->rings;
    const double complex *eddy = NULL;
    *point = (GfSlipPoint){0};
    GF_TRY(gf_model_respond(scene->model, angle, &point->response));
    if (rings) {
        GF_TRY(gf_eddy_rings_respond(rings, slip, &eddy));
    }
    GF_TRY(gf_slip_solve(solver, slip, point->response->inductance, eddy, &point->phasors));
    const GfPhasors *phasors = point->phasors;
    if (rings) {
        point->rings = gf_eddy_rings_field(rings, phasors->weights[0], phasors->weights[1]);
        point->torque = point->rings->torque;
        point->force = point->rings->force;
        point->rotor_loss = point->rings->part_loss[GF_ROTOR];
        point->stator_ring_loss = point->rings->part_loss[GF_STATOR];
    } else {
        find_stress(pull, point);
        point->rotor_loss = phasors->bar_loss + phasors->ring_loss;
    }
    for (int phase = 0; phase < scene->spec->machine.winding.phase_count; phase++) {
        point->electrical_power += creal(phasors->voltage[phase] * conj(phasors->current[phase])) / 2;
    }
    point->gap_power = creal(phasors->field_power) - point->stator_ring_loss;
    point->mechanical_power = rings ? point->gap_power - point->rotor_loss : (1 - slip) * point->gap_power;
    return GF_OK;
}

static GfStatus make_motor(GfScene *scene)
{
    GfSlipScene *motor = NULL;
    GfCageSupply supply;
    GF_TAKE(scene->arena, motor, 1);
    scene->sampler_state = motor;
    GF_TRY(gf_bars_build(scene->spec, scene->models, scene->arena, &scene->machine, &scene->model, &motor->bars));
    GF_TRY(gf_cage_build(&scene->machine, &motor->bars, true, scene->arena, &motor->cage));
    GF_TRY(gf_cage_supply_create(&scene->machine, &motor->cage.network, true, scene->spec->supply.remedy_start,
                                 scene->arena, &supply));
    motor->feed = supply.feed.phasors;
    motor->axes = supply.axes;
    scene->switched_off = !supply.feed.verdict.runs;
    scene->arrays.note = supply.feed.verdict.note;
    GF_TRY(gf_slip_solver_create(&motor->cage, motor->feed, scene->arena, &motor->solver));
    return gf_has_eddy_rings(scene->spec) ? gf_eddy_rings_get(&scene->machine, scene->model, &motor->rings) : GF_OK;
}

static GfStatus take_sample(GfSample *sample)
{
    const GfCase *spec = sample->scene->spec;
    GfSlipScene *motor = sample->scene->sampler_state;
    sample->angle = spec->positions_deg[sample->index] * GF_DEGREE;
    sample->speed = spec->speed;
    GF_TRY(gf_slip_point(sample->scene, motor->solver, sample->angle, spec->slip, true, &motor->point));
    sample->response = motor->point.response;
    sample->weights = motor->point.phasors->weights[0];
    sample->torque = motor->point.torque;
    sample->force[0] = creal(motor->point.force);
    sample->force[1] = cimag(motor->point.force);
    return GF_OK;
}

const GfSampler gf_single_slip_sampler = {make_motor, take_sample};
