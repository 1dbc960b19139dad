/* One scenario, from its checked description to its named arrays. */
#ifndef GF_OBSERVE_SIMULATE_H
#define GF_OBSERVE_SIMULATE_H

#include "base/arena.h"
#include "base/array.h"
#include "base/team.h"
#include "field/model.h"
#include "study/case.h"

/* The arrays that gf_simulate will give, in its order and with its axes, but with no values. It solves
 * nothing, needs no MPI and takes microseconds. Axes may point into `spec`. An output that the machine
 * cannot give, or a name in `outputs.keep` that no output has, is GF_BAD_INPUT. */
GfStatus gf_simulate_plan(const GfCase *spec, GfArena *arena, GfArrays *plan);

/* Owns the models of recent scenarios, so that those with one geometry share their work. */
typedef struct GfSimulator GfSimulator;

/* The ranks of `group` share each matrix. */
GfStatus gf_simulator_create(MPI_Comm group, GfMethod method, GfSimulator **simulator);
void gf_simulator_destroy(GfSimulator *simulator);

/* Collective on `team`, whose group must be the simulator's. Every rank gets the same status and all of
 * the results, which live in `arena`. The team's progress function hears the share of the samples done. */
GfStatus gf_simulate(GfSimulator *simulator, const GfTeam *team, const GfCase *spec, GfArena *arena, GfArrays *results);

#endif
