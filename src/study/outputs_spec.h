/* What a study asks to have computed and stored. */
#ifndef GF_STUDY_OUTPUTS_SPEC_H
#define GF_STUDY_OUTPUTS_SPEC_H

#include <stdbool.h>

/* `outputs.map`: the field over all the cells, at some of the study's samples. */
typedef struct {
    bool wanted;
    int count;
    double *at; /* positions in degrees, or times */
    int points; /* round the turn; 0 to suit the machine */
} GfMapSpec;

typedef struct {
    bool gap;
    double gap_radius;
    int gap_points; /* 0: no gap field */
    int gap_orders; /* the highest harmonic to store; 0 for none */
    bool inductance, teeth, iron, magnets;
    bool spectrum; /* `keep` names the waveforms' spectra, which are otherwise given wherever they can be */
    GfMapSpec map;
    bool bars;
    int bar_points; /* over a bar's depth, for its current density */
    bool orders;
    double highest_order; /* electrical, like those of the fault index; none of these leaves them to the winding */
    int index_order_count;
    double *index_orders;
    bool pressure;
    int pressure_orders;  /* the highest round the gap; 0 to suit the machine */
    double pressure_from; /* the frequency below which the summary ignores waves and tooth forces */
    bool selective;       /* `keep` was given: */
    int keep_count;
    const char **keep;         /* the datasets or groups to store beside the summary */
    const struct GfNode *node; /* the place for a refusal */
} GfOutputsSpec;

#endif
