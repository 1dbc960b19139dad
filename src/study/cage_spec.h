/* A cage and its faults. */
#ifndef GF_STUDY_CAGE_SPEC_H
#define GF_STUDY_CAGE_SPEC_H

typedef struct {
    int conductivity_count; /* 0: the part has no cage */
    double *conductivities; /* as typed: one for all bars, or one for each section that holds a bar */
    double *by_section;     /* for each of the slots' polar sections; 0 where it holds no bar */
    /* Of one end ring, between two neighbouring bars. Both rings are alike. */
    double segment_resistance, segment_inductance;
} GfCageSpec;

typedef struct {
    int bar;
    int section; /* as typed, counted from 1; 0 for all that hold the bar */
    double factor;
} GfCrackSpec;

enum { GF_END_RINGS = 2 };

typedef struct {
    int broken_bar_count;
    int *broken_bars;
    int crack_count;
    GfCrackSpec *cracks;
    struct {
        int count;
        int *segments; /* segment k joins bars k and k + 1 */
    } broken_rings[GF_END_RINGS];
} GfCageFaults;

static inline int gf_cage_fault_count(const GfCageFaults *faults)
{
    return faults->broken_bar_count + faults->crack_count + faults->broken_rings[0].count +
           faults->broken_rings[1].count;
}

#endif
