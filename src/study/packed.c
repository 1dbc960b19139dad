/* Each node is its kind, its count and its two places, in seven bits a byte; then its key, its text and its items. */
#include "study/packed.h"

#include "base/numbers.h"
#include "study/tree.h"

#include <string.h>

enum { MORE = 0x80 };

/* With no `bytes`, only their number is found. */
typedef struct {
    unsigned char *bytes;
    size_t size;
} Packer;

static void put_byte(Packer *packer, unsigned byte)
{
    if (packer->bytes) {
        packer->bytes[packer->size] = (unsigned char)byte;
    }
    packer->size++;
}

static void put_number(Packer *packer, unsigned number)
{
    for (; number >= MORE; number /= MORE) {
        put_byte(packer, MORE + number % MORE);
    }
    put_byte(packer, number);
}

static void put_text(Packer *packer, const char *text)
{
    do {
        put_byte(packer, (unsigned char)*text);
    } while (*text++);
}

static void put_node(Packer *packer, const GfNode *node)
{
    const int numbers[] = {(int)node->kind,    node->count,          node->place.line,
                           node->place.column, node->key_place.line, node->key_place.column};
    for (int k = 0; k < GF_COUNT(numbers); k++) {
        put_number(packer, (unsigned)numbers[k]);
    }
    put_text(packer, node->key);
    put_text(packer, node->text);
    for (int k = 0; k < node->count; k++) {
        put_node(packer, node->items[k]);
    }
}

GfStatus gf_tree_pack(GfArena *arena, GfNode **node)
{
    Packer packer = {0};
    put_node(&packer, *node);
    GF_TAKE(arena, packer.bytes, packer.size);
    packer.size = 0;
    put_node(&packer, *node);
    GF_TRY(gf_tree_node(arena, *node, GF_NODE_MAPPING, 0, node));
    (*node)->packed = true;
    (*node)->text = (const char *)packer.bytes;
    return GF_OK;
}

static int take_number(const char **at)
{
    unsigned number = 0;
    for (unsigned scale = 1;; scale *= MORE) {
        const unsigned byte = (unsigned char)*(*at)++;
        number += byte % MORE * scale;
        if (byte < MORE) {
            return (int)number;
        }
    }
}

static const char *take_text(const char **at)
{
    const char *text = *at;
    *at += strlen(text) + 1;
    return text;
}

static GfPlace take_place(const char *file, const char **at)
{
    const int line = take_number(at);
    return (GfPlace){file, line, take_number(at)};
}

static GfStatus take_node(GfArena *arena, const char *file, const char **at, GfNode **node)
{
    const GfNodeKind kind = (GfNodeKind)take_number(at);
    const int count = take_number(at);
    GfNode like = {.place = take_place(file, at)};
    like.key_place = take_place(file, at);
    like.key = take_text(at);
    const char *text = take_text(at);
    GF_TRY(count ? gf_tree_node(arena, &like, kind, count, node) : gf_tree_word(arena, &like, text, node));
    (*node)->kind = kind;
    for (int k = 0; k < count; k++) {
        GF_TRY(take_node(arena, file, at, &(*node)->items[k]));
    }
    return GF_OK;
}

GfStatus gf_tree_unpack(GfArena *arena, GfNode **node)
{
    const char *at = (*node)->text;
    return (*node)->packed ? take_node(arena, (*node)->place.file, &at, node) : gf_tree_copy(arena, node);
}
