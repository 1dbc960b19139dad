"""Sleeves, solid rotors and screens."""
import numpy as np
import pytest
from conftest import ROOT
from induction import CURRENT, OMEGA, STAR, VOLTAGE, close, gap_power, motor, phasor

# Davey's tables for TEAM Workshop problem 30, as transcribed by Dokken and Baratta (github.com/Wells-Group/TEAM30):
# speed in rad/s, torque in N m, voltage in V rms, the rotor's loss and its steel's share in W.
TEAM_30 = {
    "three": [
        (0, 3.825857, 0.637157, 1455.644, 17.40541),
        (200, 6.505013, 0.845368, 1179.541, 16.98615),
        (400, -3.89264, 1.477981, 120.0092, 1.383889),
        (600, -5.75939, 0.76176, 1314.613, 17.87566),
        (800, -3.59076, 0.617891, 1548.24, 16.88702),
        (1000, -2.70051, 0.575699, 1710.686, 14.32059),
        (1200, -2.24996, 0.556196, 1878.926, 12.01166),
    ],
    "single": [
        (0, 0, 0.536071, 341.7676, 3.944175),
        (39.79351, 0.052766, 0.537466, 341.2465, 3.933111),
        (79.58701, 0.096143, 0.541495, 340.4618, 3.900878),
        (119.3805, 0.14305, 0.548603, 340.0396, 3.848117),
        (159.174, 0.19957, 0.560074, 340.225, 3.767681),
        (198.9675, 0.2754, 0.578808, 339.2994, 3.635357),
        (238.761, 0.367972, 0.609649, 333.6163, 3.404092),
        (278.5546, 0.442137, 0.658967, 317.9933, 2.999715),
        (318.3481, 0.375496, 0.728552, 288.079, 2.355622),
        (358.1416, -0.0707, 0.790068, 256.6437, 1.674353),
    ],
}
DOUBTFUL = 39.79351  # this torque is 7% above other series solutions and finite elements; 0.049211 is a series value
SOLID = {"radius_mm": 30, "rings": [{"thickness_mm": 1, "conductivity_MS_m": 58},
                                    {"thickness_mm": 29, "permeability": 200, "conductivity_MS_m": 4}]}


@pytest.mark.parametrize("phases", TEAM_30)
def test_team_problem_30(run, phases):
    results = run(ROOT / f"inputs/team30-{phases}-phase.yaml")
    speed, torque, voltage, loss, steel = np.array(TEAM_30[phases]).T
    assert results["summary/mean_speed_rpm"] * np.pi / 30 == pytest.approx(speed)
    torque[speed == DOUBTFUL] = 0.049211
    assert results["torque_Nm"][:, 0] == pytest.approx(torque, rel=2e-3, abs=1e-12)
    assert results["voltage_rms_V"][:, 0, 0] == pytest.approx(voltage, rel=2e-3)
    assert results["summary/rotor_loss_W"] == pytest.approx(loss, rel=2e-3)
    assert results["rings/rotor_loss_W"][:, 0, 1] == pytest.approx(steel, rel=2e-3)


@pytest.mark.parametrize("faults", [{}, {"open_phases": ["A"]}, {"static_eccentricity": {"offset_mm": 0.3}}], ids=str)
def test_a_solid_rotor_turns_the_gap_power_into_loss_and_work(run, faults):
    slips = [-0.2, 0, 1e-8, 0.05, 1, 2]
    results = run(motor(rotor=SOLID, winding=STAR, supply=VOLTAGE, faults=faults, accuracy="draft",
                        sweep={"slip": slips}))
    work = results["torque_Nm"] * OMEGA * (1 - np.array(slips))[:, None]
    assert gap_power(results) == pytest.approx(work + results["power/rotor_loss_W"], rel=1e-6, abs=1e-9)
    assert results["torque_Nm"][1, 0] < 0 < results["power/rotor_loss_W"][1, 0]  # the harmonics slip at any speed


def test_the_gap_field_of_a_solid_rotor_gives_its_torque(run):
    results = run(motor(rotor=SOLID, slip=0.3, positions_deg=[20], outputs={"gap": {"points": 720}}))
    radial, tangential = phasor(results, "gap/flux_density", "T")[0, 0].T
    torque = 0.1 * 2 * np.pi * 0.03075**2 * (radial * tangential.conj()).real.mean() / (4e-7 * np.pi)
    assert torque == pytest.approx(results["torque_Nm"][0, 0], rel=1e-5)


def test_at_rest_a_ring_may_belong_to_either_part(run):
    ring, air = {"thickness_mm": 0.5, "conductivity_MS_m": 58, "permeability": 2}, {"thickness_mm": 1.5}
    keys = {"slip": 1, "supply": {**CURRENT, "frequency_Hz": 2000}, "faults": {"open_phases": ["B"]}}
    on_rotor = run(motor(rotor={"radius_mm": 30, "rings": [ring, air, *SOLID["rings"][:1]]}, **keys))
    study = motor(rotor={"radius_mm": 28, "rings": SOLID["rings"][:1]}, **keys)
    study["machine"]["stator"].update(radius_mm=29.5, rings=[ring, air])
    on_stator = run(study)
    assert close(phasor(on_stator, "flux_linkage", "Wb"), phasor(on_rotor, "flux_linkage", "Wb"), 1e-4)
    assert on_stator["rings/stator_loss_W"][0, 0, 0] == pytest.approx(on_rotor["rings/rotor_loss_W"][0, 0, 0], rel=1e-4)
    assert on_stator["summary/rotor_loss_W"] == pytest.approx(on_rotor["rings/rotor_loss_W"][:, 0, 2], rel=1e-4)


def test_a_conducting_housing_takes_what_the_winding_gives(run):
    results = run(ROOT / "inputs/team30-three-phase.yaml", "--set", "machine.stator.rings.2.conductivity_MS_m=5")
    speed = results["summary/mean_speed_rpm"] * np.pi / 30
    spent = results["torque_Nm"][:, 0] * speed + results["summary/rotor_loss_W"] + results["summary/stator_ring_loss_W"]
    assert gap_power(results, 120 * np.pi)[:, 0] == pytest.approx(spent, rel=1e-6)
    assert results["summary/stator_ring_loss_W"].min() > 100


@pytest.mark.parametrize("radius, slotless", [(31.5, False), (28.5, False), (31.5, True), (28.5, True)])
def test_a_ring_that_hardly_conducts_leaves_the_static_field(run, radius, slotless):
    rings = [{"thickness_mm": 4, "permeability": 20, "conductivity_MS_m": value} for value in (0, 1e-7)]
    layout = "A A -C -C B B -A -A C C -B -B".split()
    study = motor(rotor={"radius_mm": 30}, winding={"layout": [layout, layout[1:] + layout[:1]], "layers": "stacked"},
                  slip=0.5, outputs={"gap": {"points": 720}}, accuracy="draft",
                  faults={"static_eccentricity": {"offset_mm": 0.4, "direction_deg": 25}},
                  scenarios=[{"name": str(ring), "machine": {"rotor": {"rings": [ring]}}} for ring in rings])
    stator = study["machine"]["stator"]
    stator["radius_mm"] = radius
    if slotless:
        del stator["slots"]
        stator["rings"] = [{"thickness_mm": 3, "holds": "winding", "count": 12, "width_deg": 25}]
    results = run(study)
    for key in "force_N", "flux_linkage_rms_Wb":
        assert close(results[key][1], results[key][0], 1e-5), key
    orders = np.r_[-60:60] if slotless else np.r_[:720]
    static, eddy = np.fft.fft(phasor(results, "gap/flux_density", "T"), axis=2)[:, 0, orders]
    assert close(eddy, static, 1e-5)
    assert np.abs(results["force_N"]).min() > 0.1
