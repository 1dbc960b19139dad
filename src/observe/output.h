/* The table of outputs. A new dataset is one GfOutput in one of the lists that outputs.c names. */
#ifndef GF_OBSERVE_OUTPUT_H
#define GF_OBSERVE_OUTPUT_H

#include "base/array.h"
#include "base/team.h"
#include "field/field.h"
#include "observe/spectrum.h"

/* One scenario while it is simulated. Every rank of the team has its own, with the same contents. */
typedef struct {
    const GfCase *spec;
    const GfTeam *team;
    GfArena *arena;
    GfModels *models;
    GfFourier *fourier; /* for any output's use; resize it first */
    size_t samples;     /* positions, or instants */
    const struct GfSampler *sampler;
    /* The sampler sets these: */
    GfMachine machine;
    GfModel *model;
    void *sampler_state;
    int order;          /* electrical periods in one turn; 0 if unknown */
    int repeats;        /* times that every waveform repeats in one turn; 0 if they are not periodic in position */
    int torque_repeats; /* the same for the torque, where that is known to be more; else 0 */
    bool switched_off;  /* no currents do what the remedy asks */
    GfArrays arrays;    /* all that is computed, stored or not; anyone may set its note */
} GfScene;

/* The machine at one position or instant. The arrays belong to the sampler; those it cannot give are NULL. */
typedef struct {
    const GfScene *scene;
    size_t index;
    double angle, speed;
    const GfResponse *response;
    const double *weights; /* of the machine's sources */
    const double *rates;   /* how fast those change, per second */
    double torque, force[GF_FORCES];
    const double *current, *linkage, *emf, *voltage; /* of each phase, at its terminals */
    const double *path_current;                      /* phases x paths */
    const double *short_current;                     /* through each fault resistance */
    double copper_loss, fault_loss;                  /* in the winding; in the fault resistances */
} GfSample;

/* How one `model` of the study supplies the samples, and with them the datasets that all models share. */
typedef struct GfSampler {
    /* Builds the scene's machine, gets its model and finds the currents. Collective on the team. */
    GfStatus (*prepare)(GfScene *scene);
    /* Fills the sample, whose scene and index are set. Collective on the group. It must not allocate. */
    GfStatus (*sample)(GfSample *sample);
} GfSampler;

/* Sets an axis from the study alone. Values and labels that it makes go in the arena. */
typedef GfStatus (*GfAxisFunction)(const GfCase *spec, GfArena *arena, GfAxis *axis);

enum { GF_MOST_NEEDS = 4 };

/* Bits of GfOutput.models. */
enum {
    GF_IN_STATIC = 1 << GF_MODEL_STATIC,
    GF_IN_SINGLE_SLIP = 1 << GF_MODEL_SINGLE_SLIP,
    GF_IN_TIME_DOMAIN = 1 << GF_MODEL_TIME_DOMAIN,
    GF_IN_WAVEFORMS = GF_IN_STATIC | GF_IN_TIME_DOMAIN /* the samples are instantaneous values */
};

/* An entry has `at_sample`, `at_slice` or both, and then its first axis is gf_axis_samples; and/or `finish`.
 * An entry with none of the three is a companion of the one before it: wanted and computed with it, by that
 * entry's functions. Its array follows that entry's in `arrays`, and if it has the samples' axis, its values
 * follow in `values`.
 * Two entries may have one name if no study wants both. */
typedef struct {
    const char *name, *unit, *about, *heading; /* as in GfArray */
    GfAxisFunction axes[GF_MOST_AXES];
    bool (*wanted)(const GfCase *spec);    /* NULL for always */
    GfStatus (*check)(const GfCase *spec); /* refuses, when it is planned, what it cannot do right; or NULL */
    const char *needs[GF_MOST_NEEDS];      /* earlier entries that `finish` reads: computed even if not stored */
    unsigned models;                       /* that give it; 0 for all */
    bool hidden;                           /* never stored, and computed only when another needs it */
    bool may_be_missing;                   /* NaN is allowed; otherwise a value that is not finite is an error */
    /* Once, after the sampler's: makes `state` in the scene's arena. Every rank of the team calls it. Or NULL. */
    GfStatus (*prepare)(GfScene *scene, void **state);
    /* These two are collective on the group. `values` is this sample's part of the array, and begins as zeros.
     * `at_slice` is called for each slice of a skew with its field solved, and comes before `at_sample`. */
    GfStatus (*at_slice)(void *state, const GfSample *sample, const GfField *field, double *values);
    GfStatus (*at_sample)(void *state, const GfSample *sample, double *values);
    /* After the samples, in the table's order, on every rank of the team: fills values that begin as zeros. */
    GfStatus (*finish)(void *state, GfScene *scene, GfArray *arrays);
} GfOutput;

typedef struct {
    const GfOutput *entries;
    int count;
} GfOutputList;

/* An array of this scenario, or NULL if it has none of that name. */
const GfArray *gf_scene_array(const GfScene *scene, const char *name);

/* The largest magnitude in an array. */
double gf_array_peak(const GfArray *array);

/* Adds a warning, unless the scenario has one of this `kind`, which is static text. */
GfStatus gf_scene_warn(GfScene *scene, const char *kind, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Makes room for the field at the middle of the stack, which has one slice whatever the skew. */
GfStatus gf_scene_middle_field(GfScene *scene, GfField *field);

/* Whether the positions are evenly spaced over whole periods of something that `repeats` in a turn. */
bool gf_covers_periods(const GfCase *spec, int repeats);

/* The axes that many outputs share. */
GfStatus gf_axis_samples(const GfCase *spec, GfArena *arena, GfAxis *axis); /* position_deg, or time_s */
GfStatus gf_axis_phases(const GfCase *spec, GfArena *arena, GfAxis *axis);
GfStatus gf_axis_paths(const GfCase *spec, GfArena *arena, GfAxis *axis);
GfStatus gf_axis_shorts(const GfCase *spec, GfArena *arena, GfAxis *axis);
GfStatus gf_axis_xy(const GfCase *spec, GfArena *arena, GfAxis *axis);
GfStatus gf_axis_polar(const GfCase *spec, GfArena *arena, GfAxis *axis); /* radial, tangential */
GfStatus gf_axis_gap_angles(const GfCase *spec, GfArena *arena, GfAxis *axis);

/* Gives an axis, whose length is set, the values 0, step, 2 step and so on. */
GfStatus gf_axis_spaced(GfArena *arena, double step, GfAxis *axis);

size_t gf_sample_count(const GfCase *spec);
bool gf_has_winding(const GfCase *spec);
bool gf_has_paths(const GfCase *spec);
bool gf_has_shorts(const GfCase *spec);
bool gf_has_one_gap(const GfCase *spec); /* so that field/field.h serves */
bool gf_is_timed(const GfCase *spec);    /* the samples are instants, not positions */

#endif
