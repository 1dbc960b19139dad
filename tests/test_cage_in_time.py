"""The time-domain model of a cage."""
import numpy as np
import pytest
from conftest import ROOT
from induction import BAR, CURRENT, OMEGA, OPENING, RINGS, STAR, VOLTAGE, close, motor, phasor

LOSSES = "copper_loss", "fault_loss", "rotor_loss"


def span(start, stop, count):
    return {"from": start, "to": stop, "count": count}


def line(results, key, frequency):
    """The rms phasors at a frequency of which the samples hold whole periods."""
    wave = np.exp(-2j * np.pi * frequency * results["time_s"])
    return np.sqrt(2) * np.einsum("st...,t->s...", results[key], wave) / wave.size


def test_broken_bars_show_their_sideband(run):
    results = run(ROOT / "inputs/cage-broken-bars.yaml")
    supply, (healthy, broken) = (abs(line(results, "current_A", frequency))[:, 0] for frequency in (50, 45))
    assert 20 * np.log10(broken / healthy) > 30
    assert 0.5 < broken / supply[1] / (2 / 30) < 1.5  # the rule of thumb: the share of the bars that is broken
    assert results["summary/sideband_dB"][1] == pytest.approx(20 * np.log10(broken / supply[1]), abs=0.05)
    assert results["current_spectrum_A"][:, 50, 0] == pytest.approx(np.sqrt(2) * supply, rel=1e-4)


def test_a_sideband_between_two_lines_reads_true(run):
    scenarios = [{"name": "broken", "faults": {"broken_bars": [1, 2]}}, {"name": "healthy", "slip": 0.107}]
    results = run(motor(bars=18, winding=STAR, supply=VOLTAGE, slip=0.287, accuracy="draft",
                        time_s=span(0.1, 0.3, 200), scenarios=scenarios))
    phases = 2 * np.pi * np.outer(results["time_s"], [50, 21.3])
    fit = np.linalg.lstsq(np.hstack([np.cos(phases), np.sin(phases)]), results["current_A"][0], rcond=None)[0]
    supply, sideband = np.hypot(fit[:2], fit[2:]).max(1)
    broken, healthy = results["summary/sideband_dB"]
    assert broken == pytest.approx(20 * np.log10(sideband / supply), abs=0.1)
    assert results["current_spectrum_A"][0, 4].max() == pytest.approx(sideband, rel=0.02)
    assert healthy < -70


def test_a_locked_rotor_is_the_single_slip_model(run):
    faults = {"broken_bars": [2], "cracked_bars": [{"bar": 6, "factor": 3}], "broken_ring_segments": [8],
              "open_phases": ["A"]}
    study = motor([OPENING, BAR], {"end_rings": RINGS}, STAR, supply={**VOLTAGE, "frequency_Hz": 400}, slip=1,
                  faults=faults)
    study["machine"]["search_coils"] = [{"name": "tooth", "centre_deg": 15, "span_deg": 20, "width_deg": 2, "turns": 5}]
    steady = run({**study, "positions_deg": [47.3]})
    timed = run({**study, "time_s": span(0.005, 0.01, 40), "motion": {"start_angle_deg": 47.3}})
    for stem, unit in [("current", "A"), ("voltage", "V"), ("bar_current", "A"), ("end_ring_current", "A"),
                       ("search/voltage", "V")]:
        assert close(line(timed, f"{stem}_{unit}", 400), phasor(steady, stem, unit)[:, 0], 5e-4), stem
    for key in "torque_Nm", "force_N", "power/rotor_loss_W":
        assert close(timed[key].mean(1), steady[key][:, 0], 2e-3), key


@pytest.mark.parametrize("faults", [
    {"broken_bars": [3], "shorted_turns": [{"slot": 1, "turns": 2, "resistance_ohm": 0.05}]},
    {"dynamic_eccentricity": {"offset_mm": 0.4}},
    {"static_eccentricity": {"offset_mm": 0.4}, "open_phases": ["B"]}],
    ids=["bar-and-short", "dynamic", "static-and-open"])
def test_power_balances_over_a_period(run, faults):
    """At half speed everything repeats after one turn."""
    results = run(motor(cage={"end_rings": RINGS}, winding={**STAR, "resistance_ohm": 0.6}, supply=VOLTAGE, slip=0.5,
                        faults=faults, time_s=span(0.24, 0.28, 800), accuracy="draft"))
    spent = results["summary/mechanical_power_W"] + sum(results[f"summary/{name}_W"] for name in LOSSES)
    assert results["summary/electrical_power_W"] == pytest.approx(spent, rel=1e-4)


@pytest.mark.parametrize("fault", ["static_eccentricity", "dynamic_eccentricity"])
def test_torque_and_pull_between_the_tables_nodes_are_the_fields_own(run, fault):
    results = run(motor(slip=0.2, time_s=[0.0031, 0.0107, 0.0222], outputs={"gap": {"points": 720}},
                        faults={fault: {"offset_mm": 0.2, "direction_deg": 30}}))
    radial, tangential = np.moveaxis(results["gap/flux_density_T"][0], -1, 0)
    radius, outward = 0.03085, np.exp(1j * np.radians(results["gap/angle_deg"]))
    scale = 0.1 * 2 * np.pi * radius / (4e-7 * np.pi)
    force = scale * ((radial + 1j * tangential) ** 2 / 2 * outward).mean(1)
    turn = np.radians(30 + results["rotor_position_deg"][0] * (fault == "dynamic_eccentricity"))
    torque = scale * radius * (radial * tangential).mean(1) - (0.2e-3 * np.exp(-1j * turn) * force).imag
    assert close(results["force_N"][0] @ [1, 1j], force, 1e-3)
    assert close(results["torque_Nm"][0], torque, 2e-3)


def test_the_backward_field_of_an_open_phase_sees_its_own_slip(run):
    """A single-phase motor is two three-phase ones in series, at the slips s and 2 - s."""
    study = motor([OPENING, BAR], winding=STAR, supply=VOLTAGE)
    balanced = run({**study, "sweep": {"slip": [0.1, 1.9]}})
    impedances = (phasor(balanced, "voltage", "V") / phasor(balanced, "current", "A")).mean((1, 2))
    study.update(slip=0.1, faults={"open_phases": ["A"]})
    expected = 20 * np.sqrt(3) / abs(impedances.sum())
    timed = run({**study, "time_s": span(0.2, 0.4, 1000), "accuracy": "draft"})
    assert abs(line(timed, "current_A", 50)[0, 1]) == pytest.approx(expected, rel=0.02)
    assert run(study)["summary/rms_current_A"][0] < 0.8 * expected


def test_a_free_rotor_gains_the_momentum_of_its_torque(run):
    motion = {"inertia_kg_m2": 1e-4, "load_torque_Nm": 0.05, "friction_Nm_s": 1e-4}
    results = run(motor([OPENING, BAR], winding=STAR, supply={**VOLTAGE, "from_rest": True}, speed_rpm=0, motion=motion,
                        time_s=span(0, 0.3, 3000), accuracy="draft"))
    speed = results["speed_rpm"][0] * np.pi / 30
    net = results["torque_Nm"][0] - 0.05 - 1e-4 * speed
    assert not results["current_A"][0, 0].any() and 0.9 * OMEGA < speed[-1] < OMEGA
    assert 1e-4 * speed[-1] == pytest.approx(np.sum(net[1:] + net[:-1]) * 0.5e-4, rel=1e-3)


def test_a_fault_that_starts_late_ends_as_one_that_was_always_there(run):
    faults = {"broken_bars": [1], "broken_ring_segments": [4], "open_phases": ["C"]}
    results = run(motor(cage={"end_rings": RINGS}, winding={**STAR, "resistance_ohm": 0.6}, supply=VOLTAGE, slip=0.3,
                        accuracy="draft", time_s=[0.01, 0.0199, 0.0201, 0.25, 0.255],
                        scenarios=[{"name": "healthy"}, {"name": "always", "faults": faults},
                                   {"name": "late", "faults": {**faults, "start_s": 0.02}}]))
    healthy, always, late = results["bar_current_A"]
    assert close(late[:2], healthy[:2], 1e-9) and not late[2:, 0].any() and close(late[3:], always[3:], 1e-3)


def test_a_remedy_starts_when_it_is_told(run):
    results = run(motor(supply={**CURRENT, "remedy": "two-phase", "remedy_start_s": 0.04}, slip=0.1, accuracy="draft",
                        faults={"open_phases": ["A"], "start_s": 0.02}, time_s=span(0.0005, 0.0605, 60)))
    rms = np.sqrt((results["current_A"][0].reshape(3, 20, 3) ** 2).mean(1))
    assert close(rms, 10 * np.array([[1, 1, 1], [0, 1, 1], [0, np.sqrt(3), np.sqrt(3)]]), 1e-9)


def test_an_inverter_drives_the_fundamental_of_its_reference(run):
    inverter = {**VOLTAGE, "kind": "inverter", "link_V": 70, "carrier_Hz": 2000}
    results = run(motor([OPENING, BAR], winding=STAR, slip=0.2, accuracy="draft", time_s=span(0.04, 0.06, 1000),
                        scenarios=[{"name": "sine", "supply": VOLTAGE}, {"name": "pwm", "supply": inverter}]))
    sine, pwm = line(results, "current_A", 50)
    assert close(pwm, sine, 5e-3)
    assert set(np.round(results["voltage_V"][1] @ [1, -1, 0], 6)) == {-70, 0, 70}
    assert results["summary/rotor_loss_W"][1] > results["summary/rotor_loss_W"][0]


@pytest.mark.parametrize("count, warned", [(20, True), (37, False)])
def test_samples_in_step_with_the_carrier_are_warned_of(run, count, warned):
    inverter = {**VOLTAGE, "kind": "inverter", "link_V": 70, "carrier_Hz": 2000}
    results = run(motor(winding=STAR, supply=inverter, slip=0.2, accuracy="draft", time_s=span(0, 0.005, count)))
    assert ("not those of the pulses" in results.stderr) == warned


def test_direct_current_brakes_as_a_slip_would(run):
    peak = 10 * 2**0.5
    direct = {"kind": "fixed", "currents_A": {"A": peak, "B": -peak / 2, "C": -peak / 2}}
    braking = run(motor([OPENING, BAR], supply=direct, speed_rpm=300, time_s=span(0.2, 0.24, 200), accuracy="draft"))
    slipping = run(motor([OPENING, BAR], slip=0.1))
    assert braking["summary/mean_torque_Nm"] == pytest.approx(-slipping["summary/mean_torque_Nm"], rel=0.03)


def test_two_shorts_in_one_coil_need_no_inductance_of_their_own(run):
    shorts = [{"slot": 1, "turns": turns, "resistance_ohm": 0.01} for turns in (1, 2)]
    study = motor([OPENING, BAR], winding={"resistance_ohm": 0.2}, supply={**VOLTAGE, "frequency_Hz": 400}, slip=1,
                  faults={"shorted_turns": shorts})
    steady, timed = run(study), run({**study, "time_s": span(0.005, 0.01, 40)})
    for stem, unit in ("short_current", "A"), ("voltage", "V"):
        assert close(line(timed, f"{stem}_{unit}", 400), phasor(steady, stem, unit)[:, 0], 5e-4), stem
    ideal = {**motor(supply=VOLTAGE, slip=1), "faults": {"shorted_turns": [{"slot": 1, "turns": 1}] * 2}}
    for keys in {}, {"time_s": [0, 0.001], "supply": {**VOLTAGE, "from_rest": True}}:
        assert "no impedance" in run({**ideal, **keys}, status=1)["note"][0]


def test_recorded_currents_drive_the_cage_as_their_sinusoids_do(run):
    times = np.arange(300) * 1e-4
    currents = 10 * np.sqrt(2) * np.cos(OMEGA * times[:, None] - 2 * np.pi * np.arange(3) / 3)
    np.savetxt(run.folder / "currents.csv", np.c_[times, currents], delimiter=",", header="time_s,A,B,C", comments="")
    recorded = run(motor([OPENING, BAR], supply={"kind": "waveform", "file": "currents.csv"}, speed_rpm=2700))
    typed = run(motor([OPENING, BAR], supply={**CURRENT, "from_rest": True}, slip=0.1, time_s=times.tolist()))
    assert close(recorded["torque_Nm"], typed["torque_Nm"], 1e-3)


def test_results_do_not_depend_on_the_ranks(run):
    study = motor(slip=0.1, time_s=span(0, 0.01, 21), faults={"broken_bars": [4]}, accuracy="draft")
    alone, shared = run(study), run(study, ranks=2)
    for key in "torque_Nm", "force_N", "voltage_V", "bar_current_A":
        assert close(shared[key], alone[key], 1e-9), key
