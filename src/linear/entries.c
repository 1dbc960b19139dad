#include "base/numbers.h"
#include "linear/backends.h"

#include <string.h>

int gf_deal_count(GfDeal deal, int count)
{
    const int blocks = count / deal.block;
    const int whole = (blocks + deal.ranks - 1 - deal.mine) / deal.ranks;
    return whole * deal.block + (gf_deal_mine(deal, count) ? count % deal.block : 0);
}

static bool holds_any(GfDeal deal, int first, int count)
{
    return gf_deal_count(deal, first + count) > gf_deal_count(deal, first);
}

bool gf_entries_wanted(const GfEntries *entries, int row, int column, int rows, int columns)
{
    return row < column + columns && column + columns > entries->skipped && holds_any(entries->rows, row, rows) &&
           holds_any(entries->columns, column, columns);
}

/* In one of this rank's columns, the first of its entries from that row on. */
static double *entry_at(const GfEntries *entries, int row, int column)
{
    const size_t own = (size_t)(gf_deal_count(entries->columns, column) - entries->skipped);
    return entries->values + own * entries->height + gf_deal_count(entries->rows, row);
}

void gf_entries_set(GfEntries *entries, int row, int column, int rows, int columns, const double *values)
{
    const GfDeal deal = entries->rows;
    for (int j = gf_max(column, entries->skipped); j < column + columns; j++) {
        if (!gf_deal_mine(entries->columns, j)) {
            continue;
        }
        double *to = entry_at(entries, row, j);
        const double *from = values + (size_t)(j - column) * rows;
        const int end = gf_min(row + rows, j + 1);
        for (int first = row, next = 0; first < end; first = next) {
            next = gf_min(end, (first / deal.block + 1) * deal.block);
            if (gf_deal_mine(deal, first)) {
                memcpy(to, from + (first - row), (next - first) * sizeof *to);
                to += next - first;
            }
        }
    }
}

GfStatus gf_entries_assemble(GfEntries *entries, const GfOperator *matrix, GfArena *arena)
{
    entries->height = gf_max(1, gf_deal_count(entries->rows, matrix->size));
    const int width = gf_deal_count(entries->columns, matrix->size) - entries->skipped;
    GF_TAKE(arena, entries->values, (size_t)entries->height * width);
    matrix->assemble(matrix->context, entries);
    for (int k = entries->skipped; k < matrix->size; k++) {
        if (gf_deal_mine(entries->rows, k) && gf_deal_mine(entries->columns, k)) {
            *entry_at(entries, k, k) += 1;
        }
    }
    return GF_OK;
}
