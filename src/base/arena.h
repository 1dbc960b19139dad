/* Memory that is freed all at once, so that an error can return from anywhere without a leak. */
#ifndef GF_BASE_ARENA_H
#define GF_BASE_ARENA_H

#include "base/error.h"

#include <stddef.h>

/* Start with `GfArena arena = {0}`. */
typedef struct {
    struct GfBlock *last;
    size_t bytes;
} GfArena;

/* Zeroed memory that lives until the arena is cleared. NULL, with the error set, if there is none. */
void *gf_arena_take(GfArena *arena, size_t count, size_t size);

/* Formatted text in the arena; NULL as above. */
char *gf_arena_print(GfArena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Frees everything. The arena can be used again. */
void gf_arena_clear(GfArena *arena);

/* Points `pointer` at `count` zeroed items, or returns GF_NO_MEMORY from the calling function. */
#define GF_TAKE(arena, pointer, count) \
    do { \
        (pointer) = gf_arena_take((arena), (size_t)(count), sizeof(__typeof__(*(pointer)))); \
        if (!(pointer)) { \
            return GF_NO_MEMORY; \
        } \
    } while (0)

#endif
