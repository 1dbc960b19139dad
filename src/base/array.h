/* Named arrays: what a scenario gives, and what a result file stores. */
#ifndef GF_BASE_ARRAY_H
#define GF_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

enum { GF_MOST_AXES = 4 };

/* A dimension. One name means one axis, in every array and scenario; only its length may differ. */
typedef struct {
    const char *name; /* its dataset: "phase", "gap/order"; in a group only if all its arrays are, as netCDF demands */
    const char *unit;
    size_t length;
    const double *values;      /* the scale; or */
    const char *const *labels; /* its names; with neither, it counts from 1 */
} GfAxis;

/* One scenario's row of a dataset. The scenario axis is left out, so a summary figure has rank 0. */
typedef struct {
    const char *name; /* "torque_Nm", "summary/mean_torque_Nm"; names, units and words are static text */
    const char *unit;
    const char *about;
    const char *heading; /* for a summary figure that the printed table shows: its column's title */
    int rank;
    GfAxis axes[GF_MOST_AXES];
    double *values; /* row-major; NULL in a plan */
} GfArray;

/* The arrays of one scenario, or with no values their plan. All of it lives in the caller's arena. */
typedef struct {
    int count;
    GfArray *arrays;
    const char *note; /* for its row, such as why a pattern of open phases cannot run; or NULL */
    int warning_count;
    struct GfWarning {
        const char *kind; /* static text; a run prints each kind once */
        const char *text;
    } * warnings;
} GfArrays;

static inline size_t gf_array_size(const GfArray *array)
{
    size_t size = 1;
    for (int k = 0; k < array->rank; k++) {
        size *= array->axes[k].length;
    }
    return size;
}

#endif
