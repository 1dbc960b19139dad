/* One small recording, as many programs and people save it; and the files that must be refused. */
#include "base/numbers.h"
#include "study/recording.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static const double times[] = {0, 0.0005, 0.001}, first[] = {1.5, -2.25, 1250.5}, second[] = {0.25, 4, -8};

static const char *const alike[] = {
    "time,Ia,Ib\n0,1.5,0.25\n0.0005,-2.25,4\n0.001,1250.5,-8\n",
    "\xef\xbb\xbfTIME,IA,IB\r\n0,1.5,0.25\r\n0.0005,-2.25,4\r\n0.001,1250.5,-8",
    "time,Ia,Ib\r0,1.5,0.25\r0.0005,-2.25,4\r0.001,1250.5,-8\r",
    "Ib,Ia,t\n0.25,1.5,0\n4,-2.25,5e-4\n-8,1250.5,1E-3\n",
    "Zeit;Ia;Ib\nms;A;A\n0;1,5;0,25\n0,5;-2,25;4\n1;1.250,5;-8\n",
    "sep=;\ntime (s);Ia (A);Ib (A);\n0;1,5;0,25;\n0,0005;-2,25;4;\n0,001;1250,5;-8;\n;;;\n",
    "Bench 3, run 12\n\nTime [µs]\tIa [mA]\tIb [kA]\t\n0\t1500\t2.5e-4\t\n500\t-2250\t.004\t\n1000\t1250500\t-.008\n",
    "Time [\xb5s],Ia,Ib\n0,1.5,0.25\n500,-2.25,4\n1000,1250.5,-8\n",
    "\"time\",\"Ia\",\"Ib\"\n\"0\",\"1,5\",\"0,25\"\n\"0,0005\",\"-2,25\",\"4\"\n\"0,001\",\"1250,5\",\"-8\"\n",
    "time, Ia, Ib\n0, +1.5, .25\n0.0005, −2.25, 4.\n0.001, \"1,250.5\", -8\n",
    "X,Ia,Ib,Start,Increment,\nSequence,Amp,Amp,0.000000e+00,5.000000e-04\n0,1.5,0.25,\n1,-2.25,4,\n2,1250.5,-8,\n",
    "Model,MSO54\nSample Interval,5e-4\nRecord Length,3\n\nIa,Ib\n1.5,0.25\n-2.25,4\n1250.5,-8\n",
    "Sample rate: 2 kHz\nindex,Ia,Ib\n1,1.5,0.25\n2,-2.25,4\n3,1250.5,-8\n",
    "x-axis,Ia,Ib\nsecond,Ampere,Ampere\n+0.0E+00,+1.5E+00,+2.5E-01\n+5.0E-04,-2.25E+00,+4E+00\n+1E-03,1250.5,-8\n",
    "# time Ia Ib\n  0   1.5   0.25\n  0.0005  -2.25  4\n  0.001  1250.5  -8\n",
    "time\tIa\tIb\n0\t1.5\t250m\n500u\t-2.25\t4\n500u\t-2.25\t4\n1m\t1.2505k\t-8\n",
    ",time,Ia,Ib,note\n0,0,1.5,0.25,start\n1,0.0005,-2.25,4,\n2,0.001,1250.5,-8,\"end, at last\"\n",
    "time,Ia,Ib\n0,1.5,0.25\n\ntime,Ia,Ib\n0.0005,-2.25,4\n0.001,1250.5,-8\nMean,416.58,-1.25\n",
    "time（ms）,Ia,Ib\n０,１.５,0.25\n0.5,-2.25,4\n1,1250.5,-8\n",
    "time,Ia,Ib\n0 ms,1.5 A,0.25 A\n0.5 ms,-2.25 A,4 A\n1 ms,1250.5 A,-8 A\n",
};

static const char *const refused[][2] = {
    {"", "no columns of numbers"},
    {"time,Ia\n0,1\n", "from 2 to"},
    {"time,Ia\n0,1\n0.1,\n0.2,3\n0.3,4\n", "r.csv:3:2: row 3 has no value for Ia"},
    {"time,Ia\n0,\n0.1,2\n0.2,3\n0.3,4\n", "r.csv:2:2: row 2 has no value for Ia"},
    {"time,Ia\n0,1\n0.1,2\n0.2,3\n0.3\n", "r.csv:5:2: row 5 has no value for Ia"},
    {"time,Ia\n0,1\n,2\n0.2,3\n0.3,4\n", "r.csv:3:1: row 3 has no value for time"},
    {"time,Ia\ns,A\nn/a,1\n0.1,2\n0.2,3\n0.3,4\n", "r.csv:3:1: row 3 has \"n/a\" for time"},
    {"time,Ia\n0,1\n0.1,9.9E+37\n0.2,3\n", "beyond their range"},
    {"time,Ia\n0,1\n0.1,NaN\n0.2,3\n0.3,4\n", "row 3 has \"NaN\" for Ia, which is not a finite number"},
    {"time,Ia\n0,1\n0.1,#N/A\n0.2,3\n0.3,4\n", "row 3 has \"#N/A\""},
    {"time,Ia\n0,1\n0.2,2\n0.1,3\n", "the time in row 4"},
    {"time,Ia\n0,1\n0.1,2\n0.1,3\n0.2,3\n", "row 4 repeats the time of row 3"},
    {"time,Ia\n0,0,1,5\n0,1,2,5\n0,2,3,5\n", "with decimal commas put semicolons"},
    {"time;Ia\n0,0;1,5\n0,1;2.5\n0,2;3,5\n", "row 3 has \"2.5\" for Ia, whose decimal mark"},
    {"time (ms);Ia\n0;1,250\n1;2,500\n2;3,750\n", "row 2 has \"1,250\" for Ia, whose mark may be"},
    {"time,Ia\n0,1.5\n1,2.5\n2,3.5\n", "may as well count the samples"},
    {"time (min),Ia\n0,1.5\n0.1,2.5\n0.2,3.5\n", "not one of s, ms"},
    {"Ia,Ib\n1.5,2\n0.5,1\n2.5,3\n", "no column holds the time"},
    {"time,Ia,Ia\n0,1,1\n0.1,2,2\n", "columns 2 and 3 are both headed Ia"},
    {"time,Ia\n0,1 A\n0.1,2 V\n", "whose unit is not that of its column"},
};

static GfStatus read_channel(const char *bytes, size_t size, const GfRecordingHints *hints, const char *name,
                             GfArena *arena, GfRecording *recording, const GfChannel **channel)
{
    GF_TRY(gf_recording_parse("r.csv", bytes, size, hints, arena, recording));
    GF_TRY(gf_recording_find(recording, name, channel));
    return (*channel)->flaw ? GF_FAIL(GF_BAD_INPUT, "%s", (*channel)->flaw) : GF_OK;
}

static void expect_channel(const char *bytes, size_t size, const GfRecordingHints *hints, const char *name,
                           const double *values)
{
    GfArena arena = {0};
    GfRecording recording = {0};
    const GfChannel *channel = NULL;
    if (read_channel(bytes, size, hints, name, &arena, &recording, &channel) != GF_OK) {
        fail_msg("%s, for\n%s", gf_error_message(), bytes);
        return;
    }
    assert_int_equal(recording.samples, 3);
    for (int k = 0; k < 3; k++) {
        if (fabs(recording.time[k] - times[k]) > 1e-15 || fabs(channel->values[k] - values[k]) > 1e-11) {
            fail_msg("%s is %g at %g s, for\n%s", name, channel->values[k], recording.time[k], bytes);
        }
    }
    gf_arena_clear(&arena);
}

static void every_form_reads_the_same(void **state)
{
    (void)state;
    for (int k = 0; k < GF_COUNT(alike); k++) {
        expect_channel(alike[k], strlen(alike[k]), &(GfRecordingHints){0}, "ia", first);
        expect_channel(alike[k], strlen(alike[k]), &(GfRecordingHints){0}, "Ib", second);
    }
}

static void utf16_reads_in_either_order_with_or_without_its_mark(void **state)
{
    (void)state;
    for (int form = 0; form < 4; form++) {
        const int low = form % 2, mark = form / 2 * 2;
        char bytes[256] = {0};
        bytes[low] = mark ? '\xff' : '\0';
        bytes[1 - low] = mark ? '\xfe' : '\0';
        for (int k = 0; alike[4][k]; k++) {
            bytes[mark + 2 * k + low] = alike[4][k];
        }
        expect_channel(bytes, mark + 2 * strlen(alike[4]), &(GfRecordingHints){0}, "Ia", first);
    }
}

static void hints_settle_what_the_file_leaves_open(void **state)
{
    (void)state;
    const char *bare = "1.5,0.25\n-2.25,4\n1250.5,-8\n", *whole = "clock;Ia\n0;1,500\n500;-2,250\n1000;1250,500\n";
    expect_channel(bare, strlen(bare), &(GfRecordingHints){.sample_rate = 2000}, "2", second);
    expect_channel(whole, strlen(whole),
                   &(GfRecordingHints){.time_column = "clock", .time_unit = 1e-6, .decimal_mark = ','}, "Ia", first);
}

static void refusals_name_the_row_and_the_cause(void **state)
{
    (void)state;
    for (int k = 0; k < GF_COUNT(refused); k++) {
        GfArena arena = {0};
        GfRecording recording;
        const GfChannel *channel = NULL;
        const GfStatus status = read_channel(refused[k][0], strlen(refused[k][0]), &(GfRecordingHints){0}, "Ia", &arena,
                                             &recording, &channel);
        if (status != GF_BAD_INPUT || !strstr(gf_error_message(), refused[k][1])) {
            fail_msg("%s, for\n%s", status == GF_OK ? "accepted" : gf_error_message(), refused[k][0]);
        }
        gf_arena_clear(&arena);
    }
}

static void an_encoder_is_unwrapped_in_the_unit_that_it_shows(void **state)
{
    (void)state;
    static const char *const files[] = {"t,theta\n0,340\n0.1,355\n0.2,10\n",
                                        "t,theta\n0,5.934119457\n0.1,6.195918845\n0.2,0.174532925\n",
                                        "t,Rotor angle (rev)\n0,0.944444444\n0.1,0.986111111\n0.2,1.027777778\n"};
    for (int k = 0; k < GF_COUNT(files); k++) {
        GfArena arena = {0};
        GfRecording recording;
        const GfChannel *channel = NULL;
        double angle[3] = {0};
        assert_int_equal(
            gf_recording_parse("r.csv", files[k], strlen(files[k]), &(GfRecordingHints){0}, &arena, &recording), GF_OK);
        assert_int_equal(gf_recording_find_angle(&recording, NULL, "", &channel), GF_OK);
        assert_int_equal(gf_recording_angle(&recording, channel, 0, 0, "", angle), GF_OK);
        assert_float_equal(angle[2] / GF_DEGREE, 370, 1e-4);
        gf_arena_clear(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_reads_the_same),
        cmocka_unit_test(utf16_reads_in_either_order_with_or_without_its_mark),
        cmocka_unit_test(hints_settle_what_the_file_leaves_open),
        cmocka_unit_test(refusals_name_the_row_and_the_cause),
        cmocka_unit_test(an_encoder_is_unwrapped_in_the_unit_that_it_shows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
