/* From coil sides to coils and parallel paths. */
#include "study/winding.h"

#include <limits.h>
#include <stdlib.h>

static GfStatus check_balance(const GfNode *node, const GfLayout *layout, GfWindingSpec *winding, int *coils)
{
    int returns[GF_MOST_PHASES] = {0};
    for (int k = 0; k < layout->rows * layout->slots->count; k++) {
        const int side = layout->sides[k];
        if (side != 0) {
            int *counts = side > 0 ? coils : returns;
            counts[abs(side) - 1]++;
        }
    }
    for (int phase = 0; phase < winding->phase_count; phase++) {
        if (coils[phase] != returns[phase]) {
            return GF_REFUSE(
                gf_node_near(node, "layout"),
                "phase %s does not balance: it has %d + sides and %d - sides; each coil needs one of each, "
                "written %s and -%s",
                winding->phases[phase], coils[phase], returns[phase], winding->phases[phase], winding->phases[phase]);
        }
        if (coils[phase] == 0) {
            return GF_REFUSE(gf_node_near(node, "layout"),
                             "phase %s is nowhere in the layout; add it, or remove it from "
                             "`phases`",
                             winding->phases[phase]);
        }
        winding->coil_count += coils[phase];
    }
    return GF_OK;
}

static bool pairs_rows(const GfLayout *layout, int shift)
{
    const int slots = layout->slots->count;
    for (int k = 0; k < slots; k++) {
        if (layout->sides[k] != -layout->sides[slots + gf_wrap(k + shift, slots)]) {
            return false;
        }
    }
    return true;
}

/* The smallest shift that pairs the rows, or 0. Side by side, a tie goes clockwise, where the sides lie closer. */
static int find_shift(const GfLayout *layout, GfLayers layers)
{
    const int first = layers == GF_SIDE_BY_SIDE ? -1 : 1;
    for (int size = 1; size <= layout->slots->count / 2; size++) {
        if (pairs_rows(layout, first * size)) {
            return first * size;
        }
        if (pairs_rows(layout, -first * size)) {
            return -first * size;
        }
    }
    return 0;
}

static void join_layers(const GfLayout *layout, int shift, GfCoilSpec *coil)
{
    for (int k = 0; k < layout->slots->count; k++) {
        const int side = layout->sides[k];
        if (side != 0) {
            const int upper = side < 0;
            *coil = (GfCoilSpec){.phase = abs(side) - 1, .name = k};
            coil->slot[upper] = k;
            coil->slot[!upper] = gf_wrap(k + shift, layout->slots->count);
            coil->layer[!upper] = 1;
            coil++;
        }
    }
}

/* The cyclic shift of the - sides against the + sides that has the least total span; on a tie, the one with the most
 * coils that run counter-clockwise. Sides are given as slot x rows + layer. */
static int closest_pairing(const GfLayout *layout, const int *goes, const int *returns, int count)
{
    const int slots = layout->slots->count;
    long least = LONG_MAX;
    int best = 0;
    for (int shift = 0; shift < count; shift++) {
        long cost = 0;
        for (int k = 0; k < count && cost < least; k++) {
            const int ahead = gf_wrap(returns[(k + shift) % count] / layout->rows - goes[k] / layout->rows, slots);
            cost += (long)gf_min(ahead, slots - ahead) * (count + 1) + (2 * ahead > slots);
        }
        if (cost < least) {
            least = cost;
            best = shift;
        }
    }
    return best;
}

/* Pairs each phase's + sides with its - sides, in order. `partners` gets each + side's return. */
static void pair_sides(const GfLayout *layout, int phase, int *goes, int *returns, int *partners)
{
    const int slots = layout->slots->count;
    int count = 0;
    int returned = 0;
    for (int k = 0; k < layout->rows * slots; k++) {
        const int side = layout->sides[k % layout->rows * slots + k / layout->rows];
        if (side == phase + 1) {
            goes[count++] = k;
        } else if (side == -phase - 1) {
            returns[returned++] = k;
        }
    }
    const int shift = closest_pairing(layout, goes, returns, count);
    for (int k = 0; k < count; k++) {
        partners[goes[k]] = returns[(k + shift) % count];
    }
}

static GfStatus join_sides(GfArena *arena, const GfLayout *layout, GfWindingSpec *winding)
{
    const int rows = layout->rows;
    const int places = rows * layout->slots->count;
    int *partners = NULL;
    GF_TAKE(arena, partners, 3 * places);
    for (int phase = 0; phase < winding->phase_count; phase++) {
        pair_sides(layout, phase, partners + places, partners + 2 * places, partners);
    }
    GfCoilSpec *coil = winding->coils;
    for (int k = 0; k < places; k++) {
        const int side = layout->sides[k % rows * layout->slots->count + k / rows];
        if (side > 0) {
            *coil++ = (GfCoilSpec){.phase = side - 1,
                                   .name = k / rows,
                                   .slot = {k / rows, partners[k] / rows},
                                   .layer = {k % rows, partners[k] % rows}};
        }
    }
    return GF_OK;
}

static GfStatus deal_paths(const GfNode *node, const int *coils, GfWindingSpec *winding)
{
    for (int phase = 0; phase < winding->phase_count; phase++) {
        if (coils[phase] % winding->paths) {
            return GF_IMPOSSIBLE(gf_node_near(node, "paths"),
                                 "phase %s has %d coils, which cannot make %d equal paths; paths must divide %d",
                                 winding->phases[phase], coils[phase], winding->paths, coils[phase]);
        }
    }
    int dealt[GF_MOST_PHASES] = {0};
    for (int k = 0; k < winding->coil_count; k++) {
        GfCoilSpec *coil = &winding->coils[k];
        coil->path = dealt[coil->phase]++ * winding->paths / coils[coil->phase];
    }
    return GF_OK;
}

GfStatus gf_winding_make_coils(GfReader *reader, const GfNode *node, const GfLayout *layout, GfWindingSpec *winding)
{
    int coils[GF_MOST_PHASES] = {0};
    GF_TRY(check_balance(node, layout, winding, coils));
    GF_TAKE(reader->arena, winding->coils, winding->coil_count);
    const int shift = layout->rows == 1 || layout->shift ? layout->shift : find_shift(layout, winding->layers);
    if (shift) {
        join_layers(layout, shift, winding->coils);
    } else {
        GF_TRY(join_sides(reader->arena, layout, winding));
    }
    if (layout->rows == 2 && !shift) {
        GF_TRY(
            gf_reader_note(reader, "no shift pairs the layout's rows, so coils are paired and named as in one layer"));
    }
    return deal_paths(node, coils, winding);
}
