#include "sweep/schedule.h"

#include <math.h>
#include <stdlib.h>

static int longest_shareable_first(const void *first, const void *second)
{
    const GfLongRow *a = first, *b = second;
    if (a->shareable != b->shareable) {
        return a->shareable ? -1 : 1;
    }
    if (a->work != b->work) {
        return a->work > b->work ? -1 : 1;
    }
    return a->row - b->row;
}

int gf_schedule_pick_shared(int count, GfLongRow *rows, int pending, double total_work, int groups)
{
    qsort(rows, (size_t)count, sizeof *rows, longest_shareable_first);
    if (pending < groups) {
        return count;
    }
    int shared = 0;
    while (shared < count && shared + 1 < groups && rows[shared].shareable && rows[shared].work > total_work / groups) {
        shared++;
    }
    if (shared == 0) {
        while (shared < count % groups && rows[shared].shareable) {
            shared++;
        }
    }
    return shared;
}

int gf_schedule_team_of(int shared, const GfLongRow *rows, int group, int groups)
{
    double total = 0, passed = 0;
    for (int k = 0; k < shared; k++) {
        total += rows[k].work;
    }
    int team = 0;
    for (; team + 1 < shared; team++) {
        passed += rows[team].work;
        if (group < team + 1 + lround((groups - shared) * passed / total)) {
            break;
        }
    }
    return team;
}
