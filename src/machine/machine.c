#include "machine/machine.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "machine/coils.h"
#include "machine/coreless.h"
#include "machine/losses.h"
#include "machine/magnets.h"
#include "machine/parts.h"

#include <string.h>

static bool has_one_gap(const GfCase *spec)
{
    return spec->machine.coreless.arrangement == GF_ONE_GAP;
}

static uint64_t hash_cells(uint64_t key, int count, const GfCell *cells)
{
    for (const GfCell *cell = cells; cell < cells + count; cell++) {
        key = GF_HASH(key, cell->inner, cell->outer, cell->from, cell->to, cell->permeability);
    }
    return key;
}

static uint64_t geometry_key(const GfMachine *machine)
{
    uint64_t key =
        GF_HASH(GF_HASH_START, machine->spec->accuracy, machine->length, creal(machine->fixed_offset),
                cimag(machine->fixed_offset), creal(machine->turning_offset), cimag(machine->turning_offset));
    for (const GfPart *part = machine->parts; part < machine->parts + 2; part++) {
        key = GF_HASH(key, part->radius, part->air_behind, part->ring_count, part->skew.angle, part->skew.steps);
        key = hash_cells(hash_cells(key, part->ring_count, part->rings), part->cell_count, part->cells);
        for (int k = 0; k < part->column_count; k++) {
            key = GF_HASH(key, part->columns[k].cell_count, part->columns[k].through);
        }
    }
    return key;
}

static uint64_t hash_patch(uint64_t key, const GfPatch *patch)
{
    key = GF_HASH(key, patch->kind, patch->side, patch->home, patch->index, patch->inner, patch->outer, patch->from,
                  patch->to, patch->strength, patch->axis, patch->twist, patch->tilt);
    const GfProfile *profile = patch->profile;
    if (patch->kind == GF_PATCH_PROFILE) {
        key = gf_hash_bytes(GF_HASH(key, profile->mode), profile->density, profile->count * sizeof(double));
    }
    return key;
}

static uint64_t source_key(const GfMachine *machine)
{
    uint64_t key = GF_HASH_START;
    for (const GfSource *source = machine->sources; source < machine->sources + machine->source_count; source++) {
        key = GF_HASH(key, source->role, source->index, source->patch_count);
        if (source->role == GF_SOURCE_LOSS) {
            const GfDemagnetisation *piece = gf_machine_loss(machine, source);
            key = GF_HASH(key, piece->part, piece->disc, piece->magnet, piece->from, piece->to);
        } else if (source->role == GF_SOURCE_SHORT) {
            key = GF_HASH(key, machine->spec->faults.winding.shorts[source->index].coil);
        }
        for (int k = 0; k < source->patch_count; k++) {
            key = hash_patch(key, &source->patches[k]);
        }
    }
    return key;
}

bool gf_source_lies_on(const GfSource *source, GfSide side)
{
    for (int k = 0; k < source->patch_count; k++) {
        if (source->patches[k].side == side) {
            return true;
        }
    }
    return false;
}

static int repeats(const GfMachine *machine)
{
    bool marked = machine->turning_offset != 0; /* by something that tells one pole or tooth from the next */
    for (int k = 0; k < machine->source_count; k++) {
        marked |= machine->sources[k].role != GF_SOURCE_MAGNETS && gf_source_lies_on(&machine->sources[k], GF_ROTOR);
    }
    const int magnets = gf_magnets_symmetry(&machine->spec->machine.parts[GF_ROTOR].magnets);
    return marked ? 1 : gf_max(1, gf_gcd(machine->parts[GF_ROTOR].symmetry, magnets));
}

static GfStatus add_sources(GfMachine *machine, GfArena *arena, GfRole role, int count,
                            GfStatus (*lay)(const GfMachine *, GfArena *, GfSource *))
{
    for (int k = 0; k < count; k++) {
        GfSource *source = &machine->sources[machine->source_count++];
        *source = (GfSource){.role = role, .index = k, .weight = role == GF_SOURCE_MAGNETS};
        if (role == GF_SOURCE_LOSS) {
            source->weight = -machine->losses[k].loss;
        }
        if (has_one_gap(machine->spec)) {
            GF_TRY(lay(machine, arena, source));
        }
    }
    return GF_OK;
}

static GfStatus lay_sources(const GfFaults *faults, int search_coils, GfArena *arena, GfMachine *machine)
{
    const GfMachineSpec *spec = &machine->spec->machine;
    const int paths = spec->winding.phase_count * spec->winding.paths;
    const int magnets = spec->parts[GF_STATOR].magnets.places.count + spec->parts[GF_ROTOR].magnets.places.count > 0;
    GF_TRY(gf_cut_losses(faults, arena, machine));
    machine->circuit_count = paths + faults->winding.short_count + search_coils;
    GF_TAKE(arena, machine->sources, machine->circuit_count + magnets + machine->loss_count);
    GF_TRY(add_sources(machine, arena, GF_SOURCE_PATH, paths, gf_lay_winding));
    GF_TRY(add_sources(machine, arena, GF_SOURCE_SHORT, faults->winding.short_count, gf_lay_winding));
    GF_TRY(add_sources(machine, arena, GF_SOURCE_SEARCH, search_coils, gf_lay_search_coil));
    GF_TRY(add_sources(machine, arena, GF_SOURCE_MAGNETS, magnets, gf_lay_magnets));
    return add_sources(machine, arena, GF_SOURCE_LOSS, machine->loss_count, gf_lay_magnets);
}

static double complex offset_of(GfEccentricity eccentricity)
{
    return eccentricity.offset == 0 ? 0 : eccentricity.offset * gf_phasor(eccentricity.direction);
}

static GfStatus build(const GfCase *spec, bool healthy, GfArena *arena, GfMachine *machine)
{
    const GfFaults *faults = healthy ? &(const GfFaults){0} : &spec->faults;
    *machine = (GfMachine){.spec = spec,
                           .length = spec->machine.length,
                           .fixed_offset = offset_of(faults->static_eccentricity),
                           .turning_offset = offset_of(faults->dynamic_eccentricity),
                           .misalignment = faults->coreless};
    if (has_one_gap(spec)) {
        const GfPartSpec *parts = spec->machine.parts;
        const int away = parts[GF_STATOR].radius > parts[GF_ROTOR].radius ? 1 : -1;
        GF_TRY(gf_part_draw(&parts[GF_STATOR], away, arena, &machine->parts[GF_STATOR]));
        GF_TRY(gf_part_draw(&parts[GF_ROTOR], -away, arena, &machine->parts[GF_ROTOR]));
    }
    GF_TRY(lay_sources(faults, healthy ? 0 : spec->machine.search_coil_count, arena, machine));
    machine->geometry_key = geometry_key(machine);
    machine->source_key = source_key(machine);
    machine->repeats = repeats(machine);
    if (!has_one_gap(spec)) {
        gf_coreless_describe(machine);
    }
    return GF_OK;
}

GfStatus gf_machine_build(const GfCase *spec, GfArena *arena, GfMachine *machine)
{
    return build(spec, false, arena, machine);
}

GfStatus gf_machine_build_healthy(const GfCase *spec, GfArena *arena, GfMachine *machine)
{
    return build(spec, true, arena, machine);
}

GfStatus gf_machine_add_circuits(GfMachine *machine, GfArena *arena, int count, const GfSource *sources)
{
    const int before = machine->circuit_count;
    GfSource *all = NULL;
    GF_TAKE(arena, all, machine->source_count + count);
    memcpy(all, machine->sources, before * sizeof *all);
    memcpy(all + before, sources, count * sizeof *all);
    memcpy(all + before + count, machine->sources + before, (machine->source_count - before) * sizeof *all);
    machine->sources = all;
    machine->circuit_count += count;
    machine->source_count += count;
    machine->source_key = source_key(machine);
    machine->repeats = repeats(machine);
    return GF_OK;
}

double complex gf_machine_rotor_centre(const GfMachine *machine, double angle)
{
    return machine->fixed_offset + (machine->turning_offset == 0 ? 0 : machine->turning_offset * gf_phasor(angle));
}

double complex gf_machine_rotor_velocity(const GfMachine *machine, double angle)
{
    return machine->turning_offset == 0 ? 0 : I * machine->turning_offset * gf_phasor(angle);
}
