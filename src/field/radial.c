#include "field/radial.h"

#include "base/numbers.h"
#include "field/waves.h"
#include "linear/dense.h"

#include <string.h>

/* Sources that are worked on together. */
typedef struct {
    int first, count;
} Range;

static Range overlap(Range a, int first, int count)
{
    const int from = gf_max(a.first, first);
    return (Range){from, gf_max(0, gf_min(a.first + a.count, first + count) - from)};
}

static double *wave_of(const GfRadial *radial, double *waves, int source)
{
    return waves ? waves + (size_t)source * 2 * radial->harmonics : NULL;
}

/* Turns one part's own emission into the gap's frame, and sends it across. */
static void emit_own(GfRadial *radial, int from, Range all)
{
    const GfScatterer *part = &radial->parts[from];
    const Range range = overlap(all, part->first_source, part->source_count);
    if (range.count == 0) {
        return;
    }
    double *waves = wave_of(radial, radial->own_waves[from], range.first);
    gf_waves_turn(radial->harmonics, radial->phases[from], 1, range.count,
                  wave_of(radial, part->emitted, range.first - part->first_source), waves);
    memcpy(wave_of(radial, radial->emitted[from], range.first), waves,
           (size_t)range.count * 2 * radial->harmonics * sizeof *waves);
    for (int to = 0; to < 2; to++) {
        if (radial->arriving[to]) {
            gf_bands_apply(&radial->gap.crossing[to][from], 2 * range.count, waves,
                           wave_of(radial, radial->arriving[to], range.first));
        }
    }
}

/* Fills the columns `range` of the circuits' rows, and their mirror image. */
static void link_circuits(const GfRadial *radial, Range range)
{
    const size_t sources = (size_t)radial->sources;
    const int length = 2 * radial->harmonics;
    const Range circuits = {0, gf_min(radial->machine->circuit_count, range.first + range.count)};
    const double scale = radial->machine->length / GF_MU0;
    double *inductance = radial->inductance;
    for (size_t p = 0; p < (size_t)circuits.count; p++) {
        for (size_t at = p * sources + range.first; at < p * sources + range.first + range.count; at++) {
            inductance[at] = scale * (radial->parts[0].own[at] + radial->parts[1].own[at]);
        }
    }
    for (int side = 0; side < 2; side++) {
        const Range rows = overlap(circuits, radial->parts[side].first_source, radial->parts[side].source_count);
        if (rows.count > 0) {
            gf_multiply(rows.count, range.count, length, scale,
                        gf_plain(wave_of(radial, radial->own_waves[side], rows.first), length),
                        gf_transposed(wave_of(radial, radial->arriving[side], range.first), length), 1,
                        inductance + rows.first * sources + range.first, radial->sources);
        }
    }
    for (size_t p = 0; p < (size_t)circuits.count; p++) {
        for (size_t q = (size_t)gf_max(range.first, (int)p + 1); q < (size_t)range.first + range.count; q++) {
            inductance[q * sources + p] = inductance[p * sources + q];
        }
    }
}

static GfStatus solve_sources(GfRadial *radial, Range range)
{
    if (range.count == 0) {
        return GF_OK;
    }
    double *emitted[2];
    double *arriving[2];
    for (int side = 0; side < 2; side++) {
        const size_t bytes = (size_t)range.count * 2 * radial->harmonics * sizeof(double);
        emitted[side] = memset(wave_of(radial, radial->emitted[side], range.first), 0, bytes);
        arriving[side] = wave_of(radial, radial->arriving[side], range.first);
        if (arriving[side]) {
            memset(arriving[side], 0, bytes);
        }
    }
    emit_own(radial, GF_STATOR, range);
    emit_own(radial, GF_ROTOR, range);
    GF_TRY(gf_system_solve(&radial->system, range.count, emitted, arriving));
    link_circuits(radial, range);
    return GF_OK;
}

static void find_potentials(const GfRadial *radial, int side, Range range)
{
    const GfScatterer *part = &radial->parts[side];
    const size_t cells = (size_t)radial->machine->parts[side].cell_count;
    const int stride = radial->machine->parts[0].cell_count + radial->machine->parts[1].cell_count;
    double *potential = radial->potential + (side == GF_ROTOR ? stride - cells : 0);
    const double *waves = wave_of(radial, radial->arriving[side], range.first);
    if (radial->phase_angles[side] != 0) {
        gf_waves_turn(radial->harmonics, radial->phases[side], -1, range.count, waves, radial->turned);
        waves = radial->turned;
    }
    gf_scatterer_probe(part, range.count, waves, potential + (size_t)range.first * stride, stride);
    const Range own = overlap(range, part->first_source, part->source_count);
    for (size_t source = (size_t)own.first; source < (size_t)own.first + own.count; source++) {
        for (size_t k = 0; k < cells; k++) {
            potential[source * stride + k] += part->potentials[(source - part->first_source) * cells + k];
        }
    }
}

/* stress = keep stress + scale (the forms of the waves `range` of `waves`) . (the first `count` of `others`) */
static void add_stress(const GfRadial *radial, Range range, int away, double *waves, double scale, int count,
                       const double *others, double keep)
{
    const int length = 2 * radial->harmonics;
    for (int k = 0; k < range.count && count > 0; k++) {
        gf_wave_stress(radial->harmonics, away, radial->roots, wave_of(radial, waves, range.first + k),
                       wave_of(radial, radial->forms, 3 * k), length);
    }
    gf_multiply(3 * range.count, count, length, scale, gf_plain(radial->forms, length), gf_transposed(others, length),
                keep, radial->stress + (size_t)3 * range.first * radial->sources, radial->sources);
}

/* Finds the stress between the sources `range` and all up to its end, and their potentials. The transpose of a form
 * is minus that of a stator on the other side of the gap, so the earlier sources need no forms of their own. */
static void observe_sources(const GfRadial *radial, Range range)
{
    const GfScatterer *stator = &radial->parts[GF_STATOR];
    const int away = radial->machine->parts[GF_STATOR].away;
    const double *emitted = wave_of(radial, radial->emitted[GF_STATOR], range.first);
    double *total = wave_of(radial, radial->total, range.first);
    gf_waves_add_scaled(radial->harmonics, stator->echo, range.count, emitted,
                        wave_of(radial, radial->arriving[GF_STATOR], range.first), total);
    gf_waves_add_scaled(radial->harmonics, stator->reflection, range.count, total, emitted,
                        wave_of(radial, radial->leaving, range.first));
    add_stress(radial, range, away, radial->leaving, 1, range.first + range.count, radial->total, 0);
    add_stress(radial, range, -away, radial->total, -1, range.first, radial->leaving, 1);
    for (int side = 0; side < 2 && range.count > 0; side++) {
        if (radial->parts[side].unknowns > 0) {
            find_potentials(radial, side, range);
        }
    }
}

GfStatus gf_radial_solve(GfRadial *radial, const GfPose *pose)
{
    const bool moved = pose->centre != radial->pose.centre;
    if (radial->solved && !moved && pose->angle == radial->pose.angle) {
        return GF_OK;
    }
    radial->solved = radial->stressed = false;
    radial->fixed_solved &= !moved;
    radial->pose = *pose;
    GF_TRY(gf_system_place(&radial->system, pose->angle, radial->machine->parts[GF_STATOR].away * pose->centre));
    for (int side = 0; side < 2; side++) {
        if (radial->phase_angles[side] != radial->system.angles[side]) {
            radial->phase_angles[side] = radial->system.angles[side];
            gf_wave_phases(radial->harmonics, radial->phase_angles[side], radial->phases[side]);
        }
    }
    if (!radial->fixed_solved) {
        GF_TRY(solve_sources(radial, (Range){0, radial->fixed}));
        observe_sources(radial, (Range){0, radial->fixed});
        radial->fixed_solved = true;
    }
    GF_TRY(solve_sources(radial, (Range){radial->fixed, radial->sources - radial->fixed}));
    radial->solved = true;
    return GF_OK;
}

/* The co-energy is w' L w / 2, so its slope is the work of the torque and of the force. */
static void fill_stress(const GfRadial *radial, const GfPose *pose, GfResponse *response)
{
    const size_t sources = (size_t)radial->sources;
    const double scale = radial->machine->length / (2 * GF_MU0);
    const double complex turn = (radial->phases[GF_STATOR][0] + I * radial->phases[GF_STATOR][radial->harmonics]) /
                                radial->machine->parts[GF_STATOR].radius;
    for (size_t p = 0; p < sources; p++) {
        for (size_t q = 0; q < sources; q++) {
            const double *a = radial->stress + 3 * p * sources + q;
            const double *b = radial->stress + 3 * q * sources + p;
            const double complex force =
                scale * turn * (a[sources] + b[sources] + I * (a[2 * sources] + b[2 * sources]));
            const double torque = scale * (a[0] + b[0]) - cimag(conj(pose->centre) * force);
            response->torque[p * sources + q] = torque;
            response->force[0][p * sources + q] = creal(force);
            response->force[1][p * sources + q] = cimag(force);
            response->slope[p * sources + q] = 2 * (torque + creal(conj(pose->velocity) * force));
        }
    }
}

static GfStatus respond(GfEngine *engine, const GfPose *pose, GfResponse *response)
{
    GfRadial *radial = (GfRadial *)engine;
    const size_t sources = (size_t)radial->sources;
    GF_TRY(gf_radial_solve(radial, pose));
    memcpy(response->inductance, radial->inductance, sources * sources * sizeof(double));
    if (response->torque) {
        if (!radial->stressed) {
            observe_sources(radial, (Range){radial->fixed, radial->sources - radial->fixed});
            radial->stressed = true;
        }
        fill_stress(radial, pose, response);
        memcpy(response->potential, radial->potential, sources * response->cells * sizeof(double));
    }
    return GF_OK;
}

static GfStatus take_room(GfRadial *radial, GfArena *arena)
{
    const GfMachine *machine = radial->machine;
    const size_t sources = (size_t)radial->sources;
    const size_t length = 2 * (size_t)radial->harmonics;
    for (int side = 0; side < 2; side++) {
        GF_TAKE(arena, radial->phases[side], length);
        GF_TAKE(arena, radial->own_waves[side], sources * length);
        GF_TAKE(arena, radial->emitted[side], sources * length);
        if (side == GF_STATOR || radial->parts[side].unknowns > 0 ||
            radial->parts[side].first_source < machine->circuit_count) {
            GF_TAKE(arena, radial->arriving[side], sources * length);
        }
        radial->phase_angles[side] = NAN;
    }
    GF_TAKE(arena, radial->total, sources * length);
    GF_TAKE(arena, radial->leaving, sources * length);
    GF_TAKE(arena, radial->forms, 3 * sources * length);
    GF_TAKE(arena, radial->turned, sources * length);
    GF_TAKE(arena, radial->stress, 3 * sources * sources);
    GF_TAKE(arena, radial->inductance, sources * sources);
    GF_TAKE(arena, radial->potential, sources * (machine->parts[0].cell_count + machine->parts[1].cell_count));
    GF_TAKE(arena, radial->roots, radial->harmonics);
    for (int n = 1; n <= radial->harmonics; n++) {
        radial->roots[n - 1] = sqrt(n * (n + 1.0));
    }
    return GF_OK;
}

GfStatus gf_radial_create(const GfMachine *machine, const GfFieldPlan *plan, GfFactors *factors, GfArena *arena,
                          GfRadial **radial)
{
    GfResolution resolution;
    GF_TRY(gf_resolution_choose(machine, &resolution));
    GF_TAKE(arena, *radial, 1);
    GfRadial *made = *radial;
    *made = (GfRadial){.engine = {respond},
                       .machine = machine,
                       .arena = arena,
                       .harmonics = resolution.harmonics,
                       .sources = machine->source_count};
    for (GfSide side = GF_STATOR; side <= GF_ROTOR; side++) {
        const int count = gf_max(made->harmonics, gf_rings_harmonics_needed(machine, side));
        GF_TRY(gf_rings_create(machine, side, count, arena, &made->rings[side]));
    }
    const double offset = cabs(machine->fixed_offset) + cabs(machine->turning_offset);
    GF_TRY(gf_gap_create(made->rings, made->harmonics, offset, arena, &made->gap));
    for (GfSide side = GF_STATOR; side <= GF_ROTOR; side++) {
        GF_TRY(gf_scatterer_create(machine, side, &resolution, &made->rings[side], made->gap.echo[side], arena,
                                   &made->parts[side]));
    }
    GF_TRY(gf_system_create(made->parts, &made->gap, offset > 0, factors, plan->method, plan->group_size,
                            machine->geometry_key, arena, &made->system));
    const bool still = made->parts[GF_ROTOR].unknowns == 0 && machine->turning_offset == 0;
    made->fixed = still ? made->parts[GF_ROTOR].first_source : 0;
    return take_room(made, arena);
}
