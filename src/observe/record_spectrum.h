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
    int samples, lines;
    double step, spacing; /* between the samples, in s; between lines, in Hz */
    bool windowed;
    const double *window; /* its terms */
    double bandwidth;     /* the squares of one sinusoid's lines sum to this times its own */
    double *peaks;        /* for each line, the frequency f of the sinusoid that dominates it */
} GfRecordSpectrum;

/* Whether that many steps make a whole number of periods, to a fifth of a step. A period of 0 is unknown. */
bool gf_spans_whole_periods(int steps, double step, double period);

/* Chooses the window and finds the peaks from `signals`, put on even steps. The record counts as periodic if it
 * spans whole periods and its end runs smoothly into its start. */
GfStatus gf_record_spectrum_create(const GfSignals *signals, double step, double period, GfArena *arena,
                                   GfRecordSpectrum *spectrum);

/* Fills lines x count phasors, for any signals sampled at the same times. */
GfStatus gf_record_spectrum_apply(const GfRecordSpectrum *spectrum, const GfSignals *signals, double complex *lines);

#endif
