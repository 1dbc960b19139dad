/* The memory that eddy currents add to a scenario. */
#ifndef GF_CIRCUIT_CAGE_MEMORY_H
#define GF_CIRCUIT_CAGE_MEMORY_H

#include "field/model.h"

/* An estimate for each rank, from the machine as it is before its bars become sources; 0 in the static model. */
double gf_induction_bytes(const GfMachine *machine, const GfFieldPlan *plan);

#endif
