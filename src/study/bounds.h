/* The stated limits of a study. Each lies above anything real, and is checked before memory is taken. */
#ifndef GF_STUDY_BOUNDS_H
#define GF_STUDY_BOUNDS_H

enum {
    GF_MOST_STUDY_BYTES = 64 << 20,
    GF_MOST_DATA_BYTES = 1 << 30, /* of a file that the study names */
    GF_MOST_NESTING = 32,
    GF_MOST_ALIASES = 100000,
    GF_MOST_VALUES = 2000000, /* with every alias written out */
    GF_VALUE_BYTES = 32,      /* a text counts as one more value for each so many of its bytes */
    GF_MOST_NAME_BYTES = 200,
    GF_MOST_SLOTS = 5000, /* or magnets, or coil sides */
    GF_MOST_SECTIONS = 100,
    GF_MOST_PHASES = 200,
    GF_MOST_TURNS = 1000000,
    GF_MOST_POSITIONS = 10000000, /* or samples in time */
    GF_MOST_KEYS = 1000,          /* in one mapping, such as `sweep` */
    GF_MOST_SCENARIOS = 100000000
};

#endif
