/* The table of a result file's first scenarios, with the summary figures that have a heading. */
#ifndef GF_API_TABLE_H
#define GF_API_TABLE_H

#include "store/file.h"

#include <stdio.h>

GfStatus gf_table_print(const GfResultFile *file, GfArena *arena, FILE *stream);

#endif
