#include "machine/coreless.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "machine/coils.h"
#include "machine/losses.h"

static uint64_t hash_places(uint64_t key, const GfPlaces *places)
{
    return gf_hash_bytes(key, places->centres, (size_t)places->count * sizeof(double));
}

static uint64_t hash_tilt(uint64_t key, const GfTilt *tilt)
{
    return tilt->angle == 0 ? GF_HASH(key, 0) : GF_HASH(key, tilt->angle, tilt->direction, tilt->disc);
}

void gf_coreless_describe(GfMachine *machine)
{
    const GfMachineSpec *spec = &machine->spec->machine;
    const GfCorelessSpec *size = &spec->coreless;
    const GfMagnetsSpec *magnets = &spec->parts[GF_ROTOR].magnets;
    const GfCorelessFaults *faults = &machine->misalignment;
    uint64_t key = GF_HASH(machine->geometry_key, size->arrangement, size->clearance, size->coil_width, size->side,
                           size->thickness, size->coil_inner, size->coil_outer, size->magnet_inner, size->magnet_outer,
                           magnets->magnetisation, magnets->width, magnets->thickness, magnets->remanence,
                           magnets->permeability, spec->winding.turns, spec->winding.paths, faults->axial_offset);
    key = hash_places(hash_places(key, &magnets->places), &spec->parts[GF_STATOR].slots.places);
    key = hash_tilt(hash_tilt(key, &faults->static_tilt), &faults->dynamic_tilt);
    for (const GfCoilSpec *coil = spec->winding.coils; coil < spec->winding.coils + spec->winding.coil_count; coil++) {
        key = GF_HASH(key, coil->phase, coil->path, coil->slot[0], coil->slot[1], coil->layer[0]);
    }
    bool marked = faults->dynamic_tilt.angle > 0 || machine->loss_count > 0;
    for (int k = 0; k < spec->search_coil_count; k++) {
        const GfSearchCoilSpec *coil = &spec->search_coils[k];
        key = GF_HASH(key, coil->on, coil->centre, coil->span, coil->width, coil->turns, coil->closed);
    }
    for (const GfSource *source = machine->sources; source < machine->sources + machine->circuit_count; source++) {
        marked |= source->role == GF_SOURCE_SEARCH && spec->search_coils[source->index].on == GF_ROTOR;
    }
    machine->geometry_key = key;
    machine->repeats = marked ? 1 : machine->repeats;
}

GfCoilPlace gf_coreless_place(const GfMachineSpec *machine, int place)
{
    const GfCorelessSpec *size = &machine->coreless;
    const GfPlaces *borders = &machine->parts[GF_STATOR].slots.places;
    const double side = 2 * size->side / (size->coil_inner + size->coil_outer);
    if (place < borders->count) {
        return (GfCoilPlace){GF_STATOR, borders->centres[place] - GF_PI / borders->count, size->coil_width - side,
                             side};
    }
    const GfSearchCoilSpec *coil = &machine->search_coils[place - borders->count];
    return (GfCoilPlace){coil->on, coil->centre, coil->span, coil->width > 0 ? coil->width : side};
}

/* A coil's side at the higher angle lies in the first layer of the slot that has the coil's number. */
static void add_coil(GfCoreless *coreless, int source, const GfCoilSpec *coil, int turns)
{
    const int upper = coil->layer[0] == 0 ? 0 : 1;
    coreless->coils[coreless->coil_count++] = (GfAirCoil){source, coil->slot[upper], upper ? turns : -turns};
}

static void add_piece(GfCoreless *coreless, int source, const GfDemagnetisation *piece)
{
    const GfMagnetsSpec *magnets = &coreless->magnets;
    const double axis = magnets->places.centres[piece->magnet];
    coreless->pieces[coreless->piece_count++] = (GfMagnetPiece){source,
                                                                piece->disc,
                                                                axis,
                                                                axis + (piece->from - 0.5) * magnets->width,
                                                                axis + (piece->to - 0.5) * magnets->width,
                                                                (piece->magnet % 2 ? -1 : 1) * magnets->remanence};
}

static void add_source(const GfMachine *machine, int index, GfCoreless *coreless)
{
    const GfSource *source = &machine->sources[index];
    const GfMachineSpec *spec = &machine->spec->machine;
    const GfWindingSpec *winding = &spec->winding;
    switch (source->role) {
    case GF_SOURCE_PATH:
    case GF_SOURCE_SHORT:
        for (int k = 0; k < winding->coil_count; k++) {
            if (gf_source_carries(machine->spec, source, k)) {
                add_coil(coreless, index, &winding->coils[k], winding->turns);
            }
        }
        break;
    case GF_SOURCE_SEARCH:
        coreless->coils[coreless->coil_count++] =
            (GfAirCoil){index, coreless->winding_places + source->index, spec->search_coils[source->index].turns};
        break;
    case GF_SOURCE_MAGNETS:
        for (int k = 0; k < 2 * coreless->magnets.places.count; k++) {
            add_piece(coreless, index, &(GfDemagnetisation){.magnet = k / 2, .disc = k % 2, .to = 1});
        }
        break;
    case GF_SOURCE_LOSS:
        add_piece(coreless, index, gf_machine_loss(machine, source));
        break;
    case GF_SOURCE_BAR:
        break;
    }
}

GfStatus gf_coreless_build(const GfMachine *machine, GfArena *arena, GfCoreless *coreless)
{
    const GfMachineSpec *spec = &machine->spec->machine;
    *coreless = (GfCoreless){.size = spec->coreless,
                             .faults = machine->misalignment,
                             .magnets = spec->parts[GF_ROTOR].magnets,
                             .length = machine->length,
                             .fixed_offset = machine->fixed_offset,
                             .turning_offset = machine->turning_offset,
                             .circuit_count = machine->circuit_count,
                             .source_count = machine->source_count,
                             .winding_places = spec->parts[GF_STATOR].slots.places.count};
    coreless->place_count = coreless->winding_places + spec->search_coil_count;
    GF_TAKE(arena, coreless->places, coreless->place_count);
    GF_TAKE(arena, coreless->coils, spec->winding.coil_count + machine->circuit_count);
    GF_TAKE(arena, coreless->pieces, 2 * coreless->magnets.places.count + machine->loss_count);
    for (int place = 0; place < coreless->place_count; place++) {
        coreless->places[place] = gf_coreless_place(spec, place);
    }
    for (int source = 0; source < machine->source_count; source++) {
        add_source(machine, source, coreless);
    }
    return GF_OK;
}
