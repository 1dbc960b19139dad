#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for sbrk and madvise */
#include "cli/heap.h"

#include <stdint.h>
#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

enum { MEGABYTE = 1 << 20 };

void gf_heap_tune(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 16 * MEGABYTE);
    mallopt(M_TOP_PAD, 128 * MEGABYTE);
    char *start = sbrk(0);
    void *volatile growth = malloc(MEGABYTE); /* makes the heap take its padding now */
    free(growth);
    const char *end = sbrk(0);
    start += -(uintptr_t)start % MEGABYTE;
    if (end > start) {
        madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
    }
#endif
}
