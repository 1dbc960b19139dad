#include "field/discs.h"

#include "base/numbers.h"

/* The slope that a tilt gives to the discs that it names. */
static double complex slope_of(const GfTilt *tilt, double turn, GfDiscs disc)
{
    const double sign = disc == GF_SECOND_DISC ? -1 : 1;
    return tilt->disc == disc ? sign * tilt->angle * gf_phasor(tilt->direction + turn) : 0;
}

/* x, y and z after the turn that lifts the direction of `slope` by its modulus. */
static void tilt_axes(double complex slope, double axes[3][3])
{
    const double x = creal(slope), y = cimag(slope), angle = cabs(slope);
    const double lift = gf_sinc(angle), shrink = gf_sinc(angle / 2) * gf_sinc(angle / 2) / 2;
    const double turned[3][3] = {{1 - shrink * x * x, -shrink * x * y, lift * x},
                                 {-shrink * x * y, 1 - shrink * y * y, lift * y},
                                 {-lift * x, -lift * y, cos(angle)}};
    for (int j = 0; j < 9; j++) {
        axes[j / 3][j % 3] = turned[j / 3][j % 3];
    }
}

double gf_discs_gap(const GfCoreless *machine)
{
    return machine->size.thickness + 2 * machine->size.clearance;
}

void gf_discs_place(const GfCoreless *machine, double static_turn, double dynamic_turn, GfDisc discs[2])
{
    const GfCorelessFaults *faults = &machine->faults;
    const double complex shift =
        machine->fixed_offset * gf_phasor(static_turn) + machine->turning_offset * gf_phasor(dynamic_turn);
    const double centre[3] = {creal(shift), cimag(shift), faults->axial_offset};
    double complex slopes[3];
    for (int disc = GF_FIRST_DISC; disc <= GF_BOTH_DISCS; disc++) {
        slopes[disc] = slope_of(&faults->static_tilt, static_turn, (GfDiscs)disc) +
                       slope_of(&faults->dynamic_tilt, dynamic_turn, (GfDiscs)disc);
    }
    double shaft[3][3];
    tilt_axes(slopes[GF_BOTH_DISCS], shaft);
    for (int d = 0; d < 2; d++) {
        const double side = d ? 1 : -1;
        discs[d].slope = slopes[GF_BOTH_DISCS] + slopes[d];
        tilt_axes(discs[d].slope, discs[d].axes);
        for (int j = 0; j < 3; j++) {
            discs[d].origin[j] = centre[j] + side * gf_discs_gap(machine) / 2 * shaft[2][j];
            discs[d].axes[2][j] *= -side;
        }
    }
}

double gf_disc_coordinate(const GfDisc *disc, int axis, const double point[3])
{
    double sum = 0;
    for (int j = 0; j < 3; j++) {
        sum += (point[j] - disc->origin[j]) * disc->axes[axis][j];
    }
    return sum;
}

void gf_disc_mirror(const GfDisc *disc, double depth, double point[3])
{
    const double height = gf_disc_coordinate(disc, 2, point) + depth;
    for (int j = 0; j < 3; j++) {
        point[j] -= 2 * height * disc->axes[2][j];
    }
}

GfDiscAnswer gf_disc_answer(const GfMagnetsSpec *magnets, double k)
{
    const double t = tanh(k * magnets->thickness), mu = magnets->permeability;
    return (GfDiscAnswer){(t - mu) / (t + mu), t / (k * (t + mu))};
}
