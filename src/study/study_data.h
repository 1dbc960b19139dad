/* What a loaded study holds. */
#ifndef GF_STUDY_STUDY_DATA_H
#define GF_STUDY_STUDY_DATA_H

#include "study/axes.h"
#include "study/study.h"

typedef struct {
    const char *name;
    GfPlace place;
    GfNode *typed; /* NULL if the study names no scenarios */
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
    GfDraw sampling;
    int points; /* of the sweep, for each named scenario */
    size_t name_size;
};

/* Lays over a tree the settings of the keys that a scenario may change, or else those of the others. */
GfStatus gf_study_apply_settings(const GfStudy *study, bool varying, GfArena *arena, GfNode **tree);

/* Checks and names the items of `scenarios`. */
GfStatus gf_study_read_scenarios(GfStudy *study);

/* The study with a scenario's changes, unless that is NULL, and then the settings laid over it. */
GfStatus gf_study_lay(const GfStudy *study, const GfNamedScenario *scenario, GfArena *arena, GfNode **root);

/* Reads `sweep` and `sampling`, once the scenarios are there. */
GfStatus gf_study_read_sweep(GfStudy *study);

/* Reads scenario `index` with a reader that has its arena and its case. */
GfStatus gf_study_read_case(const GfStudy *study, int index, GfReader *reader);

GfStatus gf_study_make_digest(GfStudy *study);

#endif
