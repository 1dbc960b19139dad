/* Products and solvers, on seeded random matrices of every awkward size. */
#include "sample_field.h"

#include "linear/dense.h"
#include "linear/linear.h"

#include <stdlib.h>

enum { MOST = 61 };
static unsigned short seed[3] = {7, 8, 9};

static void fill(int count, double *values)
{
    for (int k = 0; k < count; k++) {
        values[k] = erand48(seed) - 0.5;
    }
}

static double entry(GfFactor factor, int row, int column)
{
    return factor.transposed ? factor.values[column * factor.stride + row]
                             : factor.values[row * factor.stride + column];
}

static void products_are_sums(void **state)
{
    (void)state;
    static double values[4][MOST * MOST];
    for (int trial = 0; trial < 600; trial++) {
        const int rows = (int)(12 * erand48(seed));
        const int columns = (int)(15 * erand48(seed));
        const int depth = (int)(15 * erand48(seed));
        const double keep = trial % 3 - 1;
        const GfFactor a = {values[0], 17, trial % 4 == 0};
        const GfFactor b = {values[1], 19, trial % 8 < 4};
        fill(400, values[0]);
        fill(400, values[1]);
        fill(400, values[2]);
        for (int k = 0; k < 400; k++) {
            const bool inside = k / 20 < rows && k % 20 < columns;
            values[3][k] = (inside ? keep : 1) * values[2][k];
            for (int j = 0; j < depth && inside; j++) {
                values[3][k] += 3 * entry(a, k / 20, j) * entry(b, j, k % 20);
            }
        }
        gf_multiply(rows, columns, depth, 3, a, b, keep, values[2], 20);
        for (int k = 0; k < 400; k++) {
            sample_near(values[2][k], values[3][k], 1e-14);
        }
    }
}

typedef struct {
    int size;
    double values[MOST * MOST];
} Coupling;

static void assemble(void *context, GfEntries *entries)
{
    const Coupling *coupling = context;
    gf_entries_set(entries, 0, 0, coupling->size, coupling->size, coupling->values);
}

static void apply(void *context, int count, const double *vectors, double *images)
{
    const Coupling *coupling = context;
    const int size = coupling->size;
    gf_multiply(count, size, size, 1, gf_plain(vectors, size), gf_plain(coupling->values, size), 0, images, size);
}

static GfStatus solve(GfMethod method, const GfOperator *matrix, int count, double *vectors)
{
    GfArena arena = {0};
    GfGroup *group = NULL;
    GfLinear *solver = NULL;
    assert_int_equal(gf_group_create(MPI_COMM_SELF, &group), GF_OK);
    GfStatus status = gf_linear_create(group, method, matrix, &arena, &solver);
    status = status == GF_OK ? gf_linear_solve(solver, matrix, count, vectors, matrix->size) : status;
    gf_group_destroy(group);
    gf_arena_clear(&arena);
    return status;
}

static void every_method_solves(void **state)
{
    (void)state;
    static Coupling coupling;
    double solutions[10 * MOST];
    double vectors[10 * MOST];
    for (int trial = 0; trial < 60; trial++) {
        const int size = coupling.size = 1 + trial;
        const int count = 1 + trial % 10;
        const GfOperator matrix = {size, (int)(erand48(seed) * (size + 1)), assemble, apply, &coupling};
        for (int k = 0; k < size * size; k++) {
            const double value = gf_max(k / size, k % size) < matrix.uncoupled ? 0 : (erand48(seed) - 0.5) / size;
            coupling.values[k] = coupling.values[k % size * size + k / size] = value;
        }
        fill(count * size, solutions);
        apply(&coupling, count, solutions, vectors);
        for (int k = 0; k < count * size; k++) {
            vectors[k] += solutions[k];
        }
        assert_int_equal(solve(GF_METHOD_LAPACK + trial % 3, &matrix, count, vectors), GF_OK);
        for (int k = 0; k < count * size; k++) {
            sample_near(vectors[k], solutions[k], 1e-11);
        }
    }
}

static void a_failure_is_never_a_number(void **state)
{
    (void)state;
    static Coupling couplings[] = {{2, {-1, 0, 0, -1}}, {2, {0, NAN, NAN, 0}}};
    for (int k = 0; k < 6; k++) {
        double vector[2] = {1, 2};
        const GfOperator matrix = {2, 0, assemble, apply, &couplings[k % 2]};
        assert_int_equal(solve(GF_METHOD_LAPACK + k / 2, &matrix, 1, vector), GF_UNSOLVABLE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(products_are_sums), cmocka_unit_test(every_method_solves),
                                       cmocka_unit_test(a_failure_is_never_a_number)};
    return cmocka_run_group_tests(tests, sample_start, sample_stop);
}
