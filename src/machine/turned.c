#include "machine/turned.h"

#include "base/numbers.h"

int gf_most_turns(const GfMachine *machine, GfSide side)
{
    const int symmetry = machine->parts[side].symmetry;
    return symmetry > 0 ? symmetry : gf_max(1, 2 * machine->spec->machine.winding.coil_count);
}

static bool lands_on(const GfPatch *patch, double angle, double sign, const GfPatch *other)
{
    const double turns = (patch->from + angle - other->from) / GF_TURN;
    return fabs(turns - rint(turns)) < 1e-10 && patch->side == other->side && patch->profile == other->profile &&
           patch->strength == sign * other->strength && patch->inner == other->inner && patch->outer == other->outer &&
           fabs(patch->to - patch->from - other->to + other->from) < 1e-10;
}

static bool covers(const GfSource *source, double angle, double sign, const GfSource *other)
{
    bool found = source->role == other->role && source->patch_count == other->patch_count;
    for (int j = 0; found && j < source->patch_count; j++) {
        found = false;
        for (int k = 0; !found && k < other->patch_count; k++) {
            found = lands_on(&source->patches[j], angle, sign, &other->patches[k]);
        }
    }
    return found;
}

bool gf_turn_sources(const GfMachine *machine, GfSide side, int turns, GfImage *images)
{
    const int count = machine->source_count;
    bool found = gf_most_turns(machine, side) % turns == 0;
    for (int j = 0; found && j < count; j++) {
        const GfSource *source = &machine->sources[j];
        images[j] = (GfImage){j, 1};
        found = turns == 1 || source->patch_count == 0 || source->patches[0].side != side;
        for (int k = 0; !found && k < 2 * count; k++) {
            images[j] = (GfImage){(j + k / 2) % count, k % 2 ? -1 : 1};
            found = covers(source, GF_TURN / turns, images[j].sign, &machine->sources[images[j].source]);
        }
    }
    return found;
}
