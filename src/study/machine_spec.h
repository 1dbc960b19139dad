/* A machine as a study describes it, checked and in SI units and radians. Indices count from 0. */
#ifndef GF_STUDY_MACHINE_SPEC_H
#define GF_STUDY_MACHINE_SPEC_H

#include "study/cage_spec.h"
#include "study/coreless_spec.h"

#include <stdbool.h>

typedef enum { GF_STATOR, GF_ROTOR } GfSide;

typedef enum { GF_HOLDS_AIR, GF_HOLDS_WINDING, GF_HOLDS_BAR, GF_HOLDS_MAGNETS } GfHolds;

/* `count` with `first_deg`, or `centres_deg`. The centres rise, and span less than a turn. */
typedef struct {
    int count; /* 0: the part has none */
    double *centres;
} GfPlaces;

/* A polar section. The reader has already turned widths in mm and parallel sides into these. */
typedef struct {
    double width, depth;
    GfHolds holds; /* consecutive sections that hold the winding share it at one current density */
    int typed;     /* the study's section that it comes from */
} GfSectionSpec;

/* Slots, inset magnets and spoke magnets begin behind the part's rings, if it has any. */
typedef struct {
    GfPlaces places;
    int section_count;
    GfSectionSpec *sections; /* from the gap inward */
} GfSlotsSpec;

typedef enum { GF_SURFACE, GF_INSET, GF_SPOKE } GfMounting;
typedef enum { GF_RADIAL, GF_PARALLEL, GF_HALBACH, GF_TANGENTIAL } GfMagnetisation;

typedef struct {
    GfPlaces places;
    GfMounting mounting;
    GfMagnetisation magnetisation;
    double width, thickness, remanence, permeability;
    double knee; /* `knee_kA_m`, in A/m: the reverse field that harms them; 0 if not given */
} GfMagnetsSpec;

/* `rings`, from the gap inward. Surface magnets lie where `{holds: magnets}` stands, or else behind the
 * last ring; either way the reader lists their ring here, with their thickness and permeability. */
typedef struct {
    double thickness, permeability, conductivity;
    GfHolds holds;     /* air, winding or magnets */
    GfPlaces sides;    /* `holds: winding`: `count`, `first_deg`; these take the place of slots */
    double side_width; /* `width_deg` */
} GfRingSpec;

/* `skew: {angle_deg, steps}`: the turn from one end of the stack to the other. `steps: n` is n equal
 * slices, angle / n apart; 0 is continuous. The part as described is the middle of the stack. */
typedef struct {
    double angle;
    int steps;
} GfSkewSpec;

/* `steel: {saturation_T, density_kg_m3, stacking, hysteresis, exponent, eddy, excess}`. The loss in W/kg
 * is hysteresis f B^exponent + eddy (f B)^2 + excess (f B)^1.5; with all three 0 none is estimated. */
typedef struct {
    double saturation, density, stacking, hysteresis, exponent, eddy, excess;
} GfSteelSpec;

typedef struct {
    double radius;
    double back_radius; /* the yoke's far side; 0 if not given */
    int ring_count;
    GfRingSpec *rings;
    bool air_behind; /* `behind: air`: unbounded air, not iron, follows the last ring */
    GfSlotsSpec slots;
    GfMagnetsSpec magnets;
    GfSkewSpec skew;
    GfSteelSpec steel;
    GfCageSpec cage;
} GfPartSpec;

typedef enum { GF_SINGLE_LAYER, GF_STACKED, GF_SIDE_BY_SIDE } GfLayers;

typedef struct {
    int phase, path;
    int name;              /* the slot that names it */
    int slot[2], layer[2]; /* its + side, then its - side */
} GfCoilSpec;

/* Phases that are wired together: one entry of `stars` or of `deltas`. */
typedef struct {
    int count;
    int *phases;
} GfPhaseGroup;

/* The stator's winding, typed or generated, as coils. */
typedef struct {
    int phase_count; /* 0: there is no winding */
    const char **phases;
    int turns, paths;
    int poles; /* as given, or else the rotor's magnets or the layout's strongest wave */
    GfLayers layers;
    int coil_count;
    GfCoilSpec *coils; /* in order of the slots that name them */
    double resistance, end_inductance;
    int star_count, delta_count;
    GfPhaseGroup *stars, *deltas;
    double factor; /* the fundamental's winding factor, conductors at slot centres */
} GfWindingSpec;

/* `machine.search_coils: [{name, on, centre_deg, span_deg, turns, width_deg, resistance_ohm}]`: a coil
 * on the surface of its part, with its + side at centre - span / 2. */
typedef struct {
    const char *name;
    GfSide on;
    double centre, span;
    double width; /* of each side; 0 if not given */
    int turns;
    bool closed; /* through `resistance`, which was given */
    double resistance;
} GfSearchCoilSpec;

typedef struct {
    double length;
    GfPartSpec parts[2]; /* by GfSide */
    GfWindingSpec winding;
    int search_coil_count;
    GfSearchCoilSpec *search_coils;
    GfCorelessSpec coreless;
} GfMachineSpec;

/* The slots that hold the winding, or the coil sides of its ring. */
const GfPlaces *gf_coil_places(const GfPartSpec *stator);

#endif
