/* The gap between two smooth parts, with all its reflections summed: what arrives at each part when either emits.
 * It is real and banded in the gap's frame, in which the inner part's centre lies on the positive x axis. */
#ifndef GF_FIELD_GAP_H
#define GF_FIELD_GAP_H

#include "field/bands.h"
#include "field/rings.h"

typedef struct {
    int harmonics;
    GfSide outer;
    double radii[2];
    double *reflection[2];
    double *echo[2];        /* what comes back to each part if the two are concentric */
    double offset;          /* between the centres, for which `crossing` holds; -1 at first */
    GfBands crossing[2][2]; /* [to][from], less the echo */
} GfGap;

/* `rings` are both parts'. The offset will never be above `largest_offset`. */
GfStatus gf_gap_create(const GfRings rings[2], int harmonics, double largest_offset, GfArena *arena, GfGap *gap);

GfStatus gf_gap_set_offset(GfGap *gap, double offset);

/* How many diagonals on each side the crossing may need. */
int gf_gap_reach(double outer, double inner, int harmonics, double offset);

/* Re-expands the waves that leave the inner part as waves that arrive at the outer one, with no reflection.
 * Its transpose goes the other way. */
GfStatus gf_gap_translation(double outer, double inner, int harmonics, double offset, GfArena *arena,
                            GfBands *translation);

#endif
