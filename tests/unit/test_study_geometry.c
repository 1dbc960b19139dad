/* Machines that cannot be built, and drawings made into sectors. */
#include "sample_study.h"

#define STATOR "machine.stator."
#define ROTOR "machine.rotor."
#define SECTIONS STATOR "slots.sections"
#define SPOKES "magnets={mounting: spoke, count: 4, first_deg: 15, remanence_T: 1, "

static void impossible_machines_are_refused(void **state)
{
    (void)state;
    static const char *const machines[][2] = {
        {ROTOR "radius_mm=51", "there is no gap"},
        {SECTIONS ".2.width_deg=30", "the slots overlap"},
        {STATOR "slots.count=24", "s.yaml:10:23: the slots overlap"},
        {STATOR "slots={count: null, centres_deg: [0, 100, 110, 200]}", "the slots overlap"},
        {STATOR "slots={count: null, centres_deg: [0, 200, 100]}", "must rise"},
        {STATOR "slots.centres_deg=[0, 90]", "one for each"},
        {STATOR "radius_mm=10", "the slots reach the axis"},
        {STATOR "back_radius_mm=65", "leaves no yoke; it must be more than 65"},
        {ROTOR "back_radius_mm=45", "it must be less than 42"},
        {ROTOR "magnets.width_deg=91", "the magnets overlap"},
        {ROTOR "magnets={mounting: inset, width_deg: 90}", "iron is left between them"},
        {ROTOR "magnets.thickness_mm=60", "the magnets reach the axis"},
        {ROTOR "magnets={mounting: spoke, thickness_mm: 50}", "the magnets reach the axis"},
        {ROTOR "magnets.count=3", "must be even"},
        {ROTOR "rings=[{thickness_mm: 50}]", "the rings reach the axis"},
        {STATOR SPOKES "width_deg: 15, thickness_mm: 20}", "slot 1 and magnet 1 overlap"},
        {STATOR SPOKES "width_deg: 5, thickness_mm: 14}", "cut through a core"},
        {SECTIONS ".2={width_deg: null, width_mm: 30}", "12 of them overlap"},
        {SECTIONS ".2={width_deg: null, tooth_width_mm: 30}", "12 of them overlap"},
        {STATOR "winding.paths=3", "2 coils, which cannot make 3 equal paths"},
        {"machine.search_coils={span_deg: 2, width_deg: 3}", "overlap"}};
    for (int k = 0; k < GF_COUNT(machines); k++) {
        sample_fails("", SETTINGS(machines[k][0]), GF_UNSOLVABLE, machines[k][1]);
    }
    static const char *const slips[][2] = {
        {STATOR "behind=air", "need an iron core"},
        {SECTIONS ".2.holds=air", "the winding needs one home"},
        {SECTIONS ".2.width_mm=5", "exactly one of"},
        {ROTOR "slots={count: 4, sections: {width_deg: 9, depth_mm: 2, holds: winding}}",
         "only the stator can hold a winding"},
        {"faults.demagnetised={magnet: 5, loss: 1}", "there is no magnet 5"},
        {"faults.demagnetised={magnet: 0, loss: 1}", "counting starts there"},
        {"faults.demagnetised={magnet: 1, loss: 50%}", "0.5 for 50%"},
        {"faults.demagnetised={magnet: 1, loss: 1, from: 0.6, to: 0.5}", "less than"}};
    for (int k = 0; k < GF_COUNT(slips); k++) {
        sample_fails("", SETTINGS(slips[k][0]), GF_BAD_INPUT, slips[k][1]);
    }
}

static void a_touching_rotor_is_refused_at_its_position(void **state)
{
    (void)state;
    const char *mixed = "faults: {static_eccentricity: {offset_mm: 0.5, direction_deg: 90},\n"
                        "         dynamic_eccentricity: {offset_mm: 0.55, direction_deg: 20}}\n";
    sample_fails(mixed, SETTINGS("positions_deg=[0, 60, 70]"), GF_UNSOLVABLE, "touches the stator at position 60 deg");
    sample_fails(mixed, SETTINGS("positions_deg=[200]"), GF_UNSOLVABLE, "position 70 deg: its centre is 1.05 mm off");
    sample_fails("", SETTINGS("faults.dynamic_eccentricity.offset_mm=-1"), GF_UNSOLVABLE, "touches");
    sample_near(sample_with(SETTINGS("faults.static_eccentricity.offset_mm=0.9"))->faults.static_eccentricity.offset,
                9e-4, 1e-18);
}

static void rings_stack_from_the_gap(void **state)
{
    (void)state;
    const GfPartSpec *rotor = &sample_with(SETTINGS(ROTOR "rings=[{thickness_mm: 1}]"))->machine.parts[GF_ROTOR];
    assert_int_equal(rotor->ring_count, 2);
    assert_int_equal(rotor->rings[1].holds, GF_HOLDS_MAGNETS);
    rotor = &sample_with(SETTINGS(ROTOR "rings=[{holds: magnets}, {thickness_mm: 42, permeability: 30}]"))
                 ->machine.parts[GF_ROTOR];
    sample_near(rotor->rings[0].thickness, 0.008, 1e-18);
    const double core = rotor->radius - rotor->rings[0].thickness - rotor->rings[1].thickness;
    assert_true(core > 0 && core < 1e-5);
    rotor = &sample_with(SETTINGS(ROTOR "magnets={count: 14, width_deg: 25.715}"))->machine.parts[GF_ROTOR];
    sample_near(rotor->magnets.width, GF_TURN / 14, 1e-14);
}

static double slot_area(const GfPartSpec *part, int away)
{
    double area = 0;
    double radius = part->radius;
    for (int k = 0; k < part->slots.section_count; k++) {
        const GfSectionSpec *section = &part->slots.sections[k];
        area += section->width * section->depth * (radius + away * section->depth / 2);
        radius += away * section->depth;
    }
    return area / (GF_MM * GF_MM);
}

/* The area of a strip of this width between two circles about a point on its centre line. */
static double strip_area(double width, double inner, double outer)
{
    const double half = width / 2;
    return half * (sqrt(outer * outer - half * half) - sqrt(inner * inner - half * half)) +
           outer * outer * asin(half / outer) - inner * inner * asin(half / inner);
}

static void a_drawn_slot_keeps_its_area_and_its_width_at_the_gap(void **state)
{
    (void)state;
    for (int away = -1; away <= 1; away += 2) {
        const char *rotor = away > 0 ? ROTOR "radius_mm=50" : ROTOR "radius_mm=52";
        const double inner = away > 0 ? 51 : 31;
        const GfCase *spec = sample_with(SETTINGS(rotor, SECTIONS "=[{width_mm: 8, depth_mm: 20, holds: winding}]"));
        const GfPartSpec *stator = &spec->machine.parts[GF_STATOR];
        assert_true(stator->slots.section_count > 1);
        sample_near(2 * 51 * sin(stator->slots.sections[0].width / 2), 8, 1e-12);
        sample_near(slot_area(stator, away), strip_area(8, inner, inner + 20), 1e-6);
        sample_holds(spec->notes[0], "stator slot section 1 became");
        stator =
            &sample_with(SETTINGS(rotor, SECTIONS "=[{tooth_width_mm: 9, depth_mm: 20, holds: winding, steps: 1}]"))
                 ->machine.parts[GF_STATOR];
        assert_int_equal(stator->slots.section_count, 1);
        sample_near(slot_area(stator, away), GF_PI * 20 * (2 * inner + 20) / 12 - strip_area(9, inner, inner + 20),
                    1e-5);
    }
}

/* Lv et al. (2020): slots of 22.8 x 112 mm at a bore radius of 1112 mm. */
static void a_narrow_slot_needs_few_steps(void **state)
{
    (void)state;
    const GfSlotsSpec *slots =
        &sample_with(SETTINGS(STATOR "radius_mm=1112", SECTIONS "=[{width_mm: 22.8, depth_mm: 17.5}, "
                                                                "{width_mm: 22.8, depth_mm: 94.5, holds: winding}]"))
             ->machine.parts[GF_STATOR]
             .slots;
    assert_int_equal(slots->section_count, 2);
    sample_near(slots->sections[0].width / GF_DEGREE, 1.1748, 1e-4);
    sample_near(slots->sections[1].width / GF_DEGREE, 1.1104, 2e-3);
}

/* Fang et al. (2022) go from 1.4 T to 1.2 T for this magnet. */
static void a_rectangular_spoke_loses_remanence_as_a_sector(void **state)
{
    (void)state;
    const GfCase *spec = sample_with(
        SETTINGS(STATOR "radius_mm=46.2", ROTOR "radius_mm=45.8", ROTOR "magnets=null", STATOR "winding.poles=4",
                 STATOR SPOKES "width_mm: 5.69, thickness_mm: 30.8}", STATOR "magnets.remanence_T=1.4"));
    const GfMagnetsSpec *magnets = &spec->machine.parts[GF_STATOR].magnets;
    sample_near(magnets->width / GF_DEGREE, 7.06, 0.005);
    sample_near(magnets->remanence, 1.2, 0.02);
    assert_int_equal(magnets->magnetisation, GF_TANGENTIAL);
    sample_holds(spec->notes[0], "remanence went from 1.4 to 1.21");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(impossible_machines_are_refused),
                                       cmocka_unit_test(a_touching_rotor_is_refused_at_its_position),
                                       cmocka_unit_test(rings_stack_from_the_gap),
                                       cmocka_unit_test(a_drawn_slot_keeps_its_area_and_its_width_at_the_gap),
                                       cmocka_unit_test(a_narrow_slot_needs_few_steps),
                                       cmocka_unit_test(a_rectangular_spoke_loses_remanence_as_a_sector)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
