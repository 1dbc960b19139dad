/* Looking through the tables of keys. */
#ifndef GF_STUDY_TABLE_H
#define GF_STUDY_TABLE_H

#include "study/keys.h"

enum { GF_MOST_TABLE_KEYS = 96 };

extern const GfKey gf_study_keys[], gf_scenario_keys[]; /* GfCase */
extern const GfTopic *const gf_topics[];                /* ends with NULL */

/* A table with all that it includes written out. */
typedef struct {
    int count;
    struct GfEntry {
        const GfKey *key;
        size_t offset;  /* of the struct that the key fills, in the table's own */
        unsigned kinds; /* the key's, or else those of what includes it */
    } entries[GF_MOST_TABLE_KEYS];
} GfTable;

void gf_table_open(const GfKey *keys, GfTable *table);

/* Whether a key takes a node of this kind as it stands. */
bool gf_key_takes(const GfKey *key, GfNodeKind kind);

/* The key that `typed` means, or NULL. Of two with one name, it is the one that takes this kind of node. */
const GfKey *gf_table_find(const GfKey *keys, const char *typed, GfNodeKind kind);

/* Refuses a key that the table lacks. It names the nearest one, or the mapping in which this one belongs. */
GfStatus gf_table_refuse(const GfKey *keys, const char *typed, GfPlace place, const char *within);

#endif
