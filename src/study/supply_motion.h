/* `time_s` and `motion`: when a transient is sampled, and how its rotor moves. */
#ifndef GF_STUDY_SUPPLY_MOTION_H
#define GF_STUDY_SUPPLY_MOTION_H

#include "study/keys.h"

extern const GfKey gf_motion_keys[];

/* Checks the times, or takes them from the record, and makes the speed profile. */
GfStatus gf_motion_check(GfReader *reader, GfCase *spec);

#endif
