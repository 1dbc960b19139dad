/* Users' files as they are really saved, turned into plain UTF-8. */
#ifndef GF_STUDY_TEXT_H
#define GF_STUDY_TEXT_H

#include "base/arena.h"

#include <stdbool.h>

typedef struct {
    char *bytes; /* a zero follows the last */
    size_t size;
} GfText;

/* A whole file or pipe, as it is. One of more than `most` bytes is refused before it is read. */
GfStatus gf_text_read(const char *path, size_t most, GfArena *arena, GfText *raw);

/* From UTF-8, UTF-16 or UTF-32, with a byte-order mark or without, to UTF-8 with none and with \n line ends.
 * Bytes that are none of these are taken as Windows-1252, and *guessed says so. Binary data is refused. */
GfStatus gf_text_decode(const char *path, const char *bytes, size_t size, GfArena *arena, GfText *text, bool *guessed);

/* Whether all of `text` is one decimal number, such as -1.5e-3, whatever the locale. Too large a one is infinite. */
bool gf_text_number(const char *text, double *number);

typedef struct {
    char text[32];
} GfDigits;

/* A number to so many significant digits, whatever the locale. */
GfDigits gf_text_digits(double number, int digits);

/* What follows a leading hyphen, minus sign or en dash; NULL if there is none. */
const char *gf_text_after_minus(const char *text);

/* Adds to a list in a buffer of `size` bytes. What does not fit becomes "...". */
void gf_text_append(char *text, size_t size, const char *separator, const char *more);

#endif
