/* The contour inside a slot. The field there is linear in a few variables: the flux through the mouth, in its aperture
 * functions, and the current in each coil side. So the forces are quadratic forms in them, the same for every slot. */
#include "base/hash.h"
#include "base/quadrature.h"
#include "field/contour.h"
#include "linear/dense.h"

#include <string.h>

/* What the forms give: each is a radial force, a tangential force and a moment. */
enum { LINE, CLOCKWISE, COUNTER_CLOCKWISE, WRENCHES, FORMS = 3 * WRENCHES };

/* A coil side's outline has these points along each edge of each half, and its corners. */
enum { NODES = 24, RADII = NODES + 2, ANGLES = 2 * NODES + 3 };

/* Some of a source's current in one slot. */
typedef struct {
    int source, variable; /* among those of all the slots */
    double turns;
} Share;

struct GfSlotContour {
    const GfSlotRow *slots;
    const GfColumnKind *kind;
    double *forms; /* variables x FORMS x variables */
    int share_count;
    Share *shares;
    double *variables, *products;
};

/* A field in which one variable of the kind's first column is 1, and all else is 0. */
typedef struct {
    GfField field;
    GfModel model;
    GfSource source;
    GfPatch patch;
} Unit;

static GfStatus make_unit(const GfField *field, const GfColumnKind *kind, int variable, GfArena *scratch, Unit *unit)
{
    const GfColumn *column = kind->column;
    GF_TRY(gf_field_create(field->model, scratch, &unit->field));
    if (variable < kind->free) {
        int count = 0;
        const int mouth = gf_field_mouth(field, GF_STATOR, (int)(column - kind->part->columns), &count);
        unit->field.parts[GF_STATOR].mouths[mouth + 1 + variable] = 1;
        return GF_OK;
    }
    unit->patch = kind->loads[variable - kind->free].patch;
    unit->patch.side = GF_STATOR;
    unit->patch.home = GF_IN_CELL;
    unit->patch.index += column->first_cell;
    unit->patch.from += column->centre;
    unit->patch.to += column->centre;
    unit->source = (GfSource){.patch_count = 1, .patches = &unit->patch};
    unit->model = *field->model;
    unit->model.machine.sources = &unit->source;
    unit->model.machine.source_count = 1;
    unit->field.model = &unit->model;
    unit->field.weights[0] = 1;
    return GF_OK;
}

/* The forms while they are found. */
typedef struct {
    const GfColumnKind *kind;
    GfArena scratch;
    int count; /* of the variables that any slot uses */
    int *used;
    Unit *units;
    double *forms;
} Survey;

static void add_form(const Survey *survey, int wrench, int a, int b, GfWrench value)
{
    const int size = survey->kind->variables;
    double *entry = survey->forms + ((size_t)a * FORMS + 3 * wrench) * size + b;
    entry[0] += creal(value.force);
    entry[size] += cimag(value.force);
    entry[2 * size] += value.moment;
}

static GfStatus survey_line(Survey *survey, int cell, double from, double to, double scale)
{
    const GfColumn *column = survey->kind->column;
    GfRadialRule rule;
    GfPoint *points = NULL;
    GF_TRY(gf_radial_rule(from, to, (double[]){scale, scale}, INFINITY, &survey->scratch, &rule));
    GF_TAKE(&survey->scratch, points, (size_t)survey->count * rule.count);
    for (int a = 0; a < survey->count; a++) {
        GF_TRY(gf_field_on_grid(&survey->units[a].field, GF_STATOR, GF_IN_CELL, column->first_cell + cell, rule.count,
                                rule.radii, 1, &column->centre, points + (size_t)a * rule.count));
    }
    for (int a = 0; a < survey->count; a++) {
        for (int b = 0; b < survey->count; b++) {
            const GfPoint *p = points + (size_t)a * rule.count, *q = points + (size_t)b * rule.count;
            GfWrench sum = {0};
            for (int k = 0; k < rule.count; k++) {
                gf_add_line_stress(&rule, k, p[k].radial + I * p[k].tangential, q[k].radial + I * q[k].tangential,
                                   &sum);
            }
            add_form(survey, LINE, survey->used[a], survey->used[b], sum);
        }
    }
    return GF_OK;
}

/* The field has a kink where one coil side ends and the next begins, so the line is cut there. */
static GfStatus survey_cell(Survey *survey, int index)
{
    const GfColumnKind *kind = survey->kind;
    const GfCell *cell = gf_column_cell(kind, index);
    const double half =
        fmin(kind->apertures[index].half, kind->apertures[gf_min(index + 1, kind->aperture_count - 1)].half);
    double from = cell->inner;
    while (from < cell->outer) {
        double to = cell->outer;
        for (int k = 0; k < kind->load_count; k++) {
            const GfPatch *patch = &kind->loads[k].patch;
            to = patch->index == index && patch->inner > from * (1 + 1e-9) ? fmin(to, patch->inner) : to;
        }
        GF_TRY(survey_line(survey, index, from, to, 0.5 * half * cell->inner));
        from = to;
    }
    return GF_OK;
}

typedef struct {
    double radii[RADII], radial_weights[RADII];
    double angles[ANGLES], angle_weights[ANGLES]; /* from the slot's centre */
    GfPoint points[RADII][ANGLES];
} Outline;

/* The Lorentz force is J grad A, so it is J times the integral of A n round the outline, and A is far smoother than
 * B near the corners of the iron. `first` is the half's first angle. */
static GfWrench outline_integral(const Outline *outline, int first)
{
    const int last = first + NODES + 1;
    const double complex before = I * gf_phasor(outline->angles[first]), after = I * gf_phasor(outline->angles[last]);
    GfWrench sum = {0};
    for (int k = 1; k <= NODES; k++) {
        const double start = outline->points[k][first].potential, end = outline->points[k][last].potential;
        const double rise = outline->points[RADII - 1][first + k].potential * outline->radii[RADII - 1] -
                            outline->points[0][first + k].potential * outline->radii[0];
        sum.force += outline->radial_weights[k] * (end * after - start * before) +
                     outline->angle_weights[first + k] * rise * gf_phasor(outline->angles[first + k]);
        sum.moment += outline->radial_weights[k] * outline->radii[k] * (end - start);
    }
    return sum;
}

static GfStatus survey_coil_side(Survey *survey, int variable)
{
    const GfColumn *column = survey->kind->column;
    const GfPatch *patch = &survey->kind->loads[variable - survey->kind->free].patch;
    const double density =
        2 / ((patch->outer * patch->outer - patch->inner * patch->inner) * (patch->to - patch->from));
    const double middle = fmin(fmax(0, patch->from), patch->to);
    Outline *outline = NULL;
    GF_TAKE(&survey->scratch, outline, 1);
    outline->radii[0] = patch->inner;
    outline->radii[RADII - 1] = patch->outer;
    outline->angles[0] = patch->from;
    outline->angles[NODES + 1] = middle;
    outline->angles[ANGLES - 1] = patch->to;
    gf_gauss(NODES, patch->inner, patch->outer, outline->radii + 1, outline->radial_weights + 1);
    gf_gauss(NODES, patch->from, middle, outline->angles + 1, outline->angle_weights + 1);
    gf_gauss(NODES, middle, patch->to, outline->angles + NODES + 2, outline->angle_weights + NODES + 2);
    double angles[ANGLES];
    for (int k = 0; k < ANGLES; k++) {
        angles[k] = column->centre + outline->angles[k];
    }
    for (int a = 0; a < survey->count; a++) {
        GF_TRY(gf_field_on_grid(&survey->units[a].field, GF_STATOR, GF_IN_CELL, column->first_cell + patch->index,
                                RADII, outline->radii, ANGLES, angles, &outline->points[0][0]));
        for (int half = 0; half < 2; half++) {
            const GfWrench sum = outline_integral(outline, half * (NODES + 1));
            add_form(survey, CLOCKWISE + half, variable, survey->used[a],
                     (GfWrench){density * sum.force, density * sum.moment});
        }
    }
    return GF_OK;
}

static GfStatus survey_slot(const GfSlotContour *contour, const GfField *field, Survey *survey)
{
    const GfColumnKind *kind = survey->kind;
    GF_TAKE(&survey->scratch, survey->used, kind->variables);
    GF_TAKE(&survey->scratch, survey->units, kind->variables);
    for (int variable = 0; variable < kind->variables; variable++) {
        bool used = variable < kind->free;
        for (int k = 0; k < contour->share_count && !used; k++) {
            used = contour->shares[k].variable % kind->variables == variable;
        }
        if (used) {
            GF_TRY(make_unit(field, kind, variable, &survey->scratch, &survey->units[survey->count]));
            survey->used[survey->count++] = variable;
        }
    }
    for (int cell = 0; cell < kind->column->cell_count; cell++) {
        GF_TRY(survey_cell(survey, cell));
    }
    for (int a = kind->free; a < survey->count; a++) {
        GF_TRY(survey_coil_side(survey, survey->used[a]));
    }
    return GF_OK;
}

/* The forms are kept with the model, for the scenarios that share it. */
static GfStatus find_forms(GfSlotContour *contour, const GfField *field)
{
    const size_t size = (size_t)contour->kind->variables;
    void **memo = NULL;
    GF_TRY(gf_model_memo(field->model, gf_hash_bytes(GF_HASH_START, "slot forms", strlen("slot forms")), &memo));
    if (!*memo) {
        Survey survey = {.kind = contour->kind};
        GF_TAKE(gf_model_arena(field->model), survey.forms, size * FORMS * size);
        const GfStatus status = survey_slot(contour, field, &survey);
        gf_arena_clear(&survey.scratch);
        GF_TRY(status);
        *memo = survey.forms;
    }
    contour->forms = *memo;
    return GF_OK;
}

static GfStatus list_shares(GfSlotContour *contour, const GfMachine *machine, GfArena *arena)
{
    const GfPart *stator = &machine->parts[GF_STATOR];
    const GfColumnKind *kind = contour->kind;
    int patches = 0;
    for (int k = 0; k < machine->circuit_count; k++) {
        patches += machine->sources[k].patch_count;
    }
    GF_TAKE(arena, contour->shares, patches);
    for (int k = 0; k < machine->circuit_count; k++) {
        for (int j = 0; j < machine->sources[k].patch_count; j++) {
            const GfPatch *patch = &machine->sources[k].patches[j];
            if (patch->side == GF_STATOR && patch->home == GF_IN_CELL) {
                const GfColumn *column = &stator->columns[gf_column_of_cell(stator, patch->index)];
                const int variable = kind->free + gf_column_find_load(kind, column, patch);
                contour->shares[contour->share_count++] =
                    (Share){k, column->slot * kind->variables + variable, patch->strength};
            }
        }
    }
    return GF_OK;
}

GfStatus gf_slot_contour_create(const GfField *field, const GfSlotRow *slots, GfArena *arena, GfSlotContour **contour)
{
    const GfPeriod *period = &field->model->radial->parts[GF_STATOR].period;
    GF_TAKE(arena, *contour, 1);
    GfSlotContour *made = *contour;
    made->slots = slots;
    made->kind = period->columns[slots->columns[0] % period->column_count].kind;
    GF_TAKE(arena, made->variables, (size_t)slots->count * made->kind->variables);
    GF_TAKE(arena, made->products, (size_t)slots->count * FORMS * made->kind->variables);
    GF_TRY(list_shares(made, &field->model->machine, arena));
    return find_forms(made, field);
}

static void gather_variables(const GfSlotContour *contour, const GfField *field)
{
    const size_t size = (size_t)contour->kind->variables;
    memset(contour->variables, 0, contour->slots->count * size * sizeof *contour->variables);
    for (int k = 0; k < contour->slots->count; k++) {
        int count = 0;
        const int mouth = gf_field_mouth(field, GF_STATOR, contour->slots->columns[k], &count);
        memcpy(contour->variables + k * size, field->parts[GF_STATOR].mouths + mouth + 1,
               (size_t)contour->kind->free * sizeof *contour->variables);
    }
    for (const Share *share = contour->shares; share < contour->shares + contour->share_count; share++) {
        contour->variables[share->variable] += field->weights[share->source] * share->turns;
    }
}

/* Whether the variables `from` to `to`, which have one unit, are in every slot as in the field's first period. */
static bool variables_repeat(const GfSlotContour *contour, int repeats, int from, int to)
{
    const int size = contour->kind->variables, period = contour->slots->count / repeats;
    double peak = 0, departure = 0;
    for (int k = 0; k < contour->slots->count; k++) {
        const double *own = contour->variables + (size_t)k * size;
        const double *first = contour->variables + (size_t)(k % period) * size;
        for (int j = from; j < to; j++) {
            peak = fabs(own[j]) > peak ? fabs(own[j]) : peak;
            departure = fabs(own[j] - first[j]) > departure ? fabs(own[j] - first[j]) : departure;
        }
    }
    return departure <= GF_ROUNDING_SHARE * peak;
}

/* Currents that cancel within a slot may break the symmetry and hardly show in the gap. */
int gf_slot_contour_load(const GfSlotContour *contour, const GfField *field, int repeats)
{
    const GfColumnKind *kind = contour->kind;
    gather_variables(contour, field);
    return repeats > 1 && variables_repeat(contour, repeats, 0, kind->free) &&
                   variables_repeat(contour, repeats, kind->free, kind->variables)
               ? repeats
               : 1;
}

void gf_slot_contour_add(const GfSlotContour *contour, int repeats, GfWrench *lines, GfWrench (*halves)[2])
{
    const int size = contour->kind->variables, count = contour->slots->count / repeats;
    gf_multiply(count, FORMS * size, size, 1, gf_plain(contour->variables, size),
                gf_plain(contour->forms, FORMS * size), 0, contour->products, FORMS * size);
    for (int k = 0; k < count; k++) {
        const double *variables = contour->variables + (size_t)k * size;
        const double *products = contour->products + (size_t)k * FORMS * size;
        double sums[FORMS] = {0};
        for (int j = 0; j < size; j++) {
            for (int form = 0; form < FORMS; form++) {
                sums[form] += products[form * size + j] * variables[j];
            }
        }
        lines[k].force += sums[3 * LINE] + I * sums[3 * LINE + 1];
        lines[k].moment += sums[3 * LINE + 2];
        for (int half = 0; half < 2; half++) {
            const double *own = sums + 3 * (CLOCKWISE + half);
            halves[k][half] = (GfWrench){own[0] + I * own[1], own[2]};
        }
    }
}
