/* How finely an axial machine is resolved. */
#include "base/numbers.h"
#include "field/axial.h"

enum { MOST_ROUND_TRIPS = 7 };
static const double most_bessel_values = 4e10;

static const struct {
    double left_out;   /* the share of the coupling that lies at the highest wave number */
    double side_waves; /* radians of that wave across a coil's side, at least */
    double fading;     /* nepers by which the poles' field has faded in the last image that is placed exactly */
    int heights, spare;
} grades[] = {[GF_DRAFT] = {3e-3, 7, 6, 6, 3}, [GF_NORMAL] = {3e-4, 11, 8.5, 8, 4}, [GF_FINE] = {2e-5, 24, 13, 12, 6}};

/* The coupling fades across the clearance, and is smoothed by the coils' thickness and the width of their sides. */
double gf_axial_most_wave(const GfCase *spec)
{
    const GfMachineSpec *machine = &spec->machine;
    const GfCorelessSpec *size = &machine->coreless;
    const double radius = (size->coil_inner + size->coil_outer) / 2;
    double side = size->side, carrying_side = size->side;
    for (int k = 0; k < machine->search_coil_count; k++) {
        const double width = gf_coreless_place(machine, machine->parts[GF_STATOR].slots.places.count + k).side * radius;
        side = fmin(side, width);
        carrying_side = machine->search_coils[k].closed ? fmin(carrying_side, width) : carrying_side;
    }
    double k = fmax(grades[spec->accuracy].side_waves / carrying_side,
                    2.0 * machine->parts[GF_ROTOR].magnets.places.count / radius);
    while (exp(-k * size->clearance) > grades[spec->accuracy].left_out * (1 + k * size->thickness) * (1 + k * side)) {
        k *= 1.05;
    }
    return k;
}

static int bandwidth(double wave, double movement, int spare)
{
    return movement > 0 ? (int)ceil(wave * movement) + spare : 0;
}

GfAxialCounts gf_axial_counts(const GfMachine *machine, double k)
{
    const GfCase *spec = machine->spec;
    const GfCorelessSpec *size = &spec->machine.coreless;
    const GfTilt *fixed = &machine->misalignment.static_tilt, *turning = &machine->misalignment.dynamic_tilt;
    const int spare = grades[spec->accuracy].spare;
    const double outer = fmax(size->coil_outer, size->magnet_outer);
    const double fixed_move = cabs(machine->fixed_offset) + fixed->angle * outer;
    const double turning_move = cabs(machine->turning_offset) + turning->angle * outer;
    const bool wedge =
        (fixed->angle > 0 && fixed->disc != GF_BOTH_DISCS) || (turning->angle > 0 && turning->disc != GF_BOTH_DISCS);
    const double irons = size->thickness + 2 * (size->clearance + spec->machine.parts[GF_ROTOR].magnets.thickness);
    const double round_trip = spec->machine.parts[GF_ROTOR].magnets.places.count * irons / outer;
    const int images = 2 * (int)fmax(2, fmin(MOST_ROUND_TRIPS, ceil(grades[spec->accuracy].fading / round_trip)));
    GfAxialCounts counts = {.most_wave = k,
                            .sidebands = bandwidth(k, fixed_move + turning_move, spare),
                            .poses = 2 * bandwidth(k, fmin(fixed_move, turning_move), spare) + 1,
                            .turning = turning_move > fixed_move,
                            .images = wedge ? images : 2,
                            .heights = fixed->angle + turning->angle > 0 ? grades[spec->accuracy].heights : 1};
    /* Each image in a tilted plane lies further to one side. */
    const double reach = cabs(machine->fixed_offset) + cabs(machine->turning_offset) +
                         (fixed->angle + turning->angle) * irons * counts.images * counts.images;
    counts.inner = fmax(0, fmin(size->coil_inner - reach, size->magnet_inner));
    counts.outer = fmax(size->coil_outer + reach, size->magnet_outer);
    counts.harmonics = gf_hankel_size(counts.inner, counts.outer, k).highest;
    counts.nodes[0] = counts.nodes[2] = (int)(k * size->side / 2.5) + spare;
    counts.nodes[1] = (int)(k * (size->coil_outer - size->coil_inner - 2 * size->side) / 2.5) + spare;
    return counts;
}

GfStatus gf_axial_check_size(const GfCorelessSpec *size, double k)
{
    const double outer = fmax(size->coil_outer, size->magnet_outer);
    if (pow(k * outer, 2) * k * (outer - fmin(size->coil_inner, size->magnet_inner)) / 2 > most_bessel_values) {
        return GF_FAIL(GF_UNSOLVABLE,
                       "this axial machine needs %.0f harmonics, too many to solve: its coil sides or its clearance "
                       "are very fine for its radius; widen them, or use `accuracy: draft`",
                       k * outer);
    }
    return GF_OK;
}

GfStatus gf_axial_plan(const GfMachine *machine, GfFieldPlan *plan)
{
    const double k = gf_axial_most_wave(machine->spec);
    GF_TRY(gf_axial_check_size(&machine->spec->machine.coreless, k));
    const GfAxialCounts counts = gf_axial_counts(machine, k);
    const GfHankel hankel = gf_hankel_size(counts.inner, counts.outer, k);
    const double pairs = (double)machine->circuit_count * (machine->source_count - machine->circuit_count + 1);
    plan->harmonics = counts.harmonics;
    plan->bytes = 6.0 * hankel.radii * hankel.waves * sizeof(double) + gf_across_bytes(&counts) +
                  pairs * GF_QUANTITIES * (counts.harmonics + counts.poses) * sizeof(double complex);
    return GF_OK;
}
