/* Balanced windings from the star of slots.
 *
 * Electrical angles are whole multiples of pi / slots here. A coil can be wound either way round, so only its angle
 * modulo pi, its spoke, matters. The first phase takes the free coil on the lowest spoke, and each other phase the one
 * that lies as far on as its axis does. So the phases are exact copies, and their belts as narrow as they can be. */
#include "study/winding.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TWO_LAYERS "two layers, with `layers: stacked` or `layers: side-by-side`"

/* The phases as equal sets, such as two of three. */
typedef struct {
    int count, size;
    int set[GF_MOST_PHASES], member[GF_MOST_PHASES];
} Sets;

typedef struct {
    const GfWindingSpec *winding;
    GfLayout *layout;
    int slots, pitch;
    int axes[GF_MOST_PHASES];
    int *first; /* the first free coil on each spoke, or -1 */
    int *next;  /* the free coil after each, on its spoke */
} Star;

static int coil_angle(const Star *star, int slot)
{
    return slot * star->winding->poles % (2 * star->slots);
}

/* Lists the coils by spoke, and returns their number. In one layer, blocks of slots alternate between first and second
 * sides, and the blocks are as long as the greatest power of two in the pitch. */
static int list_coils(Star *star)
{
    const int block = star->layout->rows == 1 ? star->pitch & -star->pitch : star->slots;
    int count = 0;
    for (int k = 0; k < star->slots; k++) {
        star->first[k] = -1;
    }
    if (star->layout->rows == 1 && star->slots % (2 * block)) {
        return 0;
    }
    for (int k = star->slots - 1; k >= 0; k--) {
        if (k / block % 2 == 0) {
            int *first = &star->first[coil_angle(star, k) % star->slots];
            star->next[k] = *first;
            *first = k;
            count++;
        }
    }
    return count;
}

/* Side by side, a coil lies in the halves of its slots that face each other. */
static void wind_coil(const Star *star, int slot, int side)
{
    const int start = star->winding->layers == GF_SIDE_BY_SIDE;
    const int end = star->winding->layers == GF_STACKED;
    slot = gf_wrap(slot - star->layout->by_coil, star->slots); /* so that coil 1 is the first phase's */
    star->layout->sides[start * star->slots + slot] = side;
    star->layout->sides[end * star->slots + (slot + star->pitch) % star->slots] = -side;
}

/* Gives each phase one more coil, the first phase's from this spoke; or none, if any of them is missing. */
static bool deal_round(Star *star, int spoke)
{
    const int phases = star->winding->phase_count;
    int taken[GF_MOST_PHASES];
    int count = 0;
    for (; count < phases; count++) {
        int *first = &star->first[gf_wrap(spoke + star->axes[count], star->slots)];
        if (*first < 0) {
            break;
        }
        taken[count] = *first;
        *first = star->next[*first];
    }
    for (int phase = count - 1; phase >= 0; phase--) {
        const int wanted = gf_wrap(spoke + star->axes[phase], 2 * star->slots);
        if (count == phases) {
            wind_coil(star, taken[phase], coil_angle(star, taken[phase]) == wanted ? phase + 1 : -phase - 1);
        } else {
            star->first[wanted % star->slots] = taken[phase];
        }
    }
    return count == phases;
}

static bool deal_coils(Star *star)
{
    const int coils = list_coils(star);
    int dealt = 0;
    for (int spoke = 0; spoke < star->slots; spoke++) {
        while (deal_round(star, spoke)) {
            dealt += star->winding->phase_count;
        }
    }
    if (coils == 0 || dealt < coils) {
        return false;
    }
    star->layout->shift = star->layout->rows == 1 ? 0 : star->pitch * (star->winding->layers == GF_STACKED ? 1 : -1);
    return true;
}

static bool links_flux(const Star *star)
{
    return star->pitch * (star->winding->poles / 2) % star->slots != 0;
}

static bool try_pitch(Star *star)
{
    return star->pitch >= 1 && star->pitch < star->slots && links_flux(star) && deal_coils(star);
}

/* The pitches nearest a pole's, in that order, whose coils lose little by it unless `any` will do. */
static bool try_pitches(Star *star, bool any)
{
    const int poles = star->winding->poles;
    const int nearest = gf_max(1, (2 * star->slots + poles - 1) / (2 * poles));
    const int toward = nearest * poles < star->slots ? 1 : -1;
    static const int detours[] = {0, 1, -1, 2, -2};
    for (int k = 0; k < GF_COUNT(detours); k++) {
        star->pitch = nearest + toward * detours[k];
        const bool near = k == 0 || abs(star->pitch * poles - star->slots) <= 0.3 * star->slots;
        if ((near || any) && try_pitch(star)) {
            return true;
        }
    }
    return false;
}

/* `spacing` parts the phases of a set and `shift` the sets, both in electrical degrees. */
static bool place_axes(Star *star, const Sets *sets, double spacing, double shift)
{
    for (int k = 0; k < star->winding->phase_count; k++) {
        const double axis = (sets->member[k] * spacing + sets->set[k] * shift) * star->slots / 180;
        star->axes[k] = (int)lround(axis);
        if (fabs(axis - star->axes[k]) > 0.01 * star->slots / 180) {
            return false;
        }
    }
    return true;
}

static const char *trailing_digits(const char *name)
{
    const char *end = name + strlen(name);
    while (end > name && end[-1] >= '0' && end[-1] <= '9') {
        end--;
    }
    return end;
}

/* Whether the phases' labels part them into several equal sets, of three or more. */
static bool sets_from_labels(int phases, const int *labels, Sets *sets)
{
    int sizes[GF_MOST_PHASES] = {0};
    sets->count = 0;
    for (int k = 0; k < phases; k++) {
        int first = 0;
        while (labels[first] != labels[k]) {
            first++;
        }
        sets->set[k] = first == k ? sets->count++ : sets->set[first];
        sets->member[k] = sizes[sets->set[k]]++;
    }
    sets->size = sizes[0];
    for (int k = 0; k < sets->count; k++) {
        if (sizes[k] != sets->size) {
            return false;
        }
    }
    return sets->count > 1 && sets->size >= 3;
}

/* Sets are told by the digits that end the names (A1, B1, C1), or else by the stars and deltas. */
static bool sets_from_winding(const GfWindingSpec *winding, Sets *sets)
{
    int labels[GF_MOST_PHASES] = {0};
    for (int k = 0; k < winding->phase_count; k++) {
        while (strcmp(trailing_digits(winding->phases[labels[k]]), trailing_digits(winding->phases[k])) != 0) {
            labels[k]++;
        }
    }
    if (sets_from_labels(winding->phase_count, labels, sets)) {
        return true;
    }
    memset(labels, 0, sizeof labels);
    for (int k = 0; k < winding->star_count + winding->delta_count; k++) {
        const GfPhaseGroup *group =
            k < winding->star_count ? &winding->stars[k] : &winding->deltas[k - winding->star_count];
        for (int j = 0; j < group->count; j++) {
            labels[group->phases[j]] = k + 1;
        }
    }
    return sets_from_labels(winding->phase_count, labels, sets);
}

static GfStatus find_sets(const GfNode *node, const GfWindingSpec *winding, Sets *sets)
{
    const int phases = winding->phase_count;
    const int given = (int)gf_node_number(node, "sets", 0);
    if (given && phases % given) {
        return GF_REFUSE(gf_node_find(node, "sets"), "%d phases cannot make %d equal sets", phases, given);
    }
    if (sets_from_winding(winding, sets) && (!given || given == sets->count)) {
        return GF_OK;
    }
    const int twos = phases & -phases;
    sets->count = twos < phases ? twos : 1; /* six phases are two sets of three */
    sets->count = given ? given : sets->count;
    sets->size = phases / sets->count;
    for (int k = 0; k < phases; k++) {
        sets->set[k] = k / sets->size;
        sets->member[k] = k % sets->size;
    }
    if (sets->count == 1 && gf_node_find(node, "set_shift_electrical_deg")) {
        return GF_REFUSE(gf_node_find(node, "set_shift_electrical_deg"),
                         "the phases make one set, so there is nothing to shift; give `sets`");
    }
    return GF_OK;
}

static GfStatus explain_failure(const GfNode *node, Star *star, const Sets *sets, int pitch)
{
    const int poles = star->winding->poles;
    const int phases = star->winding->phase_count;
    const int angles = star->slots / gf_gcd(star->slots, poles / 2);
    char why[240];
    star->pitch = pitch;
    if (angles % sets->size && sets->size % 2) {
        (void)snprintf(why, sizeof why,
                       "the slots lie at %d electrical angles, slots / gcd(slots, pole pairs), and that "
                       "must be a multiple of %d",
                       angles, sets->size);
    } else if (pitch && (pitch >= star->slots || !links_flux(star))) {
        (void)snprintf(why, sizeof why, "a coil with a pitch of %d links no flux; a pole spans %.4g slots", pitch,
                       (double)star->slots / poles);
    } else if (star->slots * star->layout->rows % (2 * phases)) {
        (void)snprintf(why, sizeof why, "%d coil sides do not make whole coils in equal numbers for each phase%s",
                       star->slots * star->layout->rows, star->layout->rows == 1 ? "; try " TWO_LAYERS : "");
    } else if (sets->count > 1) {
        (void)snprintf(why, sizeof why,
                       "the coils do not fall into %d equal sets with this shift; the slots' electrical "
                       "angles are multiples of %.6g deg",
                       sets->count, 360.0 / angles);
    } else {
        (void)snprintf(why, sizeof why, "the coils' electrical angles cannot be shared equally%s",
                       star->layout->rows == 1 ? "; try an odd pitch, or " TWO_LAYERS : "");
    }
    return GF_IMPOSSIBLE(gf_node_near(node, "poles"), "%d %s and %d poles have no balanced %d-phase winding: %s",
                         star->slots, star->layout->by_coil ? "coils" : "slots", poles, phases, why);
}

GfStatus gf_winding_generate(GfReader *reader, const GfNode *node, const GfWindingSpec *winding, GfLayout *layout)
{
    Star star = {.winding = winding, .layout = layout, .slots = layout->slots->count};
    GF_TAKE(reader->arena, star.first, star.slots);
    GF_TAKE(reader->arena, star.next, star.slots);
    Sets sets = {0};
    GF_TRY(find_sets(node, winding, &sets));
    const int pitch = layout->by_coil ? 1 : (int)gf_node_number(node, "pitch", 0);
    /* Evenly round the circle where that gives a rotating field; an even set may also fill half of it. Sets lie
     * evenly between one another's phases, or else on the same axes. A poor pitch is the last resort. */
    const double spacings[] = {(sets.size == 2 ? 180.0 : 360.0) / sets.size,
                               (sets.size % 2 ? 360.0 : 180.0) / sets.size};
    const double shifts[] = {gf_node_number(node, "set_shift_electrical_deg", 180.0 / winding->phase_count),
                             gf_node_number(node, "set_shift_electrical_deg", 0)};
    for (int k = 0; k < 8; k++) {
        const double spacing = spacings[k % 2];
        const double shift = shifts[k / 2 % 2];
        star.pitch = pitch;
        if (place_axes(&star, &sets, spacing, shift) && (pitch ? try_pitch(&star) : try_pitches(&star, k >= 4))) {
            GF_TRY(pitch ? GF_OK : gf_reader_note(reader, "the winding was generated with a pitch of %d", star.pitch));
            if (sets.count == 1 && sets.size % 2) {
                return GF_OK;
            }
            return gf_reader_note(reader,
                                  "the winding has %d x %d phases: %.6g electrical deg between phases, and %.6g "
                                  "between sets",
                                  sets.count, sets.size, spacing, sets.count > 1 ? shift : 0);
        }
    }
    return explain_failure(node, &star, &sets, pitch);
}
