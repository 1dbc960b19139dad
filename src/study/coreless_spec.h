/* Machines whose air-cored coils lie between two rotors, and their own faults. */
#ifndef GF_STUDY_CORELESS_SPEC_H
#define GF_STUDY_CORELESS_SPEC_H

typedef enum { GF_ONE_GAP, GF_TWO_ROTORS, GF_AXIAL } GfArrangement;

/* The magnets are the rotor part's, and the same on both rotors. Rotor 0 is the inner one, or the disc at
 * negative z. The stator's "slots" are the lines between its coils: coil k lies between slots k - 1 and k. */
typedef struct {
    GfArrangement arrangement;
    double clearance;                  /* between the coils and each rotor's magnets */
    double coil_width;                 /* the angle that a coil's outline spans */
    double side;                       /* the width of its bundle of turns */
    double thickness;                  /* of the coils, from one rotor's side to the other's */
    double coil_inner, coil_outer;     /* the radii of the outline */
    double magnet_inner, magnet_outer; /* axial only */
} GfCorelessSpec;

typedef enum { GF_FIRST_DISC, GF_SECOND_DISC, GF_BOTH_DISCS } GfDiscs;

/* The disc, or the first of both, comes nearest to the stator at `direction`. */
typedef struct {
    GfDiscs disc;
    double angle, direction;
} GfTilt;

typedef struct {
    GfTilt static_tilt, dynamic_tilt;
    double axial_offset; /* of both discs, along +z */
} GfCorelessFaults;

#endif
