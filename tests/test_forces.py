"""The forces on teeth and slots, their spectra, and the waves of pressure in the gap."""
import numpy as np
import pytest

from machines import current, fixed, merged, span, study_of

MU0 = 4e-7 * np.pi
LOADS = ("teeth/force_N", "teeth/moment_Nm", "slots/force_N", "slots/moment_Nm")
HELD = fixed(A=-27, B=13.5, C=13.5)
OFF_CENTRE = {"static_eccentricity": {"offset_mm": 0.3, "direction_deg": 90},
              "dynamic_eccentricity": {"offset_mm": 0.4, "direction_deg": 20}}
INDUCED = {"supply": {"kind": "current", "rms_A": 14, "frequency_Hz": 50}, "slip": 0.05, "accuracy": "draft"}
SOLID_ROTOR = {"rotor": {"slots": None, "cage": None, "rings": [{"thickness_mm": 5, "conductivity_MS_m": 30}]}}
ON_THE_STATOR = {"stator": {"magnets": {"mounting": "surface", "count": 24, "first_deg": 7.5, "width_deg": 15,
                                        "thickness_mm": 1.5, "remanence_T": 1.2, "permeability": 1.05,
                                        "magnetisation": "radial"}},
                 "rotor": {"magnets": None, "slots": {"count": 16, "sections": [{"width_deg": 14, "depth_mm": 6}]}}}

MACHINES = {
    "open slots": ("teeth-36s6p", {"supply": fixed(A=300, B=-80, C=-220)}),
    "tooth coils": ("surface-9s8p", {"supply": fixed(A=10, B=-3, C=-7)}),
    "outer rotor": ("surface-outer-12s14p", {"supply": fixed(A=20, B=-5, C=-15), "positions_deg": [1]}),
    "off centre": ("inset-12s4p", {"supply": HELD, "faults": OFF_CENTRE, "positions_deg": [7.5]}),
    "spokes": ("switching-8s15r", {"supply": fixed(A=12, B=-8, C=3, D=5), "positions_deg": [0.7]}),
    "magnets on the teeth": ("surface-12s4p", {"machine": ON_THE_STATOR, "supply": HELD}),
    "faults": ("surface-12s4p", {"machine": {"stator": {"winding": {"resistance_ohm": 0.15}}}, "speed_rpm": 1500,
                                 "supply": {"kind": "load", "resistance_ohm": 3},
                                 "faults": {"demagnetised": [{"magnet": 2, "loss": 0.4}],
                                            "shorted_turns": [{"slot": 1, "turns": 4, "resistance_ohm": 0.02}]}}),
    "skewed rotor": ("surface-9s8p", {"machine": {"rotor": {"skew": {"angle_deg": 9, "steps": 3}}}, "supply": HELD}),
    "broken bar": ("cage-3ph", {**INDUCED, "model": "single-slip", "faults": {"broken_bars": [9]}}),
    "solid rotor": ("cage-3ph", {**INDUCED, "machine": SOLID_ROTOR}),
}

# From GetDP 3.2 on quadratic triangles, by the stress on a mid-gap contour and J x B over the coils' area: the radial
# force, the lateral force and the moment, on the first three teeth and then on the first three slots.
GETDP = {
    "outer rotor": ([[106.53, 14.244, 0.036006], [113.31, 15.687, -0.0074432], [110.16, 7.5309, -0.071145]],
                    [[-0.12479, 0.069615, 0.00062794], [-0.37081, 0.032084, 0.00017696],
                     [-0.2901, 0.0028335, -9.8131e-05]]),
    "off centre": ([[-841.39, -29.167, -0.0275], [-1603.9, -70.159, 4.0159], [-633.77, -0.73083, 0.51138]],
                   [[1.1934, -0.031565, 8.2518e-05], [0.29834, -0.017028, 4.3019e-05],
                    [0.29833, 0.0099231, -2.302e-05]]),
    "spokes": ([[-1762.1, 101.69, 8.4783], [-27.259, -6.4188, 0.12212], [-857.9, 124.82, -6.6109]],
               [[2.6005, 1.0826, -0.017954], [2.637, 2.4584, -0.04094], [1.1526, 0.52487, -0.0088309]]),
}


def with_teeth(name):
    reference, keys = MACHINES[name]
    return study_of(reference, **{"positions_deg": [3.3], "outputs": {"teeth": True}, **keys})


@pytest.fixture(scope="module")
def solved(run):
    known = {}
    return lambda name: known.get(name) or known.setdefault(name, run(with_teeth(name)))


def slot_geometry(machine):
    """The slots' centres, the teeth's axes and the radius of the slots' bottom."""
    stator, slots = machine["stator"], machine["stator"]["slots"]
    centres = np.radians(slots.get("centres_deg") or np.arange(slots["count"]) * 360 / slots["count"])
    depth = sum(section["depth_mm"] for section in slots["sections"]) + stator.get("magnets", {}).get(
        "thickness_mm", 0) * (stator.get("magnets", {}).get("mounting") == "surface")
    bottom = stator["radius_mm"] + np.sign(stator["radius_mm"] - machine["rotor"]["radius_mm"]) * depth
    return centres, (centres + np.append(centres[1:], centres[0] + 2 * np.pi)) / 2, bottom * 1e-3


@pytest.mark.parametrize("name", MACHINES)
def test_teeth_and_slots_balance_the_rotor(solved, name):
    results, study = solved(name), with_teeth(name)
    centres, axes, bottom = slot_geometry(study["machine"])
    force = moment = 0
    for group, angles in (("teeth", axes), ("slots", centres)):
        own = results[f"{group}/force_N"][0, 0] @ [1, 1j]
        force += np.sum(own * np.exp(1j * angles))
        moment += np.sum(results[f"{group}/moment_Nm"][0, 0] + bottom * own.imag)
    pull = results["force_N"][0, 0] @ [1, 1j]
    centre = 0.3e-3j + 0.4e-3 * np.exp(1j * np.radians(27.5)) if name == "off centre" else 0
    scale = np.abs(results["teeth/force_N"]).max()
    assert abs(force + pull) < 1e-8 * scale
    assert abs(moment + results["torque_Nm"][0, 0] + (np.conj(centre) * pull).imag) < 1e-8 * scale * bottom


@pytest.mark.parametrize("name", GETDP)
def test_forces_and_moments_match_finite_elements(solved, name):
    results = solved(name)
    depth = 1e-3 * sum(s["depth_mm"] for s in with_teeth(name)["machine"]["stator"]["slots"]["sections"])
    for group, expected in zip(("teeth", "slots"), np.array(GETDP[name])):
        tolerance = 3e-3 * np.abs(expected[:, :2]).max()
        np.testing.assert_allclose(results[f"{group}/force_N"][0, 0, :3], expected[:, :2], atol=tolerance)
        np.testing.assert_allclose(results[f"{group}/moment_Nm"][0, 0, :3], expected[:, 2], atol=tolerance * depth)


@pytest.mark.parametrize("name", ["open slots", "outer rotor", "solid rotor"])
def test_calling_part_of_the_gap_a_ring_changes_nothing(run, solved, name):
    """The contour then takes another way, which only a right field and a right stress leave without effect."""
    study = with_teeth(name)
    stator, rotor = (study["machine"][part]["radius_mm"] for part in ("stator", "rotor"))
    ring = {"radius_mm": (stator + rotor) / 2, "rings": [{"thickness_mm": abs(stator - rotor) / 2}]}
    results = run(merged(study, {"machine": {"stator": ring}}))
    for load in LOADS:
        expected = solved(name)[load]
        np.testing.assert_allclose(results[load], expected, atol=3e-3 * np.abs(expected).max())


@pytest.mark.parametrize("reference, machine", [
    ("teeth-36s6p", {}), ("surface-outer-12s14p", {"rotor": {"magnets": {"count": 8}}, "stator": {"winding": None}}),
    ("surface-12s4p", ON_THE_STATOR), ("inset-12s4p", {"rotor": {"skew": {"angle_deg": 9, "steps": 2}}})])
def test_one_period_gives_what_the_whole_turn_does(run, reference, machine):
    """A magnet that is a ten-millionth weaker stops the field from repeating, and changes little else."""
    weak = {"magnet": 1, "loss": 1e-7}
    results = run(study_of(reference, machine=machine, speed_rpm=1500, positions_deg=span(360, 11), accuracy="draft",
                           outputs={"teeth": True}, scenarios=[
                               {"name": "sound"}, {"name": "weak", "faults": {"demagnetised": [weak]}}]))
    sound, faulty = (results["teeth/force_N"][results.row(name), 1, :, 0] for name in ("sound", "weak"))
    assert len(set(sound)) < len(set(faulty))
    for name in (*LOADS[:2], "force_spectrum/tooth_force_N", "pressure/amplitude_Pa"):
        sound, faulty = (results[name][results.row(row)] for row in ("sound", "weak"))
        np.testing.assert_allclose(sound, faulty, rtol=0, atol=2e-6 * np.abs(faulty).max(), equal_nan=False)


def test_a_stator_without_slots_is_refused(run):
    smooth = {"stator": {"slots": None, "winding": None}}
    assert "no teeth" in run.refused(study_of("surface-12s4p", machine=smooth, outputs={"teeth": True}))


def test_pressure_without_a_speed_is_refused(run):
    assert "speed_rpm" in run.refused(study_of("surface-12s4p", outputs={"pressure": True}))


RUNNING = study_of("surface-12s4p", speed_rpm=1500, supply=current(8, 20), positions_deg=span(180, 90),
                   outputs={"teeth": True, "gap": {"points": 1024}})


@pytest.fixture(scope="module")
def running(run):
    return run(RUNNING)


def phasors(results, amplitude, phase):
    return results[amplitude][0] * np.exp(1j * np.radians(results[phase][0]))


def tooth_lines(results):
    return phasors(results, "force_spectrum/tooth_force_N", "force_spectrum/tooth_force_phase_deg")


def test_the_lines_of_a_period_give_back_the_waveform(running):
    waves = np.exp(2j * np.pi * np.outer(running["position_deg"] / 9000, running["frequency_Hz"]))
    rebuilt = np.tensordot(waves, tooth_lines(running), 1).real
    assert running["force_spectrum/windowed"][0] == 0
    np.testing.assert_allclose(rebuilt, running["teeth/force_N"][0], atol=1e-6)
    assert running["summary/tooth_force_rms_N"][0] == pytest.approx(np.sqrt(rebuilt.var(axis=0).sum(axis=1).mean()))


def test_pressure_waves_are_the_transform_of_the_gap_fields_stress(running):
    stress = (running["gap/flux_density_T"][0] @ [1, 1j]) ** 2 / (2 * MU0)
    waves = phasors(running, "pressure/amplitude_Pa", "pressure/phase_deg")
    orders = running["pressure/order"].astype(int)
    for direction, part in enumerate((stress.real, stress.imag)):
        expected = 2 * np.fft.fft2(part)[1:len(waves), -orders] / part.size
        np.testing.assert_allclose(waves[1:, :, direction], expected, atol=2e-4 * np.abs(expected).max())
    assert waves[0, orders == 0, 0] == pytest.approx(stress.real.mean(), rel=1e-4)


def test_the_strongest_wave_has_the_poles_order_and_turns_with_the_rotor(run, running):
    backwards = run(RUNNING, "--set", "speed_rpm=-1500", ranks=2)
    for results, order in ((running, 4), (backwards, -4)):
        assert (results["summary/wave_1_order"][0], results["summary/wave_1_Hz"][0]) == (order, pytest.approx(100))
    np.testing.assert_allclose(backwards["teeth/force_N"], running["teeth/force_N"], atol=1e-7)


def sinusoids(running, time):
    currents = running["current_A"][0]
    return (np.exp(2j * np.pi * 50 * time)[:, None] * 2 * np.fft.fft(currents, axis=0)[1] / len(currents)).real


def on_record(run, text, encoding="utf-8", speed=1500, **keys):
    (run.folder / "data").mkdir(exist_ok=True)
    (run.folder / "data/currents.csv").write_text(text, encoding=encoding)
    return merged(RUNNING, {"positions_deg": None, "speed_rpm": speed, "outputs": {"gap": None},
                            "supply": {"kind": "waveform", "file": "data/currents.csv", "rms_A": None,
                                       "angle_deg": None, **keys}})


def table(heading, columns, separator=","):
    return "\n".join([heading, *(separator.join(f"{value:.10g}" for value in row) for row in np.column_stack(columns))])


def test_recorded_sinusoids_give_the_same_forces_and_are_kept(run, running):
    time = np.arange(10, 40) / 4500
    currents = sinusoids(running, time)
    by_speed = on_record(run, table("t;IC;ia;I_b\nµs;A;A;mA", [1e6 * time - 5e3, currents[:, [2, 0, 1]] * [1, 1, 1e3]],
                                    ";").replace(".", ","), "utf-16", start_angle_deg=20)
    results = run(by_speed)
    np.testing.assert_allclose(results["current_A"][0], currents, atol=1e-7)
    np.testing.assert_allclose(results["teeth/force_N"][0], running["teeth/force_N"][0, 10:40], atol=1e-4)
    by_angle = on_record(run, table("time\tangle (rad)\tA\tB\tC", [time, 50 * np.pi * time, currents], "\t"),
                         speed=None)
    np.testing.assert_allclose(run(by_angle)["teeth/force_N"], results["teeth/force_N"], atol=1e-4)


@pytest.mark.parametrize("periods", [2.2, 3.37])
def test_a_jittered_record_of_broken_periods_keeps_its_amplitudes(run, running, periods):
    count = int(200 * periods)
    time = (np.arange(count) + 0.3 * np.random.default_rng(1).random(count) * (np.arange(count) > 0)) / 1e4
    results = run(on_record(run, table("time,A,B,C", [time, sinusoids(running, time)])))
    assert results["force_spectrum/windowed"][0] == 1
    for order in (0, 2, 4):
        line = np.argmin(np.abs(results["frequency_Hz"] - 50 * order))
        expected = tooth_lines(running)[order]
        assert results["force_spectrum/peak_frequency_Hz"][0, line] == pytest.approx(50 * order, abs=0.2)
        np.testing.assert_allclose(tooth_lines(results)[line], expected, atol=0.01 * np.abs(expected).max())
    for figure in ("wave_1_Pa", "wave_1_order", "wave_1_Hz", "wave_2_Pa", "tooth_force_rms_N", "pressure_rms_Pa"):
        assert results[f"summary/{figure}"] == pytest.approx(running[f"summary/{figure}"], rel=0.005)


def test_a_record_too_short_for_a_spectrum_says_so(run, running):
    time = np.arange(20) / 4500
    results = run(on_record(run, table("time,A,B,C", [time, sinusoids(running, time)])))
    assert "make it 2 periods or longer" in results.stderr
    assert np.isnan(results["force_spectrum/tooth_force_N"]).all()


@pytest.mark.parametrize("text, keys, message", [
    ("time,A,B,C\n0,1,2,-3\n0.1,1,,-3\n0.2,1,2,-3\n", {}, "currents.csv:3:3: row 3 has no value for B"),
    ("time,A,B\n0,1,2\n0.1,1,2\n", {}, "no column for the current of phase C"),
    ("time,CH1,CH2,CH3\ns,V,V,V\n0,1,2,-3\n0.1,1,2,-3\n", {}, "amperes_per_volt"),
    ("time,A,Ia,B,C\n0,1,1,2,-3\n0.1,1,1,2,-3\n", {}, "could both be the current of phase A"),
    ("time,A,B,C\n0,1,2,-3\n0.1,1,2,-3\n", {"speed": None}, "no column of rotor angles"),
    ("time,A,B,C,angle (deg)\n0,1,2,-3,0\n0.001,1,2,-3,18\n", {}, "seems to be the electrical angle"),
])
def test_a_doubtful_record_is_refused(run, text, keys, message):
    assert message in run.refused(on_record(run, text, **keys))
