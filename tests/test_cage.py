"""The single-slip model of a cage."""
import json

import numpy as np
import pytest
from conftest import ROOT
from induction import BAR, CURRENT, OMEGA, OPENING, RINGS, STAR, VOLTAGE, close, gap_power, motor, phasor

DOUBLE = [OPENING, {**BAR, "depth_mm": 3}, {"width_deg": 3, "depth_mm": 2}, {**BAR, "width_deg": 18, "depth_mm": 7}]
SLIPS = [-0.5, -1e-3, 0, 1e-8, 1e-4, 0.05, 1, 2]
BAR_RESISTANCE = 0.1 / 35e6 / (np.radians(12) * (0.03**2 - 0.02**2) / 2)


def outer_rotor(**keys):
    study = motor(DOUBLE, **keys)
    study["machine"]["stator"]["radius_mm"] = 28.5
    return study


SHAPES = {
    "opening": motor([OPENING, BAR], slip=1),
    "generating": motor(slip=-0.3, faults={"broken_bars": [3]}),
    "braking": motor(slip=2),
    "ten-skins": motor([{**BAR, "width_deg": 8, "depth_mm": 15}], slip=1, supply={**CURRENT, "frequency_Hz": 3200}),
    "double-cage": motor(DOUBLE, slip=1, supply={**CURRENT, "frequency_Hz": 200}),
    "stepped": motor([{**BAR, "depth_mm": 4}, {**BAR, "width_deg": 14, "depth_mm": 8}], slip=1),
    "outer-double-cage": outer_rotor(slip=1, supply={**CURRENT, "frequency_Hz": 200}),
    "eccentric": motor(slip=0.1, faults={"static_eccentricity": {"offset_mm": 0.6, "direction_deg": 40}}),
}


@pytest.mark.parametrize("name", SHAPES)
def test_bars_match_a_solution_by_bessel_functions(run, name):
    """The values are from a separate program, which gives each bar its exact two-port and has no circuits."""
    expected = json.loads((ROOT / "tests/cage_shapes.json").read_text())[name]
    results = run({**SHAPES[name], "positions_deg": [7]})
    assert close(results["torque_Nm"], expected.pop("torque_Nm"), 1e-4)
    assert results["force_N"][0, 0] == pytest.approx(expected.pop("force_N"), rel=1e-3, abs=1e-3)
    for key, values in expected.items():
        assert close(results[key][0, 0], values, 3e-5), key


FAULTS = {"broken_bars": [2], "cracked_bars": [{"bar": 5, "factor": 4, "section": 2}], "broken_ring_segments": [7],
          "open_phases": ["C"], "shorted_turns": [{"slot": 1, "turns": 3, "resistance_ohm": 0.05}]}


@pytest.mark.parametrize("supply", [CURRENT, VOLTAGE], ids=["current", "voltage"])
def test_power_balances_at_every_slip(run, supply):
    faults = {key: value for key, value in FAULTS.items() if key != "shorted_turns"}
    study = motor(DOUBLE, {"end_rings": RINGS, "conductivity_MS_m": [15, 35]}, STAR, supply=supply, accuracy="draft",
                  scenarios=[{"name": "healthy"}, {"name": "faulty", "faults": faults}], sweep={"slip": SLIPS})
    results = run(study)
    gap, slip = gap_power(results), results["summary/slip"][:, None]
    assert results["power/rotor_loss_W"] == pytest.approx(slip * gap, rel=1e-6, abs=1e-30)
    assert (results["power/rotor_loss_W"][slip != 0] > 0).all()
    assert results["power/electrical_W"] == pytest.approx(gap + results["power/copper_loss_W"], rel=1e-9)


def test_power_balances_with_every_fault_at_once(run):
    study = motor(DOUBLE, {"end_rings": RINGS}, {**STAR, "paths": 2}, supply=VOLTAGE, slip=0.1, accuracy="draft",
                  faults={**FAULTS, "bad_joints": [{"phase": "B", "resistance_ohm": 0.3}]})
    results = run(study)
    for group in "power", "summary":
        name = {"power": "{}_W", "summary": "{}_power_W"}[group]
        losses = sum(results[f"{group}/{kind}_loss_W"] for kind in ("copper", "fault", "rotor"))
        mechanical, electrical = (results[f"{group}/{name.format(kind)}"] for kind in ("mechanical", "electrical"))
        assert electrical == pytest.approx(mechanical + losses, rel=1e-8)
    assert results["short_current_rms_A"].min() > 1


def test_random_cages_keep_the_laws_of_power_and_current(run):
    random = np.random.default_rng(4)

    def some_bars():
        return (1 + random.choice(10, random.integers(4), replace=False)).tolist()

    scenarios = [{"name": str(k), "slip": float(random.choice([-1, 1]) * 10 ** random.uniform(-6, 0)),
                  "faults": {"broken_bars": some_bars(), "broken_ring_segments": some_bars(),
                             "broken_rear_ring_segments": some_bars(),
                             "cracked_bars": [{"bar": k, "factor": 10 ** random.uniform(0, 4)} for k in some_bars()]}}
                 for k in range(25)]
    results = run(motor(cage={"end_rings": RINGS}, winding=STAR, supply=VOLTAGE, accuracy="draft", scenarios=scenarios))
    slips = results["summary/slip"][:, None]
    assert results["power/rotor_loss_W"] == pytest.approx(slips * gap_power(results), rel=1e-6)
    for scenario, (bars,), ((front, rear),) in zip(
            scenarios, phasor(results, "bar_current", "A"), phasor(results, "end_ring_current", "A")):
        dead = [values[number - 1] for key, values in
                {"broken_bars": bars, "broken_ring_segments": front, "broken_rear_ring_segments": rear}.items()
                for number in scenario["faults"][key]]
        assert np.abs([*dead, bars.sum()]).max() <= 1e-9 * np.abs(bars).max()


def test_small_slips_are_linear_and_slip_zero_induces_nothing(run):
    results = run(motor(sweep={"slip": [0, 1e-8, -1e-8, 1e-5]}))
    bars = phasor(results, "bar_current", "A")[:, 0]
    assert not bars[0].any()
    assert close(bars[1] * 1e3, bars[3], 1e-3) and close(bars[2], -bars[1], 1e-5)
    for key in "rotor_resistance_ohm", "rotor_reactance_ohm":
        assert results[f"summary/{key}"] == pytest.approx(results[f"summary/{key}"][0], rel=1e-4)


def test_the_voltage_that_a_current_needs_drives_that_current(run):
    by_voltage = run(motor(bars=18, winding=STAR, supply=VOLTAGE, slip=0.07, scenarios=[
        {"name": "healthy"}, {"name": "open", "faults": {"open_phases": ["A"]}},
        {"name": "neutral", "faults": {"open_phases": ["A"]}, "machine": {"stator": {"winding": {"stars": []}}}}]))
    current, voltage = (phasor(by_voltage, *names)[:, 0] for names in (("current", "A"), ("voltage", "V")))
    supply = 20 * np.exp(-2j * np.pi * np.arange(3) / 3)
    linkage = phasor(by_voltage, "flux_linkage", "Wb")[:, 0]
    assert close(voltage, (0.2 + 2e-4j * OMEGA) * current + 1j * OMEGA * linkage, 1e-9)
    assert close(voltage[0] - voltage[0].mean(), supply, 1e-9)
    assert current[1, 0] == 0 and close(current[1, 1], -current[1, 2], 1e-9)
    assert close(voltage[1, 1] - voltage[1, 2], supply[1] - supply[2], 1e-9)
    assert close(voltage[2, 1:], supply[1:], 1e-9) and abs(current[2].sum()) > 1
    assert by_voltage["warning"] == ["", "backward field", "backward field"]
    losses = by_voltage["summary/copper_loss_W"][0] + by_voltage["summary/rotor_loss_W"][0]
    healthy = 1 - losses / by_voltage["summary/electrical_power_W"][0]
    assert by_voltage["summary/efficiency"][0] == pytest.approx(healthy) and by_voltage["summary/efficiency"][1] < 1e-3
    amperes = float(by_voltage["summary/rms_current_A"][0])
    by_current = run(motor(bars=18, winding=STAR, slip=0.07, supply={**CURRENT, "rms_A": amperes}))
    for key in "mean_torque_Nm", "rms_voltage_V", "power_factor", "rotor_resistance_ohm":
        assert by_current[f"summary/{key}"][0] == pytest.approx(by_voltage[f"summary/{key}"][0], rel=2e-3)


def test_two_paths_at_half_the_voltage_are_the_same_motor(run):
    series = run(motor(winding=STAR, supply=VOLTAGE, slip=0.1))
    halves = {**STAR, "paths": 2, "resistance_ohm": 0.05, "end_inductance_H": 5e-5,
              "layout": ["A A -C -C B B -A -A C C -B -B".split(), "A A -C -C B B -A -A C C -B -B".split()],
              "layers": "side-by-side", "turns": 15}
    parallel = run(motor(winding=halves, supply={**VOLTAGE, "rms_V": 10}, slip=0.1))
    assert close(parallel["current_rms_A"], 2 * series["current_rms_A"], 1e-3)
    assert close(parallel["summary/mean_torque_Nm"], series["summary/mean_torque_Nm"], 1e-3)


def test_a_crack_lies_between_a_sound_bar_and_a_broken_one(run):
    cracks = [{"cracked_bars": [{"bar": 3, "factor": factor}]} for factor in (1, 2, 1e9)]
    scenarios = [{"name": str(k), "faults": faults} for k, faults in enumerate([{}, {"broken_bars": [3]}, *cracks])]
    results = run(motor(slip=1e-6, scenarios=scenarios))
    sound, broken, once, twice, through = phasor(results, "bar_current", "A")[:, 0]
    assert broken[2] == 0 and close(once, sound, 1e-12) and close(through, broken, 1e-8)
    # At this slip the bars are resistors on fixed EMFs, with the other nine in parallel as the return.
    assert abs(twice[2] / sound[2]) == pytest.approx((1 + 1 / 9) / (2 + 1 / 9), rel=1e-4)


def test_end_rings_add_the_textbook_resistance_and_reactance(run):
    results = run(motor(slip=1e-3, scenarios=[
        {"name": "ideal"}, {"name": "real", "machine": {"rotor": {"cage": {"end_rings": RINGS}}}}]))
    per_bar = 1 / (2 * np.sin(np.pi / 10) ** 2)
    resistance, reactance = results["summary/rotor_resistance_ohm"], results["summary/rotor_reactance_ohm"]
    referred = resistance[0] / BAR_RESISTANCE
    assert resistance[1] - resistance[0] == pytest.approx(referred * per_bar * 4e-6, rel=0.01)
    assert reactance[1] - reactance[0] == pytest.approx(referred * per_bar * 6e-9 * OMEGA, rel=0.02)
    assert referred == pytest.approx(12 * (60 * results["summary/winding_factor"][0]) ** 2 / 10, rel=0.06)


def test_broken_segments_carry_nothing_and_the_rings_obey_kirchhoff(run):
    faults = {"broken_ring_segments": [2, 6], "broken_rear_ring_segments": [9]}
    results = run(motor(cage={"end_rings": RINGS}, slip=0.2, faults=faults, accuracy="draft"))
    bars, (front, rear) = phasor(results, "bar_current", "A")[0, 0], phasor(results, "end_ring_current", "A")[0, 0]
    assert np.abs([front[1], front[5], rear[8]]).max() < 1e-9 * np.abs(bars).max()
    assert close(front - np.roll(front, 1), bars, 1e-9) and close(np.roll(rear, 1) - rear, bars, 1e-9)
    assert results["power/end_ring_loss_W"] == pytest.approx(4e-6 * (abs(front) ** 2 + abs(rear) ** 2).sum())


def test_current_density_is_that_of_a_deep_bar(run):
    from scipy.special import iv, kv
    study = motor([OPENING, BAR], slip=1, supply={**CURRENT, "frequency_Hz": 7000}, outputs={"bars": {"points": 30}})
    results = run({**study, "accuracy": "draft"})
    radii, k = (30 - results["bars/depth_mm"]) * 1e-3, np.sqrt(2j * np.pi * 7000 * 4e-7 * np.pi * 35e6)
    shape = iv(0, k * radii) * kv(1, k * 0.019) + kv(0, k * radii) * iv(1, k * 0.019)
    carried = np.radians(12) * 0.029 / k * (iv(1, k * 0.029) * kv(1, k * 0.019) - kv(1, k * 0.029) * iv(1, k * 0.019))
    expected = np.outer(phasor(results, "bar_current", "A")[0, 0], shape / carried) * 1e-6
    assert close(phasor(results, "bars/current_density", "A_mm2")[0, 0], expected, 1e-6)


@pytest.mark.parametrize("bars, faults", [(12, {}), (10, {"broken_bars": [1, 2]}), (10, {"open_phases": ["B"]})],
                         ids=str)
def test_the_summary_is_the_mean_over_a_turn(run, bars, faults):
    results = run(motor(bars=bars, winding={"resistance_ohm": 0.2}, supply=VOLTAGE, slip=0.5, faults=faults,
                        positions_deg={"from": 0, "to": 180, "count": 97}))
    assert results["summary/mean_torque_Nm"][0] == pytest.approx(results["torque_Nm"].mean(), rel=1e-4)
    assert results["summary/rms_current_A"][0] == pytest.approx(
        np.sqrt((results["current_rms_A"][0] ** 2).mean(0)).max(), rel=1e-4)
    assert np.ptp(results["torque_Nm"]) > 0.02 * results["torque_Nm"].mean()


def test_to_keep_a_phasor_keeps_its_size_and_its_angle(run):
    results = run(motor(slip=0.1, accuracy="draft", outputs={"keep": ["bar_current"]}))
    assert {name for name in results if "current" in name and "summary" not in name} == {
        "bar_current_rms_A", "bar_current_angle_deg"}


def test_starting_and_pull_out_figures_lie_on_the_curve(run):
    slips = np.geomspace(0.02, 1, 120)
    results = run(motor(bars=18, winding=STAR, supply=VOLTAGE, sweep={"slip": slips.tolist()}))
    torque = results["summary/mean_torque_Nm"]
    assert results["summary/starting_torque_Nm"] == pytest.approx(torque[-1], rel=1e-9)
    assert results["summary/starting_current_A"] == pytest.approx(results["summary/rms_current_A"][-1], rel=1e-9)
    assert results["summary/pull_out_torque_Nm"] == pytest.approx(torque.max(), rel=3e-4)
    assert results["summary/pull_out_slip"] == pytest.approx(slips[torque.argmax()], rel=0.02)

    ohm = {key[len("summary/"):-len("_ohm")]: value for key, value in results.items() if key.endswith("_ohm")}
    rotor = ohm["rotor_resistance"] / slips + 1j * ohm["rotor_reactance"]
    stator = ohm["stator_resistance"] + 1j * ohm["stator_reactance"]
    impedance = stator + 1 / (1 / rotor - 1j / ohm["magnetising_reactance"])
    assert 20 / abs(impedance) == pytest.approx(results["summary/rms_current_A"], rel=2e-3)
    assert np.cos(np.angle(impedance)) == pytest.approx(results["summary/power_factor"], abs=2e-3)


def test_the_gap_field_turns_forward_and_gives_the_torque(run):
    results = run(motor(bars=18, slip=0.1, positions_deg=[3], outputs={"gap": {"points": 720}}))
    radial, tangential = phasor(results, "gap/flux_density", "T")[0, 0].T
    waves = abs(np.fft.fft(radial))
    assert waves.argmax() == 719 and waves[1] < 1e-6 * waves.max()
    torque = 0.1 * 2 * np.pi * 0.03075**2 * (radial * tangential.conj()).real.mean() / (4e-7 * np.pi)
    assert torque == pytest.approx(results["torque_Nm"][0, 0], rel=1e-4)
    assert close(results["gap/flux_density_T"][0, 0, :, 0], np.sqrt(2) * radial.real, 1e-9)


def test_a_remedy_takes_out_the_backward_field(run):
    study = motor(slip=0.1, supply={**CURRENT, "remedy": "least-loss"}, accuracy="draft",
                  scenarios=[{"name": "healthy"}, {"name": "open", "faults": {"open_phases": ["A"]}}])
    results = run(study)
    assert results["current_rms_A"][1, 0] == pytest.approx([0, 10 * np.sqrt(3), 10 * np.sqrt(3)])
    assert results["summary/mean_torque_Nm"][1] == pytest.approx(results["summary/mean_torque_Nm"][0], rel=0.05)


def test_overfluxing_is_warned_of(run):
    results = run(motor(slip=1e-3, supply={**VOLTAGE, "rms_V": 140}, accuracy="draft"))
    assert results["summary/stator_tooth_flux_density_T"][0] > 2
    assert "saturates" in results.stdout + results.stderr


def test_ranks_and_solvers_agree(run):
    study = motor(slip=0.1, positions_deg=[0, 5, 11], faults={"broken_bars": [4]}, accuracy="draft")
    alone, shared = run(study), run(study, "--solver", "scalapack", "--group-size", "2", ranks=2)
    for key in "torque_Nm", "bar_current_rms_A", "summary/pull_out_torque_Nm", "summary/mean_force_N":
        assert close(shared[key], alone[key], 1e-8), key


def without(study, *path):
    inner = study
    for key in path[:-1]:
        inner = inner[key]
    del inner[path[-1]]
    return study


SLEEVE = [{"thickness_mm": 1, "conductivity_MS_m": 30}]
MAGNETS = {"mounting": "surface", "count": 2, "width_deg": 150, "thickness_mm": 3, "remanence_T": 1}


@pytest.mark.parametrize("study, words", [
    (motor(), "'slip'"),
    (motor(slip=0.1, speed_rpm=100), "give one of them"),
    (without(motor(slip=0.1), "supply", "frequency_Hz"), "frequency_Hz"),
    (without(motor(slip=0.1), "machine", "rotor", "cage"), "needs `cage"),
    (motor([OPENING], slip=0.1), "holds: bar"),
    (motor(cage={"conductivity_MS_m": [1, 2]}, slip=0.1), "has 2 values"),
    (motor(slip=0.1, faults={"broken_bars": [11]}), "no bar 11"),
    (motor([OPENING, BAR], slip=0.1, faults={"cracked_bars": [{"bar": 1, "factor": 2, "section": 1}]}), "holds no bar"),
    (motor(slip=0.1, model="time-domain"), "needs time_s"),
    (motor(slip=0.1, model="single-slip", time_s=[0, 1]), "phasors"),
    (motor(slip=0.1, supply={**CURRENT, "remedy": "ripple-free"}), "use least-loss"),
    (motor(time_s=[0, 1]), "0 for a locked rotor"),
    (motor(slip=0.1, outputs={"keep": ["current_A"]}), "current_rms_A"),
    (motor(slip=0.1, outputs={"gap": {"orders": 9}}), "outputs.gap.orders"),
    (motor(slip=0.1, outputs={"map": True}), "outputs.map"),
    (motor(slip=0.1, rotor={**motor()["machine"]["rotor"], "rings": SLEEVE}), "smooth rotor"),
    (motor(rotor={"radius_mm": 30, "rings": SLEEVE, "magnets": MAGNETS}, supply={"kind": "none"}), "model: static"),
])
def test_what_cannot_be_solved_is_refused(run, study, words):
    message = run.check(study, status=2)
    assert words in message and ".yaml:" in message
