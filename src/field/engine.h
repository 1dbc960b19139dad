/* What a model asks of the mathematics of one arrangement of stator and rotor. The model adds the
 * slices of a skew, and the memory of recent positions. */
#ifndef GF_FIELD_ENGINE_H
#define GF_FIELD_ENGINE_H

#include "field/model.h"

/* Where one slice's rotor stands, in the frame of that slice's stator. */
typedef struct {
    double angle;
    double complex centre;
    double complex velocity; /* of the centre, per radian of the rotor's turn */
} GfPose;

/* An engine's own struct begins with this one. */
typedef struct GfEngine GfEngine;
struct GfEngine {
    /* Fills one slice's response, as if it were the whole stack; only `inductance` if `torque` is NULL. */
    GfStatus (*respond)(GfEngine *engine, const GfPose *pose, GfResponse *response);
};

#endif
