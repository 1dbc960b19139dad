#include "study/induction.h"

#include "base/numbers.h"

bool gf_has_cage(const GfCase *spec)
{
    return spec->machine.parts[GF_ROTOR].cage.conductivity_count > 0;
}

bool gf_rings_conduct(const GfPartSpec *part)
{
    for (int k = 0; k < part->ring_count; k++) {
        if (part->rings[k].conductivity > 0) {
            return true;
        }
    }
    return false;
}

bool gf_has_eddy_rings(const GfCase *spec)
{
    return gf_rings_conduct(&spec->machine.parts[GF_STATOR]) || gf_rings_conduct(&spec->machine.parts[GF_ROTOR]);
}

double gf_synchronous_speed(const GfCase *spec)
{
    return 2 * GF_TURN * spec->supply.frequency / spec->machine.winding.poles;
}
