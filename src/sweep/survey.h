/* A look at every scenario before any is solved: the file's shapes, the solver, the memory, and what cannot run. */
#ifndef GF_SWEEP_SURVEY_H
#define GF_SWEEP_SURVEY_H

#include "field/model.h"
#include "store/layout.h"

/* What there is to solve with. */
typedef struct {
    GfMethod method;
    int group_size; /* 0: the survey chooses */
    int ranks;
    double memory; /* in bytes, for each rank */
    bool hasty;    /* a survey may pass over scenarios, where they are very many */
} GfMeans;

/* What one scenario will take. */
typedef struct {
    GfArrays arrays; /* their plan */
    GfFieldPlan field;
    double bytes;   /* on each rank */
    double work;    /* roughly, in operations */
    bool shareable; /* most of that is at its positions, which ranks can share */
    bool cramped;   /* `auto` chose the Krylov method only for want of memory */
    bool oversize;  /* it is GF_UNSOLVABLE only for want of memory, and the rest of this holds */
} GfOutlook;

GfStatus gf_outlook(GfStudy *study, int scenario, const GfMeans *means, GfArena *arena, GfCase *spec,
                    GfOutlook *outlook);

enum { GF_MOST_LISTED = 20 };

/* A rank looks at this many scenarios in a few seconds. */
enum { GF_QUICK_SURVEY = 200000 };

/* The same on every rank, but for `work`. */
typedef struct {
    GfArena arena;
    GfLayout *layout;
    GfMeans means;
    int first_possible;
    int impossible_count, impossible[GF_MOST_LISTED]; /* the first of those that cannot run */
    int largest;                                      /* the scenario that needs the most memory */
    double bytes;                                     /* that it needs on each rank */
    int group_size;                                   /* divides the ranks */
    GfMethod method; /* as asked; or Krylov for all, if some scenario has no room for its factors */
    int stride;      /* it looked at one scenario in so many */
    int first, end;  /* the scenarios that this rank looked at */
    float *work;     /* of each of those, negative if it is not shareable; NULL on a single rank */
} GfSurvey;

/* Looks only as far as the first scenario that can run, which gives a first layout; a failure if none can.
 * Both are collective. Clear the survey whatever they return. */
GfStatus gf_survey_begin(MPI_Comm comm, GfStudy *study, const GfMeans *means, GfSurvey *survey);
GfStatus gf_survey_finish(MPI_Comm comm, GfStudy *study, const GfMeans *means, GfSurvey *survey);
void gf_survey_clear(GfSurvey *survey);

/* The least group size of at least `wanted` that divides `ranks`. */
int gf_fit_group_size(int wanted, int ranks);

/* Puts the scenario's number and name before the present message. */
void gf_blame_scenario(const GfStudy *study, int scenario);

#endif
