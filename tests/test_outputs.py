"""Voltages, spectra, the gap field, maps, and the choice of what is stored."""
import numpy as np
import pytest

from machines import current, fixed, merged, span, study_of

LOADED = fixed(A=20, B=-5, C=-15)


def slope(values, order):
    """The derivative by position, in radians, of waveforms over 1 / order of a turn."""
    lines = np.fft.rfft(values, axis=0)
    return np.fft.irfft(1j * order * np.arange(len(lines))[:, None] * lines, len(values), axis=0)


@pytest.fixture(scope="module")
def running(run):
    winding = {"resistance_ohm": 0.2, "end_inductance_H": 3e-4}
    return run(study_of("surface-12s4p", machine={"stator": {"winding": winding}}, positions_deg=span(180, 721),
                        speed_rpm=1500, supply=current(10, 25), outputs={"inductance": True},
                        scenarios=[{"name": "one path"},
                                   {"name": "two paths", "machine": {"stator": {"winding": {"paths": 2}}}}]))


def test_terminal_voltage_is_resistance_and_the_rate_of_all_the_flux(running):
    for row in (0, 1):
        linkage = running["flux_linkage_Wb"][row] + 3e-4 * running["current_A"][row]
        expected = 0.2 * running["current_A"][row] + 50 * np.pi * slope(linkage, 2)
        assert running["voltage_V"][row] == pytest.approx(expected, abs=1e-4 * expected.max())


def test_two_paths_halve_the_emf_and_quarter_the_inductance(running):
    assert running["emf_V"][1] == pytest.approx(running["emf_V"][0] / 2, abs=1e-8)
    assert running["inductance_H"][1] == pytest.approx(running["inductance_H"][0] / 4, rel=1e-9)
    assert running["path_current_A"][1].sum(axis=2) == pytest.approx(running["current_A"][1], abs=1e-9)
    assert np.isnan(running["path_current_A"][0]).all()


def test_the_summary_is_of_the_waveforms(running):
    figures = {name.split("/")[1]: values[0] for name, values in running.items() if name.startswith("summary/")}
    assert figures["copper_loss_W"] == pytest.approx(3 * 0.2 * 10**2)
    assert figures["mechanical_power_W"] == pytest.approx(figures["mean_torque_Nm"] * 50 * np.pi)
    assert figures["electrical_power_W"] == pytest.approx(figures["copper_loss_W"] + figures["mechanical_power_W"])
    assert figures["peak_current_A"] == pytest.approx(10 * np.sqrt(2), rel=1e-5)
    assert figures["rms_emf_V"] == pytest.approx(running["emf_V"][0, :, 0].std())
    assert figures["torque_ripple_Nm"] == np.ptp(running["torque_Nm"][0])
    assert (figures["mean_speed_rpm"], figures["winding_factor"]) == pytest.approx((1500, 1))


def test_spectra_are_peak_amplitudes_by_order(running):
    orders = running["spectrum/order"]
    assert list(orders[:3]) == [0, 2, 4]
    assert running["spectrum/current_A"][0, :, 1] == pytest.approx(10 * np.sqrt(2) * (orders == 2), abs=1e-9)
    torque = running["spectrum/torque_Nm"][0]
    assert torque[0] == pytest.approx(running["summary/mean_torque_Nm"][0])
    assert torque[6] > 0.1 and torque[:180][orders[:180] % 12 != 0].max() < 1e-6


def test_a_spectrum_over_part_of_a_period_is_missing_and_not_wrong(run):
    """A slot's pitch holds a whole period of healthy cogging, and of nothing else."""
    results = run(study_of("surface-12s4p", positions_deg=span(30, 30), speed_rpm=1500, scenarios=[
        {"name": "no load"}, {"name": "loaded", "supply": LOADED},
        {"name": "weak", "faults": {"demagnetised": [{"magnet": 1, "loss": 0.3}]}}]))
    assert results["spectrum/order"][1] == 12
    assert results["spectrum/torque_Nm"][0, 1] == pytest.approx(abs(np.fft.rfft(results["torque_Nm"][0])[1]) / 15)
    assert np.isnan(results["spectrum/torque_Nm"][1:]).all() and np.isnan(results["spectrum/emf_V"]).all()


@pytest.mark.parametrize("reference", ["inset-12s4p", "surface-outer-12s14p"])
def test_gap_harmonics_are_those_of_the_gap_field(run, reference):
    results = run(study_of(reference, positions_deg=[7], supply=LOADED, outputs={"gap": {"points": 4096, "orders": 50}},
                           faults={"static_eccentricity": {"offset_mm": 0.2}}))
    lines = np.abs(np.fft.rfft(results["gap/flux_density_T"][0, 0], axis=0))[:51] / 2048
    assert list(results["gap/order"]) == list(range(51))
    assert results["gap/harmonics_T"][0, 0] == pytest.approx(lines, abs=1e-6)


def test_gap_harmonics_past_those_solved_are_missing(run):
    results = run(study_of("surface-3s2p", positions_deg=[7], outputs={"gap": {"orders": 3000}}))
    solved = results["gap/order"] <= results["summary/harmonics"][0]
    assert not solved.all() and (np.isfinite(results["gap/harmonics_T"][0, 0, :, 0]) == solved).all()


@pytest.mark.parametrize("radius, faults", [(49, {}), (51, {}), (50.3, {"dynamic_eccentricity": {"offset_mm": 0.4}})])
def test_a_circle_outside_the_gap_is_refused(run, radius, faults):
    message = run.refused(study_of("surface-12s4p", positions_deg=[0], faults=faults,
                                   outputs={"gap": {"radius_mm": radius}}))
    assert "not inside the gap" in message and "and 51 mm" in message


def stored(results):
    return {name for name, values in results.items() if np.ndim(values) > 1}


def test_keep_chooses_what_is_stored_and_changes_no_value(run):
    study = study_of("surface-12s4p", positions_deg=span(180, 12), speed_rpm=100, supply=current(5))
    whole = run(study)
    for keep, names in [([], set()), ("summary", set()),
                        (["torque", "spectrum/emf_V"], {"torque_Nm", "spectrum/emf_V"}),
                        (["gap", "inductance"], {"gap/flux_density_T", "gap/harmonics_T", "inductance_H"})]:
        part = run({**study, "outputs": {"keep": keep}})
        assert stored(part) == names
        for name in whole:
            if name.startswith("summary/") or name in names:
                assert np.array_equal(part[name], whole[name]), name


def test_an_unknown_name_in_keep_is_refused_with_the_right_ones(run):
    message = run.refused(study_of("surface-12s4p", positions_deg=[0], outputs={"keep": ["torque_Nm", "tork"]}))
    assert "'tork'" in message and "flux_linkage_Wb" in message and ".yaml:" in message


@pytest.fixture(scope="module", params=["inset-12s4p", "surface-outer-12s14p", "switching-spoke-12s10p"])
def mapped(run, request):
    study = study_of(request.param, positions_deg=[0, 11], supply=LOADED,
                     faults={"static_eccentricity": {"offset_mm": 0.15, "direction_deg": 40}},
                     outputs={"map": {"positions_deg": [11], "points": 2880}})
    results = run(study)
    grids = {region: [results[f"map/{region}/{name}"][0, 0]
                      for name in ("point_mm", "potential_Wb_m", "flux_density_T")]
             for region in ("stator", "gap", "rotor")}
    return study["machine"], results, grids


def test_flux_lines_run_on_from_the_gap_into_both_parts(mapped):
    machine, _, grids = mapped
    for part, row in (("rotor", 0), ("stator", -1)):
        edge, values = grids["gap"][0][row, :-1] @ [1, 1j], grids["gap"][1][row, :-1]
        centre = edge.mean()
        points = grids[part][0] @ [1, 1j] - centre
        face = np.isclose(abs(points), machine[part]["radius_mm"]) & np.isfinite(grids[part][1])
        expected = np.interp(np.angle(points[face]), np.angle(edge - centre), values, period=2 * np.pi)
        assert face.sum() > 100
        assert grids[part][1][face] == pytest.approx(expected, abs=0.01 * np.abs(values).max()), part


def test_a_maps_flux_density_is_the_curl_of_its_potential(mapped):
    for region, (points, potential, density) in mapped[2].items():
        for axis in (0, 1):
            step = np.diff(points, axis=axis) * 1e-3
            middle = np.delete(density, 0, axis) / 2 + np.delete(density, -1, axis) / 2
            flux = middle[..., 0] * step[..., 1] - middle[..., 1] * step[..., 0]
            error = (flux - np.diff(potential, axis=axis)) / np.linalg.norm(step, axis=-1)
            assert np.nanmedian(np.abs(error)) < 0.02 * np.nanmedian(np.linalg.norm(density, axis=-1)), region


def test_a_map_is_missing_in_iron_and_closes(mapped):
    machine, results, grids = mapped
    points, potential, _ = grids["stator"]
    assert list(results["map/position_deg"]) == [11]
    assert points[:, 0] == pytest.approx(points[:, -1])
    from_slot = (np.angle(points @ [1, 1j], deg=True) + 15) % 30 - 15
    widths = [section["width_deg"] for section in machine["stator"]["slots"]["sections"]]
    assert np.isfinite(potential[abs(from_slot) < min(widths) / 2 + 1e-6]).all()
    assert np.isnan(potential[abs(from_slot) > max(widths) / 2 + 1e-6]).all()


def test_a_map_between_the_samples_is_refused(run):
    study = study_of("surface-12s4p", positions_deg=span(90, 9), outputs={"map": {"positions_deg": [32]}})
    assert "the nearest is 30" in run.refused(study)
    assert "positions_deg" in run.refused(merged(study, {"outputs": {"map": {"positions_deg": None, "time_s": [0]}}}))


@pytest.mark.parametrize("key", ["inductance", "iron", "magnets", "bars"])
def test_an_output_that_the_machine_lacks_is_refused(run, key):
    study = study_of("switching-8s15r", positions_deg=[0], outputs={key: True},
                     machine={"stator": {"slots": None, "winding": None, "magnets": None}})
    if key != "magnets":
        study["machine"]["rotor"] = study_of("surface-dual-24s4p")["machine"]["rotor"]
    else:
        study["machine"]["stator"] = study_of("surface-12s4p")["machine"]["stator"]
    assert f"cannot give outputs.{key}" in run.refused(study)


def test_a_spectrum_of_uneven_positions_cannot_be_kept(run):
    study = study_of("surface-12s4p", positions_deg=[0, 1, 5], outputs={"keep": ["speed", "spectrum/emf"]})
    assert "no spectrum to keep" in run.refused(study)


@pytest.mark.parametrize("reference, periods", [("surface-12s4p", 2), ("surface-outer-12s14p", 7)])
def test_a_spectrum_over_one_period_is_that_of_a_turn_or_missing(run, reference, periods):
    scenarios = {"healthy": {}, "open": {"open_phases": ["A"]}, "static": {"static_eccentricity": {"offset_mm": 0.2}},
                 "short": {"shorted_turns": [{"slot": 1, "turns": 2, "resistance_ohm": 0.05}]},
                 "dynamic": {"dynamic_eccentricity": {"offset_mm": 0.1}},
                 "weak": {"demagnetised": [{"magnet": 2, "loss": 0.3}]}}
    study = study_of(reference, accuracy="draft", speed_rpm=1000, supply=current(10),
                     machine={"stator": {"winding": {"resistance_ohm": 0.1}}},
                     scenarios=[{"name": name, "faults": faults} for name, faults in scenarios.items()])
    part = run({**study, "positions_deg": span(360 / periods, 9)})
    turn = run({**study, "positions_deg": span(360, 9 * periods)})
    for name in ("spectrum/torque_Nm", "spectrum/force_N", "spectrum/voltage_V"):
        assert part[name][:4] == pytest.approx(turn[name][:4, ::periods], abs=1e-7 * turn[name].max()), name
        assert np.isnan(part[name][4:]).all() and np.isfinite(turn[name]).all()


def test_instants_at_a_steady_speed_give_what_positions_do(run):
    study = study_of("surface-12s4p", accuracy="draft", speed_rpm=1500, supply=current(10, 30),
                     machine={"stator": {"back_radius_mm": 90, "steel": {"hysteresis": 0.02, "eddy": 1e-4}}},
                     outputs={"gap": {"points": 12}, "magnets": True, "iron": True})
    turned = run(merged(study, {"positions_deg": span(180, 20), "outputs": {"map": {"positions_deg": [27]}}}))
    timed = run(merged(study, {"time_s": span(0.021, 21), "outputs": {"map": {"time_s": [0.003]}}}))
    for name in ("gap/flux_density_T", "iron/tooth_flux_density_T", "magnets/reverse_field_A_m"):
        assert timed[name][:, :20] == pytest.approx(turned[name], abs=1e-6 * turned[name].max()), name
    for name in ("summary/iron_loss_estimate_W", "map/gap/potential_Wb_m"):
        assert np.allclose(timed[name], turned[name], rtol=1e-6, atol=1e-9), name
