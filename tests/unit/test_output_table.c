/* The rules that every entry of the table of outputs must keep, and the Fourier series behind the spectra. */
#include "base/numbers.h"
#include "observe/lists.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static bool comes_before(const char *name, const GfOutput *later)
{
    for (const GfOutputList *const *list = gf_output_lists; *list; list++) {
        for (const GfOutput *entry = (*list)->entries; entry < (*list)->entries + (*list)->count; entry++) {
            if (entry == later || strcmp(entry->name, name) == 0) {
                return entry != later;
            }
        }
    }
    return false;
}

static void check_entry(const GfOutput *entry)
{
    assert_non_null(entry->unit);
    assert_true(entry->hidden || strlen(entry->about) > 0);
    assert_true(!(entry->at_sample || entry->at_slice) || entry->axes[0] == gf_axis_samples);
    for (int k = 0; k < GF_MOST_NEEDS && entry->needs[k]; k++) {
        if (!comes_before(entry->needs[k], entry)) {
            fail_msg("%s needs %s, which is not before it", entry->name, entry->needs[k]);
        }
    }
}

static void entries_are_whole_and_in_order(void **state)
{
    (void)state;
    for (const GfOutputList *const *list = gf_output_lists; *list; list++) {
        const GfOutput *first = (*list)->entries;
        assert_true(first->at_sample || first->at_slice || first->finish);
        for (int k = 0; k < (*list)->count; k++) {
            check_entry(&first[k]);
        }
    }
}

static void lines_are_peak_amplitudes(void **state)
{
    (void)state;
    enum { MOST = 40 };
    GfFourier fourier = {0};
    for (size_t count = 7; count <= MOST; count++) {
        double samples[2 * MOST], amplitudes[MOST + 2];
        const size_t highest = gf_line_count(count) - 1;
        for (size_t j = 0; j < count; j++) {
            const double angle = GF_TURN * (double)j / (double)count;
            samples[2 * j] = -1.5 + 2 * cos(angle + 0.3);
            samples[2 * j + 1] = 4 * sin((double)highest * angle);
        }
        assert_int_equal(gf_fourier_amplitudes(&fourier, count, 2, samples, NULL, amplitudes), GF_OK);
        for (size_t k = 0; k <= highest; k++) {
            assert_true(fabs(amplitudes[2 * k] - 1.5 * (k == 0) - 2 * (k == 1)) < 1e-12);
            assert_true(fabs(amplitudes[2 * k + 1] - 4 * (k == highest)) < 1e-12);
        }
    }
    gf_fourier_clear(&fourier);
}

static void only_even_steps_have_a_step(void **state)
{
    (void)state;
    assert_true(gf_even_step(4, (const double[]){3, 1, -1, -3}) == -2);
    assert_true(gf_even_step(4, (const double[]){0, 1, 2.01, 3}) == 0);
    assert_true(gf_even_step(1, (const double[]){5}) == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(entries_are_whole_and_in_order),
                                       cmocka_unit_test(lines_are_peak_amplitudes),
                                       cmocka_unit_test(only_even_steps_have_a_step)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
