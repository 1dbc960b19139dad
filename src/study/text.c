#include "study/text.h"

#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static GfStatus too_large(const char *path, size_t most)
{
    return GF_FAIL(GF_BAD_INPUT, "%s: the file is larger than the limit of %zu MiB", path, most >> 20U);
}

static GfStatus read_stream(const char *path, FILE *stream, size_t most, GfArena *arena, GfText *raw)
{
    struct stat facts;
    const size_t known = fstat(fileno(stream), &facts) == 0 && S_ISREG(facts.st_mode) ? (size_t)facts.st_size : 0;
    *raw = (GfText){0};
    /* A pipe has no size, so the room grows until a read falls short of it. */
    for (size_t room = known + 4096; known <= most && raw->size <= most; room = room > most / 4 ? most + 1 : 4 * room) {
        char *bytes = NULL;
        GF_TAKE(arena, bytes, room + 1);
        if (raw->size) {
            memcpy(bytes, raw->bytes, raw->size);
        }
        raw->bytes = bytes;
        raw->size += fread(bytes + raw->size, 1, room - raw->size, stream);
        if (ferror(stream)) {
            return GF_FAIL(GF_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
        }
        if (raw->size < room && raw->size <= most) {
            return GF_OK;
        }
    }
    return too_large(path, most);
}

GfStatus gf_text_read(const char *path, size_t most, GfArena *arena, GfText *raw)
{
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        return GF_FAIL(GF_BAD_INPUT, "%s: cannot open it: %s", path, strerror(errno));
    }
    const GfStatus status = read_stream(path, stream, most, arena, raw);
    (void)fclose(stream);
    return status;
}

/* The encoding that a byte-order mark names, or that the zero bytes of a first Latin letter betray. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    static const struct {
        const char *name, *start; /* x stands for any byte but zero */
        size_t length;
    } signs[] = {{"UTF-32LE", "\xFF\xFE\0\0", 4}, {"UTF-32BE", "\0\0\xFE\xFF", 4}, {"UTF-16LE", "\xFF\xFE", 2},
                 {"UTF-16BE", "\xFE\xFF", 2},     {"UTF-32LE", "x\0\0\0", 4},      {"UTF-32BE", "\0\0\0x", 4},
                 {"UTF-16LE", "x\0", 2},          {"UTF-16BE", "\0x", 2}};
    for (size_t k = 0; k < sizeof signs / sizeof *signs; k++) {
        bool fits = size >= signs[k].length;
        for (size_t j = 0; fits && j < signs[k].length; j++) {
            fits = signs[k].start[j] == 'x' ? bytes[j] != 0 : bytes[j] == signs[k].start[j];
        }
        if (fits) {
            return signs[k].name;
        }
    }
    return NULL;
}

/* `text` has room for three times `size`. */
static bool convert(const char *encoding, const char *bytes, size_t size, GfText *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    char *from = (char *)bytes;
    char *to = text->bytes;
    size_t room = 3 * size;
    const bool whole = size == 0 || iconv(converter, &from, &size, &to, &room) != (size_t)-1;
    (void)iconv_close(converter);
    text->size = (size_t)(to - text->bytes);
    return whole;
}

static void tidy_line_ends(GfText *text)
{
    char *to = text->bytes;
    const char *end = to + text->size;
    for (const char *from = to; from < end; from++) {
        if (*from == '\xEF' && end - from >= 3 && memcmp(from, "\xEF\xBB\xBF", 3) == 0) {
            from += 2; /* joined files have a mark in the middle too */
        } else if (*from != '\r') {
            *to++ = *from;
        } else if (from[1] != '\n' && (from[1] != '\r' || from[2] != '\n')) {
            *to++ = '\n';
        }
    }
    while (to > text->bytes && (to[-1] == '\x1A' || to[-1] == 0)) {
        to--; /* the end mark of DOS, and padding */
    }
    *to = 0;
    text->size = (size_t)(to - text->bytes);
}

GfStatus gf_text_decode(const char *path, const char *bytes, size_t size, GfArena *arena, GfText *text, bool *guessed)
{
    const char *wide = wide_encoding(bytes, size);
    GF_TAKE(arena, text->bytes, 3 * size + 3);
    *guessed = !convert(wide ? wide : "UTF-8", bytes, size, text);
    if (*guessed && wide) {
        return GF_FAIL(GF_BAD_INPUT, "%s:1:1: the file begins as %s text but is cut short or damaged; save it as UTF-8",
                       path, wide);
    }
    if (*guessed && !convert("WINDOWS-1252", bytes, size, text) && !convert("ISO-8859-1", bytes, size, text)) {
        return GF_FAIL(GF_BAD_INPUT, "%s:1:1: the file's encoding is not known; save it as UTF-8", path);
    }
    text->bytes[text->size] = 0;
    tidy_line_ends(text);
    if (strlen(text->bytes) < text->size) {
        return GF_FAIL(GF_BAD_INPUT, "%s:1:1: this is binary data, not text; save it as plain text in UTF-8", path);
    }
    return GF_OK;
}

/* A program that calls the library may have chosen a locale with a decimal comma. */
static locale_t enter_plain_locale(void)
{
    static _Thread_local locale_t plain;
    plain = plain ? plain : newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return uselocale(plain);
}

bool gf_text_number(const char *text, double *number)
{
    if (!*text || text[strspn(text, "0123456789+-.eE")]) {
        return false;
    }
    char *end = NULL;
    locale_t before = enter_plain_locale();
    const double value = strtod(text, &end);
    (void)uselocale(before);
    if (!*end) {
        *number = value;
    }
    return !*end;
}

GfDigits gf_text_digits(double number, int digits)
{
    GfDigits result;
    locale_t before = enter_plain_locale();
    (void)snprintf(result.text, sizeof result.text, "%.*g", digits, number + 0.0);
    (void)uselocale(before);
    return result;
}

const char *gf_text_after_minus(const char *text)
{
    if (strncmp(text, "\xE2\x88\x92", 3) == 0 || strncmp(text, "\xE2\x80\x93", 3) == 0) {
        return text + 3;
    }
    return *text == '-' ? text + 1 : NULL;
}

void gf_text_append(char *text, size_t size, const char *separator, const char *more)
{
    const size_t used = strlen(text);
    separator = used ? separator : "";
    if (used + strlen(separator) + strlen(more) + sizeof " ..." <= size) {
        (void)snprintf(text + used, size - used, "%s%s", separator, more);
    } else if (used < 3 || strcmp(text + used - 3, "...") != 0) {
        (void)snprintf(text + used, size - used, " ...");
    }
}
