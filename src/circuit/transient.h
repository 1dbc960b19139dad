/* A machine's circuits and motion, followed in time through the start of its faults and of their remedy. */
#ifndef GF_CIRCUIT_TRANSIENT_H
#define GF_CIRCUIT_TRANSIENT_H

#include "circuit/drive.h"
#include "circuit/rig.h"

/* Fills the samples of a drive that has its times and its room. Collective on the team. */
GfStatus gf_transient_solve(const GfRig *rig, GfDrive *drive);

#endif
