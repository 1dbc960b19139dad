#include "sample_field.h"

#include "linear/petsc.h"

#include <stdlib.h>

#define STATOR "machine.stator."
#define ROTOR "machine.rotor."
#define WEAK "faults.demagnetised=[{magnet: 2, loss: 0.6, from: 0.3, to: 0.9}, {magnet: 2, loss: 0.5, from: 0.5}]"
#define SEARCH \
    "machine.search_coils=[{on: stator, centre_deg: 20, span_deg: 70, width_deg: 5}, " \
    "{on: rotor, centre_deg: 100, span_deg: 50, width_deg: 4}]"
#define OFF_CENTRE \
    "faults.static_eccentricity={offset_mm: 0.5, direction_deg: 70}", \
        "faults.dynamic_eccentricity={offset_mm: 0.4, direction_deg: 200}"
#define WIDE ROTOR "radius_mm=48"

const char *const *const sample_machines[] = {
    SETTINGS(WIDE, WEAK, SEARCH, STATOR "winding.layers=side-by-side", ROTOR "magnets.magnetisation=parallel"),
    SETTINGS(WIDE, WEAK, OFF_CENTRE, STATOR "winding.layers=stacked",
             STATOR "slots.sections=[{width_deg: 4, depth_mm: 1}, {width_deg: 10, depth_mm: 3, holds: winding}, "
                    "{width_deg: 18, depth_mm: 7, holds: winding}, {width_deg: 6, depth_mm: 4}]",
             ROTOR "magnets={mounting: inset, magnetisation: halbach, permeability: 1.2}"),
    SETTINGS(WIDE, WEAK, SEARCH, STATOR "rings=[{thickness_mm: 1.5, permeability: 3}]",
             ROTOR "magnets={mounting: spoke, magnetisation: tangential, width_deg: 14, thickness_mm: 25}",
             ROTOR "slots={count: 4, first_deg: 40, sections: [{width_deg: 12, depth_mm: 6}]}"),
    SETTINGS(WEAK, OFF_CENTRE, ROTOR "radius_mm=54", ROTOR "magnets={magnetisation: halbach, permeability: 1.1}",
             ROTOR "rings=[{thickness_mm: 1}, {holds: magnets}, {thickness_mm: 4, permeability: 20}]",
             ROTOR "behind=air", STATOR "winding.layout=[[A, -C, B, -A, C, -B, A, -C, B, -A, C, -B]]",
             STATOR "slots={count: null, centres_deg: [0, 28, 60, 93, 120, 150, 181, 210, 240, 266, 300, 330]}"),
    SETTINGS(WIDE, WEAK, SEARCH, STATOR "slots=null", STATOR "winding.layers=stacked", STATOR "behind=air",
             STATOR "rings=[{holds: winding, thickness_mm: 5, count: 12, width_deg: 20}, {thickness_mm: 3, "
                    "permeability: 8}]",
             ROTOR "magnets.magnetisation=tangential",
             ROTOR "slots={count: 6, sections: [{width_deg: 20, depth_mm: 6}]}"),
    SETTINGS(WEAK, ROTOR "radius_mm=54", "faults.static_eccentricity={offset_mm: 1, direction_deg: 130}",
             ROTOR "magnets={mounting: spoke, magnetisation: tangential, width_deg: 10, thickness_mm: 15}")};
const int sample_machine_count = GF_COUNT(sample_machines);

void sample_open(const char *const *settings, GfMethod method, SampleField *sample)
{
    *sample = (SampleField){0};
    assert_int_equal(gf_machine_build(sample_with(settings), &sample->arena, &sample->machine), GF_OK);
    assert_int_equal(gf_models_create(MPI_COMM_SELF, method, &sample->models), GF_OK);
    assert_int_equal(gf_models_get(sample->models, &sample->machine, &sample->model), GF_OK);
    assert_int_equal(gf_field_create(sample->model, &sample->arena, &sample->field), GF_OK);
    assert_in_range(sample->machine.source_count, 1, GF_COUNT(sample->weights));
    unsigned short seed[3] = {1, 2, 3};
    for (int k = 0; k < sample->machine.source_count; k++) {
        sample->weights[k] =
            k < sample->machine.circuit_count ? 200 * erand48(seed) - 100 : sample->machine.sources[k].weight;
    }
}

void sample_close(SampleField *sample)
{
    gf_models_destroy(sample->models);
    gf_arena_clear(&sample->arena);
}

const GfResponse *sample_respond(SampleField *sample, double angle)
{
    const GfResponse *response = NULL;
    assert_int_equal(gf_model_respond(sample->model, angle, &response), GF_OK);
    return response;
}

double sample_row(const SampleField *sample, const double *matrix, int row)
{
    const int count = sample->machine.source_count;
    double sum = 0;
    for (int k = 0; k < count; k++) {
        sum += matrix[row * count + k] * sample->weights[k];
    }
    return sum;
}

double sample_form(const SampleField *sample, const double *matrix)
{
    double sum = 0;
    for (int k = 0; k < sample->machine.source_count; k++) {
        sum += sample->weights[k] * sample_row(sample, matrix, k);
    }
    return sum;
}

int sample_start(void **state)
{
    (void)state;
    return MPI_Init(NULL, NULL);
}

int sample_stop(void **state)
{
    (void)state;
    gf_petsc_stop();
    return MPI_Finalize();
}
