/* Checks a tree against the tables of keys: spelling, types and ranges. It gives keys
 * and choices the tables' spelling, makes a list of a value that stands for one, and reads the files named. */
#ifndef GF_STUDY_SCHEMA_H
#define GF_STUDY_SCHEMA_H

#include "study/table.h"
#include "study/tree.h"

typedef struct GfNamedFile GfNamedFile;

typedef struct {
    GfArena *arena;     /* that of the tree being checked */
    GfArena *lasting;   /* the study's, for the files */
    const char *path;   /* of the study */
    GfNamedFile *files; /* each is read once */
} GfSchema;

/* A dotted key of `sweep` or `--set`, and what it takes. */
typedef struct {
    GfPath path;
    const char *dotted; /* in the tables' spelling */
    GfKey key;
    const GfKey *table; /* that holds the key; NULL for an item of a list */
    bool varies;
} GfTarget;

extern const GfKey gf_series_keys[]; /* from, to, count, step */

GfStatus gf_schema_mapping(GfSchema *schema, const GfKey *keys, const char *within, GfNode *node);
GfStatus gf_schema_value(GfSchema *schema, const GfKey *key, GfNode *node);

GfStatus gf_schema_target(GfSchema *schema, const char *dotted, GfPlace place, GfTarget *target);
GfStatus gf_schema_target_value(GfSchema *schema, const GfTarget *target, GfNode *node);

/* Refuses a list of numbers that was typed with decimal commas, such as [0,5, 1,5]. */
GfStatus gf_schema_commas(const GfNode *list);

/* Whether a number, typed or derived from `node`, is one that the key takes. */
GfStatus gf_schema_number(const GfKey *key, const GfNode *node, double number);

/* The key's range, with no limit left open. */
GfRange gf_schema_range(const GfKey *key);

/* The start, step and count of a mapping with gf_series_keys, whose values may include `to`. */
typedef struct {
    double from, span;
    int steps, count; /* value k is from + span k / steps */
} GfSteps;

GfStatus gf_schema_steps(const GfNode *node, bool inclusive, int most, GfSteps *steps);

#endif
