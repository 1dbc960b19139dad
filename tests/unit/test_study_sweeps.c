/* Scenarios, settings, sweeps and samples. */
#include "sample_study.h"

#include <stdio.h>
#include <string.h>

#define FED "supply: {kind: current, rms_A: 10, angle_deg: 20}\n"

static void scenarios_merge_mappings_and_replace_the_rest(void **state)
{
    (void)state;
    const GfStudy *study = sample_load(FED "faults: {open_phases: [A, B]}\n"
                                           "scenarios:\n"
                                           "- {name: merged, supply: {rms_A: 5}, faults: {open_phases: [C]}}\n"
                                           "- {name: replaced, supply: {kind: current, rms_A: 7}, faults: null}\n"
                                           "- {machine: {rotor: {radius_mm: 49}}}\n",
                                       NULL);
    assert_int_equal(gf_study_count(study), 3);
    const GfCase *spec = sample_case(0);
    sample_near(spec->supply.rms + spec->supply.angle / GF_DEGREE, 25, 1e-12);
    assert_int_equal(spec->faults.winding.open_phase_count, 1);
    spec = sample_case(1);
    sample_near(spec->supply.rms + spec->supply.angle, 7, 0);
    assert_int_equal(spec->faults.winding.open_phase_count, 0);
    spec = sample_case(2);
    assert_string_equal(spec->name, "scenario 3");
    sample_near(spec->machine.parts[GF_ROTOR].radius, 0.049, 1e-15);
    assert_int_equal(spec->machine.parts[GF_ROTOR].magnets.places.count, 4);
    sample_fails("scenarios: [{name: a}, {name: a}]", NULL, GF_BAD_INPUT, "two scenarios are named 'a'");
    sample_fails("scenarios: [{positions_deg: [1]}]", NULL, GF_BAD_INPUT, "the same for the whole study");
    sample_fails("scenarios: [{name: a}, {name: b, faults: {open_phases: [D]}}]", NULL, GF_BAD_INPUT,
                 "no phase 'D'; the phases are A, B, C (scenario 'b')");
}

static void scenarios_keep_their_places_anchors_and_settings(void **state)
{
    (void)state;
    (void)sample_load("Scenarios:\n"
                      "- &a {name: a, faults: {demagnetised: [&weak {magnet: 2, loss: 0.25}]}, speed_rpm: 60}\n"
                      "- {name: b, faults: {demagnetised: [*weak, {<<: *weak, magnet: 3}]}, supply: &s {kind: none}}\n"
                      "- {<<: *a, name: c, supply: *s}\n",
                      SETTINGS("scenarios.3.Speed_RPM=120"));
    const GfCase *spec = sample_case(1);
    assert_int_equal(spec->faults.demagnetised[1].magnet, 2);
    sample_near(spec->faults.demagnetised[1].loss, 0.25, 0);
    spec = sample_case(2);
    assert_string_equal(spec->name, "c");
    sample_near(spec->speed, 2 * GF_TURN, 1e-12);
    sample_near(spec->faults.demagnetised[0].loss, 0.25, 0);
    sample_fails("scenarios:\n- name: a\n  speed_rpm: fast", NULL, GF_BAD_INPUT, "s.yaml:17:14: speed_rpm is 'fast'");
}

static const GfStudy *with_many_scenarios(const char *last)
{
    static char text[20000];
    char *end = stpcpy(text, "scenarios:\n");
    for (int k = 0; k < 1000; k++) {
        end = stpcpy(end, "- {}\n");
    }
    (void)snprintf(end, 200, "- %s\n", last);
    return sample_load(text, NULL);
}

static void a_late_scenario_counts_in_the_digest(void **state)
{
    (void)state;
    static char digest[60000];
    (void)snprintf(digest, sizeof digest, "%s",
                   gf_study_digest(with_many_scenarios("{speed_rpm: 1, faults: {open_phases: [A]}}")));
    assert_int_equal(gf_study_compare(with_many_scenarios("{faults: {open_phases: A}, speed_rpm: 1.0}"), digest),
                     GF_OK);
    assert_int_equal(gf_study_compare(with_many_scenarios("{speed_rpm: 2, faults: {open_phases: [A]}}"), digest),
                     GF_BAD_INPUT);
    sample_holds(gf_error_message(), "scenarios.1001 was");
}

static void a_part_of_a_fault_leaves_a_healthy_scenario_healthy(void **state)
{
    (void)state;
    (void)sample_load("scenarios: [{name: healthy}, {name: weak, faults: {demagnetised: [{magnet: 2, loss: 1}],\n"
                      "                                                   static_eccentricity: {offset_mm: 0.1}}}]\n"
                      "sweep: {faults.demagnetised.1.loss: [0.25, 0.5]}",
                      SETTINGS("faults.static_eccentricity.direction_deg=90"));
    assert_int_equal(sample_case(1)->faults.demagnetised_count, 0);
    sample_near(sample_case(1)->faults.static_eccentricity.offset, 0, 0);
    sample_near(sample_case(3)->faults.demagnetised[0].loss, 0.5, 0);
    sample_near(sample_case(3)->faults.static_eccentricity.direction, GF_PI / 2, 1e-15);
    sample_fails(FED "scenarios: [{name: a, supply: {kind: none}}, {name: b}]\n"
                     "sweep: {faults.demagnetised.1.loss: [0.5], supply.rms_A: [1]}",
                 NULL, GF_BAD_INPUT, "no scenario has faults.demagnetised in full");
}

static void a_swept_kind_takes_its_own_amplitude(void **state)
{
    (void)state;
    (void)sample_load(FED "speed_rpm: 100\nsweep: {supply.kind: [current, voltage]}",
                      SETTINGS("supply.rms_V=24", "machine.stator.winding.resistance_ohm=1"));
    sample_near(sample_case(0)->supply.rms, 10, 0);
    sample_near(sample_case(1)->supply.rms, 24, 0);
}

static void the_last_swept_key_runs_fastest(void **state)
{
    (void)state;
    const GfStudy *study = sample_load(FED "scenarios: [{name: a}, {name: b}]\n"
                                           "sweep:\n"
                                           "  machine.stator.slots.sections.1.width_deg: [2, 4]\n"
                                           "  supply.rms_A: {from: 0, to: 0.4, count: 5}\n",
                                       NULL);
    assert_int_equal(gf_study_count(study), 20);
    const GfCase *spec = sample_case(18);
    assert_string_equal(spec->name, "b, width_deg=4, rms_A=0.3");
    sample_near(spec->supply.rms, 0.3, 0);
    sample_near(spec->machine.parts[GF_STATOR].slots.sections[0].width, 4 * GF_DEGREE, 1e-15);
    sample_near(sample_case(4)->supply.rms, 0.4, 0);
    assert_string_equal(gf_study_swept_key(study, 1).key, "supply.rms_A");
    assert_true(gf_study_swept_key(study, 1).numeric);
    assert_int_equal(gf_study_count(sample_load("sweep: {speed_rpm: {from: 0.1, to: 0.7, step: 0.1}}", NULL)), 7);
    (void)sample_load("sweep: {speed_rpm: {from: 1, to: 1000, count: 4, spacing: log}}", NULL);
    assert_string_equal(sample_case(2)->name, "speed_rpm=100");
    (void)sample_load("sweep: {faults.static_eccentricity.offset_mm: 0.1, faults.dynamic_eccentricity.offset_mm: 0}",
                      NULL);
    assert_string_equal(sample_case(0)->name, "static_eccentricity.offset_mm=0.1, dynamic_eccentricity.offset_mm=0");
    spec = sample_with(SETTINGS("positions_deg={from: 10, to: 12, step: 0.5}"));
    assert_int_equal(spec->position_count, 4);
    sample_near(spec->positions_deg[3], 11.5, 0);
}

static void a_sweep_is_never_written_out(void **state)
{
    (void)state;
    const GfStudy *study = sample_load(FED "sweep: {speed_rpm: {from: 1, to: 1e4, count: 1e4},\n"
                                           "        supply.rms_A: {from: 1, to: 1e4, count: 1e4}}",
                                       NULL);
    assert_int_equal(gf_study_count(study), 100000000);
    assert_string_equal(sample_case(99999998)->name, "speed_rpm=10000, rms_A=9999");
}

static void faulty_sweeps_are_refused_as_they_load(void **state)
{
    (void)state;
    static const char *const sweeps[][2] = {
        {"sweep: {supply.rms_B: [1]}", "s.yaml:15:9: unknown key 'rms_B' in supply; did you mean 'rms_A'?"},
        {"sweep: {supply.rms_A: [1, 2]}", "no use for rms_A"},
        {"scenarios: [{name: a}, {name: b}]\nsweep: {supply.rms_A: [1, 2]}", "no scenario has a kind that uses rms_A"},
        {"sweep: {supply: {rms_A: [1]}}", "write supply.rms_A"},
        {"sweep: {speed_rpm: []}", "has no values"},
        {"sweep: {speed_rpm: [1, .inf]}", "not finite"},
        {"sweep: {speed_rpm: every}", "`every` is for"},
        {"sweep: {speed_rpm: [1], Speed_rpm: [2]}", "sweep a key once"},
        {"sweep: {speed_rpm: {from: 1, to: 2}}", "either `count` or `step`"},
        {"sweep: {speed_rpm: {uniform: [0, 1]}}", "add `sampling"},
        {"sweep: {accuracy: [draft, fine]}", "the same for the whole study"},
        {"sweep: {machine.length_mm: {from: 10, to: -10, count: 3}}", "must be at least"},
        {"sweep: {machine.stator.winding.turns: {from: 1, to: 2, count: 3}}", "these steps are not"},
        {"sweep: {machine.stator.slots.sections.0.depth_mm: [1]}", "counted from 1"},
        {"sweep: {machine.stator.slots.sections.7.depth_mm: [1]}", "no item 7 of sections"}};
    for (int k = 0; k < GF_COUNT(sweeps); k++) {
        sample_fails(sweeps[k][0], NULL, GF_BAD_INPUT, sweeps[k][1]);
    }
}

static void one_impossible_point_spares_the_rest(void **state)
{
    (void)state;
    sample_fails("sweep: {faults.static_eccentricity.offset_mm: [1.2, 0.5]}", NULL, GF_UNSOLVABLE,
                 "s.yaml:15:48: the rotor touches");
    sample_near(sample_case(1)->faults.static_eccentricity.offset, 5e-4, 1e-18);
}

static void settings_win_over_scenarios_and_sweeps(void **state)
{
    (void)state;
    const char *more = FED "scenarios: [{name: a, supply: {rms_A: 1}}, {name: idle, supply: {kind: none}}]\n"
                           "sweep: {speed_rpm: [1, 2, 3]}\n";
    const GfStudy *study = sample_load(more, SETTINGS("supply.rms_A = 4", "speed_rpm=60", "title=a: b # c"));
    assert_int_equal(gf_study_count(study), 2);
    assert_string_equal(gf_study_title(study), "a: b # c");
    sample_near(sample_case(0)->supply.rms, 4, 0);
    sample_near(sample_case(1)->speed, GF_TURN, 1e-14);
    assert_int_equal(sample_case(1)->supply.kind, GF_SUPPLY_NONE);
    assert_int_equal(gf_study_count(sample_load(more, SETTINGS("scenarios=null", "sweep.supply.rms_A=[1, 2]"))), 6);
    (void)sample_load(FED, SETTINGS("supply.kind=none"));
    assert_int_equal(sample_case(0)->supply.kind, GF_SUPPLY_NONE);
    (void)sample_load("positions_deg: {from: 5, to: 9, count: 8}", SETTINGS("positions_deg={to: 3, step: 1}"));
    assert_int_equal(sample_case(0)->position_count, 3);
    sample_fails("", SETTINGS("speed_rmp=1"), GF_BAD_INPUT, "--set speed_rmp=1: unknown key");
    sample_fails("", SETTINGS("speed_rpm"), GF_BAD_INPUT, "KEY=VALUE");
    sample_fails("", SETTINGS("speed_rpm=1,5"), GF_BAD_INPUT, "decimal comma");
}

static void every_pattern_of_open_phases_comes_once(void **state)
{
    (void)state;
    const char *const *dual = SETTINGS("machine.stator.winding.phases=[A1, B1, C1, A2, B2, C2]");
    const GfStudy *study = sample_load("sweep: {faults.open_phases: {up_to: 6}}", dual);
    assert_int_equal(gf_study_count(study), 63);
    bool seen[64] = {true};
    for (int k = 0; k < 63; k++) {
        const GfCase *spec = sample_case(k);
        unsigned pattern = 0;
        for (int j = 0; j < spec->faults.winding.open_phase_count; j++) {
            pattern |= 1U << (unsigned)spec->faults.winding.open_phases[j];
        }
        assert_false(seen[pattern]);
        seen[pattern] = true;
    }
    assert_string_equal(sample_case(62)->name, "open_phases=A1 B1 C1 A2 B2 C2");
    study = sample_load("sweep: {faults.open_phases: {up_to: 2, at_least: 0, of: [A2, B2, C2]}}", dual);
    assert_int_equal(gf_study_count(study), 7);
    assert_string_equal(sample_case(0)->name, "open_phases=none");
    assert_string_equal(sample_case(5)->name, "open_phases=A2 C2");
}

static void a_fault_visits_every_coil_and_magnet(void **state)
{
    (void)state;
    const GfStudy *study =
        sample_load("speed_rpm: 1\nfaults: {shorted_turns: {turns: 2, resistance_ohm: 1}, demagnetised: {loss: 0.5}}\n"
                    "sweep: {faults.shorted_turns.1.slot: every, faults.demagnetised.1.magnet: every}",
                    SETTINGS("machine.stator.winding.resistance_ohm=1"));
    assert_int_equal(gf_study_count(study), 24);
    for (int k = 0; k < 24; k++) {
        const GfFaults *faults = &sample_case(k)->faults;
        assert_int_equal(faults->winding.shorts[0].coil * 4 + faults->demagnetised[0].magnet, k);
    }
    assert_int_equal(gf_study_count(sample_load("sweep: {faults.open_phases: every}", NULL)), 3);
    assert_int_equal(sample_case(2)->faults.winding.open_phases[0], 2);
    sample_fails(
        "faults: {demagnetised: {loss: 1}}\nsweep: {faults.demagnetised.1.magnet: every, machine.rotor.magnets."
        "count: [4, 2]}",
        NULL, GF_BAD_INPUT, "differ between the study's machines");
}

enum { SAMPLES = 500 };

static void a_latin_hypercube_fills_each_stratum_once(void **state)
{
    (void)state;
    (void)sample_load(FED "sampling: {method: latin-hypercube, count: 500, seed: 3}\n"
                          "sweep: {supply.rms_A: {uniform: [0, 500]}, speed_rpm: {normal: {mean: 100, deviation: 5}}}",
                      NULL);
    int filled[2][SAMPLES] = {{0}};
    double correlation = 0;
    for (int k = SAMPLES - 1; k >= 0; k--) {
        const GfCase *spec = sample_case(k);
        const double normal = (spec->speed / GF_RPM - 100) / 5;
        assert_int_equal(filled[0][(int)spec->supply.rms]++, 0);
        assert_int_equal(filled[1][(int)(SAMPLES * erfc(-normal / sqrt(2)) / 2)]++, 0);
        correlation += (spec->supply.rms / SAMPLES - 0.5) * sqrt(12) * normal / SAMPLES;
    }
    sample_near(correlation, 0, 3 / sqrt(SAMPLES));
    assert_string_equal(sample_case(41)->name, "sample=42");
}

static void a_draw_depends_on_its_seed_key_and_sample_alone(void **state)
{
    (void)state;
    const char *more = FED "sampling: {count: 10, seed: 3}\nsweep: {supply.rms_A: {uniform: [0, 1]}}";
    (void)sample_load(more, NULL);
    const double drawn = sample_case(7)->supply.rms;
    assert_true(sample_case(6)->supply.rms != drawn);
    const GfStudy *study = sample_load(more, SETTINGS("sampling.count=20", "sweep.speed_rpm=[1, 2]",
                                                      "sweep.machine.stator.winding.turns={uniform: [1, 3]}"));
    assert_int_equal(gf_study_count(study), 40);
    assert_string_equal(gf_study_swept_key(study, 0).key, "speed_rpm");
    sample_near(sample_case(27)->supply.rms, drawn, 0);
    int turns[4] = {0};
    for (int k = 0; k < 20; k++) {
        turns[sample_case(k)->machine.winding.turns]++;
    }
    assert_true(turns[1] && turns[2] && turns[3]);
    (void)sample_load(more, SETTINGS("sampling.seed=4"));
    assert_true(sample_case(7)->supply.rms != drawn);
}

static void a_normal_is_cut_at_the_range_of_its_key(void **state)
{
    (void)state;
    (void)sample_load(FED "sampling: {method: latin-hypercube, count: 500}\n"
                          "sweep: {supply.rms_A: {normal: {mean: 0, deviation: 1}}}",
                      NULL);
    double mean = 0;
    for (int k = 0; k < SAMPLES; k++) {
        mean += sample_case(k)->supply.rms / SAMPLES;
    }
    sample_near(mean, sqrt(2 / GF_PI), 3e-3);
}

static void magnets_scatter_independently(void **state)
{
    (void)state;
    (void)sample_load("sampling: {count: 500}\n"
                      "faults: {magnet_scatter: {deviation: 0.02}, demagnetised: [{magnet: 2, loss: 0.5}]}",
                      NULL);
    double mean = 0;
    double variance = 0;
    double covariance = 0;
    for (int k = 0; k < SAMPLES; k++) {
        const GfFaults *faults = &sample_case(k)->faults;
        assert_int_equal(faults->demagnetised_count, 5);
        for (int j = 1; j <= 4; j++) {
            const double loss = faults->demagnetised[j].loss / 0.02;
            assert_int_equal(faults->demagnetised[j].magnet, j - 1);
            mean += loss / (4 * SAMPLES);
            variance += loss * loss / (4 * SAMPLES);
            covariance += loss * faults->demagnetised[j % 4 + 1].loss / 0.02 / (4 * SAMPLES);
        }
    }
    const double error = 3 / sqrt(4 * SAMPLES);
    sample_near(mean, 0, error);
    sample_near(variance, 1, sqrt(2) * error);
    sample_near(covariance, 0, error);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(scenarios_merge_mappings_and_replace_the_rest),
                                       cmocka_unit_test(scenarios_keep_their_places_anchors_and_settings),
                                       cmocka_unit_test(a_late_scenario_counts_in_the_digest),
                                       cmocka_unit_test(a_part_of_a_fault_leaves_a_healthy_scenario_healthy),
                                       cmocka_unit_test(a_swept_kind_takes_its_own_amplitude),
                                       cmocka_unit_test(the_last_swept_key_runs_fastest),
                                       cmocka_unit_test(a_sweep_is_never_written_out),
                                       cmocka_unit_test(faulty_sweeps_are_refused_as_they_load),
                                       cmocka_unit_test(one_impossible_point_spares_the_rest),
                                       cmocka_unit_test(settings_win_over_scenarios_and_sweeps),
                                       cmocka_unit_test(every_pattern_of_open_phases_comes_once),
                                       cmocka_unit_test(a_fault_visits_every_coil_and_magnet),
                                       cmocka_unit_test(a_latin_hypercube_fills_each_stratum_once),
                                       cmocka_unit_test(a_draw_depends_on_its_seed_key_and_sample_alone),
                                       cmocka_unit_test(a_normal_is_cut_at_the_range_of_its_key),
                                       cmocka_unit_test(magnets_scatter_independently)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
