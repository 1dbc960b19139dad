/* A part's iron as pieces that each carry one mean flux density: the teeth, section by section, and the yoke.
 * The flux between two points is the difference of their vector potentials, so no field in the iron is needed. */
#ifndef GF_OBSERVE_CORE_H
#define GF_OBSERVE_CORE_H

#include "observe/output.h"

typedef struct {
    int from, to;  /* the potentials on its two sides */
    double width;  /* of the steel between them */
    double volume; /* of steel */
} GfIronPiece;

typedef struct {
    GfSide side;
    const GfPart *part;
    int tooth_pieces, count; /* the teeth's pieces come first, then the yoke's */
    GfIronPiece *pieces;
    int *narrowest;    /* by tooth: one of its pieces */
    double *densities; /* by piece: outward in a tooth, counter-clockwise in the yoke */

    int probes;         /* the potentials; one more follows, that of the yoke's back */
    double *potentials; /* of the cells; or from the field, at their corners or round a smooth part */
    double *back;       /* the back's potential, as weights on the others */
    GfField *field;     /* NULL where the response's mean potentials serve */
    double *angles;     /* of the probes round a smooth part */
    GfPoint *points;
} GfCore;

/* From the study alone; 0 where the part has none, or the study does not ask for what they need. */
int gf_core_teeth(const GfCase *spec, GfSide side);
int gf_core_yoke_pieces(const GfCase *spec, GfSide side);
int gf_core_most_pieces(const GfCase *spec, GfSide side);

/* The stator's teeth and yoke, then the rotor's. */
GfStatus gf_axis_iron_regions(const GfCase *spec, GfArena *arena, GfAxis *axis);

GfStatus gf_core_create(GfScene *scene, GfSide side, GfCore *core);

/* Fills `densities` for one slice of the skew. Collective on the group. */
GfStatus gf_core_read(GfCore *core, const GfSample *sample, int slice);

#endif
