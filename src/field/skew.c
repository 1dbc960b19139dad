#include "field/skew.h"

#include "base/numbers.h"
#include "base/quadrature.h"

/* `along` runs from 0 to 1 over the stack. */
static double turn_at(GfSkewSpec skew, double along)
{
    return skew.angle * ((skew.steps > 0 ? (floor(along * skew.steps) + 0.5) / skew.steps : along) - 0.5);
}

static double next_step(GfSkewSpec skew, double along)
{
    return skew.angle != 0 && skew.steps > 0 ? (floor(along * skew.steps + 1e-9) + 1) / skew.steps : 1;
}

int gf_skew_slices(const GfMachine *machine, int harmonics, GfSlice *slices, double *work)
{
    const GfSkewSpec stator = machine->parts[GF_STATOR].skew;
    const GfSkewSpec rotor = machine->parts[GF_ROTOR].skew;
    const double twists[2] = {stator.steps > 0 ? 0 : stator.angle, rotor.steps > 0 ? 0 : rotor.angle};
    /* What a slice sees changes with the angle between the parts, and with the direction of an offset. */
    const bool eccentric = machine->fixed_offset != 0 || machine->turning_offset != 0;
    const double phase = harmonics * fabs(twists[1] - twists[0]) + (eccentric ? 32 : 1) * fabs(twists[0]);
    int count = 0;
    for (double from = 0; from < 1;) {
        const double to = fmin(next_step(stator, from), next_step(rotor, from));
        const int nodes = phase > 0 ? (int)(phase * (to - from) / 4) + 4 : 1;
        if (slices) {
            gf_gauss(nodes, from, to, work, work + nodes);
            for (int k = 0; k < nodes; k++) {
                slices[count + k] = (GfSlice){{turn_at(stator, work[k]), turn_at(rotor, work[k])}, work[nodes + k]};
            }
        }
        count += nodes;
        from = to;
    }
    return count;
}

GfPose gf_slice_pose(const GfMachine *machine, const GfSlice *slice, double angle)
{
    GfPose pose = {.angle = angle + slice->turns[GF_ROTOR] - slice->turns[GF_STATOR],
                   .centre = gf_machine_rotor_centre(machine, angle)};
    pose.velocity = gf_machine_rotor_velocity(machine, angle);
    if (slice->turns[GF_STATOR] != 0) {
        pose.centre *= gf_phasor(-slice->turns[GF_STATOR]);
        pose.velocity *= gf_phasor(-slice->turns[GF_STATOR]);
    }
    return pose;
}
