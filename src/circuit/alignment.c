#include "circuit/alignment.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "circuit/network.h"

#include <lapacke.h>
#include <string.h>

/* An odd count, tripled at each step, aliases no odd harmonic below twice that count onto the fundamental. */
enum { FIRST_COUNT = 15, REFINEMENT = 3 };

/* A wave below this share of what the machine could give is taken for rounding error. */
#define FAINT 1e-7

/* The grid holds each phase's magnet linkage; or without magnets the inductances, phases x phases. */
typedef struct {
    const GfMachine *machine;
    GfModel *model;
    int phases, paths;
    bool magnets;
    double *matrix;
    GfAngleGrid grid;
} Survey;

int gf_alignment_counted_order(const GfMachine *machine)
{
    const GfMachineSpec *spec = &machine->spec->machine;
    const int rotor_magnets = spec->parts[GF_ROTOR].magnets.places.count, saliency = machine->parts[GF_ROTOR].symmetry;
    if (rotor_magnets > 0) {
        return gf_max(1, rotor_magnets / 2);
    }
    if (spec->parts[GF_STATOR].magnets.places.count > 0) {
        return gf_max(1, saliency);
    }
    return gf_max(1, saliency > 0 && saliency % 2 == 0 ? saliency / 2 : spec->winding.poles / 2);
}

static GfStatus probe_phases(void *context, double angle, double *row)
{
    const Survey *survey = context;
    const int sources = survey->machine->source_count, paths = survey->paths, circuits = survey->phases * paths;
    GF_TRY(gf_model_inductance(survey->model, angle, survey->matrix));
    memset(row, 0, (size_t)survey->grid.width * sizeof *row);
    for (int j = 0; j < circuits; j++) {
        const double *linkages = survey->matrix + j * sources;
        if (survey->magnets) {
            row[j / paths] += linkages[survey->machine->circuit_count] / paths;
            continue;
        }
        for (int k = 0; k < circuits; k++) {
            row[j / paths * survey->phases + k / paths] += linkages[k] / (paths * paths);
        }
    }
    return GF_OK;
}

static const double complex *line_of(const GfAngleGrid *grid, int line)
{
    return grid->lines + (size_t)line * grid->width;
}

static double strength(const GfAngleGrid *grid, int line)
{
    double largest = 0;
    for (int k = 0; k < grid->width; k++) {
        largest = fmax(largest, cabs(line_of(grid, line)[k]));
    }
    return largest;
}

static int strongest_line(const GfAngleGrid *grid)
{
    int strongest = 1;
    for (int k = 2; 2 * k < grid->count; k++) {
        strongest = strength(grid, k) > strength(grid, strongest) ? k : strongest;
    }
    return strongest;
}

/* The mean inductance; or the linkage of one turn round the whole bore, in a field of one tesla. */
static double natural_size(const Survey *survey)
{
    const GfMachine *machine = survey->machine;
    return survey->magnets ? GF_TURN * machine->parts[GF_STATOR].radius * machine->length : strength(&survey->grid, 0);
}

static GfStatus sample_fundamental(const GfRig *rig, Survey *survey, int *line)
{
    const GfAccuracy accuracy = rig->machine->spec->accuracy;
    /* On the change from the coarser grid; the finer one is at least nine times as good. */
    const double tolerance = accuracy == GF_DRAFT ? 2e-2 : accuracy == GF_NORMAL ? 3e-3 : 2e-4;
    GfAngleGrid *grid = &survey->grid;
    int count = FIRST_COUNT;
    while (count * grid->repeats < 4 * gf_rig_teeth(rig, GF_ROTOR)) {
        count *= REFINEMENT;
    }
    GF_TRY(gf_rig_refine(rig, probe_phases, survey, count, grid));
    for (double change = INFINITY; change > tolerance;) {
        const GfAngleGrid coarse = *grid;
        GF_TRY(gf_rig_refine(rig, probe_phases, survey, REFINEMENT, grid));
        *line = strongest_line(grid);
        if (strength(grid, *line) <= FAINT * natural_size(survey)) {
            return GF_FAIL(GF_UNSOLVABLE, "%s, so the supply has nothing to follow; use `supply.kind: fixed`",
                           survey->magnets ? "the winding links no flux that changes as the rotor turns"
                                           : "there are no magnets, and the inductances do not change with position");
        }
        change = 2 * *line < coarse.count ? 0 : INFINITY;
        for (int k = 0; isfinite(change) && k < grid->width; k++) {
            change = fmax(change, cabs(line_of(grid, *line)[k] - line_of(&coarse, *line)[k]) / strength(grid, *line));
        }
    }
    return GF_OK;
}

/* With L = Re(wave e^(2 i p angle)) and currents Re(c e^(i p angle)), the mean torque goes as
 * Re(i conj(c)' wave conj(c)). That is a quadratic form in c's two parts, whose top eigenvector gives the most. */
static GfStatus follow_saliency(const GfRig *rig, const double complex *wave, double complex *axes)
{
    GfNetwork network;
    GF_TRY(gf_network_build(rig->machine, false, rig->arena, &network));
    const int phases = network.phases, size = 2 * phases;
    double *form = NULL, *values = NULL;
    GF_TAKE(rig->arena, form, size * size);
    GF_TAKE(rig->arena, values, size);
    for (int j = 0; j < phases; j++) {
        for (int k = 0; k < phases; k++) {
            const double complex entry = I * wave[j * phases + k];
            form[j * size + k] = creal(entry);
            form[(phases + j) * size + phases + k] = -creal(entry);
            form[j * size + phases + k] = form[(phases + j) * size + k] = cimag(entry);
        }
    }
    /* Only currents that the wiring admits count: project the rows, transpose, and project again. */
    for (int pass = 0; pass < 2; pass++) {
        for (int half = 0; half < 2 * size; half++) {
            gf_network_admit_currents(&network, form + half * phases);
        }
        for (int j = 0; j < size; j++) {
            for (int k = 0; k < j; k++) {
                const double kept = form[j * size + k];
                form[j * size + k] = form[k * size + j];
                form[k * size + j] = kept;
            }
        }
    }
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', size, form, size, values) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "the phases' axes could not be found from the inductances");
    }
    /* Both signs give the same torque. Choose along a direction on which no symmetric machine puts a tie. */
    const double *top = form + (size - 1) * size;
    const double sign = top[0] + 0.1 * top[phases] < 0 ? -1 : 1;
    for (int k = 0; k < phases; k++) {
        axes[k] = sign * (top[k] + I * top[phases + k]);
    }
    return GF_OK;
}

static GfStatus normalise(const GfWindingSpec *winding, double complex *axes)
{
    double largest = 0;
    for (int k = 0; k < winding->phase_count; k++) {
        largest = fmax(largest, cabs(axes[k]));
    }
    for (int k = 0; k < winding->phase_count; k++) {
        axes[k] /= largest;
        if (!(cabs(axes[k]) > 1e-4)) {
            return GF_FAIL(GF_UNSOLVABLE,
                           "phase %s links none of the rotor's wave, so its supply has no angle to follow",
                           winding->phases[k]);
        }
    }
    return GF_OK;
}

static GfStatus align(const GfRig *rig, GfModel *model, GfAlignment *alignment)
{
    const GfMachine *machine = rig->machine;
    const GfWindingSpec *winding = &machine->spec->machine.winding;
    Survey survey = {.machine = machine, .model = model, .phases = winding->phase_count, .paths = winding->paths};
    survey.magnets = machine->source_count > machine->circuit_count;
    survey.grid =
        (GfAngleGrid){.width = survey.phases * (survey.magnets ? 1 : survey.phases), .repeats = machine->repeats};
    GF_TAKE(rig->arena, survey.matrix, machine->source_count * machine->source_count);
    GF_TAKE(gf_model_arena(model), alignment->axes, survey.phases);
    int line = 1;
    GF_TRY(sample_fundamental(rig, &survey, &line));
    const int order = line * machine->repeats;
    if (survey.magnets) {
        alignment->order = order;
        for (int k = 0; k < survey.phases; k++) {
            alignment->axes[k] = I * line_of(&survey.grid, line)[k];
        }
    } else if (order % 2 == 0) {
        alignment->order = order / 2;
        alignment->by_saliency = true;
        GF_TRY(follow_saliency(rig, line_of(&survey.grid, line), alignment->axes));
    } else {
        return GF_FAIL(GF_UNSOLVABLE,
                       "the inductances repeat %d times in a turn, and sinusoids need an even number; use "
                       "`supply.kind: fixed` or `waveform`",
                       order);
    }
    return normalise(winding, alignment->axes);
}

/* Magnets without remanence give the angles that they would with some, so the armature's field can be seen alone. */
static GfStatus magnetised_rig(const GfRig *rig, GfRig *healthy)
{
    GfCase *spec = NULL;
    GF_TAKE(rig->arena, spec, 1);
    *spec = *rig->machine->spec;
    GfMagnetsSpec *stator = &spec->machine.parts[GF_STATOR].magnets, *rotor = &spec->machine.parts[GF_ROTOR].magnets;
    if (stator->remanence == 0 && rotor->remanence == 0) {
        stator->remanence = stator->places.count > 0;
        rotor->remanence = rotor->places.count > 0;
    }
    const GfRig magnetised = {&(GfMachine){.spec = spec}, rig->models, rig->team, rig->arena};
    return gf_rig_healthy(&magnetised, healthy);
}

GfStatus gf_alignment_find(const GfRig *rig, GfAlignment *alignment)
{
    const GfWindingSpec *winding = &rig->machine->spec->machine.winding;
    uint64_t key = GF_HASH(gf_hash_bytes(GF_HASH_START, "alignment", sizeof "alignment"), winding->paths,
                           rig->machine->spec->accuracy);
    for (int k = 0; k < winding->star_count + winding->delta_count; k++) {
        const GfPhaseGroup *group =
            k < winding->star_count ? &winding->stars[k] : &winding->deltas[k - winding->star_count];
        key = gf_hash_bytes(GF_HASH(key, group->count), group->phases, (size_t)group->count * sizeof *group->phases);
    }
    GfRig healthy;
    GfModel *model = NULL;
    void **slot = NULL;
    GF_TRY(magnetised_rig(rig, &healthy));
    GF_TRY(gf_rig_recall(&healthy, key, &model, &slot));
    if (!*slot) {
        GfAlignment *found = NULL;
        GF_TAKE(gf_model_arena(model), found, 1);
        GF_TRY(align(&healthy, model, found));
        *slot = found;
    }
    *alignment = *(const GfAlignment *)*slot;
    return GF_OK;
}
