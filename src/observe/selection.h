/* Which entries of the table of outputs one scenario computes, and which of them it stores. */
#ifndef GF_OBSERVE_SELECTION_H
#define GF_OBSERVE_SELECTION_H

#include "observe/output.h"

typedef struct {
    const GfOutput *output;
    bool stored, computed;
    void *state;
    size_t offset, width; /* of its values in one sample's row; the width is 0 without the samples' axis */
} GfChoice;

typedef struct {
    int count;
    GfChoice *choices;
    GfArray *arrays; /* one for each choice, with no values */
} GfSelection;

GfStatus gf_select_outputs(const GfCase *spec, GfArena *arena, GfSelection *selection);

/* Leaves only the stored arrays, and gives them to `arrays`. The selection is then spent. */
void gf_selection_finish(GfSelection *selection, GfArrays *arrays);

#endif
