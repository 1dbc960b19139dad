#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[GF_MESSAGE_SIZE];

const char *gf_error_message(void)
{
    return message;
}

/* The arguments may point into `message`, so the text is made elsewhere first. */
__attribute__((format(printf, 1, 0))) static void compose(const char *format, va_list arguments, const char *ending)
{
    char text[GF_MESSAGE_SIZE];
    (void)vsnprintf(text, sizeof text, format, arguments);
    strncat(text, ending, sizeof text - strlen(text) - 1);
    memcpy(message, text, strlen(text) + 1);
}

void gf_error_set(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(format, arguments, "");
    va_end(arguments);
}

void gf_error_prefix(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(format, arguments, message);
    va_end(arguments);
}
