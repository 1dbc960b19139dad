/* A machine with two rotors as its engines see it: air-cored coils, and pieces of magnet. */
#ifndef GF_MACHINE_CORELESS_H
#define GF_MACHINE_CORELESS_H

#include "machine/machine.h"

/* Places are the winding's coils, counter-clockwise, and then the search coils. */
typedef struct {
    GfSide on;
    double centre;
    double span, side; /* angles: between the middles of its sides, and of each side, at the coils' mean radius */
} GfCoilPlace;

/* Positive turns have their + side at the lower angle. */
typedef struct {
    int source, place;
    double turns;
} GfAirCoil;

/* Its remanence is signed: positive outward, or along +z. */
typedef struct {
    int source, rotor;
    double axis, from, to, remanence;
} GfMagnetPiece;

typedef struct {
    GfCorelessSpec size;
    GfCorelessFaults faults;
    GfMagnetsSpec magnets;
    double length;
    double complex fixed_offset, turning_offset;
    int circuit_count, source_count;
    int winding_places, place_count, coil_count, piece_count;
    GfCoilPlace *places;
    GfAirCoil *coils;
    GfMagnetPiece *pieces;
} GfCoreless;

/* Adds what the parts and patches of such a machine do not tell to its `geometry_key` and `repeats`. */
void gf_coreless_describe(GfMachine *machine);

/* Nothing in the result points into the machine, but the magnets' places. */
GfStatus gf_coreless_build(const GfMachine *machine, GfArena *arena, GfCoreless *coreless);

/* The place of one of the machine's coils or search coils. */
GfCoilPlace gf_coreless_place(const GfMachineSpec *machine, int place);

#endif
