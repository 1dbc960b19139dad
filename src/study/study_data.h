/* What a loaded study holds. */
#ifndef GF_STUDY_STUDY_DATA_H
#define GF_STUDY_STUDY_DATA_H

#include "study/axes.h"
#include "study/study.h"

typedef struct {
    const char *name;
    const GfNode *changes; /* NULL if the study names no scenarios */
} GfNamedScenario;

typedef struct {
    GfTarget target;
    GfNode *value;
} GfSetting;

struct GfStudy {
    GfArena arena;
    GfSchema schema;
    const char *text, *digest;
    bool guessed_encoding;
    GfNode *root; /* with the settings of what no scenario can change */
    int setting_count;
    GfSetting *settings;
    bool named; /* it has `scenarios` */
    int scenario_count;
    GfNamedScenario *scenarios;
    int axis_count;
    GfSweepAxis *axes; /* the sampled ones come last */
    GfSample sampling;
    int points; /* of the sweep, for each named scenario */
    size_t name_size;
};

/* The study with a scenario's changes, if any, and then the settings laid over it. */
GfStatus gf_study_lay(const GfStudy *study, const GfNode *changes, GfArena *arena, GfNode **root);

/* Reads `sweep` and `sampling`, once the scenarios are there. */
GfStatus gf_study_read_sweep(GfStudy *study);

/* Reads scenario `index` with a reader that has its arena and its case. */
GfStatus gf_study_read_case(const GfStudy *study, int index, GfReader *reader);

GfStatus gf_study_make_digest(GfStudy *study);

#endif
