#include "base/team.h"

#include "base/share.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

GfStatus gf_agree(MPI_Comm comm, GfStatus status)
{
    int rank = 0, size = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    if (size == 1) {
        return status;
    }
    int speaker = status == GF_OK ? size : rank;
    MPI_Allreduce(MPI_IN_PLACE, &speaker, 1, MPI_INT, MPI_MIN, comm);
    if (speaker == size) {
        return status;
    }
    struct {
        GfStatus status;
        char message[GF_MESSAGE_SIZE];
    } failure = {.status = status};
    (void)snprintf(failure.message, sizeof failure.message, "%s", gf_error_message());
    MPI_Bcast(&failure, sizeof failure, MPI_BYTE, speaker, comm);
    return GF_FAIL(failure.status, "%s", failure.message);
}

/* The first rank of each group speaks for it. `counts` has room for two numbers a rank. */
static void gather_rows(MPI_Comm all, int size, int group_size, size_t count, size_t width, int *counts, double *rows)
{
    const int groups = size / group_size;
    int *starts = counts + size;
    for (int group = 0; group < groups; group++) {
        const int first = gf_share_start((int)count, group, groups);
        starts[group * group_size] = first;
        counts[group * group_size] = gf_share_start((int)count, group + 1, groups) - first;
    }
    MPI_Datatype row = MPI_DATATYPE_NULL;
    MPI_Type_contiguous((int)width, MPI_DOUBLE, &row);
    MPI_Type_commit(&row);
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, rows, counts, starts, row, all);
    MPI_Type_free(&row);
}

GfStatus gf_team_map(const GfTeam *team, size_t count, size_t width, GfRowFunction function, void *context,
                     double *rows)
{
    int rank = 0, size = 1, group_size = 1;
    MPI_Comm_rank(team->all, &rank);
    MPI_Comm_size(team->all, &size);
    MPI_Comm_size(team->group, &group_size);
    if (count > INT_MAX || width > INT_MAX) {
        return GF_FAIL(GF_NO_MEMORY, "%zu rows of %zu numbers are more than ranks can exchange", count, width);
    }
    const int groups = size / group_size;
    const size_t first = (size_t)gf_share_start((int)count, rank / group_size, groups);
    const size_t end = (size_t)gf_share_start((int)count, rank / group_size + 1, groups);

    GfStatus status = GF_OK;
    for (size_t index = first; index < end && status == GF_OK; index++) {
        status = gf_agree(team->group, function(context, index, rows + index * width));
        if (team->progress) {
            team->progress(team->progress_context, (double)(index + 1 - first) / (double)(end - first));
        }
    }
    if (groups == 1) {
        return status;
    }
    int *counts = calloc(2 * (size_t)size, sizeof *counts);
    status = gf_agree(team->all, counts ? status : GF_FAIL(GF_NO_MEMORY, "out of memory"));
    if (status == GF_OK && counts && width > 0) {
        gather_rows(team->all, size, group_size, count, width, counts, rows);
    }
    free(counts);
    return status;
}
