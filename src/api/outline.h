/* A scenario's machine and winding in a few lines, for `gapfield check`. */
#ifndef GF_API_OUTLINE_H
#define GF_API_OUTLINE_H

#include "field/model.h"
#include "study/case.h"

#include <stdio.h>

/* Begins a line of the report with its label, which may be "". */
void gf_outline_line(FILE *stream, const char *label, const char *format, ...) __attribute__((format(printf, 3, 4)));

void gf_outline_print(const GfCase *spec, FILE *stream);

/* The counts of the field's solution. */
void gf_outline_field(const GfFieldPlan *field, FILE *stream);

#endif
