/* With a and b the radii of the rotors' faces and z taken from their centre, what they add to the field is
 *   A = 2 Re sum over n of (inner_n (a / conj z)^n + outer_n (z / b)^n).
 * A source's moments are what it links of those two waves; by reciprocity they also tell what it sends to
 * each rotor. A stator that is off centre only changes its moments, by the binomial theorem. */
#include "field/two_rotors.h"

#include "base/numbers.h"
#include "machine/coreless.h"
#include "machine/magnets.h"

#include <cblas.h>
#include <string.h>

enum { MOST_HARMONICS = 200000 };

/* What a stator source links; how that changes as the rotors shift; and as their waves spin. */
enum { LINKED, BY_X, BY_Y, BY_SPIN, READINGS };

static GfStatus choose_counts(const GfMachine *machine, GfTwoRotors *engine)
{
    static const double fading[] = {[GF_DRAFT] = 3, [GF_NORMAL] = 6, [GF_FINE] = 11};
    const GfCorelessSpec *size = &machine->spec->machine.coreless;
    const double shift = cabs(machine->fixed_offset) + cabs(machine->turning_offset);
    engine->faces[GF_INNER] = size->coil_inner - size->clearance;
    engine->faces[GF_OUTER] = size->coil_outer + size->clearance;
    /* Nearer than this, the coils' thickness smooths what the clearance no longer does. */
    const double least = fmax(size->clearance - shift, size->clearance / 3);
    const double harmonics = fmax(fading[machine->spec->accuracy] * engine->faces[GF_OUTER] / least,
                                  4.0 * machine->spec->machine.parts[GF_ROTOR].magnets.places.count);
    const double mixed = harmonics * shift / (engine->faces[GF_INNER] - shift);
    if (harmonics > MOST_HARMONICS || mixed < 0 || mixed > 200) {
        return GF_FAIL(GF_UNSOLVABLE, "the clearance is too fine, or the offset too large, for the rotors' radii");
    }
    engine->harmonics = (int)harmonics;
    engine->band = shift > 0 ? (int)(mixed + 6 * sqrt(mixed)) + 10 : 0;
    return GF_OK;
}

GfStatus gf_two_rotors_plan(const GfMachine *machine, GfFieldPlan *plan)
{
    GfTwoRotors engine;
    GF_TRY(choose_counts(machine, &engine));
    plan->harmonics = engine.harmonics;
    plan->bytes = 2.0 * (4 + READINGS) * machine->source_count * engine.harmonics * sizeof(double complex);
    return GF_OK;
}

static double magnet_depth(const GfTwoRotors *engine, const GfCoreless *machine, int rotor)
{
    return fabs(log1p((rotor == GF_OUTER ? 1 : -1) * machine->magnets.thickness / engine->faces[rotor]));
}

static GfRotorsAnswer answer(const GfTwoRotors *engine, const GfCoreless *machine, int n)
{
    GfRotorsAnswer harmonic = {.crossing = pow(engine->faces[GF_INNER] / engine->faces[GF_OUTER], n)};
    for (int rotor = GF_INNER; rotor <= GF_OUTER; rotor++) {
        const double t = tanh(n * magnet_depth(engine, machine, rotor)), mu = machine->magnets.permeability;
        harmonic.reflection[rotor] = (mu - t) / (mu + t);
    }
    return harmonic;
}

/* The wave that a unit moment sends out. */
static double emission(int n)
{
    return GF_MU0 / (2 * GF_TURN * n);
}

/* The conjugated waves that leave the rotors, from those that would if each stood alone. */
static void add_echoes(const GfRotorsAnswer *harmonic, const double complex alone[2], double complex waves[2])
{
    const double *r = harmonic->reflection, q = harmonic->crossing,
                 echoes = 1 / (1 - r[GF_INNER] * r[GF_OUTER] * q * q);
    waves[GF_INNER] = (alone[GF_INNER] + r[GF_INNER] * q * alone[GF_OUTER]) * echoes;
    waves[GF_OUTER] = (alone[GF_OUTER] + r[GF_OUTER] * q * alone[GF_INNER]) * echoes;
}

static double complex over_arc(const GfMagnetPiece *piece, double rate)
{
    const double width = piece->to - piece->from;
    return width * gf_sinc(rate * width / 2) * gf_phasor(rate * ((piece->from + piece->to) / 2 - piece->axis));
}

/* The integral of remanence . B / mu over a piece, for a wave of 1 at its rotor's face. */
static double complex piece_moment(const GfTwoRotors *engine, const GfCoreless *machine, const GfMagnetPiece *piece,
                                   int n)
{
    const GfMagnetsSpec *magnets = &machine->magnets;
    const double away = piece->rotor == GF_OUTER ? 1 : -1, depth = magnet_depth(engine, machine, piece->rotor);
    const double twist = gf_magnets_twist(magnets, away);
    const double entering = gf_fading(n - away, depth),
                 returning = exp((away - n) * depth) * gf_fading(n + away, depth);
    const double complex ahead = over_arc(piece, n + twist), behind = over_arc(piece, n - twist);
    const double scale = piece->remanence * engine->faces[piece->rotor] * n /
                         (2 * GF_MU0 * magnets->permeability * (1 + exp(-2 * n * depth)));
    return I * scale * gf_phasor(n * piece->axis) *
           ((entering + returning) * (ahead + behind) + away * (returning - entering) * (ahead - behind));
}

/* Means over the winding's ring: of each rotor's wave, and of (lesser radius / greater)^n over pairs of points. */
static double ring_means(const GfTwoRotors *engine, const GfCorelessSpec *size, int n, double means[2])
{
    const double inner = size->coil_inner, outer = size->coil_outer, depth = log(outer / inner);
    const double area = (outer * outer - inner * inner) / 2;
    means[GF_INNER] = pow(engine->faces[GF_INNER] / inner, n) * inner * inner * gf_fading(n - 2, depth) / area;
    means[GF_OUTER] = pow(outer / engine->faces[GF_OUTER], n) * outer * outer * gf_fading(n + 2, depth) / area;
    return 2 * pow(inner, 4) * (gf_fading(-4, depth) - gf_fading(n - 2, depth)) / ((n + 2) * area * area);
}

/* Each source's turns e^(i n angle), and each rotor source's conjugated waves. A search coil on the rotor
 * lies on the inner one's face. */
static void expand_order(const GfTwoRotors *engine, const GfCoreless *machine, int n, double complex *turns,
                         double complex *waves)
{
    const GfRotorsAnswer harmonic = answer(engine, machine, n);
    memset(turns, 0, (size_t)engine->sources * sizeof *turns);
    memset(waves, 0, 2 * (size_t)engine->sources * sizeof *waves);
    for (const GfAirCoil *coil = machine->coils; coil < machine->coils + machine->coil_count; coil++) {
        const GfCoilPlace *place = &machine->places[coil->place];
        const double complex sides = -2 * I * coil->turns * sin(n * place->span / 2) * gf_sinc(n * place->side / 2) *
                                     gf_phasor(n * place->centre);
        turns[coil->source] += sides;
        waves[2 * coil->source + GF_INNER] += place->on == GF_ROTOR ? sides : 0;
    }
    for (const GfMagnetPiece *piece = machine->pieces; piece < machine->pieces + machine->piece_count; piece++) {
        waves[2 * piece->source + piece->rotor] += piece_moment(engine, machine, piece, n);
    }
    for (double complex *pair = waves; pair < waves + 2 * engine->sources; pair += 2) {
        const double complex alone[2] = {emission(n) * (1 + harmonic.reflection[GF_INNER]) * pair[GF_INNER],
                                         emission(n) * (1 + harmonic.reflection[GF_OUTER]) * pair[GF_OUTER]};
        add_echoes(&harmonic, alone, pair);
    }
}

static void keep_order(GfTwoRotors *engine, const GfCoreless *machine, int n, const double complex *turns,
                       const double complex *waves)
{
    const int sources = engine->sources;
    const GfRotorsAnswer harmonic = answer(engine, machine, n);
    double means[2];
    const double within = emission(n) * ring_means(engine, &machine->size, n, means);
    for (int a = 0; a < engine->circuits; a++) {
        for (int b = a; b < sources; b++) {
            const double complex linked = engine->on_stator[a]
                                              ? within * turns[b]
                                              : waves[2 * b + GF_INNER] + harmonic.crossing * waves[2 * b + GF_OUTER];
            engine->own[a * sources + b] +=
                engine->on_stator[a] == engine->on_stator[b] ? 2 * creal(turns[a] * conj(linked)) : 0;
        }
    }
    for (int j = 0; j < 2 * sources && n <= engine->harmonics + engine->band + 1; j++) {
        engine->moments[(2 * n + j % 2) * sources + j / 2] = engine->on_stator[j / 2] ? turns[j / 2] * means[j % 2] : 0;
    }
    for (int j = 0; j < 2 * sources && n <= engine->harmonics; j++) {
        engine->resting[2 * (j / 2 * engine->harmonics + n - 1) + j % 2] = waves[j];
        engine->answers[n - 1] = harmonic;
    }
}

GF_VECTORISED static void shift_moments(GfTwoRotors *engine)
{
    const int sources = engine->sources, band = engine->centre == 0 ? 0 : engine->band;
    const double complex inward = conj(engine->centre) / engine->faces[GF_INNER];
    const double complex outward = -engine->centre / engine->faces[GF_OUTER];
    memset(engine->shifted, 0, 2 * (size_t)(engine->harmonics + 2) * (size_t)sources * sizeof(double complex));
    for (int n = 1; n <= engine->harmonics + 1; n++) {
        double complex inner = 1, outer = 1, *shifted = engine->shifted + 2 * n * sources;
        for (int j = 0; j <= band; j++) {
            const double complex *higher = engine->moments + (2 * (n + j) + GF_INNER) * sources;
            const double complex *lower = engine->moments + (2 * gf_max(0, n - j) + GF_OUTER) * sources;
            for (int source = 0; source < engine->circuits; source++) {
                shifted[source] += inner * higher[source];
                shifted[sources + source] += outer * lower[source];
            }
            inner *= inward * ((n + j) / (j + 1.0));
            outer *= outward * ((n - j) / (j + 1.0));
        }
    }
}

static void move_source(GfTwoRotors *engine, int source)
{
    const int sources = engine->sources, width = 2 * engine->harmonics;
    for (int n = 1; n <= engine->harmonics; n++) {
        const double complex *moment = engine->shifted + 2 * n * sources + source;
        const double complex moments[2] = {moment[0], moment[sources]};
        const double complex by_x[2] = {n * moment[2 * sources] / engine->faces[GF_INNER],
                                        -n * moment[-sources] / engine->faces[GF_OUTER]};
        const GfRotorsAnswer *harmonic = &engine->answers[n - 1];
        double complex alone[2], *readings = engine->readings + source * READINGS * width + 2 * (n - 1);
        for (int rotor = GF_INNER; rotor <= GF_OUTER; rotor++) {
            readings[LINKED * width + rotor] = moments[rotor];
            readings[BY_X * width + rotor] = by_x[rotor];
            readings[BY_Y * width + rotor] = (rotor == GF_OUTER ? I : -I) * by_x[rotor];
            readings[BY_SPIN * width + rotor] = -I * n * moments[rotor];
            alone[rotor] = emission(n) * harmonic->reflection[rotor] * moments[rotor];
        }
        add_echoes(harmonic, alone, engine->waves + source * width + 2 * (n - 1));
    }
}

static void take_pose(GfTwoRotors *engine, const GfPose *pose)
{
    const int width = 2 * engine->harmonics;
    const bool moved = pose->centre != engine->centre;
    const double complex step = gf_phasor(pose->angle);
    engine->centre = pose->centre;
    if (moved) {
        shift_moments(engine);
    }
    for (int source = 0; source < engine->sources; source++) {
        if (engine->on_stator[source] && moved) {
            move_source(engine, source);
        }
        double complex spin = step;
        for (int j = source * width; j < (source + 1) * width && !engine->on_stator[source]; j += 2, spin *= step) {
            engine->waves[j + GF_INNER] = engine->resting[j + GF_INNER] * spin;
            engine->waves[j + GF_OUTER] = engine->resting[j + GF_OUTER] * spin;
        }
    }
}

/* What source `a` reads of the waves that `b` causes; 0 unless `a` is on the stator. */
static double reading(const GfTwoRotors *engine, int kind, int a, int b)
{
    return engine->on_stator[a] ? engine->products[(a * READINGS + kind) * engine->sources + b] : 0;
}

static GfStatus respond(GfEngine *base, const GfPose *pose, GfResponse *response)
{
    GfTwoRotors *engine = (GfTwoRotors *)base;
    const int sources = engine->sources, width = 4 * engine->harmonics;
    take_pose(engine, pose);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, engine->circuits * READINGS, sources, width,
                2 * engine->length, (double *)engine->readings, width, (double *)engine->waves, width, 0,
                engine->products, sources);
    for (int j = 0; j < sources * sources; j++) {
        const int a = j / sources, b = j % sources;
        const bool both = engine->on_stator[a] && engine->on_stator[b];
        response->inductance[j] = engine->length * engine->own[gf_min(a, b) * sources + gf_max(a, b)] +
                                  (reading(engine, LINKED, a, b) + reading(engine, LINKED, b, a)) / (both ? 2 : 1);
        if (response->torque) {
            const double spin = both ? 0 : reading(engine, BY_SPIN, a, b) + reading(engine, BY_SPIN, b, a);
            const double by_x = reading(engine, BY_X, a, b) + reading(engine, BY_X, b, a);
            const double by_y = reading(engine, BY_Y, a, b) + reading(engine, BY_Y, b, a);
            response->slope[j] = spin + by_x * creal(pose->velocity) + by_y * cimag(pose->velocity);
            response->torque[j] = spin / 2;
            response->force[0][j] = by_x / 2;
            response->force[1][j] = by_y / 2;
        }
    }
    return GF_OK;
}

static GfStatus make_room(GfTwoRotors *engine, GfArena *arena)
{
    const size_t sources = (size_t)engine->sources, harmonics = (size_t)engine->harmonics;
    GF_TAKE(arena, engine->on_stator, sources);
    GF_TAKE(arena, engine->answers, harmonics);
    GF_TAKE(arena, engine->moments, 2 * (harmonics + (size_t)engine->band + 2) * sources);
    GF_TAKE(arena, engine->shifted, 2 * (harmonics + 2) * sources);
    GF_TAKE(arena, engine->readings, 2 * harmonics * READINGS * (size_t)engine->circuits);
    GF_TAKE(arena, engine->waves, 2 * harmonics * sources);
    GF_TAKE(arena, engine->resting, 2 * harmonics * sources);
    GF_TAKE(arena, engine->own, sources * sources);
    GF_TAKE(arena, engine->products, READINGS * sources * sources);
    return GF_OK;
}

GfStatus gf_two_rotors_create(const GfMachine *machine, GfArena *arena, GfArena *scratch, GfEngine **made)
{
    GfCoreless coreless;
    GfTwoRotors *engine = NULL;
    double complex *turns = NULL;
    GF_TRY(gf_coreless_build(machine, scratch, &coreless));
    GF_TAKE(scratch, turns, 3 * machine->source_count);
    GF_TAKE(arena, engine, 1);
    *engine = (GfTwoRotors){
        {respond}, machine->circuit_count, machine->source_count, .length = machine->length, .centre = INFINITY};
    GF_TRY(choose_counts(machine, engine));
    GF_TRY(make_room(engine, arena));
    /* A coil's own field does not fade with the order, so its sum runs on until the narrowest side is resolved. */
    double orders = engine->harmonics + engine->band + 1;
    for (const GfAirCoil *coil = coreless.coils; coil < coreless.coils + coreless.coil_count; coil++) {
        engine->on_stator[coil->source] = coreless.places[coil->place].on == GF_STATOR;
        orders = fmax(orders, fmin(MOST_HARMONICS, 100 / coreless.places[coil->place].side));
    }
    for (int n = 1; n <= (int)orders; n++) {
        expand_order(engine, &coreless, n, turns, turns + engine->sources);
        keep_order(engine, &coreless, n, turns, turns + engine->sources);
    }
    *made = &engine->engine;
    return GF_OK;
}
