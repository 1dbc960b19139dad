/* The field itself in a machine with one radial gap: one slice, one position, given weights. */
#ifndef GF_FIELD_FIELD_H
#define GF_FIELD_FIELD_H

#include "field/engine.h"

/* One part, in its own frame. In the gap, with R its radius and s its `away`,
 *   A = 2 Re sum over n = 1 ... harmonics of (arriving[n-1] (r/R)^(-s n) + leaving[n-1] (r/R)^(s n)) e^(i n theta).
 * So `leaving` fades away from the part. Each part's `arriving` is the other's `leaving`, moved over. */
typedef struct {
    double complex *arriving, *leaving;
    /* For each column, the flux mu0 r H_theta into its mouth and then out of its rear, in their aperture
     * functions. After all those, each cell's mean potential, which changes A alone. */
    double *mouths;
} GfPartField;

typedef struct {
    GfPose pose;
    double turn;  /* of this slice's stator, from the stator as described */
    double share; /* of the stack's length */
    int harmonics;
    GfPartField parts[2];
    double *weights;
    double *work;
    double *scales; /* from a wave, as field/scatterer.h has it, to the coefficients of A */
    GfModel *model;
} GfField;

/* Makes room for the fields of one model. */
GfStatus gf_field_create(GfModel *model, GfArena *arena, GfField *field);

/* Where a column's fluxes begin in `mouths`, and how many they are. Column `column_count` is the potentials. */
int gf_field_mouth(const GfField *field, GfSide side, int column, int *count);

/* Solves one slice, of the plan's `slices`. This is cheap after gf_model_respond or gf_model_inductance
 * at the same angle without skew, and with a constant operator. Collective on the model's group. */
GfStatus gf_field_solve(GfField *field, double angle, int slice, const double *weights);

/* How many times both the stator and the waves at its face repeat round the gap. Only the harmonics that are multiples
 * of this are more than rounding. */
int gf_field_repeats(const GfField *field);

/* The torque and force on the rotor, in the frame of the slice's stator, as if it were the whole stack. */
void gf_field_stress(const GfField *field, double *torque, double complex *force);

typedef struct {
    double potential, radial, tangential; /* A, B_r and B_theta */
} GfPoint;

/* At `count` points evenly spaced, from angle 0, on a circle about the stator's axis that lies in the gap. */
GfStatus gf_field_on_circle(const GfField *field, double radius, int count, GfPoint *points);

/* At any places x + i y in the gap, in the frame of the slice's stator and with components about its axis. */
GfStatus gf_field_in_gap(const GfField *field, int count, const double complex *places, GfPoint *points);

/* On a grid, radii x angles, in one part's own frame, inside one of its cells or rings. GF_ON_SURFACE
 * stands for the gap next to that part, as far as the least gap; ring `ring_count` is the air behind it.
 * The result is linear in the field's `parts` and `weights`, which the caller may set freely. */
GfStatus gf_field_on_grid(const GfField *field, GfSide side, GfHome home, int index, int radius_count,
                          const double *radii, int angle_count, const double *angles, GfPoint *points);

#endif
