#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* One allocation for each request, so that the sanitizers see every array's end. */
struct GfBlock {
    struct GfBlock *previous;
    _Alignas(max_align_t) char data[];
};

void *gf_arena_take(GfArena *arena, size_t count, size_t size)
{
    const size_t most = (PTRDIFF_MAX - sizeof(struct GfBlock)) / (size ? size : 1);
    struct GfBlock *block = count <= most ? calloc(1, sizeof *block + count * size) : NULL;
    if (!block) {
        gf_error_set("out of memory: %.3g MB more were needed", (double)count * (double)size / 1e6);
        return NULL;
    }
    block->previous = arena->last;
    arena->last = block;
    arena->bytes += sizeof *block + count * size;
    return block->data;
}

char *gf_arena_print(GfArena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = gf_arena_take(arena, size, 1);
    if (text) {
        va_start(arguments, format);
        (void)vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void gf_arena_clear(GfArena *arena)
{
    while (arena->last) {
        struct GfBlock *previous = arena->last->previous;
        free(arena->last);
        arena->last = previous;
    }
    arena->bytes = 0;
}
