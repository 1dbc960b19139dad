/* Counts a radial machine's unknowns without building it, and chooses the method and the group's size. */
#include "field/radial.h"

#include "base/numbers.h"
#include "machine/parts.h"

typedef struct {
    double unknowns[2];
    double coupling; /* entries of V */
    double set_up;   /* doubles that condensing one class takes, at most */
    double blocks, reach;
    bool eccentric, identity;
} Sizes;

static void count_part(const GfMachine *machine, GfSide side, const GfResolution *resolution, Sizes *sizes,
                       GfFieldPlan *plan)
{
    const GfPart *part = &machine->parts[side];
    if (part->column_count == 0) {
        return;
    }
    double period = 0;
    for (int k = 0; k < part->column_count / part->symmetry; k++) {
        const int functions = gf_aperture_functions(resolution, part, &part->columns[k], 0);
        plan->functions[side] = gf_max(plan->functions[side], functions);
        period += functions - 1 + part->columns[k].through;
    }
    const double rows = 4.0 * resolution->harmonics / part->symmetry;
    sizes->unknowns[side] = period * part->symmetry;
    sizes->coupling += 4 * period * resolution->harmonics;
    sizes->set_up += period * (period * (4.0 * part->symmetry + 8) + 4 * rows) + pow(part->symmetry, 2);
}

static double factor_bytes(const Sizes *sizes, GfMethod method, int group_size)
{
    const double all = sizes->unknowns[0] + sizes->unknowns[1];
    const double uncoupled = sizes->eccentric ? 0 : fmax(sizes->unknowns[0], sizes->unknowns[1]);
    return sizes->identity ? 0 : gf_linear_bytes(method, group_size, (int)all, (int)uncoupled) / sizes->blocks;
}

/* Compares the costs of one position, in operations of the factorisation. The weights are fitted to the benchmark's
 * crossover. They leave out the positions asked for, on which no result may depend. */
static bool krylov_is_quicker(const GfMachine *machine, const Sizes *sizes, const GfFieldPlan *plan)
{
    const double per_entry = 340; /* to assemble, store and read it */
    const double steps = 36;      /* of a centred rotor, with their slower rate counted in */
    const double uses = 8;        /* of a concentric machine's factors, since its matrix soon repeats */
    const double all = sizes->unknowns[0] + sizes->unknowns[1];
    const double fewer = sizes->eccentric ? all : fmin(sizes->unknowns[0], sizes->unknowns[1]);
    const double factoring = fewer * fewer * (all - 2 * fewer / 3) / sizes->blocks + per_entry * fewer * all;
    const double direct = factoring / sizes->blocks / (sizes->eccentric ? 1 : uses);
    const double step = 4 * sizes->coupling + 8.0 * plan->harmonics * (sizes->reach + 4) + 12 * all;
    const double gap = fabs(machine->parts[GF_STATOR].radius - machine->parts[GF_ROTOR].radius);
    return !plan->constant && steps * sqrt(gap / gf_least_gap(machine)) * step * machine->source_count < direct;
}

static void choose_method(const GfMachine *machine, const Sizes *sizes, int ranks, double memory, GfFieldPlan *plan)
{
    const double room = 0.8 * memory - plan->bytes;
    if (plan->method == GF_METHOD_AUTO && krylov_is_quicker(machine, sizes, plan)) {
        plan->method = GF_METHOD_KRYLOV;
    }
    if (plan->method == GF_METHOD_AUTO) {
        const int most = plan->group_size > 0 ? plan->group_size : ranks;
        if (plan->group_size <= 1 && factor_bytes(sizes, GF_METHOD_LAPACK, 1) <= fmax(room, 0)) {
            plan->method = GF_METHOD_LAPACK;
        } else {
            const bool fits = factor_bytes(sizes, GF_METHOD_SCALAPACK, most) <= fmax(room, 0);
            plan->method = fits && most > 1 ? GF_METHOD_SCALAPACK : GF_METHOD_KRYLOV;
        }
    }
    if (plan->group_size == 0) { /* as small as the memory allows, since groups scale better than a matrix does */
        plan->group_size = plan->method == GF_METHOD_SCALAPACK ? gf_min(2, ranks) : 1;
        while (plan->method == GF_METHOD_SCALAPACK && plan->group_size < ranks &&
               (ranks % plan->group_size != 0 || factor_bytes(sizes, plan->method, plan->group_size) > room)) {
            plan->group_size++;
        }
    }
}

GfStatus gf_radial_plan(const GfMachine *machine, GfMethod method, int group_size, int ranks, double memory,
                        GfFieldPlan *plan)
{
    GfResolution resolution;
    GF_TRY(gf_resolution_choose(machine, &resolution));
    const GfPart *stator = &machine->parts[GF_STATOR];
    const GfPart *rotor = &machine->parts[GF_ROTOR];
    const double offset = cabs(machine->fixed_offset) + cabs(machine->turning_offset);
    *plan = (GfFieldPlan){.harmonics = resolution.harmonics, .method = method, .group_size = group_size};
    Sizes sizes = {.eccentric = offset > 0,
                   .identity = (stator->column_count > 0) + (rotor->column_count > 0) < (offset > 0 ? 1 : 2),
                   .reach = gf_gap_reach(fmax(stator->radius, rotor->radius), fmin(stator->radius, rotor->radius),
                                         plan->harmonics, offset)};
    count_part(machine, GF_STATOR, &resolution, &sizes, plan);
    count_part(machine, GF_ROTOR, &resolution, &sizes, plan);
    if (sizes.unknowns[0] + sizes.unknowns[1] > 2e6) {
        return GF_FAIL(GF_UNSOLVABLE, "the gap is too thin for these slots: they would need %.3g unknowns",
                       sizes.unknowns[0] + sizes.unknowns[1]);
    }
    plan->unknowns = (int)(sizes.unknowns[0] + sizes.unknowns[1]);
    plan->blocks = gf_system_blocks(stator->symmetry, rotor->symmetry, sizes.eccentric);
    plan->constant = sizes.identity || (rotor->column_count == 0 && machine->turning_offset == 0);
    sizes.blocks = fmax(1, plan->blocks - 1);
    const double sources = machine->source_count;
    plan->bytes =
        sizeof(double) * (sizes.coupling + sizes.set_up + plan->harmonics * (36 * sources + 20 * sizes.reach) +
                          sources * (12 * sources + 8 * plan->unknowns));
    choose_method(machine, &sizes, ranks, memory, plan);
    const double factors = factor_bytes(&sizes, plan->method, plan->group_size);
    plan->bytes += plan->constant ? factors : fmax(factors, fmin(GF_FACTOR_BUDGET, 360 * factors));
    return GF_OK;
}
