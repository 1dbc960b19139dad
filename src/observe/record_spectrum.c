#include "observe/record_spectrum.h"

#include "base/numbers.h"
#include "observe/spectrum.h"

#include <string.h>

/* Signals are transformed this many at a time, so that each cache line of a wide record is fetched once. */
enum { BATCH = 8, REACH = 4 };

/* A window's cosine terms are a short convolution of the plain transform. These are the flat tops HFT90D and HFT70
 * of Heinzel, Ruediger and Schilling (2002). A sinusoid reads true to 0.07% wherever it falls between two lines.
 * The first is below -90 dB five lines away; the second, for short records, below -70 dB four lines away. */
static const double flat_top[REACH + 1] = {1, -1.942604 / 2, 1.340318 / 2, -0.440811 / 2, 0.043097 / 2};
static const double narrow_flat_top[REACH + 1] = {1, -1.90796 / 2, 1.07349 / 2, -0.18199 / 2, 0};

/* Space for one batch of signals. */
typedef struct {
    GfArena arena;
    GfFourier fourier;
    double *even;          /* BATCH x samples */
    double complex *plain; /* the transform, from line -REACH to REACH past the last */
} Work;

static double slope_at(const GfSignals *signals, int k, int j)
{
    const int mid = gf_min(gf_max(k, 1), signals->samples - 2);
    const double *t = signals->time + mid;
    const double *y = signals->values + mid * signals->stride + j;
    const double before = (y[0] - *(y - signals->stride)) / (t[0] - t[-1]);
    const double after = (y[signals->stride] - y[0]) / (t[1] - t[0]);
    return before + (after - before) * (2 * signals->time[k] - t[0] - t[-1]) / (t[1] - t[-1]);
}

/* The polynomial through the six samples round interval k, as weights on them. False where the steps are so uneven
 * that it would swing. */
static bool smooth_weights(const GfSignals *signals, int k, double time, int *first, double weights[6])
{
    *first = gf_min(gf_max(k - 2, 0), signals->samples - 6);
    const double *t = signals->time + *first;
    double gain = 0;
    for (int a = 0; a < 6; a++) {
        weights[a] = 1;
        for (int b = 0; b < 6; b++) {
            weights[a] *= a == b ? 1 : (time - t[b]) / (t[a] - t[b]);
        }
        gain += fabs(weights[a]);
    }
    return gain < 4;
}

/* Signals `from` to `from + count` at one time in interval k. */
static void interpolate(const GfSignals *signals, int k, double time, int from, int count, double *values)
{
    double weights[6];
    int first = 0;
    const bool smooth = smooth_weights(signals, k, time, &first, weights);
    const double width = signals->time[k + 1] - signals->time[k];
    const double x = (time - signals->time[k]) / width;
    for (int j = 0; j < count; j++) {
        const double *y = signals->values + from + j;
        values[j] = 0;
        for (int a = 0; smooth && a < 6; a++) {
            values[j] += weights[a] * y[(first + a) * signals->stride];
        }
        if (!smooth) {
            const double rise = y[(k + 1) * signals->stride] - y[k * signals->stride];
            const double start = slope_at(signals, k, from + j) * width - rise;
            const double end = slope_at(signals, k + 1, from + j) * width - rise;
            values[j] = y[k * signals->stride] + x * rise + x * (1 - x) * ((1 - x) * start - x * end);
        }
    }
}

/* Puts a batch of signals on even steps, each in a row of its own. */
static void resample(const GfRecordSpectrum *spectrum, const GfSignals *signals, int from, int count, double *even)
{
    int k = 0;
    for (int s = 0; s < signals->samples; s++) {
        const double time = signals->time[0] + s * spectrum->step;
        double values[BATCH];
        if (fabs(signals->time[s] - time) < 1e-6 * spectrum->step) {
            memcpy(values, signals->values + s * signals->stride + from, count * sizeof *values);
        } else {
            while (k < signals->samples - 2 && signals->time[k + 1] < time) {
                k++;
            }
            interpolate(signals, k, time, from, count, values);
        }
        for (int j = 0; j < count; j++) {
            even[(size_t)j * signals->samples + s] = values[j];
        }
    }
}

static GfStatus start_work(const GfSignals *signals, Work *work)
{
    GF_TAKE(&work->arena, work->even, (size_t)BATCH * signals->samples);
    GF_TAKE(&work->arena, work->plain, signals->samples + 2 * REACH);
    return GF_OK;
}

static void end_work(Work *work)
{
    gf_fourier_clear(&work->fourier);
    gf_arena_clear(&work->arena);
}

/* The transform of one signal, scaled to peak amplitudes, at lines that run past both ends. */
static double complex *transform(const GfRecordSpectrum *spectrum, const double *even, Work *work)
{
    const int count = spectrum->samples;
    const int known = (int)gf_line_count(count);
    const double complex *lines = gf_fourier_lines(&work->fourier, even, 1, NULL);
    double complex *plain = work->plain + REACH;
    memcpy(plain, lines, known * sizeof *plain);
    plain[0] *= 2;
    for (int k = 1; k <= REACH; k++) {
        plain[-k] = conj(plain[k]);
    }
    for (int k = known; k < spectrum->lines + REACH; k++) {
        plain[k] = 2 * k == count ? 0 : conj(plain[count - k]);
    }
    for (int s = 0; count % 2 == 0 && s < count; s++) {
        plain[count / 2] += (s % 2 ? -2 : 2) * even[s] / count;
    }
    return plain;
}

/* Whether the end runs into the start as smoothly as the record runs anywhere: a jump, or a kink, at the join
 * stands out in the fourth differences that straddle it. */
static GfStatus joins_smoothly(const GfRecordSpectrum *spectrum, const GfSignals *signals, Work *work, bool *smooth)
{
    const int count = spectrum->samples;
    double *roughness = NULL;
    GF_TAKE(&work->arena, roughness, count);
    double power = 0;
    for (int from = 0; from < signals->count; from += BATCH) {
        const int batch = gf_min(BATCH, signals->count - from);
        resample(spectrum, signals, from, batch, work->even);
        for (int j = 0; j < batch; j++) {
            const double *y = work->even + (size_t)j * signals->samples;
            for (int s = 0; s < count; s++) {
                const double difference = y[s] - 4 * y[(s + 1) % count] + 6 * y[(s + 2) % count] -
                                          4 * y[(s + 3) % count] + y[(s + 4) % count];
                roughness[s] += difference * difference;
            }
            power += y[0] * y[0];
        }
    }
    double inside = 1e-20 * power;
    double join = 0;
    for (int s = 0; s < count; s++) {
        inside = s < count - 4 ? fmax(inside, roughness[s]) : inside;
        join = s < count - 4 ? join : fmax(join, roughness[s]);
    }
    *smooth = join <= 2 * inside;
    return GF_OK;
}

bool gf_spans_whole_periods(int steps, double step, double period)
{
    const double periods = period > 0 ? steps * step / period : 0;
    return periods > 0.5 && fabs(periods - round(periods)) < fmin(0.02, 0.2 * periods / steps);
}

/* A sinusoid that lies d lines above line k gives -d times as much, in quadrature, through a window's derivative
 * as through the window. With sin^4, whose leakage dies fast, that finds d; each signal has its power's weight. */
static GfStatus find_peaks(GfRecordSpectrum *spectrum, const GfSignals *signals, Work *work)
{
    double *power = NULL;
    GF_TAKE(&work->arena, power, spectrum->lines);
    GF_TRY(gf_fourier_resize(&work->fourier, spectrum->samples));
    for (int from = 0; from < signals->count && spectrum->windowed; from += BATCH) {
        const int batch = gf_min(BATCH, signals->count - from);
        resample(spectrum, signals, from, batch, work->even);
        for (int j = 0; j < batch; j++) {
            const double complex *x = transform(spectrum, work->even + (size_t)j * signals->samples, work);
            for (int k = 1; k < spectrum->lines; k++) {
                const double complex seen = 6 * x[k] - 4 * (x[k - 1] + x[k + 1]) + x[k - 2] + x[k + 2];
                const double complex slope = 4 * (x[k - 1] - x[k + 1]) - 2 * (x[k - 2] - x[k + 2]);
                spectrum->peaks[k] += creal(slope * conj(seen));
                power[k] += creal(seen * conj(seen));
            }
        }
    }
    for (int k = 0; k < spectrum->lines; k++) {
        const double offset = power[k] > 0 ? spectrum->peaks[k] / power[k] : 0;
        spectrum->peaks[k] = (k + (fabs(offset) < 3 ? offset : 0)) * spectrum->spacing;
    }
    return GF_OK;
}

static GfStatus create(const GfSignals *signals, double step, double period, GfArena *arena, GfRecordSpectrum *spectrum,
                       Work *work)
{
    const int samples = signals->samples;
    *spectrum = (GfRecordSpectrum){
        .samples = samples, .lines = (int)gf_line_count(samples), .step = step, .spacing = 1 / (samples * step)};
    GF_TAKE(arena, spectrum->peaks, spectrum->lines);
    GF_TRY(start_work(signals, work));
    bool periodic = false;
    if (gf_spans_whole_periods(samples, step, period)) {
        GF_TRY(joins_smoothly(spectrum, signals, work, &periodic));
    }
    spectrum->windowed = !periodic;
    spectrum->window = samples * step < 2.5 * period ? narrow_flat_top : flat_top;
    spectrum->bandwidth = 1;
    for (int m = 1; m <= REACH && !periodic; m++) {
        spectrum->bandwidth += 2 * spectrum->window[m] * spectrum->window[m];
    }
    return find_peaks(spectrum, signals, work);
}

GfStatus gf_record_spectrum_create(const GfSignals *signals, double step, double period, GfArena *arena,
                                   GfRecordSpectrum *spectrum)
{
    Work work = {0};
    const GfStatus status = create(signals, step, period, arena, spectrum, &work);
    end_work(&work);
    return status;
}

/* The window's main lobe is up to ten lines wide, so the mean is taken out first. The window is even about the record's
 * middle: it gives the phase there, which the sinusoid's own frequency carries back to the start. */
static void window_lines(const GfRecordSpectrum *spectrum, double complex *x, const double complex *turns,
                         size_t stride, double complex *lines)
{
    const double mean = creal(6 * x[0] - 8 * x[1] + 2 * x[2]) / 12;
    x[0] -= 2 * mean;
    lines[0] = mean;
    for (int k = 1; k < spectrum->lines; k++) {
        double complex sum = x[k];
        for (int m = 1; m <= REACH; m++) {
            sum += spectrum->window[m] * (x[k - m] + x[k + m]);
        }
        lines[k * stride] = sum * turns[k];
    }
}

static void plain_lines(const GfRecordSpectrum *spectrum, const double complex *x, size_t stride, double complex *lines)
{
    for (int k = 0; k < spectrum->lines; k++) {
        lines[k * stride] = k == 0 ? x[k] / 2 : x[k];
    }
}

static GfStatus apply(const GfRecordSpectrum *spectrum, const GfSignals *signals, double complex *lines, Work *work)
{
    double complex *turns = NULL;
    GF_TAKE(&work->arena, turns, spectrum->lines);
    GF_TRY(start_work(signals, work));
    GF_TRY(gf_fourier_resize(&work->fourier, spectrum->samples));
    for (int k = 0; k < spectrum->lines; k++) {
        turns[k] = gf_phasor(GF_PI * (k - spectrum->peaks[k] / spectrum->spacing));
    }
    for (int from = 0; from < signals->count; from += BATCH) {
        const int batch = gf_min(BATCH, signals->count - from);
        resample(spectrum, signals, from, batch, work->even);
        for (int j = 0; j < batch; j++) {
            double complex *x = transform(spectrum, work->even + (size_t)j * signals->samples, work);
            if (spectrum->windowed) {
                window_lines(spectrum, x, turns, signals->count, lines + from + j);
            } else {
                plain_lines(spectrum, x, signals->count, lines + from + j);
            }
        }
    }
    return GF_OK;
}

GfStatus gf_record_spectrum_apply(const GfRecordSpectrum *spectrum, const GfSignals *signals, double complex *lines)
{
    Work work = {0};
    const GfStatus status = apply(spectrum, signals, lines, &work);
    end_work(&work);
    return status;
}
