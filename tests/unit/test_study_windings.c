/* Windings, typed and generated. The published factors are from the tests of SWAT-EM (Martin Baun), which quotes most
 * of them from Libert and Soulard (2004). */
#include "sample_study.h"

#include <stdio.h>

#define WINDING "machine.stator.winding"

/* `keys` are more of the winding's. */
static GfStatus generate(int slots, int poles, int phases, int layers, const char *keys, const GfCase **spec)
{
    char machine[400];
    (void)snprintf(machine, sizeof machine,
                   "machine={stator: {slots: {count: %d, sections: [{width_deg: 1, depth_mm: 9, holds: winding}]}, "
                   "winding: {phases: %d, layers: %s, %s}}, rotor: {magnets: {count: %d, width_deg: 1}}}",
                   slots, phases,
                   layers == 1 ? "single"
                   : slots % 2 ? "stacked"
                               : "side-by-side",
                   keys, poles);
    (void)sample_load("", SETTINGS(machine));
    return sample_try_case(0, spec);
}

static const GfCase *generated(int slots, int poles, int phases, int layers, const char *keys)
{
    const GfCase *spec = NULL;
    if (generate(slots, poles, phases, layers, keys, &spec) != GF_OK) {
        fail_msg("%s", gf_error_message());
    }
    return spec;
}

static double complex phasor(const GfCase *spec, int phase, int harmonic)
{
    const GfWindingSpec *winding = &spec->machine.winding;
    const double step = GF_PI * winding->poles * harmonic / spec->machine.parts[GF_STATOR].slots.places.count;
    double complex sum = 0;
    for (const GfCoilSpec *coil = winding->coils; coil < winding->coils + winding->coil_count; coil++) {
        sum += coil->phase == phase ? gf_phasor(step * coil->slot[0]) - gf_phasor(step * coil->slot[1]) : 0;
    }
    return sum * winding->phase_count / (2 * winding->coil_count);
}

static void assert_lags(const GfCase *spec, int phase, double degrees)
{
    sample_near(cabs(phasor(spec, phase, 1) - phasor(spec, 0, 1) * gf_phasor(degrees * GF_DEGREE)), 0, 1e-12);
}

static void tooth_coils_have_the_published_factors(void **state)
{
    (void)state;
    static const double machines[][3] = {
        {6, 4, 0.866},   {6, 10, 0.5},    {6, 14, 0.5},    {6, 16, 0.866},  {6, 22, 0.5},    {6, 26, 0.5},
        {6, 28, 0.866},  {6, 34, 0.5},    {6, 38, 0.5},    {6, 40, 0.866},  {9, 6, 0.866},   {9, 8, 0.945},
        {9, 10, 0.945},  {9, 14, 0.617},  {9, 16, 0.328},  {9, 20, 0.328},  {9, 24, 0.866},  {9, 26, 0.945},
        {9, 28, 0.945},  {9, 32, 0.617},  {9, 34, 0.328},  {9, 38, 0.328},  {9, 42, 0.866},  {12, 8, 0.866},
        {12, 10, 0.933}, {12, 16, 0.866}, {12, 32, 0.866}, {12, 34, 0.933}, {12, 40, 0.866}, {15, 10, 0.866},
        {15, 14, 0.951}, {15, 40, 0.866}, {18, 12, 0.866}, {18, 14, 0.902}, {21, 14, 0.866}, {21, 16, 0.89},
        {21, 20, 0.953}, {21, 26, 0.89},  {21, 28, 0.866}, {24, 14, 0.76},  {24, 20, 0.933}, {24, 22, 0.95},
        {24, 26, 0.95},  {24, 32, 0.866}, {24, 34, 0.76},  {27, 18, 0.866}, {27, 22, 0.915}, {27, 24, 0.945},
        {27, 26, 0.954}, {27, 30, 0.945}, {27, 32, 0.915}, {27, 34, 0.877}, {30, 20, 0.866}, {30, 22, 0.874},
        {30, 26, 0.936}, {30, 32, 0.951}, {30, 34, 0.936}, {30, 38, 0.874}, {33, 22, 0.866}, {33, 26, 0.903},
        {33, 28, 0.928}, {33, 34, 0.954}, {33, 38, 0.928}, {33, 40, 0.903}, {36, 26, 0.867}, {36, 28, 0.902},
        {36, 30, 0.933}, {36, 34, 0.953}, {36, 38, 0.953}, {36, 40, 0.945}, {39, 26, 0.866}, {39, 28, 0.863},
        {39, 32, 0.918}, {39, 38, 0.954}, {39, 40, 0.954}, {42, 28, 0.866}, {42, 34, 0.913}, {42, 38, 0.945},
        {42, 40, 0.953}, {45, 44, 0.955}, {45, 46, 0.955}, {45, 48, 0.951}, {45, 52, 0.927}, {45, 56, 0.886},
        {45, 58, 0.859}, {48, 44, 0.95},  {48, 46, 0.954}, {48, 50, 0.954}, {48, 56, 0.933}, {48, 58, 0.905},
        {48, 62, 0.857}, {51, 44, 0.933}, {51, 46, 0.944}, {51, 50, 0.955}, {51, 56, 0.944}, {51, 58, 0.933},
        {51, 62, 0.901}, {51, 68, 0.866}, {54, 42, 0.902}, {54, 44, 0.915}, {54, 48, 0.945}, {54, 50, 0.949},
        {54, 52, 0.954}, {54, 58, 0.949}, {54, 60, 0.945}, {54, 62, 0.93},  {54, 66, 0.902}, {54, 68, 0.877},
        {54, 70, 0.854}, {57, 46, 0.912}, {57, 50, 0.937}, {57, 52, 0.946}, {57, 58, 0.955}, {57, 62, 0.946},
        {57, 64, 0.937}, {57, 74, 0.852}, {57, 76, 0.866}, {60, 44, 0.874}, {60, 50, 0.933}, {60, 52, 0.936},
        {60, 56, 0.951}, {60, 62, 0.954}, {60, 64, 0.951}, {60, 68, 0.936}, {60, 74, 0.892}, {60, 76, 0.874},
        {60, 80, 0.866}, {63, 44, 0.85},  {63, 46, 0.871}, {63, 48, 0.89},  {63, 52, 0.919}, {63, 56, 0.945},
        {63, 58, 0.948}, {63, 62, 0.955}, {63, 64, 0.955}, {63, 66, 0.953}, {63, 70, 0.945}, {63, 74, 0.919},
        {63, 76, 0.905}, {63, 80, 0.871}, {66, 44, 0.866}, {66, 46, 0.849}, {66, 52, 0.903}, {66, 56, 0.928},
        {66, 58, 0.938}, {66, 64, 0.954}, {66, 68, 0.954}, {66, 70, 0.951}, {66, 76, 0.928}, {66, 80, 0.903},
        {69, 46, 0.866}, {69, 52, 0.884}, {69, 56, 0.914}, {69, 58, 0.925}, {69, 64, 0.949}, {69, 68, 0.955},
        {69, 70, 0.955}, {69, 76, 0.943}, {69, 80, 0.925}, {72, 48, 0.866}, {72, 52, 0.867}, {72, 56, 0.902},
        {72, 58, 0.911}, {72, 62, 0.933}, {72, 64, 0.945}, {72, 66, 0.95},  {72, 70, 0.954}, {72, 74, 0.954},
        {72, 76, 0.953}, {72, 80, 0.945}, {75, 50, 0.866}, {75, 52, 0.846}, {75, 58, 0.895}, {75, 62, 0.92},
        {75, 64, 0.93},  {75, 70, 0.951}, {75, 74, 0.955}, {75, 76, 0.955}, {78, 52, 0.866}, {78, 56, 0.863},
        {78, 58, 0.879}, {78, 64, 0.918}, {78, 68, 0.936}, {78, 70, 0.943}, {78, 76, 0.954}, {78, 80, 0.954},
        {81, 54, 0.866}, {81, 60, 0.877}, {81, 62, 0.89},  {81, 64, 0.904}, {81, 68, 0.925}, {81, 70, 0.933},
        {81, 72, 0.945}, {81, 76, 0.951}, {81, 78, 0.954}, {81, 80, 0.955}, {84, 58, 0.845}, {84, 62, 0.876},
        {84, 64, 0.89},  {84, 70, 0.933}, {84, 74, 0.939}, {84, 76, 0.945}, {87, 58, 0.866}, {87, 62, 0.859},
        {87, 64, 0.874}, {87, 70, 0.91},  {87, 74, 0.929}, {87, 76, 0.936}, {90, 60, 0.866}, {90, 62, 0.843},
        {90, 64, 0.859}, {90, 68, 0.886}, {90, 70, 0.902}, {90, 74, 0.918}, {90, 78, 0.936}, {90, 80, 0.945}};
    for (int k = 0; k < GF_COUNT(machines); k++) {
        const GfCase *spec = generated((int)machines[k][0], (int)machines[k][1], 3, 2, "pitch: 1");
        sample_near(spec->machine.winding.factor, machines[k][2], 1e-3);
    }
    sample_near(generated(12, 20, 3, 2, "")->machine.winding.factor, 0.5, 1e-12);
}

static void other_windings_have_the_published_factors(void **state)
{
    (void)state;
    static const struct {
        int slots, poles, phases, layers, pitch;
        double factors[3]; /* of harmonics 1, 5 and 7, where known */
    } machines[] = {{18, 16, 3, 2, 1, {0.9452, 0.1398, 0.0607}},
                    {18, 16, 3, 1, 1, {0.9452, 0.1398, 0.0607}},
                    {12, 8, 3, 1, 1, {0.866, 0.866, 0.866}},
                    {12, 10, 3, 1, 1, {0.9659, 0.2588, 0.2588}},
                    {24, 22, 3, 1, 1, {0.9577, 0.2053, 0.1576}},
                    {24, 4, 3, 1, 6, {0.9659, 0.2588, 0.2588}},
                    {24, 4, 3, 2, 5, {0.933, 0.067, 0.067}},
                    {12, 2, 3, 2, 5, {0.933013}},
                    {12, 2, 3, 1, 6, {0.96592583, 0.25881905, 0.25881905}},
                    {45, 10, 9, 2, 4, {0.9848}},
                    {4, 4, 1, 2, 1, {1.0}}};
    static const int harmonics[] = {1, 5, 7};
    for (int k = 0; k < GF_COUNT(machines); k++) {
        char pitch[32];
        (void)snprintf(pitch, sizeof pitch, "pitch: %d", machines[k].pitch);
        const GfCase *spec =
            generated(machines[k].slots, machines[k].poles, machines[k].phases, machines[k].layers, pitch);
        sample_near(spec->machine.winding.factor, machines[k].factors[0], 1e-3);
        for (int j = 0; j < 3 && machines[k].factors[j] > 0; j++) {
            sample_near(cabs(phasor(spec, 0, harmonics[j])), machines[k].factors[j], 1e-3);
        }
    }
}

static void one_layer_takes_the_best_pitch_that_balances(void **state)
{
    (void)state;
    /* Three spokes 20 deg apart, less what a pitch of 10/9 of a pole loses. */
    const double factor = sin(100 * GF_DEGREE) * 0.5 / (3 * sin(10 * GF_DEGREE));
    sample_near(generated(18, 4, 3, 1, "")->machine.winding.factor, factor, 1e-12);
    sample_near(generated(36, 8, 3, 1, "")->machine.winding.factor, factor, 1e-12);
    sample_near(generated(12, 10, 6, 1, "")->machine.winding.factor, sin(75 * GF_DEGREE), 1e-12);
}

static void assert_fills_each_place_once(const GfWindingSpec *winding, int slots, int layers)
{
    int taken[2][64] = {{0}};
    assert_int_equal(2 * winding->coil_count, slots * layers);
    for (int k = 0; k < 2 * winding->coil_count; k++) {
        const GfCoilSpec *coil = &winding->coils[k / 2];
        assert_int_equal(taken[coil->layer[k % 2]][coil->slot[k % 2]]++, 0);
    }
}

/* The classical condition: slots / gcd(slots, pole pairs) is a multiple of the phases, and in one layer the slots are
 * an even number. */
static void a_winding_exists_just_where_theory_says(void **state)
{
    (void)state;
    for (int k = 0; k < 3 * 2 * 16 * 9; k++) {
        const int phases = 3 + 2 * (k % 3);
        const int layers = 1 + k / 3 % 2;
        const int poles = 2 + 2 * (k / 6 % 16);
        const int slots = phases * (1 + k / 96);
        const bool possible = slots / gf_gcd(slots, poles / 2) % phases == 0 && slots * layers % 2 == 0;
        const GfCase *spec = NULL;
        assert_int_equal(generate(slots, poles, phases, layers, "", &spec), possible ? GF_OK : GF_UNSOLVABLE);
        for (int phase = 0; possible && phase < phases; phase++) {
            assert_lags(spec, phase, 360.0 * phase / phases);
            assert_fills_each_place_once(&spec->machine.winding, slots, layers);
            assert_true(spec->machine.winding.factor > 0.01);
        }
    }
}

static void refusals_say_why(void **state)
{
    (void)state;
    sample_fails("", SETTINGS(WINDING ".poles=12"), GF_UNSOLVABLE,
                 "12 slots and 12 poles have no balanced 3-phase winding: the slots lie at 2 electrical angles");
    sample_fails("supply: {kind: current, rms_A: 1}", SETTINGS(WINDING ".poles=2"), GF_UNSOLVABLE,
                 "a winding for 2 poles links no flux of 4 magnets");
    (void)sample_with(SETTINGS(WINDING ".poles=2", "supply={kind: current, rms_A: 1}",
                               "machine.rotor.magnets={count: 22, width_deg: 12}"));
    sample_fails("", SETTINGS(WINDING ".pitch=6"), GF_UNSOLVABLE, "links no flux");
    sample_fails("", SETTINGS("machine.stator.slots.count=9"), GF_UNSOLVABLE, "try two layers");
    sample_fails("", SETTINGS(WINDING "={phases: 6, set_shift_electrical_deg: 30}"), GF_UNSOLVABLE, "multiples of 60");
    sample_fails("", SETTINGS(WINDING ".layout=[[A, -C, B, -A, C, -B]]"), GF_BAD_INPUT, "each of the 12 slots");
    sample_fails("", SETTINGS(WINDING ".layout=[[A, -C, B, A, C, -B, A, -C, B, -A, C, -B]]"), GF_BAD_INPUT,
                 "phase A does not balance: it has 3 + sides and 1 - sides");
    sample_fails("", SETTINGS(WINDING ".layout=[[A, -D, B, -A, C, -B, A, -C, B, -A, C, -B]]"), GF_BAD_INPUT,
                 "no phase 'D'");
    sample_fails("", SETTINGS(WINDING "={pitch: 2, layout: [[A, -C, B, -A, C, -B, A, -C, B, -A, C, -B]]}"),
                 GF_BAD_INPUT, "the layout's coil in slot 1 spans 3");
    sample_fails("", SETTINGS(WINDING ".layout=[[A], [B]]"), GF_BAD_INPUT, "needs `layers: stacked`");
    sample_fails("", SETTINGS(WINDING "={stars: [[A, B]], deltas: [[A, B, C]]}"), GF_BAD_INPUT, "wired twice");
}

static void eighteen_slots_and_twenty_poles_repeat_with_one_sign(void **state)
{
    (void)state;
    const GfCoilSpec *coils = generated(18, 20, 3, 2, "")->machine.winding.coils;
    for (int k = 0; k < 9; k++) {
        assert_int_equal(coils[k + 9].phase, coils[k].phase);
        assert_int_equal(coils[k + 9].layer[0], coils[k].layer[0]);
    }
}

static void sets_lie_at_their_shift(void **state)
{
    (void)state;
    const GfCase *spec = generated(24, 4, 6, 2, "");
    assert_lags(spec, 1, 120);
    assert_lags(spec, 3, 30);
    assert_lags(spec, 5, 270);
    sample_near(spec->machine.winding.factor, 1, 1e-12);
    assert_lags(generated(24, 4, 6, 2, "set_shift_electrical_deg: 0"), 3, 0);
    assert_lags(generated(24, 4, 6, 1, "set_shift_electrical_deg: 60"), 3, 60);
    assert_lags(generated(48, 4, 6, 2, "set_shift_electrical_deg: -15"), 4, 105);
    assert_lags(generated(36, 4, 9, 2, "sets: 3"), 6, 40);
    assert_lags(generated(24, 4, 6, 2, "stars: [[A, C, E], [B, D, F]]"), 1, 30);
    assert_lags(generated(8, 2, 2, 2, ""), 1, 90);
    assert_lags(generated(8, 6, 4, 1, ""), 1, 90);
    sample_near(generated(12, 10, 6, 2, "")->machine.winding.factor, cos(15 * GF_DEGREE), 1e-12);
    assert_lags(sample_with(SETTINGS(WINDING "={phases: [U1, U2, V1, V2, W1, W2], poles: 2}")), 2, 120);
}

static void assert_coil(const GfCoilSpec *coil, int name, int go, int back, int path)
{
    assert_int_equal(coil->name + 1, name);
    assert_int_equal(coil->slot[0] + 1, go);
    assert_int_equal(coil->slot[1] + 1, back);
    assert_int_equal(coil->path, path);
}

static void typed_sides_pair_by_the_shortest_span(void **state)
{
    (void)state;
    const GfCase *spec =
        sample_with(SETTINGS(WINDING "={paths: 2, layout: [[A, -C, B, -A, C, -B, A, -C, B, -A, C, -B]]}"));
    assert_coil(&spec->machine.winding.coils[0], 1, 1, 4, 0);
    assert_coil(&spec->machine.winding.coils[5], 11, 11, 2, 1);
    spec = sample_with(SETTINGS(WINDING "={pitch: 3, layout: [[A+, C-, B+, A-, C+, B-, A+, C-, B+, A-, C+, B-]]}"));
    assert_coil(&spec->machine.winding.coils[5], 11, 11, 2, 0);
    spec = sample_with(SETTINGS(WINDING ".layout=[[A, -A, -B, B, C, -C, -A, A, B, -B, -C, C]]"));
    assert_coil(&spec->machine.winding.coils[3], 8, 8, 7, 0);
    spec = sample_with(SETTINGS(WINDING "={layers: side-by-side, layout: [[A, -A, -B, B, C, -C, -A, A, B, -B, -C, C], "
                                        "[A, B, -B, -C, C, A, -A, -B, B, C, -C, -A]]}",
                                "machine.rotor.magnets=null"));
    assert_coil(&spec->machine.winding.coils[0], 1, 1, 12, 0);
    assert_coil(&spec->machine.winding.coils[1], 2, 1, 2, 0);
    assert_int_equal(spec->machine.winding.poles, 10);
    spec = sample_with(SETTINGS(WINDING "={phases: [A], layout: [A, 0, 0, -A, 0, 0, 0, 0, 0, 0, 0, 0]}"));
    assert_int_equal(spec->machine.winding.coil_count, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(tooth_coils_have_the_published_factors),
                                       cmocka_unit_test(other_windings_have_the_published_factors),
                                       cmocka_unit_test(a_winding_exists_just_where_theory_says),
                                       cmocka_unit_test(one_layer_takes_the_best_pitch_that_balances),
                                       cmocka_unit_test(refusals_say_why),
                                       cmocka_unit_test(eighteen_slots_and_twenty_poles_repeat_with_one_sign),
                                       cmocka_unit_test(sets_lie_at_their_shift),
                                       cmocka_unit_test(typed_sides_pair_by_the_shortest_span)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
