#include "base/units.h"

#include "base/numbers.h"

#include <stdio.h>

GfAmount gf_bytes_text(double bytes)
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit + 1 < GF_COUNT(units); unit++) {
        bytes /= 1000;
    }
    GfAmount amount;
    (void)snprintf(amount.text, sizeof amount.text, "%.3g %s", bytes, units[unit]);
    return amount;
}

GfAmount gf_seconds_text(double seconds)
{
    GfAmount amount;
    const long whole = lround(fmin(seconds, 1e9));
    if (whole < 60) {
        (void)snprintf(amount.text, sizeof amount.text, "%.*f s", seconds < 10 && seconds != floor(seconds) ? 2 : 0,
                       seconds);
    } else if (whole < 3600) {
        (void)snprintf(amount.text, sizeof amount.text, "%ld min %02ld s", whole / 60, whole % 60);
    } else {
        (void)snprintf(amount.text, sizeof amount.text, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
    }
    return amount;
}
