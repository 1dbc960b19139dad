/* Sinusoids of known amplitude, frequency and phase come back from records of any length and jitter. */
#include "base/numbers.h"
#include "observe/record_spectrum.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { MOST = 2000, TONES = 3 };

static const double step = 1e-4, mean = 40;
static const double amplitudes[TONES] = {9, 0.5, 0.2}, frequencies[TONES] = {100, 200, 950};

static double uniform(uint64_t *seed)
{
    *seed = *seed * UINT64_C(6364136223846793005) + 1;
    return (double)(*seed >> 11U) / 0x1p53;
}

static void expect_tones(int samples, double jitter, uint64_t seed, bool windowed, double tolerance)
{
    static double time[MOST], values[MOST];
    static double complex lines[MOST];
    double phases[TONES];
    for (int j = 0; j < TONES; j++) {
        phases[j] = GF_TURN * uniform(&seed);
    }
    for (int k = 0; k < samples; k++) {
        const double since = (k + (k ? jitter * (uniform(&seed) - 0.5) : 0)) * step;
        time[k] = since - 0.3;
        values[k] = mean;
        for (int j = 0; j < TONES; j++) {
            values[k] += amplitudes[j] * cos(GF_TURN * frequencies[j] * since + phases[j]);
        }
    }
    GfArena arena = {0};
    GfRecordSpectrum spectrum;
    const GfSignals signals = {samples, 1, 1, time, values};
    assert_int_equal(gf_record_spectrum_create(&signals, step, 0.02, &arena, &spectrum), GF_OK);
    assert_int_equal(gf_record_spectrum_apply(&spectrum, &signals, lines), GF_OK);
    assert_int_equal(spectrum.windowed, windowed);
    assert_true(fabs(creal(lines[0]) - mean) < tolerance * amplitudes[0]);
    double squares = 0, expected = 0;
    for (int k = 1; k < spectrum.lines; k++) {
        squares += creal(lines[k] * conj(lines[k])) / spectrum.bandwidth;
    }
    for (int j = 0; j < TONES; j++) {
        const int k = (int)lround(frequencies[j] / spectrum.spacing);
        assert_true(fabs(cabs(lines[k]) / amplitudes[j] - 1) < tolerance);
        assert_true(fabs(carg(lines[k] * gf_phasor(-phases[j]))) < 3 * tolerance);
        assert_true(fabs(spectrum.peaks[k] - frequencies[j]) < tolerance * spectrum.spacing);
        expected += amplitudes[j] * amplitudes[j];
    }
    assert_true(fabs(squares / expected - 1) < tolerance);
    gf_arena_clear(&arena);
}

static void whole_periods_are_exact(void **state)
{
    (void)state;
    expect_tones(200, 0, 1, false, 1e-10);
    expect_tones(1400, 0, 2, false, 1e-10);
}

static void other_lengths_are_windowed_and_stay_right(void **state)
{
    (void)state;
    for (int samples = 1013; samples < MOST; samples += 37) {
        expect_tones(samples, 0, (uint64_t)samples, true, 0.002);
    }
}

static void jitter_does_no_harm(void **state)
{
    (void)state;
    expect_tones(1333, 0.4, 3, true, 0.005);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_periods_are_exact),
        cmocka_unit_test(other_lengths_are_windowed_and_stay_right),
        cmocka_unit_test(jitter_does_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
