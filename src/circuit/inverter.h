/* Carrier PWM with ideal switches. Each set of phases has a triangular carrier, and the legs compare it with
 * references that are sampled at each of its peaks and troughs, for the middle of the ramp that follows. */
#ifndef GF_CIRCUIT_INVERTER_H
#define GF_CIRCUIT_INVERTER_H

#include "circuit/network.h"

/* The phase voltages are wanted to be Re(phasors e^(i angle)), and the angle rises by `rate` per second. */
typedef struct {
    const double complex *phasors;
    double angle, rate;
} GfReference;

typedef struct GfInverter GfInverter;

GfStatus gf_inverter_create(const GfCase *spec, const GfNetwork *network, GfArena *arena, GfInverter **inverter);

/* Gives the phase voltages from `time` on, and returns the later time up to which they hold. Call it at
 * each time that it returns, with the reference as it stands then. */
double gf_inverter_switch(GfInverter *inverter, double time, const GfReference *reference, double *voltages);

/* The largest reference as a share of what the link can give; above 1 the legs saturate. */
double gf_inverter_modulation(const GfInverter *inverter, const double complex *phasors);

#endif
