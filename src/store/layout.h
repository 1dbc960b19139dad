/* The datasets of a study's result file, each as large as its largest scenario needs. */
#ifndef GF_STORE_LAYOUT_H
#define GF_STORE_LAYOUT_H

#include "base/arena.h"
#include "base/array.h"
#include "study/bounds.h"
#include "study/study.h"

enum { GF_MOST_DATASETS = GF_MOST_KEYS + 500, GF_MOST_SCALES = 128 };

/* An axis, as all the scenarios share it. */
typedef struct {
    GfAxis axis; /* the longest; with no values or labels once `by_scenario` is set */
    size_t label_size;
    int by_scenario; /* where scenarios disagree on its values, the dataset that has each one's own; else 0 */
} GfScale;

typedef enum { GF_ITEM_NUMBER, GF_ITEM_FLAG, GF_ITEM_TEXT } GfItem;

/* Every dataset has one row for each scenario. */
typedef struct {
    const char *name, *unit, *about, *heading;
    GfItem item;
    size_t item_size;
    int rank; /* of a row */
    int scales[GF_MOST_AXES];
} GfDataset;

/* The datasets that every file begins with. One for each swept key follows, then the outputs. */
enum { GF_SET_DONE, GF_SET_FAILED, GF_SET_NOTE, GF_SET_WARNING, GF_SET_SCENARIO, GF_SET_FIRST_SWEPT };

typedef struct {
    GfArena arena;
    int swept_count;
    int dataset_count, scale_count;
    GfDataset datasets[GF_MOST_DATASETS];
    GfScale scales[GF_MOST_SCALES];
} GfLayout;

/* A layout with no outputs yet. */
GfStatus gf_layout_create(const GfStudy *study, GfLayout **layout);
void gf_layout_destroy(GfLayout *layout);

/* Makes room for one scenario's arrays and its note, and says whether that changed the layout. */
GfStatus gf_layout_add(GfLayout *layout, const GfArrays *plan, bool *grew);

/* The dataset of that name, or -1. The search starts after `previous`, where the next array mostly is. */
int gf_layout_find(const GfLayout *layout, const char *name, int previous);

/* Whether the dataset has room for the array, and its scales label it rightly. */
bool gf_layout_holds(const GfLayout *layout, int dataset, const GfArray *array);

static inline double gf_axis_value(const GfAxis *axis, size_t k)
{
    return axis->values ? axis->values[k] : (double)(k + 1);
}

/* The lengths of a row's axes, and its size in bytes. */
size_t gf_layout_row(const GfLayout *layout, int dataset, size_t lengths[GF_MOST_AXES]);

/* The bytes that one scenario takes in the file. */
double gf_layout_scenario_bytes(const GfLayout *layout);

#endif
