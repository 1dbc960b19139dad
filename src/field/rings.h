/* A part's rings and the sources in them, one harmonic at a time. The reference problem has unbounded air in
 * place of the gap, and smooth iron (or the part's air) behind the last ring.
 * Node 0 is the face to the gap, and node k + 1 lies behind ring k. A = sum over all n of A_n e^(i n theta). */
#ifndef GF_FIELD_RINGS_H
#define GF_FIELD_RINGS_H

#include "field/moments.h"

/* A band in one of the rings; or with `ring` -1 a sheet on the face. */
typedef struct {
    int ring;
    GfBand band;
} GfRingShape;

/* What one source has of one shape: its Fourier coefficients from n = 0. */
typedef struct {
    int source, shape;
    double complex *spectrum;
} GfRingTerm;

typedef struct {
    const GfPart *part;
    int count; /* the tables go from n = 0 to this */
    int nodes;
    int shape_count, term_count;
    GfRingShape *shapes;
    GfRingTerm *terms; /* by rising source */
    double *green;     /* [n][node][node]: the potential at one node from a unit source at another */
    double *nodal;     /* [n][shape][2]: a shape as sources at the nodes before and behind its ring */
} GfRings;

GfStatus gf_rings_create(const GfMachine *machine, GfSide side, int count, GfArena *arena, GfRings *rings);

/* How many harmonics the self-inductances of this part's coil sides in rings, or on its face, need. */
int gf_rings_harmonics_needed(const GfMachine *machine, GfSide side);

static inline double gf_rings_green(const GfRings *rings, int n, int a, int b)
{
    return rings->green[((size_t)n * rings->nodes + a) * rings->nodes + b];
}

/* The share of an arriving harmonic that leaves again. */
static inline double gf_rings_reflection(const GfRings *rings, int n)
{
    return 2 * n * gf_rings_green(rings, n, 0, 0) - 1;
}

/* The potential at a node from a unit of one shape. */
double gf_rings_potential(const GfRings *rings, int n, int shape, int node);

/* Adds each circuit's source, integrated against each source's field, to a matrix of sources x sources. */
GfStatus gf_rings_add_own(const GfRings *rings, int circuits, int sources, GfArena *scratch, double *own);

#endif
