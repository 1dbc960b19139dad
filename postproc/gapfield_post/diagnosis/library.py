"""A sweep of simulated faults, as families of waveforms that vary smoothly with one severity and with speed."""
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from ..errors import BadInput, warn
from ..results import Floats, Results
from .signals import Signal

RPM = np.pi / 30
REFINEMENT = 16  # table entries for each simulated position, so that straight lines between them will do
STRETCH = 1.25  # how far past the library's severities and speeds a curve is followed
COUNTED = ("open_phases", "terminal_shorts")  # there or not, with nothing between


@dataclass(frozen=True)
class Fault:
    kind: str
    severity: float
    variant: float  # equal where two faults of a kind differ in severity alone


@dataclass(frozen=True)
class Entry:
    name: str
    faults: tuple[Fault, ...]
    setting: Hashable  # all but the faults and the speed
    speed: float
    wave: Floats  # the signal over one turn, divided by the speed

    def severity(self, kind: str | None) -> float:
        return next((fault.severity for fault in self.faults if fault.kind == kind), 0.0)


class Blend:
    """The weights that interpolate between rising knots."""

    def __init__(self, knots: list[float], level_at_zero: bool = False) -> None:
        start = "clamped" if level_at_zero and knots[0] == 0 and len(knots) > 2 else "not-a-knot"
        self.spline = CubicSpline(knots, np.eye(len(knots)), bc_type=(start, "not-a-knot")) if len(knots) > 1 else None

    def __call__(self, at: float | Floats, derivative: int = 0) -> Floats:
        if self.spline is None:
            return np.full((*np.shape(at), 1), 1.0 - derivative)
        return np.asarray(self.spline(at, derivative))


class Family:
    """Scenarios that differ only in speed and in the severity of `kind`, which is None for a lone scenario."""

    def __init__(self, kind: str | None, entries: list[Entry]) -> None:
        self.kind = kind
        self.entries = sorted(entries, key=lambda entry: entry.severity(kind))
        self.faults = self.entries[-1].faults
        self.kinds = frozenset(fault.kind for fault in self.faults)
        self.least, self.most = (self.entries[end].severity(kind) for end in (0, -1))
        self.bounds = (self.least / STRETCH, min(self.most * STRETCH, 1.0 if kind == "demagnetised" else np.inf))
        self.speeds = sorted({entry.speed for entry in entries})
        self.sheets = [[entry for entry in self.entries if entry.speed == speed] for speed in self.speeds]
        self.by_speed = Blend(self.speeds)
        # The ampere-turns of a short begin as the square of its turns.
        self.by_severity = [Blend([entry.severity(kind) for entry in sheet], kind == "shorted_turns")
                            for sheet in self.sheets]
        self.size = REFINEMENT * max(len(entry.wave) for entry in entries)

    @cached_property
    def members(self) -> list[Floats]:
        return [np.array([refined(entry.wave, self.size) for entry in sheet]) for sheet in self.sheets]

    def tables(self, severity: float, derivative: int = 0) -> Floats:
        """The wave over one turn, for each of the library's speeds."""
        return np.array([blend(severity, derivative) @ waves for blend, waves in zip(self.by_severity, self.members)])

    def shares(self, speed: float | Floats) -> Floats:
        """The factor on each table that gives the signal at that speed."""
        slowest, fastest = self.speeds[0], self.speeds[-1]
        reach = (STRETCH - 1) * (fastest - slowest)
        return np.asarray((self.by_speed(np.clip(speed, slowest - reach, fastest + reach)).T * speed).T)

    def nearest(self, severity: float) -> Entry:
        return min(self.entries, key=lambda entry: abs(entry.severity(self.kind) - severity))


def refined(wave: Floats, size: int) -> Floats:
    return np.fft.irfft(np.fft.rfft(wave)[:(len(wave) + 1) // 2], size) * size / len(wave)


def one_turn(results: Results, signal: Signal, row: int) -> Floats:
    wave = signal.row(row)
    positions = results.axes(signal.quantity, row)[0].values[np.isfinite(wave)]
    count = int(np.sum(np.abs(positions - positions[:1]) < 360 - 1e-6))
    if count < 16 or not np.allclose(np.diff(positions[:count]), 360 / count, rtol=0, atol=1e-6):
        raise BadInput(f"{results.path}: scenario {results.names[row]!r} does not cover one turn in even steps; run "
                       "the library with `positions_deg: {from: 0, to: 360, count: 720}` or the like")
    lines = np.fft.rfft(wave[:count])
    return np.fft.irfft(lines * np.exp(-1j * np.arange(len(lines)) * np.radians(positions[0])), count)


def read_entries(results: Results, signal: Signal) -> list[Entry]:
    if "diagnosis/severity" not in results.quantities:
        raise BadInput(f"{results.path}: this is no library of faults: it must be a study over positions_deg, and if "
                       "it has `outputs.keep`, that must list `diagnosis`")
    severities, variants = (results.quantity(f"diagnosis/{name}") for name in ("severity", "variant"))
    speeds, supplies = results.column("diagnosis/speed_rpm").values * RPM, results.column("diagnosis/supply").values
    swept = [column.values for column in results.swept
             if column.name.removeprefix("summary/").split(".")[0] not in ("faults", "speed_rpm", "supply")]
    rows = [row for row in range(len(speeds)) if results.done[row] and abs(speeds[row]) > 0]
    if not rows:
        raise BadInput(f"{results.path}: no scenario is finished and has a speed; give the library a speed_rpm")
    if len(rows) < len(speeds):
        warn(f"{results.path}: {len(speeds) - len(rows)} scenarios are unfinished or at rest, and are left out")
    kinds = severities.axes[0].names or []
    return [Entry(results.names[row],
                  tuple(Fault(*fault) for fault in zip(kinds, severities.row(row), variants.row(row)) if fault[1] > 0),
                  (supplies[row], *(values[row] for values in swept)), speeds[row],
                  one_turn(results, signal, row) / speeds[row]) for row in rows]


def distinct(results: Results, entries: list[Entry]) -> list[Entry]:
    kept: dict[Hashable, Entry] = {}
    peak = max(np.abs(entry.wave).max() for entry in entries)
    for entry in entries:
        twin = kept.setdefault((entry.faults, entry.setting, entry.speed), entry)
        if len(twin.wave) == len(entry.wave) and np.abs(twin.wave - entry.wave).max() > 1e-3 * peak:
            raise BadInput(f"{results.path}: scenarios {twin.name!r} and {entry.name!r} have the same faults, supply "
                           "and speed, but other signals; a library should hold one machine, or vary it by `sweep`")
    return list(kept.values())


def families_of(entries: list[Entry]) -> list[Family]:
    """A family for each fault that can grow, from the scenario without it where the library has that."""
    alike: dict[Hashable, list[Entry]] = defaultdict(list)
    growing: dict[tuple[str, float, Hashable], list[Entry]] = defaultdict(list)
    for entry in entries:
        alike[entry.faults, entry.setting].append(entry)
        for fault in entry.faults:
            if fault.kind not in COUNTED:
                others = tuple(other for other in entry.faults if other != fault)
                growing[fault.kind, fault.variant, (others, entry.setting)].append(entry)
    families = [Family(None, group) for group in alike.values() if all(f.kind in COUNTED for f in group[0].faults)]
    for (kind, _, without), group in growing.items():
        speeds = {entry.speed for entry in group}
        group = group + [entry for entry in alike.get(without, []) if entry.speed in speeds]
        families.append(Family(kind if len(group) > len(speeds) else None, group))
    return families


def read_library(results: Results, signal: Signal) -> list[Family]:
    entries = distinct(results, read_entries(results, signal))
    if not any(entry.faults for entry in entries):
        raise BadInput(f"{results.path}: no scenario has a fault; give the library scenarios with `faults`")
    power = sum(np.bincount(np.arange(len(entry.wave) // 2 + 1) > 0.4 * len(entry.wave),
                            np.abs(np.fft.rfft(entry.wave)) ** 2) for entry in entries)
    if np.asarray(power)[1] > 1e-3 * np.sum(power):
        warn(f"{results.path}: the positions are too few for the signal's sharpest features; run it with twice as many")
    return families_of(entries)
