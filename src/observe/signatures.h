/* The lines that each fault puts into a winding's spectra, from symmetry alone. */
#ifndef GF_OBSERVE_SIGNATURES_H
#define GF_OBSERVE_SIGNATURES_H

#include "base/arena.h"
#include "study/case.h"

typedef struct {
    const char *fault, *where;
    int count;
    double *orders; /* rising multiples of the electrical frequency */
} GfSignature;

typedef struct {
    double frequency; /* electrical; 0 if the study gives no speed */
    double slip;      /* NaN without a cage */
    int count;
    GfSignature *rows; /* those of one fault stand together */
} GfSignatures;

/* Up to the order `highest`; a cage's slot harmonics are listed wherever they lie. */
GfStatus gf_signatures(const GfCase *spec, double highest, GfArena *arena, GfSignatures *signatures);

#endif
