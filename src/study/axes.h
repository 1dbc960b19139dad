/* The swept keys of a study. Each value follows from an index, so no sweep is ever written out. */
#ifndef GF_STUDY_AXES_H
#define GF_STUDY_AXES_H

#include "study/schema.h"

typedef enum {
    GF_AXIS_LIST,
    GF_AXIS_STEPS,
    GF_AXIS_COMBINATIONS,
    GF_AXIS_UNIFORM,
    GF_AXIS_NORMAL,
    GF_AXIS_ONE_OF,
    GF_AXIS_SAMPLE /* the sample's own number, which sets no key */
} GfAxisKind;

typedef struct {
    GfAxisKind kind;
    GfTarget target;
    const GfNode *node; /* as typed */
    GfNode *values;     /* the list to take from; NULL until gf_axis_offer if that is every phase, coil or magnet */
    GfSteps steps;      /* or a distribution's ends, or its mean and deviation, in `from` and `span` */
    bool logarithmic;
    int fewest, most;  /* items in a combination */
    int count;         /* of its values; for a sampled key, of the samples */
    int stride;        /* scenarios from one value to the next */
    const char *label; /* in a scenario's name: as much of the key's end as tells it from the others */
} GfSweepAxis;

extern const GfKey gf_sampling_keys[];

/* Reads one entry of `sweep`. */
GfStatus gf_axis_read(GfSchema *schema, GfNode *node, GfSweepAxis *axis);

bool gf_axis_sampled(const GfSweepAxis *axis);
bool gf_axis_needs_machine(const GfSweepAxis *axis);

/* Gives an axis that needs it the machine's phases, coils, magnets or bars. A second machine must have the same. */
GfStatus gf_axis_offer(GfSweepAxis *axis, const GfMachineSpec *machine, GfArena *arena);

/* Counts the values of an axis that has all it needs. */
GfStatus gf_axis_count(GfSweepAxis *axis);

/* `sample` serves a sampled key, and `index` any other. */
GfStatus gf_sweep_axis_value(const GfSweepAxis *axis, int index, const GfDraw *sample, GfArena *arena,
                             const GfNode **value);

/* Lays one of its values over a tree. */
GfStatus gf_axis_apply(const GfSweepAxis *axis, const GfNode *value, GfArena *arena, GfNode **tree);

bool gf_axis_numeric(const GfSweepAxis *axis);

enum { GF_VALUE_TEXT_SIZE = 240 };

/* A value in a few words: "0.1", "A1 B2", "magnet:1 loss:0.5". */
void gf_axis_text(const GfNode *value, char text[GF_VALUE_TEXT_SIZE]);

/* The length of the longest such text. */
size_t gf_axis_text_length(const GfSweepAxis *axis);

#endif
