/* The keys of `machine`, and the pieces that other arrangements of a machine can use again. */
#ifndef GF_STUDY_MACHINE_KEYS_H
#define GF_STUDY_MACHINE_KEYS_H

#include "study/keys.h"

extern const GfKey gf_machine_keys[]; /* GfMachineSpec */
extern const GfKey gf_part_keys[];    /* GfPartSpec */
extern const GfKey gf_magnets_keys[]; /* GfMagnetsSpec; its places and width are left to gf_part_finish */
extern const GfKey gf_places_keys[];  /* `count`, `first_deg`, `centres_deg`; left to gf_places_read */

/* Checks the parts and the gap, and makes the coils. */
GfStatus gf_machine_finish(GfReader *reader, const GfNode *node, void *object);

/* The places of a mapping that has gf_places_keys. */
GfStatus gf_places_read(GfReader *reader, const GfNode *node, GfPlaces *places);

/* Turns a part as typed into checked polar sectors and rings. `away` is +1 if it lies outside the gap, -1 inside. */
GfStatus gf_part_finish(GfReader *reader, const GfNode *node, int away, GfPartSpec *part);

#endif
