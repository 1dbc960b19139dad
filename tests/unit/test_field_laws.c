/* The field on a grid obeys Maxwell's equations where regions meet, and gives back the linkages, potentials and
 * stresses that the model finds without ever evaluating it. */
#include "sample_field.h"

#include "base/quadrature.h"

enum { ALONG = 96, ACROSS = 12 };
static const double ANGLE = 0.4;

typedef struct {
    GfSide side;
    GfHome home;
    int index;
} Region;

/* The remanence's tangential part at a point of a region. */
static double tangential_remanence(const SampleField *sample, Region region, double angle)
{
    double sum = 0;
    for (int k = sample->machine.circuit_count; k < sample->machine.source_count; k++) {
        const GfSource *source = &sample->machine.sources[k];
        for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
            const double own = patch->axis + remainder(angle - patch->axis, GF_TURN);
            if (patch->side == region.side && patch->home == region.home && patch->index == region.index &&
                own > patch->from && own < patch->to) {
                sum += sample->weights[k] * patch->strength * sin(patch->tilt + patch->twist * (own - patch->axis));
            }
        }
    }
    return sum;
}

static double permeability(const SampleField *sample, Region region)
{
    const GfPart *part = &sample->machine.parts[region.side];
    if (region.home == GF_IN_CELL) {
        return part->cells[region.index].permeability;
    }
    return region.home == GF_IN_RING && region.index < part->ring_count ? part->rings[region.index].permeability : 1;
}

/* A, and mu0 H_theta, along an arc, under a lopsided window that is 0 at both ends. */
static void along_arc(const SampleField *sample, Region region, double radius, double from, double to, double means[2])
{
    enum { COUNT = 1500 };
    static double angles[COUNT];
    static GfPoint points[COUNT];
    for (int k = 0; k < COUNT; k++) {
        angles[k] = from + (to - from) * (k + 0.5) / COUNT;
    }
    assert_int_equal(
        gf_field_on_grid(&sample->field, region.side, region.home, region.index, 1, &radius, COUNT, angles, points),
        GF_OK);
    means[0] = means[1] = 0;
    for (int k = 0; k < COUNT; k++) {
        const double x = (k + 0.5) / COUNT;
        const double weight = 60 * x * x * x * (1 - x) * (1 - x) / COUNT;
        means[0] += weight * points[k].potential;
        means[1] += weight * (points[k].tangential - tangential_remanence(sample, region, angles[k])) /
                    permeability(sample, region);
    }
}

static void assert_joined(const SampleField *sample, Region front, Region back, double radius, double from, double to)
{
    double means[2][2];
    along_arc(sample, front, radius, from, to, means[0]);
    along_arc(sample, back, radius, from, to, means[1]);
    sample_near(means[0][0], means[1][0], 2e-6); /* of about 0.02 Wb/m */
    sample_near(means[0][1], means[1][1], 2e-3); /* of about 1 T */
}

static void assert_column_joined(const SampleField *sample, Region front, const GfColumn *column)
{
    const GfPart *part = &sample->machine.parts[front.side];
    for (int k = 0; k < column->cell_count; k++) {
        const GfCell *cell = &part->cells[column->first_cell + k];
        const GfCell *before = k > 0 ? cell - 1 : cell;
        const Region back = {front.side, GF_IN_CELL, column->first_cell + k};
        assert_joined(sample, front, back, part->away > 0 ? cell->inner : cell->outer, fmax(cell->from, before->from),
                      fmin(cell->to, before->to));
        front = back;
    }
    if (column->through) {
        const GfCell *cell = &part->cells[front.index];
        assert_joined(sample, front, (Region){front.side, GF_IN_RING, part->ring_count},
                      part->away > 0 ? cell->outer : cell->inner, cell->from, cell->to);
    }
}

static void regions_join(void **state)
{
    (void)state;
    for (int k = 0; k < 2 * sample_machine_count; k++) {
        SampleField sample;
        sample_open(sample_machines[k / 2], GF_METHOD_AUTO, &sample);
        for (int j = 0; j < sample.machine.circuit_count; j++) { /* a sheet of current would make H jump */
            sample.weights[j] *= sample.machine.sources[j].role != GF_SOURCE_SEARCH;
        }
        assert_int_equal(gf_field_solve(&sample.field, ANGLE, 0, sample.weights), GF_OK);
        const GfPart *part = &sample.machine.parts[k % 2];
        Region front = {k % 2, GF_ON_SURFACE, 0};
        double radius = part->radius;
        for (int ring = 0; ring < part->ring_count + part->air_behind; ring++) {
            const Region back = {k % 2, GF_IN_RING, ring};
            assert_joined(&sample, front, back, radius, 1.1, 2.6);
            front = back;
            if (ring < part->ring_count) {
                radius = part->away > 0 ? part->rings[ring].outer : part->rings[ring].inner;
            }
        }
        for (int column = 0; column < gf_min(4, part->column_count); column++) {
            assert_column_joined(&sample, front, &part->columns[column]);
        }
        sample_close(&sample);
    }
}

static double mean_potential(const GfField *field, const GfPatch *patch)
{
    double radii[2][ACROSS];
    double angles[2][ALONG];
    static GfPoint points[ACROSS * ALONG];
    gf_gauss(ACROSS, 0, 1, radii[0], radii[1]);
    gf_gauss(ALONG, patch->from, patch->to, angles[0], angles[1]);
    for (int i = 0; i < ACROSS; i++) {
        radii[0][i] = patch->inner + radii[0][i] * (patch->outer - patch->inner);
    }
    assert_int_equal(
        gf_field_on_grid(field, patch->side, patch->home, patch->index, ACROSS, radii[0], ALONG, angles[0], points),
        GF_OK);
    double sum = 0;
    double area = 0;
    for (int k = 0; k < ACROSS * ALONG; k++) {
        const double weight = radii[0][k / ALONG] * radii[1][k / ALONG] * angles[1][k % ALONG];
        sum += weight * points[k].potential;
        area += weight;
    }
    return sum / area;
}

/* Opens sample machine k, and solves its field at ANGLE. */
static const GfResponse *open_solved(int k, SampleField *sample)
{
    sample_open(sample_machines[k], GF_METHOD_AUTO, sample);
    const GfResponse *response = sample_respond(sample, ANGLE);
    assert_int_equal(gf_field_solve(&sample->field, ANGLE, 0, sample->weights), GF_OK);
    return response;
}

static void circuits_link_the_field(void **state)
{
    (void)state;
    for (int k = 0; k < sample_machine_count; k++) {
        SampleField sample;
        const GfResponse *response = open_solved(k, &sample);
        for (int j = 2; j < sample.machine.circuit_count; j++) {
            const GfSource *source = &sample.machine.sources[j];
            double linkage = 0;
            double turns = 0;
            for (const GfPatch *patch = source->patches; patch < source->patches + source->patch_count; patch++) {
                linkage += sample.machine.length * patch->strength * mean_potential(&sample.field, patch);
                turns += fabs(patch->strength);
            }
            /* A search coil lies on the corners' singular field, where the series converge slowly. */
            const double tolerance = source->role == GF_SOURCE_SEARCH ? 5e-6 : 2e-7;
            sample_near(sample_row(&sample, response->inductance, j), linkage,
                        tolerance * turns * sample.machine.length);
        }
        sample_close(&sample);
    }
}

static void cells_have_their_potentials(void **state)
{
    (void)state;
    for (int k = 0; k < sample_machine_count; k++) {
        SampleField sample;
        const GfResponse *response = open_solved(k, &sample);
        const double *potential = response->potential;
        for (GfSide side = GF_STATOR; side <= GF_ROTOR; side++) {
            const GfPart *part = &sample.machine.parts[side];
            double offset = 0; /* each part's potentials have a constant of their own */
            for (int j = 0; j < gf_min(6, part->cell_count); j++) {
                const GfCell *cell = &part->cells[j];
                const GfPatch whole = {.side = side,
                                       .index = j,
                                       .inner = cell->inner,
                                       .outer = cell->outer,
                                       .from = cell->from,
                                       .to = cell->to};
                double difference = mean_potential(&sample.field, &whole);
                for (int source = 0; source < response->sources; source++) {
                    difference -= sample.weights[source] * potential[source * response->cells + j];
                }
                offset = j == 0 ? difference : offset;
                sample_near(difference, offset, 2e-7);
            }
            potential += part->cell_count;
        }
        sample_close(&sample);
    }
}

static void assert_gap_agrees(const SampleField *sample, GfSide side)
{
    const GfPart *part = &sample->machine.parts[side];
    const double radius = part->radius - part->away * 4e-4;
    const double angle = 2;
    const double complex direction = gf_phasor(angle + (side == GF_ROTOR ? ANGLE : 0));
    const double complex place = radius * direction + (side == GF_ROTOR ? sample->field.pose.centre : 0);
    GfPoint own;
    GfPoint shared;
    assert_int_equal(gf_field_on_grid(&sample->field, side, GF_ON_SURFACE, 0, 1, &radius, 1, &angle, &own), GF_OK);
    assert_int_equal(gf_field_in_gap(&sample->field, 1, &place, &shared), GF_OK);
    sample_near(own.potential, shared.potential, 2e-7);
    sample_near(cabs((own.radial + I * own.tangential) * direction -
                     (shared.radial + I * shared.tangential) * place / cabs(place)),
                0, 5e-4);
}

static void the_stress_is_maxwells(void **state)
{
    (void)state;
    enum { COUNT = 4096 };
    static GfPoint points[COUNT];
    for (int k = 0; k < sample_machine_count; k++) {
        SampleField sample;
        sample_open(sample_machines[k], GF_METHOD_AUTO, &sample);
        const GfResponse *response = sample_respond(&sample, ANGLE);
        const GfPart *stator = &sample.machine.parts[GF_STATOR];
        const double radius = stator->radius - stator->away * 9e-4;
        assert_int_equal(gf_field_solve(&sample.field, ANGLE, 0, sample.weights), GF_OK);
        assert_int_equal(gf_field_on_circle(&sample.field, radius, COUNT, points), GF_OK);
        double torque = 0;
        double complex force = 0;
        for (int j = 0; j < COUNT; j++) {
            const double complex density = points[j].radial + I * points[j].tangential;
            const double complex push =
                stator->away * density * density / (2 * GF_MU0) * sample.machine.length * radius * GF_TURN / COUNT;
            torque += radius * cimag(push);
            force += push * gf_phasor(GF_TURN * j / COUNT);
        }
        torque -= cimag(conj(sample.field.pose.centre) * force);
        sample_near(sample_form(&sample, response->torque), torque, 1e-4);
        sample_near(sample_form(&sample, response->force[0]), creal(force), 2e-3);
        sample_near(sample_form(&sample, response->force[1]), cimag(force), 2e-3);
        gf_field_stress(&sample.field, &torque, &force);
        sample_near(sample_form(&sample, response->torque), torque, 1e-9);
        sample_near(sample_form(&sample, response->force[1]), cimag(force), 1e-8);
        assert_gap_agrees(&sample, GF_STATOR);
        assert_gap_agrees(&sample, GF_ROTOR);
        assert_int_equal(gf_field_on_circle(&sample.field, stator->radius + stator->away * 1e-4, 8, points),
                         GF_BAD_INPUT);
        sample_close(&sample);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(regions_join), cmocka_unit_test(circuits_link_the_field),
                                       cmocka_unit_test(cells_have_their_potentials),
                                       cmocka_unit_test(the_stress_is_maxwells)};
    return cmocka_run_group_tests(tests, sample_start, sample_stop);
}
