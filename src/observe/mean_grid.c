/* The positions over which the single-slip model's figures are averaged. Its figures repeat with each part's own
 * symmetry, so they hold only the orders that are multiples of both. */
#include "base/numbers.h"
#include "observe/slip_means.h"

static int common_multiple(int a, int b)
{
    const int multiple = a / gf_max(1, gf_gcd(a, b)) * b;
    return multiple > 0 ? multiple : 1;
}

static bool is_prime(int number)
{
    for (int factor = 2; factor * factor <= number; factor++) {
        if (number % factor == 0) {
            return false;
        }
    }
    return true;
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
    const GfCageFaults *faults = cage->faults;
    const int count =
        faults->broken_bar_count + faults->crack_count + faults->broken_rings[0].count + faults->broken_rings[1].count;
    return count > 0 || cage->machine->turning_offset != 0 ? 1 : cage->machine->parts[GF_ROTOR].symmetry;
}

/* The mean of n positions is wrong only by the orders that are multiples of n. A prime that does not divide the
 * slots keeps those clear of the strong orders, which are multiples of the slots. */
GfStatus gf_mean_grid(const GfCage *cage, const double complex *feed, GfArena *arena, GfMeanGrid *grid)
{
    static const int fewest[] = {[GF_DRAFT] = 3, [GF_NORMAL] = 5, [GF_FINE] = 11};
    static const int reach[] = {[GF_DRAFT] = 3, [GF_NORMAL] = 5, [GF_FINE] = 9};
    const GfMachine *machine = cage->machine;
    const GfAccuracy accuracy = machine->spec->accuracy;
    *grid = (GfMeanGrid){.count = 1};
    GF_TAKE(arena, grid->images, machine->source_count);
    const int stator = stator_periods(cage, feed, grid->images), rotor = rotor_periods(cage);
    if (rotor == 0) {
        return GF_OK;
    }
    const int periods = common_multiple(stator, rotor);
    const int slots[] = {gf_most_turns(machine, GF_STATOR), gf_max(1, machine->parts[GF_ROTOR].column_count)};
    const int most = gf_max(gf_max(slots[0], machine->parts[GF_STATOR].column_count), slots[1]);
    grid->count = gf_max(fewest[accuracy], (reach[accuracy] * most + periods - 1) / periods);
    const int cogging = common_multiple(slots[0], slots[1]);
    while (!is_prime(grid->count) || common_multiple(cogging, periods) / periods % grid->count == 0) {
        grid->count++;
    }
    grid->step = GF_TURN / periods / grid->count;
    return GF_OK;
}
