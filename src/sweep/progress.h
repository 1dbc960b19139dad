/* How far a run has come and the time left: a bar on a terminal, plain lines in a log. Short runs show nothing. */
#ifndef GF_SWEEP_PROGRESS_H
#define GF_SWEEP_PROGRESS_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream; /* NULL to show nothing */
    bool terminal, drawn;
    int before, pending; /* the scenarios done in earlier runs, and those for this one */
    double start, due;
} GfProgress;

GfProgress gf_progress_start(FILE *stream, int before, int pending);
bool gf_progress_is_due(const GfProgress *progress);

/* `finished` counts this run's scenarios, and may hold a part of one. */
void gf_progress_show(GfProgress *progress, double finished);
void gf_progress_end(GfProgress *progress);

#endif
