"""The model in Gmsh and GetDP, against gapfield and against what saturation must do."""
import re

import numpy as np
import pytest
from post_helpers import post, reference_path, small_study

from gapfield_post.crosscheck.steel import MU0, read_steel, typical_steel
from gapfield_post.errors import BadInput

pytestmark = pytest.mark.unsanitized

CURVE = [(100, 0.5), (300.5, 1.2), (2000, 1.5), (20000, 1.9)]


def crosscheck(study, *flags):
    """The printed table: gapfield's value, GetDP's, and so on."""
    text = post("crosscheck", study, "--position", "7", "--fineness", "0.3", *flags)
    assert re.search(r"gapfield +\S+ s .*\n +GetDP +\S+ s", text)
    rows = re.findall(r"^  (\w+_(?:Nm|N|Wb|A)) (\S*) +(.*)", text, re.MULTILINE)
    table = {}
    for name, _, numbers in rows:
        values = [np.nan if word == "-" else float(word.strip("%")) for word in numbers.split()]
        table.setdefault(name, []).append(values)
    return {name: np.array(lines) for name, lines in table.items()}


def assert_agrees(table, names):
    for name in names:
        ours, theirs = table[name][:, :2].T
        np.testing.assert_allclose(theirs, ours, atol=0.01 * np.abs(ours).max(), err_msg=name)


def test_every_fault_at_once(run):
    faults = {"demagnetised": [{"magnet": 1, "loss": 0.6, "from": 0.2, "to": 0.7}],
              "static_eccentricity": {"offset_mm": 0.2, "direction_deg": 40},
              "shorted_turns": [{"slot": 1, "turns": 8, "resistance_ohm": 0.02}]}
    study = run.write(small_study(accuracy="normal", outputs={"keep": ["summary"]},
                                  scenarios=[{"name": "healthy"}, {"name": "bad", "faults": faults}]))
    table = crosscheck(study, "--scenario", "bad", "--set", "machine.stator.winding.paths=2",
                       "--set", "machine.rotor.magnets.magnetisation=parallel")
    assert_agrees(table, ["torque_Nm", "force_N", "flux_linkage_Wb"])


def test_a_cage_with_broken_bars():
    table = crosscheck(reference_path("cage-3ph"), "--scenario", "broken-bars")
    assert_agrees(table, ["torque_Nm", "force_N", "flux_linkage_rms_Wb", "bar_current_rms_A"])
    assert table["bar_current_rms_A"][8, 1] == 0


def test_a_thin_yoke_of_steel_carries_only_what_it_can(run):
    study = run.write(small_study(supply={"kind": "none"}))
    table = crosscheck(study, "--steel", "--fineness", "0.2", "--set", "machine.stator.back_radius_mm=70")
    ideal, steel = np.abs(table["flux_linkage_Wb"][:, [0, 4]]).max(axis=0)
    per_tesla = 2 * 20 * 2 * 0.005 * 0.1  # two coils of 20 turns, each round two yoke sections of 5 mm by 100 mm
    assert ideal > 4 * per_tesla and 2 * per_tesla < steel < 0.8 * ideal


def test_what_a_mesh_cannot_hold_is_refused(run):
    said = post("crosscheck", run.write(small_study()), "--set", "machine.rotor.skew.angle_deg=30", status=2)
    assert "skew" in said


def test_the_steels_law_rises_to_the_slope_of_a_vacuum():
    squares, reluctivity = typical_steel().reluctivity()
    slopes = np.diff(reluctivity * squares**0.5) / np.diff(squares**0.5)
    assert (slopes > 0).all() and slopes[-1] == pytest.approx(1 / MU0)


@pytest.mark.parametrize("head, line, encoding", [
    ("H (A/m),B (T)", "{h},{b}", "utf-8"), ("M330\r\n\r\nB [T];H [A/m];", "{b};{h};", "utf-16"),
    ("h_kA_m\tb_mT", "{kilo}\t{milli}", "utf-8-sig"), ("H (A/m) B (T)", " {h}   {b}", "utf-8"),
    ('note,"H",B,', '"a, b",{h},{b},', "utf-8")])
def test_curves_as_people_save_them(tmp_path, head, line, encoding):
    lines = [line.format(h=h, b=b, kilo=h / 1000, milli=b * 1000) for h, b in [(0, 0), *CURVE]]
    text = "\r\n".join([head, *lines, ""])
    (tmp_path / "bh.csv").write_text(text.replace(".", ",") if ";" in line else text, encoding)
    steel = read_steel(tmp_path / "bh.csv")
    np.testing.assert_allclose(np.c_[steel.field, steel.density], CURVE)


@pytest.mark.parametrize("text, words", [
    ("100,0.5\n200,1\n300,1.2", "heading"), ("H,B\n100,0.5\n90,1", ":3: H and B must both rise"),
    ("H,B\n100,500", ":2: no steel"), ("H,B\n100,", ":2: '100,' is not two"), ("H (A/in),B", "unit"),
    ("H,B\n100,0,5", "is not two"), ('H,B\n"2,000",1.5', "thousands")])
def test_a_bad_curve_is_refused_by_its_line(tmp_path, text, words):
    (tmp_path / "bh.csv").write_text(text)
    with pytest.raises(BadInput, match=re.escape(words)):
        read_steel(tmp_path / "bh.csv")
