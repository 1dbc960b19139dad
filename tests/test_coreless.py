"""Coreless radial machines against line currents between iron cylinders, and against each other."""
import copy

import numpy as np
import pytest
import yaml
from conftest import ROOT
from machines import gauss

MU0 = 4e-7 * np.pi
NAMES = list("ABCDEFGHI")
ORDERS = np.arange(1, 81)


def example(name, **changes):
    study = yaml.safe_load((ROOT / f"inputs/{name}.yaml").read_text())
    del study["scenarios"], study["machine"]["search_coils"]
    return {**study, "supply": {"kind": "none"}, "positions_deg": [17], "outputs": {"inductance": True}, **changes}


def two_rotors(permeability=1.05, **changes):
    study = example("two-rotor-9c12p-coil-pair", **changes)
    study["machine"]["rotor"]["magnets"]["permeability"] = permeability
    study["machine"]["stator"]["winding"] = {"turns": 120, "phases": NAMES, "layout": [NAMES]}
    return study


def powers(values):
    return np.cumprod(np.tile(values, (len(ORDERS), 1)), 0)


def mutual(first, second, inner, outer):
    """Of two sets of (places in mm, currents), per metre, from Green's function between the irons.
    The free field's logarithm is summed apart, so the series holds only the images."""
    (z, i), (w, j) = first, second
    rising = [powers(places / outer) @ currents for places, currents in (first, second)]
    falling = [powers(inner / places.conj()) @ currents for places, currents in (first, second)]
    ratio = (inner / outer) ** ORDERS
    echoes = (rising[0] * rising[1].conj() + falling[0] * falling[1].conj()
              + ratio * (rising[0] * falling[1].conj() + falling[0] * rising[1].conj())) / (1 - ratio ** 2)
    return MU0 / (2 * np.pi) * (np.sum(echoes.real / ORDERS) - i @ np.log(abs(z[:, None] - w)) @ j)


def magnet_currents(inner, outer, strengths):
    """A radial magnet of permeability 1 is a sheet of current on each flank."""
    radii, lengths = gauss(12, inner, outer)
    flanks = np.exp(1j * np.radians(17 + 30 * np.arange(12)[:, None] + [-12, 12]))
    currents = 1.25e-3 / MU0 * (strengths * (-1.0) ** np.arange(12))[:, None] * [-1, 1]
    return np.multiply.outer(flanks, radii).ravel(), np.multiply.outer(currents, lengths).ravel()


def coil_currents(centre, side, offset=0, count=8):
    radii, along = gauss(count, 70, 78)
    angles, across = gauss(count, 20 - side, 20)
    places = np.multiply.outer(np.exp(1j * np.radians(centre + np.outer([-1, 1], angles))), radii)
    return places.ravel() - offset, np.multiply.outer(np.outer([120, -120], across / side), radii * along / 592).ravel()


def test_two_rotors_give_the_closed_form(run):
    faults = {"static_eccentricity": {"offset_mm": 1, "direction_deg": 30}, "dynamic_eccentricity": {"offset_mm": 0.6},
              "demagnetised": [{"magnet": 2, "disc": 2, "loss": 0.6}]}
    result = run(two_rotors(1, faults=faults, outputs={"inductance": True, "gap": {"points": 7}}))
    offset, side = np.exp(1j * np.radians(30)) + 0.6 * np.exp(1j * np.radians(17)), np.degrees(16 / 74)
    weakened = np.where(np.arange(12) == 1, 0.4, 1)
    magnets = np.concatenate([magnet_currents(60, 68, np.ones(12)), magnet_currents(80, 88, weakened)], 1)
    magnets = magnets[0], magnets[1].real
    coils = [coil_currents(40 * k, side, offset) for k in range(9)]
    want = [0.06 * mutual(coil, magnets, 60, 88) for coil in coils]
    assert result["flux_linkage_Wb"][0, 0] == pytest.approx(want, abs=1e-4 * max(want))
    want = [0.06 * mutual(coils[0], coil, 60, 88) for coil in coils[1:]]
    assert result["inductance_H"][0, 0, 0, 1:] == pytest.approx(want, rel=1e-3)
    pairs = [(74 * np.exp(1j * (angle + np.array([1e-5, -1e-5]))) - offset, np.array([1, -1]) / (2e-5 * 0.074))
             for angle in np.radians(np.arange(7) * 360 / 7)]
    want = [mutual(pair, magnets, 60, 88) for pair in pairs]
    assert result["gap/magnet_flux_density_T"][0, 0] == pytest.approx(want, abs=1e-4)


def test_one_rotor_gives_the_closed_form(run):
    study = example("one-rotor-9c12p-coreless", faults={"dynamic_eccentricity": {"offset_mm": 1}})
    study["machine"]["rotor"]["magnets"]["permeability"] = 1
    study["machine"]["stator"]["winding"] = side_by_side()
    magnets = magnet_currents(80, 88, np.ones(12))
    want = [0.06 * mutual(coil_currents(40 * k - 20, 12, np.exp(1j * np.radians(17))), magnets, 0, 88)
            for k in range(9)]
    assert run(study)["flux_linkage_Wb"][0, 0] == pytest.approx(want, abs=3e-4 * max(want))


def side_by_side():
    return {"turns": 120, "phases": NAMES, "layers": "side-by-side",
            "layout": [["-" + name for name in NAMES], NAMES[1:] + NAMES[:1]]}


@pytest.mark.parametrize("magnetisation", ["radial", "parallel", "halbach"])
@pytest.mark.parametrize("live", [1, 2])
def test_two_rotors_with_one_dead_are_a_machine_of_rings(run, magnetisation, live):
    both = two_rotors(1.3, faults={"demagnetised": [{"magnet": k + 1, "disc": 3 - live, "loss": 1} for k in range(12)]},
                      supply={"kind": "fixed", "currents_A": {"A": 20, "C": -8}}, positions_deg=[5, 17])
    both["machine"]["rotor"]["magnets"]["magnetisation"] = magnetisation
    both["machine"]["search_coils"] = [{"on": "rotor", "span_deg": 50, "width_deg": 3}][:2 - live]
    one = copy.deepcopy({**both, "faults": {}})
    del one["machine"]["arrangement"], one["machine"]["clearance_mm"]
    one["machine"]["rotor"]["radius_mm"] = 68 if live == 1 else 80
    one["machine"]["stator"] = {"radius_mm": 70 if live == 1 else 78, "winding": side_by_side(), "rings": [
        {"holds": "winding", "thickness_mm": 8, "count": 9, "first_deg": 20, "width_deg": float(np.degrees(32 / 74))},
        {"thickness_mm": 2}, {"thickness_mm": 8, "permeability": 1.3}]}
    got, want = run(both), run(one)
    for name in "flux_linkage_Wb", "emf_V", "inductance_H", "torque_Nm", *["search/flux_linkage_Wb"][:2 - live]:
        assert got[name] == pytest.approx(want[name], abs=1e-3 * abs(want[name]).max()), name


def test_pull_and_torque_are_slopes_of_the_coenergy(run):
    currents = np.array([200, 0, -80, 0, 0, 50, 0, 0, 0])
    centres = 0.5 + 0.7j + 1e-3 * np.array([0, 1, -1, 1j, -1j])
    scenarios = [{"name": f"{k} {fed}",
                  "faults": {"static_eccentricity": {"offset_mm": float(abs(centre)),
                                                     "direction_deg": float(np.angle(centre, deg=True))}},
                  "supply": {"kind": "fixed", "currents_A": dict(zip(NAMES, (fed * currents).tolist()))}}
                 for k, centre in enumerate(centres) for fed in (0, 1)]
    result = run(two_rotors(scenarios=scenarios, positions_deg=[9.99, 10, 10.01]))
    energy = (result["flux_linkage_Wb"] @ currents).reshape(5, 2, 3).mean(1)
    assert result["force_N"][1, 1] == pytest.approx((energy[1::2, 1] - energy[2::2, 1]) / 2e-6, rel=1e-4)
    assert result["torque_Nm"][1, 1] == pytest.approx((energy[0, 2] - energy[0, 0]) / np.radians(0.02), rel=1e-5)


def test_power_balances_with_an_orbiting_rotor(run):
    result = run(ROOT / "inputs/two-rotor-9c12p-coil-pair.yaml", "--set", "faults.dynamic_eccentricity.offset_mm=0.8")
    fed, work, copper, fault = (result[f"summary/{name}_W"] for name in (
        "electrical_power", "mechanical_power", "copper_loss", "fault_loss"))
    assert fed == pytest.approx(work + copper + fault, abs=1e-5 * abs(work).max())


@pytest.mark.parametrize("setting, words", [
    ("faults.static_eccentricity.offset_mm=2", "the rotors touch the coils"),
    ("faults.static_tilt.angle_deg=1", "needs a machine with `arrangement: axial`"),
    ("machine.rotor.magnets.thickness_mm=68", "reach the axis"),
    ("machine.rotor.magnets.mounting=inset", "mounting: surface"),
    ("machine.stator.coils.thickness_mm=8", "needs `arrangement: axial`"),
])
def test_what_cannot_be_solved_is_refused(run, setting, words):
    assert words in run.check(two_rotors(), "--set", setting, status=2)
