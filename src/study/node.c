#include "study/node.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const GfNode *child(const GfNode *node, const char *name, size_t length)
{
    const GfNode *found = NULL;
    if (node->kind == GF_NODE_LIST) {
        const long index = strtol(name, NULL, 10);
        found = index >= 1 && index <= node->count ? node->items[index - 1] : NULL;
    }
    for (int k = 0; node->kind == GF_NODE_MAPPING && k < node->count && !found; k++) {
        const char *key = node->items[k]->key;
        if (*key == *name && strncmp(key, name, length) == 0 && !key[length]) {
            found = node->items[k];
        }
    }
    return found && found->kind != GF_NODE_EMPTY ? found : NULL;
}

/* Follows the key as far as it leads; *dotted is left at what was not found. */
static const GfNode *follow(const GfNode *node, const char **dotted)
{
    while (node && **dotted) {
        size_t length = 0;
        while ((*dotted)[length] && (*dotted)[length] != '.') {
            length++;
        }
        const GfNode *next = child(node, *dotted, length);
        if (!next) {
            break;
        }
        node = next;
        *dotted += length + ((*dotted)[length] == '.');
    }
    return node;
}

const GfNode *gf_node_find(const GfNode *node, const char *dotted)
{
    node = follow(node, &dotted);
    return *dotted ? NULL : node;
}

const GfNode *gf_node_near(const GfNode *node, const char *dotted)
{
    return follow(node, &dotted);
}

double gf_node_number(const GfNode *node, const char *dotted, double otherwise)
{
    node = gf_node_find(node, dotted);
    return node && !isnan(node->number) ? node->number : otherwise;
}

void gf_node_error(const GfNode *node, const char *format, ...)
{
    char text[GF_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    /* A message is one line, and what it quotes from the file must not steer the terminal. */
    for (char *at = text; *at; at++) {
        if ((unsigned char)*at < ' ') {
            *at = ' ';
        }
    }
    if (!node) {
        gf_error_set("%s", text);
    } else if (node->place.line == 0) {
        gf_error_set("%s: %s", node->place.file, text);
    } else {
        gf_error_set("%s:%d:%d: %s", node->place.file, node->place.line, node->place.column, text);
    }
}
