/* The pieces of the contour round a tooth. It runs along a circle in the gap, down the centre lines of the two slots,
 * and closes through the iron, where there is no stress, or through the air behind a core that magnets cut.
 * Everything is per metre of the stack, in the stator's frame. Where a field `repeats` round the gap, a number that
 * divides the slots' own, only the slots and teeth of its first period are worked on. */
#ifndef GF_FIELD_CONTOUR_H
#define GF_FIELD_CONTOUR_H

#include "base/numbers.h"
#include "field/spectra.h"
#include "field/stress_series.h"

/* A force, as radial + i tangential at some angle, and its moment about the stator's axis. */
typedef struct {
    double complex force;
    double moment;
} GfWrench;

/* The slots, in their order. */
typedef struct {
    int count;
    int repeats;           /* slot k + count / repeats lies that share of a turn after slot k */
    const double *fourier; /* over those repeats, as in field/period.h */
    int *columns;
    double *centres, *pitches; /* the pitch is the angle to the next */
    double complex *axes;      /* e^(i centre) */
    double half_mouth, bottom; /* as lengths */
} GfSlotRow;

/* Gauss points along a radius. */
typedef struct {
    int count;
    double *radii, *weights;
} GfRadialRule;

/* From `from` to `to`, either way. The field changes within `scales[0]` of the first end and `scales[1]` of the other,
 * and no panel is longer than `longest`. */
GfStatus gf_radial_rule(double from, double to, const double scales[2], double longest, GfArena *arena,
                        GfRadialRule *rule);

/* Adds what lies counter-clockwise of one point of a centre line does to what lies clockwise. The stress is that of
 * two fields B_r + i B_theta, which for a field on its own are the same. */
static inline void gf_add_line_stress(const GfRadialRule *rule, int point, double complex a, double complex b,
                                      GfWrench *line)
{
    const double complex traction = -I * a * b * (rule->weights[point] / (2 * GF_MU0));
    line->force += traction;
    line->moment += rule->radii[point] * cimag(traction);
}

/* The part in the air on one side of the stator: a circle, and the centre lines as far as that. */
typedef struct GfAirContour GfAirContour;

GfStatus gf_air_contour_create(const GfSlotRow *slots, int harmonics, double edge, double circle, double clearance,
                               GfArena *arena, GfAirContour **contour);

/* How many `leaving` waves it needs. */
int gf_air_contour_harmonics(const GfAirContour *contour);

/* Adds to each slot's centre line, at its own angle, and to each tooth, at angle 0. The waves start at n = 1, and
 * `arriving` may be NULL. */
GfStatus gf_air_contour_add(const GfAirContour *contour, int repeats, const double complex *arriving,
                            const double complex *leaving, GfWrench *lines, GfWrench *teeth);

/* The part inside the slots: the centre line's stress, and the force on the conductors either side of it. */
typedef struct GfSlotContour GfSlotContour;

GfStatus gf_slot_contour_create(const GfField *field, const GfSlotRow *slots, GfArena *arena, GfSlotContour **contour);

/* Takes in the fluxes and currents of a field's slots. Returns `repeats` if they too repeat so often, and else 1. */
int gf_slot_contour_load(const GfSlotContour *contour, const GfField *field, int repeats);

/* For that field, adds to each slot's centre line, and fills the clockwise and the counter-clockwise half of its
 * conductors. */
void gf_slot_contour_add(const GfSlotContour *contour, int repeats, GfWrench *lines, GfWrench (*halves)[2]);

#endif
