/* The supply of an induction machine. It keeps its own frequency, and its phases follow the winding's axes. */
#ifndef GF_CIRCUIT_CAGE_SUPPLY_H
#define GF_CIRCUIT_CAGE_SUPPLY_H

#include "circuit/feed.h"

/* By branch of the network. */
typedef struct {
    double *imposed, *applied; /* the supply's currents, and its voltages */
} GfBranchFeed;

typedef struct {
    GfFeed feed; /* its phasors are peak values, with any remedy applied */
    double complex *axes, *healthy;
    GfInverter *inverter;              /* or NULL */
    double next_change;                /* when the inverter next switches, or the remedy begins */
    double *switched, *values, *rates; /* by phase */
} GfCageSupply;

/* For each phase, the sum over one path of turns x e^(-i p theta): what it links of a wave that turns forward. */
void gf_winding_axes(const GfMachine *machine, double complex *axes);

/* Connects it to a network, which must outlive it, from `time` on. A remedy waits for the `faulty` network. */
GfStatus gf_cage_supply_create(const GfMachine *machine, const GfNetwork *network, bool faulty, double time,
                               GfArena *arena, GfCageSupply *supply);

/* Moves on to `next_change`. */
void gf_cage_supply_change(GfCageSupply *supply);

/* `rate` is NULL, or gets how fast the imposed currents change. */
void gf_cage_supply_at(const GfCageSupply *supply, double time, GfBranchFeed *feed, double *rate);

#endif
