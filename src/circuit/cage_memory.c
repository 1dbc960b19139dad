#include "circuit/cage_memory.h"

#include "base/numbers.h"
#include "circuit/inductance_table.h"
#include "field/bar.h"
#include "study/induction.h"

/* The table covers a bar's pitch; with a turning offset, a pole pair at most; with both offsets, the whole turn. */
static double table_bytes(const GfMachine *machine, double sources, int harmonics)
{
    const int of_rotor = machine->turning_offset == 0 ? machine->parts[GF_ROTOR].symmetry : 1;
    const int of_stator = machine->fixed_offset == 0 ? machine->spec->machine.winding.poles / 2 : 1;
    return (gf_table_intervals(gf_max(of_rotor, of_stator), harmonics) + 3) * 2 * sources * sources * sizeof(double);
}

double gf_induction_bytes(const GfMachine *machine, const GfFieldPlan *plan)
{
    const GfCase *spec = machine->spec;
    const double waves = 2.0 * plan->harmonics;
    if (spec->model == GF_MODEL_STATIC || !gf_has_cage(spec)) {
        const bool dense = spec->model != GF_MODEL_STATIC && gf_has_eddy_rings(spec) && machine->fixed_offset != 0;
        return dense ? 4 * waves * waves * sizeof(double complex) : 0;
    }
    const int slots = machine->parts[GF_ROTOR].column_count;
    const double sources = machine->source_count + (double)slots * gf_bars_port_count(machine);
    const double bytes = (30 * sources + 12 * waves) * sources * sizeof(double);
    if (spec->model == GF_MODEL_SINGLE_SLIP) {
        return bytes;
    }
    const double instant = sources + 3 * slots + 4 * machine->source_count + 24;
    return bytes + table_bytes(machine, sources, plan->harmonics) + spec->time.count * instant * sizeof(double);
}
