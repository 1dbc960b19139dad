/* B_r of the magnets between two rotors, on a circle about the stator's axis. */
#include "base/horner.h"
#include "base/numbers.h"
#include "field/two_rotors.h"

typedef struct {
    GfProbe probe;
    GfTwoRotors *engine;
    double radius;
    double complex *series[2]; /* by order, from 0: the rotors' terms in z f'(z) */
} Probe;

static void weigh_waves(const Probe *probe, const double *weights)
{
    const GfTwoRotors *engine = probe->engine;
    for (int n = 1; n <= engine->harmonics; n++) {
        double complex inner = 0, outer = 0;
        for (int source = engine->circuits; source < engine->sources; source++) {
            const double complex *waves = engine->resting + 2 * (source * engine->harmonics + n - 1);
            inner += weights[source] * waves[GF_INNER];
            outer += weights[source] * waves[GF_OUTER];
        }
        probe->series[GF_INNER][n] = -n * inner;
        probe->series[GF_OUTER][n] = n * conj(outer);
    }
}

/* A is 2 Re f(z), where f sums outer_n (z / b)^n and conj(inner_n) (a / z)^n. */
static void read_probe(GfProbe *base, const GfPose *pose, const double *weights, int count, double *values)
{
    const Probe *probe = (Probe *)base;
    const GfTwoRotors *engine = probe->engine;
    const double complex unturn = gf_phasor(-pose->angle);
    weigh_waves(probe, weights);
    for (int first = 0; first < count; first += GF_HORNER_POINTS) {
        double complex along[GF_HORNER_POINTS], inner[GF_HORNER_POINTS], outer[GF_HORNER_POINTS];
        for (int j = 0; j < GF_HORNER_POINTS; j++) {
            const double complex outward = gf_phasor(GF_TURN * (first + j) / count);
            const double complex z = probe->radius * outward - pose->centre;
            along[j] = I * outward / z;
            inner[j] = engine->faces[GF_INNER] / (z * unturn);
            outer[j] = z * unturn / engine->faces[GF_OUTER];
        }
        gf_horner(engine->harmonics + 1, probe->series[GF_INNER], inner);
        gf_horner(engine->harmonics + 1, probe->series[GF_OUTER], outer);
        for (int j = 0; j < gf_min(GF_HORNER_POINTS, count - first); j++) {
            values[first + j] = 2 * creal(along[j] * (inner[j] + outer[j]));
        }
    }
}

GfStatus gf_two_rotors_probe(const GfMachine *machine, double radius, GfArena *arena, GfProbe **made)
{
    GfEngine *engine = NULL;
    Probe *probe = NULL;
    GF_TRY(gf_two_rotors_create(machine, arena, arena, &engine));
    GF_TAKE(arena, probe, 1);
    *probe = (Probe){.probe = {read_probe}, .engine = (GfTwoRotors *)engine, .radius = radius};
    GF_TAKE(arena, probe->series[GF_INNER], probe->engine->harmonics + 1);
    GF_TAKE(arena, probe->series[GF_OUTER], probe->engine->harmonics + 1);
    *made = &probe->probe;
    return GF_OK;
}
