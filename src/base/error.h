/* Raising errors and passing them up. */
#ifndef GF_BASE_ERROR_H
#define GF_BASE_ERROR_H

#include <gapfield/status.h>

enum { GF_MESSAGE_SIZE = 2048 };

void gf_error_set(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Puts words before the present message: the place, the scenario, the position. */
void gf_error_prefix(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* `return GF_FAIL(GF_BAD_INPUT, "...", ...)` records the message and gives the status. */
#define GF_FAIL(status, ...) (gf_error_set(__VA_ARGS__), (status))

#define GF_TRY(call) \
    do { \
        const GfStatus gf_tried = (call); \
        if (gf_tried != GF_OK) { \
            return gf_tried; \
        } \
    } while (0)

#endif
