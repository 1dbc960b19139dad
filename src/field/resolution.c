#include "field/resolution.h"

#include "base/numbers.h"
#include "machine/parts.h"

static const struct {
    int functions;
    double per_gap; /* more functions on a mouth, for each gap's length along it */
    double decay;   /* the last harmonic falls by e to this power across the gap */
} LEVELS[] = {[GF_DRAFT] = {3, 0.8, 4.5}, [GF_NORMAL] = {5, 1.5, 7.5}, [GF_FINE] = {9, 2.5, 12}};

enum { FEWEST_HARMONICS = 32, MOST_HARMONICS = 1000000 };

/* Under rings, a core's mouths see the last ring alone only from the harmonics that do not get through it. */
static double harmonics_for_rings(const GfPart *part, double decay)
{
    double depth = 0;
    for (int k = part->ring_count - 1; k >= 0; k--) {
        if (part->rings[k].permeability != part->rings[part->ring_count - 1].permeability) {
            break;
        }
        depth += log(part->rings[k].outer / part->rings[k].inner);
    }
    return part->column_count > 0 && depth > 0 ? decay / (2 * depth) : 0;
}

GfStatus gf_resolution_choose(const GfMachine *machine, GfResolution *resolution)
{
    const GfCase *spec = machine->spec;
    const double decay = LEVELS[spec->accuracy].decay;
    const double gap = gf_least_gap(machine);
    const double radius = fmax(machine->parts[GF_STATOR].radius, machine->parts[GF_ROTOR].radius);
    double harmonics = FEWEST_HARMONICS;
    for (GfSide side = GF_STATOR; side <= GF_ROTOR; side++) {
        /* The fall is counted from the working harmonic, which a wide gap may itself weaken. */
        const int pairs = gf_max(spec->machine.parts[side].magnets.places.count, spec->machine.winding.poles) / 2;
        harmonics = fmax(harmonics, pairs + decay * radius / gap);
        harmonics = fmax(harmonics, harmonics_for_rings(&machine->parts[side], decay));
    }
    if (gap <= 0 || harmonics > MOST_HARMONICS) {
        return GF_FAIL(GF_UNSOLVABLE,
                       "the least gap (%.3g mm), or a ring over slots, is too thin for a radius of %.4g mm: it would "
                       "need more than %d harmonics",
                       gap / GF_MM, radius / GF_MM, MOST_HARMONICS);
    }
    *resolution = (GfResolution){.harmonics = (int)ceil(harmonics - 1e-6),
                                 .functions = LEVELS[spec->accuracy].functions,
                                 .per_gap = LEVELS[spec->accuracy].per_gap,
                                 .least_gap = gap};
    return GF_OK;
}

static const GfCell *cell_beside(const GfPart *part, const GfColumn *column, int k)
{
    return &part->cells[column->first_cell + gf_max(0, gf_min(k, column->cell_count - 1))];
}

double gf_aperture_width(const GfPart *part, const GfColumn *column, int k)
{
    const GfCell *front = cell_beside(part, column, k - 1);
    const GfCell *back = cell_beside(part, column, k);
    return fmin(front->to - front->from, back->to - back->from);
}

/* How finely an aperture must be resolved for the corners at the far end of a cell beside it, in that cell's depths.
 * The functions' zeros crowd toward the edges, so a corner there asks only for the square root. */
static double detail_from(const GfPart *part, const GfColumn *column, int k, int sense)
{
    const GfCell *cell = cell_beside(part, column, sense > 0 ? k : k - 1);
    const double width = gf_aperture_width(part, column, k);
    const double share = fmin(1, gf_aperture_width(part, column, k + sense) / width);
    const double depths = width / log(cell->outer / cell->inner);
    return fmin(100, fmax(sqrt(depths), depths / 2 * sqrt(1 - share * share)));
}

int gf_aperture_functions(const GfResolution *resolution, const GfPart *part, const GfColumn *column, int k)
{
    double detail = fmax(detail_from(part, column, k, -1), detail_from(part, column, k, 1));
    if (k == 0) { /* the other part's corners pass by anywhere along a mouth */
        const double distance = resolution->least_gap + fabs(part->core_radius - part->radius);
        detail = fmax(detail, gf_aperture_width(part, column, k) * part->core_radius / distance);
    }
    return resolution->functions + (k > 0) + (int)ceil(resolution->per_gap * detail - 1e-6);
}
