"""pyleecan's machines and SWAT-EM's windings become studies that run."""
import copy
import gzip
import json
import math
import random

import numpy as np
import pytest
import yaml
from post_helpers import post

pytestmark = pytest.mark.unsanitized

MAGNET = {"type_magnetization": 1, "mat_type": {"mag": {"Brm20": 1.2, "mur_lin": 1.05}}}
MACHINE = {
    "__class__": "MachineSIPMSM", "name": "Moteur d'essai",
    "stator": {"__class__": "LamSlotWind", "L1": 0.1, "is_internal": False, "Rint": 0.05, "Rext": 0.09,
               "slot": {"__class__": "SlotW22", "Zs": 12, "W0": 0.05, "H0": 0.002, "W2": 0.25, "H2": 0.015},
               "winding": {"__class__": "Winding", "qs": 3, "p": 2, "Ntcoil": 10, "Nlayer": 1, "wind_mat": None}},
    "rotor": {"__class__": "LamSlotMag", "L1": 0.1, "is_internal": True, "Rint": 0.01, "Rext": 0.044,
              "slot": {"__class__": "SlotM11", "Zs": 4, "W0": 1.2, "H0": 0, "W1": 1.2, "H1": 0.005}, "magnet": MAGNET}}
TOOTH_COILS = {"Q": 6, "p": 2, "m": 3, "turns": 7,
               "phases": [[[1, 4], [-2, -5]], [[2, 5], [-3, -6]], [[3, 6], [-4, -1]]]}


def changed(**parts):
    machine = copy.deepcopy(MACHINE)
    for part, keys in parts.items():
        machine[part].update(keys)
    return machine


@pytest.fixture
def imported(tmp_path):
    def convert(source, *flags, status=0):
        """The study's path and keys, and what the command said."""
        (tmp_path / "in").write_bytes(source if isinstance(source, bytes) else json.dumps(source).encode())
        study = tmp_path / "study.yaml"
        study.unlink(missing_ok=True)
        said = post("import", tmp_path / "in", "-o", study, *flags, status=status)
        return study, yaml.safe_load(study.read_text()) if study.exists() else None, said
    return convert


def winding_area(stator):
    radius, area = stator["radius_mm"], 0
    for section in stator["slots"]["sections"]:
        inner, radius = radius, radius + section["depth_mm"]
        area += ("holds" in section) * math.radians(section["width_deg"]) * (radius**2 - inner**2) / 2
    return area


def test_a_polar_machine_is_kept_exactly_and_runs(imported, run):
    study, keys, said = imported(MACHINE)
    stator, rotor = keys["machine"]["stator"], keys["machine"]["rotor"]
    assert "Approximated" not in said and keys["title"] == "Moteur d'essai"
    assert (stator["radius_mm"], rotor["radius_mm"], stator["slots"]["first_deg"]) == (50, 49, 15)
    assert [s["width_deg"] for s in stator["slots"]["sections"]] == pytest.approx(np.degrees([0.05, 0.25]))
    assert (rotor["magnets"]["mounting"], rotor["magnets"]["magnetisation"]) == ("surface", "parallel")
    results = run(study)
    linkage = results["spectrum/flux_linkage_Wb"][0, :, 0].max()
    current = keys["scenarios"][1]["supply"]["rms_A"]
    assert results["summary/mean_torque_Nm"][1] == pytest.approx(1.5 * 2 * linkage * 2**0.5 * current, rel=1e-4)


def test_magnets_level_with_the_iron_are_inset_under_old_names_too(imported):
    slot = {"__class__": "SlotM11", "Zs": 4, "W0": 1.2, "H0": 0.005, "Wmag": 1.2, "Hmag": 0.005}
    rotor = imported(changed(rotor={"Rext": 0.049, "slot": slot}))[1]["machine"]["rotor"]
    assert (rotor["radius_mm"], rotor["magnets"]["mounting"], rotor["magnets"]["thickness_mm"]) == (49, "inset", 5)


@pytest.mark.parametrize("kind, sizes, area", [
    ("SlotW21", {"W0": 3, "H0": 1, "H1": 1, "W1": 12, "H2": 15, "W2": 19}, (12 + 19) / 2 * 15),
    ("SlotW11", {"W0": 3, "H0": 1, "H1": 1, "W1": 14, "H2": 15, "W2": 14, "R1": 2}, 14 * 15 - (4 - math.pi) * 2),
    ("SlotW12", {"R1": 0.5, "R2": 3, "H0": 1, "H1": 12}, 6 * 12 + math.pi * 9 / 2),
    ("SlotW29", {"W0": 3, "H0": 1, "W1": 6, "H1": 1, "W2": 10, "H2": 20}, 10 * 20)])
def test_other_slots_keep_their_opening_and_area_and_say_so(imported, kind, sizes, area):
    slot = {"__class__": kind, "Zs": 12, **{key: size / 1000 for key, size in sizes.items()}}
    study, keys, said = imported(changed(stator={"slot": slot}))
    stator = keys["machine"]["stator"]
    assert "Approximated" in said and kind in study.read_text().partition("format:")[0]
    assert winding_area(stator) == pytest.approx(area, rel=1e-3)
    opening = 2 * 50 * math.sin(math.radians(stator["slots"]["sections"][0]["width_deg"]) / 2)
    assert opening == pytest.approx(sizes.get("W0", 6), rel=1e-5)


def test_a_cage_motor_runs(imported, run):
    bars = {"__class__": "LamSquirrelCage", "Rext": 0.0495,
            "slot": {"__class__": "SlotW22", "Zs": 10, "W0": 0.05, "H0": 0, "W2": 0.2, "H2": 0.01},
            "winding": {"conductor": {"cond_mat": {"elec": {"rho": 2.5e-8}}}}}
    study, keys, _ = imported(changed(rotor=bars))
    assert keys["machine"]["rotor"]["cage"] == {"conductivity_MS_m": 40}
    assert run(study, "--set", "accuracy=draft")["torque_Nm"][3, 0] > 0


def test_buried_magnets_are_refused_by_name(imported):
    hole = {"__class__": "HoleM50", "magnet_0": MAGNET}
    _, keys, said = imported(changed(rotor={"__class__": "LamHole", "hole": [hole]}), status=2)
    assert keys is None and "buried magnets (HoleM50)" in said


@pytest.mark.parametrize("data", [json.dumps({"models": [{"machinedata": TOOTH_COILS}]}).encode(),
                                  gzip.compress(json.dumps({"machinedata": TOOTH_COILS}).encode())], ids=["2", "1"])
def test_both_versions_of_a_winding_file_run(imported, run, data):
    study, keys, _ = imported(data)
    winding = keys["machine"]["stator"]["winding"]
    assert (winding["turns"], winding["layers"]) == (7, "side-by-side")
    assert winding["layout"] == [["-C", "-A", "-B"] * 2, ["A", "B", "C"] * 2]
    assert run(study)["summary/winding_factor"][0] == pytest.approx(3**0.5 / 2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_any_unicode_reads_alike(imported, encoding):
    text = json.dumps(MACHINE, indent=1).replace("\n", "\r\n")
    assert imported(text.encode(encoding))[1] == imported(MACHINE)[1]


def test_a_name_cannot_add_keys_and_no_study_is_lost(imported, tmp_path):
    study, keys, _ = imported(MACHINE | {"name": "x\nspeed_rpm: 5 # *a"})
    assert (keys["title"], keys["speed_rpm"]) == ("x speed_rpm: 5 # *a", 1000)
    assert "--force" in post("import", tmp_path / "in", "-o", study, status=2)
    assert "this is the input" in post("import", tmp_path / "in", "-o", tmp_path / "in", "--force", status=2)


def test_damaged_values_are_refused_or_read_but_never_crash(tmp_path):
    from gapfield_post.errors import BadInput
    from gapfield_post.importing.command import read_draft
    chance, refused = random.Random(1), 0
    for _ in range(400):
        source = copy.deepcopy(chance.choice([MACHINE, {"machinedata": TOOTH_COILS}]))
        item = source
        while isinstance(item, (dict, list)) and item and (item is source or chance.random() < 0.8):
            holder, key = item, chance.choice(list(item) if isinstance(item, dict) else range(len(item)))
            item = holder[key]
        holder[key] = chance.choice([None, -1, 0, 0.5, 1e300, math.nan, "x", [], [[1]], {}, True])
        (tmp_path / "in").write_text(json.dumps(source))
        try:
            assert yaml.safe_load(read_draft(tmp_path / "in").text())["format"] == 1
        except BadInput as refusal:
            refused += str(refusal).startswith(str(tmp_path / "in"))
    assert refused > 200
