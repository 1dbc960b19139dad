/* A rotor whose speed is given against time. */
#ifndef GF_CIRCUIT_MOTION_H
#define GF_CIRCUIT_MOTION_H

#include "study/case.h"

typedef struct {
    double time, angle, speed;
} GfInstant;

/* By a record's angles, the study's speed profile, or its steady speed. With inertia, this holds only at the start. */
GfInstant gf_motion_at(const GfCase *spec, double time);

/* Where a transient begins: at 0, or with a record. */
double gf_motion_start(const GfCase *spec);

/* One of a record's signals, whose samples lie `stride` apart, and its rate. Between the samples it is the cubic
 * that has their values, and at each the slope of the parabola through its neighbours. */
double gf_record_at(const GfRecordSpec *record, const double *signal, int stride, double time, double *rate);

#endif
