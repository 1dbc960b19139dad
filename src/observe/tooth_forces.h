/* The axes of the forces on teeth and slots. */
#ifndef GF_OBSERVE_TOOTH_FORCES_H
#define GF_OBSERVE_TOOTH_FORCES_H

#include "observe/output.h"

GfStatus gf_axis_teeth(const GfCase *spec, GfArena *arena, GfAxis *axis);
GfStatus gf_axis_slots(const GfCase *spec, GfArena *arena, GfAxis *axis);

#endif
