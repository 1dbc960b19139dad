/* What a study asks to have computed and stored. */
#ifndef GF_STUDY_OUTPUTS_SPEC_H
#define GF_STUDY_OUTPUTS_SPEC_H

#include <stdbool.h>

typedef struct {
    double gap_radius;
    int gap_points; /* 0: no gap field */
    bool inductance;
    bool teeth;
    int keep_count;    /* `keep`: the datasets or groups to store beside the summary; */
    const char **keep; /* NULL for all of them */
} GfOutputsSpec;

#endif
