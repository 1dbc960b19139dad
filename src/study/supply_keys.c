/* The keys of the supply, of the winding's faults, and of time. */
#include "study/keys.h"

static const char *const kinds[] = {"none", "fixed", "current", "voltage", "load", NULL};
static const char *const remedies[] = {"none", "two-phase", NULL};

#define SINUSOIDS (GF_WHEN(GF_SUPPLY_CURRENT) | GF_WHEN(GF_SUPPLY_VOLTAGE))

static const GfKey supply_keys[] = {
    {"kind", GF_CHOICE(GfSupplySpec, kind, kinds)},
    {"currents_A", GF_FIELD(GF_KEY_PER_PHASE, GfSupplySpec, currents), .required = true,
     .kinds = GF_WHEN(GF_SUPPLY_FIXED)},
    {"rms_A", GF_NUMBER(GfSupplySpec, rms), .range = GF_NOT_NEGATIVE, .required = true,
     .kinds = GF_WHEN(GF_SUPPLY_CURRENT)},
    {"rms_V", GF_NUMBER(GfSupplySpec, rms), .range = GF_NOT_NEGATIVE, .required = true,
     .kinds = GF_WHEN(GF_SUPPLY_VOLTAGE)},
    {"angle_deg", GF_NUMBER(GfSupplySpec, angle), .unit = GF_DEGREE, .kinds = SINUSOIDS},
    {"frequency_Hz", GF_NUMBER(GfSupplySpec, frequency), .range = GF_POSITIVE, .kinds = SINUSOIDS},
    {"remedy", GF_CHOICE(GfSupplySpec, remedy, remedies), .kinds = GF_WHEN(GF_SUPPLY_CURRENT)},
    {"resistance_ohm", GF_NUMBER(GfSupplySpec, resistance), .range = GF_NOT_NEGATIVE, .required = true,
     .kinds = GF_WHEN(GF_SUPPLY_LOAD)},
    {0}};

static const GfKey study_keys[] = {{"supply", GF_MAPPING(GfCase, supply, supply_keys), .varies = true},
                                   {"time_s", GF_SERIES(GfCase, time.values, time.count), .range = GF_NOT_NEGATIVE},
                                   {0}};

static const GfKey short_keys[] = {
    {"slot", GF_FIELD(GF_KEY_COIL, GfShortSpec, coil), .required = true},
    {"turns", GF_WHOLE(GfShortSpec, turns), .range = GF_BETWEEN(0, GF_MOST_TURNS), .required = true},
    {"resistance_ohm", GF_NUMBER(GfShortSpec, resistance), .range = GF_NOT_NEGATIVE},
    {0}};

static const GfKey fault_keys[] = {
    {"open_phases", GF_LIST(GF_KEY_PHASE, GfFaults, winding.open_phases, winding.open_phase_count), .distinct = true},
    {"shorted_turns", GF_LIST(GF_KEY_MAPPING, GfFaults, winding.shorts, winding.short_count), .keys = short_keys},
    {0}};

static GfStatus check_supply(GfReader *reader, GfCase *spec)
{
    if (spec->supply.kind != GF_SUPPLY_NONE && spec->machine.winding.phase_count == 0) {
        return GF_REFUSE(gf_node_near(reader->root, "supply.kind"), "a supply needs machine.stator.winding");
    }
    return GF_OK;
}

const GfTopic gf_supply_topic = {.keys = {[GF_HOST_STUDY] = study_keys, [GF_HOST_FAULTS] = fault_keys},
                                 .check = check_supply};
