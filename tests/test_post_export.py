"""CSV, MATLAB, UFF, VTK and dq maps, read back by other means than wrote them; and the result file in xarray."""
import csv

import meshio
import numpy as np
import pytest
import xarray
from post_helpers import post, small_study
from scipy.io import loadmat

from gapfield_post.results import Results

pytestmark = pytest.mark.unsanitized

NAMES = ["=SUM(A1:A9)", 'a;@b, "ü"', "-1"]


@pytest.fixture(scope="module")
def results(run):
    outputs = {"teeth": True, "gap": {"radius_mm": 50.5, "points": 24}, "map": {"positions_deg": [0, 10], "points": 90}}
    scenarios = [{"name": name, "supply": {"rms_A": 5 * k}} for k, name in enumerate(NAMES, 1)]
    return run(small_study(outputs=outputs, scenarios=scenarios))


def exported(results, name, *flags):
    path = results.path.with_name(name)
    post("export", results.path, "-o", path, *flags)
    return path


def sheet(results, *flags):
    with exported(results, "sheet.csv", *flags).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_summary_has_units_exact_numbers_and_names_that_stay_text(results):
    lines = sheet(results)
    assert [line["scenario"] for line in lines] == ["'=SUM(A1:A9)", "a;'@b, \"ü\"", "'-1"]
    assert [float(line["mean_torque_Nm (N m)"]) for line in lines] == results["summary/mean_torque_Nm"].tolist()


def test_waveforms_share_a_sheet(results):
    lines = sheet(results, "--dataset", "torque_Nm", "--dataset", "current_A", "--dataset", "teeth/force_N")
    line = lines[90 + 7]
    assert len(lines) == 270 and float(line["position_deg (deg)"]) == 14
    assert float(line["current_A B (A)"]) == results["current_A"][1, 7, 1]
    assert float(line["teeth/force_N tooth 3 tangential (N)"]) == results["teeth/force_N"][1, 7, 2, 1]
    line = sheet(results, "--dataset", "gap/flux_density_T", "--scenario", "3")[24 * 2 + 5]
    assert float(line["gap/flux_density_T radial (T)"]) == results["gap/flux_density_T"][2, 2, 5, 0]


@pytest.mark.parametrize("name, flags, words", [
    ("x.csv", ["--dataset", "torque_Nm", "--dataset", "spectrum/emf_V"], "same axes"),
    ("x.csv", ["--dataset", "torque"], "did you mean torque_Nm"), ("x.xlsx", [], "must end in"),
    ("x.uff", ["--dq"], "does not go with"), ("x.vtu", ["--position", "5"], "it has 0, 10"),
    ("x.csv", ["--scenario", "4"], "from 1 to 3")])
def test_a_refusal_keeps_the_old_file(results, name, flags, words):
    old = results.path.with_name(name)
    old.write_text("old")
    assert words in post("export", results.path, "-o", old, *flags, status=2)
    assert old.read_text() == "old"


def test_matlab(results):
    space = loadmat(exported(results, "all.mat"), simplify_cells=True)
    assert list(space["scenario"]) == NAMES and list(space["phase"]) == ["A", "B", "C"]
    np.testing.assert_array_equal(space["teeth"]["force_N"], results["teeth/force_N"])
    assert space["units"]["summary"]["mean_torque_Nm"] == "N m"


def test_uff_records_follow_the_formats_columns(results):
    blocks = exported(results, "teeth.uff", "--scenario", "2").read_text("ascii").split("    -1\n")[1::2]
    assert max(len(line) for block in blocks for line in block.splitlines()) <= 80
    functions = {(int(lines[6][41:51]), int(lines[6][51:55])): lines
                 for lines in map(str.splitlines, blocks) if lines[0] == "    58"}
    assert len(functions) == 36
    for direction, wanted in ((2, results["teeth/force_N"][1, :, 4, 1]), (6, results["teeth/moment_Nm"][1, :, 4])):
        lines = functions[5, direction]
        assert [int(lines[7][k:k + 10]) for k in (0, 10, 20)] == [4, 90, 1]
        assert float(lines[7][43:56]) == pytest.approx(2 / 9000, rel=1e-5)
        values = [float(line[k:k + 20]) for line in lines[12:] for k in range(0, len(line), 20)]
        np.testing.assert_allclose(values, wanted, rtol=1e-11)
    nodes = next(block for block in blocks if block.startswith("  2411")).replace("D", "E").splitlines()
    assert complex(*map(float, nodes[2].split()[:2])) == pytest.approx(0.065 * np.exp(1j * np.radians(15)))


def test_uff_of_recorded_currents_needs_only_the_result_file(run):
    record = run.folder / "currents.csv"
    record.write_text("time_s,A,B,C\n0,1,0,-1\n0.001,2,0,-2\n0.003,3,0,-3\n")
    study = small_study(outputs={"teeth": True}, supply={"kind": "waveform", "file": record.name})
    del study["positions_deg"]
    results = run(study)
    record.unlink()
    assert "currents.csv: cannot open it" in run.refused(study)
    lines = exported(results, "uneven.unv").read_text().split("    58\n")[1].splitlines()
    assert lines[6].split()[:3] == ["4", "3", "0"]
    last = [float(lines[12][:13]), float(lines[12][13:33])]
    assert last == pytest.approx([0.003, results["teeth/force_N"][0, 2, 0, 0]])


def test_vtk_covers_all_but_the_iron(results):
    series = exported(results, "map.pvd")
    assert 'timestep="10" file="map-2.vtu"' in series.read_text()
    mesh = meshio.read(series.with_name("map-2.vtu"))
    corners = (mesh.points @ [1, 1j, 0])[mesh.cells_dict["quad"]]
    area = np.abs((corners.conj() * np.roll(corners, -1, axis=1)).imag.sum(axis=1)).sum() / 2
    slots = 12 * (np.radians(3) * (53**2 - 51**2) + np.radians(15) * (65**2 - 53**2)) / 2
    assert area == pytest.approx(np.pi * (51**2 - 42**2) + slots, rel=0.03)
    assert np.isin(results["map/gap/potential_Wb_m"][0, 1], mesh.point_data["potential_Wb_m"]).all()


@pytest.mark.parametrize("changes", [{}, {"speed_rpm": -700}, {"positions_deg": list(range(190, 10, -2))}])
def test_dq_maps_obey_the_machines_equations(run, changes):
    sweep = {"supply.rms_A": [0, 10], "supply.angle_deg": [-30, 0, 60]}
    results = run(small_study(sweep=sweep, outputs={"inductance": True}, **changes))
    grid = loadmat(exported(results, "dq.mat", "--dq"), simplify_cells=True)["grid"]
    current, linkage = grid["i_d_A"] + 1j * grid["i_q_A"], grid["psi_d_Wb"] + 1j * grid["psi_q_Wb"]
    np.testing.assert_allclose(np.abs(current), grid["supply_rms_A"] * 2**0.5, atol=1e-6)
    own, mutual = results["inductance_H"][0, 0, 0, :2]
    assert linkage[0, 0].real > 0
    np.testing.assert_allclose(linkage, linkage[0, 0].real + (own - mutual) * current, atol=1e-6)
    np.testing.assert_allclose(grid["torque_Nm"], 1.5 * 2 * (linkage.conj() * current).imag, atol=2e-3)


@pytest.mark.parametrize("speed", [1500, -1500])
def test_without_magnets_the_d_axis_has_the_higher_inductance(run, speed):
    study = small_study(sweep={"supply.angle_deg": [-45, 0, 45]}, speed_rpm=speed)
    study["machine"]["rotor"] = {"radius_mm": 50,
                                 "slots": {"count": 4, "sections": [{"width_deg": 50, "depth_mm": 10}]}}
    study["machine"]["stator"]["winding"]["poles"] = 4
    space = loadmat(exported(run(study), "dq.mat", "--dq"), simplify_cells=True)
    on_d, on_q = np.argmin(np.abs(space["i_q_A"])), np.argmin(np.abs(space["i_d_A"]))
    assert [space["psi_q_Wb"][on_d], space["psi_d_Wb"][on_q]] == pytest.approx([0, 0], abs=1e-6)
    assert space["psi_d_Wb"][on_d] / space["i_d_A"][on_d] > 1.5 * space["psi_q_Wb"][on_q] / space["i_q_A"][on_q] > 0
    torque = 1.5 * 2 * (space["psi_d_Wb"] * space["i_q_A"] - space["psi_q_Wb"] * space["i_d_A"])
    np.testing.assert_allclose(space["torque_Nm"], torque, atol=0.01 * np.abs(torque).max())


def test_dq_needs_whole_periods(run):
    results = run(small_study(positions_deg={"from": 0, "to": 100, "count": 50}))
    assert "whole periods" in post("export", results.path, "-o", results.path.with_suffix(".csv"), "--dq", status=2)


def test_every_axis_is_in_its_datasets_group_or_above_as_netcdf_demands(results):
    with Results(results.path) as file:
        pairs = [(name, axis.name) for name, quantity in file.quantities.items() for axis in quantity.axes]
    assert ("force_spectrum/tooth_force_N", "tooth") in pairs
    assert [pair for pair in pairs if not pair[0].startswith("".join(pair[1].rpartition("/")[:2]))] == []


def test_xarray_sees_named_axes(results):
    with xarray.open_dataset(results.path, engine="h5netcdf") as data:
        assert data["current_A"].dims == ("scenario", "position_deg", "phase")
        assert data["torque_Nm"].sel(position_deg=14).values.tolist() == results["torque_Nm"][:, 7].tolist()
    with xarray.open_dataset(results.path, engine="h5netcdf", group="gap") as data:
        assert data["flux_density_T"].dims == ("scenario", "position_deg", "angle_deg", "direction")
