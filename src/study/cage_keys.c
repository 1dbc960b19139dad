/* The keys of a cage and its faults. */
#include "study/keys.h"

static const GfKey cage_keys[] = {
    {"conductivity_MS_m", GF_NUMBER(GfCageSpec, conductivity), .unit = 1e6, .range = GF_POSITIVE, .required = true},
    {0}};

static const GfKey part_keys[] = {{"cage", GF_MAPPING(GfPartSpec, cage, cage_keys)}, {0}};

static const GfKey fault_keys[] = {
    {"broken_bars", GF_LIST(GF_KEY_BAR, GfFaults, cage.broken_bars, cage.broken_bar_count), .distinct = true}, {0}};

/* Chooses the model where the study does not, and the speed from the slip. */
static GfStatus check_cage(GfReader *reader, GfCase *spec)
{
    if (!gf_node_find(reader->root, "model") && spec->machine.parts[GF_ROTOR].cage.conductivity > 0) {
        spec->model = spec->time.count ? GF_MODEL_TIME_DOMAIN : GF_MODEL_SINGLE_SLIP;
    }
    if (gf_node_find(reader->root, "slip") && spec->machine.winding.poles > 0) {
        spec->speed = (1 - spec->slip) * GF_TURN * spec->supply.frequency * 2 / spec->machine.winding.poles;
    }
    return GF_OK;
}

const GfTopic gf_cage_topic = {.keys = {[GF_HOST_PART] = part_keys, [GF_HOST_FAULTS] = fault_keys},
                               .check = check_cage};
