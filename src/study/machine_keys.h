/* The keys of `machine`, and the pieces that other arrangements of a machine can use again. */
#ifndef GF_STUDY_MACHINE_KEYS_H
#define GF_STUDY_MACHINE_KEYS_H

#include "study/keys.h"

/* Ranges wide enough for anything real, within which the field's arithmetic is safe. */
#define GF_ANY_ANGLE GF_BETWEEN(-1e6, 1e6)
#define GF_ANY_WIDTH GF_BETWEEN(1e-4, 360)
#define GF_ANY_LENGTH GF_BETWEEN(1e-4, 1e6)

extern const char *const gf_side_names[]; /* by GfSide */

extern const GfKey gf_machine_keys[]; /* GfMachineSpec */
extern const GfKey gf_part_keys[];    /* GfPartSpec */
extern const GfKey gf_magnets_keys[]; /* GfMagnetsSpec; its places and width are left to gf_part_finish */
extern const GfKey gf_places_keys[];  /* `count`, `first_deg`, `centres_deg`; left to gf_places_read */

/* Checks the parts and the gap, and makes the coils. */
GfStatus gf_machine_finish(GfReader *reader, const GfNode *node, void *object);

/* The places of a mapping that has gf_places_keys. */
GfStatus gf_places_read(GfReader *reader, const GfNode *node, GfPlaces *places);

/* The least angle between neighbours. */
double gf_places_pitch(const GfPlaces *places);

/* Refuses `what` of this width if they overlap. They may touch; `node` is the place for the refusal. */
GfStatus gf_places_fit(const GfPlaces *places, const GfNode *node, const char *what, double *width);

/* Turns a part as typed into checked polar sectors and rings. `away` is +1 if it lies outside the gap, -1 inside. */
GfStatus gf_part_finish(GfReader *reader, const GfNode *node, int away, GfPartSpec *part);

#endif
