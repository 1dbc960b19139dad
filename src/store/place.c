#include "store/place.h"

#include "base/units.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static GfStatus name_files(const char *path, GfFilePlace *place)
{
    char *real = realpath(path, NULL);
    const char *name = real ? real : path;
    const bool fits = snprintf(place->lock, GF_PATH_SIZE, "%s.lock", name) < GF_PATH_SIZE &&
                      snprintf(place->draft, GF_PATH_SIZE, "%s.part", name) < GF_PATH_SIZE &&
                      snprintf(place->path, GF_PATH_SIZE, "%s", name) < GF_PATH_SIZE;
    free(real);
    return fits ? GF_OK : GF_FAIL(GF_BAD_INPUT, "the result file's name is too long");
}

bool gf_place_is_file(const GfFilePlace *place, const char *path)
{
    struct stat own, other;
    return stat(place->path, &own) == 0 && stat(path, &other) == 0 && same_file(&own, &other);
}

static GfStatus check_kind(const GfFilePlace *place, const char *path, const char *study_path)
{
    struct stat file;
    if (stat(path, &file) != 0) {
        return GF_OK;
    }
    if (!S_ISREG(file.st_mode)) {
        return GF_FAIL(GF_BAD_INPUT, "%s: this is %s; -o takes the name of a file, such as results.h5", path,
                       S_ISDIR(file.st_mode) ? "a folder" : "not an ordinary file");
    }
    if (gf_place_is_file(place, study_path)) {
        return GF_FAIL(GF_BAD_INPUT, "%s: this is the study itself; give the results another name", path);
    }
    return GF_OK;
}

static GfStatus take_lock(const char *path, GfFilePlace *place)
{
    while (!place->locked) {
        const int descriptor = open(place->lock, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (descriptor < 0) {
            const int cause = errno;
            return GF_FAIL(cause == ENOSPC || cause == EDQUOT ? GF_IO_ERROR : GF_BAD_INPUT,
                           "%s: cannot write there: %s", path,
                           cause == ENOENT ? "its folder does not exist" : strerror(cause));
        }
        /* Any other failure means a file system without locks, where we must trust the user. */
        struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
        if (fcntl(descriptor, F_SETLK, &whole) != 0 && (errno == EACCES || errno == EAGAIN)) {
            close(descriptor);
            return GF_FAIL(GF_BAD_INPUT, "%s: another run is writing this file; wait for it, or choose another name",
                           path);
        }
        /* A run that was just ending may have removed the lock's name since we opened it. */
        struct stat held, named;
        place->locked = fstat(descriptor, &held) == 0 && stat(place->lock, &named) == 0 && same_file(&held, &named);
        place->lock_descriptor = descriptor;
        if (!place->locked) {
            close(descriptor);
        }
    }
    return GF_OK;
}

GfStatus gf_place_claim(const char *path, const char *study_path, GfOldFile old, GfFilePlace *place)
{
    *place = (GfFilePlace){0};
    GF_TRY(name_files(path, place));
    GF_TRY(check_kind(place, path, study_path));
    GF_TRY(take_lock(path, place));
    unlink(place->draft);
    const bool exists = access(place->path, F_OK) == 0;
    if (exists && old == GF_KEEP_OLD) {
        return GF_FAIL(GF_BAD_INPUT, "%s: the file exists; add --resume to continue it, or --force to replace it",
                       path);
    }
    place->resuming = exists && old == GF_RESUME_OLD;
    return GF_OK;
}

GfStatus gf_place_check_room(const GfFilePlace *place, double bytes)
{
    static const char advice[] = "store less with outputs.keep, or ask for fewer positions";
    struct statvfs disk;
    if (fstatvfs(place->lock_descriptor, &disk) == 0 && disk.f_blocks > 0) {
        const double room = (double)disk.f_bavail * (double)disk.f_frsize;
        if (bytes > room) {
            return GF_FAIL(GF_IO_ERROR, "the results need %s and the disk has %s free; make room, %s",
                           gf_bytes_text(bytes).text, gf_bytes_text(room).text, advice);
        }
    }
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY && bytes > (double)limit.rlim_cur) {
        return GF_FAIL(GF_IO_ERROR, "the results need %s and files are limited to %s; raise `ulimit -f`, %s",
                       gf_bytes_text(bytes).text, gf_bytes_text((double)limit.rlim_cur).text, advice);
    }
    return GF_OK;
}

GfStatus gf_place_publish(const GfFilePlace *place)
{
    return rename(place->draft, place->path) == 0 ? GF_OK : GF_FAIL(GF_IO_ERROR, "%s", strerror(errno));
}

void gf_place_release(GfFilePlace *place)
{
    if (place->locked) {
        unlink(place->draft);
        unlink(place->lock);
        close(place->lock_descriptor);
        place->locked = false;
    }
}
