/* Air-cored coils between an inner and an outer rotor, which are concentric with each other. */
#ifndef GF_FIELD_TWO_ROTORS_H
#define GF_FIELD_TWO_ROTORS_H

#include "field/coreless.h"

GfStatus gf_two_rotors_plan(const GfMachine *machine, GfFieldPlan *plan);
GfStatus gf_two_rotors_create(const GfMachine *machine, GfArena *arena, GfArena *scratch, GfEngine **engine);
GfStatus gf_two_rotors_probe(const GfMachine *machine, double radius, GfArena *arena, GfProbe **probe);

#endif
