/* How much memory a rank can count on. */
#ifndef GF_SWEEP_MEMORY_H
#define GF_SWEEP_MEMORY_H

#include <mpi.h>

/* The bytes that each of `ranks` processes on this node can take: its part of what the node has free and of what
 * the control group (a batch job, a container) allows, within the process's own limit. */
double gf_memory_for_each(int ranks);

/* The least of that among the ranks of `comm`. Collective. */
double gf_memory_at_hand(MPI_Comm comm);

/* How many ranks of `comm` are on this node. Collective. */
int gf_ranks_on_node(MPI_Comm comm);

#endif
