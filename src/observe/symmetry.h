/* What a machine's symmetry alone tells about the orders in its winding. An order is in cycles per turn. */
#ifndef GF_OBSERVE_SYMMETRY_H
#define GF_OBSERVE_SYMMETRY_H

#include "base/arena.h"
#include "study/case.h"

#include <complex.h>

/* Two phases between whose terminals a line voltage is taken: neighbours in a star or a delta, or in the
 * list of phases if there is neither. */
typedef struct {
    int from, to;
} GfLine;

/* `lines` has room for one for each phase, or is NULL. Returns their number. */
int gf_winding_lines(const GfWindingSpec *winding, GfLine *lines);

/* Where an order shows. The last two hold if it does so only because a slot's layers lie apart. */
typedef enum {
    GF_IN_PHASE,
    GF_BETWEEN_LINES,
    GF_BETWEEN_PATHS,
    GF_WEAK_IN_PHASE,
    GF_WEAK_BETWEEN_LINES,
    GF_SHOWINGS
} GfShowing;

typedef struct {
    const GfCase *spec;
    int fundamental; /* the order of the electrical frequency */
    /* The healthy rotor makes the orders first, first + step, and so on. */
    int first, step;
    /* The stator is `cells` equal cells of `slots` slots each; its magnets may `alternate` from cell to cell. */
    int cells, slots;
    bool alternate;
    int line_count;
    GfLine *lines;
    double complex *sums;
} GfSymmetry;

GfStatus gf_symmetry_find(const GfCase *spec, GfArena *arena, GfSymmetry *symmetry);

bool gf_symmetry_is_healthy(const GfSymmetry *symmetry, int order);

/* Bit k is set if a field that the rotor carries round at this order shows at GfShowing k. */
unsigned gf_symmetry_shows(const GfSymmetry *symmetry, int order);

/* How often the healthy machine's field repeats round the gap, with any currents in its phases. A search
 * coil that spans a whole number of these periods links nothing. */
int gf_field_periods(const GfMachineSpec *machine);

#endif
