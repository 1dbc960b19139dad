/* Equal shares of a list. */
#ifndef GF_BASE_SHARE_H
#define GF_BASE_SHARE_H

#include <stdint.h>

/* Where share `part` of `parts` begins, among `count` items. The first share is never the smallest. */
static inline int gf_share_start(int count, int part, int parts)
{
    return (int)(((int64_t)count * part + parts - 1) / parts);
}

#endif
