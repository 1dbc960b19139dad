/* A part as the gap sees it.
 *
 * A wave is 2 N numbers: the real parts of the harmonics n = 1 ... N, then the imaginary parts. Each is the
 * coefficient of A at the part's surface times sqrt(8 pi n), which makes every operator here symmetric.
 * With `a` the arriving wave and w the sources' weights, the leaving one is
 *   b = reflection a + s,   s = emitted' w - V V' a1,   a1 = a - echo s.
 * `echo` is the share of s that the other part would send back if it were smooth and concentric. It is built into
 * `emitted` and V, so that a1 is only what is left: the other part's sources, slots and offset.
 * The sources link (own w + emitted a1) times length / mu0. V is stored by classes of symmetry. */
#ifndef GF_FIELD_SCATTERER_H
#define GF_FIELD_SCATTERER_H

#include "field/period.h"
#include "field/rings.h"

/* A share of a field's peak below which a departure from symmetry is taken for rounding. */
#define GF_ROUNDING_SHARE 1e-11

/* The harmonics equal to +-wave modulo the period's repeats, and the unknowns that they alone reach. */
typedef struct {
    int wave;
    int copies; /* of each of the period's variables: cos and sin, or one alone */
    int count;
    int *harmonics;   /* n - 1, rising */
    int size;         /* of its unknowns */
    int offset;       /* where they lie in a vector of unknowns; the caller may move them */
    double *coupling; /* V': size x (real and imaginary part of each harmonic) */
    double *probes;   /* (cells x copies) x the same: what an arriving wave adds to the cells' potentials */
    double *factor;   /* Cholesky's upper factor, by rows, of the energy of the free variables */
} GfClass;

typedef struct {
    int harmonics, sources;
    int first_source, source_count; /* those outside this range have nothing on this part */
    double *reflection, *echo;      /* by harmonic */
    double *emitted;                /* source_count x 2 N */
    double *own;                    /* sources x sources; only the circuits' rows are whole */
    /* The rest is empty without columns. */
    GfPeriod period;
    int unknowns, class_count;
    GfClass *classes;
    double *states;           /* repeats x source_count x variables, with a1 = 0 */
    double *potentials;       /* source_count x the part's cells, likewise */
    double *buffer, *spectra; /* room for the functions below */
} GfScatterer;

/* `rings` has at least the resolution's harmonics. `echo` may be NULL, for 0. The machine must outlive the result.
 * The functions below take at most as many vectors at once as the machine has sources, or one. */
GfStatus gf_scatterer_create(const GfMachine *machine, GfSide side, const GfResolution *resolution,
                             const GfRings *rings, const double *echo, GfArena *arena, GfScatterer *part);

/* unknowns = V' waves. The vectors of unknowns are `stride` apart. */
void gf_scatterer_project(const GfScatterer *part, int count, const double *waves, double *unknowns, int stride);

/* waves = scale V unknowns. */
void gf_scatterer_emit(const GfScatterer *part, int count, double scale, const double *unknowns, int stride,
                       double *waves);

/* What the waves a1 add to the mean potentials of the part's cells; one row, of `stride`, for each wave. */
void gf_scatterer_probe(const GfScatterer *part, int count, const double *waves, double *potentials, int stride);

/* The variables of every copy of the period, repeats x variables, with one wave a1 and the sources' weights. */
void gf_scatterer_state(const GfScatterer *part, const double *wave, const double *weights, double *state);

/* A class's harmonics of `count` waves, as `coupling` orders them; and the way back. */
void gf_class_gather(const GfClass *family, int harmonics, int count, const double *waves, double *rows);
void gf_class_scatter(const GfClass *family, int harmonics, int count, const double *rows, double *waves);

/* The first of a class's rows in the period's Fourier matrix. */
static inline int gf_class_row(const GfClass *family)
{
    return family->wave == 0 ? 0 : 2 * family->wave - 1;
}

#endif
