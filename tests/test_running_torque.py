"""What a current supply must do on every kind of machine, and what skew and eccentricity must do."""
import numpy as np
import pytest
import yaml

from conftest import ROOT
from machines import current, fixed, merged, span, study_of

RMS = 10


def generated(slots, poles, outer=False):
    pitch = 360 / slots
    return {"length_mm": 50,
            "stator": {"radius_mm": 40,
                       "slots": {"count": slots, "sections": [
                           {"width_deg": pitch / 8, "depth_mm": 1.5},
                           {"width_deg": pitch / 2, "depth_mm": 12, "holds": "winding"}]},
                       "winding": {"turns": 15, "phases": list("ABC"), "poles": poles, "layers": "side-by-side",
                                   "pitch": 1}},
            "rotor": {"radius_mm": 41 if outer else 39,
                      "magnets": {"mounting": "surface", "count": poles, "width_deg": 300 / poles, "thickness_mm": 3,
                                  "remanence_T": 1.1, "permeability": 1.05, "magnetisation": "radial"}}}


def fundamental(results, name, order, row=0):
    return results[f"spectrum/{name}"][row, list(results["spectrum/order"]).index(order)]


@pytest.mark.parametrize("slots, poles, outer", [(12, 8, False), (9, 8, False), (9, 10, False), (12, 14, True)])
def test_mean_torque_follows_from_the_flux_linkage(run, slots, poles, outer):
    """Whatever the phases' order, the first position, or the sense of rotation."""
    pairs = poles // 2
    results = run({"format": 1, "machine": generated(slots, poles, outer), "speed_rpm": 1000,
                   "positions_deg": span(360 / pairs, 101, start=-13.7), "supply": current(RMS),
                   "scenarios": [
                       {"name": "no load", "supply": {"kind": "none"}},
                       {"name": "as it is"},
                       {"name": "phases swapped", "machine": {"stator": {"winding": {"phases": list("ACB")}}}},
                       {"name": "parts turned", "machine": {"stator": {"slots": {"first_deg": 11}},
                                                            "rotor": {"magnets": {"first_deg": -50}}}},
                       {"name": "backwards", "speed_rpm": -1000},
                       {"name": "leading", "supply": {"angle_deg": 60}}]})
    linkage = fundamental(results, "flux_linkage_Wb", pairs)
    assert linkage == pytest.approx(linkage[0], rel=1e-6)
    torque = 1.5 * pairs * linkage[0] * np.sqrt(2) * RMS
    assert results["summary/mean_torque_Nm"] == pytest.approx(torque * np.array([0, 1, 1, 1, 1, 0.5]),
                                                              abs=1e-4 * torque)
    assert fundamental(results, "emf_V", pairs) == pytest.approx(linkage * pairs * 1000 * np.pi / 30, rel=1e-4)


@pytest.mark.parametrize("reference, order, phases", [("switching-8s15r", 15, 4), ("switching-spoke-12s10p", 5, 3),
                                                      ("inset-12s4p", 2, 3)])
def test_current_at_90_degrees_gives_no_magnet_torque(run, reference, order, phases):
    """Reversing the currents reverses the magnets' torque and leaves the reluctance torque."""
    results = run(study_of(reference, accuracy="draft", positions_deg=span(360 / order, 23), speed_rpm=600,
                           scenarios=[{"name": "no load"}] + [{"name": f"at {angle}", "supply": current(RMS, angle)}
                                                              for angle in (0, 180, 90, 270)]))
    torque = phases / 2 * order * fundamental(results, "flux_linkage_Wb", order).mean() * np.sqrt(2) * RMS
    means = results["summary/mean_torque_Nm"]
    assert (means[1] - means[2]) / 2 == pytest.approx(torque, rel=5e-3)
    assert (means[3] - means[4]) / 2 == pytest.approx(0, abs=5e-3 * torque)


def test_a_machine_without_magnets_aligns_on_its_inductance(run):
    machine = yaml.safe_load((ROOT / "inputs/reluctance.yaml").read_text())["machine"]
    results = run({"format": 1, "machine": machine, "accuracy": "draft", "positions_deg": span(90, 37),
                   "supply": current(5), "sweep": {"supply.angle_deg": [0, 45, -45, 90]}})
    means = results["summary/mean_torque_Nm"]
    assert means[0] > 0.5
    assert means / means[0] == pytest.approx([1, 0, 0, -1], abs=0.01)


def test_skew_by_a_slot_cancels_cogging(run):
    skews = {"straight": {}, "rotor": {"rotor": {"skew": {"angle_deg": 30}}},
             "stator": {"stator": {"skew": {"angle_deg": 30}}},
             "two steps": {"rotor": {"skew": {"angle_deg": 30, "steps": 2}}}}
    results = run(study_of("surface-12s4p", speed_rpm=1500, positions_deg=span(180, 101, start=1),
                           scenarios=[{"name": name, "machine": skew} for name, skew in skews.items()]))
    cogging = np.abs(results["torque_Nm"]).max(axis=1)
    assert cogging[0] > 0.1 and (cogging[1:3] < 1e-3 * cogging[0]).all()
    emf = np.array([fundamental(results, "emf_V", 2, row)[0] for row in range(4)])
    assert emf[1:] / emf[0] == pytest.approx([0.9549, 0.9549, np.cos(np.radians(15))], abs=1e-4)


def test_skew_cancels_the_cogging_of_two_slotted_parts_too(run):
    results = run(study_of("inset-12s4p", accuracy="draft", positions_deg=[4, 7.5, 22],
                           scenarios=[{"name": "straight"},
                                      {"name": "skewed", "machine": {"rotor": {"skew": {"angle_deg": 30}}}}]))
    straight, skewed = np.abs(results["torque_Nm"]).max(axis=1)
    assert straight > 0.1 and skewed < 1e-3 * straight


def test_steps_of_skew_are_the_mean_of_straight_machines(run):
    study = study_of("inset-12s4p", accuracy="draft", supply=fixed(A=20, B=-5, C=-15), speed_rpm=100,
                     outputs={"gap": {"points": 30}}, faults={"static_eccentricity": {"offset_mm": 0.3}})
    straight = run({**study, "positions_deg": [6, 10, 14]})
    skewed = run(merged(study, {"positions_deg": [10], "machine": {"rotor": {"skew": {"angle_deg": 12, "steps": 3}}}}))
    for name in ("torque_Nm", "force_N", "flux_linkage_Wb", "emf_V"):
        assert skewed[name][0, 0] == pytest.approx(straight[name][0].mean(axis=0), rel=1e-7), name
    assert skewed["gap/flux_density_T"][0, 0] == pytest.approx(straight["gap/flux_density_T"][0, 1], abs=1e-9)


def offset(kind, mm, direction=0):
    return {f"{kind}_eccentricity": {"offset_mm": mm, "direction_deg": direction}}


@pytest.mark.parametrize("reference, gap", [("surface-12s4p", 1), ("surface-outer-12s14p", 0.6)])
def test_pull_is_the_slope_of_the_coenergy_up_to_90_percent_of_the_gap(run, reference, gap):
    """With the magnets off, the co-energy is half of current times flux linkage."""
    step, at = 0.002 * gap, 0.9 * gap
    results = run(study_of(reference, accuracy="draft", positions_deg=[3], supply=fixed(A=20, B=-5, C=-15),
                           faults=offset("static", at),
                           machine={"rotor": {"magnets": {"remanence_T": 0, "permeability": 3}}},
                           sweep={"faults.static_eccentricity.offset_mm": [at - 2 * step, at - step, at]}))
    coenergy = (results["current_A"] * results["flux_linkage_Wb"]).sum(axis=2)[:, 0] / 2
    assert results["force_N"][1, 0, 0] == pytest.approx((coenergy[2] - coenergy[0]) / (2e-3 * step), rel=2e-3)


@pytest.mark.parametrize("reference, gap", [("surface-outer-12s14p", 0.6), ("inset-12s4p", 1)])
def test_a_dynamic_offset_is_a_static_one_that_has_turned(run, reference, gap):
    turned = 0.3 * gap * np.exp(1j * np.radians(20 + 50)) + 0.2j * gap
    results = run(study_of(reference, accuracy="draft", positions_deg=[50], supply=fixed(A=20, B=-5, C=-15), scenarios=[
        {"name": "mixed", "faults": offset("dynamic", 0.3 * gap, 20) | offset("static", 0.2 * gap, 90)},
        {"name": "static", "faults": offset("static", float(abs(turned)), float(np.angle(turned, deg=True)))}]))
    for name in ("torque_Nm", "force_N", "flux_linkage_Wb"):
        assert results[name][0] == pytest.approx(results[name][1], abs=2e-3 * np.abs(results[name]).max()), name


def test_a_rotor_that_touches_is_refused_with_the_position(run):
    study = study_of("inset-12s4p", positions_deg=span(360, 36),
                     faults=offset("static", 0.6, 90) | offset("dynamic", 0.5, 20))
    message = run.refused(study)
    assert "touch" in message and "position" in message


def test_results_do_not_depend_on_the_other_positions(run):
    study = study_of("surface-9s8p", speed_rpm=900, supply=current(RMS, 20), outputs={"gap": {"points": 7}})
    many, one = run({**study, "positions_deg": span(90, 45)}), run({**study, "positions_deg": [34]})
    for name in ("torque_Nm", "force_N", "emf_V", "voltage_V", "current_A", "gap/flux_density_T"):
        assert one[name][0, 0] == pytest.approx(many[name][0, 17], abs=1e-10 * np.abs(many[name]).max()), name
