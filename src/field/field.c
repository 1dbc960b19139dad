#include "field/field.h"

#include "base/numbers.h"
#include "field/model_inside.h"
#include "field/waves.h"
#include "linear/dense.h"

#include <string.h>

int gf_field_mouth(const GfField *field, GfSide side, int column, int *count)
{
    const GfPart *part = &field->model->machine.parts[side];
    const GfPeriod *period = &field->model->radial->parts[side].period;
    if (column == part->column_count) {
        *count = part->cell_count;
        return period->repeats * period->faces;
    }
    const GfPeriodColumn *own = &period->columns[column % period->column_count];
    *count = own->kind->free + 1;
    return column / period->column_count * period->faces + own->face;
}

GfStatus gf_field_create(GfModel *model, GfArena *arena, GfField *field)
{
    if (!model->radial) {
        return GF_FAIL(GF_BAD_INPUT, "the field at a point is computed only for machines with one radial gap");
    }
    *field = (GfField){.model = model, .harmonics = model->radial->harmonics, .share = 1};
    GF_TAKE(arena, field->weights, model->machine.source_count);
    int most = 0;
    for (GfSide side = GF_STATOR; side <= GF_ROTOR; side++) {
        const GfPeriod *period = &model->radial->parts[side].period;
        most = gf_max(most, period->repeats * period->variables);
        GF_TAKE(arena, field->parts[side].arriving, field->harmonics);
        GF_TAKE(arena, field->parts[side].leaving, field->harmonics);
        GF_TAKE(arena, field->parts[side].mouths,
                period->repeats * period->faces + model->machine.parts[side].cell_count);
    }
    GF_TAKE(arena, field->work, 8 * field->harmonics + most);
    GF_TAKE(arena, field->scales, field->harmonics);
    for (int k = 0; k < field->harmonics; k++) {
        field->scales[k] = 1 / sqrt(8 * GF_PI * (k + 1));
    }
    return GF_OK;
}

/* Adds one of the period's columns, in every copy. */
static void read_faces(const GfPeriod *period, const GfPeriodColumn *column, const double *state, double *mouths)
{
    const GfColumnKind *kind = column->kind;
    for (int rear = 0; rear <= (int)kind->column->through; rear++) {
        for (int j = 0; j < kind->variables; j++) {
            int function = 0;
            const double factor = gf_column_face(kind, rear, j, &function);
            const double *variable = state + column->variables[j];
            double *face = mouths + column->face + rear * kind->apertures[0].size + function;
            for (size_t copy = 0; copy < (size_t)period->repeats; copy++) {
                face[copy * period->faces] += factor * variable[copy * period->variables];
            }
        }
    }
}

static void fill_mouths(const GfScatterer *part, const double *arriving, const double *weights, double *state,
                        double *mouths)
{
    const GfPeriod *period = &part->period;
    const int cells = period->part->cell_count;
    gf_scatterer_state(part, arriving, weights, state);
    memset(mouths, 0, (size_t)period->repeats * period->faces * sizeof *mouths);
    for (int k = 0; k < period->column_count; k++) {
        read_faces(period, &period->columns[k], state, mouths);
    }
    mouths += (size_t)period->repeats * period->faces;
    gf_scatterer_probe(part, 1, arriving, mouths, cells);
    gf_multiply(1, cells, part->source_count, 1, gf_plain(weights + part->first_source, 1),
                gf_plain(part->potentials, cells), 1, mouths, cells);
}

static void unscale(const GfField *field, const double *wave, double complex *coefficients)
{
    for (int k = 0; k < field->harmonics; k++) {
        coefficients[k] = field->scales[k] * CMPLX(wave[k], wave[field->harmonics + k]);
    }
}

static void fill_part(GfField *field, GfSide side)
{
    const GfRadial *radial = field->model->radial;
    const GfScatterer *part = &radial->parts[side];
    const int count = field->harmonics;
    double *arriving = field->work + 4 * count;
    double *emitted = field->work + 6 * count;
    memset(arriving, 0, 2 * count * sizeof *arriving);
    for (int from = 0; from < 2; from++) {
        gf_bands_apply(&radial->gap.crossing[side][from], 2, field->work + from * 2 * count, arriving);
    }
    gf_waves_turn(count, radial->phases[side], -1, 1, arriving, arriving);
    gf_waves_turn(count, radial->phases[side], -1, 1, field->work + side * 2 * count, emitted);
    if (part->unknowns > 0) {
        fill_mouths(part, arriving, field->weights, field->work + 8 * count, field->parts[side].mouths);
    }
    gf_waves_add_scaled(count, part->echo, 1, emitted, arriving, arriving);
    unscale(field, arriving, field->parts[side].arriving);
    gf_waves_add_scaled(count, part->reflection, 1, arriving, emitted, emitted);
    unscale(field, emitted, field->parts[side].leaving);
}

GfStatus gf_field_solve(GfField *field, double angle, int slice, const double *weights)
{
    const GfModel *model = field->model;
    GfRadial *radial = model->radial;
    const int length = 2 * field->harmonics;
    field->pose = gf_slice_pose(&model->machine, &model->slices[slice], angle);
    field->turn = model->slices[slice].turns[GF_STATOR];
    field->share = model->slices[slice].share;
    memmove(field->weights, weights, radial->sources * sizeof *weights);
    GF_TRY(gf_model_blame(gf_radial_solve(radial, &field->pose), angle));
    for (int side = 0; side < 2; side++) {
        /* A part without columns emits nothing for the other's sources. */
        const GfScatterer *part = &radial->parts[side];
        const int first = part->unknowns > 0 ? 0 : part->first_source;
        gf_multiply(1, length, part->unknowns > 0 ? radial->sources : part->source_count, 1,
                    gf_plain(weights + first, 1), gf_plain(radial->emitted[side] + (size_t)first * length, length), 0,
                    field->work + side * length, length);
    }
    fill_part(field, GF_STATOR);
    fill_part(field, GF_ROTOR);
    return GF_OK;
}

/* The size of one harmonic of the flux density, to within a constant. */
static double density_at_face(const GfPartField *part, int n)
{
    const double complex arriving = part->arriving[n - 1], leaving = part->leaving[n - 1];
    return n * (fabs(creal(arriving)) + fabs(cimag(arriving)) + fabs(creal(leaving)) + fabs(cimag(leaving)));
}

int gf_field_repeats(const GfField *field)
{
    const GfPartField *stator = &field->parts[GF_STATOR];
    double peak = 0;
    for (int n = 1; n <= field->harmonics; n++) {
        const double density = density_at_face(stator, n);
        peak = density > peak ? density : peak;
    }
    int repeats = field->model->machine.parts[GF_STATOR].symmetry;
    for (int n = 1; n <= field->harmonics && repeats != 1; n++) {
        if (density_at_face(stator, n) > GF_ROUNDING_SHARE * peak) {
            repeats = gf_gcd(n, repeats);
        }
    }
    return gf_max(repeats, 1);
}

void gf_field_stress(const GfField *field, double *torque, double complex *force)
{
    const GfMachine *machine = &field->model->machine;
    const GfPart *stator = &machine->parts[GF_STATOR];
    const double complex *arriving = field->parts[GF_STATOR].arriving;
    const double complex *leaving = field->parts[GF_STATOR].leaving;
    const double scale = 8 * GF_PI * machine->length / GF_MU0;
    *torque = 0;
    *force = 0;
    for (int k = 0; k < field->harmonics; k++) {
        *torque += scale * (k + 1) * (k + 1) * cimag(arriving[k] * conj(leaving[k]));
        if (k > 0) {
            const double complex pair =
                stator->away > 0 ? arriving[k - 1] * conj(leaving[k]) : -leaving[k - 1] * conj(arriving[k]);
            *force += scale / stator->radius * k * (k + 1) * pair;
        }
    }
    *torque -= cimag(conj(field->pose.centre) * *force);
}
