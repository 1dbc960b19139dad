/* Machines whose air-cored coils lie between two rotors, and their own faults. */
#ifndef GF_STUDY_CORELESS_SPEC_H
#define GF_STUDY_CORELESS_SPEC_H

typedef enum { GF_ONE_GAP, GF_TWO_ROTORS, GF_AXIAL } GfArrangement;

typedef struct {
    GfArrangement arrangement;
} GfCorelessSpec;

typedef struct {
    double static_tilt, dynamic_tilt;
} GfCorelessFaults;

#endif
