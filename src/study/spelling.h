/* Words as people spell them. */
#ifndef GF_STUDY_SPELLING_H
#define GF_STUDY_SPELLING_H

#include <stdbool.h>

/* Whether they differ only in letter case, in -, _ or a space, or as American from British. */
bool gf_spelling_same(const char *typed, const char *word);

/* How many letters must change, move, come or go. Another unit at the end, or none, counts as two at most. */
int gf_spelling_distance(const char *typed, const char *word);

/* The index of `typed` among words that end with NULL, or -1. */
int gf_spelling_find(const char *typed, const char *const *words);

#endif
