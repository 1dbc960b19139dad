/* The keys of a winding, its typed layout, its connections and its factor. */
#include "study/winding.h"

#include "study/reader.h"
#include "study/spelling.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const layer_names[] = {"single", "stacked", "side-by-side", NULL};

static GfStatus check_phase_names(GfReader *reader, const GfNode *node, void *object)
{
    (void)reader, (void)object;
    if (node->count == 0) {
        return GF_REFUSE(node, "phases is empty; name them, as in [A, B, C]");
    }
    for (int k = 0; k < node->count; k++) {
        const char *name = node->items[k]->text;
        if (!*name || *name == '+' || gf_text_after_minus(name)) {
            return GF_REFUSE(node->items[k], "a phase's name cannot be empty or begin with a sign, as '%s' does", name);
        }
    }
    return GF_OK;
}

/* `phases: 3` means A, B, C. */
static GfStatus name_phases(GfReader *reader, const GfNode *node, void *object)
{
    GfWindingSpec *winding = object;
    if (!(node->number >= 1 && node->number <= GF_MOST_PHASES) || node->number != floor(node->number)) {
        return GF_REFUSE(node, "phases needs a list of names in brackets, such as [A, B, C], or a count up to %d",
                         GF_MOST_PHASES);
    }
    winding->phase_count = (int)node->number;
    GF_TAKE(reader->arena, winding->phases, winding->phase_count);
    for (int k = 0; k < winding->phase_count; k++) {
        winding->phases[k] = winding->phase_count <= 26 ? gf_arena_print(reader->arena, "%c", 'A' + k)
                                                        : gf_arena_print(reader->arena, "P%d", k + 1);
        if (!winding->phases[k]) {
            return GF_NO_MEMORY;
        }
    }
    return GF_OK;
}

const GfKey gf_winding_keys[] = {
    {"turns", GF_WHOLE(GfWindingSpec, turns), .range = GF_BETWEEN(1, GF_MOST_TURNS), .required = true},
    {"phases", GF_LIST(GF_KEY_TEXT, GfWindingSpec, phases, phase_count), .most = GF_MOST_PHASES, .distinct = true,
     .required = true, .finish = check_phase_names},
    {"phases", .type = GF_KEY_TEXT, .finish = name_phases},
    {"layout", .type = GF_KEY_TEXT, .lists = 2},
    {"layers", GF_CHOICE(GfWindingSpec, layers, layer_names)},
    {"poles", GF_WHOLE(GfWindingSpec, poles), .range = GF_BETWEEN(2, GF_MOST_SLOTS)},
    {"pitch", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(1, GF_MOST_SLOTS)},
    {"sets", .type = GF_KEY_WHOLE, .range = GF_BETWEEN(1, GF_MOST_PHASES)},
    {"set_shift_electrical_deg", .type = GF_KEY_NUMBER, .range = GF_BETWEEN(-360, 360)},
    {"paths", GF_WHOLE(GfWindingSpec, paths), .range = GF_BETWEEN(1, GF_MOST_SLOTS), .fallback = 1},
    {"resistance_ohm", GF_NUMBER(GfWindingSpec, resistance), .range = GF_NOT_NEGATIVE},
    {"end_inductance_H", GF_NUMBER(GfWindingSpec, end_inductance), .range = GF_NOT_NEGATIVE},
    {"stars", .type = GF_KEY_PHASE, .lists = 2, .most = GF_MOST_PHASES},
    {"deltas", .type = GF_KEY_PHASE, .lists = 2, .most = GF_MOST_PHASES},
    {.type = GF_KEY_TOPICS, .host = GF_HOST_WINDING},
    {0}};

/* Counts the homes that a part has for a winding, and gives the last. Without a winding, they hold air. */
static int find_homes(GfPartSpec *part, bool wound, const GfPlaces **places)
{
    int homes = 0;
    for (int k = 0; k < part->slots.section_count; k++) {
        if (part->slots.sections[k].holds == GF_HOLDS_WINDING) {
            part->slots.sections[k].holds = wound ? GF_HOLDS_WINDING : GF_HOLDS_AIR;
            *places = &part->slots.places;
            homes = 1;
        }
    }
    for (int k = 0; k < part->ring_count; k++) {
        if (part->rings[k].holds == GF_HOLDS_WINDING) {
            part->rings[k].holds = wound ? GF_HOLDS_WINDING : GF_HOLDS_AIR;
            *places = &part->rings[k].sides;
            homes++;
        }
    }
    return homes;
}

const GfPlaces *gf_coil_places(const GfPartSpec *stator)
{
    for (const GfRingSpec *ring = stator->rings; ring < stator->rings + stator->ring_count; ring++) {
        if (ring->holds == GF_HOLDS_WINDING) {
            return &ring->sides;
        }
    }
    return &stator->slots.places;
}

/* A, +A and -A, or with the sign after the name. */
static GfStatus read_side(const GfReader *reader, const GfNode *item, int *side)
{
    static const char *const blanks[] = {"0", "-", ".", "~", "null", "", NULL};
    const char *after_minus = gf_text_after_minus(item->text);
    const char *name = after_minus ? after_minus : item->text + (*item->text == '+');
    int phase = 0;
    const GfStatus status = gf_reader_phase(reader, item, name + strspn(name, " "), &phase);
    *side = after_minus ? -phase - 1 : phase + 1;
    if (status == GF_OK) {
        return GF_OK;
    }
    if (gf_spelling_find(item->text, blanks) >= 0) {
        *side = 0;
        return GF_OK;
    }
    const int last = (int)strlen(name) - 1;
    if (name != item->text || last < 1 || !strchr("+-", name[last])) {
        return status;
    }
    char bare[GF_MOST_NAME_BYTES];
    (void)snprintf(bare, sizeof bare, "%.*s", last, name);
    GF_TRY(gf_reader_phase(reader, item, bare, &phase));
    *side = name[last] == '-' ? -phase - 1 : phase + 1;
    return GF_OK;
}

static GfStatus check_layers(const GfNode *node, const GfNode *rows, const GfWindingSpec *winding, bool by_coil)
{
    static const char *const generating[] = {"sets", "set_shift_electrical_deg"};
    for (int k = 0; k < GF_COUNT(generating); k++) {
        if (gf_node_find(node, generating[k])) {
            return GF_REFUSE(gf_node_find(node, generating[k]),
                             "%s is for a generated winding; remove it, or remove `layout`", generating[k]);
        }
    }
    if (by_coil) {
        return rows->count == 1 ? GF_OK
                                : GF_REFUSE(rows, "this machine's layout is one row, with an entry for each coil");
    }
    if (rows->count < 1 || rows->count > 2) {
        return GF_REFUSE(rows, "layout has %d rows; it needs one for each layer, so one or two", rows->count);
    }
    if (rows->count == 2 && winding->layers == GF_SINGLE_LAYER) {
        return GF_REFUSE(rows, "a layout of two rows needs `layers: stacked` or `layers: side-by-side`");
    }
    if (rows->count == 1 && winding->layers != GF_SINGLE_LAYER) {
        return GF_REFUSE(gf_node_near(node, "layers"), "layers is %s, but the layout has one row; add the second",
                         layer_names[winding->layers]);
    }
    return GF_OK;
}

static GfStatus read_layout(const GfReader *reader, const GfNode *rows, GfLayout *layout)
{
    const int slots = layout->slots->count;
    for (int row = 0; row < rows->count; row++) {
        const GfNode *list = rows->items[row];
        if (list->count != slots) {
            return GF_MISFIT(reader, list, "row %d of the layout has %d entries; it needs one for each of the %d %s%s",
                             row + 1, list->count, slots, layout->by_coil ? "coils" : "slots",
                             list->count == 1 ? ", with commas between them" : "");
        }
        for (int k = 0; k < slots; k++) {
            GF_TRY(read_side(reader, list->items[k], &layout->sides[row * slots + k]));
        }
    }
    for (int k = 0; layout->by_coil && k < slots; k++) {
        layout->sides[slots + gf_wrap(k - 1, slots)] = layout->sides[k];
        layout->sides[k] = -layout->sides[k];
        layout->shift = -1;
    }
    return GF_OK;
}

static GfStatus read_groups(GfReader *reader, const GfNode *list, int least, bool *wired, int *count,
                            GfPhaseGroup **groups)
{
    *count = list ? list->count : 0;
    GF_TAKE(reader->arena, *groups, *count);
    for (int k = 0; k < *count; k++) {
        const GfNode *names = list->items[k];
        GfPhaseGroup *group = &(*groups)[k];
        group->count = names->count;
        GF_TAKE(reader->arena, group->phases, group->count);
        for (int j = 0; j < group->count; j++) {
            GF_TRY(gf_reader_phase(reader, names->items[j], names->items[j]->text, &group->phases[j]));
            if (wired[group->phases[j]]) {
                return GF_REFUSE(names->items[j], "phase %s is wired twice; it can be in one star or one delta",
                                 names->items[j]->text);
            }
            wired[group->phases[j]] = true;
        }
        if (group->count < least) {
            return GF_REFUSE(names, "each of the %s needs at least %d phases, as in [[A, B, C]]", list->key, least);
        }
    }
    return GF_OK;
}

/* For each path of each phase, the sum of its sides' phasors in the wave of `pairs` pole pairs, over their number. */
static GfStatus path_phasors(GfArena *arena, const GfWindingSpec *winding, const GfPlaces *slots, int pairs,
                             double complex **phasors)
{
    int sides[GF_MOST_PHASES] = {0};
    GF_TAKE(arena, *phasors, winding->phase_count * winding->paths);
    for (int k = 0; k < winding->coil_count; k++) {
        sides[winding->coils[k].phase] += 2;
    }
    for (int k = 0; k < winding->coil_count; k++) {
        const GfCoilSpec *coil = &winding->coils[k];
        (*phasors)[coil->phase * winding->paths + coil->path] +=
            (gf_phasor(pairs * slots->centres[coil->slot[0]]) - gf_phasor(pairs * slots->centres[coil->slot[1]])) *
            winding->paths / sides[coil->phase];
    }
    return GF_OK;
}

/* The lowest order whose winding factor is near the greatest. */
static GfStatus strongest_wave(GfArena *arena, const GfLayout *layout, int *pairs)
{
    const int slots = layout->slots->count;
    double complex *sums = NULL;
    GF_TAKE(arena, sums, slots / 2 + 1);
    for (int k = 0; k < layout->rows * slots; k++) {
        const double complex turn = abs(layout->sides[k]) == 1 ? gf_phasor(layout->slots->centres[k % slots]) : 0;
        double complex wave = layout->sides[k];
        for (int order = 1; turn != 0 && order <= slots / 2; order++) {
            wave *= turn;
            sums[order] += wave;
        }
    }
    *pairs = 1;
    for (int order = 2; order <= slots / 2; order++) {
        *pairs = cabs(sums[order]) > 1.2 * cabs(sums[*pairs]) + 1e-9 ? order : *pairs;
    }
    return GF_OK;
}

/* The poles of the field that the magnets send through the winding; 0 if there is none. The teeth of a
 * flux-switching rotor modulate the stator's magnets. */
static int magnet_poles(const GfMachineSpec *machine)
{
    const int on_stator = machine->parts[GF_STATOR].magnets.places.count;
    const int on_rotor = machine->parts[GF_ROTOR].magnets.places.count;
    const int teeth = machine->parts[GF_ROTOR].slots.places.count;
    return on_rotor == 0 && on_stator > 0 && teeth > 0 ? abs(2 * teeth - on_stator) : on_rotor;
}

static GfStatus find_factor(GfReader *reader, const GfNode *node, const GfPlaces *slots, GfWindingSpec *winding)
{
    double complex *phasors = NULL;
    GF_TRY(path_phasors(reader->arena, winding, slots, winding->poles / 2, &phasors));
    double mismatch = 0;
    double least = INFINITY;
    double most = 0;
    for (int phase = 0; phase < winding->phase_count; phase++) {
        const double complex *paths = phasors + phase * winding->paths;
        double complex mean = 0;
        for (int k = 0; k < winding->paths; k++) {
            mean += paths[k] / winding->paths;
            mismatch = fmax(mismatch, cabs(paths[k] - paths[0]));
        }
        winding->factor += cabs(mean) / winding->phase_count;
        least = fmin(least, cabs(mean));
        most = fmax(most, cabs(mean));
    }
    if (most - least > 1e-6 && !gf_node_find(node, "layout")) {
        return GF_IMPOSSIBLE(node, "these uneven slots give a generated winding unequal phases; type a `layout`");
    }
    if (most - least > 1e-3 || most < 1e-6) {
        GF_TRY(gf_reader_note(reader,
                              "the phases' winding factors for %d poles run from %.4f to %.4f; check the layout",
                              winding->poles, least, most));
    }
    if (mismatch > 1e-3) {
        GF_TRY(gf_reader_note(reader,
                              "a phase's %d paths have unequal EMFs, so currents circulate in a healthy machine",
                              winding->paths));
    }
    return GF_OK;
}

static GfStatus lay_out(GfReader *reader, const GfNode *node, GfMachineSpec *machine, GfLayout *layout)
{
    GfWindingSpec *winding = &machine->winding;
    const GfNode *rows = gf_node_find(node, "layout");
    if (winding->poles % 2) {
        return GF_MISFIT(reader, gf_node_near(node, "poles"), "poles is %d; it counts poles, not pairs, so it is even",
                         winding->poles);
    }
    if (layout->by_coil && gf_node_number(node, "pitch", 1) != 1) {
        return GF_REFUSE(gf_node_near(node, "pitch"), "this machine's coils each span one pitch; leave the key out");
    }
    const int of_magnets = magnet_poles(machine);
    if (winding->poles && of_magnets && winding->poles != of_magnets) {
        GF_TRY(gf_reader_note(reader, "the winding is for %d poles, but the magnets' field has %d", winding->poles,
                              of_magnets));
    }
    winding->poles = winding->poles ? winding->poles : of_magnets;
    layout->rows = winding->layers == GF_SINGLE_LAYER ? 1 : 2;
    GF_TAKE(reader->arena, layout->sides, layout->rows * layout->slots->count);
    if (!rows) {
        return winding->poles ? gf_winding_generate(reader, node, winding, layout)
                              : GF_REFUSE(node, "winding needs a `layout`, or `poles` from which to generate one");
    }
    GF_TRY(check_layers(node, rows, winding, layout->by_coil));
    GF_TRY(read_layout(reader, rows, layout));
    int pairs = winding->poles / 2;
    GF_TRY(pairs ? GF_OK : strongest_wave(reader->arena, layout, &pairs));
    winding->poles = 2 * pairs;
    return GF_OK;
}

/* Beside a typed layout, a pitch must only be true. */
static GfStatus check_pitch(const GfReader *reader, const GfNode *node, int slots, const GfWindingSpec *winding)
{
    const GfNode *pitch = gf_node_find(node, "layout") ? gf_node_find(node, "pitch") : NULL;
    for (int k = 0; pitch && k < winding->coil_count; k++) {
        const GfCoilSpec *coil = &winding->coils[k];
        const int span = abs(coil->slot[0] - coil->slot[1]);
        if (pitch->number != span && pitch->number != slots - span) {
            return GF_MISFIT(reader, pitch,
                             "pitch is %g, but the layout's coil in slot %d spans %d; remove `pitch`, or remove "
                             "`layout` to have one generated",
                             pitch->number, coil->name + 1, gf_min(span, slots - span));
        }
    }
    return GF_OK;
}

GfStatus gf_winding_finish(GfReader *reader, const GfNode *node, GfMachineSpec *machine)
{
    GfWindingSpec *winding = &machine->winding;
    GfLayout layout = {.by_coil = machine->coreless.arrangement != GF_ONE_GAP};
    if (find_homes(&machine->parts[GF_ROTOR], false, &layout.slots) > 0) {
        return GF_REFUSE(gf_node_near(node, "rotor"),
                         "only the stator can hold a winding; the rotor's slots hold air or `holds: bar`");
    }
    const int homes = find_homes(&machine->parts[GF_STATOR], winding->phase_count > 0, &layout.slots);
    if (winding->phase_count == 0) {
        return GF_OK;
    }
    node = gf_node_near(node, "stator.winding");
    if (homes != 1) {
        return GF_REFUSE(node, "the winding needs one home: give `holds: winding` to a slot section or to one ring");
    }
    bool wired[GF_MOST_PHASES] = {0};
    GF_TRY(read_groups(reader, gf_node_find(node, "stars"), 2, wired, &winding->star_count, &winding->stars));
    GF_TRY(read_groups(reader, gf_node_find(node, "deltas"), 3, wired, &winding->delta_count, &winding->deltas));
    GF_TRY(lay_out(reader, node, machine, &layout));
    GF_TRY(gf_winding_make_coils(reader, node, &layout, winding));
    GF_TRY(check_pitch(reader, node, layout.slots->count, winding));
    return find_factor(reader, node, layout.slots, winding);
}

GfStatus gf_winding_check_poles(GfReader *reader)
{
    const GfCase *spec = reader->spec;
    const GfWindingSpec *winding = &spec->machine.winding;
    const int magnets = spec->machine.parts[GF_ROTOR].magnets.places.count;
    const bool follows_emf = spec->supply.kind == GF_SUPPLY_CURRENT || spec->supply.kind == GF_SUPPLY_VOLTAGE;
    if (!follows_emf || spec->supply.frequency > 0 || !winding->phase_count || !magnets || winding->poles == magnets) {
        return GF_OK;
    }
    /* A vernier machine's winding has other poles too, but its slots bring it the magnets' wave. */
    double complex *phasors = NULL;
    const GfPlaces *slots = gf_coil_places(&spec->machine.parts[GF_STATOR]);
    GF_TRY(path_phasors(reader->arena, winding, slots, magnets / 2, &phasors));
    for (int k = 0; k < winding->phase_count * winding->paths; k++) {
        if (cabs(phasors[k]) > 1e-6) {
            return GF_OK;
        }
    }
    return GF_IMPOSSIBLE(gf_node_near(reader->root, "machine.stator.winding.poles"),
                         "a winding for %d poles links no flux of %d magnets, so the supply has no EMF to follow; "
                         "`poles` counts poles, not pairs, and may be left out",
                         winding->poles, magnets);
}
