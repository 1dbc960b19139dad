/* A rotor whose speed is given against time. */
#ifndef GF_CIRCUIT_MOTION_H
#define GF_CIRCUIT_MOTION_H

#include "study/case.h"

typedef struct {
    double time, angle, speed;
} GfInstant;

/* By the study's speed profile, or at its steady speed. With inertia, this holds only at the start. */
GfInstant gf_motion_at(const GfCase *spec, double time);

#endif
