/* A winding, typed as a layout or generated, made into coils. */
#ifndef GF_STUDY_WINDING_H
#define GF_STUDY_WINDING_H

#include "study/keys.h"

/* What lies in each layer of each slot: phase + 1 for a + side, its negative for a - side, 0 for nothing. */
typedef struct {
    const GfPlaces *slots;
    int rows;
    int *sides;   /* rows x slots */
    int shift;    /* from a coil's slot in layer 1 to its slot in layer 2; 0 if that is yet to be found */
    bool by_coil; /* each coil spans one pitch, side by side, and the study lists coils, not sides */
} GfLayout;

extern const GfKey gf_winding_keys[]; /* GfWindingSpec */

/* Makes the coils of a machine whose parts are finished. `node` is the machine's. */
GfStatus gf_winding_finish(GfReader *reader, const GfNode *node, GfMachineSpec *machine);

/* Fills an empty layout with a balanced winding for the poles, phases and layers. `node` is the winding's. */
GfStatus gf_winding_generate(GfReader *reader, const GfNode *node, const GfWindingSpec *winding, GfLayout *layout);

/* Pairs a layout's sides into coils, and deals these into paths. */
GfStatus gf_winding_make_coils(GfReader *reader, const GfNode *node, const GfLayout *layout, GfWindingSpec *winding);

/* Once the supply is read: it must have an EMF to follow. */
GfStatus gf_winding_check_poles(GfReader *reader);

#endif
