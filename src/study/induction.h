/* What makes a case an induction machine. */
#ifndef GF_STUDY_INDUCTION_H
#define GF_STUDY_INDUCTION_H

#include "study/case.h"

bool gf_has_cage(const GfCase *spec);
bool gf_rings_conduct(const GfPartSpec *part);
bool gf_has_eddy_rings(const GfCase *spec); /* in either part */

/* Of the supply's field, in rad/s. */
double gf_synchronous_speed(const GfCase *spec);

#endif
