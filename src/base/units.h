/* Sizes and times as people read them. */
#ifndef GF_BASE_UNITS_H
#define GF_BASE_UNITS_H

typedef struct {
    char text[32];
} GfAmount;

GfAmount gf_bytes_text(double bytes);     /* "1.5 GB" */
GfAmount gf_seconds_text(double seconds); /* "2 h 05 min" */

/* The ending of a noun that follows this count. */
static inline const char *gf_plural(int count)
{
    return count == 1 ? "" : "s";
}

#endif
