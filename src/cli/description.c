#include "cli/description.h"

#include "base/numbers.h"
#include "machine/coreless.h"
#include "machine/machine.h"

static const char *const SIDES[] = {[GF_STATOR] = "stator", [GF_ROTOR] = "rotor"};
static const char *const HOLDS[] = {
    [GF_HOLDS_AIR] = "air", [GF_HOLDS_WINDING] = "winding", [GF_HOLDS_BAR] = "bar", [GF_HOLDS_MAGNETS] = "magnets"};
static const char *const HOMES[] = {[GF_IN_CELL] = "cells", [GF_IN_RING] = "rings", [GF_ON_SURFACE] = "surface"};
static const char *const ROLES[] = {
    [GF_SOURCE_PATH] = "path", [GF_SOURCE_SHORT] = "short",     [GF_SOURCE_SEARCH] = "search",
    [GF_SOURCE_BAR] = "bar",   [GF_SOURCE_MAGNETS] = "magnets", [GF_SOURCE_LOSS] = "loss"};
static const char *const MODELS[] = {
    [GF_MODEL_STATIC] = "static", [GF_MODEL_SINGLE_SLIP] = "single-slip", [GF_MODEL_TIME_DOMAIN] = "time-domain"};
static const char *const ARRANGEMENTS[] = {
    [GF_ONE_GAP] = "one-gap", [GF_TWO_ROTORS] = "two-rotors", [GF_AXIAL] = "axial"};

static void print_sector(GfJson *json, double inner, double outer, double from, double to)
{
    gf_json_number(json, "inner_mm", inner / GF_MM);
    gf_json_number(json, "outer_mm", outer / GF_MM);
    gf_json_number(json, "from_deg", from / GF_DEGREE);
    gf_json_number(json, "to_deg", to / GF_DEGREE);
}

/* Leaves its object open. */
static void print_cell(GfJson *json, const GfCell *cell, double conductivity, int level, int levels)
{
    gf_json_open(json, NULL, '{');
    print_sector(json, cell->inner, cell->outer, cell->from, cell->to);
    gf_json_text(json, "holds", HOLDS[cell->holds]);
    gf_json_number(json, "permeability", cell->permeability);
    gf_json_number(json, "conductivity_MS_m", conductivity / 1e6);
    gf_json_number(json, "level", level + 1);
    gf_json_number(json, "levels", levels);
}

static void print_column(GfJson *json, const GfPart *part, const GfColumn *column, const double *conductivities)
{
    for (int k = 0; k < column->cell_count; k++) {
        const GfCell *cell = &part->cells[column->first_cell + k];
        print_cell(json, cell, cell->holds == GF_HOLDS_BAR ? conductivities[k] : 0, k, column->cell_count);
        gf_json_number(json, column->slot >= 0 ? "slot" : "magnet", gf_max(column->slot, column->magnet) + 1);
        gf_json_flag(json, "through", column->through);
        gf_json_close(json, '}');
    }
}

static void print_part(GfJson *json, const GfMachine *machine, GfSide side)
{
    const GfPart *part = &machine->parts[side];
    const GfPartSpec *spec = &machine->spec->machine.parts[side];
    gf_json_open(json, SIDES[side], '{');
    gf_json_number(json, "radius_mm", part->radius / GF_MM);
    gf_json_flag(json, "outer", part->away > 0);
    gf_json_number(json, "core_radius_mm", part->core_radius / GF_MM);
    gf_json_number(json, "back_radius_mm", spec->back_radius / GF_MM);
    gf_json_flag(json, "air_behind", part->air_behind);
    gf_json_number(json, "skew_deg", part->skew.angle / GF_DEGREE);
    gf_json_number(json, "end_ring_segment_ohm", spec->cage.segment_resistance);
    gf_json_number(json, "end_ring_segment_H", spec->cage.segment_inductance);
    gf_json_open(json, "rings", '[');
    for (int k = 0; k < part->ring_count; k++) {
        print_cell(json, &part->rings[k], spec->rings[k].conductivity, k, part->ring_count);
        gf_json_close(json, '}');
    }
    gf_json_close(json, ']');
    gf_json_open(json, "cells", '[');
    for (int k = 0; k < part->column_count; k++) {
        print_column(json, part, &part->columns[k], spec->cage.by_section);
    }
    gf_json_close(json, ']');
    gf_json_close(json, '}');
}

static void print_patch(GfJson *json, const GfPatch *patch)
{
    gf_json_open(json, NULL, '{');
    gf_json_text(json, "part", SIDES[patch->side]);
    gf_json_text(json, "in", HOMES[patch->home]);
    if (patch->home != GF_ON_SURFACE) {
        gf_json_number(json, "number", patch->index + 1);
    }
    print_sector(json, patch->inner, patch->outer, patch->from, patch->to);
    gf_json_number(json, patch->kind == GF_PATCH_MAGNET ? "remanence_T" : "turns", patch->strength);
    if (patch->kind == GF_PATCH_MAGNET) {
        gf_json_number(json, "axis_deg", patch->axis / GF_DEGREE);
        gf_json_number(json, "twist", patch->twist);
        gf_json_number(json, "tilt_deg", patch->tilt / GF_DEGREE);
    }
    gf_json_close(json, '}');
}

static void print_sources(GfJson *json, const GfMachine *machine)
{
    gf_json_open(json, "sources", '[');
    for (int k = 0; k < machine->source_count; k++) {
        const GfSource *source = &machine->sources[k];
        gf_json_open(json, NULL, '{');
        gf_json_text(json, "role", ROLES[source->role]);
        gf_json_number(json, "number", source->index + 1);
        if (k >= machine->circuit_count) {
            gf_json_number(json, "weight", source->weight);
        }
        gf_json_open(json, "patches", '[');
        for (int n = 0; n < source->patch_count; n++) {
            print_patch(json, &source->patches[n]);
        }
        gf_json_close(json, ']');
        gf_json_close(json, '}');
    }
    gf_json_close(json, ']');
}

/* Those of `phases`, or all of them in order if it is NULL. */
static void print_phases(GfJson *json, const char *key, const GfWindingSpec *winding, int count, const int *phases)
{
    gf_json_open(json, key, '[');
    for (int k = 0; k < count; k++) {
        gf_json_text(json, NULL, winding->phases[phases ? phases[k] : k]);
    }
    gf_json_close(json, ']');
}

static void print_winding_faults(GfJson *json, const GfWindingSpec *winding, const GfWindingFaults *faults)
{
    print_phases(json, "open_phases", winding, faults->open_phase_count, faults->open_phases);
    gf_json_open(json, "shorted_turns", '[');
    for (int k = 0; k < faults->short_count; k++) {
        gf_json_open(json, NULL, '{');
        gf_json_number(json, "slot", winding->coils[faults->shorts[k].coil].name + 1);
        gf_json_number(json, "turns", faults->shorts[k].turns);
        gf_json_close(json, '}');
    }
    gf_json_close(json, ']');
    gf_json_open(json, "terminal_shorts", '[');
    for (int k = 0; k < faults->terminal_short_count; k++) {
        print_phases(json, NULL, winding, faults->terminal_shorts[k].count, faults->terminal_shorts[k].phases);
    }
    gf_json_close(json, ']');
    gf_json_open(json, "bad_joints", '[');
    for (int k = 0; k < faults->joint_count; k++) {
        gf_json_text(json, NULL, winding->phases[faults->joints[k].phase]);
    }
    gf_json_close(json, ']');
}

/* Each of `count` indices, as a number from 1. */
static void print_numbers(GfJson *json, const char *key, int count, const int *indices)
{
    gf_json_open(json, key, '[');
    for (int k = 0; k < count; k++) {
        gf_json_number(json, NULL, indices[k] + 1);
    }
    gf_json_close(json, ']');
}

static void print_cage_faults(GfJson *json, const GfCageFaults *faults)
{
    print_numbers(json, "broken_bars", faults->broken_bar_count, faults->broken_bars);
    gf_json_open(json, "cracked_bars", '[');
    for (int k = 0; k < faults->crack_count; k++) {
        gf_json_number(json, NULL, faults->cracks[k].bar + 1);
    }
    gf_json_close(json, ']');
    gf_json_open(json, "broken_segments", '[');
    for (int ring = 0; ring < GF_END_RINGS; ring++) {
        print_numbers(json, NULL, faults->broken_rings[ring].count, faults->broken_rings[ring].segments);
    }
    gf_json_close(json, ']');
}

static void print_faults(GfJson *json, const GfCase *spec)
{
    const GfFaults *faults = &spec->faults;
    gf_json_open(json, "faults", '{');
    print_winding_faults(json, &spec->machine.winding, &faults->winding);
    gf_json_open(json, "demagnetised", '[');
    for (int k = 0; k < faults->demagnetised_count; k++) {
        gf_json_open(json, NULL, '{');
        gf_json_number(json, "magnet", faults->demagnetised[k].magnet + 1);
        gf_json_number(json, "loss", faults->demagnetised[k].loss);
        gf_json_close(json, '}');
    }
    gf_json_close(json, ']');
    print_cage_faults(json, &faults->cage);
    gf_json_number(json, "static_tilt_deg", faults->coreless.static_tilt.angle / GF_DEGREE);
    gf_json_number(json, "dynamic_tilt_deg", faults->coreless.dynamic_tilt.angle / GF_DEGREE);
    gf_json_number(json, "axial_offset_mm", faults->coreless.axial_offset / GF_MM);
    gf_json_close(json, '}');
}

static void print_winding(GfJson *json, const GfMachineSpec *machine)
{
    const GfWindingSpec *winding = &machine->winding;
    print_phases(json, "phases", winding, winding->phase_count, NULL);
    gf_json_number(json, "paths", winding->paths);
    gf_json_number(json, "turns", winding->turns);
    gf_json_number(json, "poles", winding->poles);
    gf_json_open(json, "search_coils", '[');
    for (int k = 0; k < machine->search_coil_count; k++) {
        gf_json_open(json, NULL, '{');
        gf_json_text(json, "name", machine->search_coils[k].name);
        gf_json_flag(json, "closed", machine->search_coils[k].closed);
        gf_json_close(json, '}');
    }
    gf_json_close(json, ']');
}

static void print_running(GfJson *json, const GfCase *spec)
{
    gf_json_text(json, "model", MODELS[spec->model]);
    gf_json_number(json, "speed_rpm", spec->speed / GF_RPM);
    gf_json_number(json, "slip", spec->slip);
    gf_json_number(json, "frequency_Hz", spec->supply.frequency);
    gf_json_number(json, "supply_angle_deg",
                   spec->supply.kind == GF_SUPPLY_CURRENT ? spec->supply.angle / GF_DEGREE : NAN);
    gf_json_open(json, "positions_deg", '[');
    for (int k = 0; k < spec->position_count; k++) {
        gf_json_number(json, NULL, spec->positions_deg[k]);
    }
    gf_json_close(json, ']');
}

static void print_offset(GfJson *json, const char *key, double complex offset)
{
    gf_json_open(json, key, '[');
    gf_json_number(json, NULL, creal(offset) / GF_MM);
    gf_json_number(json, NULL, cimag(offset) / GF_MM);
    gf_json_close(json, ']');
}

static void print_air_coils(GfJson *json, const GfCoreless *coreless)
{
    gf_json_open(json, "coils", '[');
    for (const GfAirCoil *coil = coreless->coils; coil < coreless->coils + coreless->coil_count; coil++) {
        const GfCoilPlace *place = &coreless->places[coil->place];
        gf_json_open(json, NULL, '{');
        gf_json_number(json, "source", coil->source + 1);
        gf_json_text(json, "part", SIDES[place->on]);
        gf_json_number(json, "number", coil->place + 1);
        print_sector(json, coreless->size.coil_inner, coreless->size.coil_outer,
                     place->centre - (place->span + place->side) / 2, place->centre + (place->span + place->side) / 2);
        gf_json_number(json, "side_deg", place->side / GF_DEGREE);
        gf_json_number(json, "turns", coil->turns);
        gf_json_close(json, '}');
    }
    gf_json_close(json, ']');
}

static void print_magnet_pieces(GfJson *json, const GfCoreless *coreless)
{
    const GfCorelessSpec *size = &coreless->size;
    const double thickness = coreless->magnets.thickness;
    gf_json_open(json, "magnets", '[');
    for (const GfMagnetPiece *piece = coreless->pieces; piece < coreless->pieces + coreless->piece_count; piece++) {
        const double inner =
            piece->rotor ? size->coil_outer + size->clearance : size->coil_inner - size->clearance - thickness;
        const bool axial = size->arrangement == GF_AXIAL;
        gf_json_open(json, NULL, '{');
        gf_json_number(json, "source", piece->source + 1);
        gf_json_number(json, "rotor", piece->rotor + 1);
        print_sector(json, axial ? size->magnet_inner : inner, axial ? size->magnet_outer : inner + thickness,
                     piece->from, piece->to);
        gf_json_number(json, "remanence_T", piece->remanence);
        gf_json_close(json, '}');
    }
    gf_json_close(json, ']');
}

static GfStatus print_coreless(GfJson *json, const GfMachine *machine, GfArena *arena)
{
    GfCoreless coreless = {0};
    GF_TRY(gf_coreless_build(machine, arena, &coreless));
    gf_json_open(json, "coreless", '{');
    print_air_coils(json, &coreless);
    print_magnet_pieces(json, &coreless);
    gf_json_close(json, '}');
    return GF_OK;
}

GfStatus gf_description_print(GfJson *json, const GfCase *spec, GfArena *arena)
{
    GfMachine machine = {0};
    GF_TRY(gf_machine_build(spec, arena, &machine));
    print_running(json, spec);
    print_winding(json, &spec->machine);
    print_faults(json, spec);
    gf_json_number(json, "length_mm", machine.length / GF_MM);
    print_offset(json, "fixed_offset_mm", machine.fixed_offset);
    print_offset(json, "turning_offset_mm", machine.turning_offset);
    gf_json_text(json, "arrangement", ARRANGEMENTS[spec->machine.coreless.arrangement]);
    print_sources(json, &machine);
    if (spec->machine.coreless.arrangement != GF_ONE_GAP) {
        return print_coreless(json, &machine, arena);
    }
    print_part(json, &machine, GF_STATOR);
    print_part(json, &machine, GF_ROTOR);
    return GF_OK;
}
