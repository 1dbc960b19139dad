/* The work of condensing a part to a scatterer, which the part and each of its classes share. */
#ifndef GF_FIELD_CONDENSE_H
#define GF_FIELD_CONDENSE_H

#include "field/scatterer.h"

typedef struct {
    GfScatterer *part;
    GfArena *arena, *scratch;
    double *transfer;       /* by harmonic, from the core to the face */
    double *remainder;      /* by harmonic: what the core sees, less the closed sum in the period's energy */
    double *drive;          /* source_count x 2 N */
    double **transforms;    /* by kind: N x the functions of its mouth */
    double *energy;         /* by row of the Fourier matrix: variables x variables */
    double *states, *links; /* by that row: source_count x variables; source_count x cells */
} GfCondensing;

/* The corner of `own` from which the sources on this part begin. */
static inline double *gf_own_block(const GfScatterer *part)
{
    return part->own + (size_t)part->first_source * (part->sources + 1);
}

/* Fills a class whose harmonics are listed, and adds its share to the part's emission, linkage and states. */
GfStatus gf_condense_class(const GfCondensing *work, GfClass *family, GfArena *scratch);

#endif
