/* A model's responses, against closed forms, finite differences, other methods and other orders of asking. */
#include "sample_field.h"

static void assert_same(const GfResponse *a, const GfResponse *b, double share)
{
    const double *matrices[][2] = {{a->inductance, b->inductance}, {a->slope, b->slope}, {a->force[0], b->force[0]}};
    for (int j = 0; j < GF_COUNT(matrices); j++) {
        double largest = 0;
        for (int k = 0; k < a->sources * a->sources; k++) {
            largest = fmax(largest, fabs(matrices[j][0][k]));
        }
        for (int k = 0; k < a->sources * a->sources; k++) {
            sample_near(matrices[j][0][k], matrices[j][1][k], share * largest);
        }
    }
}

static void assert_slope(const char *const *settings)
{
    const double step = 1e-4;
    SampleField sample;
    sample_open(settings, GF_METHOD_AUTO, &sample);
    for (int j = 0; j < sample.machine.circuit_count; j++) {
        const double after = sample_row(&sample, sample_respond(&sample, 0.7 + step)->inductance, j);
        const double before = sample_row(&sample, sample_respond(&sample, 0.7 - step)->inductance, j);
        sample_near(sample_row(&sample, sample_respond(&sample, 0.7)->slope, j), (after - before) / (2 * step), 2e-6);
    }
    sample_close(&sample);
}

/* The slope comes from Maxwell's stress, and the inductance from the sources' linkage. */
static void the_stress_is_the_slope_of_the_inductance(void **state)
{
    (void)state;
    for (int k = 0; k < sample_machine_count; k++) {
        assert_slope(sample_machines[k]);
    }
    assert_slope(SETTINGS("accuracy=draft", "machine.rotor.radius_mm=48", "machine.stator.skew={angle_deg: 20}",
                          "machine.rotor.skew={angle_deg: -9, steps: 3}", "faults.dynamic_eccentricity.offset_mm=1"));
}

static void the_methods_agree(void **state)
{
    (void)state;
    for (int k = 0; k < sample_machine_count; k++) {
        SampleField direct;
        sample_open(sample_machines[k], GF_METHOD_LAPACK, &direct);
        const GfResponse *expected = sample_respond(&direct, 1.3);
        for (GfMethod method = GF_METHOD_SCALAPACK; method <= GF_METHOD_KRYLOV; method++) {
            SampleField other;
            sample_open(sample_machines[k], method, &other);
            assert_same(expected, sample_respond(&other, 1.3), 1e-10);
            sample_close(&other);
        }
        sample_close(&direct);
    }
}

/* Positions a period apart share factors, and the Krylov method has none to share. */
static void shared_factors_serve_every_period(void **state)
{
    (void)state;
    static const char *const faults[] = {"faults.demagnetised={magnet: 1, loss: 0.5}",
                                         "faults.static_eccentricity={offset_mm: 1, direction_deg: 50}",
                                         "faults.dynamic_eccentricity={offset_mm: 1, direction_deg: 50}"};
    for (int k = 0; k < GF_COUNT(faults); k++) {
        const char *const *settings =
            SETTINGS("machine.rotor.radius_mm=48", "accuracy=draft", faults[k], "machine.stator.winding.poles=4",
                     "machine.rotor.magnets={mounting: inset, count: 10, width_deg: 25}");
        SampleField samples[3];
        sample_open(settings, GF_METHOD_LAPACK, &samples[0]);
        sample_open(settings, GF_METHOD_KRYLOV, &samples[1]);
        for (int degrees = -400; degrees < 400; degrees += 54) {
            assert_same(sample_respond(&samples[0], degrees * GF_DEGREE),
                        sample_respond(&samples[1], degrees * GF_DEGREE), 1e-10);
        }
        sample_open(settings, GF_METHOD_LAPACK, &samples[2]);
        assert_same(sample_respond(&samples[0], 356 * GF_DEGREE), sample_respond(&samples[2], 356 * GF_DEGREE), 0);
        for (int j = 0; j < 3; j++) {
            sample_close(&samples[j]);
        }
    }
}

/* A slot that is a hair off its place, or a rotor a hair off centre, leaves no symmetry to use. */
static void symmetry_changes_nothing(void **state)
{
    (void)state;
    static const char *const hairs[] = {"machine.stator.slots={count: null, centres_deg: [0, 30, 60, 90, 120, 150, "
                                        "180, 210, 240, 270, 300, 330.0000001]}",
                                        "faults.dynamic_eccentricity.offset_mm=1e-8"};
    for (int k = 0; k < GF_COUNT(hairs); k++) {
#define INSET "machine.rotor.magnets.mounting=inset", "faults.demagnetised={magnet: 2, loss: 0.4}"
        SampleField even;
        SampleField uneven;
        sample_open(SETTINGS(INSET), GF_METHOD_AUTO, &even);
        sample_open(SETTINGS(INSET, hairs[k]), GF_METHOD_AUTO, &uneven);
        assert_int_equal(gf_model_plan(even.model)->blocks, 3);
        assert_int_equal(gf_model_plan(uneven.model)->blocks, 1);
        assert_same(sample_respond(&even, 0.2), sample_respond(&uneven, 0.2), 2e-6);
        sample_close(&even);
        sample_close(&uneven);
    }
}

/* Two eccentric circles map to concentric ones, keeping angles. A pair of thin wires on the iron of a concentric gap
 * has a series in closed form, and the mutual inductance of two pairs is not changed by the map. */
static double mapped_mutual(double outer, double inner, double offset, const double sides[2][2])
{
    const double sum = (outer * outer + offset * offset - inner * inner) / (offset * outer);
    const double pole = (sum - sqrt(sum * sum - 4)) / 2;
    const double ratio = fabs(((offset + inner) / outer - pole) / (1 - pole * (offset + inner) / outer));
    double mutual = 0;
    for (int k = 0; k < 4; k++) {
        const double complex p = gf_phasor(sides[0][k / 2]);
        const double complex q = (offset + inner * gf_phasor(sides[1][k % 2])) / outer;
        const double apart = carg((p - pole) / (1 - pole * p)) - carg((q - pole) / (1 - pole * q));
        for (int n = 1; n < 20000; n++) {
            mutual += (k == 0 || k == 3 ? 1 : -1) * cos(n * apart) / (n * sinh(fmin(-n * log(ratio), 100)));
        }
    }
    return GF_MU0 / GF_PI * mutual;
}

static void an_eccentric_gap_is_exact(void **state)
{
    (void)state;
    static const char coils[] = "machine.search_coils=[{on: stator, centre_deg: 10, span_deg: 80, width_deg: 0.05}, "
                                "{on: rotor, centre_deg: 40, span_deg: 100, width_deg: 0.05}]";
    static const char *const gaps[][2] = {{"machine.rotor.radius_mm=48", "faults.static_eccentricity.offset_mm=2.7"},
                                          {"machine.rotor.radius_mm=50", "faults.static_eccentricity.offset_mm=0.3"},
                                          {"machine.rotor.radius_mm=21", "faults.static_eccentricity.offset_mm=27"}};
    for (int k = 0; k < GF_COUNT(gaps); k++) {
        SampleField sample;
        sample_open(SETTINGS(gaps[k][0], gaps[k][1], "machine.rotor.magnets=null", "machine.stator.slots=null",
                             "machine.stator.winding=null", "supply=null", "accuracy=fine", coils),
                    GF_METHOD_AUTO, &sample);
        const double sides[2][2] = {{-30 * GF_DEGREE, 50 * GF_DEGREE}, {-10 * GF_DEGREE + 0.1, 90 * GF_DEGREE + 0.1}};
        const double expected = sample.machine.length * mapped_mutual(0.051, sample.machine.parts[GF_ROTOR].radius,
                                                                      creal(sample.machine.fixed_offset), sides);
        sample_near(sample_respond(&sample, 0.1)->inductance[1], expected, 2e-6 * expected);
        sample_close(&sample);
    }
}

/* Behind a shallow section, the corners of a narrow opening face the middle of a wide aperture. Sections of one
 * width are one cell, so the same slot can be drawn without that aperture. */
static void a_shallow_section_is_resolved(void **state)
{
    (void)state;
#define OPENING "machine.stator.slots.sections=[{width_deg: 2, depth_mm: 2}, "
    SampleField split;
    SampleField whole;
    sample_open(SETTINGS(OPENING "{width_deg: 25, depth_mm: 0.2, holds: winding}, "
                                 "{width_deg: 25, depth_mm: 9.8, holds: winding}]"),
                GF_METHOD_AUTO, &split);
    sample_open(SETTINGS(OPENING "{width_deg: 25, depth_mm: 10, holds: winding}]"), GF_METHOD_AUTO, &whole);
    const double expected = sample_respond(&whole, 0)->inductance[0];
    sample_near(sample_respond(&split, 0)->inductance[0], expected, 2e-4 * expected);
    sample_close(&split);
    sample_close(&whole);
}

static void scenarios_share_a_model(void **state)
{
    (void)state;
    SampleField sample;
    sample_open(SETTINGS("faults.demagnetised={magnet: 3, loss: 0.2}"), GF_METHOD_AUTO, &sample);
    static const char *const others[] = {"faults.demagnetised={magnet: 3, loss: 0}",
                                         "faults.demagnetised={magnet: 2, loss: 0.2}"};
    for (int k = 0; k < GF_COUNT(others); k++) {
        GfMachine machine;
        GfModel *model = NULL;
        assert_int_equal(gf_machine_build(sample_with(SETTINGS(others[k])), &sample.arena, &machine), GF_OK);
        assert_int_equal(gf_models_get(sample.models, &machine, &model), GF_OK);
        assert_true((model == sample.model) == (k == 0));
        gf_models_trim(sample.models);
    }
    sample_close(&sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_stress_is_the_slope_of_the_inductance),
                                       cmocka_unit_test(the_methods_agree),
                                       cmocka_unit_test(shared_factors_serve_every_period),
                                       cmocka_unit_test(symmetry_changes_nothing),
                                       cmocka_unit_test(an_eccentric_gap_is_exact),
                                       cmocka_unit_test(a_shallow_section_is_resolved),
                                       cmocka_unit_test(scenarios_share_a_model)};
    return cmocka_run_group_tests(tests, sample_start, sample_stop);
}
