/* The ranks that work on one scenario together. A team is made of groups; a group shares each matrix. */
#ifndef GF_BASE_TEAM_H
#define GF_BASE_TEAM_H

#include "base/error.h"

#include <mpi.h>
#include <stddef.h>

typedef struct {
    MPI_Comm all;   /* the whole team; consecutive ranks form its groups, all of one size */
    MPI_Comm group; /* this rank's group */
    /* Told, now and then, the share of the present gf_team_map that is done. May be NULL. */
    void (*progress)(void *context, double share);
    void *progress_context;
} GfTeam;

/* Computes one row. Every rank of one group calls it, so it may be collective on that group. */
typedef GfStatus (*GfRowFunction)(void *context, size_t index, double *row);

/* Deals `count` rows of `width` doubles to the groups, in runs of consecutive rows, and gives every
 * rank all of them. Collective on the team; a failure anywhere is returned everywhere. */
GfStatus gf_team_map(const GfTeam *team, size_t count, size_t width, GfRowFunction function, void *context,
                     double *rows);

/* Gives every rank of `comm` the status and the message of the lowest rank that failed. Collective. */
GfStatus gf_agree(MPI_Comm comm, GfStatus status);

#endif
