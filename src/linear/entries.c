#include "base/numbers.h"
#include "linear/backends.h"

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

void gf_entries_add(GfEntries *entries, int row, int column, int rows, int columns, const double *values)
{
    const GfDeal deal = entries->rows;
    for (int j = gf_max(column, entries->skipped); j < column + columns; j++) {
        if (!gf_deal_mine(entries->columns, j)) {
            continue;
        }
        const size_t start = (size_t)(gf_deal_count(entries->columns, j) - entries->skipped) * entries->height;
        double *to = entries->values + start + gf_deal_count(deal, row);
        const int end = gf_min(row + rows, j + 1);
        for (int first = row, next = 0; first < end; first = next) {
            next = gf_min(end, (first / deal.block + 1) * deal.block);
            for (int i = gf_deal_mine(deal, first) ? first : next; i < next; i++) {
                *to++ += values[(size_t)(i - row) * columns + j - column];
            }
        }
    }
}

GfStatus gf_entries_assemble(GfEntries *entries, const GfOperator *matrix, GfArena *arena)
{
    entries->height = gf_max(1, gf_deal_count(entries->rows, matrix->size));
    const int width = gf_deal_count(entries->columns, matrix->size) - entries->skipped;
    GF_TAKE(arena, entries->values, (size_t)entries->height * width);
    for (int k = 0; k < matrix->size; k++) {
        gf_entries_add(entries, k, k, 1, 1, &(double){1});
    }
    return matrix->assemble(matrix->context, entries);
}
