/* A study's samples as a record in time, for the outputs that are spectra against frequency. */
#ifndef GF_OBSERVE_TIMELINE_H
#define GF_OBSERVE_TIMELINE_H

#include "base/numbers.h"
#include "observe/output.h"
#include "observe/record_spectrum.h"

/* Whether the samples are instants, or even positions at a speed, and enough for a spectrum. */
bool gf_has_timeline(const GfCase *spec);

GfStatus gf_axis_frequencies(const GfCase *spec, GfArena *arena, GfAxis *axis);

typedef struct {
    GfRecordSpectrum spectrum;
    const double *time;
    bool backwards; /* each sample comes before the one that it follows in the arrays */
    bool resolved;  /* the record is long enough for its lines to be told apart */
} GfTimeline;

/* Chooses the window to suit `array`, whose first axis is the samples. It warns of a record that is too short. */
GfStatus gf_timeline_create(GfScene *scene, const GfArray *array, GfTimeline *timeline);

/* The phasors of an array's signals. Those that are copies round the gap, or are always 0, are not held. */
typedef struct {
    int count, held;
    int *places;            /* of each signal among those held; -1 if it is always 0 */
    double complex *values; /* frequencies x held */
} GfLines;

/* For such an array, in `arena`. Time counts from the first sample. */
GfStatus gf_timeline_lines(const GfTimeline *timeline, const GfArray *array, GfArena *arena, GfLines *lines);

static inline double complex gf_line_of(const GfLines *lines, int line, int signal)
{
    const int place = lines->places[signal];
    return place < 0 ? 0 : lines->values[(size_t)line * lines->held + place];
}

/* Fills two companions: each line's true frequency, and whether the record was windowed. */
void gf_timeline_describe(const GfTimeline *timeline, GfArray *arrays);

/* The first line that a summary counts: above the mean, and at `outputs.pressure.from_Hz` or higher. */
int gf_timeline_first_line(const GfTimeline *timeline, const GfCase *spec);

/* Its peak amplitude, and its phase in degrees. */
static inline void gf_split_phasor(double complex phasor, double *amplitude, double *phase)
{
    *amplitude = sqrt(creal(phasor) * creal(phasor) + cimag(phasor) * cimag(phasor));
    *phase = phasor == 0 ? 0 : carg(phasor) / GF_DEGREE;
}

/* Sets every value of `count` arrays to NaN. */
void gf_arrays_set_missing(GfArray *arrays, int count);

#endif
