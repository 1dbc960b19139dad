/* A machine whose rings conduct and whose rotor is smooth. Each harmonic sees its own slip, so one solve at the
 * supply's frequency is exact. */
#ifndef GF_FIELD_EDDY_RINGS_H
#define GF_FIELD_EDDY_RINGS_H

#include "field/field.h"

/* Time averages, for given currents. It holds until the next call. */
typedef struct {
    double torque;
    double complex force;
    double part_loss[2];
    double *loss[2];   /* by part and ring */
    GfField fields[2]; /* the real and imaginary parts of the phasor; only their waves in the gap are set */
} GfRingField;

typedef struct GfEddyRings GfEddyRings;

/* Kept with the model. */
GfStatus gf_eddy_rings_get(const GfMachine *machine, GfModel *model, GfEddyRings **rings);

/* A hash of the rings' conductivities, which a model's keys leave out. */
uint64_t gf_eddy_rings_key(const GfCase *spec);

/* What the eddy currents add to the model's inductances at this slip, sources x sources. */
GfStatus gf_eddy_rings_respond(GfEddyRings *rings, double slip, const double complex **inductance);

/* At the slip of the last response, for the parts of the sources' peak phasors. */
const GfRingField *gf_eddy_rings_field(GfEddyRings *rings, const double *real, const double *imaginary);

#endif
