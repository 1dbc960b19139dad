/* Solving one scenario at a time, into memory. Call gf_start first. */
#ifndef GAPFIELD_SIMULATION_H
#define GAPFIELD_SIMULATION_H

#include <gapfield/study.h>

#include <mpi.h>
#include <stddef.h>

/* Holds the latest results, and the factors of recent geometries, which later scenarios share. */
typedef struct GfSimulation GfSimulation;

/* One scenario's row of a dataset of the result file. It belongs to the simulation, and lasts until the next solve. */
typedef struct {
    const char *name, *unit;
    int rank; /* 0 for a summary figure */
    size_t shape[4];
    const double *values; /* row-major */
} GfResult;

/* The ranks of `comm` share the rotor positions of each scenario; with MPI_COMM_SELF a rank works alone.
 * Collective, as solving is. On failure *simulation is NULL. */
GfStatus gf_simulation_create(MPI_Comm comm, GfSimulation **simulation);
void gf_simulation_free(GfSimulation *simulation);

/* Solves a scenario, counted from 0. Every rank gets all of the results. The study must outlive their use. */
GfStatus gf_simulation_solve(GfSimulation *simulation, GfStudy *study, int scenario);

/* The name of the scenario that was solved. */
const char *gf_simulation_scenario(const GfSimulation *simulation);

/* A result by its name in the result file, such as "torque_Nm" or "summary/mean_torque_Nm"; or the values of an
 * axis, such as "position_deg". GF_BAD_INPUT if this scenario has none. */
GfStatus gf_simulation_result(const GfSimulation *simulation, const char *name, GfResult *result);

#endif
