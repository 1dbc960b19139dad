"""Study files through the command: refusals, the manual's examples, and what generated and drawn machines give."""
import re

import numpy as np
import pytest
import yaml

from conftest import ROOT
from machines import current, fixed, merged, span, study_of

MANUAL = (ROOT / "docs/study-file.md").read_text()
EXAMPLES = [yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", MANUAL, re.S)]


def with_stator(study, **keys):
    return merged(study, {"machine": {"stator": keys}})


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: next(iter(example)))
def test_the_manuals_examples_are_valid(run, example):
    study = merged(EXAMPLES[0], {"scenarios": None, "sweep": None})
    if "winding" in example:
        section = {"width_deg": 8, "depth_mm": 9, "holds": "winding"}
        study = with_stator(study, slots={"count": 24, "sections": [section]})
    study = with_stator(study, **example) if {"winding", "slots"} & set(example) else merged(study, example)
    assert "winding factor" in run.check(study)


def test_a_refusal_comes_once_with_its_place(run):
    message = run.refused("format: 1\nmachine:\n  lenght_mm: 3\n", ranks=2)
    assert message.count(".yaml:3:3: unknown key 'lenght_mm' in machine; did you mean 'length_mm'?") == 1


def test_check_shows_one_period_of_a_long_winding(run):
    text = run.check(ROOT / "inputs/propulsion-pwm.yaml")
    assert text.count("layer 1") == 1 and "and so on, 14 times in all" in text
    assert "unknowns" not in run.check(ROOT / "inputs/axial-9c12p-eccentric.yaml")


def test_a_machine_that_cannot_be_built_is_bad_input(run):
    study = study_of("surface-12s4p", positions_deg=[0])
    assert "slots overlap" in run.refused(study, "--set", "machine.stator.slots.sections.2.width_deg=31")
    assert "at position 0 deg" in run.refused(study, "--set", "faults.static_eccentricity.offset_mm=1")


@pytest.mark.parametrize("name", ["surface-12s4p", "surface-9s8p", "surface-outer-12s14p"])
def test_a_generated_winding_gives_the_typed_ones_torque(run, name):
    typed = study_of(name, positions_deg=span(360, 251), supply=current(10))
    generated = with_stator(typed, winding={"layout": None})
    torque = run(typed)["torque_Nm"].mean()
    assert torque > 0
    assert run(generated)["torque_Nm"].mean() == pytest.approx(torque, rel=1e-6)


def test_the_default_steps_of_a_drawn_slot_are_enough(run):
    sections = [{"width_mm": 2.5, "depth_mm": 2}, {"width_mm": 11, "depth_mm": 30, "holds": "winding"}]
    study = study_of("surface-12s4p", positions_deg=[7], supply=fixed(A=20, B=-20), outputs={"inductance": True})
    study = with_stator(study, slots={"sections": sections})
    assert "slot section 2 became" in run.check(study)
    coarse, fine = run(study), run(study, "--set", "machine.stator.slots.sections.2.steps=16")
    assert coarse["torque_Nm"] == pytest.approx(fine["torque_Nm"], rel=1e-3)
    assert coarse["inductance_H"][0, 0, 0, 0] == pytest.approx(fine["inductance_H"][0, 0, 0, 0], rel=1e-2)


# The linkages are from GetDP, with the magnets meshed as rectangles.
@pytest.mark.parametrize("name, part, width, position, linkage", [
    ("switching-spoke-12s10p", "rotor", 7.1916, 20, [0.006256, -0.035140, 0.028551]),
    ("switching-8s15r", "stator", 5.6892, 5, [-0.13447, 0.11672, -0.03697, -0.06915])])
def test_rectangular_spokes_agree_with_finite_elements(run, name, part, width, position, linkage):
    drawn = {part: {"magnets": {"width_deg": None, "width_mm": width}}}
    study = study_of(name, positions_deg=[position], machine=drawn)
    assert run(study)["flux_linkage_Wb"][0, 0] == pytest.approx(linkage, abs=0.03 * np.abs(linkage).max())


def test_samples_are_the_same_on_any_ranks(run):
    study = study_of("surface-12s4p", positions_deg=[5], faults={"magnet_scatter": {"deviation": 0.05}},
                     sampling={"method": "latin-hypercube", "count": 7, "seed": 5},
                     sweep={"machine.length_mm": {"uniform": [50, 150]}})
    alone, shared = run(study), run(study, ranks=3)
    pull = alone["force_N"]
    assert len(np.unique(pull[:, 0, 0].round(6))) == 7
    np.testing.assert_allclose(shared["force_N"], pull, rtol=0, atol=1e-10 * abs(pull).max())
