#include "field/teeth.h"

#include "field/contour.h"
#include "machine/parts.h"

#include <string.h>

/* The circle lies this share of the way across the least gap. The series of its stress leaves out the harmonics that
 * do not cross the gap, so it should be far from the slots; the centre lines should stay clear of the rotor. */
static const double across_gap = 0.75;

/* Behind the core nothing is in the way, and the circle lies where the last harmonic has fallen by e to this power. */
static const double decay_behind = 9;

struct GfTeeth {
    GfSlotRow slots;
    double complex *half_pitches; /* e^(i pitch / 2) */
    GfAirContour *gap, *behind;   /* the second may be NULL */
    GfSlotContour *inside;
    GfRadialRule *ring_rules;
    GfWrench *lines, *teeth, (*halves)[2];
};

static GfStatus list_slots(const GfPart *stator, GfArena *arena, GfTeeth *teeth)
{
    GfSlotRow *slots = &teeth->slots;
    for (int k = 0; k < stator->column_count; k++) {
        slots->count += stator->columns[k].slot >= 0;
    }
    slots->repeats = stator->symmetry;
    GF_TAKE(arena, slots->columns, slots->count);
    GF_TAKE(arena, slots->centres, slots->count);
    GF_TAKE(arena, slots->pitches, slots->count);
    GF_TAKE(arena, slots->axes, slots->count);
    GF_TAKE(arena, teeth->half_pitches, slots->count);
    for (int k = 0; k < stator->column_count; k++) {
        const GfColumn *column = &stator->columns[k];
        if (column->slot >= 0) {
            const GfCell *mouth = &stator->cells[column->first_cell], *last = mouth + column->cell_count - 1;
            slots->columns[column->slot] = k;
            slots->centres[column->slot] = column->centre;
            slots->half_mouth = stator->core_radius * (mouth->to - mouth->from) / 2;
            slots->bottom = gf_far_side(last, stator->away);
        }
    }
    for (int k = 0; k < slots->count; k++) {
        slots->pitches[k] =
            GF_TURN - fmod(slots->centres[k] - slots->centres[(k + 1) % slots->count] + 2 * GF_TURN, GF_TURN);
        slots->axes[k] = gf_phasor(slots->centres[k]);
        teeth->half_pitches[k] = gf_phasor(slots->pitches[k] / 2);
    }
    return GF_OK;
}

static GfStatus close_behind(const GfPart *stator, int harmonics, GfArena *arena, GfTeeth *teeth)
{
    for (const GfColumn *column = stator->columns; column < stator->columns + stator->column_count; column++) {
        if (column->through) {
            const GfCell *last = &stator->cells[column->first_cell + column->cell_count - 1];
            const double edge = gf_far_side(last, stator->away);
            return gf_air_contour_create(&teeth->slots, harmonics, edge,
                                         edge * exp(stator->away * decay_behind / harmonics),
                                         teeth->slots.half_mouth * edge / stator->core_radius, arena, &teeth->behind);
        }
    }
    return GF_OK;
}

GfStatus gf_teeth_create(GfModel *model, GfArena *arena, GfTeeth **teeth)
{
    const GfPart *stator = &model->machine.parts[GF_STATOR];
    const double gap = gf_least_gap(&model->machine);
    GfField field;
    GF_TAKE(arena, *teeth, 1);
    GfTeeth *made = *teeth;
    GF_TRY(gf_field_create(model, arena, &field));
    GF_TRY(list_slots(stator, arena, made));
    made->slots.fourier = model->radial->parts[GF_STATOR].period.fourier;
    /* Magnets on the face have corners of their own, which may lie on a centre line. */
    const double clearance =
        gf_part_ring(stator, GF_HOLDS_MAGNETS) >= 0 ? fmin(made->slots.half_mouth, gap / 16) : made->slots.half_mouth;
    GF_TRY(gf_air_contour_create(&made->slots, field.harmonics, stator->radius,
                                 stator->radius - stator->away * across_gap * gap, clearance, arena, &made->gap));
    GF_TRY(close_behind(stator, field.harmonics, arena, made));
    GF_TRY(gf_slot_contour_create(&field, &made->slots, arena, &made->inside));
    GF_TAKE(arena, made->ring_rules, stator->ring_count);
    for (int k = 0; k < stator->ring_count; k++) {
        GF_TRY(gf_radial_rule(stator->rings[k].inner, stator->rings[k].outer, (double[]){clearance, clearance},
                              INFINITY, arena, &made->ring_rules[k]));
    }
    GF_TAKE(arena, made->lines, made->slots.count);
    GF_TAKE(arena, made->teeth, made->slots.count);
    GF_TAKE(arena, made->halves, made->slots.count);
    return GF_OK;
}

/* On the edge between two magnets, the mean of both. */
static double radial_remanence(const GfField *field, int ring, double angle)
{
    const GfMachine *machine = &field->model->machine;
    double sum = 0;
    for (int k = machine->circuit_count; k < machine->source_count; k++) {
        const GfSource *source = &machine->sources[k];
        for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
            const double middle = (patch->from + patch->to) / 2, offset = remainder(angle - middle, GF_TURN);
            const double inside = (patch->to - patch->from) / 2 - fabs(offset);
            if (patch->side == GF_STATOR && patch->home == GF_IN_RING && patch->index == ring && inside > -1e-9) {
                sum += field->weights[k] * patch->strength * (inside < 1e-9 ? 0.5 : 1) *
                       cos(patch->tilt + patch->twist * (middle + offset - patch->axis));
            }
        }
    }
    return sum;
}

/* A ring is cut at the centre lines, and each piece goes with its tooth. The air in such a cut has the ring's B_theta
 * and its H_r. */
static GfStatus cross_ring(GfTeeth *teeth, const GfField *field, int ring, int count, GfArena *scratch)
{
    const GfRadialRule *rule = &teeth->ring_rules[ring];
    const GfSlotRow *slots = &teeth->slots;
    const double permeability = field->model->machine.parts[GF_STATOR].rings[ring].permeability;
    GfPoint *points = NULL;
    GF_TAKE(scratch, points, (size_t)rule->count * count);
    GF_TRY(
        gf_field_on_grid(field, GF_STATOR, GF_IN_RING, ring, rule->count, rule->radii, count, slots->centres, points));
    for (int k = 0; k < count; k++) {
        const double remanence = radial_remanence(field, ring, slots->centres[k]);
        for (int j = 0; j < rule->count; j++) {
            const GfPoint *point = &points[(size_t)j * count + k];
            const double complex density = (point->radial - remanence) / permeability + I * point->tangential;
            gf_add_line_stress(rule, j, density, density, &teeth->lines[k]);
        }
    }
    return GF_OK;
}

static GfStatus cross_air(GfTeeth *teeth, const GfField *field, int repeats, GfArena *scratch)
{
    double complex *waves = NULL;
    GF_TRY(gf_spectra_leaving_waves(field, GF_STATOR, repeats, gf_air_contour_harmonics(teeth->gap), scratch, &waves));
    GF_TRY(gf_air_contour_add(teeth->gap, repeats, field->parts[GF_STATOR].arriving, waves + 1, teeth->lines,
                              teeth->teeth));
    for (int ring = 0; ring < field->model->machine.parts[GF_STATOR].ring_count; ring++) {
        GF_TRY(cross_ring(teeth, field, ring, teeth->slots.count / repeats, scratch));
    }
    if (!teeth->behind) {
        return GF_OK;
    }
    GF_TRY(gf_spectra_rear_flux(field, GF_STATOR, gf_air_contour_harmonics(teeth->behind), scratch, &waves));
    for (int n = 1; n <= gf_air_contour_harmonics(teeth->behind); n++) {
        waves[n] /= n;
    }
    return gf_air_contour_add(teeth->behind, repeats, NULL, waves + 1, teeth->lines, teeth->teeth);
}

/* To tooth or slot k, and to its like in each later period of the field. */
static void add_load(const GfSlotRow *slots, GfLoads loads, int k, int period, double length, GfWrench wrench)
{
    for (; k < slots->count; k += period) {
        loads.force[2 * k] += length * creal(wrench.force);
        loads.force[2 * k + 1] += length * cimag(wrench.force);
        loads.moment[k] += length * (wrench.moment - slots->bottom * cimag(wrench.force));
    }
}

/* The stress on the contour is the force on all that it holds: the iron, and half of each slot's conductors. */
static GfWrench on_iron(const GfTeeth *teeth, int k, int period)
{
    const int next = (k + 1) % period;
    const double complex half = teeth->half_pitches[k];
    const GfWrench *start = &teeth->lines[k], *end = &teeth->lines[next];
    const GfWrench *first = &teeth->halves[k][1], *second = &teeth->halves[next][0];
    return (GfWrench){(teeth->teeth[k].force * conj(teeth->slots.axes[k]) - start->force - first->force) * conj(half) +
                          (end->force - second->force) * half,
                      teeth->teeth[k].moment + end->moment - start->moment - first->moment - second->moment};
}

GfStatus gf_teeth_add(GfTeeth *teeth, const GfField *field, double share, GfLoads on_teeth, GfLoads on_slots)
{
    const GfSlotRow *slots = &teeth->slots;
    const double length = share * field->model->machine.length;
    const int repeats = gf_slot_contour_load(teeth->inside, field, gf_field_repeats(field));
    const int period = slots->count / repeats;
    memset(teeth->lines, 0, (size_t)period * sizeof *teeth->lines);
    memset(teeth->teeth, 0, (size_t)period * sizeof *teeth->teeth);
    GfArena scratch = {0};
    const GfStatus status = cross_air(teeth, field, repeats, &scratch);
    gf_arena_clear(&scratch);
    GF_TRY(status);
    gf_slot_contour_add(teeth->inside, repeats, teeth->lines, teeth->halves);
    for (int k = 0; k < period; k++) {
        const GfWrench *halves = teeth->halves[k];
        add_load(slots, on_teeth, k, period, length, on_iron(teeth, k, period));
        add_load(slots, on_slots, k, period, length,
                 (GfWrench){halves[0].force + halves[1].force, halves[0].moment + halves[1].moment});
    }
    return GF_OK;
}

void gf_teeth_adopt_waves(GfField *field, const GfPartField *waves)
{
    const GfScatterer *stator = &field->model->radial->parts[GF_STATOR];
    const GfPeriod *period = &stator->period;
    const int count = field->harmonics;
    GfPartField *own = &field->parts[GF_STATOR];
    double *wave = field->work, *state = field->work + 2 * count;
    for (int k = 0; k < count; k++) {
        const double complex emitted = waves->leaving[k] - stator->reflection[k] * waves->arriving[k];
        const double complex rest = (waves->arriving[k] - stator->echo[k] * emitted) * sqrt(8 * GF_PI * (k + 1));
        wave[k] = creal(rest);
        wave[count + k] = cimag(rest);
        own->arriving[k] = waves->arriving[k];
        own->leaving[k] = waves->leaving[k];
    }
    gf_scatterer_state(stator, wave, field->weights, state);
    for (int k = 0; k < period->part->column_count; k++) {
        const GfPeriodColumn *column = &period->columns[k % period->column_count];
        const double *variables = state + (size_t)(k / period->column_count) * period->variables;
        int size = 0;
        double *mouth = own->mouths + gf_field_mouth(field, GF_STATOR, k, &size);
        for (int j = 1; j < size; j++) {
            mouth[j] = variables[column->variables[j - 1]]; /* function 0 is the slot's current, which stays */
        }
    }
}
