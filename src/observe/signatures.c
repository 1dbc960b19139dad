#include "observe/signatures.h"

#include "base/numbers.h"
#include "observe/symmetry.h"
#include "study/induction.h"

#include <stdlib.h>

enum { MOST_FAULTS = 8, SLOT_HARMONICS = 2, SIDEBANDS = 2 };

static const unsigned at_terminals = 1U << GF_IN_PHASE | 1U << GF_BETWEEN_LINES;

/* One fault's lines as they are found. */
typedef struct {
    GfSymmetry symmetry;
    GfArena *arena;
    GfSignatures *table;
    int count;
    struct Line {
        double order;
        unsigned shows;
    } * lines;
} Finder;

static void add_line(Finder *finder, double order, unsigned shows)
{
    if (fabs(order) > 1e-9) {
        finder->lines[finder->count++] = (struct Line){fabs(order), shows};
    }
}

static int by_order(const void *a, const void *b)
{
    const double first = ((const struct Line *)a)->order, second = ((const struct Line *)b)->order;
    return (first > second) - (first < second);
}

/* Makes rows of the lines found. The phase and the lines have theirs even if it is empty. */
static GfStatus end_fault(Finder *finder, const char *fault)
{
    static const char *const places[GF_SHOWINGS] = {"phase", "between lines", "between paths", "phase, weak",
                                                    "between lines, weak"};
    qsort(finder->lines, (size_t)finder->count, sizeof *finder->lines, by_order);
    for (int where = 0; where < GF_SHOWINGS; where++) {
        GfSignature row = {.fault = fault, .where = places[where]};
        GF_TAKE(finder->arena, row.orders, finder->count);
        for (const struct Line *line = finder->lines; line < finder->lines + finder->count; line++) {
            if ((line->shows >> where & 1U) && (row.count == 0 || line->order > row.orders[row.count - 1] + 1e-9)) {
                row.orders[row.count++] = line->order;
            }
        }
        if (where == GF_BETWEEN_LINES ? finder->symmetry.line_count > 0 : where == GF_IN_PHASE || row.count > 0) {
            finder->table->rows[finder->table->count++] = row;
        }
    }
    finder->count = 0;
    return GF_OK;
}

/* A fault that stays with the stator keeps the rotor's orders but undoes the winding's cancelling.
 * One that turns with the rotor makes all other orders, and the winding passes only some. */
typedef enum { HEALTHY, STAYS, TURNS, STAYS_AND_TURNS } Kind;

static GfStatus add_synchronous(Finder *finder, int highest, Kind kind, const char *fault)
{
    const GfSymmetry *symmetry = &finder->symmetry;
    const unsigned everywhere = at_terminals | (symmetry->spec->machine.winding.paths > 1) << GF_BETWEEN_PATHS;
    for (int order = 1; order <= highest; order++) {
        if (kind == STAYS_AND_TURNS || gf_symmetry_is_healthy(symmetry, order) != (kind == TURNS)) {
            add_line(finder, (double)order / symmetry->fundamental,
                     kind == HEALTHY || kind == TURNS ? gf_symmetry_shows(symmetry, order) : everywhere);
        }
    }
    return end_fault(finder, fault);
}

static GfStatus find_synchronous(Finder *finder, int highest)
{
    const GfMachineSpec *machine = &finder->symmetry.spec->machine;
    const bool axial = machine->coreless.arrangement == GF_AXIAL;
    GF_TRY(add_synchronous(finder, highest, HEALTHY, "healthy"));
    GF_TRY(add_synchronous(finder, highest, TURNS, axial ? "dynamic eccentricity or tilt" : "dynamic eccentricity"));
    GF_TRY(add_synchronous(finder, highest, STAYS, axial ? "static eccentricity or tilt" : "static eccentricity"));
    GF_TRY(add_synchronous(finder, highest, STAYS_AND_TURNS, "static and dynamic eccentricity together"));
    if (machine->parts[GF_ROTOR].magnets.places.count > 0) {
        GF_TRY(add_synchronous(finder, highest, TURNS, "demagnetisation"));
    }
    if (machine->parts[GF_STATOR].magnets.places.count > 0) {
        GF_TRY(add_synchronous(finder, highest, STAYS, "demagnetisation on the stator"));
    }
    return add_synchronous(finder, highest, STAYS, "shorted turns, an open phase or a bad joint");
}

/* The cage's currents have the slip frequency. Their wave of `pairs` pole pairs, negative if it runs backward,
 * passes the stator at the order slip + pairs (1 - slip) / p. */
static double cage_order(const Finder *finder, int pairs)
{
    return finder->table->slip + pairs * (1 - finder->table->slip) / finder->symmetry.fundamental;
}

static void add_cage_wave(Finder *finder, int pairs, bool filtered)
{
    add_line(finder, cage_order(finder, pairs),
             filtered ? gf_symmetry_shows(&finder->symmetry, abs(pairs)) : at_terminals);
}

/* The fundamental and the slot harmonics, each moved by `least` to `most` pole pairs either way. */
static void add_slot_harmonics(Finder *finder, int least, int most, bool filtered)
{
    const int bars = finder->symmetry.spec->machine.parts[GF_ROTOR].slots.places.count;
    for (int k = -SLOT_HARMONICS; k <= SLOT_HARMONICS; k++) {
        for (int moved = -most; moved <= most; moved++) {
            if (abs(moved) >= least) {
                add_cage_wave(finder, finder->symmetry.fundamental + k * bars + moved, filtered);
            }
        }
    }
}

static GfStatus find_cage(Finder *finder, double highest)
{
    const int pairs = finder->symmetry.fundamental, most = (int)(2 * pairs * (highest + 1));
    add_slot_harmonics(finder, 0, 0, true);
    GF_TRY(end_fault(finder, "healthy, with the slot harmonics"));
    for (int wave = -most; wave <= most; wave++) {
        if (wave != pairs && fabs(cage_order(finder, wave)) <= highest + 1e-9) {
            add_cage_wave(finder, wave, true);
        }
    }
    GF_TRY(end_fault(finder, "broken bars"));
    for (int k = 1; k <= SIDEBANDS; k++) {
        add_line(finder, 1 - 2 * k * finder->table->slip, at_terminals);
        add_line(finder, 1 + 2 * k * finder->table->slip, at_terminals);
    }
    GF_TRY(end_fault(finder, "broken bars, through the ripple in speed"));
    add_slot_harmonics(finder, 1, SIDEBANDS, true);
    GF_TRY(end_fault(finder, "dynamic eccentricity"));
    add_slot_harmonics(finder, 0, 0, false);
    GF_TRY(end_fault(finder, "static eccentricity"));
    add_slot_harmonics(finder, 0, 1, false);
    GF_TRY(end_fault(finder, "static and dynamic eccentricity together"));
    add_slot_harmonics(finder, 0, 0, false);
    return end_fault(finder, "shorted turns, an open phase or a bad joint");
}

GfStatus gf_signatures(const GfCase *spec, double highest, GfArena *arena, GfSignatures *signatures)
{
    if (spec->machine.winding.phase_count == 0) {
        return GF_FAIL(GF_BAD_INPUT, "signatures are those of a winding; give machine.stator.winding");
    }
    Finder finder = {.arena = arena, .table = signatures};
    GF_TRY(gf_symmetry_find(spec, arena, &finder.symmetry));
    const int fundamental = finder.symmetry.fundamental;
    const double rotor_frequency = fundamental * spec->speed / GF_TURN;
    *signatures = (GfSignatures){.frequency = fabs(rotor_frequency), .slip = NAN};
    GF_TAKE(arena, signatures->rows, MOST_FAULTS * GF_SHOWINGS);
    GF_TAKE(arena, finder.lines, 4 * fundamental * (highest + 1) + (2 * SLOT_HARMONICS + 1) * (2 * SIDEBANDS + 1));
    if (!gf_has_cage(spec) || spec->machine.parts[GF_ROTOR].magnets.places.count > 0) {
        return find_synchronous(&finder, (int)(highest * fundamental + 1e-9));
    }
    signatures->frequency = spec->supply.frequency;
    signatures->slip = spec->supply.frequency > 0 ? 1 - rotor_frequency / spec->supply.frequency : spec->slip;
    return find_cage(&finder, highest);
}
