#include "field/keyed.h"

typedef struct GfKeyedEntry {
    uint64_t key;
    void *value;
    struct GfKeyedEntry *next;
} Entry;

static Entry **bucket_of(const GfKeyed *table, uint64_t key)
{
    return &table->buckets[((key ^ key >> 32) * UINT64_C(0x9E3779B97F4A7C15) >> 32) % table->size];
}

static Entry *entry_of(const GfKeyed *table, uint64_t key)
{
    Entry *entry = table->size > 0 ? *bucket_of(table, key) : NULL;
    while (entry && entry->key != key) {
        entry = entry->next;
    }
    return entry;
}

void *gf_keyed_find(const GfKeyed *table, uint64_t key)
{
    const Entry *entry = entry_of(table, key);
    return entry ? entry->value : NULL;
}

static void insert(GfKeyed *table, Entry *entry)
{
    Entry **bucket = bucket_of(table, entry->key);
    entry->next = *bucket;
    *bucket = entry;
    table->count++;
}

static GfStatus grow(GfKeyed *table, GfArena *arena)
{
    GfKeyed larger = {.size = 4 * table->size + 16};
    GF_TAKE(arena, larger.buckets, larger.size);
    for (size_t k = 0; k < table->size; k++) {
        for (Entry *entry = table->buckets[k], *next = NULL; entry; entry = next) {
            next = entry->next;
            insert(&larger, entry);
        }
    }
    *table = larger;
    return GF_OK;
}

GfStatus gf_keyed_slot(GfKeyed *table, uint64_t key, GfArena *arena, void ***slot)
{
    Entry *entry = entry_of(table, key);
    if (!entry) {
        GF_TRY(table->count == table->size ? grow(table, arena) : GF_OK);
        GF_TAKE(arena, entry, 1);
        entry->key = key;
        insert(table, entry);
    }
    *slot = &entry->value;
    return GF_OK;
}
