/* The engine of every machine with one radial gap. */
#ifndef GF_FIELD_RADIAL_H
#define GF_FIELD_RADIAL_H

#include "field/engine.h"
#include "field/system.h"

/* What evaluating the field needs beyond the harmonics that cross the gap. It grows on demand. */
typedef struct {
    GfRings rings;
    double **mouths; /* by kind: (n - 1) x the transforms of its mouth's functions */
} GfFineTables;

typedef struct {
    GfEngine engine;
    const GfMachine *machine;
    GfArena *arena;
    int harmonics, sources;
    GfRings rings[2];
    GfScatterer parts[2];
    GfGap gap;
    GfSystem system;
    GfFineTables fine[2];

    /* The first `fixed` sources lie on the stator and face a smooth rotor, so they are solved again only when its
     * centre moves. */
    int fixed;
    bool fixed_solved, solved, stressed;
    GfPose pose;
    double *phases[2]; /* from each part's frame to the gap's */
    double phase_angles[2];
    /* sources x 2 N, in the gap's frame: each part's own emission; s; and a1, which a bare rotor does without. */
    double *own_waves[2], *emitted[2], *arriving[2];
    double *total, *leaving; /* the stator's whole waves */
    double *forms, *roots, *turned;
    double *stress;     /* sources x 3 x sources, in the gap's frame; it plus its transpose is twice the form */
    double *inductance; /* sources x sources */
    double *potential;  /* sources x cells */
} GfRadial;

/* The plan's counts, and the costs from which its method is chosen. */
GfStatus gf_radial_plan(const GfMachine *machine, GfMethod method, int group_size, int ranks, double memory,
                        GfFieldPlan *plan);

/* The machine must outlive the engine; its `spec` is read only here. */
GfStatus gf_radial_create(const GfMachine *machine, const GfFieldPlan *plan, GfFactors *factors, GfArena *arena,
                          GfRadial **radial);

/* Makes `emitted` hold for this pose. Collective. */
GfStatus gf_radial_solve(GfRadial *radial, const GfPose *pose);

#endif
