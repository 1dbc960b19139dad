/* The two discs of an axial machine: where they stand, and how they answer a wave in the gap. */
#ifndef GF_FIELD_DISCS_H
#define GF_FIELD_DISCS_H

#include "machine/coreless.h"

/* A disc's frame, which does not spin with it. Its origin is the middle of the magnets' face. */
typedef struct {
    double origin[3];
    double axes[3][3];    /* near x, near y, and the normal that points at the stator */
    double complex slope; /* the face rises along this, by its modulus */
} GfDisc;

/* With the static faults turned by one angle, and the dynamic ones by another. */
void gf_discs_place(const GfCoreless *machine, double static_turn, double dynamic_turn, GfDisc discs[2]);

/* A point's coordinate in the disc's frame; along axis 2 it is the height above the magnets. */
double gf_disc_coordinate(const GfDisc *disc, int axis, const double point[3]);

/* Moves a point to its image in the iron, which lies `depth` behind the face. */
void gf_disc_mirror(const GfDisc *disc, double depth, double point[3]);

/* For a wave e^(-k z) of mu0 times the scalar potential, at the magnets' face. */
typedef struct {
    double reflection; /* of one that arrives */
    double emission;   /* from a remanence of 1 T that points at the stator */
} GfDiscAnswer;

GfDiscAnswer gf_disc_answer(const GfMagnetsSpec *magnets, double k);

/* From face to face, when aligned. */
double gf_discs_gap(const GfCoreless *machine);

#endif
