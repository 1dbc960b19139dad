/* A scenario and its machine as JSON, in the study's units. Slots, cells and sources count from 1. */
#ifndef GF_CLI_DESCRIPTION_H
#define GF_CLI_DESCRIPTION_H

#include "cli/json.h"
#include "study/case.h"

#include "base/arena.h"

/* Prints the members into the object that is open. */
GfStatus gf_description_print(GfJson *json, const GfCase *spec, GfArena *arena);

#endif
