/* A study's YAML as a tree whose every value knows where it was typed. */
#ifndef GF_STUDY_NODE_H
#define GF_STUDY_NODE_H

#include "base/arena.h"

#include <stdbool.h>

typedef struct {
    const char *file; /* or the `--set` argument, with line 0 */
    int line, column;
} GfPlace;

typedef enum { GF_NODE_EMPTY, GF_NODE_WORD, GF_NODE_LIST, GF_NODE_MAPPING } GfNodeKind;

typedef struct GfNode {
    GfNodeKind kind;
    bool swept;      /* it comes from `sweep` */
    bool set;        /* it comes from `--set` */
    bool implied;    /* it was made on the way to a dotted key, and belongs to one scenario's tree alone */
    bool packed;     /* its items are in `text`: see packed.h */
    const char *key; /* in a mapping; spelt as in the key table once the study has loaded */
    GfPlace place, key_place;
    const char *text; /* of a word */
    double number;    /* of a word, as typed; NaN if it is no number */
    int count;
    struct GfNode **items; /* of a list or a mapping */
    struct GfFile *file;   /* the file that the word names, under a GF_FILE key */
} GfNode;

/* The value under a dotted key ("slots.sections.1.width_deg"), or NULL, as for `null` too. `node` may be NULL. */
const GfNode *gf_node_find(const GfNode *node, const char *dotted);

/* That value, or else the last one on the way to it: the place for a message. */
const GfNode *gf_node_near(const GfNode *node, const char *dotted);

/* The number under a dotted key, as typed, or `otherwise`. */
double gf_node_number(const GfNode *node, const char *dotted, double otherwise);

/* Sets the message, with the node's FILE:LINE:COLUMN before it. */
void gf_node_error(const GfNode *node, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `return GF_REFUSE(node, "what is wrong, and what would be right")`: a fault of the file, such as a missing
 * key or an unknown phase. The whole study is refused. */
#define GF_REFUSE(node, ...) (gf_node_error((node), __VA_ARGS__), GF_BAD_INPUT)

/* The same for values that do not fit together. Only this scenario is lost. */
#define GF_IMPOSSIBLE(node, ...) (gf_node_error((node), __VA_ARGS__), GF_UNSOLVABLE)

#endif
