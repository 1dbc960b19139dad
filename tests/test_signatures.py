"""Search coils, spectra by order, and the table of signatures against the thesis and against solved fields."""
import collections
import csv

import numpy as np
import pytest
import yaml
from conftest import ROOT, gapfield

SMALL = ROOT / "inputs/axial-9c12p-eccentric.yaml"
PAIR = ROOT / "inputs/two-rotor-9c12p-coil-pair.yaml"


def load(path, **changes):
    study = yaml.safe_load((ROOT / path).read_text())
    return {**{key: study[key] for key in ("format", "machine")}, "speed_rpm": 600, **changes}


def signatures(study, *flags):
    table = collections.defaultdict(list)
    for row in csv.DictReader(gapfield("signatures", study, "--csv", *flags).stdout.splitlines()):
        table[row["fault"].replace(" or tilt", ""), row["where"]].append(float(row["order"]))
    return table


def test_nine_coils_and_twelve_poles_give_the_table_of_the_thesis():
    table = signatures(SMALL)
    for where in "phase", "between lines":
        assert table["dynamic eccentricity", where] == [0.5, 2, 2.5, 3.5, 4, 5.5]
    assert table["dynamic eccentricity", "phase, weak"] == [1.5, 4.5, 6]
    assert table["healthy", "between lines"] == [1, 5]
    printed = gapfield("signatures", SMALL).stdout
    assert "orders  0.5, 2, 2.5, 3.5, 4, 5.5\n" in printed and "Hz      25, 100, 125, 175, 200, 275\n" in printed


@pytest.mark.parametrize("coils, poles", [(12, 10), (12, 16), (18, 16), (15, 20), (9, 8)])
def test_any_tooth_winding_passes_the_orders_of_its_coil_sum(run, coils, poles):
    study = load(PAIR)
    study["machine"]["stator"]["coils"].update(count=coils, side_mm=5)
    study["machine"]["rotor"]["magnets"].update(count=poles, width_deg=15)
    result = run({**study, "outputs": {"orders": {"up_to": 6}}, "scenarios": [
        {"name": "healthy"}, {"name": "weak", "faults": {"demagnetised": [{"magnet": 1, "loss": 1, "to": 0.31}]}}]})
    check_against_fields(signatures(run.write(study)), result, "demagnetisation")


def check_against_fields(table, result, fault):
    orders = result["orders/electrical"][0]
    for where, name in ("phase", "orders/emf_Vs"), ("between lines", "orders/line_emf_Vs"):
        spectra = result[name].max(-1)
        healthy, faulty = (set(orders[row > 1e-9 * spectra.max()].round(6)) for row in spectra)
        listed = [set(np.round(table[kind, where] + table[kind, where + ", weak"], 6)) for kind in ("healthy", fault)]
        assert healthy <= listed[0] and faulty == listed[0] | listed[1]


@pytest.mark.parametrize("name", ["surface-dual-24s4p", "surface-outer-12s14p", "switching-spoke-12s10p"])
def test_slotted_machines_show_the_listed_orders_and_no_others(run, name):
    study = load(f"tests/reference/{name}.yaml", accuracy="draft")
    result = run({**study, "positions_deg": {"from": 0, "to": 360, "count": 120 if "spoke" in name else 360},
                  "outputs": {"orders": {"up_to": 2}},
                  "scenarios": [{"name": "healthy"},
                                {"name": "orbit", "faults": {"dynamic_eccentricity": {"offset_mm": 0.25}}}]})
    check_against_fields(signatures(run.write(study), "--up-to", 2), result, "dynamic eccentricity")


def test_a_cage_has_its_sidebands_and_slot_harmonics():
    table = signatures(ROOT / "tests/reference/cage-3ph.yaml", "--set", "slip=0.02", "--up-to", 7)
    slip, passing = 0.02, 30 * 0.98 / 2
    assert table["broken bars", "between lines"] == pytest.approx(
        [1 - 2 * slip, 5 - 6 * slip, 5 - 4 * slip, 7 - 8 * slip, 7 - 6 * slip])
    assert 1 + 2 * slip in table["broken bars, through the ripple in speed", "phase"]
    # 30 bars and 4 poles make waves of 28 and 32 pole pairs, which this winding cancels unless the rotor is off centre.
    assert table["healthy, with the slot harmonics", "between lines"] == pytest.approx(
        [1, 2 * passing - 1, 2 * passing + 1])
    assert table["static eccentricity", "phase"][1:3] == pytest.approx([passing - 1, passing + 1])


@pytest.mark.parametrize("name, words", [
    ("inputs/axial-24c32p.yaml", "if it spans 45, 90, 135, 180 deg"),
    ("tests/reference/surface-12s4p.yaml", "if it spans 180 deg"),
    ("tests/reference/surface-9s8p.yaml", "no single coil links nothing"),
])
def test_check_suggests_spans(run, name, words):
    assert words in run.check(ROOT / name)


def test_a_suggested_span_links_nothing_on_a_slotted_machine_under_load(run):
    study = load("tests/reference/surface-12s4p.yaml", supply={"kind": "current", "rms_A": 10})
    study["machine"]["search_coils"] = [{"span_deg": 180, "centre_deg": 15}, {"span_deg": 90}]
    silent, loud = abs(run(study)["search/voltage_V"][0]).max(0)
    assert loud > 0.1 and silent < 1e-9 * loud


def test_the_rotor_coil_answers_only_faults_of_the_stator(run):
    result = run(PAIR)
    current = dict(zip(result["scenario"], abs(result["search/current_A"][..., 1]).max(1)))
    assert min(current["shorted-turns"], current["static-eccentricity"]) > 1e-3
    assert max(current["healthy"], current["weak-magnet-no-load"]) < 1e-9
    assert abs(result["search/voltage_V"][0]).max() / 10 < 1e-6 * result["emf_V"][0].max() / 360
    drop = 0.2 * result["search/current_A"][1, :, 1]
    assert result["search/voltage_V"][1, :, 1] == pytest.approx(-drop, abs=1e-3 * drop.max())


def test_the_signal_over_speed_measures_the_loss_through_a_run_up(run):
    path = "inputs/two-rotor-24c32p-run-up.yaml"
    result = run(ROOT / path)
    swings = result["search/swing_Vs"][..., 0]
    turned = result["rotor_position_deg"][0] > 361
    assert np.isnan(swings[:, 0]).all() and np.ptp(result["speed_rpm"][0, turned]) > 15
    assert swings[0, turned].max() < 1e-6 * swings[-1, -1]
    assert swings[1:, turned] / np.c_[[0.25, 0.5, 1]] == pytest.approx(swings[-1, -1], rel=0.02)

    steady = run(load(path, faults={"demagnetised": [{"magnet": 1, "disc": 2, "loss": 1}]}, outputs={"orders": True},
                      positions_deg={"from": 0, "to": 360, "count": 1024}))
    emf = steady["emf_V"][0] / (20 * np.pi)
    want = abs(np.fft.rfft(emf[:, 0] - emf[:, 1]))[:129] / 512
    assert result["orders/line_emf_Vs"][-1, :, 0] == pytest.approx(want, abs=1e-6 * want.max())
    assert steady["summary/fault_index"][0] == pytest.approx(np.linalg.norm(want[[8, 40, 56]]) / want[16])


def test_shorted_turns_read_steadily_over_the_square_of_speed(run):
    study = load("inputs/two-rotor-24c32p-run-up.yaml", speed_rpm=5, motion={"ramp": {"to_rpm": 40, "duration_s": 10}},
                 time_s={"from": 0, "to": 10, "count": 5000}, supply={"kind": "load", "resistance_ohm": 150},
                 faults={"shorted_turns": [{"slot": 1, "turns": 20, "resistance_ohm": 0.5}]}, accuracy="draft")
    study["machine"]["search_coils"].append({"on": "rotor", "span_deg": 45, "resistance_ohm": 0.01})
    result = run(study)
    swing = result["search/swing_Vs2"][0, result["time_s"] > 7, 0]
    assert swing.min() > 0 and swing == pytest.approx(swing[-1], rel=0.02)


def test_orders_need_a_whole_turn_and_a_speed(run):
    for changes in {"speed_rpm": 0}, {"positions_deg": {"from": 0, "to": 200, "count": 100}}:
        result = run(load(PAIR, outputs={"orders": True}, **changes))
        assert np.isnan(result["orders/emf_Vs"]).all() and "whole turn" in result.stderr
