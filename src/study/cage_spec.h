/* A cage and its faults. */
#ifndef GF_STUDY_CAGE_SPEC_H
#define GF_STUDY_CAGE_SPEC_H

typedef struct {
    double conductivity; /* 0: the part has no cage */
} GfCageSpec;

typedef struct {
    int broken_bar_count;
    int *broken_bars;
} GfCageFaults;

#endif
