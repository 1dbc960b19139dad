/* Printing JSON, one value after another. `key` is NULL for the outermost value and for the items of a list. */
#ifndef GF_CLI_JSON_H
#define GF_CLI_JSON_H

#include <stdbool.h>

/* Start with `GfJson json = {0}`. */
typedef struct {
    int depth;
    bool follows; /* a value precedes the next one, in the same object or list */
} GfJson;

/* `bracket` is one of { [ to open, and one of } ] to close. */
void gf_json_open(GfJson *json, const char *key, char bracket);
void gf_json_close(GfJson *json, char bracket);

void gf_json_text(GfJson *json, const char *key, const char *text);
void gf_json_number(GfJson *json, const char *key, double value); /* null, if it is not finite */
void gf_json_flag(GfJson *json, const char *key, bool value);

#endif
