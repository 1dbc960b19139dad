#include "observe/cage_outputs.h"

#include "base/numbers.h"
#include "study/node.h"

bool gf_has_end_rings(const GfCase *spec)
{
    const GfCageSpec *cage = &spec->machine.parts[GF_ROTOR].cage;
    const GfCageFaults *faults = &spec->faults.cage;
    return cage->segment_resistance > 0 || cage->segment_inductance > 0 ||
           faults->broken_rings[0].count + faults->broken_rings[1].count > 0;
}

GfStatus gf_check_induction_outputs(const GfCase *spec)
{
    const GfOutputsSpec *outputs = &spec->outputs;
    const bool phasors = spec->model == GF_MODEL_SINGLE_SLIP;
    const char *in_time = "needs a cage in the time-domain model; give time_s, or leave it out";
    const struct {
        const char *key;
        bool refused;
        const char *why;
    } keys[] = {
        {"orders", phasors && outputs->orders, in_time},
        {"gap.orders", phasors && outputs->gap_orders > 0 && gf_node_find(outputs->node, "gap.orders"), in_time},
        {"map", phasors && outputs->map.wanted, in_time},
        {"iron", outputs->iron, "is not given for an induction machine, only its peaks in the summary; leave it out"},
        {"inductance", !phasors && outputs->inductance, "is not given in time; ask for it without time_s"},
        {"bars", outputs->bars && !(phasors && gf_has_cage(spec)), "needs a cage in the single-slip model"}};
    for (int k = 0; k < GF_COUNT(keys); k++) {
        if (keys[k].refused) {
            return GF_REFUSE(gf_node_near(outputs->node, keys[k].key), "outputs.%s %s", keys[k].key, keys[k].why);
        }
    }
    return GF_OK;
}

GfStatus gf_axis_bars(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)arena;
    *axis = (GfAxis){.name = "bar", .unit = "", .length = (size_t)spec->machine.parts[GF_ROTOR].slots.places.count};
    return GF_OK;
}

GfStatus gf_axis_end_rings(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    (void)spec, (void)arena;
    static const char *const labels[GF_END_RINGS] = {"front", "rear"};
    *axis = (GfAxis){.name = "end_ring", .unit = "", .length = GF_END_RINGS, .labels = labels};
    return GF_OK;
}

GfStatus gf_axis_segments(const GfCase *spec, GfArena *arena, GfAxis *axis)
{
    GF_TRY(gf_axis_bars(spec, arena, axis));
    axis->name = "segment";
    return GF_OK;
}
