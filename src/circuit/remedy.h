/* Sinusoidal currents for a winding that has lost phases. */
#ifndef GF_CIRCUIT_REMEDY_H
#define GF_CIRCUIT_REMEDY_H

#include "circuit/network.h"

typedef struct {
    bool runs;        /* false: no currents do what the remedy asks, so there are none */
    const char *note; /* static text: why not, or that the current limit holds it back; or NULL */
} GfVerdict;

#define GF_HELD_BACK "the current limit holds the torque back"

/* Turns the healthy machine's peak `phasors` into the remedy's, none above `limit` unless that is 0. `axes` are the
 * phasors of a forward field, at most 1 in size. Ripple-free gives least-loss here, which is where it starts from. */
GfVerdict gf_remedy_sinusoids(GfRemedy remedy, double limit, const GfNetwork *network, const double complex *axes,
                              double complex *phasors);

/* Applies gf_network_admit_currents or gf_network_admit_voltages to phasors. */
void gf_admit_phasors(const GfNetwork *network, void (*admit)(const GfNetwork *, double *), double complex *phasors);

#endif
