/* Fills a case from one scenario's tree, by the tables of keys. The tree has passed the schema's checks. */
#ifndef GF_STUDY_READER_H
#define GF_STUDY_READER_H

#include "study/keys.h"

/* `node` is NULL for a mapping that was left out, which gets its defaults. */
GfStatus gf_reader_mapping(GfReader *reader, const GfKey *keys, const GfNode *node, void *object);

/* Adds a key to the reader's idle ones. */
GfStatus gf_reader_idle(GfReader *reader, const GfNode *node);

/* The whole case, with every check. */
GfStatus gf_reader_case(GfReader *reader);

/* Only its machine. */
GfStatus gf_reader_machine(GfReader *reader);

/* How many magnets or bars a key of that type can name. */
int gf_reader_places(const GfMachineSpec *machine, GfKeyType type);

/* A number that names nothing in this machine is a slip of the pen, unless a sweep brought the two together. */
#define GF_MISFIT(reader, node, ...) \
    (gf_node_error((node), __VA_ARGS__), (reader)->swept ? GF_UNSOLVABLE : GF_BAD_INPUT)

#endif
