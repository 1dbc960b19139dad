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

typedef struct {
    GfSupplyKind kind;
    double *currents; /* fixed: one for each phase */
    double rms;       /* A or V */
    double angle;     /* electrical */
    double frequency; /* 0: the rotor's speed sets it */
    double resistance;
    GfRemedy remedy;
    GfRecordSpec record;
} GfSupplySpec;

typedef struct {
    int coil; /* into the winding's coils */
    int turns;
    double resistance;
} GfShortSpec;

typedef struct {
    int open_phase_count;
    int *open_phases;
    int short_count;
    GfShortSpec *shorts;
} GfWindingFaults;

/* `time_s`: samples in time, which take the place of `positions_deg`. */
typedef struct {
    int count; /* 0: the study asks for positions */
    double *values;
} GfTimeSpec;

#endif
