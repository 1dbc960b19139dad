#include "cli/json.h"

#include <math.h>
#include <stdio.h>

enum { LINED_DEPTH = 2 }; /* deeper values stay on their parent's line, except objects */

static void print_quoted(const char *text)
{
    putchar('"');
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at < ' ') {
            printf("\\u%04x", *at);
        } else {
            printf("%s%c", *at == '"' || *at == '\\' ? "\\" : "", *at);
        }
    }
    putchar('"');
}

static void begin_value(GfJson *json, const char *key, bool is_object)
{
    if (json->depth > 0 && (is_object || (key && json->depth <= LINED_DEPTH))) {
        printf("%s\n%*s", json->follows ? "," : "", 2 * json->depth, "");
    } else if (json->follows) {
        printf(", ");
    }
    if (key) {
        printf("\"%s\": ", key);
    }
    json->follows = true;
}

void gf_json_open(GfJson *json, const char *key, char bracket)
{
    begin_value(json, key, bracket == '{');
    putchar(bracket);
    json->depth++;
    json->follows = false;
}

void gf_json_close(GfJson *json, char bracket)
{
    json->depth--;
    json->follows = true;
    printf(json->depth > 0 ? "%c" : "\n%c\n", bracket);
}

void gf_json_text(GfJson *json, const char *key, const char *text)
{
    begin_value(json, key, false);
    print_quoted(text);
}

void gf_json_number(GfJson *json, const char *key, double value)
{
    begin_value(json, key, false);
    printf(isfinite(value) ? "%.15g" : "null", value + 0.0);
}

void gf_json_flag(GfJson *json, const char *key, bool value)
{
    begin_value(json, key, false);
    printf("%s", value ? "true" : "false");
}
