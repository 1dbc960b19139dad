/* The tables of a study's keys. They drive parsing, units, ranges, defaults, sweeps and suggestions.
 *
 * A table is an array of GfKey that ends with {0}, and fills one struct:
 *
 *     {"depth_mm", GF_NUMBER(GfSectionSpec, depth), .unit = GF_MM, .range = GF_POSITIVE, .required = true},
 *
 * Spelling, types and ranges are checked when the study loads. Each scenario is then read in the tables'
 * order, `machine` first. Two keys may share a name if one takes a word and the other a list or mapping. */
#ifndef GF_STUDY_KEYS_H
#define GF_STUDY_KEYS_H

#include "base/numbers.h"
#include "study/bounds.h"
#include "study/case.h"
#include "study/node.h"
#include "study/sampling.h"
#include "study/text.h"

#include <stddef.h>
#include <stdint.h>

/* A list of the swept or set keys that a scenario has no use for. */
typedef struct GfIdle {
    const GfNode *node;
    struct GfIdle *next;
} GfIdle;

/* One scenario while it is being read. */
typedef struct {
    GfArena *arena;     /* the case's */
    GfCase *spec;       /* as far as it has been read */
    const GfNode *root; /* the study, with this scenario and its swept values laid over it */
    GfDraw sample;      /* of `sampling`; all 0 without */
    bool several;       /* the study has several named scenarios */
    bool swept;         /* it has a sweep */
    GfIdle *idle;
} GfReader;

typedef enum {
    GF_KEY_NUMBER,    /* double, times `unit` */
    GF_KEY_WHOLE,     /* int */
    GF_KEY_FLAG,      /* bool */
    GF_KEY_TEXT,      /* const char * */
    GF_KEY_CHOICE,    /* an enum: the index into `choices` */
    GF_KEY_PHASE,     /* int: a phase's name, kept as its index */
    GF_KEY_COIL,      /* int: the slot that names a coil, kept as the index into the winding's coils */
    GF_KEY_MAGNET,    /* int: counted from 1, kept from 0 */
    GF_KEY_BAR,       /* int: a slot of the part that holds bars, counted from 1, kept from 0 */
    GF_KEY_PER_PHASE, /* double *: {A: 10, B: -5}, one for each phase, `fallback` where left out */
    GF_KEY_SERIES,    /* double * and a count: a list, or {from, to, count} with `to` left out */
    GF_KEY_FILE,      /* GfFile *: a path, relative to the study */
    GF_KEY_MAPPING,   /* a struct, filled by `keys` */
    GF_KEY_ANY,       /* not checked and not stored: a `finish` reads the node */
    GF_KEY_INCLUDE,   /* not a key: `keys` stand here, and fill the struct at the field */
    GF_KEY_TOPICS     /* not a key: every topic's keys for `host` stand here */
} GfKeyType;

/* In the unit that the user types. Left out, any finite number will do. */
typedef struct {
    double least, most;
    bool above; /* `least` itself is refused */
} GfRange;

// clang-format off
#define GF_POSITIVE {0, INFINITY, true}
#define GF_NOT_NEGATIVE {0, INFINITY, false}
#define GF_BETWEEN(least, most) {(least), (most), false}
// clang-format on

/* The mappings to which a topic can add keys, and the struct that those keys fill. */
typedef enum {
    GF_HOST_STUDY,   /* GfCase */
    GF_HOST_MACHINE, /* GfMachineSpec */
    GF_HOST_PART,    /* GfPartSpec */
    GF_HOST_WINDING, /* GfWindingSpec */
    GF_HOST_FAULTS,  /* GfFaults */
    GF_HOSTS
} GfHost;

typedef struct GfKey {
    const char *name;
    GfKeyType type;
    bool stored;   /* set by the macros below. With a bare `.type`, the value is checked and left to a `finish` */
    bool distinct; /* no item of the list may come twice */
    bool required;
    bool varies;    /* at the top level: scenarios and sweeps may change it */
    unsigned kinds; /* GF_WHEN(a) | GF_WHEN(b): only for these choices of the table's first key; 0 for all */
    int lists;      /* 1: a list of such values, where one alone will do too; 2: a list of lists, never stored */
    int most;       /* items in a list, or bytes of a text; 0 for the usual limit */
    GfHost host;
    size_t offset, count_offset, item_size;
    double unit;     /* SI for one of the user's; 0 means 1 */
    double fallback; /* the default of a number, flag or choice, as typed. It holds in a mapping left out too */
    GfRange range;
    const char *const *choices; /* ends with NULL */
    const struct GfKey *keys;
    /* Called once a mapping that was given has been read into `object`; for each item of a list of them.
     * For any other type, it is called once, with the struct that the key's own table fills. */
    GfStatus (*finish)(GfReader *reader, const GfNode *node, void *object);
} GfKey;

#define GF_WHEN(choice) (1U << (unsigned)(choice))

#define GF_FIELD(kind, Struct, field) .type = (kind), .stored = true, .offset = offsetof(Struct, field)
#define GF_NUMBER(Struct, field) GF_FIELD(GF_KEY_NUMBER, Struct, field)
#define GF_WHOLE(Struct, field) GF_FIELD(GF_KEY_WHOLE, Struct, field)
#define GF_FLAG(Struct, field) GF_FIELD(GF_KEY_FLAG, Struct, field)
#define GF_TEXT(Struct, field) GF_FIELD(GF_KEY_TEXT, Struct, field)
#define GF_FILE(Struct, field) GF_FIELD(GF_KEY_FILE, Struct, field)
#define GF_CHOICE(Struct, field, words) GF_FIELD(GF_KEY_CHOICE, Struct, field), .choices = (words)
#define GF_MAPPING(Struct, field, table) GF_FIELD(GF_KEY_MAPPING, Struct, field), .keys = (table)
#define GF_SERIES(Struct, field, count) GF_FIELD(GF_KEY_SERIES, Struct, field), .count_offset = offsetof(Struct, count)

/* A mapping whose keys fill the same struct as the table that it stands in. */
#define GF_GROUP(table) .type = GF_KEY_MAPPING, .stored = true, .keys = (table)

/* A list of any type above, into a pointer and an int. A list of mappings gives `.keys` too. */
#define GF_LIST(kind, Struct, field, count) \
    GF_FIELD(kind, Struct, field), .lists = 1, .count_offset = offsetof(Struct, count), \
                                   .item_size = sizeof(__typeof__(*((Struct *)0)->field))

/* A file that the study names. It is read when the study loads, and is part of its fingerprint. */
typedef struct GfFile {
    const char *path;
    GfText raw; /* as saved: see gf_text_decode */
    uint64_t hash;
    /* Of reading it. Whoever uses the file raises a failure, so that a study that does not use it still loads. */
    GfStatus status;
    const char *complaint;
    GfArena *arena; /* the study's */
    void *parsed;   /* NULL at first. Whoever parses the file keeps the result here, in `arena`, to do so once */
} GfFile;

/* A subject with keys and checks of its own. Any member may be NULL. */
typedef struct {
    const GfKey *keys[GF_HOSTS];
    /* Called when the keys of `machine` are read, before the parts are checked and the coils made. If it sets
     * an arrangement other than GF_ONE_GAP, the parts' geometry and the eccentricity are its own to check. It
     * then gives the stator the slots or the ring that hold the winding, and the rotor its magnets' places. */
    GfStatus (*shape)(GfReader *reader, const GfNode *node, GfMachineSpec *machine);
    /* Called when the whole case is read, in the order below. */
    GfStatus (*check)(GfReader *reader, GfCase *spec);
} GfTopic;

extern const GfTopic gf_coreless_topic, gf_cage_topic, gf_supply_topic, gf_outputs_topic;

/* Adds a line to the case's notes, which `check` prints. */
GfStatus gf_reader_note(GfReader *reader, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The index of the phase that `name` names; `node` is the place for the refusal. */
GfStatus gf_reader_phase(const GfReader *reader, const GfNode *node, const char *name, int *phase);

#endif
