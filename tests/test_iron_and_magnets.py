"""The flux in the iron, its loss, and the reverse field in the magnets, against closed forms and flux linkages."""
import numpy as np
import pytest

from machines import current, fixed, merged, span, study_of

MU0 = 4e-7 * np.pi
STEEL = {"hysteresis": 0.02, "exponent": 1.8, "eddy": 1e-4, "excess": 7e-4, "density_kg_m3": 7600, "stacking": 0.96}


def slotless(magnetisation, count=4, **magnets):
    """Magnets that fill their ring, from 42 to 50 mm, in a smooth bore of 52 mm."""
    return {"format": 1, "speed_rpm": 3000, "positions_deg": span(720 / count, 96), "machine": {
        "length_mm": 100, "stator": {"radius_mm": 52},
        "rotor": {"radius_mm": 50, "magnets": {
            "mounting": "surface", "count": count, "width_deg": 360 / count, "thickness_mm": 8, "remanence_T": 1.2,
            "permeability": 1, "magnetisation": magnetisation, **magnets}}}}


def test_teeth_and_yoke_carry_the_flux_that_the_coils_link(run):
    """At no load, each of a phase's four slots has the same potential but for its sign."""
    results = run(study_of("surface-12s4p", positions_deg=span(180, 36), outputs={"iron": True},
                           machine={"stator": {"back_radius_mm": 90, "steel": {"stacking": 0.95}}}))
    a, _, c = results["flux_linkage_Wb"][0].T / (4 * 20 * 0.1)
    tooth, yoke = (-c - a) / (0.95 * 0.059 * np.radians(15)), a / (0.95 * 0.025)
    assert results["iron/tooth_flux_density_T"][0, :, 0] == pytest.approx(tooth, abs=1e-6)
    assert results["iron/yoke_flux_density_T"][0, :, 0] == pytest.approx(yoke, abs=1e-6)
    assert results["summary/stator_tooth_flux_density_T"][0] == pytest.approx(tooth.max(), abs=1e-6)
    assert results["summary/stator_yoke_flux_density_T"][0] == pytest.approx(yoke.max(), abs=1e-6)


def test_yokes_and_loss_of_a_sinusoidal_field(run):
    """A Halbach ring sets up one harmonic, so the loss is the coefficients' own formula."""
    study = merged(slotless("halbach"), {"outputs": {"gap": {"radius_mm": 51.999, "orders": 2}}, "machine": {
        "stator": {"back_radius_mm": 80, "steel": STEEL}, "rotor": {"back_radius_mm": 12, "steel": {"stacking": 1}}}})
    results = run(study)
    density = results["gap/harmonics_T"][0, 0, 2, 0] * 52 / 2 / (28 * 0.96)
    assert results["summary/stator_yoke_flux_density_T"][0] == pytest.approx(density, rel=1e-3)
    mass = 7600 * 0.96 * 0.1 * np.pi * (0.08**2 - 0.052**2)
    specific = 0.02 * 100 * density**1.8 + 1e-4 * (100 * density)**2 + 7e-4 * (100 * density)**1.5
    assert results["summary/iron_loss_estimate_W"][0] == pytest.approx(mass * specific, rel=2e-3)
    assert 0 < results["summary/rotor_yoke_flux_density_T"][0] < density


def test_no_loss_is_estimated_from_part_of_a_period(run):
    study = merged(slotless("radial"), {"positions_deg": span(100, 50),
                                        "machine": {"stator": {"back_radius_mm": 90, "steel": STEEL}}})
    results = run(study)
    assert np.isnan(results["summary/iron_loss_estimate_W"][0])
    assert "no iron loss is estimated" in results.stderr


def test_a_transients_loss_needs_enough_samples_in_each_period(run):
    study = merged(slotless("halbach"), {"machine": {"stator": {"back_radius_mm": 80, "steel": STEEL}}})
    steady = run(study)["summary/iron_loss_estimate_W"][0]
    timed = run(merged(study, {"positions_deg": None, "time_s": span(0.0101, 101),
                               "sweep": {"speed_rpm": [3000, 3e4]}}))
    assert timed["summary/iron_loss_estimate_W"] == pytest.approx([steady, np.nan], rel=2e-3, nan_ok=True)


def test_the_risk_can_be_turned_off_where_magnets_have_a_knee(run):
    results = run(merged(slotless("radial", knee_kA_m=100), {"outputs": {"magnets": False}}))
    assert "magnets/reverse_field_A_m" not in results and "torque_Nm" in results


def test_an_inset_rotors_yoke_carries_half_a_poles_flux(run):
    results = run(study_of("inset-12s4p", positions_deg=[0], outputs={"map": True},
                           machine={"rotor": {"back_radius_mm": 12, "steel": {"stacking": 1}}}))
    half_pole = np.nanmax(results["map/rotor/potential_Wb_m"][0, 0, 0])
    assert results["summary/rotor_yoke_flux_density_T"][0] == pytest.approx(half_pole / 0.030, rel=0.01)
    assert results["summary/rotor_tooth_flux_density_T"][0] < 0.1


def test_the_flux_switching_machine_warns_once(run):
    results = run(study_of("switching-8s15r", accuracy="draft", positions_deg=[0, 6], supply=fixed(A=0),
                           sweep={"supply.currents_A.A": [0, 5, 10]}), ranks=2)
    assert results.stderr.count("saturates") == 1
    assert all("saturation" in kinds for kinds in results["warning"])
    assert (results["summary/stator_tooth_flux_density_T"] > 2).all()


def reverse_field_in_ring(radii, angles, pairs, arc, permeability):
    """-H_r in the radial magnets of `slotless`, from the scalar potential's series. Lengths are in mm."""
    n = pairs * np.arange(1, 2000, 2.0)
    remanence = 1.2 * 4 * pairs / (np.pi * n) * np.sin(n * arc / 2)
    own = remanence / (permeability * (1 - n**2))
    ring, gap = (42 / 50)**n, (50 / 52)**(2 * n)
    # The potential is own r + rising (r / 50)^n + falling (42 / r)^n; it is 0 on both irons, and B_r is continuous.
    admittance = n * (1 + gap) / (1 - gap)
    rising = ((50 * (remanence - own * (permeability + admittance)) + 42 * own * ring * (admittance - permeability * n))
              / (permeability * n * (1 + ring**2) + admittance * (1 - ring**2)))
    falling = -42 * own - rising * ring
    r = radii[:, None]
    return (own + n / r * (rising * (r / 50)**n - falling * (42 / r)**n)) @ np.cos(np.outer(n, angles)) / MU0


def test_the_reverse_field_in_narrow_magnets_is_the_closed_forms(run):
    arc = np.radians(20)
    radii, angles = 42 + 8 * (np.arange(6) + 0.5) / 6, arc * ((np.arange(24) + 0.5) / 24 - 0.5)
    reverse = reverse_field_in_ring(radii, angles, 7, arc, 1.05)
    knees = [share * float(reverse.max()) / 1e3 for share in (0.5, 0.7, 0.9, 1.1)]
    results = run(merged(slotless("radial", count=14, width_deg=20, permeability=1.05, knee_kA_m=1), {
        "positions_deg": [0, 30], "sweep": {"machine.rotor.magnets.knee_kA_m": knees}}))
    assert results["magnets/reverse_field_A_m"] == pytest.approx(reverse.max(), rel=3e-3)
    shares = [np.average((reverse > 1e3 * knee).mean(axis=1), weights=radii) for knee in knees]
    assert shares[0] > shares[1] > shares[2] > shares[3] == 0
    assert results["summary/share_past_knee"] == pytest.approx(shares, abs=0.015)
    assert ["knee" in kinds for kinds in results["warning"]] == [True, True, True, False]


def test_beside_iron_an_inset_magnet_carries_its_remanence(run):
    """H along the wall is 0, so B_r rises smoothly to the remanence there."""
    results = run(study_of("inset-12s4p", accuracy="draft", positions_deg=[0], outputs={"map": True}))
    points, density = (results[f"map/rotor/{name}"][0, 0, 8, :12] @ [1, 1j] for name in ("point_mm", "flux_density_T"))
    radial = (density / points * abs(points)).real
    assert radial[0] == pytest.approx(1, abs=1e-6)
    assert (np.diff(radial) < 0).all() and np.abs(np.diff(radial, 2)).max() < 2e-3


def test_a_dead_magnet_has_no_remanence_to_oppose(run):
    """With permeability 1 and the whole ring dead, H is the armature's B over mu0, as if there were no magnets."""
    dead = {"demagnetised": [{"magnet": k + 1, "loss": 1} for k in range(4)]}
    results = run(study_of("surface-12s4p", positions_deg=[0], faults=dead, outputs={"magnets": True},
                           supply=fixed(A=0), sweep={"supply.currents_A.A": [0, 10, 20]}))
    peaks = results["summary/peak_reverse_field_A_m"]
    assert peaks[0] < 1e-3 and peaks[1] > 1e4 and peaks[2] == pytest.approx(2 * peaks[1])
    assert np.isnan(results["summary/share_past_knee"]).all()


@pytest.mark.parametrize("reference", ["surface-12s4p", "switching-spoke-12s10p"])
def test_weakening_the_field_raises_the_risk_on_any_number_of_ranks(run, reference):
    study = study_of(reference, accuracy="draft", positions_deg=span(30, 5),
                     machine={"rotor": {"magnets": {"knee_kA_m": 200}, "skew": {"angle_deg": 6, "steps": 2}}},
                     scenarios=[{"name": "no load"}, {"name": "weakened", "supply": current(60, 90)}])
    one = run(study)
    for name in ("peak_reverse_field_A_m", "share_past_knee"):
        assert one[f"summary/{name}"][1] > one[f"summary/{name}"][0] >= 0
    three = run({**study, "scenarios": study["scenarios"][1:]}, ranks=3)
    for name in ("reverse_field_A_m", "peak_reverse_field_A_m", "share_past_knee"):
        assert three[f"magnets/{name}"][0] == pytest.approx(one[f"magnets/{name}"][1], rel=1e-9), name
