#include "api/outline.h"

#include "base/numbers.h"
#include "base/units.h"
#include "observe/symmetry.h"

#include <stdarg.h>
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

static void print_side(const GfWindingSpec *winding, int slot, int layer, int width, FILE *stream)
{
    const char *phase = ".", *sign = "";
    for (const GfCoilSpec *coil = winding->coils; coil < winding->coils + winding->coil_count; coil++) {
        for (int side = 0; side < 2; side++) {
            if (coil->slot[side] == slot && coil->layer[side] == layer) {
                phase = winding->phases[coil->phase];
                sign = side ? "-" : "";
            }
        }
    }
    (void)fprintf(stream, " %*s%s", gf_max(0, width - (int)strlen(phase)), sign, phase);
}

static void print_layout(const GfWindingSpec *winding, FILE *stream)
{
    int slots = 0, layers = 0, width = 3;
    for (const GfCoilSpec *coil = winding->coils; coil < winding->coils + winding->coil_count; coil++) {
        slots = gf_max(slots, 1 + gf_max(coil->slot[0], coil->slot[1]));
        layers = gf_max(layers, 1 + gf_max(coil->layer[0], coil->layer[1]));
        width = gf_max(width, 1 + (int)strlen(winding->phases[coil->phase]));
    }
    for (int first = 0; first < slots; first += SIDES_IN_A_LINE) {
        const int end = gf_min(slots, first + SIDES_IN_A_LINE);
        gf_outline_line(stream, "", "slot   ");
        for (int slot = first; slot < end; slot++) {
            (void)fprintf(stream, " %*d", width, slot + 1);
        }
        for (int layer = 0; layer < layers; layer++) {
            (void)fputc('\n', stream);
            gf_outline_line(stream, "", "layer %d", layer + 1);
            for (int slot = first; slot < end; slot++) {
                print_side(winding, slot, layer, width, stream);
            }
        }
        (void)fputc('\n', stream);
    }
}

/* Between two rotors there are no slots to show. The + side of a + coil is the one in layer 2. */
static void print_coils(const GfWindingSpec *winding, FILE *stream)
{
    for (int k = 0; k < winding->coil_count; k++) {
        const GfCoilSpec *coil = &winding->coils[k];
        if (k % SIDES_IN_A_LINE == 0) {
            gf_outline_line(stream, "", "from coil %d:", coil->name + 1);
        }
        (void)fprintf(stream, " %s%s%s", coil->layer[0] ? "" : "-", winding->phases[coil->phase],
                      (k + 1) % SIDES_IN_A_LINE == 0 || k + 1 == winding->coil_count ? "\n" : "");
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
        (machine->coreless.arrangement == GF_ONE_GAP ? print_layout : print_coils)(&machine->winding, stream);
    }
    print_search_coils(machine, stream);
    for (int k = 0; k < spec->note_count; k++) {
        gf_outline_line(stream, k ? "" : "Notes", "%s\n", spec->notes[k]);
    }
}
