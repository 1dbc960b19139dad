/* A machine as the field solver sees it: cells and rings between iron, and the sources that lie in them.
 * Each part is drawn in its own frame, about its own centre. Everything lives in the caller's arena. */
#ifndef GF_MACHINE_MACHINE_H
#define GF_MACHINE_MACHINE_H

#include "base/arena.h"
#include "study/case.h"

#include <complex.h>
#include <stdint.h>

/* A sector between iron walls, or a whole ring (from = 0, to = 2 pi). inner < outer, whichever the part. */
typedef struct {
    double inner, outer, from, to;
    double permeability;
    GfHolds holds;
} GfCell;

/* The radius of the end that is farther from the gap, in a part with this `away`. */
static inline double gf_far_side(const GfCell *cell, int away)
{
    return away > 0 ? cell->outer : cell->inner;
}

/* Cells one behind another, on one centre line: a slot's sections, or an inset or spoke magnet. */
typedef struct {
    double centre;
    int first_cell, cell_count; /* from the gap inward */
    int slot, magnet;           /* which it is; the other is -1 */
    bool through;               /* its last cell opens on the air behind the core */
} GfColumn;

typedef struct {
    double radius;
    int away; /* +1 if the part lies outside the gap, -1 inside */
    int ring_count;
    GfCell *rings;      /* from the gap inward, as in the study */
    double core_radius; /* where the rings end, and iron with its columns begins; or air: */
    bool air_behind;
    int column_count;
    GfColumn *columns; /* by rising centre */
    int cell_count;
    GfCell *cells; /* column after column */
    int symmetry;  /* the columns repeat this many times round the turn; 0 without columns */
    GfSkewSpec skew;
} GfPart;

/* A current density that varies inside a cell: r^2 J = cos(lambda (theta - from)) sum density[j] P_j(x)
 * in A, where lambda = mode pi / width and x runs from -1 to 1 as u = ln r runs from inner to outer.
 * `potential` is the same series for A / mu0 with the cell closed: -A'' + lambda^2 A = mu0 r^2 J, and
 * dA/du = 0 at both ends; for mode 0, A = 0 at the inner end instead. The cell has permeability 1. */
typedef struct {
    int mode;
    int count;
    const double *density, *potential;
} GfProfile;

typedef enum { GF_PATCH_COIL, GF_PATCH_MAGNET, GF_PATCH_PROFILE } GfPatchKind;

/* GF_ON_SURFACE is a coil side with no depth, on the part's face to the gap. */
typedef enum { GF_IN_CELL, GF_IN_RING, GF_ON_SURFACE } GfHome;

typedef struct {
    GfPatchKind kind;
    GfSide side;
    GfHome home;
    int index; /* of its cell or ring */
    double inner, outer, from, to;
    double strength; /* a coil side's signed turns; a magnet's signed remanence; a factor on a profile */
    /* A magnet points along theta + tilt + twist (theta - axis), and fills its cell's depth. */
    double axis, twist, tilt;
    const GfProfile *profile;
} GfPatch;

typedef enum {
    GF_SOURCE_PATH,    /* index = phase x paths + path; these come first, in that order */
    GF_SOURCE_SHORT,   /* index into the faults' shorts: that whole coil, with all its turns */
    GF_SOURCE_SEARCH,  /* index into the search coils */
    GF_SOURCE_BAR,     /* one shape of current in the bars */
    GF_SOURCE_MAGNETS, /* all the healthy magnets */
    GF_SOURCE_LOSS     /* one piece of a magnet that a fault weakens */
} GfRole;

/* Patches that are driven together. The field is linear in one weight for each source. */
typedef struct {
    GfRole role;
    int index;
    double weight; /* of magnets and losses, in this scenario; a circuit's weight is its current in A */
    int patch_count;
    GfPatch *patches;
} GfSource;

typedef struct {
    const GfCase *spec;
    double length;
    GfPart parts[2];
    double complex fixed_offset, turning_offset; /* the rotor's centre is fixed + turning e^(i angle) */
    GfCorelessFaults misalignment;               /* of an axial machine's discs */
    int circuit_count; /* the first sources carry currents; the rest, if any, are the magnets, then losses */
    int source_count;
    GfSource *sources;
    int loss_count;
    GfDemagnetisation *losses; /* the pieces that the loss sources stand for; no two overlap */
    int repeats;               /* the response of the sources repeats this many times as the rotor turns once */
    /* Equal keys mean equal cells and offsets; and equal sources too, their weights aside. */
    uint64_t geometry_key, source_key;
} GfMachine;

/* `spec` must outlive the machine. */
GfStatus gf_machine_build(const GfCase *spec, GfArena *arena, GfMachine *machine);

/* The same machine with no fault: centred, with its paths and its healthy magnets as its only sources. */
GfStatus gf_machine_build_healthy(const GfCase *spec, GfArena *arena, GfMachine *machine);

/* Adds circuits, such as a cage's, after those that it has, and renews `source_key` and `repeats`. */
GfStatus gf_machine_add_circuits(GfMachine *machine, GfArena *arena, int count, const GfSource *sources);

/* A copy of everything but `spec`, to which it still points. */
GfStatus gf_machine_copy(const GfMachine *machine, GfArena *arena, GfMachine *copy);

bool gf_source_lies_on(const GfSource *source, GfSide side);

double complex gf_machine_rotor_centre(const GfMachine *machine, double angle);

/* Of that centre, per radian of the rotor's turn. */
double complex gf_machine_rotor_velocity(const GfMachine *machine, double angle);

#endif
