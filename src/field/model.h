/* A machine's field at any rotor position, as a linear function of one weight for each source. */
#ifndef GF_FIELD_MODEL_H
#define GF_FIELD_MODEL_H

#include "linear/method.h"
#include "machine/machine.h"

#include <mpi.h>

enum { GF_FORCES = 4 };

/* What the sources do at one position, averaged over the slices of a skew. The matrices are symmetric,
 * sources x sources. With the weights w:
 *   circuit j links (inductance w)[j], which changes by (slope w)[j] per radian as the rotor turns;
 *   the torque is w' torque w, and the force w' force[k] w.
 * Between two sources that are both magnets, `inductance` is left 0. */
typedef struct {
    int sources;
    double *inductance, *slope, *torque;
    double *force[GF_FORCES]; /* x, y; then, or NULL in a radial-flux machine: along the shaft, and between the discs */
    /* For the flux in the iron: the mean vector potential of each of the stator's cells, then of each of
     * the rotor's, per unit weight: sources x cells, for each slice in turn, never averaged. */
    int slices, cells;
    double *potential;
} GfResponse;

/* The counts that `accuracy` leads to, and what a solve will cost. */
typedef struct {
    int harmonics;    /* that cross the gap */
    int functions[2]; /* the most on one aperture that faces the gap, by part */
    int unknowns;     /* on all those apertures */
    int blocks;       /* into which symmetry splits them */
    int slices;
    bool constant;   /* one factorisation serves every position */
    GfMethod method; /* never auto */
    int group_size;
    double bytes; /* on each rank */
} GfFieldPlan;

/* Quick, and allocates little. A `group_size` of 0 is chosen here, from the `ranks` at hand and the bytes
 * of `memory` that each has. */
GfStatus gf_field_plan(const GfMachine *machine, GfMethod method, int group_size, int ranks, double memory,
                       GfFieldPlan *plan);

/* Keeps the models of recent scenarios, within a budget of memory, so that they share their work. */
typedef struct GfModels GfModels;
typedef struct GfModel GfModel;

/* The ranks of `group` share each matrix: they must make the same calls below, in the same order.
 * The Krylov method needs PETSc, which is started when it is first used (linear/petsc.h). */
GfStatus gf_models_create(MPI_Comm group, GfMethod method, GfModels **models);
void gf_models_destroy(GfModels *models);

/* Finds or makes the machine's model. It keeps its own copy of what it needs, belongs to `models`, and
 * stays valid until gf_models_trim, which is for the time between two scenarios. */
GfStatus gf_models_get(GfModels *models, const GfMachine *machine, GfModel **model);
void gf_models_trim(GfModels *models);

const GfFieldPlan *gf_model_plan(const GfModel *model);

/* The response at one position, valid until the next call on this model. Recent positions are remembered. */
GfStatus gf_model_respond(GfModel *model, double angle, const GfResponse **response);

/* The response's inductance alone, sources x sources: cheaper where sources are many. */
GfStatus gf_model_inductance(GfModel *model, double angle, double *inductance);

/* A place for what callers derive from a model and want to keep as long as it lives, such as the Fourier
 * series of its inductances. The slot is NULL at first; fill it with memory from the model's arena. */
GfStatus gf_model_memo(GfModel *model, uint64_t key, void ***slot);
GfArena *gf_model_arena(GfModel *model);

#endif
