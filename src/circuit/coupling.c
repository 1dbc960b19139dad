#include "circuit/coupling.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "circuit/inner.h"

/* In J. It keeps the rounding errors of magnets that link nothing from being resolved. */
#define LEAST_ENERGY 1e-6
/* Lines below this share of the tolerance are dropped. */
#define NEGLIGIBLE 1e-3
/* The least share of a search coil's natural linkage that is resolved as a signal in its own right. */
#define FAINTEST_SIGNAL 1e-2

typedef struct {
    const GfMachine *machine;
    GfModel *model;
    GfCouplingKind kind;
    int circuits, magnets;
    int *entries;    /* by function: its place in the matrix */
    double *matrix;  /* sources x sources */
    double *sources; /* the scale of each source */
    double *scales;  /* the scale of each function */
    GfAngleGrid grid;
} Survey;

double gf_coupling_tolerance(GfAccuracy accuracy)
{
    return accuracy == GF_DRAFT ? 3e-4 : accuracy == GF_NORMAL ? 2e-5 : 1e-6;
}

static GfStatus probe_inductance(void *context, double angle, double *row)
{
    const Survey *survey = context;
    GF_TRY(gf_model_inductance(survey->model, angle, survey->matrix));
    for (int k = 0; k < survey->grid.width; k++) {
        row[k] = survey->matrix[survey->entries[k]];
    }
    return GF_OK;
}

static GfStatus probe_torque(void *context, double angle, double *row)
{
    const Survey *survey = context;
    const GfResponse *response = NULL;
    GF_TRY(gf_model_respond(survey->model, angle, &response));
    const double complex velocity =
        survey->kind == GF_COUPLING_SHAFT_TORQUE ? gf_machine_rotor_velocity(survey->machine, angle) : 0;
    for (int k = 0; k < survey->grid.width; k++) {
        const int entry = survey->entries[k];
        row[k] = response->torque[entry] + creal(velocity) * response->force[0][entry] +
                 cimag(velocity) * response->force[1][entry];
    }
    return GF_OK;
}

/* No current flows in an open search coil, so its sharp linkages need not be resolved. */
static bool is_idle(const GfMachine *machine, int source)
{
    const GfSource *coil = &machine->sources[source];
    return coil->role == GF_SOURCE_SEARCH && !machine->spec->machine.search_coils[coil->index].closed;
}

static double peak(const GfAngleGrid *grid, int function, double from)
{
    double largest = 0;
    for (size_t k = 0; k < (size_t)grid->count; k++) {
        largest = fmax(largest, fabs(grid->samples[k * grid->width + function] - from));
    }
    return largest;
}

/* A circuit's scale is the root of its inductance; that of the magnets is the most that they link, over that. */
static void scale_sources(Survey *survey)
{
    const int circuits = survey->circuits, magnets = survey->magnets;
    double strongest = sqrt(LEAST_ENERGY);
    for (int j = 0; j < circuits; j++) {
        const double own = sqrt(peak(&survey->grid, j * circuits + j, 0));
        survey->sources[j] = is_idle(survey->machine, j) || own == 0 ? INFINITY : own;
        for (int k = 0; k < magnets; k++) {
            strongest =
                fmax(strongest, peak(&survey->grid, circuits * circuits + j * magnets + k, 0) / survey->sources[j]);
        }
    }
    for (int k = 0; k < magnets; k++) {
        survey->sources[circuits + k] = strongest;
    }
}

/* A search coil is placed to link little that varies, so its linkages are judged by how much they do. */
static void scale_functions(Survey *survey)
{
    const GfMachine *machine = survey->machine;
    const GfAngleGrid *grid = &survey->grid;
    for (int k = 0; k < grid->width; k++) {
        const int row = survey->entries[k] / machine->source_count, column = survey->entries[k] % machine->source_count;
        const double scale = survey->sources[row] * survey->sources[column];
        const bool signal =
            survey->kind == GF_COUPLING_INDUCTANCE && row != column && machine->sources[row].role == GF_SOURCE_SEARCH;
        survey->scales[k] = signal ? fmax(FAINTEST_SIGNAL * scale, peak(grid, k, creal(grid->lines[k])))
                                   : fmax(scale, peak(grid, k, 0));
    }
}

/* The lines come in families, one tooth count apart, and cogging's at the common multiple of both counts. The top
 * quarter of the first grid's spectrum must hold one of each, or a coarse grid could pass for a fine one. */
static int first_count(const GfRig *rig, const Survey *survey)
{
    const int stator = gf_rig_teeth(rig, GF_STATOR), rotor = gf_rig_teeth(rig, GF_ROTOR);
    int spacing = rotor;
    for (int k = 0; k < survey->circuits; k++) {
        const GfSource *source = &rig->machine->sources[k];
        if (source->patch_count > 0 && source->patches[0].side == GF_ROTOR && !is_idle(rig->machine, k)) {
            spacing = gf_max(stator, rotor);
        }
    }
    if (survey->kind != GF_COUPLING_INDUCTANCE) {
        const int cogging = gf_lcm(stator, rotor);
        spacing = gf_max(gf_max(stator, rotor), gf_min(cogging, gf_model_plan(survey->model)->harmonics));
    }
    const int count = gf_grid_round_up(8 * spacing / rig->machine->repeats);
    const int alike = gf_model_plan(survey->model)->constant ? 1 : gf_rig_alike(rig);
    return (count + alike - 1) / alike * alike;
}

static int list_block(int *entries, int sources, int first_row, int rows, int first_column, int columns)
{
    for (int k = 0; k < rows * columns; k++) {
        entries[k] = (first_row + k / columns) * sources + first_column + k % columns;
    }
    return rows * columns;
}

static GfStatus begin_survey(const GfRig *rig, Survey *survey)
{
    const int sources = rig->machine->source_count, circuits = survey->circuits, magnets = survey->magnets;
    GF_TAKE(rig->arena, survey->entries, sources * sources);
    GF_TAKE(rig->arena, survey->matrix, sources * sources);
    GF_TAKE(rig->arena, survey->scales, sources * sources);
    GF_TAKE(gf_model_arena(survey->model), survey->sources, sources);
    int width = list_block(survey->entries, sources, 0, circuits, 0, circuits);
    width += list_block(survey->entries + width, sources, 0, circuits, circuits, magnets);
    width += list_block(survey->entries + width, sources, circuits, magnets, circuits, magnets);
    survey->grid = (GfAngleGrid){.width = width, .repeats = rig->machine->repeats};
    return GF_OK;
}

static GfStatus keep_series(const Survey *survey, double least, void **slot)
{
    const int circuits = survey->circuits, magnets = survey->magnets;
    GfArena *arena = gf_model_arena(survey->model);
    GfCoupling *coupling = NULL;
    GF_TAKE(arena, coupling, 1);
    *coupling = (GfCoupling){.circuits = circuits, .magnets = magnets, .scales = survey->sources};
    GfHarmonics *blocks[] = {&coupling->among_circuits, &coupling->across, &coupling->among_magnets};
    const int widths[] = {circuits * circuits, circuits * magnets, magnets * magnets};
    for (int k = 0, first = 0; k < GF_COUNT(blocks); first += widths[k++]) {
        GF_TRY(gf_grid_to_harmonics(&survey->grid, first, widths[k], survey->scales, least, arena, blocks[k]));
    }
    *slot = coupling;
    return GF_OK;
}

/* `inductance` gives the scales of a torque's series, and is NULL for its own. */
static GfStatus recall_or_sample(const GfRig *rig, GfCouplingKind kind, const GfCoupling *inductance,
                                 const GfCoupling **coupling)
{
    const GfMachine *machine = rig->machine;
    const double tolerance = gf_coupling_tolerance(machine->spec->accuracy);
    Survey survey = {.machine = machine, .kind = kind, .circuits = machine->circuit_count};
    survey.magnets = machine->source_count - machine->circuit_count;
    uint64_t key = GF_HASH(gf_hash_bytes(GF_HASH_START, "coupling", sizeof "coupling"), kind, tolerance);
    for (int k = 0; k < survey.circuits; k++) {
        key = is_idle(machine, k) ? GF_HASH(key, k) : key;
    }
    void **slot = NULL;
    GF_TRY(gf_rig_recall(rig, key, &survey.model, &slot));
    if (!*slot) {
        const GfProbe probe = inductance ? probe_torque : probe_inductance;
        GF_TRY(begin_survey(rig, &survey));
        GF_TRY(gf_rig_refine(rig, probe, &survey, first_count(rig, &survey), &survey.grid));
        if (inductance) {
            survey.sources = inductance->scales;
        } else {
            scale_sources(&survey);
        }
        scale_functions(&survey);
        /* A smooth rotor's lines fall slowly, so more of them count in a slope; but its positions cost little. */
        const double tail = gf_model_plan(survey.model)->constant ? tolerance / 10 : tolerance;
        while (gf_grid_tail(&survey.grid, survey.scales) > tail) {
            GF_TRY(gf_rig_refine(rig, probe, &survey, 2, &survey.grid));
        }
        GF_TRY(keep_series(&survey, NEGLIGIBLE * tolerance, slot));
    }
    *coupling = *slot;
    return GF_OK;
}

GfStatus gf_coupling_get(const GfRig *rig, GfCouplingKind kind, const GfCoupling **coupling)
{
    GF_TRY(recall_or_sample(rig, GF_COUPLING_INDUCTANCE, NULL, coupling));
    return kind == GF_COUPLING_INDUCTANCE ? GF_OK : recall_or_sample(rig, kind, *coupling, coupling);
}

GfStatus gf_coupling_at_rest(const GfRig *rig, const GfCoupling **coupling)
{
    const int circuits = rig->machine->circuit_count;
    GfHarmonics constant = {.count = 1};
    GfCoupling *made = NULL;
    GF_TAKE(rig->arena, constant.orders, 1);
    GF_TAKE(rig->arena, made, 1);
    GF_TRY(gf_harmonics_like(&constant, circuits * circuits, rig->arena, &made->among_circuits));
    GF_TRY(gf_harmonics_like(&constant, 0, rig->arena, &made->across));
    made->among_magnets = made->across;
    made->circuits = circuits;
    for (int k = 0; k < circuits; k++) {
        made->among_circuits.lines[k * circuits + k] = 1;
    }
    *coupling = made;
    return GF_OK;
}

void gf_coupling_at(const GfCoupling *coupling, double angle, double *blocks)
{
    double *across = blocks + coupling->among_circuits.width;
    gf_harmonics_at(&coupling->among_circuits, angle, blocks, NULL);
    gf_harmonics_at(&coupling->across, angle, across, NULL);
    gf_harmonics_at(&coupling->among_magnets, angle, across + coupling->across.width, NULL);
}

double gf_coupling_apply(const GfCoupling *coupling, const double *blocks, const double *weights, double *products)
{
    const int circuits = coupling->circuits, magnets = coupling->magnets;
    const double *across = blocks + circuits * circuits, *among_magnets = across + circuits * magnets;
    const double *strengths = weights + circuits;
    double form = 0;
    for (int j = 0; j < circuits; j++) {
        const double from_magnets = gf_inner(magnets, across + j * magnets, strengths);
        products[j] = gf_inner(circuits, blocks + j * circuits, weights) + from_magnets;
        form += weights[j] * (products[j] + from_magnets);
    }
    for (int j = 0; j < magnets; j++) {
        form += strengths[j] * gf_inner(magnets, among_magnets + j * magnets, strengths);
    }
    return form;
}

int gf_coupling_highest(const GfCoupling *coupling)
{
    return gf_max(gf_harmonics_highest(&coupling->among_circuits),
                  gf_max(gf_harmonics_highest(&coupling->across), gf_harmonics_highest(&coupling->among_magnets)));
}
