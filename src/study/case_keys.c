/* The study's top-level keys, and the order in which a case is read and checked. */
#include "study/axes.h"
#include "study/fault_keys.h"
#include "study/machine_keys.h"
#include "study/reader.h"
#include "study/table.h"
#include "study/winding.h"

enum { DEFAULT_POSITIONS = 360 };

const GfTopic *const gf_topics[] = {&gf_coreless_topic, &gf_cage_topic, &gf_supply_topic, &gf_outputs_topic, NULL};

static const char *const accuracies[] = {"draft", "normal", "fine", NULL};
static const char *const models[] = {"static", "single-slip", "time-domain", NULL};

const GfKey gf_study_keys[] = {
    {"format", .type = GF_KEY_WHOLE},
    {"title", .type = GF_KEY_TEXT, .most = 4000},
    {"accuracy", GF_CHOICE(GfCase, accuracy, accuracies), .fallback = GF_NORMAL},
    {"model", GF_CHOICE(GfCase, model, models)},
    {"machine", GF_MAPPING(GfCase, machine, gf_machine_keys), .finish = gf_machine_finish, .required = true,
     .varies = true},
    {"positions_deg", GF_SERIES(GfCase, positions_deg, position_count), .range = GF_BETWEEN(-1e9, 1e9)},
    {"speed_rpm", GF_NUMBER(GfCase, speed), .unit = GF_RPM, .range = GF_BETWEEN(-1e8, 1e8), .varies = true},
    {"slip", GF_NUMBER(GfCase, slip), .range = GF_BETWEEN(-1e6, 1e6), .varies = true},
    {.type = GF_KEY_TOPICS, .host = GF_HOST_STUDY},
    {"faults", GF_MAPPING(GfCase, faults, gf_fault_keys), .finish = gf_faults_finish, .varies = true},
    {"scenarios", .type = GF_KEY_ANY},
    {"sweep", .type = GF_KEY_ANY},
    {"sampling", .type = GF_KEY_MAPPING, .keys = gf_sampling_keys},
    {0}};

const GfKey gf_scenario_keys[] = {{"name", .type = GF_KEY_TEXT}, {.type = GF_KEY_INCLUDE, .keys = gf_study_keys}, {0}};

static GfStatus take_one_turn(GfReader *reader)
{
    double *positions = NULL;
    GF_TAKE(reader->arena, positions, DEFAULT_POSITIONS);
    for (int k = 0; k < DEFAULT_POSITIONS; k++) {
        positions[k] = 360.0 * k / DEFAULT_POSITIONS;
    }
    reader->spec->positions_deg = positions;
    reader->spec->position_count = DEFAULT_POSITIONS;
    return GF_OK;
}

GfStatus gf_reader_case(GfReader *reader)
{
    GfCase *spec = reader->spec;
    GF_TRY(gf_faults_drop_fragments(reader));
    GF_TRY(gf_reader_mapping(reader, gf_study_keys, reader->root, spec));
    const bool positions_given = spec->position_count > 0;
    GF_TRY(positions_given ? GF_OK : take_one_turn(reader));
    GF_TRY(gf_faults_check_clearance(reader));
    GF_TRY(gf_winding_check_poles(reader));
    for (int k = 0; gf_topics[k]; k++) {
        GF_TRY(gf_topics[k]->check ? gf_topics[k]->check(reader, spec) : GF_OK);
    }
    if (spec->time.count > 0) {
        spec->position_count = 0;
        spec->positions_deg = NULL;
        return positions_given ? gf_reader_note(reader, "samples in time take the place of positions_deg") : GF_OK;
    }
    return GF_OK;
}

GfStatus gf_reader_machine(GfReader *reader)
{
    const GfNode *node = gf_node_find(reader->root, "machine");
    if (!node) {
        return GF_REFUSE(reader->root, "the study needs the key 'machine'");
    }
    GF_TRY(gf_reader_mapping(reader, gf_machine_keys, node, &reader->spec->machine));
    return gf_machine_finish(reader, node, &reader->spec->machine);
}
