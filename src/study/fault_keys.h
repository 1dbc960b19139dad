/* The keys of `faults` that change the field: weak magnets, and a rotor off centre. */
#ifndef GF_STUDY_FAULT_KEYS_H
#define GF_STUDY_FAULT_KEYS_H

#include "study/keys.h"

extern const GfKey gf_fault_keys[]; /* GfFaults */

/* Adds the losses of `magnet_scatter`. */
GfStatus gf_faults_finish(GfReader *reader, const GfNode *node, void *object);

/* Refuses a rotor that touches the stator anywhere in its turn. */
GfStatus gf_faults_check_clearance(GfReader *reader);

/* A sweep or a setting of one key of a fault leaves a scenario without that fault as it is. */
GfStatus gf_faults_drop_fragments(GfReader *reader);

#endif
