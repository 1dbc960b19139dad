/* Which scenarios a team of several groups shares, and which go to single groups, the long ones first. */
#ifndef GF_SWEEP_SCHEDULE_H
#define GF_SWEEP_SCHEDULE_H

#include <stdbool.h>

typedef struct {
    double work;
    int row;
    bool shareable;
} GfLongRow;

/* A row is long if it is more than this part of a group's fair share of all the work. */
enum { GF_LONG_ROWS_FOR_EACH_GROUP = 8 };

/* Of the long rows, picks those that single groups would finish too late: each that is more than a group's fair
 * share, and those left over when the rest are dealt evenly. With fewer rows `pending` than groups, it picks all.
 * They are moved to the front of the list, and their number is returned: always less than `groups`. */
int gf_schedule_pick_shared(int count, GfLongRow *rows, int pending, double total_work, int groups);

/* Which of the shared rows a group works on. Each row gets consecutive groups, in proportion to its work. */
int gf_schedule_team_of(int shared, const GfLongRow *rows, int group, int groups);

#endif
