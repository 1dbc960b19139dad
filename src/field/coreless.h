/* The engines of machines with two rotors. Neither has a matrix to factor or to share. */
#ifndef GF_FIELD_CORELESS_H
#define GF_FIELD_CORELESS_H

#include "field/engine.h"

GfStatus gf_coreless_plan(const GfMachine *machine, int group_size, GfFieldPlan *plan);

/* The engine keeps nothing that points into the machine. */
GfStatus gf_coreless_create(const GfMachine *machine, GfArena *arena, GfEngine **engine);

/* The magnets' flux density through the winding, B_z or B_r, on a circle about the stator's axis. */
typedef struct GfProbe GfProbe;
struct GfProbe {
    /* At `count` points, evenly spaced from angle 0. Of the sources' weights, the circuits' are left out. */
    void (*read)(GfProbe *probe, const GfPose *pose, const double *weights, int count, double *values);
};

/* The circle lies within the coils' radii, and in an axial machine halfway through them. */
GfStatus gf_coreless_probe(const GfMachine *machine, double radius, GfArena *arena, GfProbe **probe);

#endif
