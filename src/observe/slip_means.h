/* GfSlipMeans of the single-slip model over the rotor's position. */
#ifndef GF_OBSERVE_SLIP_MEANS_H
#define GF_OBSERVE_SLIP_MEANS_H

#include "machine/turned.h"
#include "observe/slip_point.h"

/* Positions over which a mean is that over a whole turn. */
typedef struct {
    int count;
    double step;
    GfImage *images; /* of the sources, when the stator turns by a period of its own, supply and faults included */
} GfMeanGrid;

GfStatus gf_mean_grid(const GfCage *cage, const double complex *feed, GfArena *arena, GfMeanGrid *grid);

typedef struct {
    double torque, pull, electrical, mechanical, gap, apparent, copper, fault, rotor, stator_rings;
    double forward, backward; /* mean squares of the winding's two rotating fields */
    double complex field_power;
    double *current, *voltage; /* mean squares, by phase */
} GfSlipMeans;

typedef struct {
    GfMeanGrid grid;
    GfSlipMeans means; /* at the scenario's slip */
} GfSlipSummary;

/* An output's `prepare`: its state is the scene's GfSlipSummary, which is found once. */
GfStatus gf_slip_summary_prepare(GfScene *scene, void **state);

/* One set of means for each of the slips. Only a single slip gets its pull. Collective on the group. */
GfStatus gf_slip_average(const GfScene *scene, GfSlipSolver *solver, const GfMeanGrid *grid, int count,
                         const double *slips, GfSlipMeans *means);

/* The largest of the phases' rms values over a turn, from their mean squares over the grid. */
double gf_slip_largest_rms(const GfScene *scene, const GfMeanGrid *grid, const double *squares);

typedef GfStatus (*GfFigureFinder)(const GfScene *scene, const GfMeanGrid *grid, double *figures);

/* Finds `count` figures once for all the slips of a sweep, and keeps them with the model under `key`. */
GfStatus gf_slip_recall(const GfScene *scene, const GfMeanGrid *grid, uint64_t key, GfFigureFinder find, int count,
                        const double **figures);

/* Gives an output and its companions their values. */
void gf_fill_figures(GfArray *figures, int count, const double *values);

#endif
