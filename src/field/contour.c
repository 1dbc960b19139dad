#include "field/contour.h"

#include "base/quadrature.h"

enum { NODES = 5 };

/* A corner at the distance d from a panel's end spoils the fifth digit once the panel is 2 d long. */
static double panel_end(double at, double length, const double scales[2], double longest)
{
    const double rest = length - at;
    const double most = fmin(longest, 2 * (scales[0] + at));
    if (rest <= fmin(most, 2 * scales[1]) * (1 + 1e-9)) {
        return length;
    }
    return at + fmin(fmin(most, 2 * (rest + scales[1]) / 3), rest / 2);
}

GfStatus gf_radial_rule(double from, double to, const double scales[2], double longest, GfArena *arena,
                        GfRadialRule *rule)
{
    const double length = fabs(to - from), sense = to > from ? 1 : -1;
    *rule = (GfRadialRule){0};
    double at = 0;
    while (at < length) {
        at = panel_end(at, length, scales, longest);
        rule->count += NODES;
    }
    GF_TAKE(arena, rule->radii, rule->count);
    GF_TAKE(arena, rule->weights, rule->count);
    at = 0;
    for (int k = 0; k < rule->count; k += NODES) {
        const double start = from + sense * at;
        at = panel_end(at, length, scales, longest);
        gf_gauss(NODES, fmin(start, from + sense * at), fmax(start, from + sense * at), rule->radii + k,
                 rule->weights + k);
    }
    return GF_OK;
}
