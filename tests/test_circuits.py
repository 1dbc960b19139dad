"""The periodic steady state, against Kirchhoff's laws, phasor circuits and the balance of power.

Terminal voltages and torque come from the field at each position, and not from the series that the circuits use.
"""
import numpy as np
import pytest

from machines import current, fixed, span
from windings import DELTA, INSET, RESISTANCE, SPEED, SURFACE, close, line, load, rider, shorted, voltage, wired


def random_scenario(random, number):
    connection = [{"stars": [["A", "B", "C"]]}, {}, {"deltas": [["A", "B", "C"]]}][number % 3]
    supply = [load(random.uniform(0, 3)), voltage(random.uniform(20, 50), random.uniform(-40, 40)),
              current(20, random.uniform(-90, 90)), {"kind": "none"}][number % 4]
    phases = random.permutation(["A", "B", "C"]).tolist()
    joint = {"phase": phases[1], "resistance_ohm": random.uniform(0, 1), **({"path": 2} if number % 2 else {})}
    joined = {"phases": phases[random.integers(1, 3):], "resistance_ohm": 0.2}
    faults = {**shorted(int(random.integers(1, 21)), random.uniform(0, 0.1)),
              "open_phases": phases[:random.integers(0, 2)],
              "demagnetised": [{"magnet": 2, "loss": random.uniform(0, 1)}],
              "bad_joints": [joint],
              "terminal_shorts": [joined] if number % 5 == 0 else []}
    winding = {**connection, "end_inductance_H": 1e-4 * int(random.integers(0, 2))}
    return {"name": f"case {number}", "machine": {"stator": {"winding": winding}}, "supply": supply, "faults": faults}


@pytest.mark.parametrize("reference, count, eccentricity", [
    (SURFACE, 24, {}),
    (SURFACE, 12, {"static_eccentricity": {"offset_mm": 0.2, "direction_deg": 40}}),
    (SURFACE, 12, {"dynamic_eccentricity": {"offset_mm": 0.3}}),
    (INSET, 12, {}),
])
def test_power_balances_for_any_mix_of_faults(run, reference, count, eccentricity):
    random = np.random.default_rng(5)
    result = run(wired(reference, {"stars": None, "paths": 2}, faults=eccentricity, positions_deg=span(360, 331),
                       scenarios=[random_scenario(random, number) for number in range(count)]))
    supplied, *spent = (result[f"summary/{name}_W"]
                        for name in ("electrical_power", "mechanical_power", "copper_loss", "fault_loss"))
    assert (abs(supplied - sum(spent)) < 1e-4 * np.max(np.abs([supplied, *spent]), axis=0)).all()


@pytest.mark.parametrize("reference", [SURFACE, INSET])
def test_terminals_obey_their_supply(run, reference):
    faults = {**shorted(5, 0.01), "bad_joints": [{"phase": "B", "resistance_ohm": 0.4}]}
    scenarios = [{"name": "load", "supply": load(2)}, {"name": "fed", "supply": voltage(25, 20)},
                 {"name": "backwards", "supply": voltage(25, 20), "speed_rpm": -1500}]
    result = run(wired(reference, {"stars": None, "paths": 2, "end_inductance_H": 2e-4}, faults=faults,
                       positions_deg=span(180, 101), scenarios=scenarios))
    assert close(result["voltage_V"][0], -2 * result["current_A"][0], 1e-3)
    for row, lead in ((1, 20), (2, -20)):
        angles = np.angle(line(result["emf_V"][row], 1)) + np.radians(lead + 2 * result["position_deg"][:, None])
        assert close(result["voltage_V"][row], np.sqrt(2) * 25 * np.cos(angles), 1e-3)


def phasor_currents(windings, impedance, emf, resistors):
    """Nodal analysis. `windings` and `resistors` join numbered nodes; each node leaks a little to earth."""
    def incidence(pairs):
        return np.array([np.eye(8)[start] - np.eye(8)[end] for start, end, *_ in pairs]).reshape(-1, 8)

    coils, links = incidence(windings), incidence(resistors)
    admittance = np.linalg.inv(impedance)
    conductance = np.diag([1 / ohm for *_, ohm in resistors])
    nodal = coils.T @ admittance @ coils + links.T @ conductance @ links + 1e-9 * np.eye(8)
    return admittance @ (coils @ np.linalg.solve(nodal, coils.T @ admittance @ emf) - emf)


STARRED, ROUND = [(0, 3), (1, 3), (2, 3)], [(0, 1), (1, 2), (2, 0)]
STAR_LOAD, DELTA_LOAD = [(k, 4, 2.0) for k in range(3)], [(*ends, 2.0) for ends in ROUND]


@pytest.mark.parametrize("winding, windings, supply, joined, resistors", [
    ({}, STARRED, load(2), [], STAR_LOAD),
    ({}, STARRED, load(2), ["A", "C"], STAR_LOAD + [(0, 2, 0.6)]),
    ({}, STARRED, load(2), ["B"], STAR_LOAD + [(1, 3, 0.3)]),
    ({}, STARRED, {"kind": "none"}, ["A", "B", "C"], [(k, 4, 0.3) for k in range(3)]),
    ({}, STARRED, voltage(40), ["A", "B"], [(0, 1, 0.6)]),
    (DELTA, ROUND, load(2), [], DELTA_LOAD),
    (DELTA, ROUND, load(2), ["A"], DELTA_LOAD + [(0, 1, 0.3)]),
    (DELTA, ROUND, {"kind": "none"}, ["B", "C"], [(1, 2, 0.6)]),
    ({"stars": None}, [(0, 3), (1, 4), (2, 5)], {"kind": "none"}, ["C"], [(2, 5, 0.3)]),
])
def test_loads_and_terminal_shorts_match_nodal_analysis(run, winding, windings, supply, joined, resistors):
    faults = {"terminal_shorts": [{"phases": joined, "resistance_ohm": 0.3}] if joined else []}
    result = run(wired(winding={**winding, "end_inductance_H": 1e-4}, supply=supply, faults=faults,
                       positions_deg=span(180, 240), outputs={"inductance": True}))
    for order in (1, 3):
        impedance = RESISTANCE * np.eye(3) + 2j * order * SPEED * (result["inductance_H"][0, 0] + 1e-4 * np.eye(3))
        expected = phasor_currents(windings, impedance, line(result["emf_V"][0], order), resistors)
        assert line(result["current_A"][0], order) == pytest.approx(expected, abs=1e-3)


def test_two_paths_halve_the_emf_and_quarter_the_inductance(run):
    result = run(wired(positions_deg=[3, 50], supply=fixed(A=10, B=-4, C=-6), outputs={"inductance": True},
                       sweep={"machine.stator.winding.paths": [1, 2]}))
    assert close(result["emf_V"][1], result["emf_V"][0] / 2, 1e-10)
    assert close(result["inductance_H"][1], result["inductance_H"][0] / 4, 1e-10)
    assert close(result["path_current_A"][1], np.broadcast_to([[5], [-2], [-3]], (2, 3, 2)), 1e-9)


def test_at_rest_currents_divide_by_resistance(run):
    """Each path has 0.3 ohm. A joint as large doubles one; five of a path's 20 turns have 0.075 ohm."""
    faults = {**shorted(5, 0.075), "bad_joints": [{"phase": "B", "path": 2, "resistance_ohm": 0.3}]}
    result = run(wired(winding={"paths": 2}, speed_rpm=0, positions_deg=[10], supply=fixed(A=15, B=-9, C=-6),
                       faults=faults))
    assert result["path_current_A"][0, 0] == pytest.approx(np.array([[8, 7], [-6, -3], [-3, -3]]))
    assert result["short_current_A"][0, 0] == pytest.approx([4])


def test_a_short_without_resistance_holds_the_flux_at_zero(run):
    result = run(wired(INSET, {"stars": None, "resistance_ohm": 0}, supply=load(0), positions_deg=span(180, 31)))
    assert abs(result["current_A"]).max() > 50 and abs(result["flux_linkage_Wb"]).max() < 1e-5


def test_no_shorted_turns_are_no_fault(run):
    result = run(wired(supply=load(2), positions_deg=[0, 40],
                       scenarios=[{"name": "healthy"}, {"name": "none", "faults": shorted(0, 0)}]))
    assert close(result["current_A"][1], result["current_A"][0], 1e-7)


def test_a_loop_that_nothing_limits_is_refused(run):
    study = wired(winding={"stars": None, "paths": 2, "resistance_ohm": 0}, supply=voltage(10), faults=shorted(5, 0))
    done = run(study, status=None)
    assert not done["done"].any() and "neither resistance nor inductance" in done.stdout + done.stderr


def test_results_depend_on_neither_the_positions_nor_the_ranks(run):
    study = wired(INSET, supply=voltage(45, 10), faults=shorted(4, 0.02), accuracy="draft")
    many = run({**study, "positions_deg": span(360, 36)})
    one = run({**study, "positions_deg": [250]}, ranks=3)
    for name in ("current_A", "short_current_A", "torque_Nm"):
        assert abs(one[name][0, 0] - many[name][0, 25]).max() < 1e-10 * abs(many[name]).max()


def test_a_closed_search_coil_obeys_its_resistance(run):
    result = run(wired(supply=current(20), faults=shorted(4, 0.02), positions_deg=span(360, 53), machine=rider(0.5)))
    assert abs(result["search/current_A"]).max() > 0.1
    assert close(result["search/voltage_V"], -0.5 * result["search/current_A"], 1e-4)


def test_a_scenario_does_not_depend_on_those_before_it(run):
    """They share models, series and factors, and differ in their numbers of paths, shorts and coils."""
    changes = [{"machine": {"stator": {"winding": winding}}}
               for winding in ({"paths": 2}, DELTA | {"stars": []}, {"turns": 10}, {"phases": ["B", "A", "C"]})]
    changes += [{"faults": shorted(turns, 0.01, slot)} for turns, slot in ((3, 1), (7, 1), (3, 5))]
    changes += [{"faults": {"demagnetised": [{"magnet": 1, "loss": loss}]}} for loss in (0.2, 0.6)]
    changes += [{"machine": rider(resistance)} for resistance in (0.5, 2)] + [{"speed_rpm": 0}, {"speed_rpm": -700}]
    scenarios = [{"name": f"case {number}", **change} for number, change in enumerate(changes)]
    study = wired(supply=voltage(30, 10), positions_deg=[0, 41], accuracy="draft")
    forward, backward = (run({**study, "scenarios": scenarios[::step]}) for step in (1, -1))
    for name in ("current_A", "path_current_A", "short_current_A", "search/current_A", "torque_Nm"):
        assert forward[name] == pytest.approx(backward[name][::-1], abs=1e-9, nan_ok=True), name
