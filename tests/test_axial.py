"""The axial machine against magnetic charges and filaments with their images, and against its own energy."""
import copy

import numpy as np
import pytest
import yaml
from conftest import ROOT
from machines import gauss
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

MU0 = 4e-7 * np.pi
SMALL = yaml.safe_load((ROOT / "inputs/axial-9c12p-eccentric.yaml").read_text())
COILS, MAGNETS = SMALL["machine"]["stator"]["coils"], SMALL["machine"]["rotor"]["magnets"]
FACE = COILS["thickness_mm"] / 2 + SMALL["machine"]["clearance_mm"]
PITCH = 2 * np.pi / 9
POSITION = 17
FAULTS = {
    "healthy": {},
    "missing": {"demagnetised": [{"magnet": 2, "disc": 2, "loss": 1}], "axial_offset_mm": 0.5},
    "tilted": {"dynamic_tilt": {"angle_deg": 1.4, "direction_deg": 20}},
    "whole": {"static_tilt": {"angle_deg": 1.3, "direction_deg": 70, "disc": "both"}},
    "all": {"static_tilt": {"angle_deg": 1, "direction_deg": -30, "disc": 2},
            "dynamic_tilt": {"angle_deg": 0.3, "direction_deg": 100},
            "static_eccentricity": {"offset_mm": 2, "direction_deg": 40},
            "dynamic_eccentricity": {"offset_mm": 0.5}},
}


def small(scenarios, permeability=1.05, **changes):
    study = copy.deepcopy(SMALL)
    study["machine"]["rotor"]["magnets"]["permeability"] = permeability
    return {**study, "scenarios": [{"name": name, "faults": faults} for name, faults in scenarios.items()], **changes}


def polar(radius, angle, height):
    return np.stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle), height), -1).reshape(-1, 3)


def vector(fault, key, position):
    size = fault.get(key, 0) * np.exp(1j * np.radians(fault.get("direction_deg", 0) + position))
    return np.array([size.real, size.imag, 0])


def discs(faults, position):
    """For each disc, in mm: the middle of its magnets' face, and its tilt."""
    shift = np.array([0, 0, faults.get("axial_offset_mm", 0.0)])
    lifts = {1: np.zeros(3), 2: np.zeros(3), "both": np.zeros(3)}
    for kind, turned in ("static", 0), ("dynamic", position):
        shift += vector(faults.get(f"{kind}_eccentricity", {}), "offset_mm", turned)
        tilt = faults.get(f"{kind}_tilt", {})
        lifts[tilt.get("disc", 1)] += vector(tilt, "angle_deg", turned) * (-1 if tilt.get("disc") == 2 else 1)

    def lifting(lift):
        return Rotation.from_rotvec(np.radians(np.cross(lift, [0, 0, 1])))

    return [(shift + lifting(lifts["both"]).apply([0, 0, side * FACE]), lifting(lifts["both"] + lifts[disc]))
            for disc, side in ((1, -1), (2, 1))]


def images(points, frames, count):
    """Yields (how many reflections, the points) in the two irons."""
    yield 0, points
    for first in 0, 1:
        image = points
        for k in range(count):
            origin, tilt = frames[(first + k) % 2]
            behind = tilt.apply([0, 0, 1 if (first + k) % 2 else -1])
            image = image - 2 * np.outer((image - origin) @ behind - MAGNETS["thickness_mm"], behind)
            yield k + 1, image


def polygons(corners, points):
    """The integral of 1 / distance over each flat polygon, in closed form. Corners are complex, in the plane z = 0."""
    edges = np.roll(corners, -1, 1) - corners
    start = (corners - (points[:, 0] + 1j * points[:, 1])[:, None, None]) * abs(edges) / edges
    height, aside = abs(points[:, 2, None, None]), -start.imag
    square = aside ** 2 + height ** 2

    def primitive(along):
        return aside * np.arcsinh(along / np.sqrt(square)) - height * np.arctan(
            aside * along / (square + height * np.sqrt(square + along ** 2)))

    return (primitive(start.real + abs(edges)) - primitive(start.real)).sum(2)


def potential(faults, position, points):
    """mu0 times the scalar potential, in T mm. The charges on the irons meet their own images, and cancel."""
    frames = discs(faults, position)
    arc = np.radians(np.linspace(-0.5, 0.5, 5) * MAGNETS["width_deg"])
    arc = np.exp(1j * arc) * (1 + (arc[1] - arc[0]) ** 2 / 12)  # so that the chords enclose the arc's area
    outline = np.concatenate([MAGNETS["outer_radius_mm"] * arc, MAGNETS["inner_radius_mm"] * arc[::-1]])
    corners = np.outer(np.exp(1j * np.radians(position + 30 * np.arange(12))), outline)
    total = 0
    for disc, (origin, tilt) in enumerate(frames):
        charges = MAGNETS["remanence_T"] * (-1.0) ** (np.arange(12) + disc) / (4 * np.pi)
        # A lone magnet's images fade slowly, so a lost one is taken away on its own, with many more of them.
        groups = [(slice(None), 1, 4)] + [([fault["magnet"] - 1], -fault["loss"], 60)
                                          for fault in faults.get("demagnetised", []) if fault["disc"] == disc + 1]
        for magnets, share, count in groups:
            for k, image in images(points, frames, count):
                sheets = polygons(corners[magnets], tilt.inv().apply(image - origin))
                total += (-1) ** k * share * sheets @ charges[magnets]
    return total


def field(faults, points, axis):
    step = 1e-3 * np.eye(3)[axis]
    below, above = np.split(potential(faults, POSITION, np.concatenate([points - step, points + step])), 2)
    return (below - above) / 2e-3


def linkage(faults, coil):
    """Each turn links the flux through its own outline, so the turns that enclose a point weigh it."""
    inner, outer, side = COILS["inner_radius_mm"], COILS["outer_radius_mm"], COILS["side_mm"]
    points, weights = [], []
    pieces = gauss(5, inner, inner + side), gauss(18, inner + side, outer - side), gauss(5, outer - side, outer)
    for radius, along in zip(*np.concatenate(pieces, 1)):
        flat = PITCH / 2 - min(side, radius - inner, outer - radius) / radius
        angles, across = np.concatenate([gauss(5, -PITCH / 2, -flat), gauss(14, -flat, flat),
                                         gauss(5, flat, PITCH / 2)], 1)
        points.append(polar(radius, coil * PITCH + angles, 0))
        weights.append(radius * along * across * (PITCH / 2 - np.maximum(abs(angles), flat)) * radius / side)
    points, half = np.concatenate(points), np.array([0, 0, COILS["thickness_mm"] / 2])
    below, above = np.split(potential(faults, POSITION, np.concatenate([points - half, points + half])), 2)
    return 16e-6 * np.concatenate(weights) @ (below - above) / COILS["thickness_mm"]


def filaments(coil):
    """The middles and the vectors of short pieces of 3 x 3 filaments, each for a ninth of the turns."""
    loops = []
    for depth in (np.arange(3) + 0.5) / 3 * COILS["side_mm"]:
        radii = np.linspace(COILS["inner_radius_mm"] + depth, COILS["outer_radius_mm"] - depth, 25)
        half = PITCH / 2 - depth / radii
        radius = np.concatenate([radii, np.full(24, radii[-1]), radii[::-1], np.full(10, radii[0])])
        angle = np.concatenate([-half, np.linspace(-1, 1, 26)[1:-1] * half[-1], half[::-1],
                                np.linspace(1, -1, 11)[1:] * half[0]])
        loops += [polar(radius, coil * PITCH + angle, z * COILS["thickness_mm"] / 3) for z in (-1, 0, 1)]
    return np.concatenate([loop[:-1] for loop in loops]), np.concatenate([loop[1:] for loop in loops])


def mutual(faults, first, second):
    """Neumann's integral. A filament lies from itself at the geometric mean distance of its share of the side."""
    frames = discs(faults, POSITION)
    (start, end), (other_start, other_end) = filaments(first), filaments(second)
    loop = np.arange(len(start)) * 9 // len(start)
    own = (first == second) * np.equal.outer(loop, loop) * (0.2235 * (COILS["side_mm"] + COILS["thickness_mm"]) / 3)
    total = 0
    for (k, a), (_, b) in zip(images(other_start, frames, 10), images(other_end, frames, 10)):
        distance = np.hypot(cdist((start + end) / 2, (a + b) / 2), own * (k == 0))
        total += np.sum((end - start) * ((1 / distance) @ (b - a)))
    return 1e-10 * (16 / 9) ** 2 * total


@pytest.fixture(scope="module")
def coil_by_coil(run):
    study = small(FAULTS, 1, positions_deg=[POSITION], supply={"kind": "none"},
                  outputs={"inductance": True, "gap": {"radius_mm": 66, "points": 45}})
    names = list("ABCDEFGHI")
    study["machine"]["stator"]["winding"] = {"turns": 16, "phases": names, "layout": [names]}
    return run(study)


@pytest.mark.parametrize("name", FAULTS)
def test_the_field_near_the_magnets_rim_is_that_of_charges(coil_by_coil, name):
    want = field(FAULTS[name], polar(66, np.radians(8 * np.arange(45)), 0), 2)
    got = coil_by_coil["gap/magnet_flux_density_T"][coil_by_coil.row(name), 0]
    assert got == pytest.approx(want, abs=1e-3 * abs(want).max())


@pytest.mark.parametrize("name", FAULTS)
def test_coils_link_the_flux_of_charges(coil_by_coil, name):
    got = coil_by_coil["flux_linkage_Wb"][coil_by_coil.row(name), 0]
    assert got[1] == pytest.approx(linkage(FAULTS[name], 1), abs=1e-3 * abs(got).max())


@pytest.mark.parametrize("name", ["healthy", "tilted"])
def test_inductances_are_those_of_filaments(coil_by_coil, name):
    got = coil_by_coil["inductance_H"][coil_by_coil.row(name), 0, 1]
    assert got[1:4] == pytest.approx([mutual(FAULTS[name], 1, other) for other in (1, 2, 3)], abs=0.01 * got[1])


def test_the_discs_attract_by_the_stress_between_them(coil_by_coil):
    (radii, along), angles = gauss(30, 10, 105), np.radians(np.arange(10) * 3.0)
    pressure = field({}, polar(radii[:, None], angles, 0), 2).reshape(30, 10) ** 2 / (2 * MU0)
    want = 2e-6 * np.pi * (radii * along) @ pressure.mean(1)
    assert coil_by_coil["disc_force_N"][0, 0] == pytest.approx([want, -want], rel=2e-3)


def test_far_from_their_edges_permeable_magnets_give_the_flat_field(run):
    study = small({"healthy": {}}, 1.5, positions_deg=[0], supply={"kind": "none"}, accuracy="draft",
                  outputs={"gap": {"points": 600}})
    radii = {"inner_radius_mm": 340, "outer_radius_mm": 460}
    study["machine"]["stator"]["coils"].update(radii, side_mm=30)
    study["machine"]["rotor"]["magnets"].update(radii, count=60, width_deg=4)
    got = np.fft.rfft(run(study)["gap/magnet_flux_density_T"][0, 0])[30] / 300
    k = 30 / 400
    remanence = 4 / np.pi * 1.35 * np.sin(np.radians(60))
    assert got == pytest.approx(remanence / (np.cosh(k * FACE) + 1.5 * np.sinh(k * FACE) / np.tanh(k * 8)), rel=3e-3)


def test_a_coil_on_a_disc_sees_a_wedge_pass(run):
    """It spans two magnets, so that it links only the difference between their gaps."""
    faults, positions = {"static_tilt": {"angle_deg": 1.2, "disc": 2}}, [75, 255]
    study = small({"wedge": faults}, 1, positions_deg=positions, supply={"kind": "none"}, outputs={})
    study["machine"]["search_coils"] = [{"on": "rotor", "centre_deg": 15, "span_deg": 60, "width_deg": 1}]
    (radii, along), (angles, across) = gauss(8, 40, 70), gauss(20, *np.radians([-15, 45]))
    want = [-1e-6 / 8 * potential(faults, at, polar(radii[:, None], angles + np.radians(at), 1e-6 - FACE))
            @ np.outer(radii * along, across).ravel() for at in positions]
    assert np.diff(run(study)["search/flux_linkage_Wb"].ravel()) == pytest.approx(np.diff(want), rel=0.05)


@pytest.mark.parametrize("seed", range(2))
def test_any_machine_converges_and_turns_its_dynamic_faults(run, seed):
    draw = np.random.default_rng(seed).uniform
    coils, poles = [(12, 10), (6, 4)][seed]
    shift, tilt, turned = {"offset_mm": draw(0, 2)}, {"angle_deg": draw(0, 1), "disc": 1 + seed % 2}, draw(0, 360)
    study = small({"dynamic": {"dynamic_eccentricity": shift, "dynamic_tilt": tilt},
                   "static": {"static_eccentricity": {**shift, "direction_deg": turned},
                              "static_tilt": {**tilt, "direction_deg": turned}}}, draw(1, 1.4),
                  positions_deg=[turned], supply={"kind": "fixed", "currents_A": {"A": 50, "B": -50}},
                  outputs={"inductance": True})
    study["machine"]["stator"]["coils"].update(count=coils, inner_radius_mm=draw(10, 40), side_mm=draw(8, 11),
                                               thickness_mm=draw(2, 12))
    study["machine"]["rotor"]["magnets"].update(count=poles, width_deg=draw(0.5, 1) * 360 / poles,
                                                inner_radius_mm=draw(5, 50), outer_radius_mm=draw(60, 90))
    normal, fine = run(study), run({**study, "accuracy": "fine", "scenarios": study["scenarios"][:1]})
    for name in "flux_linkage_Wb", "inductance_H", "force_N", "disc_force_N":
        scale = abs(normal[name]).max()
        assert normal[name][0] == pytest.approx(normal[name][1], abs=1e-6 * scale), name
        assert normal[name][0] == pytest.approx(fine[name][0], abs=1e-3 * scale), name
    assert min(np.linalg.eigvalsh(normal["inductance_H"][0, 0])) > 0


def test_forces_and_torque_are_slopes_of_the_coenergy(run):
    """Between the currents and the magnets, which is the part that changes sign with the currents."""
    currents, step = np.array([30, -10, -20]), 0.02
    base = {"static_tilt": {"angle_deg": 0.8, "direction_deg": 50}, "static_eccentricity": {"offset_mm": 1},
            "demagnetised": [{"magnet": 1, "loss": 0.7, "to": 0.5}]}
    moves = {"x": lambda d: {"static_eccentricity": {"offset_mm": 1 + d}}, "z": lambda d: {"axial_offset_mm": d},
             "y": lambda d: {"static_eccentricity": {"offset_mm": float(np.hypot(1, d)),
                                                     "direction_deg": float(np.degrees(np.arctan(d)))}}}
    study = small({axis + str(sign): {**base, **move(sign * step)} for axis, move in moves.items() for sign in (1, -1)},
                  positions_deg=[10 - step, 10, 10 + step], supply={"kind": "none"}, outputs={}, accuracy="draft")
    study["scenarios"] += [{"name": str(sign), "faults": base, "supply": {
        "kind": "fixed", "currents_A": dict(zip("ABC", (sign * currents).tolist()))}} for sign in (1, -1)]
    result = run(study)
    energy = result["flux_linkage_Wb"] @ currents
    slopes = {axis: (energy[result.row(axis + "1"), 1] - energy[result.row(axis + "-1"), 1]) / (2e-3 * step)
              for axis in moves}

    def odd(name):
        return (result[name][-2, 1] - result[name][-1, 1]) / 2

    assert odd("force_N") == pytest.approx([slopes["x"], slopes["y"]], rel=3e-3)
    assert odd("axial_force_N") == pytest.approx(slopes["z"], rel=0.01)
    turned = (energy[-2] + energy[-1]) / 2
    assert odd("torque_Nm") == pytest.approx((turned[2] - turned[0]) / np.radians(2 * step), rel=1e-4)


def test_power_balances_with_every_kind_of_fault(run):
    faults = {"dynamic_tilt": {"angle_deg": 1}, "dynamic_eccentricity": {"offset_mm": 2, "direction_deg": 60},
              "demagnetised": [{"magnet": 3, "disc": 2, "loss": 0.4}],
              "shorted_turns": [{"slot": 2, "turns": 4, "resistance_ohm": 0.01}]}
    study = small({"faulty": faults}, accuracy="draft")
    study["machine"]["stator"]["winding"]["paths"] = 3
    study["machine"]["search_coils"] = [{"on": "rotor", "span_deg": 120, "turns": 5, "resistance_ohm": 0.01}]
    result = run(study)
    fed, work, copper, fault = (result[f"summary/{name}_W"][0] for name in (
        "electrical_power", "mechanical_power", "copper_loss", "fault_loss"))
    assert fault > 0.1 and fed == pytest.approx(work + copper + fault, abs=1e-5 * abs(work))


def test_the_large_generator_gives_its_published_voltage(run):
    result = run(ROOT / "inputs/axial-24c32p.yaml")
    assert np.sqrt(np.mean(result["line_emf_V"][0] ** 2, 0)) == pytest.approx([3860] * 3, rel=0.1)
    assert result["gap/magnet_flux_density_T"][0].max() == pytest.approx(0.58, rel=0.1)
    assert abs(result["search/voltage_V"][0]).max() < 1e-6 * result["emf_V"][0].max() / 2 / 640
    half, whole = result["summary/search_swing_Vs"][2:]
    assert half == pytest.approx(whole / 2, rel=0.01)


def test_a_dynamic_tilt_shows_the_orders_of_the_thesis(run):
    emf = run(ROOT / "inputs/axial-9c12p-eccentric.yaml")["emf_V"]
    healthy, tilted = abs(np.fft.rfft(emf[[0, -1], :, 0] - emf[[0, -1], :, 1]))
    assert min(tilted[[3, 15, 21]]) > 1e-6 * tilted[6]
    assert max(*tilted[[5, 7, 9]], *healthy[[3, 15, 21]]) < 1e-11 * tilted[6]


@pytest.mark.parametrize("setting, words", [
    ("faults.dynamic_tilt={angle_deg: 1.5, disc: 2}", "disc 2 touches the stator"),
    ("faults.axial_offset_mm=2", "disc 1 touches the stator"),
    ("faults.static_eccentricity.offset_mm=9", "a quarter of the coils' inner radius"),
    ("machine.stator.coils.side_mm=20", "side_mm can be 19.199 at most"),
    ("machine.stator.coils.width_deg=41", "the coils overlap"),
    ("machine.rotor.magnets.outer_radius_mm=39", "must exceed the inner"),
    ("machine.rotor.skew.angle_deg=3", "is for a machine with one gap"),
    ("machine.length_mm=100", "no meaning in an axial machine"),
    ("machine.clearance_mm=null", "needs clearance_mm"),
    ("machine.arrangement=one-gap", "needs `arrangement: two-rotors` or `axial`"),
    ("outputs.teeth=true", "machines with one gap only"),
    ("outputs.gap.radius_mm=90", "does not pass through the coils"),
    ("outputs.orders.index=[0.4]", "multiples of 1/6"),
])
def test_what_cannot_be_solved_is_refused(run, setting, words):
    assert words in run.check(small({"only": {}}), "--set", setting, status=2)
