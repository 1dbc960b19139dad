#include "field/period.h"

#include "base/numbers.h"
#include "linear/dense.h"
#include "machine/parts.h"

int gf_column_of_cell(const GfPart *part, int cell)
{
    int low = 0;
    for (int high = part->column_count; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(part->columns[middle].first_cell <= cell ? &low : &high) = middle;
    }
    return low;
}

static bool in_cells(const GfPatch *patch, GfSide side)
{
    return patch->side == side && patch->home == GF_IN_CELL;
}

static GfStatus find_kinds(GfPeriod *period, const GfResolution *resolution, int patches, GfArena *arena)
{
    const GfPart *part = period->part;
    GF_TAKE(arena, period->columns, period->column_count);
    GF_TAKE(arena, period->kinds, period->column_count);
    for (int k = 0; k < period->column_count; k++) {
        GfColumnKind *kind = period->kinds;
        while (kind < period->kinds + period->kind_count && !gf_columns_alike(part, kind->column, &part->columns[k])) {
            kind++;
        }
        if (kind == period->kinds + period->kind_count) {
            GF_TRY(gf_column_begin(part, &part->columns[k], resolution, patches, arena, kind));
            period->kind_count++;
        }
        period->columns[k].kind = kind;
    }
    return GF_OK;
}

static void add_load(const GfPeriod *period, int column, const GfPatch *patch)
{
    GfColumnKind *kind = period->kinds + (period->columns[column % period->column_count].kind - period->kinds);
    gf_column_add_load(kind, &period->part->columns[column], patch);
}

static GfStatus condense_kinds(const GfMachine *machine, GfSide side, const GfResolution *resolution, GfArena *arena,
                               GfArena *scratch, GfPeriod *period)
{
    const GfSource *end = machine->sources + machine->source_count;
    int patches = 0;
    for (const GfSource *source = machine->sources; source < end; source++) {
        patches += source->patch_count;
    }
    GF_TRY(find_kinds(period, resolution, patches, arena));
    for (const GfSource *source = machine->sources; source < end; source++) {
        for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
            if (in_cells(patch, side)) {
                add_load(period, gf_column_of_cell(period->part, patch->index), patch);
            }
        }
    }
    for (int k = 0; k < period->kind_count; k++) {
        GF_TRY(gf_column_condense(&period->kinds[k], arena, scratch));
    }
    return GF_OK;
}

static GfStatus number_variables(GfPeriod *period, GfArena *arena)
{
    for (int k = 0; k < period->column_count; k++) {
        period->rear += period->columns[k].kind->rear;
        period->free += period->columns[k].kind->free;
        period->variables += period->columns[k].kind->variables;
        period->columns[k].face = period->faces;
        period->faces += period->columns[k].kind->free + 1;
    }
    int next[3] = {0, period->rear, period->free};
    GF_TAKE(arena, period->probes, period->cell_count);
    for (int k = 0; k < period->column_count; k++) {
        const GfColumnKind *kind = period->columns[k].kind;
        const GfColumn *column = &period->part->columns[k];
        GF_TAKE(arena, period->columns[k].variables, kind->variables);
        for (int j = 0; j < kind->variables; j++) {
            period->columns[k].variables[j] = next[(j >= kind->rear) + (j >= kind->free)]++;
        }
        for (int j = 0; j < column->cell_count; j++) {
            period->probes[column->first_cell + j] = period->columns[k].variables[kind->free + j];
        }
    }
    return GF_OK;
}

static GfStatus fill_fourier(GfPeriod *period, GfArena *arena, GfArena *scratch)
{
    const size_t count = (size_t)period->repeats;
    double complex *turns = NULL;
    GF_TAKE(scratch, turns, count);
    GF_TAKE(arena, period->fourier, count * count);
    for (size_t j = 0; j < count; j++) {
        turns[j] = gf_phasor(GF_TURN * (double)j / (double)count);
    }
    for (size_t row = 0; row < count; row++) {
        const size_t wave = (row + 1) / 2;
        const double scale = sqrt((2 * wave % count == 0 ? 1.0 : 2.0) / (double)count);
        for (size_t j = 0; j < count; j++) {
            const double complex turn = turns[wave * j % count];
            period->fourier[row * count + j] = scale * (row > 0 && row % 2 == 0 ? cimag(turn) : creal(turn));
        }
    }
    return GF_OK;
}

GfStatus gf_period_create(const GfMachine *machine, GfSide side, const GfResolution *resolution, GfArena *arena,
                          GfArena *scratch, GfPeriod *period)
{
    const GfPart *part = &machine->parts[side];
    *period = (GfPeriod){.part = part,
                         .repeats = part->symmetry,
                         .column_count = part->column_count / part->symmetry,
                         .cell_count = part->cell_count / part->symmetry};
    GF_TRY(condense_kinds(machine, side, resolution, arena, scratch, period));
    GF_TRY(number_variables(period, arena));
    return fill_fourier(period, arena, scratch);
}

void gf_period_add_loads(const GfPeriod *period, GfSide side, const GfSource *source, double *variables, size_t stride)
{
    for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
        if (in_cells(patch, side)) {
            const int column = gf_column_of_cell(period->part, patch->index);
            const GfPeriodColumn *own = &period->columns[column % period->column_count];
            const int variable =
                own->variables[own->kind->free + gf_column_find_load(own->kind, &period->part->columns[column], patch)];
            variables[column / period->column_count * stride + variable] += patch->strength;
        }
    }
}

/* The air on one side of the core. Its Green's function on the iron is -ln|2 sin((theta - theta') / 2)| / pi:
 * the sum of all harmonics in closed form. */
typedef struct {
    const GfPeriod *period;
    bool rear;
    double permeability;
    GfApertureRule *rules; /* by kind */
    double *kernel, *half, *block;
} Air;

static const GfAperture *face_of(const Air *air, const GfColumnKind *kind)
{
    if (!air->rear) {
        return &kind->apertures[0];
    }
    return kind->column->through ? &kind->apertures[kind->column->cell_count] : NULL;
}

static void integrate_pair(const Air *air, int first, int second)
{
    const GfPeriod *period = air->period;
    const GfColumnKind *kinds[2] = {period->columns[first].kind, period->columns[second % period->column_count].kind};
    const GfApertureRule *p = &air->rules[kinds[0] - period->kinds];
    const GfApertureRule *q = &air->rules[kinds[1] - period->kinds];
    const int rows = face_of(air, kinds[0])->size;
    const int columns = face_of(air, kinds[1])->size;
    const double apart = period->part->columns[first].centre - period->part->columns[second].centre;
    for (size_t i = 0; i < (size_t)p->count; i++) {
        for (int j = 0; j < q->count; j++) {
            const double half = (apart + p->offsets[i] - q->offsets[j]) / 2;
            air->kernel[i * q->count + j] = -log(first == second ? gf_sinc(half) : fabs(2 * sin(half)));
        }
    }
    gf_multiply(p->count, columns, q->count, 1, gf_plain(air->kernel, q->count), gf_plain(q->weights, columns), 0,
                air->half, columns);
    gf_multiply(rows, columns, p->count, 1, gf_transposed(p->weights, rows), gf_plain(air->half, columns), 0,
                air->block, columns);
    if (first == second) {
        gf_aperture_add_logarithm(face_of(air, kinds[0]), air->block);
    }
}

static void add_pair(const Air *air, int first, int second, double *energy)
{
    const GfPeriod *period = air->period;
    const GfPeriodColumn *p = &period->columns[first];
    const GfPeriodColumn *q = &period->columns[second % period->column_count];
    if (!face_of(air, p->kind) || !face_of(air, q->kind)) {
        return;
    }
    integrate_pair(air, first, second);
    const size_t columns = (size_t)face_of(air, q->kind)->size;
    const size_t size = (size_t)period->variables;
    energy += second / period->column_count * size * size;
    for (int i = 0; i < p->kind->variables; i++) {
        int row = 0;
        const double scale = air->permeability / GF_PI * gf_column_face(p->kind, air->rear, i, &row);
        for (int j = 0; j < q->kind->variables && scale != 0; j++) {
            int column = 0;
            const double factor = gf_column_face(q->kind, air->rear, j, &column);
            energy[p->variables[i] * size + q->variables[j]] += scale * factor * air->block[row * columns + column];
        }
    }
}

static double narrowest_tooth(const GfPeriod *period)
{
    const GfPart *part = period->part;
    double least = GF_TURN;
    for (int k = 0; k < period->column_count; k++) {
        const int next = (k + 1) % part->column_count;
        const double from = part->cells[part->columns[k].first_cell].to;
        least = fmin(least, part->cells[part->columns[next].first_cell].from + (next == 0 ? GF_TURN : 0) - from);
    }
    return least;
}

static GfStatus add_air(Air air, GfArena *scratch, double *energy)
{
    const GfPeriod *period = air.period;
    size_t most = 0;
    GF_TAKE(scratch, air.rules, period->kind_count);
    for (int k = 0; k < period->kind_count; k++) {
        const GfAperture *face = face_of(&air, &period->kinds[k]);
        if (face) {
            GF_TRY(gf_aperture_rule(face, narrowest_tooth(period), scratch, &air.rules[k]));
            most = (size_t)gf_max((int)most, gf_max(face->size, air.rules[k].count));
        }
    }
    GF_TAKE(scratch, air.kernel, most * most);
    GF_TAKE(scratch, air.half, most * most);
    GF_TAKE(scratch, air.block, most * most);
    for (int first = 0; first < period->column_count; first++) {
        for (int second = 0; second < period->part->column_count; second++) {
            add_pair(&air, first, second, energy);
        }
    }
    return GF_OK;
}

GfStatus gf_period_energy(const GfPeriod *period, double permeability, GfArena *scratch, double **energy)
{
    const size_t size = (size_t)period->variables;
    GF_TAKE(scratch, *energy, period->repeats * size * size);
    for (const GfPeriodColumn *column = period->columns; column < period->columns + period->column_count; column++) {
        const size_t own = (size_t)column->kind->variables;
        for (size_t i = 0; i < own; i++) {
            for (size_t j = 0; j < own; j++) {
                (*energy)[column->variables[i] * size + column->variables[j]] = column->kind->energy[i * own + j];
            }
        }
    }
    GF_TRY(add_air((Air){.period = period, .permeability = permeability}, scratch, *energy));
    return add_air((Air){.period = period, .rear = true, .permeability = 1}, scratch, *energy);
}
