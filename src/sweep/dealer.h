/* Hands scenarios to groups of ranks while they work, with no master. Each group begins with a run of consecutive
 * rows, which keeps those of one geometry together. One that runs out takes the far half of another's run, by
 * one-sided MPI, so that the other is not disturbed. */
#ifndef GF_SWEEP_DEALER_H
#define GF_SWEEP_DEALER_H

#include <mpi.h>
#include <stdbool.h>

/* What is to be done about a row. The two that are dealt come first, and are dealt in that order. */
typedef enum { GF_TURN_EARLY, GF_TURN_LATE, GF_TURN_SHARED, GF_TURN_NEVER } GfTurn;

typedef struct {
    struct {
        int next, end;
    } runs[2]; /* by GfTurn */
    int finished, halted;
} GfHand;

typedef struct {
    MPI_Win window; /* of every group's hand; MPI_WIN_NULL if each must keep to its own: */
    GfHand own;
    int group, groups, group_size;
    const unsigned char *turns;
    int turn;   /* that is being dealt */
    int victim; /* the group that last had rows to spare */
} GfDealer;

/* Collective. `turns` has a GfTurn for each of `count` rows, and must outlive the dealer. */
void gf_dealer_start(MPI_Comm comm, int group_size, int count, const unsigned char *turns, GfDealer *dealer);
void gf_dealer_end(GfDealer *dealer);

/* These three are for the first rank of a group, and are not collective. */

/* The group's next row, or -1. `finished` is how many it has ended so far. */
int gf_dealer_take(GfDealer *dealer, int finished);

/* No group gets another row. */
void gf_dealer_halt(GfDealer *dealer);

/* The rows that all the groups have ended. */
int gf_dealer_finished(GfDealer *dealer);

/* Whether groups can take each other's rows. */
bool gf_dealer_is_dynamic(const GfDealer *dealer);

#endif
