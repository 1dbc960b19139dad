/* Cuts a skewed stack into slices. */
#ifndef GF_FIELD_SKEW_H
#define GF_FIELD_SKEW_H

#include "field/engine.h"

typedef struct {
    double turns[2]; /* of each part, from the part as described */
    double share;    /* of the stack's length */
} GfSlice;

/* Gives the number of slices, and fills them unless `slices` is NULL. A continuous skew takes a Gauss rule that
 * is good for every harmonic that crosses the gap; `work` has room for twice that number. */
int gf_skew_slices(const GfMachine *machine, int harmonics, GfSlice *slices, double *work);

GfPose gf_slice_pose(const GfMachine *machine, const GfSlice *slice, double angle);

#endif
