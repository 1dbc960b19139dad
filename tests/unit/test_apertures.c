/* Bessel functions and aperture functions, against closed forms and plain sums. */
#include "sample_study.h"

#include "base/bessel.h"
#include "field/aperture.h"

/* Half-integer orders are elementary, and the squares of all of them sum to a constant. */
static void bessel_matches_the_spherical_functions(void **state)
{
    (void)state;
    enum { COUNT = 400 };
    static const double arguments[] = {1e-6, 0.3, 5, 19.9, 20.1, 77, 300};
    double all[COUNT];
    double few[3];
    for (int k = 0; k < GF_COUNT(arguments); k++) {
        const double x = arguments[k];
        const double scale = sqrt(GF_PI / 2);
        gf_bessel_orders(0.5, x, COUNT, all);
        gf_bessel_orders(0.5, x, 3, few);
        double squares = 0;
        for (int p = 0; p < COUNT; p++) {
            squares += (2 * p + 1) * pow(scale * all[p], 2);
        }
        sample_near(squares, 1, 1e-12);
        sample_near(scale * few[0], sin(x) / x, 1e-14);
        sample_near(scale * few[1], x < 1e-3 ? x / 3 : (sin(x) / x - cos(x)) / x, 1e-14);
        sample_near(few[2], all[2], 1e-14);
    }
}

static void the_transform_is_the_integral(void **state)
{
    (void)state;
    enum { SIZE = 40 };
    GfArena arena = {0};
    GfAperture aperture;
    GfApertureRule rule;
    double values[SIZE];
    assert_int_equal(gf_aperture_create(0.6, SIZE, &arena, &aperture), GF_OK);
    assert_int_equal(gf_aperture_rule(&aperture, 1e-4, &arena, &rule), GF_OK);
    for (int lambda = 0; lambda < 600; lambda += 37) {
        gf_aperture_transform(&aperture, lambda, values);
        for (int p = 0; p < SIZE; p++) {
            double complex integral = 0;
            for (int k = 0; k < rule.count; k++) {
                integral += rule.weights[k * SIZE + p] * gf_phasor(lambda * rule.offsets[k] - p * GF_PI / 2);
            }
            sample_near(cabs(integral - values[p]), 0, 1e-12);
        }
    }
    gf_arena_clear(&arena);
}

/* -ln|2 sin(x / 2)| is the sum of cos(n x) / n, and for a narrow aperture it is -ln|x|. */
static void the_logarithm_is_the_sum_of_harmonics(void **state)
{
    (void)state;
    enum { SIZE = 5, TERMS = 400000 };
    GfArena arena = {0};
    GfAperture aperture;
    double closed[SIZE * SIZE] = {0};
    double values[SIZE];
    assert_int_equal(gf_aperture_create(0.004, SIZE, &arena, &aperture), GF_OK);
    gf_aperture_add_logarithm(&aperture, closed);
    for (int n = 1; n <= TERMS; n++) {
        gf_aperture_transform(&aperture, n, values);
        const double weight = (2 * n > TERMS ? 1 + 1 / (cbrt(16) - 1) : 1) / n;
        for (int k = 0; k < SIZE * SIZE; k++) {
            const int apart = gf_wrap(k / SIZE - k % SIZE, 4);
            closed[k] -= apart % 2 == 0 ? (1 - apart) * weight * values[k / SIZE] * values[k % SIZE] : 0;
        }
    }
    for (int k = 0; k < SIZE * SIZE; k++) {
        sample_near(closed[k], 0, 3e-6);
    }
    gf_arena_clear(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bessel_matches_the_spherical_functions),
                                       cmocka_unit_test(the_transform_is_the_integral),
                                       cmocka_unit_test(the_logarithm_is_the_sum_of_harmonics)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
