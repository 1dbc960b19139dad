#include "machine/losses.h"

#include <math.h>

static bool same_magnet(const GfDemagnetisation *a, const GfDemagnetisation *b)
{
    return a->part == b->part && a->magnet == b->magnet && a->disc == b->disc;
}

/* The piece of a magnet from `from` to the next edge of any of its faults. False if no fault covers it. */
static bool piece_from(const GfFaults *faults, const GfDemagnetisation *magnet, double from, GfDemagnetisation *piece)
{
    *piece = *magnet;
    piece->from = from;
    piece->to = 1;
    double left = 1;
    bool covered = false;
    for (int k = 0; k < faults->demagnetised_count; k++) {
        const GfDemagnetisation *fault = &faults->demagnetised[k];
        if (!same_magnet(fault, magnet) || fault->to <= from) {
            continue;
        }
        piece->to = fmin(piece->to, fault->from > from ? fault->from : fault->to);
        if (fault->from <= from) {
            left *= 1 - fault->loss;
            covered = true;
        }
    }
    piece->loss = 1 - left;
    return covered;
}

static bool first_of_its_magnet(const GfFaults *faults, int index)
{
    for (int k = 0; k < index; k++) {
        if (same_magnet(&faults->demagnetised[k], &faults->demagnetised[index])) {
            return false;
        }
    }
    return true;
}

GfStatus gf_cut_losses(const GfFaults *faults, GfArena *arena, GfMachine *machine)
{
    GF_TAKE(arena, machine->losses, 2 * faults->demagnetised_count);
    for (int k = 0; k < faults->demagnetised_count; k++) {
        GfDemagnetisation piece = {.to = first_of_its_magnet(faults, k) ? 0 : 1};
        while (piece.to < 1) {
            if (piece_from(faults, &faults->demagnetised[k], piece.to, &piece)) {
                machine->losses[machine->loss_count++] = piece;
            }
        }
    }
    return GF_OK;
}
