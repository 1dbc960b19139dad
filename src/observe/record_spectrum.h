/* Spectra of signals sampled in time, with true amplitudes and phases whether or not the record is periodic. */
#ifndef GF_OBSERVE_RECORD_SPECTRUM_H
#define GF_OBSERVE_RECORD_SPECTRUM_H

#include "base/arena.h"

#include <complex.h>
#include <stdbool.h>

enum { GF_FEWEST_SPECTRUM_SAMPLES = 8 };

/* Signals side by side: signal j at sample k is values[k stride + j]. */
typedef struct {
    int samples, count;
    size_t stride;
    const double *time; /* rising; the steps may be uneven */
    const double *values;
} GfSignals;

/* How a record is turned into lines. Signal = Re sum of line[k] e^(2 pi i f (t - first time)). */
typedef struct {
    int samples, lines;   /* that are transformed; gf_line_count of all the samples */
    double step, spacing; /* between the samples, in s; between lines, in Hz */
    bool windowed;
    double *peaks; /* for each line, the frequency f of the sinusoid that dominates it */
} GfRecordSpectrum;

/* Chooses the window and finds the peaks from `signals`. The record counts as periodic if it spans a whole
 * number of `period` (0 if unknown) and its end runs smoothly into its start. */
GfStatus gf_record_spectrum_create(const GfSignals *signals, double period, GfArena *arena, GfRecordSpectrum *spectrum);

/* Fills lines x count phasors, for any signals sampled at the same times. */
GfStatus gf_record_spectrum_apply(const GfRecordSpectrum *spectrum, const GfSignals *signals, double complex *lines);

#endif
