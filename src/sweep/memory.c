#include "sweep/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { LINE_SIZE = 1024 };

/* What follows `marker` in the first line of a file that has it. */
static bool find_in_file(const char *path, const char *marker, char rest[LINE_SIZE])
{
    FILE *file = fopen(path, "r");
    char line[LINE_SIZE];
    const char *found = NULL;
    while (file && !found && fgets(line, sizeof line, file)) {
        found = strstr(line, marker);
    }
    if (file) {
        (void)fclose(file);
    }
    if (found) {
        found += strlen(marker);
        (void)snprintf(rest, LINE_SIZE, "%.*s", (int)strcspn(found, "\n"), found);
    }
    return found != NULL;
}

/* Infinite where the file is missing, or says "max". */
static double limit_in_file(const char *path, const char *marker)
{
    char text[LINE_SIZE];
    const double number = find_in_file(path, marker, text) ? strtod(text, NULL) : 0;
    return number > 0 ? number : INFINITY;
}

/* The tightest limit on this process's control group and on those above it. */
static double group_limit(const char *marker, const char *root, const char *name)
{
    char group[LINE_SIZE];
    double limit = INFINITY;
    for (bool more = find_in_file("/proc/self/cgroup", marker, group); more;) {
        char path[2 * LINE_SIZE];
        (void)snprintf(path, sizeof path, "%s%s/%s", root, group, name);
        limit = fmin(limit, limit_in_file(path, ""));
        char *slash = strrchr(group, '/');
        more = slash != NULL;
        if (slash) {
            *slash = '\0';
        }
    }
    return limit;
}

double gf_memory_for_each(int ranks)
{
    double node = 1024 * limit_in_file("/proc/meminfo", "MemAvailable:");
    node = fmin(node, group_limit("0::", "/sys/fs/cgroup", "memory.max"));
    node = fmin(node, group_limit(":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"));
    struct rlimit own;
    if (getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY) {
        return fmin(node / ranks, (double)own.rlim_cur);
    }
    return node / ranks;
}

int gf_ranks_on_node(MPI_Comm comm)
{
    int ranks = 1;
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &ranks);
    MPI_Comm_free(&node);
    return ranks;
}

double gf_memory_at_hand(MPI_Comm comm)
{
    double bytes = gf_memory_for_each(gf_ranks_on_node(comm));
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MIN, comm);
    return bytes;
}
