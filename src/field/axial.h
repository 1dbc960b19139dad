/* What the steps that make an axial machine's response share. docs/coreless.md has the method.
 *
 * A coil acts as a magnetisation along z: the turns that enclose each point, over its thickness. Every
 * source is thus a Fourier series in angle, and each of its orders a Hankel transform in radius. */
#ifndef GF_FIELD_AXIAL_H
#define GF_FIELD_AXIAL_H

#include "field/coreless.h"
#include "field/discs.h"
#include "field/hankel.h"
#include "field/turn_series.h"

/* Rotor angles at which a tilted disc is sampled for the pairs on one side of the gap. */
enum { GF_TILT_SAMPLES = 15 };

/* The counts that the machine, its misalignment and `accuracy` call for. */
typedef struct {
    double most_wave;    /* rad/m */
    double inner, outer; /* the radii, about either disc's axis, at which the field is needed */
    int harmonics;
    int nodes[3];  /* along the radius: in a coil's inner end, in its sides, and in its outer end */
    int sidebands; /* that misalignment puts on each side of an order */
    int poses;     /* of the discs in one turn: above 1 if static and dynamic faults meet */
    bool turning;  /* the poses are taken in the frame that turns with the rotor */
    int images, heights;
} GfAxialCounts;

/* A kind of stator coil: the winding's, or a search coil. Each array is orders x nodes. */
typedef struct {
    double *turns, *slope; /* the integral over angle of the turns enclosed x e^(i n angle), and its d/dr */
} GfAxialShape;

typedef struct {
    const GfCoreless *machine;
    GfAxialCounts counts;
    GfArena *scratch;
    GfHankel hankel;
    GfTurnSeries *series;
    int node_count;
    double *radii, *areas; /* r dr */
    int shape_count;
    GfAxialShape *shapes; /* with no arrays for a search coil on the rotor */
    int *shape_of;        /* by source; -1 on the rotor */
    /* sources x orders. On the stator: the sum over its coils of turns e^(i n centre). */
    double complex *phasors;
    /* sources x 2 discs x (harmonics + 1). On the rotor: the Fourier coefficients of its remanence along +z. */
    double complex *remanence;
    double *magnet_weights;   /* on the Hankel grid */
    double *magnet_transform; /* at the present order: the integral of J_n(k r) r dr over the magnets' band */
} GfAxial;

static inline int gf_axial_orders(const GfAxialCounts *counts)
{
    return counts->harmonics + counts->sidebands + 2;
}

static inline int gf_axial_shape(const GfCoreless *machine, int place)
{
    return place < machine->winding_places ? 0 : place - machine->winding_places + 1;
}

static inline double complex *gf_axial_remanence(const GfAxial *axial, int source, int disc)
{
    return axial->remanence + (size_t)(2 * source + disc) * (size_t)(axial->counts.harmonics + 1);
}

GfStatus gf_axial_plan(const GfMachine *machine, GfFieldPlan *plan);
GfStatus gf_axial_create(const GfMachine *machine, GfArena *arena, GfArena *scratch, GfEngine **engine);
GfStatus gf_axial_probe(const GfMachine *machine, double radius, GfArena *arena, GfProbe **made);

double gf_axial_most_wave(const GfCase *spec);
GfStatus gf_axial_check_size(const GfCorelessSpec *size, double k);
GfAxialCounts gf_axial_counts(const GfMachine *machine, double k);

/* Given the machine, the counts and the arena: makes the transforms and expands the sources in angle. */
GfStatus gf_axial_begin(GfAxial *axial);

/* Steps down to an order, and tells whether the rotor has any of it. */
bool gf_axial_descend(GfAxial *axial, int order);

/* Each kind of pair is begun, given the orders from the highest down, and ended. Series go in `arena`. */
typedef struct GfAcross GfAcross; /* a stator source with a rotor source */
GfStatus gf_across_begin(GfAxial *axial, GfArena *arena, GfAcross **made);
void gf_across_add(GfAcross *across, int order);
/* In place of adding: what the first shape links of a unit remanence, as 2 discs x sidebands x poses. */
void gf_across_read(GfAcross *across, int order, double complex *linked);
/* The order in the rotor's angle of one of those terms. */
int gf_across_order(const GfAxialCounts *counts, int order, int sideband, int beat);
double gf_across_bytes(const GfAxialCounts *counts);

typedef struct GfAmongCoils GfAmongCoils; /* two sources on the stator */
GfStatus gf_among_coils_begin(GfAxial *axial, GfAmongCoils **made);
void gf_among_coils_add(GfAmongCoils *among, int order);
GfStatus gf_among_coils_end(GfAmongCoils *among, GfArena *arena);

typedef struct GfAmongMagnets GfAmongMagnets; /* two sources on the rotor */
GfStatus gf_among_magnets_begin(GfAxial *axial, GfAmongMagnets **made);
void gf_among_magnets_add(GfAmongMagnets *among, int order);
GfStatus gf_among_magnets_end(GfAmongMagnets *among, GfArena *arena);

#endif
