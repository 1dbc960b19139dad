/* What the two models of a cage share in the table of outputs. */
#ifndef GF_OBSERVE_CAGE_OUTPUTS_H
#define GF_OBSERVE_CAGE_OUTPUTS_H

#include "observe/output.h"
#include "study/induction.h"

bool gf_has_end_rings(const GfCase *spec); /* that are not ideal, or are broken */

/* Refuses the `outputs` that the case's model cannot give. */
GfStatus gf_check_induction_outputs(const GfCase *spec);

GfStatus gf_axis_bars(const GfCase *spec, GfArena *arena, GfAxis *axis);
GfStatus gf_axis_end_rings(const GfCase *spec, GfArena *arena, GfAxis *axis);
GfStatus gf_axis_segments(const GfCase *spec, GfArena *arena, GfAxis *axis);

/* In the time domain: the sample at which a phase links the most flux. */
size_t gf_cage_strongest_sample(const GfScene *scene);

#endif
