/* FNV-1a, for cache keys and fingerprints. */
#ifndef GF_BASE_HASH_H
#define GF_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define GF_HASH_START UINT64_C(14695981039346656037)

static inline uint64_t gf_hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t k = 0; k < size; k++) {
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): it loses track of a double's bytes
        hash = (hash ^ ((const unsigned char *)bytes)[k]) * UINT64_C(1099511628211);
    }
    return hash;
}

/* Adds the numbers listed, each as a double, so that a struct's padding never enters a key. */
#define GF_HASH(hash, ...) gf_hash_bytes((hash), (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))

#endif
