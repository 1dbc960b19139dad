#include "observe/symmetry.h"

#include "base/numbers.h"

#include <string.h>

static int add_ring_of_lines(int count, const int *phases, GfLine *lines, int before)
{
    const int added = count > 2 ? count : count - 1;
    for (int k = 0; k < added && lines; k++) {
        const int next = (k + 1) % count;
        lines[before + k] = phases ? (GfLine){phases[k], phases[next]} : (GfLine){k, next};
    }
    return before + gf_max(0, added);
}

int gf_winding_lines(const GfWindingSpec *winding, GfLine *lines)
{
    int count = 0;
    for (int k = 0; k < winding->star_count + winding->delta_count; k++) {
        const GfPhaseGroup *group =
            k < winding->star_count ? &winding->stars[k] : &winding->deltas[k - winding->star_count];
        count = add_ring_of_lines(group->count, group->phases, lines, count);
    }
    return count ? count : add_ring_of_lines(winding->phase_count, NULL, lines, 0);
}

static bool places_repeat(const GfPlaces *places, int times)
{
    const int shift = places->count / times;
    bool repeat = places->count % times == 0;
    for (int k = 0; k + shift < places->count && repeat; k++) {
        repeat = fabs(places->centres[k + shift] - places->centres[k] - GF_TURN / times) < 1e-6;
    }
    return repeat;
}

/* The most times that a part looks the same in a turn, if its magnets may be reversed; 0 if it is smooth. */
static int part_repeats(const GfPartSpec *part)
{
    const GfPlaces *all[] = {&part->slots.places, &part->magnets.places, gf_coil_places(part)};
    int times = gf_gcd(gf_gcd(all[0]->count, all[1]->count), all[2]->count);
    while (times > 1 &&
           !(places_repeat(all[0], times) && places_repeat(all[1], times) && places_repeat(all[2], times))) {
        times--;
    }
    return times;
}

static bool alternates(const GfPartSpec *part, int repeats)
{
    return repeats > 0 && repeats % 2 == 0 && part->magnets.places.count / repeats % 2 == 1;
}

GfStatus gf_symmetry_find(const GfCase *spec, GfArena *arena, GfSymmetry *symmetry)
{
    const GfPartSpec *stator = &spec->machine.parts[GF_STATOR], *rotor = &spec->machine.parts[GF_ROTOR];
    const GfWindingSpec *winding = &spec->machine.winding;
    const int repeats = part_repeats(rotor), pairs = gf_max(1, winding->poles / 2);
    *symmetry = (GfSymmetry){.spec = spec, .fundamental = pairs, .first = pairs, .step = 2 * pairs};
    symmetry->cells = gf_max(1, part_repeats(stator));
    if (rotor->magnets.places.count > 0) {
        symmetry->fundamental = gf_max(1, rotor->magnets.places.count / 2);
        symmetry->step = repeats;
        symmetry->first = alternates(rotor, repeats) ? repeats / 2 : repeats;
    } else if (stator->magnets.places.count > 0 && repeats > 0) {
        symmetry->fundamental = rotor->slots.places.count;
        symmetry->first = symmetry->step = repeats;
    }
    symmetry->slots = gf_max(1, gf_coil_places(stator)->count / symmetry->cells);
    symmetry->alternate = alternates(stator, symmetry->cells);
    GF_TAKE(arena, symmetry->lines, winding->phase_count);
    GF_TAKE(arena, symmetry->sums, 2 * winding->phase_count * (winding->paths + 1));
    symmetry->line_count = gf_winding_lines(winding, symmetry->lines);
    return GF_OK;
}

bool gf_symmetry_is_healthy(const GfSymmetry *symmetry, int order)
{
    return order >= symmetry->first && (order - symmetry->first) % symmetry->step == 0;
}

/* By phase, path and layer, with the whole phase after its paths: the sides that lie in one slot of each cell. */
static void sum_sides(const GfSymmetry *symmetry, int slot, int order)
{
    const GfWindingSpec *winding = &symmetry->spec->machine.winding;
    const int row = 2 * (winding->paths + 1);
    memset(symmetry->sums, 0, (size_t)(winding->phase_count * row) * sizeof(double complex));
    for (int j = 0; j < 2 * winding->coil_count; j++) {
        const GfCoilSpec *coil = &winding->coils[j / 2];
        const int side = j % 2, cell = coil->slot[side] / symmetry->slots;
        if (coil->slot[side] % symmetry->slots == slot) {
            const double sign = (side + (symmetry->alternate ? cell : 0)) % 2 ? -1 : 1;
            const double complex phasor =
                sign * gf_phasor(GF_TURN * (order % symmetry->cells * cell) / symmetry->cells);
            symmetry->sums[coil->phase * row + 2 * coil->path + coil->layer[side]] += phasor;
            symmetry->sums[coil->phase * row + 2 * winding->paths + coil->layer[side]] += phasor;
        }
    }
}

static unsigned differ(const double complex *a, const double complex *b, GfShowing plainly, GfShowing weakly)
{
    const double complex first = a[0] - b[0], second = a[1] - b[1];
    return cabs(first + second) > 1e-7 ? 1U << plainly : cabs(first) > 1e-7 ? 1U << weakly : 0;
}

unsigned gf_symmetry_shows(const GfSymmetry *symmetry, int order)
{
    static const double complex nothing[2] = {0};
    const GfWindingSpec *winding = &symmetry->spec->machine.winding;
    const int paths = winding->paths, row = 2 * (paths + 1);
    const double complex *sums = symmetry->sums, *wholes = sums + 2 * paths;
    unsigned shows = 0;
    for (int slot = 0; slot < symmetry->slots; slot++) {
        sum_sides(symmetry, slot, order);
        for (int phase = 0; phase < winding->phase_count; phase++) {
            shows |= differ(wholes + phase * row, nothing, GF_IN_PHASE, GF_WEAK_IN_PHASE);
            for (int path = 1; path < paths; path++) {
                shows |= differ(sums + phase * row, sums + phase * row + 2 * path, GF_BETWEEN_PATHS, GF_BETWEEN_PATHS);
            }
        }
        for (const GfLine *line = symmetry->lines; line < symmetry->lines + symmetry->line_count; line++) {
            shows |=
                differ(wholes + line->from * row, wholes + line->to * row, GF_BETWEEN_LINES, GF_WEAK_BETWEEN_LINES);
        }
    }
    return shows & ~((shows & (1U << GF_IN_PHASE | 1U << GF_BETWEEN_LINES)) << GF_WEAK_IN_PHASE);
}

/* The coils are in order of slot, so a turn that keeps the winding moves each along the list by one shift. */
static bool winding_repeats(const GfWindingSpec *winding, int slots, int times)
{
    bool repeats = winding->coil_count % times == 0;
    for (int k = 0; k < winding->coil_count && repeats; k++) {
        const GfCoilSpec *a = &winding->coils[k],
                         *b = &winding->coils[(k + winding->coil_count / times) % winding->coil_count];
        repeats = a->phase == b->phase && (a->slot[0] + slots / times) % slots == b->slot[0] &&
                  (a->slot[1] + slots / times) % slots == b->slot[1];
    }
    return repeats;
}

int gf_field_periods(const GfMachineSpec *machine)
{
    int most = 0;
    for (const GfPartSpec *part = machine->parts; part < machine->parts + 2; part++) {
        const int repeats = part_repeats(part);
        most = gf_gcd(most, alternates(part, repeats) ? repeats / 2 : repeats);
    }
    const int slots = gf_coil_places(&machine->parts[GF_STATOR])->count;
    int times = gf_max(1, most);
    while (times > 1 && (most % times != 0 || !winding_repeats(&machine->winding, slots, times))) {
        times--;
    }
    return times;
}
