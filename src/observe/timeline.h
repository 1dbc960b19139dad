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

/* The phasors of such an array, frequencies x the rest, in `arena`. Time counts from the first sample. */
GfStatus gf_timeline_lines(const GfTimeline *timeline, const GfArray *array, GfArena *arena, double complex **lines);

/* Fills two companions: each line's true frequency, and whether the record was windowed. */
void gf_timeline_describe(const GfTimeline *timeline, GfArray *arrays);

/* The first line that a summary counts: above the mean, and at `outputs.pressure.from_Hz` or higher. */
int gf_timeline_first_line(const GfTimeline *timeline, const GfCase *spec);

/* Its peak amplitude, and its phase in degrees. */
static inline void gf_split_phasor(double complex phasor, double *amplitude, double *phase)
{
    *amplitude = sqrt(creal(phasor) * creal(phasor) + cimag(phasor) * cimag(phasor));
    *phase = carg(phasor) / GF_DEGREE;
}

/* Sets every value of `count` arrays to NaN. */
void gf_arrays_set_missing(GfArray *arrays, int count);

#endif
