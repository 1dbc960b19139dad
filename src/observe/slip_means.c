#include "observe/slip_means.h"

#include "base/numbers.h"

#include <math.h>

static void add_point(const GfSlipPoint *point, int phases, const double complex *axes, double share,
                      GfSlipMeans *means)
{
    const GfPhasors *phasors = point->phasors;
    means->torque += share * point->torque;
    means->pull += share * cabs(point->force);
    means->electrical += share * point->electrical_power;
    means->mechanical += share * point->mechanical_power;
    means->gap += share * point->gap_power;
    means->copper += share * phasors->copper_loss;
    means->fault += share * phasors->fault_loss;
    means->rotor += share * point->rotor_loss;
    means->stator_rings += share * point->stator_ring_loss;
    means->field_power += share * phasors->field_power;
    double complex forward = 0, backward = 0;
    for (int phase = 0; phase < phases; phase++) {
        forward += phasors->current[phase] * conj(axes[phase]);
        backward += phasors->current[phase] * axes[phase];
        means->apparent +=
            share * sqrt(gf_squared_modulus(phasors->current[phase]) * gf_squared_modulus(phasors->voltage[phase])) / 2;
        means->current[phase] += share * gf_squared_modulus(phasors->current[phase]) / 2;
        means->voltage[phase] += share * gf_squared_modulus(phasors->voltage[phase]) / 2;
    }
    means->forward += share * gf_squared_modulus(forward);
    means->backward += share * gf_squared_modulus(backward);
}

/* Position by position, so that each response is found once for all the slips. */
GfStatus gf_slip_average(const GfScene *scene, GfSlipSolver *solver, const GfMeanGrid *grid, int count,
                         const double *slips, GfSlipMeans *means)
{
    const int phases = scene->spec->machine.winding.phase_count;
    for (int k = 0; k < count; k++) {
        means[k] = (GfSlipMeans){0};
        GF_TAKE(scene->arena, means[k].current, 2 * phases);
        means[k].voltage = means[k].current + phases;
    }
    for (int position = 0; position < grid->count; position++) {
        for (int k = 0; k < count; k++) {
            GfSlipPoint point;
            GF_TRY(gf_slip_point(scene, solver, position * grid->step, slips[k], count == 1, &point));
            add_point(&point, phases, gf_slip_scene(scene)->axes, 1.0 / grid->count, &means[k]);
        }
    }
    return GF_OK;
}

/* The grid covers one period, after which each phase has taken the place of its image. */
double gf_slip_largest_rms(const GfScene *scene, const GfMeanGrid *grid, const double *squares)
{
    const GfWindingSpec *winding = &scene->spec->machine.winding;
    double largest = 0;
    for (int phase = 0; phase < winding->phase_count; phase++) {
        double sum = 0;
        int count = 0, at = phase;
        do {
            sum += squares[at];
            count++;
            at = grid->images[at * winding->paths].source / winding->paths;
        } while (at != phase);
        largest = fmax(largest, sum / count);
    }
    return sqrt(largest);
}

GfStatus gf_slip_summary_prepare(GfScene *scene, void **state)
{
    GfSlipScene *motor = scene->sampler_state;
    if (!motor->summary) {
        GfSlipSummary *summary = NULL;
        GF_TAKE(scene->arena, summary, 1);
        GF_TRY(gf_mean_grid(&motor->cage, motor->feed, scene->arena, &summary->grid));
        GF_TRY(gf_slip_average(scene, motor->solver, &summary->grid, 1, &scene->spec->slip, &summary->means));
        motor->summary = summary;
    }
    *state = motor->summary;
    return GF_OK;
}

GfStatus gf_slip_recall(const GfScene *scene, const GfMeanGrid *grid, uint64_t key, GfFigureFinder find, int count,
                        const double **figures)
{
    void **memo = NULL;
    GF_TRY(gf_model_memo(scene->model, key, &memo));
    double *found = *memo;
    if (!found) {
        GF_TAKE(gf_model_arena(scene->model), found, count);
        GF_TRY(find(scene, grid, found));
        GF_TRY(gf_model_memo(scene->model, key, &memo));
        *memo = found;
    }
    *figures = found;
    return GF_OK;
}

void gf_fill_figures(GfArray *figures, int count, const double *values)
{
    for (int k = 0; k < count; k++) {
        *figures[k].values = values[k];
    }
}
