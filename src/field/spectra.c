#include "field/spectra.h"

#include "base/numbers.h"
#include "linear/dense.h"

int gf_spectra_harmonics(const GfField *field, double depth)
{
    return gf_series_modes(depth, 1, 2 * field->harmonics, 16 * field->harmonics);
}

static int widest_face(const GfColumnKind *kind)
{
    return kind->column->through && kind->rear + 1 > kind->apertures[0].size ? kind->aperture_count - 1 : 0;
}

/* The tables grow by doubling, and what they hold does not depend on their length. */
static GfStatus grow_tables(GfRadial *radial, GfSide side, int needed)
{
    const GfPeriod *period = &radial->parts[side].period;
    int count = 2 * radial->harmonics;
    while (count < needed) {
        count *= 2;
    }
    if (radial->fine[side].rings.count >= count) {
        return GF_OK;
    }
    GfFineTables tables = {0};
    GF_TRY(gf_rings_create(radial->machine, side, count, radial->arena, &tables.rings));
    GF_TAKE(radial->arena, tables.mouths, period->kind_count);
    for (int k = 0; k < period->kind_count; k++) {
        const GfAperture *face = &period->kinds[k].apertures[widest_face(&period->kinds[k])];
        GF_TAKE(radial->arena, tables.mouths[k], (size_t)count * face->size);
        for (int n = 1; n <= count; n++) {
            gf_aperture_transform(face, n, tables.mouths[k] + (size_t)(n - 1) * face->size);
        }
    }
    radial->fine[side] = tables;
    return GF_OK;
}

/* Adds one of the period's columns. `waves` is the Fourier transform, over the copies, of all the faces. */
static void add_column_flux(const GfRadial *radial, GfSide side, int index, bool rear, const double *waves, int every,
                            int count, double complex *flux)
{
    const GfPeriod *period = &radial->parts[side].period;
    const GfColumnKind *kind = period->columns[index].kind;
    const int repeats = period->repeats;
    const int size = rear ? kind->rear + 1 : kind->apertures[0].size;
    const int stride = kind->apertures[widest_face(kind)].size;
    const double *transforms = radial->fine[side].mouths[kind - period->kinds];
    const double complex step = gf_phasor(-every * period->part->columns[index].centre);
    const double scales[2] = {sqrt(repeats / 2.0), sqrt(repeats)};
    double complex phase = 1 / GF_TURN;
    waves += period->columns[index].face + (rear ? kind->apertures[0].size : 0);
    for (int n = every, rest = every % repeats; n <= count;
         n += every, rest = rest + every == repeats ? 0 : rest + every) {
        const double *transform = transforms + (size_t)(n - 1) * stride;
        const int wave = gf_min(rest, repeats - rest);
        const bool single = wave == 0 || 2 * wave == repeats;
        const double *cosine = waves + (size_t)gf_max(0, 2 * wave - 1) * period->faces;
        const double *sine = single ? cosine : cosine + period->faces;
        double complex even = 0;
        double complex odd = 0;
        for (int p = size - 1; p >= 0; p--) { /* Horner's rule in -i */
            even = CMPLX(cimag(even) + transform[p] * cosine[p], -creal(even));
            odd = CMPLX(cimag(odd) + transform[p] * sine[p], -creal(odd));
        }
        phase *= step;
        const double sense = single ? 0 : wave == rest ? 1 : -1;
        flux[n] += phase * scales[single] * (even + sense * CMPLX(cimag(odd), -creal(odd)));
    }
}

/* The rows of the faces' Fourier transform whose waves are multiples of `every`: the mean, the cosines, the sines. */
static void transform_faces(const GfPeriod *period, int every, const double *faces, double *waves)
{
    const int repeats = period->repeats, width = period->faces;
    const int firsts[] = {0, 2 * every - 1, 2 * every}, counts[] = {1, repeats / 2 / every, (repeats - 1) / 2 / every};
    for (int k = 0; k < GF_COUNT(firsts) && counts[k] > 0 && width > 0; k++) {
        gf_multiply(counts[k], width, repeats, 1,
                    gf_plain(period->fourier + (size_t)firsts[k] * repeats, 2 * every * repeats),
                    gf_plain(faces, width), 0, waves + (size_t)firsts[k] * width, 2 * every * width);
    }
}

static GfStatus face_flux(const GfField *field, GfSide side, bool rear, int every, int count, GfArena *scratch,
                          double complex **flux)
{
    GfRadial *radial = field->model->radial;
    const GfPeriod *period = &radial->parts[side].period;
    double *waves = NULL;
    GF_TRY(grow_tables(radial, side, count));
    GF_TAKE(scratch, *flux, count + 1);
    GF_TAKE(scratch, waves, (size_t)period->repeats * period->faces);
    transform_faces(period, every, field->parts[side].mouths, waves);
    for (int k = 0; k < period->column_count; k++) {
        if (!rear || period->columns[k].kind->column->through) {
            add_column_flux(radial, side, k, rear, waves, every, count, *flux);
        }
    }
    return GF_OK;
}

GfStatus gf_spectra_rear_flux(const GfField *field, GfSide side, int count, GfArena *scratch, double complex **flux)
{
    return face_flux(field, side, true, 1, count, scratch, flux);
}

static GfStatus create(const GfField *field, GfSide side, int every, int count, GfArena *scratch,
                       GfPartSpectra *spectra)
{
    const GfRings *rings = &field->model->radial->fine[side].rings;
    *spectra = (GfPartSpectra){.field = field, .side = side, .count = count, .rings = rings};
    GF_TRY(face_flux(field, side, false, every, count, scratch, &spectra->flux));
    GF_TAKE(scratch, spectra->shapes, (size_t)rings->shape_count * (count + 1));
    for (const GfRingTerm *term = rings->terms; term < rings->terms + rings->term_count; term++) {
        double complex *sum = spectra->shapes + (size_t)term->shape * (count + 1);
        for (int n = 0; n <= count && field->weights[term->source] != 0; n += every) {
            sum[n] += field->weights[term->source] * term->spectrum[n];
        }
    }
    return GF_OK;
}

GfStatus gf_spectra_create(const GfField *field, GfSide side, int count, GfArena *scratch, GfPartSpectra *spectra)
{
    return create(field, side, 1, count, scratch, spectra);
}

double complex gf_spectra_potential(const GfPartSpectra *spectra, int n, int node)
{
    const GfRings *rings = spectra->rings;
    double complex potential = -gf_rings_green(rings, n, rings->nodes - 1, node) * spectra->flux[n];
    if (n <= spectra->field->harmonics) {
        potential += 2 * n * gf_rings_green(rings, n, 0, node) * spectra->field->parts[spectra->side].arriving[n - 1];
    }
    for (int k = 0; k < rings->shape_count; k++) {
        potential += gf_rings_potential(rings, n, k, node) * spectra->shapes[(size_t)k * (spectra->count + 1) + n];
    }
    return potential;
}

GfStatus gf_spectra_leaving_waves(const GfField *field, GfSide side, int repeats, int count, GfArena *scratch,
                                  double complex **waves)
{
    GfPartSpectra spectra;
    GF_TRY(create(field, side, repeats, count, scratch, &spectra));
    *waves = spectra.flux; /* each harmonic's wave takes the place of its flux */
    for (int n = repeats; n <= count; n += repeats) {
        (*waves)[n] = n <= field->harmonics ? field->parts[side].leaving[n - 1] : gf_spectra_potential(&spectra, n, 0);
    }
    return GF_OK;
}

/* An off-centre inner part stands in the outer part's field, which is not 0 at its centre. */
static double potential_at_centre(const GfField *field, GfSide side)
{
    const GfPart *parts = field->model->machine.parts;
    if (parts[side].away > 0 || field->pose.centre == 0) {
        return 0;
    }
    const double complex centre = field->pose.centre;
    const double complex place =
        (side == GF_ROTOR ? centre : -centre * gf_phasor(-field->pose.angle)) / parts[1 - side].radius;
    double complex sum = 0;
    for (int k = field->harmonics - 1; k >= 0; k--) {
        sum = (sum + field->parts[1 - side].leaving[k]) * place;
    }
    return 2 * creal(sum);
}

double gf_spectra_mean(const GfField *field, GfSide side, int ring, double u, double *slope)
{
    const GfRings *rings = &field->model->radial->rings[side];
    double mean = potential_at_centre(field, side);
    for (const GfRingTerm *term = rings->terms; term < rings->terms + rings->term_count; term++) {
        const GfRingShape *shape = &rings->shapes[term->shape];
        if (shape->ring < 0 || shape->ring > ring) {
            continue;
        }
        const GfCell *own = &rings->part->rings[shape->ring];
        const double ends[2] = {log(own->inner), log(own->outer)};
        const double strength = own->permeability * field->weights[term->source] * creal(term->spectrum[0]);
        const bool outward = rings->part->away > 0;
        mean += strength * (gf_band_rise(&shape->band, ends[0], shape->ring == ring ? u : ends[outward]) -
                            gf_band_rise(&shape->band, ends[0], ends[!outward]));
        *slope += shape->ring == ring ? strength * gf_band_beyond(&shape->band, u) : 0;
    }
    return mean;
}
