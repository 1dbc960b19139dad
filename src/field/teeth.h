/* The forces on the stator's teeth, and on the conductors in its slots. */
#ifndef GF_FIELD_TEETH_H
#define GF_FIELD_TEETH_H

#include "field/field.h"

/* For each tooth or slot: the force, outward and counter-clockwise at its axis; and the moment about the point of that
 * axis which is level with the slots' bottom. */
typedef struct {
    double *force, *moment;
} GfLoads;

typedef struct GfTeeth GfTeeth;

/* For the fields of a model whose stator has slots. */
GfStatus gf_teeth_create(GfModel *model, GfArena *arena, GfTeeth **teeth);

/* Adds the loads that a field puts on `share` of the stack's length. */
GfStatus gf_teeth_add(GfTeeth *teeth, const GfField *field, double share, GfLoads on_teeth, GfLoads on_slots);

/* Gives a solved field other waves at its stator, such as those that a conducting rotor leads to, and the flux through
 * the slots' mouths that goes with them. The stator has no magnets. */
void gf_teeth_adopt_waves(GfField *field, const GfPartField *waves);

#endif
