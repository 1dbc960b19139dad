#include "field/coreless.h"

#include "field/axial.h"
#include "field/two_rotors.h"

static bool is_axial(const GfMachine *machine)
{
    return machine->spec->machine.coreless.arrangement == GF_AXIAL;
}

GfStatus gf_coreless_plan(const GfMachine *machine, int group_size, GfFieldPlan *plan)
{
    *plan = (GfFieldPlan){
        .slices = 1, .constant = true, .method = GF_METHOD_LAPACK, .group_size = group_size ? group_size : 1};
    return is_axial(machine) ? gf_axial_plan(machine, plan) : gf_two_rotors_plan(machine, plan);
}

GfStatus gf_coreless_create(const GfMachine *machine, GfArena *arena, GfEngine **engine)
{
    GfFieldPlan plan;
    GF_TRY(gf_coreless_plan(machine, 1, &plan));
    GfArena scratch = {0};
    const GfStatus status = is_axial(machine) ? gf_axial_create(machine, arena, &scratch, engine)
                                              : gf_two_rotors_create(machine, arena, &scratch, engine);
    gf_arena_clear(&scratch);
    return status;
}

GfStatus gf_coreless_probe(const GfMachine *machine, double radius, GfArena *arena, GfProbe **probe)
{
    return is_axial(machine) ? gf_axial_probe(machine, radius, arena, probe)
                             : gf_two_rotors_probe(machine, radius, arena, probe);
}
