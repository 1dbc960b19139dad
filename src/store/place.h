/* Where a result file lies: the right to write it, and the room for it. For one rank to call. */
#ifndef GF_STORE_PLACE_H
#define GF_STORE_PLACE_H

#include "base/error.h"

#include <stdbool.h>

typedef enum { GF_KEEP_OLD, GF_REPLACE_OLD, GF_RESUME_OLD } GfOldFile;

enum { GF_PATH_SIZE = 4096 };

typedef struct {
    char path[GF_PATH_SIZE];  /* with links followed */
    char draft[GF_PATH_SIZE]; /* a new file has this name until it is whole */
    char lock[GF_PATH_SIZE];
    bool resuming;
    bool locked;
    int lock_descriptor;
} GfFilePlace;

/* Locks the name against other runs, and refuses a file that is there unless `old` allows it. The system drops
 * the lock of a process that dies. Release the place whatever this returns. */
GfStatus gf_place_claim(const char *path, const char *study_path, GfOldFile old, GfFilePlace *place);

/* Refuses a new file of this size if the disk, or the process's limit, has no room for it. */
GfStatus gf_place_check_room(const GfFilePlace *place, double bytes);

/* Whether `path` leads to the file that is in this place. */
bool gf_place_is_file(const GfFilePlace *place, const char *path);

/* Gives the draft its name, in place of any old file. */
GfStatus gf_place_publish(const GfFilePlace *place);

void gf_place_release(GfFilePlace *place);

#endif
