#include "field/system.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "field/waves.h"

#include <cblas.h>
#include <string.h>

/* A pose is rounded to this many ticks in a period, so that rounding errors do not hide that it has been met. */
static const double TICKS = 0x1p40;

int gf_system_blocks(int stator_symmetry, int rotor_symmetry, bool eccentric)
{
    return eccentric ? 1 : gf_gcd(stator_symmetry, rotor_symmetry) / 2 + 1;
}

static void fill_block(GfSystem *system, int shared, int index)
{
    GfSystemBlock *block = &system->blocks[index];
    *block = (GfSystemBlock){.system = system, .first = system->unknowns};
    const int larger = system->parts[1].unknowns > system->parts[0].unknowns;
    for (int turn = 0; turn < 2; turn++) {
        const GfScatterer *part = &system->parts[turn == 0 ? larger : 1 - larger];
        for (GfClass *family = part->classes; family < part->classes + part->class_count; family++) {
            if (gf_min(family->wave % shared, shared - family->wave % shared) == index) {
                family->offset = block->first + block->size;
                block->size += family->size;
            }
        }
        block->uncoupled = turn == 0 && !system->eccentric ? block->size : block->uncoupled;
    }
    system->unknowns += block->size;
}

GfStatus gf_system_create(GfScatterer parts[2], GfGap *gap, bool eccentric, GfFactors *factors, GfMethod method,
                          int group_size, uint64_t geometry, GfArena *arena, GfSystem *system)
{
    const int slotted = (parts[0].unknowns > 0) + (parts[1].unknowns > 0);
    *system = (GfSystem){.parts = parts,
                         .gap = gap,
                         .factors = factors,
                         .method = method,
                         .eccentric = eccentric,
                         .identity = slotted < (eccentric ? 1 : 2),
                         .key = {.geometry = GF_HASH(geometry, gap->harmonics, method)},
                         .reduced = {NAN, NAN}};
    const bool whole = eccentric || system->identity || method == GF_METHOD_KRYLOV;
    const int shared = whole ? 1 : gf_gcd(parts[0].period.repeats, parts[1].period.repeats);
    system->block_count = shared / 2 + 1;
    GF_TAKE(arena, system->blocks, system->block_count);
    for (int k = 0; k < system->block_count; k++) {
        fill_block(system, shared, k);
        system->bytes += 1e3 + gf_linear_bytes(method, group_size, system->blocks[k].size, system->blocks[k].uncoupled);
    }
    const size_t sources = (size_t)gf_max(1, parts[0].sources);
    GF_TAKE(arena, system->y, sources * system->unknowns);
    GF_TAKE(arena, system->images, sources * 2 * gap->harmonics);
    for (int side = 0; side < 2; side++) {
        GF_TAKE(arena, system->phases[side], 2 * gap->harmonics);
        GF_TAKE(arena, system->waves[side], parts[side].unknowns > 0 ? sources * 2 * gap->harmonics : 0);
    }
    return system->identity || method == GF_METHOD_KRYLOV ? GF_OK : gf_system_prepare_assembly(system, arena);
}

/* Splits an angle into whole periods and the ticks that are left. */
static int64_t ticks_of(double angle, int64_t periods_in_turn, int64_t *periods)
{
    const double count = remainder(angle, GF_TURN) / GF_TURN * (double)periods_in_turn;
    const int64_t ticks = llround((count - floor(count)) * TICKS);
    *periods = (int64_t)floor(count) + ticks / (int64_t)TICKS;
    return ticks % (int64_t)TICKS;
}

static void reduce_eccentric(GfSystem *system, double reduced[2])
{
    for (int side = 0; side < 2; side++) {
        const int repeats = system->parts[side].period.repeats;
        int64_t periods = 0;
        system->key.pose[side] = repeats > 0 ? ticks_of(system->angles[side], repeats, &periods) : 0;
        reduced[side] = (double)system->key.pose[side] / TICKS * GF_TURN / gf_max(repeats, 1);
        system->assembled[side] = reduced[side];
    }
}

/* Concentric parts care only for the angle between them, which whole periods of the two reduce much further. */
static void reduce_concentric(GfSystem *system, double reduced[2])
{
    const int stator = system->parts[GF_STATOR].period.repeats;
    const int rotor = system->parts[GF_ROTOR].period.repeats;
    const int64_t per_stator = rotor / gf_gcd(stator, rotor);
    const int64_t per_rotor = stator / gf_gcd(stator, rotor);
    int64_t periods = 0;
    system->key.pose[1] = ticks_of(system->angles[GF_ROTOR], stator * per_stator, &periods);
    system->assembled[GF_ROTOR] = (double)system->key.pose[1] / TICKS * GF_TURN / (double)(stator * per_stator);
    int turns = 0;
    while ((turns * per_stator - periods) % per_rotor != 0) {
        turns++;
    }
    reduced[GF_STATOR] = GF_TURN * turns / stator;
    reduced[GF_ROTOR] = reduced[GF_STATOR] + system->assembled[GF_ROTOR];
}

GfStatus gf_system_place(GfSystem *system, double angle, double complex offset)
{
    const double width = fabs(system->gap->radii[0] - system->gap->radii[1]);
    system->key.pose[2] = llround(cabs(offset) / width * TICKS);
    system->angles[GF_STATOR] = system->key.pose[2] > 0 ? carg(offset) : 0;
    system->angles[GF_ROTOR] = system->angles[GF_STATOR] - angle;
    double reduced[2] = {system->angles[0], system->angles[1]};
    if (!system->identity) {
        (system->eccentric ? reduce_eccentric : reduce_concentric)(system, reduced);
    }
    for (int side = 0; side < 2; side++) {
        if (system->parts[side].unknowns > 0 && reduced[side] != system->reduced[side]) {
            system->reduced[side] = reduced[side];
            gf_wave_phases(system->gap->harmonics, reduced[side], system->phases[side]);
        }
    }
    return gf_gap_set_offset(system->gap, (double)system->key.pose[2] / TICKS * width);
}

/* unknowns = V' waves, for one part. `waves` may be the system's `images`. */
static void project(const GfSystem *system, int side, int count, const double *waves, double *unknowns)
{
    if (system->reduced[side] != 0) {
        gf_waves_turn(system->gap->harmonics, system->phases[side], -1, count, waves, system->images);
        waves = system->images;
    }
    gf_scatterer_project(&system->parts[side], count, waves, unknowns, system->unknowns);
}

/* The system's `waves` = scale V unknowns, for both parts. */
static void emit(const GfSystem *system, int count, double scale, const double *unknowns)
{
    for (int side = 0; side < 2; side++) {
        double *waves = system->waves[side];
        gf_scatterer_emit(&system->parts[side], count, scale, unknowns, system->unknowns, waves);
        if (system->parts[side].unknowns > 0 && system->reduced[side] != 0) {
            gf_waves_turn(system->gap->harmonics, system->phases[side], 1, count, waves, waves);
        }
    }
}

static void add_crossing(const GfSystem *system, int to, int count, double *arriving)
{
    for (int from = 0; from < 2; from++) {
        if (system->parts[from].unknowns > 0) {
            gf_bands_apply(&system->gap->crossing[to][from], 2 * count, system->waves[from], arriving);
        }
    }
}

static void apply(void *context, int count, const double *vectors, double *images)
{
    const GfSystem *system = ((const GfSystemBlock *)context)->system;
    emit(system, count, 1, vectors);
    for (int side = 0; side < 2; side++) {
        if (system->parts[side].unknowns > 0) {
            memset(system->images, 0, (size_t)count * 2 * system->gap->harmonics * sizeof(double));
            add_crossing(system, side, count, system->images);
            project(system, side, count, system->images, images);
        }
    }
}

static GfOperator operator_of(GfSystemBlock *block)
{
    return (GfOperator){block->size, block->uncoupled, gf_system_assemble, apply, block};
}

static GfStatus factor_blocks(const GfSystem *system, GfFactorSet *set)
{
    GfLinear **solvers = NULL;
    gf_arena_clear(&set->arena);
    GF_TAKE(&set->arena, solvers, system->block_count);
    for (int k = 0; k < system->block_count; k++) {
        const GfOperator matrix = operator_of(&system->blocks[k]);
        GF_TRY(gf_linear_create(system->factors->group, system->method, &matrix, &set->arena, &solvers[k]));
    }
    set->solvers = solvers;
    return GF_OK;
}

static GfStatus solve_blocks(const GfSystem *system, int count)
{
    GfFactorSet *set = NULL;
    GF_TRY(gf_factors_find(system->factors, system->key, system->bytes, &set));
    GF_TRY(set->solvers ? GF_OK : factor_blocks(system, set));
    for (int k = 0; k < system->block_count; k++) {
        const GfOperator matrix = operator_of(&system->blocks[k]);
        GF_TRY(gf_linear_solve(set->solvers[k], &matrix, count, system->y + system->blocks[k].first, system->unknowns));
    }
    return GF_OK;
}

GfStatus gf_system_solve(GfSystem *system, int count, double *emitted[2], double *arriving[2])
{
    for (int side = 0; side < 2; side++) {
        if (system->parts[side].unknowns > 0) {
            project(system, side, count, arriving[side], system->y);
        }
    }
    GF_TRY(system->identity ? GF_OK : solve_blocks(system, count));
    emit(system, count, -1, system->y);
    for (int side = 0; side < 2; side++) {
        if (system->parts[side].unknowns > 0) {
            cblas_daxpy(count * 2 * system->gap->harmonics, 1, system->waves[side], 1, emitted[side], 1);
        }
        if (arriving[side]) {
            add_crossing(system, side, count, arriving[side]);
        }
    }
    return GF_OK;
}
