"""Imposed currents: where they point, and what the remedies make of them."""
import itertools

import numpy as np
import pytest
import yaml

from conftest import ROOT, gapfield_post
from machines import current, fixed, merged, span, study_of
from windings import DELTA, INSET, close, line, shorted, voltage, wired

DUAL = "surface-dual-24s4p"
PHASES = ["A1", "B1", "C1", "A2", "B2", "C2"]


def tooth_coils(slots, poles, phases="ABC", **keys):
    winding = {"layout": None, "layers": "side-by-side", "poles": poles, "phases": list(phases)}
    machine = {"stator": {"slots": {"count": slots}, "winding": winding},
               "rotor": {"magnets": {"count": poles, "width_deg": 300 / poles}}}
    return merged(study_of("surface-12s4p", machine=machine), keys)


def remedy(name, rms=5.3, **keys):
    return {**current(rms), "remedy": name, **keys}


def opened(*patterns):
    return [{"name": " ".join(phases) or "healthy", "faults": {"open_phases": list(phases)}} for phases in patterns]


@pytest.mark.parametrize("study, pairs", [
    (tooth_coils(12, 8), 4), (tooth_coils(9, 8), 4), (tooth_coils(9, 10), 5), (study_of("surface-outer-12s14p"), 7),
    (study_of("surface-12s4p", machine={"stator": {"winding": {"phases": ["C", "B", "A"]}},
                                        "rotor": {"magnets": {"first_deg": 37}}}), 2),
])
def test_mean_torque_follows_from_the_flux_linkage(run, study, pairs):
    scenarios = [{"name": "idle"}, {"name": "motor", "supply": current(10)},
                 {"name": "across", "supply": current(10, 90)},
                 {"name": "backwards", "supply": current(10), "speed_rpm": -100}]
    result = run({**study, "positions_deg": span(360 / pairs, 251, start=11), "scenarios": scenarios})
    expected = 1.5 * pairs * abs(line(result["flux_linkage_Wb"][0, :, 0], 1)) * np.sqrt(2) * 10
    assert close(result["summary/mean_torque_Nm"], [0, expected, 0, expected], 2e-4)


@pytest.mark.parametrize("reference, order", [("switching-8s15r", 15), ("switching-spoke-12s10p", None)])
def test_currents_lead_the_emf_of_slotted_rotors(run, reference, order):
    study = study_of(reference, speed_rpm=100, supply=current(10, 90), accuracy="draft")
    rotor = study["machine"]["rotor"]
    order = order or (rotor["magnets"]["count"] // 2 if "magnets" in rotor else rotor["slots"]["count"])
    result = run({**study, "positions_deg": span(360 / order, 31)})
    lead = np.angle(line(result["current_A"][0], 1) / line(result["emf_V"][0], 1), deg=True)
    assert lead == pytest.approx(90, abs=0.1)


@pytest.mark.parametrize("supply, speed", [(current(10), 0), (voltage(20), 1500), (voltage(20), -1500)])
def test_without_magnets_the_most_torque_is_at_zero(run, supply, speed):
    slots = {"count": 4, "first_deg": 7, "sections": [{"width_deg": 45, "depth_mm": 8}]}
    study = study_of(INSET, positions_deg=span(60, 20), accuracy="draft", supply=supply, speed_rpm=speed,
                     sweep={"supply.angle_deg": [0, -10, 10, 45]},
                     machine={"stator": {"winding": {"resistance_ohm": 0}}, "rotor": {"magnets": None, "slots": slots}})
    torque = run(study)["summary/mean_torque_Nm"]
    assert torque[0] > 0
    assert torque / torque[0] == pytest.approx(np.cos(2 * np.radians([0, -10, 10, 45])), abs=0.01)


def test_a_limit_leaves_the_most_reluctance_torque_that_fits(run):
    """With phase A open, the best currents have one of the other two at the limit, less its reserve."""
    machine = yaml.safe_load((ROOT / "inputs/reluctance.yaml").read_text())["machine"]
    study = {"format": 1, "machine": machine, "accuracy": "draft", "positions_deg": span(90, 360)}
    inductances = run({**study, "outputs": {"inductance": True}})["inductance_H"][0, :, 1:, 1:]
    slopes = np.fft.irfft(4j * np.arange(181)[:, None, None] * np.fft.rfft(inductances, axis=0), axis=0)
    edges = np.array([pair for share in np.linspace(-1, 1, 201) for pair in ((1, share), (share, 1))])
    most = np.einsum("cj,pjk,ck->pc", edges, slopes, edges).max(axis=1).min() / 2
    limits = np.array([6, 15])
    result = run({**study, "positions_deg": span(180, 23), "supply": remedy("ripple-free", 5),
                  "faults": {"open_phases": ["A"]}, "sweep": {"supply.peak_limit_A": limits.tolist()}})
    assert most > 0 and (result["summary/peak_current_A"] <= limits + 1e-9).all()
    assert result["torque_Nm"] == pytest.approx(np.outer(most * (0.98 * limits)**2, np.ones(23)), rel=0.01)


def test_magnets_without_remanence_leave_the_same_currents(run):
    result = run(wired(supply=current(10, 20), positions_deg=[0, 17],
                       sweep={"machine.rotor.magnets.remanence_T": [0, 0.7]}))
    assert close(result["current_A"][0], result["current_A"][1], 1e-10) and not result["emf_V"][0].any()


def test_an_open_phase_leaves_the_others_less_their_mean(run):
    scenarios = [{"name": "healthy"}, {"name": "star", "faults": {"open_phases": ["A"]}},
                 {"name": "wire", "faults": {"open_phases": ["A"]}, "machine": {"stator": {"winding": {"stars": []}}}}]
    healthy, star, wire = run(wired(supply=current(10), positions_deg=span(180, 12), scenarios=scenarios))["current_A"]
    assert close(wire, healthy * [0, 1, 1], 1e-12)
    assert close(star, np.outer(healthy[:, 1] - healthy[:, 2], [0, 0.5, -0.5]), 1e-12)


def five_phases(**keys):
    study = tooth_coils(10, 8, "ABCDE", positions_deg=span(90, 60), **keys)
    return merged(study, {"machine": {"stator": {"winding": {"stars": [list("ABCDE")]}}}})


def test_five_phases_with_one_open_have_the_known_currents(run):
    """The least loss needs 1.468 and 1.263 times the current; equal currents need (5 - sqrt 5) / 2 times."""
    peak, equal = np.sqrt(2) * 10, (5 - np.sqrt(5)) / 2
    limits = np.array([2, 1.42, 1.2]) * peak
    result = run(five_phases(supply=remedy("least-loss", 10), faults={"open_phases": ["A"]},
                             sweep={"supply.peak_limit_A": limits.tolist()}))
    free, squeezed, held = (np.sort(abs(line(currents, 1))) / peak for currents in result["current_A"])
    assert free == pytest.approx([0, 1.263, 1.263, 1.468, 1.468], abs=1e-3)
    assert squeezed[3:] == pytest.approx(1.42) and free[1] < squeezed[1] < equal
    assert held[1:] == pytest.approx(1.2, abs=1e-4)
    torque = result["summary/mean_torque_Nm"]
    assert torque / torque[0] == pytest.approx([1, 1, 1.2 / equal], abs=1e-3)
    assert abs(result["current_A"].sum(axis=2)).max() < 1e-9


def can_run(phases, stars):
    """Whether the phases left can make a field in every direction; both sets have the same three axes."""
    left = [name for name in PHASES if name not in phases]
    if not stars:
        return len({name[0] for name in left}) >= 2
    sets = [frozenset(name[0] for name in left if name[1] == digit) for digit in "12"]
    return any(len(axes) == 3 for axes in sets) or (sets[0] != sets[1] and min(map(len, sets)) == 2)


@pytest.mark.parametrize("stars", [[], [PHASES[:3], PHASES[3:]]])
@pytest.mark.parametrize("name", ["least-loss", "ripple-free"])
def test_every_pattern_keeps_the_torque_or_says_that_it_cannot(run, name, stars):
    patterns = [phases for count in range(7) for phases in itertools.combinations(PHASES, count)]
    result = run(study_of(DUAL, machine={"stator": {"winding": {"stars": stars}}}, supply=remedy(name), speed_rpm=3000,
                          positions_deg=span(180, 61), scenarios=opened(*patterns)))
    runs = np.array([can_run(phases, stars) for phases in patterns])
    assert result["done"].all() and (result["summary/runs"] == runs).all()
    assert result["summary/mean_torque_Nm"] == pytest.approx(3.244 * runs, abs=0.01)
    for currents, phases in zip(result["current_A"], patterns):
        assert not currents[:, [PHASES.index(phase) for phase in phases]].any()
        assert not stars or abs(currents.reshape(-1, 2, 3).sum(axis=2)).max() < 1e-9
    if name == "ripple-free":
        assert result["summary/torque_ripple_Nm"][runs].max() < 1e-4


def test_ripple_free_currents_lie_along_the_emf(run):
    """On a smooth rotor the least loss needs (torque - cogging) k / |k|^2, with k the EMF over the speed."""
    scenarios = [{"name": "idle"},
                 {"name": "open", "supply": remedy("ripple-free"), "faults": {"open_phases": ["A2", "B2"]}}]
    result = run(study_of(DUAL, speed_rpm=30 / np.pi, positions_deg=span(180, 97), scenarios=scenarios))
    constants = result["emf_V"][0] * [1, 1, 1, 0, 0, 1]
    wanted = result["summary/mean_torque_Nm"][1] - result["torque_Nm"][0]
    assert close(result["current_A"][1], constants * (wanted / (constants**2).sum(axis=1))[:, None], 1e-4)


def test_a_limit_lowers_the_constant_torque(run):
    result = run(five_phases(supply=remedy("ripple-free", 30), faults={"open_phases": ["A"]},
                             sweep={"supply.peak_limit_A": [1000, 63, 45]}))
    torque, peak = result["summary/mean_torque_Nm"], result["summary/peak_current_A"]
    assert peak[0] > 63 and peak[1:] == pytest.approx([63, 45])
    assert torque[1] == pytest.approx(torque[0]) and torque[2] < 0.95 * torque[0]
    assert result["summary/torque_ripple_Nm"].max() < 2e-4 * torque[0]


@pytest.mark.parametrize("reference, winding, faults", [
    (INSET, {"stars": None}, {"open_phases": ["B"]}),
    ("circuit-surface-12s4p", {}, {**shorted(4, 0.02), "demagnetised": [{"magnet": 1, "loss": 0.3}]}),
    ("circuit-surface-12s4p", {"stars": None}, {"terminal_shorts": [{"phases": ["A"], "resistance_ohm": 3}]}),
    ("circuit-surface-12s4p", DELTA, {}),
])
def test_ripple_free_copes_with_saliency_and_with_currents_that_it_does_not_control(run, reference, winding, faults):
    study = wired(reference, winding, supply=remedy("ripple-free", 30), faults=faults)
    result = run({**study, "positions_deg": span(360, 47)})
    assert result["summary/runs"][0] == 1
    assert result["summary/torque_ripple_Nm"][0] < 1e-3 * result["summary/mean_torque_Nm"][0]


def test_a_limit_holds_while_a_shorted_phase_brakes(run):
    result = run(wired(winding={"stars": None}, supply=remedy("ripple-free", 30, peak_limit_A=60), accuracy="draft",
                       faults={"terminal_shorts": [{"phases": ["A"], "resistance_ohm": 3}]},
                       positions_deg=span(180, 47)))
    torque = result["summary/mean_torque_Nm"][0]
    assert "limit" in result["note"][0] and 0.98 * 60 < result["summary/peak_current_A"][0] <= 60 + 1e-9
    assert torque > 10 and result["summary/torque_ripple_Nm"][0] < 1e-3 * torque


def test_the_ranking_example_has_every_pattern(run):
    result = run(ROOT / "inputs/dual-all-open-phases.yaml")
    runs = result["summary/runs"] == 1
    assert len(runs) == 63 and runs.sum() == 63 - 1 - 6 - 3
    assert result["summary/copper_loss_W"][:6] == pytest.approx(1.25 * 6 * 0.25 * 5.3**2)
    lines = gapfield_post("rank", result.path).stdout.splitlines()[1:]
    assert [("cannot run" in words) for words in lines] == [False] * 53 + [True] * 10
    worst = gapfield_post("rank", result.path, "--by", "peak_force_N", "--worst").stdout.splitlines()[11]
    assert f" {result['summary/peak_force_N'].max():.1f} " in worst
    assert "rank by a figure" in gapfield_post("rank", result.path, "--by", "torque_Nm", status=2).stderr


@pytest.mark.parametrize("keys, words", [
    ({"supply": remedy("two-phase")}, "neutral wire"),
    ({"supply": fixed(A=10)}, "sum to 10 A"),
    ({"supply": {"kind": "current"}}, "needs rms_A"),
    ({"supply": {**current(1), "frequency_Hz": 50}}, "follows the rotor"),
    ({"supply": {"kind": "load", "resistance_ohm": 1}, "speed_rpm": None}, "give speed_rpm"),
    ({"faults": shorted(21, 0)}, "but it has 20"),
    ({"faults": {"start_s": 1}}, "give time_s"),
    ({"faults": {"bad_joints": [{"phase": "A", "path": 2, "resistance_ohm": 1}]}}, "no path 2"),
    ({"faults": {"terminal_shorts": [{"phases": ["A"]}, {"phases": ["A", "B"]}]}}, "two terminal shorts"),
    ({"time_s": [0, 2, 1]}, "must rise"),
    ({"time_s": [1e9]}, "in seconds"),
    ({"time_s": [1], "motion": {"load_torque_Nm": 1}}, "give inertia_kg_m2"),
    ({"time_s": [1], "motion": {"inertia_kg_m2": 1, "ramp": {"to_rpm": 1, "duration_s": 1}}}, "only one"),
    ({"time_s": [1], "supply": {"kind": "inverter", "link_V": 1, "carrier_Hz": 1}}, "either rms_V or rms_A"),
    ({"time_s": [1], "supply": {"kind": "inverter", "link_V": 1, "carrier_Hz": 1, "rms_V": 1, "topology": "h-bridge"}},
     "both ends"),
    ({"time_s": [1], "supply": {"kind": "inverter", "link_V": 1, "carrier_Hz": 1, "rms_A": 1, "frequency_Hz": 50}},
     "or give rms_V"),
])
def test_refusals(run, keys, words):
    assert words in run.check(wired(**keys), status=2)
