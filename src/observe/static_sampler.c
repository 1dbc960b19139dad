/* The samples of a machine without eddy currents: the field's response, weighted by the drive's currents. */
#include "base/numbers.h"
#include "circuit/drive.h"
#include "circuit/inner.h"
#include "observe/lists.h"

typedef struct {
    GfDrive drive;
    double *linkage, *emf, *voltage;
} Terminals;

static bool carries_current(const GfMachine *machine, const GfDrive *drive)
{
    for (size_t j = 0; j < (size_t)drive->count; j++) {
        for (int k = 0; k < machine->circuit_count; k++) {
            if (drive->weights[j * (size_t)drive->sources + (size_t)k] != 0) {
                return true;
            }
        }
    }
    return false;
}

/* How often a part looks the same in a turn, if all magnets may be reversed; 0 if it always does. */
static int part_symmetry(const GfPart *part, const GfPlaces *magnets)
{
    if (magnets->count == 0) {
        return part->symmetry;
    }
    const double pitch = gf_even_step((size_t)magnets->count, magnets->centres);
    const bool even = magnets->count % 2 == 0 && fabs(pitch * magnets->count - GF_TURN) < 1e-9;
    return even ? gf_gcd(magnets->count, part->symmetry) : 1;
}

/* Cogging repeats far more often than the linkages do, and is usually asked for over its own short period. */
static int cogging_repeats(const GfMachine *machine, const GfDrive *drive)
{
    const GfPartSpec *parts = machine->spec->machine.parts;
    const bool healthy = machine->source_count == machine->circuit_count + 1 && machine->fixed_offset == 0 &&
                         machine->turning_offset == 0;
    const bool both = parts[GF_STATOR].magnets.places.count > 0 && parts[GF_ROTOR].magnets.places.count > 0;
    if (!gf_has_one_gap(machine->spec) || !healthy || both || carries_current(machine, drive)) {
        return 0;
    }
    const int stator = part_symmetry(&machine->parts[GF_STATOR], &parts[GF_STATOR].magnets.places);
    const int rotor = part_symmetry(&machine->parts[GF_ROTOR], &parts[GF_ROTOR].magnets.places);
    return gf_lcm(stator, rotor);
}

static GfStatus make_machine(GfScene *scene)
{
    const int phases = scene->spec->machine.winding.phase_count;
    Terminals *terminals = NULL;
    GF_TAKE(scene->arena, terminals, 1);
    GF_TAKE(scene->arena, terminals->linkage, 3 * phases);
    terminals->emf = terminals->linkage + phases;
    terminals->voltage = terminals->emf + phases;
    scene->sampler_state = terminals;
    GF_TRY(gf_machine_build(scene->spec, scene->arena, &scene->machine));
    return gf_models_get(scene->models, &scene->machine, &scene->model);
}

static GfStatus prepare(GfScene *scene)
{
    GF_TRY(gf_agree(scene->team->all, make_machine(scene)));
    GfDrive *drive = &((Terminals *)scene->sampler_state)->drive;
    GF_TRY(gf_drive_solve(&scene->machine, scene->models, scene->team, scene->arena, drive));
    scene->order = drive->order;
    scene->repeats = drive->time ? 0 : gf_gcd(scene->machine.repeats, drive->order);
    scene->torque_repeats = drive->time ? 0 : cogging_repeats(&scene->machine, drive);
    scene->switched_off = !drive->runs;
    scene->arrays.note = drive->note;
    return GF_OK;
}

static double quadratic_form(int count, const double *matrix, const double *weights)
{
    double sum = 0;
    for (int k = 0; matrix && k < count; k++) {
        sum += weights[k] == 0 ? 0 : weights[k] * gf_inner(count, matrix + k * count, weights);
    }
    return sum;
}

/* A phase's linkage, EMF and voltage are the means over its parallel paths. */
static void find_terminals(const GfSample *sample, Terminals *terminals)
{
    const GfDrive *drive = &terminals->drive;
    const int sources = drive->sources, circuits = sample->scene->machine.circuit_count;
    const double *weights = sample->weights, *rates = drive->rates + sample->index * (size_t)sources;
    for (int phase = 0; phase < drive->phases; phase++) {
        double linkage = 0, emf = 0, induced = 0;
        for (int path = phase * drive->paths; path < (phase + 1) * drive->paths; path++) {
            const double *inductance = sample->response->inductance + path * sources;
            const double *slope = sample->response->slope + path * sources;
            linkage += gf_inner(sources, inductance, weights);
            emf += sample->speed * gf_inner(sources - circuits, slope + circuits, weights + circuits);
            induced += sample->speed * gf_inner(circuits, slope, weights) + gf_inner(sources, inductance, rates);
        }
        terminals->linkage[phase] = linkage / drive->paths;
        terminals->emf[phase] = emf / drive->paths;
        terminals->voltage[phase] =
            (emf + induced) / drive->paths + drive->voltage_drop[sample->index * (size_t)drive->phases + (size_t)phase];
    }
}

static GfStatus take_sample(GfSample *sample)
{
    Terminals *terminals = sample->scene->sampler_state;
    const GfDrive *drive = &terminals->drive;
    const size_t j = sample->index;
    sample->angle = drive->angle[j];
    sample->speed = drive->speed[j];
    sample->weights = drive->weights + j * (size_t)drive->sources;
    sample->rates = drive->rates + j * (size_t)drive->sources;
    GF_TRY(gf_model_respond(sample->scene->model, sample->angle, &sample->response));
    sample->torque = quadratic_form(drive->sources, sample->response->torque, sample->weights);
    for (int k = 0; k < GF_FORCES; k++) {
        sample->force[k] = quadratic_form(drive->sources, sample->response->force[k], sample->weights);
    }
    find_terminals(sample, terminals);
    sample->linkage = terminals->linkage;
    sample->emf = terminals->emf;
    sample->voltage = terminals->voltage;
    sample->current = drive->phase_current + j * (size_t)drive->phases;
    sample->path_current = drive->path_current + j * (size_t)(drive->phases * drive->paths);
    sample->short_current = drive->short_current + j * (size_t)drive->shorts;
    sample->copper_loss = drive->copper_loss[j];
    sample->fault_loss = drive->fault_loss[j];
    return GF_OK;
}

const GfSampler gf_static_sampler = {prepare, take_sample};
