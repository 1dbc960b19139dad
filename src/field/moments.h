/* Coil sides and magnets as sources of one mode. With u = ln r, the field obeys -A_uu - A_thetatheta = mu s.
 * A patch's s is a sum of bands: a function of u, times a function of theta. */
#ifndef GF_FIELD_MOMENTS_H
#define GF_FIELD_MOMENTS_H

#include "machine/machine.h"

typedef enum {
    GF_BAND_COIL,   /* r^2 */
    GF_BAND_MAGNET, /* r */
    GF_BAND_FACES   /* a magnet's sheets of current: inner delta(u - from) - outer delta(u - to) */
} GfBandKind;

typedef struct {
    GfBandKind kind;
    double inner, outer;
    double from, to; /* their logarithms */
} GfBand;

enum { GF_MOST_BANDS = 2 };

/* Gives the number of bands: 1 for a coil side, 2 for a magnet, 0 for a profile. */
int gf_patch_bands(const GfPatch *patch, GfBand *bands);

/* Each band's function of theta, integrated against e^(i lambda (theta - origin)). For a coil side on a
 * surface it is that of the whole sheet. */
void gf_patch_moments(const GfPatch *patch, double permeability, double lambda, double origin, double complex *moments);

/* The solution of -A'' + lambda^2 A = band that fades away on both sides; `slope`, dA/du, may be NULL. */
double gf_band_field(const GfBand *band, double lambda, double u, double *slope);

/* That field of one coil band, integrated against another that is the same or does not overlap it. */
double gf_band_mutual(const GfBand *p, const GfBand *q, double lambda);

/* For the mean mode: the band's integral from u outward, which is the slope of its field there; and
 * that slope's integral from `start`, at or below the band, to u. */
double gf_band_beyond(const GfBand *band, double u);
double gf_band_rise(const GfBand *band, double start, double u);

/* The integral, from `start` to the end of both, of the product of two coil bands' gf_band_beyond. */
double gf_band_mean_mutual(const GfBand *p, const GfBand *q, double start);

/* One mode of a layer between two radii, as ratios that cannot overflow. */
typedef struct {
    double lambda;
    double fade;    /* q = (inner / outer)^lambda */
    double opening; /* 1 - q^2 */
} GfLayerMode;

GfLayerMode gf_layer_mode(double lambda, double depth);

/* With a free field that is `ends` at the inner and the outer end, gives the amplitudes of the two waves that
 * fade inward from the ends and make the slope (`walls` +1) or the field (`walls` -1) zero at both. */
void gf_layer_images(GfLayerMode mode, int walls, const double ends[2], double images[2]);

#endif
