/* Turns the one `accuracy` setting into every count of harmonics and functions. */
#ifndef GF_FIELD_RESOLUTION_H
#define GF_FIELD_RESOLUTION_H

#include "machine/machine.h"

typedef struct {
    int harmonics; /* that cross the gap */
    int functions; /* on any aperture, before those that its surroundings ask for */
    double per_gap;
    double least_gap;
} GfResolution;

/* Fails if the gap is so small that no computer would hold the counts. */
GfStatus gf_resolution_choose(const GfMachine *machine, GfResolution *resolution);

/* Aperture k lies in front of the column's cell k, so 0 is its mouth; a through column has one more, behind. */
double gf_aperture_width(const GfPart *part, const GfColumn *column, int k);
int gf_aperture_functions(const GfResolution *resolution, const GfPart *part, const GfColumn *column, int k);

#endif
