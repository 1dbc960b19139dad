/* An engine whose whole response is a Fourier series in the rotor's angle. */
#ifndef GF_FIELD_TURN_SERIES_H
#define GF_FIELD_TURN_SERIES_H

#include "field/engine.h"

/* The mutual co-energy of two sources, and its derivatives: as the rotor shifts along x and y, and as each
 * disc draws back from the stator. */
enum { GF_MUTUAL, GF_BY_X, GF_BY_Y, GF_BY_DISC, GF_QUANTITIES = GF_BY_DISC + 2 };

typedef struct {
    int count;
    double complex *terms; /* quantities x count */
} GfPairSeries;

typedef struct {
    GfEngine engine;
    int circuits, sources, longest;
    GfPairSeries *pairs;
    double complex *phasors, *rates;
} GfTurnSeries;

GfStatus gf_turn_series_create(int circuits, int sources, int longest, GfArena *arena, GfTurnSeries **series);

/* Makes room for orders below `count`, which is at most `longest`. Other pairs stay 0. */
GfStatus gf_turn_series_reserve(GfTurnSeries *series, int a, int b, int count, GfArena *arena);

/* Adds Re(values[q] e^(i order angle)) to each quantity of a pair, in both its orders. */
void gf_turn_series_add(GfTurnSeries *series, int a, int b, int order, const double complex *values);

/* Adds the quantities' values at angle 2 pi sample / samples to a pair with (samples + 1) / 2 orders. */
void gf_turn_series_add_sample(GfTurnSeries *series, int a, int b, int sample, int samples, const double *values);

#endif
