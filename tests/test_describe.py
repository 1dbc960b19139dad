"""`gapfield describe`, which Python draws and meshes from."""
import json
import math

import pytest
from conftest import ROOT, gapfield
from post_helpers import small_study

from gapfield_post.machine import describe

TITLE = 'a "quoted" \\ title,\twith ü'
FAULTS = {"demagnetised": [{"magnet": 2, "loss": 0.8, "from": 0.5, "to": 1}], "open_phases": ["B"],
          "shorted_turns": [{"slot": 7, "turns": 4, "resistance_ohm": 0.1}],
          "dynamic_eccentricity": {"offset_mm": 0.3, "direction_deg": 90}}


@pytest.fixture(scope="module")
def study(run):
    return run.write(small_study(title=TITLE, scenarios=[{"name": "2"}, {"name": "faulty", "faults": FAULTS}]))


def test_it_prints_the_machine_in_the_studys_units(study):
    facts = json.loads(gapfield("describe", study, "--set", "machine.length_mm=70").stdout)
    assert (facts["title"], facts["length_mm"], facts["phases"]) == (TITLE, 70, ["A", "B", "C"])
    body = facts["stator"]["cells"][3]
    assert (body["slot"], body["holds"]) == (2, "winding")
    assert [body[key] for key in ("inner_mm", "outer_mm", "from_deg", "to_deg")] == pytest.approx([53, 65, 22.5, 37.5])
    assert [patch["turns"] for patch in facts["sources"][0]["patches"]].count(-20) == 2


def test_faults_are_where_the_study_puts_them(study):
    machine = describe(study, "faulty")
    assert (machine.faults["open_phases"], machine.faults["shorted_turns"]) == (["B"], [{"slot": 7, "turns": 4}])
    assert machine.rotor_centre(math.pi / 2) == pytest.approx(-0.3e-3)
    pieces = list(machine.rotor.cells[0].pieces())
    assert sum(box.area for box, _ in pieces) == pytest.approx(math.pi * (0.05**2 - 0.042**2))
    remanence = {round(math.degrees(box.start)) % 360: sum(p.weight * p.strength for p in patches)
                 for box, patches in pieces if patches}
    assert remanence == pytest.approx({324: 1, 54: -1, 90: -0.2, 144: 1, 234: -1})


def test_a_coreless_machine_has_its_coils_and_both_rotors():
    machine = describe(ROOT / "inputs/axial-9c12p-eccentric.yaml")
    assert [len(part.cells[0].patches) for part in machine.parts] == [18, 12, 12]
    assert sum(side.strength for side in machine.stator.cells[0].patches) == 0


def test_a_name_comes_before_a_number_and_text_may_be_piped(study):
    assert describe(study, "2").facts["number"] == 1
    assert describe(study.with_name("gone.yaml"), 2, text=study.read_text()).facts["scenario"] == "faulty"
    refusal = gapfield("describe", study, "--scenario", "3", status=2)
    assert "no scenario '3'" in refusal.stderr and not refusal.stdout
