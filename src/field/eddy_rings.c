#include "field/eddy_rings.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "field/eddy_stator.h"
#include "field/gap.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

/* The model's own inductances hold the static field to its full accuracy. Only what the eddy currents change is
 * summed here, and that series ends with the harmonics that cross the gap. */
struct GfEddyRings {
    GfEddyStator stator;
    GfEddyStack rotor;
    int ring_counts[2];
    double omega, pairs, scale;                    /* scale = 2 pi length / mu0 */
    double ratio;                                  /* of the gap's inner radius to its outer */
    bool *excited;                                 /* by block */
    double complex *to_rotor, *to_stator;          /* waves x waves; NULL if the rotor is centred */
    GfTwoPort *ports;                              /* waves x the rotor's layers */
    double complex *echo;                          /* by wave: the rotor's reflection */
    double complex *leaving, *at_rotor, *arriving; /* waves x sources: from the stator, and back at it */
    double complex *resting, *inductance;          /* sources x sources: with no eddy currents; what they add */
    double complex *matrix, *room;
    lapack_int *pivots;
    double slip; /* of all the above; NaN at first */
    GfRingField field;
};

uint64_t gf_eddy_rings_key(const GfCase *spec)
{
    uint64_t key = gf_hash_bytes(GF_HASH_START, "rings", 5);
    for (int side = GF_STATOR; side <= GF_ROTOR; side++) {
        for (int k = 0; k < spec->machine.parts[side].ring_count; k++) {
            key = GF_HASH(key, spec->machine.parts[side].rings[k].conductivity);
        }
    }
    return key;
}

/* The gap's translation is real, between scaled waves, with the inner centre on the x axis; here it lies at
 * `direction`. */
static void translate(const GfEddyStator *stator, const GfBands *bands, double direction, double complex *outward,
                      double complex *inward)
{
    const int top = stator->harmonics;
    const size_t waves = (size_t)stator->waves;
    for (int from = 1; from <= top; from++) {
        for (int to = from; to <= gf_min(top, from + bands->reach); to++) {
            for (int sign = -1; sign <= 1; sign += 2) {
                const size_t j = (size_t)stator->wave_of[top + sign * from],
                             k = (size_t)stator->wave_of[top + sign * to];
                outward[k * waves + j] = *gf_bands_entry(bands, to - 1, from - 1) * sqrt((double)from / to) *
                                         gf_phasor(direction * sign * (from - to));
                inward[j * waves + k] = conj(outward[k * waves + j]) * to / from;
            }
        }
    }
}

static GfStatus place_rotor(GfEddyRings *rings, const GfMachine *machine, GfArena *arena)
{
    const double stator = machine->parts[GF_STATOR].radius, rotor = machine->parts[GF_ROTOR].radius;
    const size_t waves = (size_t)rings->stator.waves;
    const size_t side = machine->fixed_offset == 0 ? (size_t)rings->stator.largest_block : waves;
    rings->ratio = fmin(stator, rotor) / fmax(stator, rotor);
    GF_TAKE(arena, rings->matrix, side * side);
    GF_TAKE(arena, rings->pivots, side);
    if (machine->fixed_offset == 0) {
        return GF_OK;
    }
    GF_TAKE(arena, rings->to_rotor, waves * waves);
    GF_TAKE(arena, rings->to_stator, waves * waves);
    GfBands bands;
    GF_TRY(gf_gap_translation(fmax(stator, rotor), fmin(stator, rotor), rings->stator.harmonics,
                              cabs(machine->fixed_offset), arena, &bands));
    if (stator > rotor) {
        translate(&rings->stator, &bands, carg(machine->fixed_offset), rings->to_stator, rings->to_rotor);
    } else {
        translate(&rings->stator, &bands, carg(-machine->fixed_offset), rings->to_rotor, rings->to_stator);
    }
    return GF_OK;
}

/* A winding's symmetry leaves most blocks without any wave. */
static void mark_excited(GfEddyRings *rings)
{
    const GfEddyStator *stator = &rings->stator;
    const int sources = stator->sources;
    const double largest = cabs(stator->emission[cblas_izamax(stator->waves * sources, stator->emission, 1)]);
    for (int k = 0; k < stator->block_count; k++) {
        const GfWaveBlock *block = &stator->blocks[k];
        const double size = cblas_dzasum(block->size * sources, stator->emission + block->first * sources, 1);
        rings->excited[k] = rings->to_rotor || size > 1e-12 * largest;
    }
}

/* Written so that the working wave's small slip is not the difference of large numbers. */
static double rotor_omega(const GfEddyRings *rings, int order)
{
    return rings->omega * (rings->pairs + order - order * rings->slip) / rings->pairs;
}

static const double complex *rotor_faces(GfEddyRings *rings, int wave, double complex arriving)
{
    const int order = abs(rings->stator.orders[wave]), layers = rings->rotor.count;
    memset(rings->room, 0, (size_t)(layers + 1) * sizeof *rings->room);
    rings->room[0] = 2 * order * arriving;
    gf_eddy_stack_solve(&rings->rotor, order, rings->ports + wave * layers, rings->room, rings->room + layers + 1);
    return rings->room;
}

static void find_echoes(GfEddyRings *rings, bool conducting)
{
    const GfEddyStator *stator = &rings->stator;
    for (int k = 0; k < stator->block_count; k++) {
        const GfWaveBlock *block = &stator->blocks[k];
        for (int wave = block->first; rings->excited[k] && wave < block->first + block->size; wave++) {
            const int order = stator->orders[wave];
            gf_eddy_stack_ports(&rings->rotor, abs(order), conducting ? rotor_omega(rings, order) : 0,
                                rings->ports + wave * rings->rotor.count);
            rings->echo[wave] = rotor_faces(rings, wave, 1)[0] - 1;
        }
    }
}

/* The matrix is row-major, which LAPACK takes for its transpose. `leaving` has a row for each of its own. */
static GfStatus solve_leaving(GfEddyRings *rings, int size, double complex *leaving)
{
    const int sources = rings->stator.sources;
    if (LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, size, size, rings->matrix, size, rings->pivots) != 0) {
        return GF_FAIL(GF_UNSOLVABLE, "the field of the conducting rings cannot be solved");
    }
    for (int source = 0; source < sources; source++) {
        cblas_zcopy(size, leaving + source, sources, rings->room, 1);
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'T', size, 1, rings->matrix, size, rings->pivots, rings->room, size);
        cblas_zcopy(size, rings->room, 1, leaving + source, sources);
    }
    return GF_OK;
}

static GfStatus couple_block(GfEddyRings *rings, const GfWaveBlock *block)
{
    const int size = block->size, sources = rings->stator.sources, *orders = rings->stator.orders + block->first;
    for (int k = 0; k < size; k++) {
        const double complex returned = rings->echo[block->first + k] * pow(rings->ratio, 2 * abs(orders[k]));
        for (int j = 0; j < size; j++) {
            rings->matrix[j * size + k] = (j == k) - block->reflection[j * size + k] * returned;
        }
    }
    GF_TRY(solve_leaving(rings, size, rings->leaving + block->first * sources));
    for (int k = 0; k < size; k++) {
        const double fading = pow(rings->ratio, abs(orders[k]));
        for (int at = (block->first + k) * sources; at < (block->first + k + 1) * sources; at++) {
            rings->at_rotor[at] = fading * rings->leaving[at];
            rings->arriving[at] = fading * rings->echo[block->first + k] * rings->at_rotor[at];
        }
    }
    return GF_OK;
}

static void multiply(int rows, int inner, int columns, double complex factor, const double complex *left,
                     const double complex *right, double complex *product)
{
    const double complex zero = 0;
    cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, inner, &factor, left, inner, right, columns,
                &zero, product, columns);
}

/* `returned` takes what leaves the stator to what comes back. The translations are nearly banded. */
static GfStatus couple_eccentric(GfEddyRings *rings, double complex *returned)
{
    const GfEddyStator *stator = &rings->stator;
    const size_t waves = (size_t)stator->waves;
    for (size_t k = 0; k < waves * waves; k++) {
        const double complex factor = rings->to_stator[k] * rings->echo[k % waves];
        if (fabs(creal(factor)) + fabs(cimag(factor)) > 1e-15) {
            cblas_zaxpy(stator->waves, &factor, rings->to_rotor + k % waves * waves, 1, returned + k / waves * waves,
                        1);
        }
    }
    for (const GfWaveBlock *block = stator->blocks; block < stator->blocks + stator->block_count; block++) {
        multiply(block->size, block->size, stator->waves, -1, block->reflection,
                 returned + (size_t)block->first * waves, rings->matrix + (size_t)block->first * waves);
    }
    for (size_t k = 0; k < waves; k++) {
        rings->matrix[k * (waves + 1)] += 1;
    }
    GF_TRY(solve_leaving(rings, stator->waves, rings->leaving));
    multiply(stator->waves, stator->waves, stator->sources, 1, rings->to_rotor, rings->leaving, rings->at_rotor);
    multiply(stator->waves, stator->waves, stator->sources, 1, returned, rings->leaving, rings->arriving);
    return GF_OK;
}

static GfStatus couple(GfEddyRings *rings)
{
    const GfEddyStator *stator = &rings->stator;
    const size_t waves = (size_t)stator->waves;
    memcpy(rings->leaving, stator->emission, waves * (size_t)stator->sources * sizeof *rings->leaving);
    if (rings->to_rotor) {
        GfArena scratch = {0};
        double complex *returned = gf_arena_take(&scratch, waves * waves, sizeof *returned);
        const GfStatus status = returned ? couple_eccentric(rings, returned) : GF_NO_MEMORY;
        gf_arena_clear(&scratch);
        return status;
    }
    for (int k = 0; k < stator->block_count; k++) {
        GF_TRY(rings->excited[k] ? couple_block(rings, &stator->blocks[k]) : GF_OK);
    }
    return GF_OK;
}

static GfStatus find_inductance(GfEddyRings *rings, bool conducting, double complex *inductance)
{
    const GfEddyStator *stator = &rings->stator;
    const int sources = stator->sources;
    find_echoes(rings, conducting);
    GF_TRY(couple(rings));
    for (int k = 0; k < sources * sources; k++) {
        double complex linkage = stator->own[k];
        for (int wave = 0; wave < stator->waves; wave++) {
            const int order = stator->orders[wave], opposite = stator->wave_of[stator->harmonics - order];
            linkage += 2 * abs(order) * stator->emission[opposite * sources + k / sources] *
                       rings->arriving[wave * sources + k % sources];
        }
        inductance[k] = rings->scale * linkage - (conducting ? rings->resting[k] : 0);
    }
    return GF_OK;
}

static GfStatus make_room(GfEddyRings *rings, GfModel *model, GfArena *arena)
{
    const int waves = rings->stator.waves, sources = rings->stator.sources;
    GF_TAKE(arena, rings->excited, rings->stator.block_count);
    GF_TAKE(arena, rings->ports, waves * rings->rotor.count);
    GF_TAKE(arena, rings->echo, waves);
    GF_TAKE(arena, rings->leaving, 3 * waves * sources);
    rings->at_rotor = rings->leaving + waves * sources;
    rings->arriving = rings->at_rotor + waves * sources;
    GF_TAKE(arena, rings->resting, 2 * sources * sources);
    rings->inductance = rings->resting + sources * sources;
    GF_TAKE(arena, rings->room, 2 * (rings->rotor.count + 1) + 3 * waves + sources);
    for (int k = 0; k < 2; k++) {
        GF_TAKE(arena, rings->field.loss[k], rings->ring_counts[k]);
        GF_TRY(gf_field_create(model, arena, &rings->field.fields[k]));
    }
    return GF_OK;
}

static GfStatus make_rings(const GfMachine *machine, GfModel *model, GfArena *scratch, GfEddyRings *rings)
{
    GfArena *arena = gf_model_arena(model);
    const GfCase *spec = machine->spec;
    *rings = (GfEddyRings){.ring_counts = {machine->parts[GF_STATOR].ring_count, machine->parts[GF_ROTOR].ring_count},
                           .omega = GF_TURN * spec->supply.frequency,
                           .pairs = spec->machine.winding.poles / 2.0,
                           .scale = GF_TURN * machine->length / GF_MU0,
                           .slip = NAN};
    GF_TRY(gf_eddy_stator_create(machine, gf_model_plan(model)->harmonics, arena, scratch, &rings->stator));
    GF_TRY(gf_eddy_stack_of(machine, GF_ROTOR, rings->ring_counts[GF_ROTOR], arena, &rings->rotor));
    GF_TRY(make_room(rings, model, arena));
    GF_TRY(place_rotor(rings, machine, arena));
    for (int part = 0; part < 2; part++) {
        rings->field.fields[part].pose.centre = machine->fixed_offset;
    }
    GF_TRY(gf_eddy_stator_condense(&rings->stator, 0, scratch));
    mark_excited(rings);
    GF_TRY(find_inductance(rings, false, rings->resting));
    return gf_eddy_stator_condense(&rings->stator, rings->omega, scratch);
}

GfStatus gf_eddy_rings_get(const GfMachine *machine, GfModel *model, GfEddyRings **rings)
{
    const GfCase *spec = machine->spec;
    void **memo = NULL;
    GF_TRY(gf_model_memo(model, GF_HASH(gf_eddy_rings_key(spec), spec->supply.frequency, spec->machine.winding.poles),
                         &memo));
    *rings = *memo;
    if (*rings) {
        return GF_OK;
    }
    GfArena scratch = {0};
    GF_TAKE(gf_model_arena(model), *rings, 1);
    const GfStatus status = make_rings(machine, model, &scratch, *rings);
    gf_arena_clear(&scratch);
    *memo = status == GF_OK ? *rings : NULL;
    return status;
}

GfStatus gf_eddy_rings_respond(GfEddyRings *rings, double slip, const double complex **inductance)
{
    *inductance = rings->inductance;
    if (slip == rings->slip) {
        return GF_OK;
    }
    rings->slip = slip;
    const GfStatus status = find_inductance(rings, true, rings->inductance);
    rings->slip = status == GF_OK ? slip : NAN;
    return status;
}

/* A wave of order n and its opposite make up the coefficient of order |n| in each of the two real fields. */
static void put_wave(GfRingField *field, GfSide side, int order, double complex arriving, double complex leaving)
{
    for (int part = 0; part < 2; part++) {
        const double complex factor = part ? -I / 2 : 0.5;
        GfPartField *waves = &field->fields[part].parts[side];
        waves->arriving[abs(order) - 1] += order > 0 ? factor * arriving : conj(factor * arriving);
        waves->leaving[abs(order) - 1] += order > 0 ? factor * leaving : conj(factor * leaving);
    }
}

static void clear_field(GfEddyRings *rings)
{
    GfRingField *field = &rings->field;
    field->torque = field->force = 0;
    for (int k = 0; k < 4; k++) {
        GfPartField *waves = &field->fields[k / 2].parts[k % 2];
        memset(waves->arriving, 0, (size_t)rings->stator.harmonics * sizeof *waves->arriving);
        memset(waves->leaving, 0, (size_t)rings->stator.harmonics * sizeof *waves->leaving);
        memset(field->loss[k % 2], 0, (size_t)rings->ring_counts[k % 2] * sizeof(double));
        field->part_loss[k % 2] = 0;
    }
}

/* A wave that turns at -omega_n / n against the rotor drags it along with its loss over that speed. */
static void absorb_in_rotor(GfEddyRings *rings, int wave, double complex arriving)
{
    const int order = rings->stator.orders[wave];
    const double complex *faces = rotor_faces(rings, wave, arriving);
    for (int k = 0; k < rings->rotor.count; k++) {
        const double absorbed =
            rings->scale / 2 * gf_layer_absorption(rings->ports + wave * rings->rotor.count + k, faces + k);
        rings->field.loss[GF_ROTOR][rings->rotor.layers[k].ring] += rotor_omega(rings, order) * absorbed;
        rings->field.part_loss[GF_ROTOR] += rotor_omega(rings, order) * absorbed;
        rings->field.torque -= order * absorbed;
    }
}

const GfRingField *gf_eddy_rings_field(GfEddyRings *rings, const double *real, const double *imaginary)
{
    const GfEddyStator *stator = &rings->stator;
    const int waves = stator->waves, sources = stator->sources;
    GfRingField *field = &rings->field;
    double complex *leaving = rings->room + 2 * (rings->rotor.count + 1), *at_rotor = leaving + waves;
    double complex *arriving = at_rotor + waves, *weights = arriving + waves;
    for (int k = 0; k < sources; k++) {
        weights[k] = CMPLX(real[k], imaginary[k]);
    }
    multiply(3 * waves, sources, 1, 1, rings->leaving, weights, leaving);
    clear_field(rings);
    for (int wave = 0; wave < waves; wave++) {
        put_wave(field, GF_STATOR, stator->orders[wave], arriving[wave], leaving[wave]);
        if (at_rotor[wave] != 0) {
            put_wave(field, GF_ROTOR, stator->orders[wave], at_rotor[wave], rings->echo[wave] * at_rotor[wave]);
            absorb_in_rotor(rings, wave, at_rotor[wave]);
        }
    }
    gf_eddy_stator_absorb(stator, arriving, weights, field->loss[GF_STATOR]);
    for (int k = 0; k < rings->ring_counts[GF_STATOR]; k++) {
        field->loss[GF_STATOR][k] *= rings->scale / 2 * rings->omega;
        field->part_loss[GF_STATOR] += field->loss[GF_STATOR][k];
    }
    for (int part = 0; part < 2; part++) {
        double torque = 0;
        double complex force = 0;
        gf_field_stress(&field->fields[part], &torque, &force);
        field->force += force / 2;
    }
    return field;
}
