#include "study/fault_keys.h"

#include "study/machine_keys.h"
#include "study/reader.h"
#include "study/table.h"
#include "study/tree.h"

#include <limits.h>

static int disc_count(const GfMachineSpec *machine)
{
    return machine->coreless.arrangement == GF_ONE_GAP ? 1 : 2;
}

static GfStatus choose_part(const GfMachineSpec *machine, const GfNode *node, GfDemagnetisation *fault)
{
    const bool on_stator = machine->parts[GF_STATOR].magnets.places.count > 0;
    if (gf_node_find(node, "part")) {
        return GF_OK;
    }
    if (on_stator && machine->parts[GF_ROTOR].magnets.places.count > 0) {
        return GF_REFUSE(node, "both parts have magnets, so say which is meant: `part: stator` or `part: rotor`");
    }
    fault->part = on_stator ? GF_STATOR : GF_ROTOR;
    return GF_OK;
}

static GfStatus finish_demagnetised(GfReader *reader, const GfNode *node, void *object)
{
    GfDemagnetisation *fault = object;
    const GfMachineSpec *machine = &reader->spec->machine;
    GF_TRY(choose_part(machine, node, fault));
    const int count = machine->parts[fault->part].magnets.places.count;
    if (fault->magnet >= count) {
        return GF_MISFIT(reader, gf_node_near(node, "magnet"), "there is no magnet %d on the %s, which has %d",
                         fault->magnet + 1, gf_side_names[fault->part], count);
    }
    fault->disc = (int)gf_node_number(node, "disc", 1) - 1;
    if (fault->disc >= disc_count(machine)) {
        return GF_MISFIT(reader, gf_node_near(node, "disc"), "this machine has one rotor, so leave `disc` out");
    }
    if (fault->from >= fault->to) {
        return GF_MISFIT(reader, gf_node_near(node, "from"),
                         "the weakened arc runs from %g to %g; `from` must be less than `to`", fault->from, fault->to);
    }
    return GF_OK;
}

static GfStatus finish_eccentricity(GfReader *reader, const GfNode *node, void *object)
{
    (void)reader, (void)node;
    GfEccentricity *eccentricity = object;
    if (eccentricity->offset < 0) {
        *eccentricity = (GfEccentricity){-eccentricity->offset, eccentricity->direction + GF_PI};
    }
    return GF_OK;
}

static const GfKey demagnetised_keys[] = {
    {"magnet", GF_FIELD(GF_KEY_MAGNET, GfDemagnetisation, magnet), .required = true},
    {"loss", GF_NUMBER(GfDemagnetisation, loss), .range = GF_BETWEEN(0, 1), .required = true},
    {"from", GF_NUMBER(GfDemagnetisation, from), .range = GF_BETWEEN(0, 1)},
    {"to", GF_NUMBER(GfDemagnetisation, to), .range = GF_BETWEEN(0, 1), .fallback = 1},
    {"part", GF_CHOICE(GfDemagnetisation, part, gf_side_names)},
    {"disc", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(1, 2)},
    {0}};

static const GfKey scatter_keys[] = {
    {"deviation", .type = GF_KEY_NUMBER, .range = GF_BETWEEN(0, 0.5), .required = true},
    {"seed", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(0, INT_MAX)},
    {0}};

static const GfKey eccentricity_keys[] = {
    {"offset_mm", GF_NUMBER(GfEccentricity, offset), .unit = GF_MM, .required = true},
    {"direction_deg", GF_NUMBER(GfEccentricity, direction), .unit = GF_DEGREE, .range = GF_ANY_ANGLE},
    {0}};

const GfKey gf_fault_keys[] = {{"demagnetised", GF_LIST(GF_KEY_MAPPING, GfFaults, demagnetised, demagnetised_count),
                                .keys = demagnetised_keys, .finish = finish_demagnetised, .most = 4 * GF_MOST_SLOTS},
                               {"magnet_scatter", .type = GF_KEY_MAPPING, .keys = scatter_keys},
                               {"static_eccentricity", GF_MAPPING(GfFaults, static_eccentricity, eccentricity_keys),
                                .finish = finish_eccentricity},
                               {"dynamic_eccentricity", GF_MAPPING(GfFaults, dynamic_eccentricity, eccentricity_keys),
                                .finish = finish_eccentricity},
                               {.type = GF_KEY_TOPICS, .host = GF_HOST_FAULTS},
                               {0}};

static bool is_fragment(const GfKey *keys, const GfNode *fault)
{
    GfTable table;
    gf_table_open(keys, &table);
    bool lacks = false;
    for (int k = 0; fault->implied && k < table.count; k++) {
        lacks |= table.entries[k].key->required && !gf_tree_child(fault, table.entries[k].key->name);
    }
    return lacks;
}

GfStatus gf_faults_drop_fragments(GfReader *reader)
{
    const GfNode *faults = gf_tree_child(reader->root, "faults");
    for (int k = 0; reader->several && faults && k < faults->count; k++) {
        GfNode *node = faults->items[k];
        const bool listed = node->kind == GF_NODE_LIST && node->count > 0;
        const GfNode *fault = listed ? node->items[node->count - 1] : node;
        if (fault->implied && is_fragment(gf_table_find(gf_fault_keys, node->key, node->kind)->keys, fault)) {
            GF_TRY(gf_reader_idle(reader, fault));
            node->count = listed ? node->count - 1 : 0;
            node->kind = node->count ? node->kind : GF_NODE_EMPTY;
            GF_TRY(gf_reader_note(reader, "a key of faults.%s is not used, since this scenario lacks that fault",
                                  node->key));
        }
    }
    return GF_OK;
}

GfStatus gf_faults_finish(GfReader *reader, const GfNode *node, void *object)
{
    const GfNode *scatter = gf_node_find(node, "magnet_scatter");
    const double deviation = gf_node_number(scatter, "deviation", 0);
    if (deviation == 0) {
        return GF_OK;
    }
    GfFaults *faults = object;
    const GfMachineSpec *machine = &reader->spec->machine;
    const int on_stator = machine->parts[GF_STATOR].magnets.places.count;
    const int on_disc = machine->parts[GF_ROTOR].magnets.places.count;
    const int count = on_stator + disc_count(machine) * on_disc;
    if (count == 0) {
        return GF_MISFIT(reader, scatter, "magnet_scatter needs a machine with magnets");
    }
    GfDemagnetisation *losses = NULL;
    GF_TAKE(reader->arena, losses, faults->demagnetised_count + count);
    for (int k = 0; k < faults->demagnetised_count; k++) {
        losses[k] = faults->demagnetised[k];
    }
    faults->demagnetised = losses;
    const uint64_t seed = (uint64_t)gf_node_number(scatter, "seed", 0);
    for (int k = 0; k < count; k++) {
        const double share = gf_sample_uniform(&reader->sample, seed << 32U | (uint64_t)k);
        const bool fixed = k < on_stator;
        losses[faults->demagnetised_count++] =
            (GfDemagnetisation){.part = fixed ? GF_STATOR : GF_ROTOR,
                                .magnet = fixed ? k : (k - on_stator) % on_disc,
                                .disc = fixed ? 0 : (k - on_stator) / on_disc,
                                .loss = gf_normal_quantile(share, 0, deviation, -1, 1),
                                .to = 1};
    }
    return GF_OK;
}

static double offset_at(const GfFaults *faults, double position_deg)
{
    const GfEccentricity *fixed = &faults->static_eccentricity;
    const GfEccentricity *turning = &faults->dynamic_eccentricity;
    return cabs(fixed->offset * gf_phasor(fixed->direction) +
                turning->offset * gf_phasor(turning->direction + position_deg * GF_DEGREE));
}

GfStatus gf_faults_check_clearance(GfReader *reader)
{
    const GfCase *spec = reader->spec;
    const GfEccentricity *fixed = &spec->faults.static_eccentricity;
    const GfEccentricity *turning = &spec->faults.dynamic_eccentricity;
    const double gap = fabs(spec->machine.parts[GF_STATOR].radius - spec->machine.parts[GF_ROTOR].radius);
    const double touching = gap * (1 - 1e-9);
    if (spec->machine.coreless.arrangement != GF_ONE_GAP || fixed->offset + turning->offset < touching) {
        return GF_OK;
    }
    /* The first position asked for at which it touches; or else the one where the two offsets line up. */
    double position = fmod(fmod((fixed->direction - turning->direction) / GF_DEGREE, 360) + 360, 360);
    const int asked = gf_node_find(reader->root, "positions_deg") || !fixed->offset || !turning->offset;
    for (int k = 0; asked && k < spec->position_count; k++) {
        if (offset_at(&spec->faults, spec->positions_deg[k]) >= touching) {
            position = spec->positions_deg[k];
            break;
        }
    }
    const char *key = turning->offset > fixed->offset ? "faults.dynamic_eccentricity.offset_mm"
                                                      : "faults.static_eccentricity.offset_mm";
    return GF_IMPOSSIBLE(gf_node_near(reader->root, key),
                         "the rotor touches the stator at position %.6g deg: its centre is %.6g mm off, and the gap is "
                         "%.6g mm; static and dynamic offsets must add up to less than the gap",
                         position, offset_at(&spec->faults, position) / GF_MM, gap / GF_MM);
}
