/* Real square matrices over the harmonics that are zero away from the diagonal, stored by diagonals. */
#ifndef GF_FIELD_BANDS_H
#define GF_FIELD_BANDS_H

#include "base/arena.h"

typedef struct {
    int size, reach;  /* entry (row, row + d) exists for |d| <= reach */
    int low, high;    /* the diagonals in use; low > high in a matrix of zeros */
    int *first, *end; /* by d + reach: the rows in use */
    double *values;   /* [d + reach][row] */
} GfBands;

GfStatus gf_bands_create(int size, int reach, GfArena *arena, GfBands *bands);

static inline double *gf_bands_entry(const GfBands *bands, int row, int column)
{
    return bands->values + (size_t)(column - row + bands->reach) * bands->size + row;
}

/* Finds what is in use, once the entries are set. Those at the diagonals' ends below `least` become 0. */
void gf_bands_trim(GfBands *bands, double least);

/* Sets and trims the transpose, which has the same reach. */
void gf_bands_transpose(const GfBands *bands, GfBands *transpose);

/* images += bands x vectors, for `count` vectors of `size`; a wave is two of them. */
void gf_bands_apply(const GfBands *bands, int count, const double *vectors, double *images);

#endif
