/* Slots and magnets as drawings give them, in mm and with straight sides, made into polar sectors. Each change
 * is added to the case's notes. */
#ifndef GF_STUDY_DRAWING_H
#define GF_STUDY_DRAWING_H

#include "study/keys.h"

/* Where slots or magnets begin. */
typedef struct {
    const char *part;
    double radius;
    int away; /* +1 if they run outward from here */
} GfFace;

/* Replaces the sections, as read from `list`, by sectors. */
GfStatus gf_drawing_slots(GfReader *reader, const GfNode *list, GfFace face, GfSlotsSpec *slots);

GfStatus gf_drawing_magnets(GfReader *reader, const GfNode *node, GfFace face, GfMagnetsSpec *magnets);

#endif
