/* Cholesky's method on a block-cyclic matrix, of which each rank assembles and keeps only its own part. */
#include "base/numbers.h"
#include "base/team.h"
#include "linear/backends.h"

#include <string.h>

/* ScaLAPACK has no header. Fortran takes the length of each text argument last. */
int Csys2blacs_handle(MPI_Comm comm);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void Cblacs_gridexit(int context);
void pdpotrf_(const char *triangle, const int *size, double *a, const int *row, const int *column, const int *layout,
              int *info, size_t);
void pdpotrs_(const char *triangle, const int *size, const int *count, const double *a, const int *row,
              const int *column, const int *layout, double *b, const int *b_row, const int *b_column,
              const int *b_layout, int *info, size_t);

typedef struct {
    int values[9];
} Layout;

static const int FIRST = 1;

/* Larger blocks make dgemm no faster, and keep the other ranks waiting longer for each panel. */
enum { LARGEST_BLOCK = 96 };

/* PBLAS asks this function how large to make its products, and means it to be replaced: its own says 32. */
int pilaenv_(const int *context, const char *precision) __attribute__((weak));
int pilaenv_(const int *context, const char *precision)
{
    (void)context, (void)precision;
    return LARGEST_BLOCK;
}

static Layout layout_of(const GfLinear *solver, int columns)
{
    const int block = solver->entries.rows.block;
    return (Layout){{1, solver->group->grid, solver->size, columns, block, block, 0, 0, solver->entries.height}};
}

/* As near to a square as the number of ranks allows; else tall, which suits the upper triangle. */
static void make_grid(GfGroup *group)
{
    int columns = (int)sqrt(group->size);
    while (group->size % columns != 0) {
        columns--;
    }
    group->handle = group->grid = Csys2blacs_handle(group->comm);
    Cblacs_gridinit(&group->grid, "Row", group->size / columns, columns);
    group->has_grid = true;
}

void gf_scalapack_leave(GfGroup *group)
{
    if (group->has_grid) {
        Cblacs_gridexit(group->grid);
        Cfree_blacs_system_handle(group->handle);
    }
}

GfStatus gf_scalapack_factor(GfLinear *solver, const GfOperator *matrix, GfArena *arena)
{
    GfGroup *group = solver->group;
    GfEntries *entries = &solver->entries;
    if (!group->has_grid) {
        make_grid(group);
    }
    Cblacs_gridinfo(group->grid, &entries->rows.ranks, &entries->columns.ranks, &entries->rows.mine,
                    &entries->columns.mine);
    /* Large blocks keep dgemm fast; a dozen or more for each rank keep the ranks equally busy. */
    entries->rows.block = gf_max(16, gf_min(LARGEST_BLOCK, matrix->size / (12 * entries->rows.ranks) / 16 * 16));
    entries->columns.block = entries->rows.block;
    GF_TRY(gf_agree(group->comm, gf_entries_assemble(entries, matrix, arena)));
    int pivot = 0;
    pdpotrf_("U", &solver->size, entries->values, &FIRST, &FIRST, layout_of(solver, solver->size).values, &pivot, 1);
    return pivot == 0 ? GF_OK : gf_not_positive(pivot, matrix->size);
}

/* Copies this rank's share of the vectors to `mine`, or back from it with zeros in the other ranks' places. */
static void copy_share(const GfLinear *solver, int count, double *vectors, int stride, double *mine, bool back)
{
    const GfEntries *entries = &solver->entries;
    for (int j = 0; j < count; j++) {
        double *share = mine + (size_t)gf_deal_count(entries->columns, j) * entries->height;
        double *vector = vectors + (size_t)j * stride;
        for (int i = 0; i < solver->size; i++) {
            const bool held = gf_deal_mine(entries->columns, j) && gf_deal_mine(entries->rows, i);
            if (back) {
                vector[i] = held ? *share++ : 0;
            } else if (held) {
                *share++ = vector[i];
            }
        }
    }
}

GfStatus gf_scalapack_solve(const GfLinear *solver, int count, double *vectors, int stride)
{
    const size_t size = (size_t)solver->size;
    const size_t share = (size_t)solver->entries.height * gf_deal_count(solver->entries.columns, count);
    GfArena arena = {0};
    double *all = gf_arena_take(&arena, count * size + share, sizeof *all);
    const GfStatus status = gf_agree(solver->group->comm, all ? GF_OK : GF_NO_MEMORY);
    if (all && status == GF_OK) {
        double *mine = all + count * size;
        int info = 0;
        copy_share(solver, count, vectors, stride, mine, false);
        pdpotrs_("U", &solver->size, &count, solver->entries.values, &FIRST, &FIRST,
                 layout_of(solver, solver->size).values, mine, &FIRST, &FIRST, layout_of(solver, count).values, &info,
                 1);
        copy_share(solver, count, all, solver->size, mine, true);
        MPI_Allreduce(MPI_IN_PLACE, all, count * solver->size, MPI_DOUBLE, MPI_SUM, solver->group->comm);
        for (size_t j = 0; j < (size_t)count; j++) {
            memcpy(vectors + j * stride, all + j * size, size * sizeof *all);
        }
    }
    gf_arena_clear(&arena);
    return status;
}
