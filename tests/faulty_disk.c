/* Preloaded into gapfield, this makes the FAULT_AT-th write of rank FAULT_RANK to a result file go wrong. FAULT is
 * the number of a signal, which arrives halfway through that write, or minus an errno, which it and all later writes
 * give. The count runs from the making of the file or, with FAULT_SOLVING set, from when it has its name. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static long setting(const char *name)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

static bool is_counted(int descriptor)
{
    char link[64], path[4096] = "";
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    const char *ending = readlink(link, path, sizeof path - 1) > 0 ? strstr(path, ".h5") : NULL;
    return ending && setting("OMPI_COMM_WORLD_RANK") == setting("FAULT_RANK") &&
           (strcmp(ending, ".h5") == 0 || (strcmp(ending, ".h5.part") == 0 && !setting("FAULT_SOLVING")));
}

/* False if the write is to fail. */
static bool passes(int descriptor, const void *bytes, size_t size, off_t offset)
{
    static long writes;
    const long fault = setting("FAULT");
    if (!is_counted(descriptor) || ++writes < setting("FAULT_AT")) {
        return true;
    }
    if (fault > 0 && writes == setting("FAULT_AT")) {
        syscall(SYS_pwrite64, descriptor, bytes, size / 2, offset);
        (void)raise((int)fault);
    }
    errno = fault < 0 ? (int)-fault : errno;
    return fault > 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved names */
ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset)
{
    return passes(descriptor, bytes, size, offset) ? syscall(SYS_pwrite64, descriptor, bytes, size, offset) : -1;
}

ssize_t pwrite64(int descriptor, const void *bytes, size_t size, off64_t offset)
{
    return pwrite(descriptor, bytes, size, offset);
}

ssize_t pwritev(int descriptor, const struct iovec *pieces, int count, off_t offset)
{
    return passes(descriptor, pieces->iov_base, pieces->iov_len, offset)
               ? syscall(SYS_pwritev, descriptor, pieces, count, offset, 0)
               : -1;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
