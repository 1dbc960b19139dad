"""The report in a real browser, on unfinished and large files; single figures; drawings."""
import html
import json
import re
import shutil

import h5py
import numpy as np
import pytest
from conftest import execute
from matplotlib.image import imread
from post_helpers import post, small_study

from gapfield_post.figures.curves import choose_view, cropped, cuts_of, dataset_figure, envelope
from gapfield_post.figures.style import colour
from gapfield_post.figures.sweeps import sweep_curves, sweep_heat_map
from gapfield_post.ranking import grades
from gapfield_post.results import Column, Results

pytestmark = pytest.mark.unsanitized

TITLE = "</title><script>parent.ran = 1</script> & <b>bold</b>"
NAMES = ["<img src=x onerror='parent.ran=1'>", "_$\\frac{$ ]]> -->"]
FAULTS = {"open_phases": ["B"], "demagnetised": [{"magnet": 2, "loss": 0.5}]}
PROBE = """<iframe src="report.html" onload="probe(this.contentDocument)"></iframe><pre id="found"></pre><script>
function probe(page) {
  const texts = query => Array.from(page.querySelectorAll(query), item => item.textContent);
  const place = texts("th").indexOf("mean torque (N m)"), button = page.querySelectorAll("th button")[place];
  const torques = () => texts(`tbody tr:not([hidden]) td:nth-child(${place + 1})`).map(Number);
  const found = {title: page.title, heading: texts("h1")[0], names: texts("tbody td:nth-child(2)"),
                 drawn: texts("svg text"), foreign: texts("img, b").length, scripts: page.scripts.length,
                 loaded: page.defaultView.performance.getEntriesByType("resource").length};
  button.click(); found.rising = torques();
  button.click(); found.falling = torques();
  const filter = page.getElementById("filter");
  filter.value = "<IMG"; filter.dispatchEvent(new Event("input")); found.filtered = torques().length;
  found.ran = Boolean(window.ran);
  document.getElementById("found").textContent = JSON.stringify(found);
}</script>"""


@pytest.fixture(scope="module")
def results(run):
    outputs = {"teeth": True, "map": {"positions_deg": [0, 10], "points": 90},
               "keep": ["torque_Nm", "current_A", "spectrum/torque_Nm", "teeth/force_N", "map"]}
    return run(small_study(title=TITLE, outputs=outputs,
                           sweep={"supply.rms_A": [9, 100, 2], "supply.angle_deg": [0, 170]},
                           scenarios=[{"name": NAMES[0]}, {"name": NAMES[1], "faults": FAULTS}]))


def report(path, *flags):
    post("report", path, "-o", path.with_name("report.html"), *flags)
    return path.with_name("report.html").read_text(encoding="utf-8")


def test_in_a_browser_markup_stays_text_and_the_table_sorts(results):
    text, folder = report(results.path, "--scenario", "1", "--scenario", "7"), results.path.parent
    assert re.findall("<h2>(.*?)</h2>", text) == ["Scenarios", "Machine", "Sweeps", "Waveforms", "Spectra", "Forces",
                                                  "Study"]
    (folder / "probe.html").write_text(PROBE)
    page = execute(["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                    "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                    "--allow-file-access-from-files", f"--user-data-dir={folder / 'browser'}", "--dump-dom",
                    (folder / "probe.html").as_uri()]).stdout
    found = json.loads(html.unescape(re.search('id="found">(.*?)</pre>', page)[1]))
    assert (found["title"], found["heading"], found["names"]) == (TITLE, TITLE, results["scenario"])
    assert (found["ran"], found["foreign"], found["scripts"], found["loaded"]) == (False, 0, 1, 0)
    assert {"B, open", "weak magnet", results["scenario"][6]} <= set(found["drawn"])
    assert found["rising"] == pytest.approx(sorted(results["summary/mean_torque_Nm"]), rel=1e-3)
    assert found["falling"] == found["rising"][::-1] and found["filtered"] == 6


def test_rows_that_are_not_finished_are_never_shown(run):
    sweep = {"faults.static_eccentricity.offset_mm": [0, 0.1, 2]}
    results = run(small_study(outputs={"keep": ["summary"]}, sweep=sweep), status=None)
    with h5py.File(results.path, "r+") as file:
        file["done"][1], file["summary/mean_torque_Nm"][1] = 0, 4321
    text = report(results.path)
    assert "unfinished: 1 of its 3" in text and "not run" in text and "4321<" not in text
    assert "failed: " in text and "touch" in text
    with h5py.File(results.path, "r+") as file:
        file["done"][0] = 0
    assert "Scenarios with results: 0 of 3" in report(results.path)


def test_a_hundred_thousand_scenarios_make_a_small_page(tmp_path):
    current, angle = (grid.ravel() for grid in np.meshgrid(np.arange(500.0), np.arange(200.0), indexing="ij"))
    torque = current * np.cos(np.radians(angle))
    torque[54_321] = 98765
    with h5py.File(tmp_path / "large.h5", "w") as file:
        file.attrs["swept"] = "supply.rms_A\nsupply.angle_deg"
        file["scenario"] = np.array([f"case {k}" for k in range(len(torque))], "S")
        file["scenario"].make_scale()
        file["done"], file["failed"] = np.ones(len(torque), "i1"), np.zeros(len(torque), "i1")
        file["note"] = file["warning"] = np.zeros(len(torque), "S1")
        for name, values in (("supply.rms_A", current), ("supply.angle_deg", angle), ("mean_torque_Nm", torque)):
            file.create_dataset(f"summary/{name}", data=values).dims[0].attach_scale(file["scenario"])
    text = report(tmp_path / "large.h5")
    assert len(text) < 400_000 and "case 54321<" in text and "of the 100,000 scenarios" in text


def test_figures_hold_the_files_values(results):
    with Results(results.path) as file:
        force = file.quantity("teeth/force_N")
        view = choose_view(file, force, 0, at={"tooth": "3"})
        line = dataset_figure(force, view, cuts_of(file, force, view, [0, 8])).axes[1].lines[1]
        np.testing.assert_array_equal(line.get_data(), [results["position_deg"], results["teeth/force_N"][8, :, 2, 1]])
        line = dataset_figure(force, view, [cropped(cuts_of(file, force, view, [8])[0], 10, 14)]).axes[1].lines[0]
        np.testing.assert_array_equal(line.get_data(), [[10, 12, 14], results["teeth/force_N"][8, 5:8, 2, 1]])
        torque, (current, angle) = file.column("mean_torque_Nm"), file.swept
        line = sweep_curves(file, current, [torque]).axes[0].lines[3]
        np.testing.assert_array_equal(line.get_xydata().T, [[2, 9, 100], torque.values[[11, 7, 9]]])
        cells = sweep_heat_map(angle, current, [torque]).axes[0].collections[0].get_array()
        np.testing.assert_allclose(cells.ravel(), torque.values.reshape(2, 3, 2).mean(axis=0)[[2, 0, 1]].ravel())


def test_curves_keep_their_colours_hide_nothing_and_show_no_noise(run):
    off_centre = {"static_eccentricity": {"offset_mm": 0.2}}
    results = run(small_study(scenarios=[{"name": "sound"}, {"name": "twin"}, {"name": "off", "faults": off_centre},
                                         {"name": "idle", "supply": {"rms_A": 0}}]))
    with Results(results.path) as file:
        def lines(name, rows):
            quantity = file.quantity(name)
            view = choose_view(file, quantity, 0)
            return dataset_figure(quantity, view, cuts_of(file, quantity, view, rows)).axes[0].lines
        assert [line.get_color() for line in lines("torque_Nm", [0, 1, 2])] == [colour(0), colour(2)]
        assert [line.is_dashed() for line in lines("current_A", [0])] == [False, False, False]
        assert [line.is_dashed() for line in lines("current_A", [3])] == [False, True, True]
        assert not lines("force_N", [0])[0].get_ydata().any() and lines("force_N", [2])[0].get_ydata().min() > 10


def test_scenarios_of_different_sizes_keep_their_own_names(run):
    five = {"stator": {"slots": {"count": 20},
                       "winding": {"phases": list("UVWXY"), "layout": None, "layers": "single"}}}
    results = run(small_study(scenarios=[{"name": "three"}, {"name": "five", "machine": five}]))
    with Results(results.path) as file:
        current = file.quantity("current_A")
        view = choose_view(file, current, 0)
        legend = dataset_figure(current, view, cuts_of(file, current, view, [0, 1])).axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["A or U", "B or V", "C or W", "X", "Y"]


def test_a_long_record_keeps_its_peaks():
    values = np.random.default_rng(1).normal(size=50_000)
    _, kept = envelope(np.arange(50_000.0), values)
    assert len(kept) <= 1600 and (kept.min(), kept.max()) == (values.min(), values.max())


@pytest.mark.parametrize("name, start, flags", [
    ("a.png", b"\x89PNG", ["map", "--position", "10"]), ("a.pdf", b"%PDF", ["spectrum/torque_Nm", "--scenario", "2"]),
    ("a.svg", b"<?xml", ["mean_torque_Nm", "--along", "rms_A"])])
def test_plot_writes_each_format(results, tmp_path, name, start, flags):
    post("plot", results.path, *flags, "-o", tmp_path / name, "--dpi", "50")
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("flags, words", [
    (["teeth"], "is a group; name one of teeth/force_N"),
    (["current_A", "--range", "200", "300"], "has values from 0 to 178"),
    (["torque"], "did you mean torque_Nm"), (["current_A", "--at", "phase=D"], "it has A, B, C"),
    (["current_A", "--along", "time"], "has no axis"), (["mean_torque_Nm", "--along", "slip"], "supply.rms_A")])
def test_plot_says_what_would_be_right(results, tmp_path, flags, words):
    assert words in post("plot", results.path, "-o", tmp_path / "a.png", *flags, status=2)


def test_the_most_efficient_ranks_first():
    efficiency = Column("summary/efficiency", "efficiency", "", np.array([0.5, 0.9, 0.0]))
    assert np.argsort(grades(efficiency, [0, 1, 2])).tolist() == [1, 0, 2]


def test_a_result_file_is_never_written_over(results, tmp_path):
    path = shutil.copy(results.path, tmp_path / "results.html")
    assert "this is the input" in post("report", path, "-o", path, status=2)
    assert "must end in one of .html" in post("report", path, "-o", results.path, status=2)
    assert "cannot be read as a result file" in post("report", __file__, "-o", tmp_path / "a.html", status=2)


def test_a_drawing_marks_a_fault_where_it_is(run, tmp_path):
    study = run.write(small_study(scenarios=[{"name": "a", "faults": {"demagnetised": [{"magnet": 1, "loss": 1}]}}]))
    places = []
    for position in (0, 180):
        post("draw", study, "--position", position, "-o", tmp_path / "a.png", "--dpi", "60")
        pixels = imread(tmp_path / "a.png")[100:200]
        places.append(np.nonzero((pixels[..., 0] > 0.7) & (pixels[..., 1] < 0.3) & (pixels[..., 2] < 0.3))[1].mean())
    assert places[0] > places[1] + 80
