/* The winding, its faults and what its terminals are wired to, as branches and a basis of loops.
 *
 * The branches carry x = loops y + feed i, where y are the free loop currents and i the phase currents that
 * the supply imposes, if it does. With the sources' linkages psi and the supply's phase voltages u,
 *   loops' (resistance x + end_inductance dx/dt + turns d(psi[source])/dt - paths feed u) = 0.
 * A source's weight is turns x, of its branch. All matrices are row-major. */
#ifndef GF_CIRCUIT_NETWORK_H
#define GF_CIRCUIT_NETWORK_H

#include "machine/machine.h"

typedef enum {
    GF_TERMINALS_IMPOSED, /* open, or fed with currents: no free loop passes through the supply */
    GF_TERMINALS_VOLTAGE,
    GF_TERMINALS_LOAD
} GfTerminals;

typedef struct {
    GfTerminals terminals;
    int phases, paths, shorts;
    /* The paths, then the shorts' fault resistances, then the closed search coils. What lies outside the
     * winding adds to `resistance` and has no branch. The branches are the same with and without faults. */
    int branch_count;
    int *source;   /* by branch: which of the machine's sources it drives */
    double *turns; /* by branch: 1, but for a short minus its share of the coil's turns */
    /* branches x branches. `resistance` is `copper` + `fault` + the load's and the terminal shorts'. */
    double *resistance, *copper, *fault, *end_inductance;

    int loop_count;
    double *loops; /* branches x loops */
    double *feed;  /* branches x phases: a phase's current, shared equally by its paths */
    bool *fed;     /* by phase: the supply reaches it, since it is neither open nor shorted at its terminals */
    int *star;     /* by phase: its group of imposed currents that sum to 0 (a star, or an unbroken delta), or -1 */
    int *next;     /* by phase: the next in its delta, or -1 */
} GfNetwork;

/* With `faulty` false, the network before the winding's faults begin. The machine may have other circuits,
 * such as a cage's, which are left out. */
GfStatus gf_network_build(const GfMachine *machine, bool faulty, GfArena *arena, GfNetwork *network);

/* Makes phase currents fit: none where the supply does not reach, and less their mean in an isolated star.
 * This is linear, so it serves for rates, and for each part of a phasor. */
void gf_network_admit_currents(const GfNetwork *network, double *currents);

/* Makes phase voltages fit: less their mean round a delta, and none where the supply does not reach. */
void gf_network_admit_voltages(const GfNetwork *network, double *voltages);

/* reduced = loops' matrix loops, from branches x branches to loops x loops. */
void gf_network_reduce(const GfNetwork *network, const double *matrix, double *reduced);

#endif
