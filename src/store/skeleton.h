/* All of a result file but its rows: the study, the axes, and datasets of a fixed size. One process makes it,
 * and it never changes afterwards, so that no kill can leave it half written. */
#ifndef GF_STORE_SKELETON_H
#define GF_STORE_SKELETON_H

#include "store/layout.h"

#include <hdf5.h>

/* What a result file is of. */
typedef struct {
    const GfStudy *study;
    const char *study_path;
    int override_count;
    const char *const *overrides;
    const GfLayout *layout;
    int first, count; /* its scenarios: all the study's, or one shard */
} GfContents;

GfStatus gf_skeleton_create(const char *path, const GfContents *contents);

/* Gives the scenarios that `file` holds. GF_BAD_INPUT, with what differs, if it is of another study or version. */
GfStatus gf_skeleton_check(hid_t file, const GfContents *contents, int *first, int *count);

#endif
