/* One scenario of a study, with everything laid over it: checked, plain data in SI units. */
#ifndef GF_STUDY_CASE_H
#define GF_STUDY_CASE_H

#include "study/machine_spec.h"
#include "study/outputs_spec.h"
#include "study/supply_spec.h"

typedef enum { GF_DRAFT, GF_NORMAL, GF_FINE } GfAccuracy;

/* `model`. The reader chooses one where the study does not. */
typedef enum { GF_MODEL_STATIC, GF_MODEL_SINGLE_SLIP, GF_MODEL_TIME_DOMAIN } GfModelKind;

typedef struct {
    GfSide part; /* `part`: needed only where both have magnets */
    int magnet;
    int disc;              /* `disc`, of two rotors; 0 otherwise */
    double loss, from, to; /* `magnet_scatter` adds one for each magnet, and its loss may be negative */
} GfDemagnetisation;

typedef struct {
    double offset, direction;
} GfEccentricity;

typedef struct {
    int demagnetised_count;
    GfDemagnetisation *demagnetised;
    GfEccentricity static_eccentricity, dynamic_eccentricity;
    GfWindingFaults winding;
    GfCageFaults cage;
    GfCorelessFaults coreless;
} GfFaults;

typedef struct {
    const char *name;
    GfAccuracy accuracy;
    GfModelKind model;
    GfMachineSpec machine;
    GfSupplySpec supply;
    GfFaults faults;
    double speed; /* rad/s; from `slip` where the study gives that */
    double slip;
    int position_count;
    const double *positions_deg; /* in degrees, as the result file's axis has them */
    GfTimeSpec time;
    GfOutputsSpec outputs;
    int note_count;
    const char **notes; /* what the reader changed or assumed, such as a drawing made into sectors */
} GfCase;

#endif
