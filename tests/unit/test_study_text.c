/* Study files as people type and save them, and the stated limits. */
#include "sample_study.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>

enum { ROOM = 8192 };

static const char *edited(const char *from, const char *to)
{
    static char text[ROOM];
    char *end = text;
    assert_non_null(strstr(sample_text, from));
    for (const char *at = sample_text; *at;) {
        const bool found = strncmp(at, from, strlen(from)) == 0;
        end = found ? stpcpy(end, to) : stpncpy(end, at, 1);
        at += found ? strlen(from) : 1;
    }
    *end = 0;
    return text;
}

static void assert_means_the_sample(const char *bytes, size_t size)
{
    GfStudy *study = NULL;
    if (gf_study_parse("s.yaml", bytes, size, 0, NULL, &study) != GF_OK) {
        fail_msg("%s", gf_error_message());
    }
    assert_string_equal(gf_study_digest(study), gf_study_digest(sample_load("", NULL)));
    gf_study_free(study);
}

static void assert_refused(const char *text, const char *words)
{
    GfStudy *study = NULL;
    const GfStatus status = gf_study_parse("s.yaml", text, strlen(text), 0, NULL, &study);
    sample_holds(status == GF_OK ? "no error" : gf_error_message(), words);
    assert_int_equal(status, GF_BAD_INPUT);
    assert_null(study);
}

static void any_encoding_reads_alike(void **state)
{
    (void)state;
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
    for (int k = 0; k < 2 * GF_COUNT(encodings) - 1; k++) {
        char plain[ROOM];
        char bytes[ROOM];
        (void)snprintf(plain, sizeof plain, "%s# 30\xC2\xB0\r\n%s", k % 2 ? "\xEF\xBB\xBF" : "", edited("\n", "\r\n"));
        char *from = plain;
        char *to = bytes;
        size_t left = strlen(plain);
        size_t room = sizeof bytes;
        iconv_t converter = iconv_open(encodings[k / 2], "UTF-8");
        assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
        (void)iconv_close(converter);
        assert_means_the_sample(bytes, sizeof bytes - room);
    }
    (void)sample_load("title: Pr\xFC"
                      "fstand\n",
                      NULL);
    sample_holds(sample_case(0)->notes[0], "Windows-1252");
    sample_fails("title: \xCC\xEE\xF2\xEE\xF0 12", NULL, GF_BAD_INPUT, "s.yaml:15:8: this text is not in UTF-8");
}

static void other_spellings_mean_the_same(void **state)
{
    (void)state;
    static const char *const edits[][2] = {
        {"\n", "\r"},
        {"\n", "\t \n\t\n\t# remark\n"},
        {": ", ":\t"},
        {" ", "\xC2\xA0"},
        {"length_mm: 100", "Length_MM: 1e2"},
        {"length_mm: 100", "length-mm: '+100.'"},
        {"1.2}", "1200E-3}"},
        {"count: 12", "count: 012.0"},
        {"holds: winding", "HOLDS: Winding"},
        {"format: 1", "%YAML 1.1\n---\nformat: !!int 1\nfaults:"},
        {"1.2}\n", "1.2}\n---\n\x1A"},
        {"{width_deg: 3, depth_mm: 2}\n        - {", "&first {width_deg: 3, depth_mm: 2}\n        - {<<: *first, "}};
    for (int k = 0; k < GF_COUNT(edits); k++) {
        const char *text = edited(edits[k][0], edits[k][1]);
        assert_means_the_sample(text, strlen(text));
    }
    const GfCase *spec = sample_with(SETTINGS("machine.rotor.magnets.magnetization=Halbach", "speed_rpm=\xE2\x88\x92"
                                                                                             "60"));
    assert_int_equal(spec->machine.parts[GF_ROTOR].magnets.magnetisation, GF_HALBACH);
    sample_near(spec->speed, -GF_TURN, 1e-14);
}

static void phases_may_look_like_truth_values_or_numbers(void **state)
{
    (void)state;
    const GfCase *spec =
        sample_with(SETTINGS("machine.stator.winding={phases: [N, Y, 1], stars: [N, Y, 1], layout: "
                             "[N, -1, +Y, -N, 1, -Y, N, -1, Y, -N, 1, -y]}",
                             "supply={kind: fixed, currents_A: {1: 5, N: -2}}", "faults.open_phases=Y"));
    assert_string_equal(spec->machine.winding.phases[2], "1");
    sample_near(spec->machine.winding.factor, 1, 1e-12);
    sample_near(spec->supply.currents[2], 5, 0);
    assert_int_equal(spec->faults.winding.open_phases[0], 1);
}

static void slips_are_named_with_their_place(void **state)
{
    (void)state;
    static const char *const edits[][3] = {
        {"length_mm", "lenght_mm", "s.yaml:3:3: unknown key 'lenght_mm' in machine; did you mean 'length_mm'?"},
        {"length_mm", "length_m", "did you mean 'length_mm'?"},
        {"radius_mm: 50", "radius: 50", "s.yaml:13:5: unknown key 'radius' in rotor; did you mean 'radius_mm'?"},
        {"    winding:", "  winding:", "it belongs in machine.stator"},
        {"  length_mm", "\tlength_mm", "s.yaml:3:1: this line is indented with a tab"},
        {"mm: 51", "mm: 50,5", "s.yaml:5:16: radius_mm is '50,5', which is not a number; write a decimal point"},
        {"1.2}", "1,2}", "remanence_T has a decimal comma; write 1.2"},
        {"format: 1", "format: 1\npositions_deg: [0, 7,5, 15]", "7,5 looks like a decimal comma"},
        {"mm: 100", "mm: 100 mm", "write the number alone"},
        {"mm: 100", "mm: .nan", "s.yaml:3:14: length_mm is not finite"},
        {"mm: 100", "mm: -.inf", "not finite"},
        {"mm: 100", "mm: 1e999", "not finite"},
        {"mm: 100", "mm: -100", "it must be at least"},
        {"mm: 100", "mm:", "length_mm has no value"},
        {"mm: 100", "mm: [100, 200]", "to try several, use `sweep`"},
        {"mm: 100", "mm: 100\n  length_mm: 90", "s.yaml:4:3: duplicate key 'length_mm': it is on line 3 too"},
        {"mm: 100", "mm: 100\n  LENGTH_mm: 90", "duplicate key 'length_mm'"},
        {"mm: 100", "mm:100", "a space after its colon"},
        {"turns: 20", "turns:20", "a colon and a space"},
        {"turns: 20", "turns: 20.5", "whole number"},
        {"turns: 20, ", "", "s.yaml:11:5: winding needs the key 'turns'"},
        {"    radius_mm: 50\n", "", "s.yaml:12:3: rotor needs the key 'radius_mm'"},
        {"holds: winding", "holds: copper", "it can be air, winding or bar"},
        {"[A, B, C]", "[A, B, C", "a comma or a closing bracket"},
        {"[A, B, C]", "[A, B, A]", "names A twice"},
        {"format: 1", "format: 1\ntitle: Motor: new", "put quotes round"},
        {"format: 1", "format: 2\nnovelty: 1", "reads format 1"},
        {"format: 1\n", "", "needs the line `format: 1`"},
        {"format: 1", "format: 1\n---", "a second YAML document"},
        {"format: 1", "format: !include other.yaml", "the tag !include"},
        {"format: 1", "format: &a [*a]", "a finished anchor"},
        {"format: 1", "format: 1\nsupply: {rms_A: 3}", "no use for rms_A when its kind is none"}};
    for (int k = 0; k < GF_COUNT(edits); k++) {
        assert_refused(edited(edits[k][0], edits[k][1]), edits[k][2]);
    }
    assert_refused("", "s.yaml:1:1: the file is empty");
    assert_refused("time,current\n0,1\n", "this is not a study");
    assert_int_equal(sample_with(SETTINGS("positions_deg=[0,5,10]"))->position_count, 3);
}

static void limits_are_refused(void **state)
{
    (void)state;
    char text[ROOM] = "title: ";
    memset(text + strlen(text), '[', 4000);
    assert_refused(text, "nested deeper than the limit of 32");
    char *end = stpcpy(text, "a0: &a0 [x, x, x, x]\n");
    for (int k = 0; k < 20; k++) {
        end += snprintf(end, 100, "a%d: &a%d [*a%d, *a%d, *a%d, *a%d]\n", k + 1, k + 1, k, k, k, k);
    }
    assert_refused(text, "more than the limit of 2000000 values");
    end = text + snprintf(text, 2000, "a0: &a0 %01500d\n", 0);
    for (int k = 0; k < 8; k++) {
        end += snprintf(end, 100, "a%d: &a%d [*a%d, *a%d, *a%d, *a%d]\n", k + 1, k + 1, k, k, k, k);
    }
    assert_refused(text, "more than the limit of 2000000 values");
    end = stpcpy(text, "a0: &a0 x\n");
    for (int k = 0; k < 40; k++) {
        end += snprintf(end, 100, "a%d: &a%d [*a%d]\n", k + 1, k + 1, k);
    }
    assert_refused(text, "nested deeper");
    GfStudy *study = NULL;
    assert_int_equal(gf_study_read("/dev/zero", 0, NULL, &study), GF_BAD_INPUT);
    sample_holds(gf_error_message(), "larger than the limit of 64 MiB");
    sample_fails("", SETTINGS("machine.stator.slots.count=1e9"), GF_BAD_INPUT, "the limit is 5000");
    sample_fails("positions_deg: {to: 360, step: 1e-9}", NULL, GF_BAD_INPUT, "the limit is 10000000");
    sample_fails("sweep: {speed_rpm: {to: 1, count: 1e5}, machine.length_mm: {from: 1, to: 2, count: 1e5}}", NULL,
                 GF_BAD_INPUT, "10000000000 scenarios; the limit is 100000000");
}

static void the_digest_says_what_differs(void **state)
{
    (void)state;
    const char *more = "supply: {kind: current, rms_A: 10}\nscenarios: [{name: a}, {name: b, speed_rpm: 5}]\n";
    char digest[ROOM];
    (void)snprintf(digest, sizeof digest, "%s", gf_study_digest(sample_load(more, NULL)));
    const uint64_t fingerprint = gf_study_fingerprint(sample_load(more, NULL));
    assert_int_equal(gf_study_compare(sample_load(more, SETTINGS("supply.rms_A=1e1")), digest), GF_OK);
    assert_true(gf_study_fingerprint(sample_load(more, SETTINGS("supply.rms_A=1e1"))) == fingerprint);
    static const char *const changes[][2] = {
        {"supply.rms_A=12", "supply.rms_A was 10 and is now 12"},
        {"supply.rms_A=10.000000000000002", "is now 10.000000000000002"},
        {"accuracy=fine", "accuracy was not given and is now fine"},
        {"scenarios.2.speed_rpm=6", "scenarios.2.speed_rpm was 5 and is now 6"},
        {"scenarios.1.supply={kind: none}", "scenarios.1.supply.kind was not given and is now none"},
        {"scenarios.1.supply=null", "scenarios.1.supply was not given and is now null"},
        {"sweep.speed_rpm=[1, 2]", "sweep.speed_rpm was not given and is now [1, 2]"}};
    for (int k = 0; k < GF_COUNT(changes); k++) {
        const GfStudy *study = sample_load(more, SETTINGS(changes[k][0]));
        assert_true(gf_study_fingerprint(study) != fingerprint);
        assert_int_equal(gf_study_compare(study, digest), GF_BAD_INPUT);
        sample_holds(gf_error_message(), changes[k][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_encoding_reads_alike),
                                       cmocka_unit_test(other_spellings_mean_the_same),
                                       cmocka_unit_test(phases_may_look_like_truth_values_or_numbers),
                                       cmocka_unit_test(slips_are_named_with_their_place),
                                       cmocka_unit_test(limits_are_refused),
                                       cmocka_unit_test(the_digest_says_what_differs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
