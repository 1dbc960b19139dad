"""`gapfield-post diagnose`, on recordings that are simulated in time and are not in the library."""
import json

import numpy as np
import pytest
import yaml

from conftest import ROOT, gapfield_post
from gapfield_post.diagnosis.fitting import Measurement
from gapfield_post.diagnosis.library import RPM, read_library
from gapfield_post.diagnosis.signals import named, signals_of
from gapfield_post.diagnosis.verdict import diagnose
from gapfield_post.results import Results
from machines import merged, span

pytestmark = pytest.mark.unsanitized
LIBRARY = yaml.safe_load((ROOT / "inputs/fault-library.yaml").read_text())
RATE = 16000


def fault(kind, severity):
    return {kind: {"demagnetised": [{"magnet": 3, "loss": severity}],
                   "shorted_turns": [{"slot": 1, "turns": severity, "resistance_ohm": 0.02}]
                   }.get(kind, {"offset_mm": severity})}


def record(run, scenarios):
    named_ones = [{"name": f"case {k}", **scenario} for k, scenario in enumerate(scenarios)]
    return run(merged(LIBRARY, {"scenarios": named_ones, "sweep": None, "positions_deg": None,
                                "time_s": span(0.075, int(0.075 * RATE)),
                                "outputs": {"keep": ["search", "voltage_V"]}}))


def noisy(signal, random):
    """With noise whose rms is 2% of the signal's peak, and an offset."""
    return signal + np.abs(signal).max() * (0.02 * random.standard_normal(len(signal)) + 0.05)


def verdict_on(families, signal):
    time = np.arange(len(signal)) / RATE
    return diagnose(families, Measurement(time - time.mean(), 1.0, signal, None, False), 0.2)


def families_for(library, name):
    with Results(library) as results:
        return read_library(results, named(signals_of(results, "V", None), name))


@pytest.fixture(scope="module")
def library(run):
    return run(ROOT / "inputs/fault-library.yaml").path


@pytest.fixture(scope="module")
def trials(run):
    random = np.random.default_rng(7)
    truths = [truth for _ in range(3) for truth in (
        ("demagnetised", random.uniform(0.05, 0.95)), ("static_eccentricity", random.uniform(0.1, 0.55)),
        ("dynamic_eccentricity", random.uniform(0.1, 0.55)), ("shorted_turns", int(random.choice([3, 4, 6, 7]))))]
    speeds = random.uniform(1000, 2000, len(truths))
    scenarios = [{"faults": fault(*truth), "speed_rpm": float(speed),
                  "motion": {"start_angle_deg": random.uniform(0, 360)}} for truth, speed in zip(truths, speeds)]
    return truths, speeds, record(run, scenarios)


def test_a_search_coil_gives_the_fault_its_severity_and_the_speed(library, trials):
    families, random = families_for(library, "probe"), np.random.default_rng(1)
    truths, speeds, results = trials
    for (kind, severity), speed, signal in zip(truths, speeds, results["search/voltage_V"][..., 0]):
        verdict = verdict_on(families, noisy(signal, random))
        assert (verdict.fits, verdict.best.family.kinds, verdict.rivals) == (True, {kind}, [])
        assert verdict.best.severity == pytest.approx(severity, rel=0.03)
        assert verdict.best.rate / RPM == pytest.approx(speed, rel=0.002)


def test_a_line_voltage_shows_a_weak_magnet(library, trials):
    truths, _, results = trials
    voltages = results["voltage_V"][0]
    verdict = verdict_on(families_for(library, "A-B"), noisy(voltages[:, 0] - voltages[:, 1], np.random.default_rng(2)))
    assert verdict.best.family.kinds == {"demagnetised"}
    assert verdict.best.severity == pytest.approx(truths[0][1], abs=0.03)


def test_noise_alone_is_healthy(library):
    families, random = families_for(library, "probe"), np.random.default_rng(3)
    for level in (0, 0.01, 0.01, 0.01):
        verdict = verdict_on(families, level * random.standard_normal(1200))
        assert (verdict.fits, verdict.best.family.faults, verdict.rivals) == (True, (), [])
        assert 0 < verdict.unseen["demagnetised"] < 0.01


def test_silence_for_less_than_a_turn_proves_nothing(library):
    verdict = verdict_on(families_for(library, "probe"), 0.01 * np.random.default_rng(3).standard_normal(100))
    assert len(verdict.rivals) == 4


def test_none_fits_a_fault_that_the_library_lacks(run, library):
    both = {**fault("demagnetised", 0.2), **fault("shorted_turns", 5)}
    signal = record(run, [{"faults": both, "speed_rpm": 1400}])["search/voltage_V"][0, :, 0]
    assert not verdict_on(families_for(library, "probe"), noisy(signal, np.random.default_rng(4))).fits


def save(path, heading, *columns):
    rows = (";".join(f"{value:.6g}".replace(".", ",") for value in row) + ";" for row in zip(*columns))
    path.write_text("\r\n".join(["Bench 2", heading, *rows]), encoding="utf-16")
    return path


def test_the_command_reads_a_spreadsheets_file_and_follows_a_run_up(run, library):
    results = record(run, [{"faults": fault("demagnetised", 0.37), "speed_rpm": 600,
                            "motion": {"ramp": {"to_rpm": 2400, "duration_s": 0.075}}}])
    time = results["time_s"]
    angle = 6 * (600 * time + 1800 * time ** 2 / 0.15) + 77
    signal = noisy(results["search/voltage_V"][0, :, 0], np.random.default_rng(5))
    path = save(run.folder / "run-up.csv", "Zeit (ms);CH1 (mV);Winkel (deg)", 1e3 * time, 1e3 * signal, angle % 360)
    verdict = json.loads(gapfield_post("diagnose", path, library, "--json").stdout)
    assert verdict["verdict"] == "fault"
    assert verdict["best"]["faults"] == {"demagnetised": pytest.approx(0.37, abs=0.01)}


def test_the_command_says_what_a_phase_cannot_tell_apart(run, library, trials):
    """Opposite coils in series cancel an eccentricity's first order, whether it turns or not."""
    results = trials[2]
    signal = noisy(results["voltage_V"][1, :, 0], np.random.default_rng(6))
    path = save(run.folder / "phase.csv", "Zeit (ms);Va (V);spare", 1e3 * results["time_s"], signal, 0 * signal)
    words = gapfield_post("diagnose", path, library).stdout.splitlines()[0]
    assert words.startswith("Cannot be told apart") and "static_eccentricity" in words and "dynamic" in words


def test_the_command_names_the_row_of_a_missing_value(run, library):
    path = run.folder / "gap.csv"
    path.write_text("time,probe\n" + "".join(f"{k / 1000},{'' if k == 40 else k % 7}\n" for k in range(100)))
    assert "gap.csv:42:2: row 42 has no value" in gapfield_post("diagnose", path, library, status=2).stderr
