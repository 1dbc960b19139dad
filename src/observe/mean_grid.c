/* The positions over which the single-slip model's figures are averaged. Its figures repeat with each part's own
 * symmetry, so they hold only the orders that are multiples of both. */
#include "base/numbers.h"
#include "observe/slip_means.h"

enum { FEWEST_POSITIONS = 3 };

static int common_multiple(int a, int b)
{
    const int multiple = a / gf_max(1, gf_gcd(a, b)) * b;
    return multiple > 0 ? multiple : 1;
}

/* Whether each phase and its image are fed and wired alike, one shift in time apart. */
static bool wired_alike(const GfNetwork *network, const double complex *feed, const GfImage *images)
{
    const int paths = network->paths;
    double complex shift = 0;
    bool alike = true;
    for (int a = 0; a < network->phases * paths && alike; a++) {
        const int phase = a / paths, image = images[a].source / paths;
        alike = network->fed[phase] == network->fed[image];
        if (alike && network->fed[phase] && feed[phase] != 0) {
            const double complex ratio = images[a].sign * feed[image] / feed[phase];
            shift = shift == 0 ? ratio : shift;
            alike = cabs(ratio - shift) < 1e-9;
        }
        for (int b = 0; b < network->phases * paths && alike; b++) {
            const int other = b / paths, its_image = images[b].source / paths;
            const bool joined = phase == other ||
                                (network->star[phase] >= 0 && network->star[phase] == network->star[other]) ||
                                network->next[phase] == other || network->next[other] == phase;
            const bool joined_after = image == its_image ||
                                      (network->star[image] >= 0 && network->star[image] == network->star[its_image]) ||
                                      network->next[image] == its_image || network->next[its_image] == image;
            alike = joined == joined_after && (!joined || images[a].sign == images[b].sign);
        }
    }
    return alike;
}

static int stator_periods(const GfCage *cage, const double complex *feed, GfImage *images)
{
    const GfMachine *machine = cage->machine;
    const GfWindingFaults *faults = &machine->spec->faults.winding;
    const bool marked = machine->fixed_offset != 0 ||
                        faults->short_count + faults->joint_count + faults->terminal_short_count > 0 ||
                        machine->spec->machine.search_coil_count > 0;
    int periods = marked ? 1 : gf_most_turns(machine, GF_STATOR);
    while (!(gf_turn_sources(machine, GF_STATOR, periods, images) &&
             (periods == 1 || wired_alike(&cage->network, feed, images)))) {
        periods--;
    }
    return periods;
}

/* 0 if the rotor looks the same at every position. */
static int rotor_periods(const GfCage *cage)
{
    const bool marked = gf_cage_fault_count(cage->faults) > 0 || cage->machine->turning_offset != 0;
    return marked ? 1 : cage->machine->parts[GF_ROTOR].symmetry;
}

/* The orders above this one fade too much across the gap to matter. */
static double highest_order(const GfMachine *machine)
{
    static const double decay[] = {[GF_DRAFT] = 4, [GF_NORMAL] = 7, [GF_FINE] = 11};
    const double stator = machine->parts[GF_STATOR].radius, rotor = machine->parts[GF_ROTOR].radius;
    return machine->spec->machine.winding.poles + decay[machine->spec->accuracy] / fabs(log(stator / rotor));
}

/* The strong orders lie within the poles of a multiple of either part's slots. An offset spreads them further. */
static bool is_weak(const GfMachine *machine, int order)
{
    const bool centred = machine->fixed_offset == 0 && machine->turning_offset == 0;
    const int spread = machine->spec->machine.winding.poles + (centred ? 0 : 4);
    bool weak = true;
    for (const GfPart *part = machine->parts; part < machine->parts + 2; part++) {
        const int slots = part->column_count;
        weak = weak && slots > 0 && part->symmetry == slots && gf_min(order % slots, slots - order % slots) > spread;
    }
    return weak;
}

/* The mean of n positions in a turn is wrong only by the orders that are multiples of n. So n passes the highest
 * order; or 2 n does, and n itself is weak. */
GfStatus gf_mean_grid(const GfCage *cage, const double complex *feed, GfArena *arena, GfMeanGrid *grid)
{
    const GfMachine *machine = cage->machine;
    *grid = (GfMeanGrid){.count = 1};
    GF_TAKE(arena, grid->images, machine->source_count);
    const int stator = stator_periods(cage, feed, grid->images), rotor = rotor_periods(cage);
    if (rotor == 0) {
        return GF_OK;
    }
    const int periods = common_multiple(stator, rotor);
    const double highest = highest_order(machine);
    grid->count = gf_max(FEWEST_POSITIONS, (int)ceil(highest / 2 / periods));
    while (grid->count * periods < highest && !is_weak(machine, grid->count * periods)) {
        grid->count++;
    }
    grid->step = GF_TURN / periods / grid->count;
    return GF_OK;
}
