"""Circuits and motion in time, against closed forms, the periodic solution and the conservation of energy."""
import numpy as np
import pytest

from machines import current, span
from windings import DELTA, INSET, RESISTANCE, SPEED, SURFACE, TURN, close, line, load, rider, shorted, voltage, wired


@pytest.mark.parametrize("study, compared", [
    (wired(supply=load(2), faults={**shorted(1, 0.001), "open_phases": ["B"]}), "short_current_A"),
    (wired(INSET, supply=voltage(45, 15), faults={**shorted(4, 0.02), "demagnetised": [{"magnet": 1, "loss": 0.5}]}),
     "torque_Nm"),
    # The path is one coil, so the loop through its sound turns and the fault can have no inductance.
    (wired(winding={"paths": 2}, supply=load(1), faults=shorted(5, 0.05)), "path_current_A"),
    # A time constant of some 10 ns.
    (wired(supply=current(20), faults=shorted(1, 100)), "short_current_A"),
    (wired(supply=current(20), faults=shorted(4, 0.02), machine=rider(1000)), "search/current_A"),
])
def test_a_long_transient_ends_on_the_periodic_solution(run, study, compared):
    periodic = run({**study, "positions_deg": span(360, 23)})
    turns = 1 if study["supply"]["kind"] == "current" else 5
    late = run({**study, "time_s": span(TURN, 23, start=turns * TURN),
                "faults": {**study["faults"], "start_s": 0.003}})
    for name in ("current_A", "voltage_V", compared):
        assert close(late[name], periodic[name], 1e-4), name


def test_a_transient_starts_in_the_healthy_steady_state(run):
    study = wired(winding=DELTA, supply=voltage(45, 15))
    periodic = run({**study, "positions_deg": span(180, 20, start=30)})
    timed = run({**study, "time_s": span(TURN / 2, 20), "motion": {"start_angle_deg": 30},
                 "faults": {**shorted(10, 0), "start_s": 0.0105}})
    assert close(timed["current_A"][0, :11], periodic["current_A"][0, :11], 1e-5)
    assert not timed["short_current_A"][0, :11].any() and timed["short_current_A"][0, 11:].all()


def test_a_voltage_on_a_locked_rotor_gives_the_textbook_offset(run):
    times = np.linspace(0, 0.03, 31)
    result = run(wired(speed_rpm=0, supply={**voltage(5), "frequency_Hz": 60}, time_s=times.tolist(),
                       outputs={"inductance": True}))
    inductance = result["inductance_H"][0, 0, 0, 0] - result["inductance_H"][0, 0, 0, 1]
    waves = np.exp(120j * np.pi * times)
    phasor = np.linalg.lstsq(np.c_[waves.real, -waves.imag], result["voltage_V"][0, :, 0], rcond=None)[0] @ [1, 1j]
    steady = (phasor / (RESISTANCE + 120j * np.pi * inductance) * waves).real
    assert abs(phasor) == pytest.approx(5 * np.sqrt(2))
    assert close(result["current_A"][0, :, 0], steady - steady[0] * np.exp(-times * RESISTANCE / inductance), 1e-5)


def test_a_loop_keeps_its_flux_when_a_phase_opens(run):
    result = run(wired(INSET, supply=load(1), time_s=[0.004 - 1e-11, 0.004],
                       faults={"open_phases": ["A"], "start_s": 0.004}))
    (before, after), flux = result["current_A"][0], result["flux_linkage_Wb"][0]
    assert abs(before[0]) > 5 and after[0] == 0
    assert flux[1, 1] - flux[1, 2] == pytest.approx(flux[0, 1] - flux[0, 2], abs=1e-6)


def test_a_remedy_waits_for_its_time(run):
    study = wired(winding={"stars": None}, supply={**current(20), "remedy": "ripple-free", "remedy_start_s": 0.0199},
                  faults={"open_phases": ["C"], "start_s": 0.0099}, time_s=span(0.03, 60))
    healthy, faulty, remedied = run(study)["torque_Nm"].reshape(3, 20)
    assert faulty.mean() == pytest.approx(2 / 3 * remedied[0], rel=0.05)
    assert healthy.mean() == pytest.approx(remedied[0], rel=0.05) and np.ptp(remedied) < 1e-4 * remedied[0]


def test_the_rotor_follows_a_ramp_or_a_table(run):
    table = [{"time_s": 1, "speed_rpm": 10}, {"time_s": 3, "speed_rpm": 30}, {"time_s": 4, "speed_rpm": -10}]
    result = run(wired(speed_rpm=10, time_s=[0, 1, 2, 3, 4, 5], scenarios=[
        {"name": "ramp", "motion": {"ramp": {"to_rpm": 30, "start_s": 1, "duration_s": 2}}},
        {"name": "table", "motion": {"table": table, "start_angle_deg": 6}}]))
    assert close(result["speed_rpm"], [[10, 10, 20, 30, 30, 30], [10, 10, 20, 30, -10, -10]], 1e-12)
    assert close(result["rotor_position_deg"] / 6, [[0, 10, 25, 50, 80, 110], [1, 11, 26, 51, 61, 51]], 1e-12)


@pytest.mark.parametrize("reference, faults", [
    (INSET, {}), (SURFACE, shorted(1, 100)), (SURFACE, {"dynamic_eccentricity": {"offset_mm": 0.4}, **shorted(8, 0)})])
def test_a_free_rotor_gains_the_work_done_on_it(run, reference, faults):
    motion = {"inertia_kg_m2": 0.002, "load_torque_Nm": 1.5, "friction_Nm_s": 0.01}
    result = run(wired(reference, supply=load(1), faults=faults, motion=motion, time_s=span(0.01, 300)))
    speed = result["speed_rpm"][0] * np.pi / 30
    work = np.trapz(result["power/mechanical_W"][0] - (1.5 + 0.01 * speed) * speed, result["time_s"])
    assert speed[-1] < 0.8 * SPEED
    assert 0.001 * (speed[-1]**2 - SPEED**2) == pytest.approx(work, rel=1e-4)
    assert np.radians(result["rotor_position_deg"][0, -1]) == pytest.approx(np.trapz(speed, result["time_s"]), rel=1e-5)


def inverter(**keys):
    return {"kind": "inverter", "link_V": 200, "carrier_Hz": 1050, "angle_deg": 10, **keys}


@pytest.mark.parametrize("winding, keys, levels", [
    ({"stars": None}, {}, [-100, 100]),
    ({"stars": None}, {"levels": 3}, [-100, 0, 100]),
    ({"stars": None}, {"topology": "h-bridge"}, [-200, 200]),
    ({"stars": None}, {"topology": "h-bridge", "levels": 3}, [-200, 0, 200]),
    (DELTA, {}, [-200, 0, 200]),
])
def test_an_inverter_has_its_levels_and_the_sinusoids_fundamental(run, winding, keys, levels):
    result = run(wired(winding=winding, time_s=span(TURN / 2, 1999, start=2 * TURN), scenarios=[
        {"name": "pwm", "supply": inverter(rms_V=50, **keys)}, {"name": "sine", "supply": voltage(50, 10)}]))
    assert np.unique(np.round(result["voltage_V"][0]) + 0).tolist() == levels
    pwm, sine = (line(currents, 1) for currents in result["current_A"])
    assert close(pwm, sine, 0.01)


def test_switching_instants_are_exact(run):
    """At rest and without resistance, the flux is the integral of the pulses, and whole ramps give the reference's."""
    supply = inverter(rms_V=30, carrier_Hz=1000, from_rest=True)
    result = run(wired(winding={"stars": None, "resistance_ohm": 0}, speed_rpm=0, supply=supply,
                       time_s=[0, 0.0005, 0.01]))
    gained = result["flux_linkage_Wb"][0, 1:] - result["flux_linkage_Wb"][0, 0]
    assert np.sqrt((gained**2).mean(axis=1)) == pytest.approx([30 * 0.0005, 30 * 0.01], rel=1e-9)


def test_an_inverter_can_aim_for_a_current(run):
    result = run(wired(INSET, time_s=span(TURN / 2, 200), supply=inverter(rms_A=20, carrier_Hz=5000, angle_deg=25)))
    phasors, emf = line(result["current_A"][0], 1), line(result["emf_V"][0], 1)
    assert close(phasors, 20 * np.sqrt(2) * np.exp(1j * (np.angle(emf) + np.radians(25))), 0.05)


def test_a_carrier_shift_turns_the_second_sets_sidebands(run):
    supply = inverter(rms_V=30, topology="h-bridge", levels=3, link_V=100, carrier_Hz=1000, carrier_shift_deg=30)
    result = run(wired("surface-dual-24s4p", {"resistance_ohm": 0.3}, supply=supply, time_s=span(TURN / 2, 3001)))
    sideband = line(result["voltage_V"][0], 41)
    assert np.angle(sideband[3:] / sideband[:3], deg=True) == pytest.approx(-60, abs=2)


def test_too_low_a_link_is_noted(run):
    result = run(wired(supply=inverter(rms_V=100), time_s=[0.001]))
    assert "it would need a link of 282.8 V" in result.stdout + result.stderr


def test_recorded_sinusoids_drive_a_short_as_the_supply_does(run):
    study = wired(faults=shorted(4, 0.02), time_s=span(3 * TURN, 1200), supply=current(20))
    supplied = run(study)
    rows = np.c_[supplied["time_s"], supplied["current_A"][0]]
    np.savetxt(run.folder / "currents.csv", rows, delimiter=",", header="time (s),A,B,C", comments="")
    del study["time_s"]
    recorded = run({**study, "supply": {"kind": "waveform", "file": "currents.csv"}})
    for name in ("short_current_A", "torque_Nm", "voltage_V"):
        assert close(recorded[name][0, 800:], supplied[name][0, 800:], 1e-3), name
