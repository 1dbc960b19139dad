/* What other outputs share with those of the search coils. */
#ifndef GF_OBSERVE_SEARCH_COILS_H
#define GF_OBSERVE_SEARCH_COILS_H

#include "observe/output.h"

/* A hidden array, samples x 2: the rotor's angle in radians and its speed in rad/s. */
#define GF_MOTION "angle_and_speed_SI"

bool gf_has_search_coils(const GfCase *spec);
GfStatus gf_axis_search_coils(const GfCase *spec, GfArena *arena, GfAxis *axis);

#endif
