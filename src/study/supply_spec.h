/* What feeds the winding, the winding's faults, and how the rotor moves in time. */
#ifndef GF_STUDY_SUPPLY_SPEC_H
#define GF_STUDY_SUPPLY_SPEC_H

#include <stdbool.h>

typedef enum {
    GF_SUPPLY_NONE,
    GF_SUPPLY_FIXED,
    GF_SUPPLY_CURRENT,
    GF_SUPPLY_VOLTAGE,
    GF_SUPPLY_LOAD,
    GF_SUPPLY_INVERTER,
    GF_SUPPLY_WAVEFORM
} GfSupplyKind;

typedef enum { GF_REMEDY_NONE, GF_REMEDY_TWO_PHASE, GF_REMEDY_LEAST_LOSS, GF_REMEDY_RIPPLE_FREE } GfRemedy;

/* `supply.kind: waveform`: recorded currents. The study owns the arrays. */
typedef struct {
    int samples;
    const double *time;
    const double *currents; /* samples x phases, in the winding's order */
    const double *angle;    /* the rotor's, unwrapped; NULL if it follows from the speed */
    double start_angle;
} GfRecordSpec;

typedef enum { GF_BRIDGE, GF_H_BRIDGE } GfTopology;

typedef struct {
    GfTopology topology;
    int levels; /* of a phase's voltage on an H-bridge, or of a leg's in a bridge: 2 or 3 */
    double link, carrier;
    double carrier_shift; /* of each set behind the one before, as an angle of the carrier's period */
    bool by_current;      /* `rms` and `angle` are those of the current that the references should drive */
} GfInverterSpec;

typedef struct {
    GfSupplyKind kind;
    double *currents; /* fixed: one for each phase */
    double rms;       /* A or V */
    double angle;     /* electrical */
    double frequency; /* 0: the rotor's speed sets it */
    double resistance;
    GfRemedy remedy;
    double remedy_start; /* in time; it never starts before the faults */
    double limit;        /* on the peak current; 0: none */
    bool from_rest;      /* a transient starts with no free current, and not in the steady state */
    GfInverterSpec inverter;
    GfRecordSpec record;
} GfSupplySpec;

typedef struct {
    int coil; /* into the winding's coils */
    int turns;
    double resistance;
} GfShortSpec;

/* One phase's two ends, or the terminals of several, joined through a resistance at each. */
typedef struct {
    int count;
    int *phases;
    double resistance;
} GfTerminalShortSpec;

typedef struct {
    int phase;
    int path; /* -1: the joint is at the phase's terminal */
    double resistance;
} GfJointSpec;

typedef struct {
    int open_phase_count;
    int *open_phases;
    int short_count;
    GfShortSpec *shorts;
    int terminal_short_count;
    GfTerminalShortSpec *terminal_shorts;
    int joint_count;
    GfJointSpec *joints;
    bool delayed; /* these faults, and demagnetisation, begin at `start` */
    double start;
} GfWindingFaults;

/* `motion`. The rotor starts at time 0, from `start_angle` and at the study's speed. */
typedef struct {
    double start_angle;
    int knot_count; /* of a speed profile, which is straight between its knots and level beyond them */
    double *knot_times, *knot_speeds;
    double *knot_angles;          /* turned since time 0 */
    double inertia;               /* 0: the speed is given */
    double load_torque, friction; /* against the rotor: load_torque + friction x speed */
} GfMotionSpec;

/* `time_s`: samples in time, which take the place of `positions_deg`. They rise, from 0 or later; with
 * a record they lie within it, and are its own unless the study gives others. */
typedef struct {
    int count; /* 0: the study asks for positions */
    const double *values;
    GfMotionSpec motion;
} GfTimeSpec;

#endif
