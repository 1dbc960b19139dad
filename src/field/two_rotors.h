/* Air-cored coils between an inner and an outer rotor, which are concentric with each other. */
#ifndef GF_FIELD_TWO_ROTORS_H
#define GF_FIELD_TWO_ROTORS_H

#include "field/coreless.h"

enum { GF_INNER, GF_OUTER };

typedef struct {
    double reflection[2], crossing;
} GfRotorsAnswer;

typedef struct {
    GfEngine engine;
    int circuits, sources;
    int harmonics, band; /* that cross the clearance; that a shift mixes into one, on each side */
    double length, faces[2];
    bool *on_stator;
    GfRotorsAnswer *answers;
    double complex centre;   /* for which `shifted` holds */
    double complex *moments; /* orders x 2 x sources: about each source's own axis */
    double complex *shifted;
    double complex *readings; /* circuits x readings x harmonics x 2 */
    double complex *waves;    /* sources x harmonics x 2, conjugated */
    double complex *resting;  /* the same for the rotor's sources at angle 0 */
    double *own;              /* sources x sources: what never changes */
    double *products;         /* circuits x readings x sources */
} GfTwoRotors;

GfStatus gf_two_rotors_plan(const GfMachine *machine, GfFieldPlan *plan);
GfStatus gf_two_rotors_create(const GfMachine *machine, GfArena *arena, GfArena *scratch, GfEngine **made);
GfStatus gf_two_rotors_probe(const GfMachine *machine, double radius, GfArena *arena, GfProbe **made);

#endif
