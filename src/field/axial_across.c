/* What the stator's coils link of the discs' field. The mean of B_z through a coil's thickness is the fall in
 * potential from one of its faces to the other, so only that scalar is needed, on two planes. There it is a
 * sum over images in the irons, each a rigid copy of one disc's field, however the discs stand. */
#include "base/numbers.h"
#include "field/axial.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_HEIGHTS = 12 };

/* The potential, and its derivatives as its own disc and the other draw back. */
enum { VALUE, BY_OWN, BY_OTHER, COLUMNS };

/* One disc, one face of the coils and one image: a slab of the disc's field, tabled at Chebyshev heights. */
typedef struct {
    int disc, face, image;
    double lowest, highest;
} Slab;

/* A point of a coil's face, as one slab sees it. */
typedef struct {
    GfStencil stencil;
    double height;
    double twist; /* its angle about the disc's axis, less that about the stator's */
} Point;

/* A shape's coupling to one disc. RAISED and LOWERED are those of (d/dx + i d/dy) and (d/dx - i d/dy) of its turns. */
enum { LINKED, RAISED, LOWERED, DRAWN, COUPLINGS = DRAWN + 2 };

struct GfAcross {
    GfAxial *axial;
    int slab_count, angles, width;
    Slab *slabs;
    Point *points;           /* poses x slabs x nodes x angles */
    double *kernel, *scaled; /* waves x width */
    double *table;           /* radii x width, where width = slabs x heights x columns */
    double complex *circles; /* nodes x angles x columns: the mean B_z of one disc, over e^(i n angle) */
    double complex *bands;   /* nodes x columns: one sideband of that */
    double complex *roots;   /* e^(-2 pi i j / angles) */
    double complex *coupled; /* shapes x sidebands x poses x couplings */
};

static int node_total(const GfAxialCounts *counts)
{
    return counts->nodes[0] + counts->nodes[1] + counts->nodes[2];
}

static size_t point_count(const GfAxialCounts *counts)
{
    return (size_t)(counts->poses * 4 * counts->images) * (size_t)node_total(counts) *
           (size_t)(2 * counts->sidebands + 1);
}

double gf_across_bytes(const GfAxialCounts *counts)
{
    return (double)point_count(counts) * sizeof(Point);
}

static Point see_point(const GfAxial *axial, const GfDisc *discs, const Slab *slab, double radius, double angle)
{
    const double depth = axial->machine->magnets.thickness;
    double point[3] = {radius * cos(angle), radius * sin(angle), (slab->face - 0.5) * axial->machine->size.thickness};
    for (int left = slab->image; left > 0; left--) {
        gf_disc_mirror(&discs[(slab->disc + left) % 2], depth, point);
    }
    const GfDisc *disc = &discs[slab->disc];
    const double complex across = gf_disc_coordinate(disc, 0, point) + I * gf_disc_coordinate(disc, 1, point);
    /* The way through the magnets and back is part of each reflection. */
    return (Point){gf_hankel_stencil(&axial->hankel, cabs(across)),
                   gf_disc_coordinate(disc, 2, point) - 2 * depth * slab->image, carg(across * gf_phasor(-angle))};
}

static void see_points(GfAcross *across)
{
    const GfAxial *axial = across->axial;
    Point *point = across->points;
    for (int pose = 0; pose < axial->counts.poses; pose++) {
        const double turn = GF_TURN * pose / axial->counts.poses;
        GfDisc discs[2];
        gf_discs_place(axial->machine, axial->counts.turning ? -turn : 0, axial->counts.turning ? 0 : turn, discs);
        for (Slab *slab = across->slabs; slab < across->slabs + across->slab_count; slab++) {
            for (int j = 0; j < axial->node_count * across->angles; j++, point++) {
                *point = see_point(axial, discs, slab, axial->radii[j / across->angles],
                                   GF_TURN * (j % across->angles) / across->angles);
                slab->lowest = fmin(slab->lowest, point->height - 1e-12);
                slab->highest = fmax(slab->highest, point->height + 1e-12);
            }
        }
    }
}

/* One wave's potential at a height. The last two images stand for all that follow them too. */
static void wave_at(const GfAxial *axial, const Slab *slab, double k, double height, double *columns)
{
    const GfDiscAnswer answer = gf_disc_answer(&axial->machine->magnets, k);
    const double round_trip = pow(answer.reflection * exp(-k * gf_discs_gap(axial->machine)), 2);
    const double echoes = slab->image < axial->counts.images - 2 ? 0 : round_trip / (1 - round_trip);
    const double sign = (slab->disc ? -1 : 1) * (slab->face ? -1 : 1);
    const double value = sign / axial->machine->size.thickness * answer.emission * pow(answer.reflection, slab->image) *
                         exp(-k * height) * (1 + echoes);
    const int odd = slab->image % 2;
    columns[VALUE] = value;
    columns[BY_OWN] = -k * value * (slab->image + 1 - odd + 2 * echoes);
    columns[BY_OTHER] = -k * value * (slab->image + odd + 2 * echoes);
}

/* The kernel holds each wave's Chebyshev coefficients over a slab's heights. */
static void expand_wave(const GfAxial *axial, const Slab *slab, int wave, double *coefficients)
{
    const int heights = axial->counts.heights;
    for (int node = 0; node < heights; node++) {
        const double x = cos(GF_PI * (node + 0.5) / heights);
        double columns[COLUMNS], chebyshev = 1, before = x;
        wave_at(axial, slab, axial->hankel.k[wave], slab->lowest + (slab->highest - slab->lowest) * (1 + x) / 2,
                columns);
        for (int degree = 0; degree < heights; degree++) {
            const double share = axial->hankel.measure[wave] * (degree ? 2.0 : 1.0) / heights * chebyshev;
            for (int column = 0; column < COLUMNS; column++) {
                coefficients[degree * COLUMNS + column] += share * columns[column];
            }
            const double next = 2 * x * chebyshev - before;
            before = chebyshev;
            chebyshev = next;
        }
    }
}

static GfStatus reserve_series(const GfAxial *axial, GfArena *arena)
{
    const int sources = axial->machine->source_count, count = gf_axial_orders(&axial->counts) + axial->counts.poses;
    for (int pair = 0; pair < sources * sources; pair++) {
        if (axial->shape_of[pair / sources] >= 0 && axial->shape_of[pair % sources] < 0) {
            GF_TRY(gf_turn_series_reserve(axial->series, pair / sources, pair % sources, count, arena));
        }
    }
    return GF_OK;
}

GfStatus gf_across_begin(GfAxial *axial, GfArena *arena, GfAcross **made)
{
    const GfAxialCounts *counts = &axial->counts;
    const int slabs = 4 * counts->images, angles = 2 * counts->sidebands + 1, depth = counts->heights * COLUMNS;
    GfAcross *across = NULL;
    GF_TAKE(axial->scratch, across, 1);
    *across = (GfAcross){.axial = axial, .slab_count = slabs, .angles = angles, .width = slabs * depth};
    GF_TAKE(axial->scratch, across->slabs, slabs);
    GF_TAKE(axial->scratch, across->points, point_count(counts));
    GF_TAKE(axial->scratch, across->kernel, axial->hankel.waves * across->width);
    GF_TAKE(axial->scratch, across->scaled, axial->hankel.waves * across->width);
    GF_TAKE(axial->scratch, across->table, axial->hankel.radii * across->width);
    GF_TAKE(axial->scratch, across->circles, axial->node_count * angles * COLUMNS);
    GF_TAKE(axial->scratch, across->bands, axial->node_count * COLUMNS);
    GF_TAKE(axial->scratch, across->roots, angles);
    GF_TAKE(axial->scratch, across->coupled, axial->shape_count * angles * counts->poses * COUPLINGS);
    for (int s = 0; s < slabs; s++) {
        across->slabs[s] = (Slab){s / (slabs / 2), s % 2, s / 2 % counts->images, INFINITY, -INFINITY};
    }
    for (int j = 0; j < angles; j++) {
        across->roots[j] = gf_phasor(-GF_TURN * j / angles);
    }
    see_points(across);
    for (int j = 0; j < axial->hankel.waves * slabs; j++) {
        expand_wave(axial, &across->slabs[j % slabs], j / slabs, across->kernel + j * depth);
    }
    *made = across;
    return reserve_series(axial, arena);
}

static void table_field(GfAcross *across)
{
    const GfHankel *hankel = &across->axial->hankel;
    for (int wave = 0; wave < hankel->waves; wave++) {
        const double transform = across->axial->magnet_transform[wave];
        for (int j = wave * across->width; j < (wave + 1) * across->width; j++) {
            across->scaled[j] = transform * across->kernel[j];
        }
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, hankel->radii, across->width, hankel->waves, 1,
                hankel->bessel, hankel->waves, across->scaled, across->width, 0, across->table, across->width);
}

GF_VECTORISED static void add_slab(const GfAcross *across, int index, const Point *points, int order)
{
    const Slab *slab = &across->slabs[index];
    const int heights = across->axial->counts.heights, depth = heights * COLUMNS, width = across->width;
    const double scale = 2 / (slab->highest - slab->lowest);
    for (int j = 0; j < across->axial->node_count * across->angles; j++) {
        const double *rows = across->table + points[j].stencil.first * width + index * depth;
        const double *w = points[j].stencil.weights;
        double series[MOST_HEIGHTS * COLUMNS], sums[COLUMNS] = {0};
#pragma omp simd
        for (int c = 0; c < depth; c++) {
            series[c] = w[0] * rows[c] + w[1] * rows[c + width] + w[2] * rows[c + 2 * width] +
                        w[3] * rows[c + 3 * width] + w[4] * rows[c + 4 * width] + w[5] * rows[c + 5 * width] +
                        w[6] * rows[c + 6 * width] + w[7] * rows[c + 7 * width];
        }
        const double x = (points[j].height - slab->lowest) * scale - 1;
        double chebyshev = 1, before = x;
        for (int c = 0; c < depth; c += COLUMNS) {
            sums[VALUE] += chebyshev * series[c + VALUE];
            sums[BY_OWN] += chebyshev * series[c + BY_OWN];
            sums[BY_OTHER] += chebyshev * series[c + BY_OTHER];
            const double next = 2 * x * chebyshev - before;
            before = chebyshev;
            chebyshev = next;
        }
        const double complex twist = gf_phasor(order * points[j].twist);
        for (int column = 0; column < COLUMNS; column++) {
            across->circles[j * COLUMNS + column] += twist * sums[column];
        }
    }
}

static void take_sideband(GfAcross *across, int sideband)
{
    const int angles = across->angles, stride = gf_wrap(sideband, angles);
    for (int i = 0; i < across->axial->node_count; i++) {
        double complex sums[COLUMNS] = {0};
        for (int j = 0, root = 0; j < angles; j++, root += stride - (root + stride >= angles ? angles : 0)) {
            for (int column = 0; column < COLUMNS; column++) {
                sums[column] += across->circles[(i * angles + j) * COLUMNS + column] * across->roots[root];
            }
        }
        for (int column = 0; column < COLUMNS; column++) {
            across->bands[i * COLUMNS + column] = sums[column] * (across->axial->areas[i] / angles);
        }
    }
}

/* Integrates the sideband, whose order about the stator's axis is `order`, with one shape's turns. */
static void couple_shape(const GfAcross *across, const GfAxialShape *shape, int order, int disc, double complex *sums)
{
    const int nodes = across->axial->node_count;
    const int same = abs(order) * nodes, above = abs(order + 1) * nodes, below = abs(order - 1) * nodes;
    for (int i = 0; i < nodes; i++) {
        const double complex *band = across->bands + i * COLUMNS;
        const double radius = across->axial->radii[i];
        sums[LINKED] += shape->turns[same + i] * band[VALUE];
        sums[RAISED] += (shape->slope[above + i] + (order + 1) * shape->turns[above + i] / radius) * band[VALUE];
        sums[LOWERED] += (shape->slope[below + i] - (order - 1) * shape->turns[below + i] / radius) * band[VALUE];
        sums[DRAWN + disc] += shape->turns[same + i] * band[BY_OWN];
        sums[DRAWN + 1 - disc] += shape->turns[same + i] * band[BY_OTHER];
    }
}

static double complex *coupled_at(const GfAcross *across, int shape, int sideband)
{
    const GfAxialCounts *counts = &across->axial->counts;
    return across->coupled + (shape * across->angles + sideband + counts->sidebands) * counts->poses * COUPLINGS;
}

/* Adds one pose to the Fourier series, over the poses, of every coupling to one disc. */
static void couple_pose(GfAcross *across, int order, int disc, int pose)
{
    const GfAxial *axial = across->axial;
    const int poses = axial->counts.poses, points = axial->node_count * across->angles, half = across->slab_count / 2;
    memset(across->circles, 0, (size_t)points * COLUMNS * sizeof(double complex));
    for (int slab = disc * half; slab < (disc + 1) * half; slab++) {
        add_slab(across, slab, across->points + (size_t)(pose * across->slab_count + slab) * (size_t)points, order);
    }
    for (int sideband = -axial->counts.sidebands; sideband <= axial->counts.sidebands; sideband++) {
        take_sideband(across, sideband);
        for (int shape = 0; shape < axial->shape_count; shape++) {
            double complex sums[COUPLINGS] = {0};
            if (axial->shapes[shape].turns) {
                couple_shape(across, &axial->shapes[shape], order + sideband, disc, sums);
            }
            for (int beat = 0; beat < poses; beat++) {
                const int cycles = beat - poses / 2;
                const double complex share = gf_phasor(-GF_TURN * cycles * pose / poses) / poses;
                for (int c = 0; c < COUPLINGS; c++) {
                    coupled_at(across, shape, sideband)[beat * COUPLINGS + c] += share * sums[c];
                }
            }
        }
    }
}

static void couple_disc(GfAcross *across, int order, int disc)
{
    const int poses = across->axial->counts.poses, count = across->axial->shape_count * across->angles * poses;
    memset(across->coupled, 0, (size_t)count * COUPLINGS * sizeof(double complex));
    for (int pose = 0; pose < poses; pose++) {
        couple_pose(across, order, disc, pose);
    }
}

int gf_across_order(const GfAxialCounts *counts, int order, int sideband, int beat)
{
    return beat - counts->poses / 2 - order - (counts->turning ? sideband : 0);
}

static double complex phasor_of(const GfAxial *axial, int source, int order)
{
    const double complex phasor = axial->phasors[source * gf_axial_orders(&axial->counts) + abs(order)];
    return order < 0 ? conj(phasor) : phasor;
}

static void add_pair(const GfAcross *across, int coil, int magnet, int order, double complex remanence)
{
    const GfAxial *axial = across->axial;
    const GfAxialCounts *counts = &axial->counts;
    for (int sideband = -counts->sidebands; sideband <= counts->sidebands; sideband++) {
        const double complex same = remanence * phasor_of(axial, coil, order + sideband);
        const double complex above = remanence * phasor_of(axial, coil, order + sideband + 1) / 2;
        const double complex below = remanence * phasor_of(axial, coil, order + sideband - 1) / 2;
        for (int beat = 0; beat < counts->poses; beat++) {
            const double complex *c = coupled_at(across, axial->shape_of[coil], sideband) + beat * COUPLINGS;
            const double complex raised = above * c[RAISED], lowered = below * c[LOWERED];
            const double complex values[GF_QUANTITIES] = {same * c[LINKED], raised + lowered, I * (lowered - raised),
                                                          same * c[DRAWN], same * c[DRAWN + 1]};
            gf_turn_series_add(axial->series, coil, magnet, gf_across_order(counts, order, sideband, beat), values);
        }
    }
}

static void add_disc(GfAcross *across, int order, int disc)
{
    const GfAxial *axial = across->axial;
    bool coupled = false;
    for (int magnet = 0; magnet < axial->machine->source_count; magnet++) {
        const double complex remanence = (order ? 2 : 1) * gf_axial_remanence(axial, magnet, disc)[order];
        if (remanence == 0) {
            continue;
        }
        if (!coupled) {
            couple_disc(across, order, disc);
            coupled = true;
        }
        for (int coil = 0; coil < axial->machine->circuit_count; coil++) {
            if (axial->shape_of[coil] >= 0) {
                add_pair(across, coil, magnet, order, remanence);
            }
        }
    }
}

void gf_across_add(GfAcross *across, int order)
{
    table_field(across);
    add_disc(across, order, 0);
    add_disc(across, order, 1);
}

void gf_across_read(GfAcross *across, int order, double complex *linked)
{
    const int count = across->angles * across->axial->counts.poses;
    table_field(across);
    for (int disc = 0; disc < 2; disc++) {
        couple_disc(across, order, disc);
        for (int j = 0; j < count; j++) {
            linked[disc * count + j] = across->coupled[j * COUPLINGS + LINKED];
        }
    }
}
