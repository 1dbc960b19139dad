"""The command: its flags, and the verdict in words or as JSON."""
import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..errors import BadInput, warn
from ..results import Results
from .fitting import TURN, Fit, Measurement
from .library import RPM, read_library
from .recording import Channel, Recording, read_recording
from .signals import choose_channel, choose_signal
from .verdict import Verdict, diagnose

READER_FLAGS = {"--column": "the heading or number of the signal's column",
                "--time-column": "that of the times",
                "--time-unit": "s, ms, us or ns, where the file does not say",
                "--sample-rate-Hz": "for a file with no times",
                "--decimal": "point or comma, where the file leaves it in doubt",
                "--angle-column": "that of the rotor's mechanical angle, or none",
                "--angle-unit": "deg or rad, where the file does not say"}
# The factor from the library's severity to the one that is printed, and its unit.
SEVERITIES = {"demagnetised": (100, "% loss"), "static_eccentricity": (1, " mm"), "dynamic_eccentricity": (1, " mm"),
              "static_tilt": (1, " deg"), "dynamic_tilt": (1, " deg"), "shorted_turns": (1, " turns"),
              "axial_offset": (1, " mm"), "joints": (1, " ohm")}


def not_zero(text: str) -> float:
    value = float(text)
    if value == 0 or not 1e-12 < abs(value) < 1e12:
        raise argparse.ArgumentTypeError(f"{text} should be a finite number other than 0")
    return value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", type=Path, metavar="RECORDING.csv", help="a measured signal against time")
    parser.add_argument("library", type=Path, metavar="LIBRARY.h5", help="simulated faults, each over one turn")
    parser.add_argument("--signal", help="the search coil or phase that was measured, or A-B between two lines")
    parser.add_argument("--dataset", help="where the library has it (default: by the recording's unit)")
    parser.add_argument("--speed-rpm", type=not_zero, help="the speed, to 3%% (default: found from the signal)")
    parser.add_argument("--gain", type=not_zero, default=1.0, help="a factor on the recording, as for a probe")
    parser.add_argument("--tolerance", type=not_zero, default=0.2,
                        help="the share of the fault's signal that a fit may leave unexplained (default: 0.2)")
    parser.add_argument("--json", action="store_true", help="print the verdict for a program to read")
    for flag, about in READER_FLAGS.items():
        parser.add_argument(flag, help=about)


def measurement_of(recording: Recording, channel: Channel, options: argparse.Namespace) -> Measurement:
    values, time = options.gain * channel.values, recording.time
    if recording.angle is None:
        rate = options.speed_rpm * RPM if options.speed_rpm else None
        return Measurement(time - (time[0] + time[-1]) / 2, 1.0, values, rate, False)
    turns = np.ptp(recording.angle) / TURN
    if turns < 0.01:
        raise BadInput(f"{recording.path}: the rotor's angle does not change; give --angle-column none to ignore it")
    # An encoder's steps are smoothed over a twentieth of a turn before they give the speed.
    width = max(1, min(int(len(time) / (20 * turns)), len(time) // 10))
    pace = uniform_filter1d(np.gradient(recording.angle), width) / uniform_filter1d(np.gradient(time), width)
    return Measurement(recording.angle, pace, values, 1.0, True)


def faults_of(fit: Fit) -> dict[str, float]:
    return {fault.kind: float(fit.severity if fault.kind == fit.family.kind else fault.severity)
            for fault in fit.family.faults}


def amount(kind: str, *severities: float) -> str:
    factor, unit = SEVERITIES[kind]
    return " to ".join(f"{factor * severity:.3g}" for severity in severities) + unit


def in_words(fit: Fit) -> str:
    return " and ".join(f"{kind}, {'held at ' * (kind != fit.family.kind)}{amount(kind, severity)}"
                        if kind in SEVERITIES else kind for kind, severity in faults_of(fit).items()) or "healthy"


def speed_of(fit: Fit, data: Measurement, noise: float) -> float | None:
    """None where nothing but noise gave it."""
    speed = fit.rate * float(np.mean(data.pace))
    heard = np.std(fit.family.shares(speed) @ fit.family.tables(fit.severity)) > 0.05 * noise
    return speed if data.exact_rate or heard else None


def warn_of_limits(verdict: Verdict, data: Measurement, results: Results) -> None:
    best, family = verdict.best, verdict.best.family
    speed = speed_of(best, data, verdict.noise)
    if family.kind and not family.least <= best.severity <= 1.02 * family.most:
        warn(f"the severity lies outside the library's {amount(family.kind, family.least, family.most)}")
    if abs(best.rate if speed else data.rate or family.speeds[-1]) * np.ptp(data.clock) < 0.99 * TURN:
        warn("the recording is shorter than one turn, so it may have missed a fault")
    if speed is None:
        return
    row = results.names.index(family.entries[-1].name)
    currents = [results.quantities[name].row(row) for name in ("current_A", "short_current_A")
                if name in results.quantities]
    outside = not family.speeds[0] - 0.05 * abs(speed) <= speed <= family.speeds[-1] + 0.05 * abs(speed)
    if outside and any(np.any(np.abs(current) > 1e-9) for current in currents):
        warn(f"currents flow, and the library has no speed near {speed / RPM:.4g} rpm; the signal was taken to grow in "
             "proportion to speed, so sweep speed_rpm in the library for a surer answer")


def outcome(verdict: Verdict) -> str:
    if not verdict.fits:
        return "none-fits"
    return "ambiguous" if verdict.rivals else "fault" if verdict.best.family.faults else "healthy"


def as_json(verdict: Verdict, data: Measurement, signal: str) -> dict[str, Any]:
    def entry(fit: Fit) -> dict[str, Any]:
        speed = speed_of(fit, data, verdict.noise)
        return {"faults": faults_of(fit), "fitted": fit.family.kind, "speed_rpm": speed and speed / RPM,
                "residual_rms": verdict.misfit(fit), "nearest_scenario": fit.family.nearest(fit.severity).name}
    return {"verdict": outcome(verdict), "signal": signal, "noise_rms": verdict.noise, "best": entry(verdict.best),
            "severity_range": verdict.interval if verdict.best.family.kind else None,
            "unseen_below": verdict.unseen,
            "rivals": [entry(fit) for fit in verdict.rivals], "others": [entry(fit) for fit in verdict.others]}


def print_verdict(verdict: Verdict, data: Measurement, signal: str, unit: str) -> None:
    best = verdict.best
    if not verdict.fits:
        print("None fits: no scenario of the library explains this recording.")
    elif verdict.rivals:
        print(f"Cannot be told apart in this signal: {'; '.join(map(in_words, [best, *verdict.rivals]))}.")
    else:
        print(f"Likeliest fault: {in_words(best)}." if best.family.faults else "Healthy: no fault stands out.")
    speed = speed_of(best, data, verdict.noise)
    lines = {"signal": signal, "noise": f"{verdict.noise:.3g} {unit} rms"}
    if verdict.fits and best.family.kind:
        lines["severity"] = amount(best.family.kind, *verdict.interval)
    if verdict.fits and speed:
        lines["speed"] = f"{speed / RPM:.5g} rpm"
    if verdict.fits and verdict.unseen:
        lines["may hide"] = "; ".join(f"{kind} below {amount(kind, limit)}" for kind, limit in verdict.unseen.items())
    for name, text in lines.items():
        print(f"  {name:<9} {text}")
    print(f"\n  {'left, ' + unit + ' rms':<12} {'best fit of each fault':<38} nearest scenario")
    for fit in [best, *verdict.rivals, *verdict.others]:
        print(f"  {verdict.misfit(fit):<12.3g} {in_words(fit):<38} {fit.family.nearest(fit.severity).name}")


def run(options: argparse.Namespace) -> int:
    given = {flag: getattr(options, flag[2:].replace("-", "_")) for flag in [*READER_FLAGS, "--speed-rpm"]}
    flags = [str(word) for flag, value in given.items() if value is not None for word in (flag, value)]
    recording = read_recording(options.recording, flags)
    with Results(options.library) as results:
        channel = choose_channel(recording, results, options.signal, options.dataset)
        signal = choose_signal(channel, results, options.signal, options.dataset)
        data = measurement_of(recording, channel, options)
        families, tolerance = read_library(results, signal), abs(options.tolerance)
        verdict = diagnose(families, data, tolerance)
        if verdict.fits:
            warn_of_limits(verdict, data, results)
        elif diagnose(families, replace(data, values=-data.values), tolerance).fits:
            warn(f"the recording fits with its sign turned; if the leads are swapped, give --gain {-options.gain:g}")
    about = f"{channel.name} as {signal.name} in {signal.quantity.name}"
    if options.json:
        print(json.dumps(as_json(verdict, data, about), indent=2))
    else:
        print_verdict(verdict, data, about, signal.quantity.unit)
    return 0
