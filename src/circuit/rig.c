#include "circuit/rig.h"

#include "base/numbers.h"

#include <string.h>

enum { MOST_POSITIONS = 1 << 17 };

typedef struct {
    GfProbe probe;
    void *context;
    const GfAngleGrid *grid;
    int factor;   /* 0: every position is new */
    size_t added; /* positions */
    size_t alike; /* they come in sets of this many, which share one matrix */
} Refining;

GfStatus gf_rig_healthy(const GfRig *rig, GfRig *healthy)
{
    GfMachine *machine = NULL;
    GF_TAKE(rig->arena, machine, 1);
    *healthy = *rig;
    healthy->machine = machine;
    return gf_machine_build_healthy(rig->machine->spec, rig->arena, machine);
}

/* This rank's own failure, or else another's. */
static GfStatus agree(const GfRig *rig, GfStatus own)
{
    const GfStatus first = gf_agree(rig->team->all, own);
    return first != GF_OK ? first : own;
}

GfStatus gf_rig_recall(const GfRig *rig, uint64_t key, GfModel **model, void ***slot)
{
    const GfStatus status = gf_models_get(rig->models, rig->machine, model);
    GF_TRY(agree(rig, status == GF_OK ? gf_model_memo(*model, key, slot) : status));
    /* The ranks of a team may have worked on different scenarios before. */
    int known = **slot != NULL;
    MPI_Allreduce(MPI_IN_PLACE, &known, 1, MPI_INT, MPI_MIN, rig->team->all);
    **slot = known ? **slot : NULL;
    return GF_OK;
}

int gf_rig_alike(const GfRig *rig)
{
    const GfMachine *machine = rig->machine;
    const int stator = machine->fixed_offset != 0 ? 1 : gf_max(1, machine->parts[GF_STATOR].symmetry);
    const int rotor = machine->turning_offset != 0 ? 1 : gf_max(1, machine->parts[GF_ROTOR].symmetry);
    const int in_turn = gf_lcm(stator, rotor);
    return in_turn / gf_gcd(in_turn, machine->repeats);
}

/* Positions that share a matrix follow one another, so its factors are still at hand, and on the same rank. */
static size_t place_of_new(const Refining *refining, size_t turn)
{
    const size_t index = turn % refining->alike * (refining->added / refining->alike) + turn / refining->alike;
    return refining->factor ? index + index / (size_t)(refining->factor - 1) + 1 : index;
}

static GfStatus probe_new(void *context, size_t index, double *row)
{
    const Refining *refining = context;
    const double angle = gf_grid_angle(refining->grid, (int)place_of_new(refining, index));
    const GfStatus status = refining->probe(refining->context, angle, row);
    if (status != GF_OK) {
        gf_error_prefix("at %.6g degrees, a position that the circuits need: ", angle / GF_DEGREE);
    }
    return status;
}

/* Nobody knows how many refinements will follow, so a log hears only that the scenario is still alive. */
static void report_life(void *context, double share)
{
    const GfTeam *team = context;
    (void)share;
    team->progress(team->progress_context, 0);
}

static GfStatus make_room(const GfRig *rig, const GfAngleGrid *coarse, int count, GfAngleGrid *fine, double **rows)
{
    if (count > MOST_POSITIONS) {
        return GF_FAIL(GF_UNSOLVABLE, "the flux linkages vary too sharply for %d positions; try `accuracy: draft`",
                       MOST_POSITIONS);
    }
    GF_TAKE(rig->arena, *rows, (size_t)(count - coarse->count) * coarse->width);
    return gf_grid_create(count, coarse->width, coarse->repeats, rig->arena, fine);
}

GfStatus gf_rig_refine(const GfRig *rig, GfProbe probe, void *context, int factor, GfAngleGrid *grid)
{
    const int count = gf_max(grid->count, 1) * factor;
    const size_t width = (size_t)grid->width, added = (size_t)(count - grid->count);
    GfAngleGrid fine = {0};
    double *rows = NULL;
    GF_TRY(agree(rig, make_room(rig, grid, count, &fine, &rows)));
    const int alike = gf_gcd(gf_rig_alike(rig), grid->count ? grid->count : count);
    Refining refining = {probe, context, &fine, grid->count ? factor : 0, added, (size_t)alike};
    GfTeam team = *rig->team;
    const GfTeam quiet = {team.all, team.group, team.progress ? report_life : NULL, &team};
    GF_TRY(gf_team_map(&quiet, added, width, probe_new, &refining, rows));
    for (size_t k = 0; k < (size_t)grid->count; k++) {
        memcpy(fine.samples + k * factor * width, grid->samples + k * width, width * sizeof *rows);
    }
    for (size_t k = 0; k < added; k++) {
        memcpy(fine.samples + place_of_new(&refining, k) * width, rows + k * width, width * sizeof *rows);
    }
    *grid = fine;
    return gf_grid_analyse(grid);
}

int gf_rig_teeth(const GfRig *rig, GfSide side)
{
    const GfPartSpec *part = &rig->machine->spec->machine.parts[side];
    return gf_max(1, gf_max(part->slots.places.count, part->magnets.places.count));
}
