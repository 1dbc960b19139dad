/* libFuzzer's entry for the reader of recordings. The size of the input chooses the hints. */
#include "study/recording.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

/* What is read has rising times, and in each channel either finite values or the reason why not. */
static void check_recording(const GfRecording *recording, GfArena *arena)
{
    require(recording->samples >= 2);
    for (int k = 1; k < recording->samples; k++) {
        require(isfinite(recording->time[k]) && recording->time[k] > recording->time[k - 1]);
    }
    for (int j = 0; j < recording->channel_count; j++) {
        const GfChannel *channel = &recording->channels[j];
        require(!channel->flaw != !channel->values);
        for (int k = 0; channel->values && k < recording->samples; k++) {
            require(isfinite(channel->values[k]));
        }
    }
    const GfChannel *channel = NULL;
    double *angle = gf_arena_take(arena, (size_t)recording->samples, sizeof *angle);
    (void)gf_recording_find(recording, "Ia", &channel);
    if (angle && gf_recording_find_angle(recording, NULL, "", &channel) == GF_OK && channel) {
        (void)gf_recording_angle(recording, channel, 0, 100, "", angle);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const GfRecordingHints hints[8] = {
        {.decimal_mark = ','}, {.sample_rate = 1e3}, {.time_column = "2", .time_unit = 1e-3}, {.decimal_mark = '.'}};
    GfArena arena = {0};
    GfRecording recording;
    const GfStatus status =
        gf_recording_parse("r.csv", (const char *)bytes, size, &hints[size % 8], &arena, &recording);
    if (status == GF_OK) {
        check_recording(&recording, &arena);
    } else {
        require(status == GF_BAD_INPUT && strncmp(gf_error_message(), "r.csv:", strlen("r.csv:")) == 0);
    }
    gf_arena_clear(&arena);
    return 0;
}
