/* The shapes of current in the bars of one slot, as circuits. All slots of a cage are alike.
 *
 * A few shapes, the ports, make a field outside their own cell: each cell's uniform current, and eddies across
 * its width where an end is open. They become sources of the machine. All other shapes are inner: they carry no
 * net current and link only the ports of their own slot, whatever the rotor's position. No two shapes share any
 * resistance, and no two inner ones any flux, so a bar is a Foster network that holds at every frequency. */
#ifndef GF_FIELD_BAR_H
#define GF_FIELD_BAR_H

#include "field/model.h"

typedef struct {
    int section;
    double resistance; /* that of its section to direct current: every shape has the rms density of 1 A */
    GfProfile profile;
} GfBarPort;

typedef struct {
    int section, mode;
    double resistance, inductance;
    double *mutual; /* with each port */
    int terms;
    double *density; /* mode 0: J as a Legendre series over ln r, from the inner radius to the outer */
} GfInnerShape;

typedef struct {
    int slots;        /* 0: the machine has no cage */
    int first_source; /* port k of slot j is source first_source + k slots + j */
    double frequency; /* the highest angular one that the shapes are fit for */
    int nets;         /* the first ports, from the gap inward: the net currents of the sections that hold bars */
    int port_count;
    GfBarPort *ports;
    int inner_count;
    const GfInnerShape *inner;
} GfBars;

/* Builds a machine with its bars as sources, fit for the frequencies that the case puts on them, and gets its
 * model. Broken bars are sources like the others, so that all faults of the cage share that model. */
GfStatus gf_bars_build(const GfCase *spec, GfModels *models, GfArena *arena, GfMachine *machine, GfModel **model,
                       GfBars *bars);

/* The ports that each slot of a cage will have, without making them. */
int gf_bars_port_count(const GfMachine *machine);

static inline int gf_bars_source(const GfBars *bars, int port, int slot)
{
    return bars->first_source + port * bars->slots + slot;
}

#endif
