#include "api/outline.h"

#include "base/numbers.h"
#include "base/units.h"
#include "observe/symmetry.h"
#include "study/bounds.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LABEL_WIDTH = 11, SIDES_IN_A_LINE = 24, MOST_SPANS = 4 };

void gf_outline_line(FILE *stream, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fprintf(stream, "%-*s", LABEL_WIDTH, label);
    (void)vfprintf(stream, format, arguments);
    va_end(arguments);
}

static const char *holding(GfHolds holds)
{
    static const char *const words[] = {
        [GF_HOLDS_AIR] = "", [GF_HOLDS_WINDING] = " (winding)", [GF_HOLDS_BAR] = " (bar)", [GF_HOLDS_MAGNETS] = ""};
    return words[holds];
}

static void print_slots(const GfSlotsSpec *slots, FILE *stream)
{
    gf_outline_line(stream, "", "%d slot%s:", slots->places.count, gf_plural(slots->places.count));
    for (int k = 0; k < slots->section_count; k++) {
        const GfSectionSpec *section = &slots->sections[k];
        (void)fprintf(stream, "%s %.4g deg x %.4g mm%s", k ? "," : "", section->width / GF_DEGREE,
                      section->depth / GF_MM, holding(section->holds));
    }
    (void)fputc('\n', stream);
}

static void print_magnets(const GfMagnetsSpec *magnets, FILE *stream)
{
    static const char *const mountings[] = {[GF_SURFACE] = "surface", [GF_INSET] = "inset", [GF_SPOKE] = "spoke"};
    static const char *const directions[] = {
        [GF_RADIAL] = "radial", [GF_PARALLEL] = "parallel", [GF_HALBACH] = "Halbach", [GF_TANGENTIAL] = "tangential"};
    gf_outline_line(stream, "", "%d %s magnets: %.4g deg x %.4g mm, %.4g T, %s\n", magnets->places.count,
                    mountings[magnets->mounting], magnets->width / GF_DEGREE, magnets->thickness / GF_MM,
                    magnets->remanence, directions[magnets->magnetisation]);
}

static void print_ring(const GfRingSpec *ring, FILE *stream)
{
    gf_outline_line(stream, "", "a ring of %.4g mm%s", ring->thickness / GF_MM, holding(ring->holds));
    if (ring->permeability != 1 || ring->conductivity > 0) {
        (void)fprintf(stream, ", permeability %.4g, %.4g MS/m", ring->permeability, ring->conductivity / 1e6);
    }
    (void)fputc('\n', stream);
}

static void print_cage(const GfCageSpec *cage, FILE *stream)
{
    gf_outline_line(stream, "", "a cage of");
    for (int k = 0; k < cage->conductivity_count; k++) {
        (void)fprintf(stream, "%s %.4g", k ? " and" : "", cage->conductivities[k] / 1e6);
    }
    if (cage->segment_resistance > 0 || cage->segment_inductance > 0) {
        (void)fprintf(stream, " MS/m; end rings of %.4g ohm and %.4g H a segment\n", cage->segment_resistance,
                      cage->segment_inductance);
    } else {
        (void)fputs(" MS/m; ideal end rings\n", stream);
    }
}

static void print_part(const char *label, const GfPartSpec *part, FILE *stream)
{
    gf_outline_line(stream, label, "radius %.6g mm%s\n", part->radius / GF_MM, part->air_behind ? ", no iron" : "");
    for (const GfRingSpec *ring = part->rings; ring < part->rings + part->ring_count; ring++) {
        if (ring->holds != GF_HOLDS_MAGNETS) {
            print_ring(ring, stream);
        }
    }
    if (part->slots.places.count > 0) {
        print_slots(&part->slots, stream);
    }
    if (part->cage.conductivity_count > 0) {
        print_cage(&part->cage, stream);
    }
    if (part->magnets.places.count > 0) {
        print_magnets(&part->magnets, stream);
    }
    if (part->skew.angle != 0) {
        gf_outline_line(stream, "", "skewed by %.4g deg%s\n", part->skew.angle / GF_DEGREE,
                        part->skew.steps ? ", in steps" : "");
    }
}

/* A winding's places, as phase + 1 with the side's sign, or 0. */
typedef struct {
    int count, layers, period;
    short sides[2][GF_MOST_SLOTS];
} Layout;

static bool repeats_after(const Layout *layout, int period)
{
    const size_t rest = (size_t)(layout->count - period) * sizeof **layout->sides;
    return layout->count % period == 0 && memcmp(layout->sides[0], layout->sides[0] + period, rest) == 0 &&
           memcmp(layout->sides[1], layout->sides[1] + period, rest) == 0;
}

/* Between two rotors there are no slots to show, but a place for each coil. The + side of a + coil is in layer 2. */
static void lay_out(const GfMachineSpec *machine, Layout *layout)
{
    const GfWindingSpec *winding = &machine->winding;
    *layout = (Layout){.count = gf_coil_places(&machine->parts[GF_STATOR])->count, .layers = 1, .period = 1};
    for (const GfCoilSpec *coil = winding->coils; coil < winding->coils + winding->coil_count; coil++) {
        if (machine->coreless.arrangement != GF_ONE_GAP) {
            layout->sides[0][coil->name] = (short)(coil->layer[0] ? coil->phase + 1 : -coil->phase - 1);
            continue;
        }
        layout->sides[coil->layer[0]][coil->slot[0]] = (short)(coil->phase + 1);
        layout->sides[coil->layer[1]][coil->slot[1]] = (short)(-coil->phase - 1);
        layout->layers = gf_max(layout->layers, 1 + gf_max(coil->layer[0], coil->layer[1]));
    }
    while (!repeats_after(layout, layout->period)) {
        layout->period++;
    }
}

static void print_side(const GfWindingSpec *winding, int side, int width, FILE *stream)
{
    const char *phase = side ? winding->phases[abs(side) - 1] : ".";
    (void)fprintf(stream, " %*s%s", gf_max(0, width - (int)strlen(phase)), side < 0 ? "-" : "", phase);
}

/* One that takes more than a line is shown for one period. */
static void print_layout(const GfMachineSpec *machine, FILE *stream)
{
    const GfWindingSpec *winding = &machine->winding;
    const bool slotted = machine->coreless.arrangement == GF_ONE_GAP;
    Layout layout;
    lay_out(machine, &layout);
    const int shown = layout.count > SIDES_IN_A_LINE ? layout.period : layout.count;
    int width = shown > 999 ? 4 : 3;
    for (int k = 0; k < winding->phase_count; k++) {
        width = gf_max(width, 1 + (int)strlen(winding->phases[k]));
    }
    for (int first = 0; first < shown; first += SIDES_IN_A_LINE) {
        const int end = gf_min(shown, first + SIDES_IN_A_LINE);
        gf_outline_line(stream, "", "%s   ", slotted ? "slot" : "coil");
        for (int place = first; place < end; place++) {
            (void)fprintf(stream, " %*d", width, place + 1);
        }
        for (int layer = 0; layer < layout.layers; layer++) {
            (void)fputc('\n', stream);
            gf_outline_line(stream, "", "%s", !slotted ? "phase  " : layer ? "layer 2" : "layer 1");
            for (int place = first; place < end; place++) {
                print_side(winding, layout.sides[layer][place], width, stream);
            }
        }
        (void)fputc('\n', stream);
    }
    if (shown < layout.count) {
        gf_outline_line(stream, "", "and so on, %d times in all\n", layout.count / shown);
    }
}

static void print_groups(const char *kind, int count, const GfPhaseGroup *groups, const char **phases, FILE *stream)
{
    for (const GfPhaseGroup *group = groups; group < groups + count; group++) {
        gf_outline_line(stream, "", "%s:", kind);
        for (int k = 0; k < group->count; k++) {
            (void)fprintf(stream, " %s", phases[group->phases[k]]);
        }
        (void)fputc('\n', stream);
    }
}

static void print_winding(const GfWindingSpec *winding, FILE *stream)
{
    gf_outline_line(stream, "Winding", "%d phase%s, %d poles, %d coil%s of %d turn%s, %d path%s; winding factor %.4f\n",
                    winding->phase_count, gf_plural(winding->phase_count), winding->poles, winding->coil_count,
                    gf_plural(winding->coil_count), winding->turns, gf_plural(winding->turns), winding->paths,
                    gf_plural(winding->paths), winding->factor);
    print_groups("star", winding->star_count, winding->stars, winding->phases, stream);
    print_groups("delta", winding->delta_count, winding->deltas, winding->phases, stream);
}

static void print_two_rotors(const GfMachineSpec *machine, FILE *stream)
{
    const GfCorelessSpec *size = &machine->coreless;
    const GfMagnetsSpec *magnets = &machine->parts[GF_ROTOR].magnets;
    const bool axial = size->arrangement == GF_AXIAL;
    gf_outline_line(stream, "Machine", "coreless, %s flux, two rotors, clearance %.4g mm\n", axial ? "axial" : "radial",
                    size->clearance / GF_MM);
    gf_outline_line(stream, "Stator", "%d coils: %.4g deg x %.4g mm, radii %.6g to %.6g mm, sides %.4g mm wide\n",
                    machine->winding.coil_count, size->coil_width / GF_DEGREE, size->thickness / GF_MM,
                    size->coil_inner / GF_MM, size->coil_outer / GF_MM, size->side / GF_MM);
    if (axial) {
        gf_outline_line(stream, "Each disc", "%d magnets: %.4g deg x %.4g mm, radii %.6g to %.6g mm, %.4g T\n",
                        magnets->places.count, magnets->width / GF_DEGREE, magnets->thickness / GF_MM,
                        size->magnet_inner / GF_MM, size->magnet_outer / GF_MM, magnets->remanence);
    } else {
        gf_outline_line(stream, "Each rotor", "%.6g mm long\n", machine->length / GF_MM);
        print_magnets(magnets, stream);
    }
}

static void print_search_coils(const GfMachineSpec *machine, FILE *stream)
{
    const int periods = gf_field_periods(machine);
    gf_outline_line(stream, "Search", "%s",
                    periods > 1 ? "a coil links nothing when healthy if it spans"
                                : "no single coil links nothing when healthy: the field does not repeat round the gap");
    for (int k = 1; k <= gf_min(periods / 2, MOST_SPANS); k++) {
        (void)fprintf(stream, "%s %.10g", k > 1 ? "," : "", 360.0 * k / periods);
    }
    (void)fputs(periods / 2 > MOST_SPANS ? ", ... deg\n" : periods > 1 ? " deg\n" : "\n", stream);
    for (int k = 0; k < machine->search_coil_count; k++) {
        const GfSearchCoilSpec *coil = &machine->search_coils[k];
        const double spanned = coil->span * periods / GF_TURN;
        gf_outline_line(stream, "", "%s: on the %s, %.6g deg, %d turn%s, %s%s\n", coil->name,
                        coil->on == GF_ROTOR ? "rotor" : "stator", coil->span / GF_DEGREE, coil->turns,
                        gf_plural(coil->turns), coil->closed ? "closed" : "open",
                        fabs(spanned - round(spanned)) < 1e-7 ? "" : "; it may link the healthy field too");
    }
}

void gf_outline_print(const GfCase *spec, FILE *stream)
{
    const GfMachineSpec *machine = &spec->machine;
    const double gap = machine->parts[GF_STATOR].radius - machine->parts[GF_ROTOR].radius;
    if (machine->coreless.arrangement != GF_ONE_GAP) {
        print_two_rotors(machine, stream);
    } else {
        gf_outline_line(stream, "Machine", "%s rotor, %.6g mm long, gap %.4g mm\n", gap > 0 ? "inner" : "outer",
                        machine->length / GF_MM, fabs(gap) / GF_MM);
        print_part("Stator", &machine->parts[GF_STATOR], stream);
        print_part("Rotor", &machine->parts[GF_ROTOR], stream);
    }
    if (machine->winding.phase_count > 0) {
        print_winding(&machine->winding, stream);
        print_layout(machine, stream);
    }
    print_search_coils(machine, stream);
    for (int k = 0; k < spec->note_count; k++) {
        gf_outline_line(stream, k ? "" : "Notes", "%s\n", spec->notes[k]);
    }
}

void gf_outline_field(const GfFieldPlan *field, FILE *stream)
{
    gf_outline_line(stream, "Field", "%d harmonics in the gap, ", field->harmonics);
    if (field->unknowns > 0) {
        (void)fprintf(stream, "%d unknowns in %d block%s, ", field->unknowns, field->blocks, gf_plural(field->blocks));
    }
    (void)fprintf(stream, "%d slice%s\n", field->slices, gf_plural(field->slices));
    gf_outline_line(stream, "", "%s\n",
                    field->unknowns == 0 ? "with no slots, each harmonic is solved on its own"
                    : field->constant    ? "one factorisation serves every position"
                                         : "the matrix changes with position");
}
