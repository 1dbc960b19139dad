"""Least squares: the severity, speed and start angle at which a family's wave is closest to a measured signal."""
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..results import Floats
from .library import REFINEMENT, Family

TURN = 2 * np.pi
MOST_SAMPLES = 20000
STARTS = 3


@dataclass(frozen=True)
class Measurement:
    """The rotor's angle is `phase + rate * clock`, and its speed `rate * pace`. The clock is the time from the
    middle of the record, with a pace of 1; or else the measured angle, with its speed as the pace."""

    clock: Floats
    pace: float | Floats
    values: Floats
    rate: float | None  # if it is known, or nearly
    exact_rate: bool

    def thinned(self) -> "Measurement":
        """A long record's samples are drawn at random, which no harmonic can alias on."""
        if len(self.clock) <= MOST_SAMPLES:
            return self
        kept = np.sort(np.random.default_rng(0).choice(len(self.clock), MOST_SAMPLES, replace=False))
        return replace(self, clock=self.clock[kept], values=self.values[kept],
                       pace=self.pace[kept] if isinstance(self.pace, np.ndarray) else self.pace)

    @cached_property
    def even(self) -> Floats:
        rising = slice(None, None, 1 if self.clock[-1] > self.clock[0] else -1)
        clock = self.clock[rising]
        return np.interp(np.linspace(clock[0], clock[-1], len(clock)), clock, self.values[rising])

    @cached_property
    def strongest_line(self) -> float:
        """In radians for each unit of the clock."""
        count = len(self.clock)
        padding = 8 if count < 100000 else 2
        size = 1 << (padding * count).bit_length()
        lines = np.abs(np.fft.rfft((self.even - self.even.mean()) * np.sin(np.linspace(0, np.pi, count)), size))
        return float(TURN * (1 + np.argmax(lines[1:])) * (count - 1) / (size * np.ptp(self.clock)))


@dataclass(frozen=True)
class Fit:
    family: Family
    severity: float
    rate: float
    phase: float
    squares: float = np.inf  # of the residual, summed
    sensitivity: float = 0.0  # the variance of the severity, for noise of variance 1


def linearise(fit: Fit, data: Measurement) -> tuple[Floats, Floats]:
    """The residual, and the model's slopes by severity, phase and rate, all less their means: probes have offsets."""
    family = fit.family
    place = (fit.phase + fit.rate * data.clock) * (family.size / TURN)
    floor = np.floor(place)
    share = place - floor
    below = floor.astype(np.intp) % family.size
    above = (below + 1) % family.size
    model, by_phase, by_severity = np.zeros((3, len(place)))
    for factor, table, growth in zip(family.shares(fit.rate * data.pace).T, family.tables(fit.severity),
                                     family.tables(fit.severity, 1)):
        rise = table[above] - table[below]
        model += factor * (table[below] + share * rise)
        by_phase += factor * rise * (family.size / TURN)
        by_severity += factor * (growth[below] + share * (growth[above] - growth[below]))
    slopes = np.array([by_severity, by_phase, (by_phase * data.clock + model / fit.rate) * (not data.exact_rate)])
    residual = data.values - model
    return residual - residual.mean(), slopes - slopes.mean(axis=1, keepdims=True)


def inverse_normal(slopes: Floats) -> Floats:
    normal = slopes @ slopes.T
    norms = np.maximum(np.sqrt(np.diag(normal)), 1e-60)
    return np.asarray(np.linalg.inv(normal / np.outer(norms, norms) + 1e-9 * np.eye(3)) / np.outer(norms, norms))


def newton_step(fit: Fit, residual: Floats, slopes: Floats) -> Floats:
    step = inverse_normal(slopes) @ (slopes @ residual)
    allowed = np.clip(fit.severity + step[0], *fit.family.bounds) - fit.severity if fit.family.kind else 0.0
    if allowed != step[0] and fit.family.kind:
        held = slopes * [[0], [1], [1]]
        step = inverse_normal(held) @ (held @ (residual - allowed * slopes[0]))
    most = np.array([np.inf, 0.5, 0.05 * abs(fit.rate)])
    return np.asarray(np.clip([allowed, step[1], step[2]], -most, most))


def polish(fit: Fit, data: Measurement) -> Fit:
    """Gauss-Newton, with shorter steps where a whole one does harm."""
    residual, slopes = linearise(fit, data)
    fit = replace(fit, squares=float(residual @ residual))
    step = newton_step(fit, residual, slopes)
    for _ in range(30):
        promise = step @ slopes
        if promise @ promise <= 0.1 * fit.squares / len(residual):
            break
        trial = Fit(fit.family, fit.severity + step[0], fit.rate + step[2], fit.phase + step[1])
        new_residual, new_slopes = linearise(trial, data)
        squares = float(new_residual @ new_residual)
        if squares < fit.squares:
            settled = squares > 0.9999 * fit.squares
            fit, residual, slopes = replace(trial, squares=squares), new_residual, new_slopes
            step = newton_step(fit, residual, slopes) * (not settled)
        else:
            step = step / 3
    return replace(fit, sensitivity=inverse_normal(slopes)[0, 0] if fit.family.kind else 0.0)


def probes(family: Family) -> list[float]:
    """Severities whose waves stand for the family in the first search."""
    mildest = next((entry.severity(family.kind) for entry in family.entries if entry.severity(family.kind)), 0.0)
    return sorted({mildest, family.most})


def strong_orders(family: Family) -> list[int]:
    """The orders, per turn, that may be the strongest in a recording; the likeliest first."""
    waves = np.concatenate([family.tables(severity)[:, ::REFINEMENT] for severity in probes(family)])
    lines = np.abs(np.fft.rfft(waves))[:, 1:]
    strength = (lines / (lines.max(axis=1, keepdims=True) + 1e-300)).max(axis=0)
    return [int(k) + 1 for k in np.argsort(-strength) if strength[k] > 0.5][:40] or [1]


def candidate_rates(family: Family, data: Measurement, line: float) -> list[Floats]:
    """Groups of rates, each round one guess at the order of the recording's strongest line."""
    order = strong_orders(family)[0]
    resolution = TURN / float(np.ptp(data.clock))
    if data.rate is not None:
        steps = 0 if data.exact_rate else min(int(0.03 * abs(data.rate) * order / (0.2 * resolution)) + 1, 40)
        near = [np.copysign(line / k, data.rate) for k in strong_orders(family) if steps]
        scan = data.rate + np.arange(-steps, steps + 1) * min(0.2 * resolution / order, 0.03 * abs(data.rate))
        return [np.append(scan, [rate for rate in near if abs(rate / data.rate - 1) < 0.03])]
    lines = line + np.array([-0.4, -0.2, 0, 0.2, 0.4]) * min(resolution, line)
    return [np.copysign(lines / k, family.speeds[-1]) for k in strong_orders(family)]


def best_alignment(family: Family, data: Measurement, rates: Floats, waves: Floats) -> Fit:
    """Tries every start angle at once, for each rate: with the samples binned by angle, the products with a wave and
    the wave's own squares are circular correlations. A free gain stands in for the severity."""
    size = waves.shape[-1]
    severities = probes(family)
    values = data.values - data.values.mean()
    bins = np.rint(np.outer(rates, data.clock) * (size / TURN)).astype(np.intp) % size
    pace = np.broadcast_to(data.pace / np.mean(data.pace), values.shape)
    sums, counts = (np.conj(np.fft.rfft([np.bincount(row, weights, size) for row in bins]))
                    for weights in (values * pace, pace * pace))
    wave = family.shares(rates[len(rates) // 2] * float(np.mean(data.pace))) @ waves
    products = np.fft.irfft(np.fft.rfft(wave)[:, None] * sums, size)
    squares = np.fft.irfft(np.fft.rfft(wave * wave)[:, None] * counts, size)
    gain = np.clip(products / np.maximum(squares, 1e-300), 0, 3)
    misfit = gain * (gain * squares - 2 * products)
    probe, rate, shift = np.unravel_index(np.argmin(misfit), misfit.shape)
    return Fit(family, severities[probe], rates[rate], TURN * int(shift) / size, misfit[probe, rate, shift])


def try_other_poles(fit: Fit, data: Measurement) -> Fit:
    """A phase's signal is nearly the same one period on; only the fault's small part of it tells which period."""
    lines = np.abs(np.fft.rfft(fit.family.tables(fit.severity)[0, ::REFINEMENT]))[1:] ** 2
    order = int(np.argmax(lines)) + 1
    if not fit.family.faults or order == 1 or lines[order - 1::order].sum() < 0.8 * lines.sum():
        return fit

    def promise(start: Fit) -> float:
        residual, slopes = linearise(start, data)
        left = residual - newton_step(start, residual, slopes) @ slopes
        return float(left @ left)
    other = polish(min([replace(fit, phase=fit.phase + TURN * k / order) for k in range(1, order)], key=promise), data)
    return other if other.squares < fit.squares else fit


def fit_family(family: Family, data: Measurement, line: float) -> Fit:
    waves = np.array([family.tables(severity)[:, ::REFINEMENT // 2] for severity in probes(family)])
    starts = [best_alignment(family, data, rates, waves) for rates in candidate_rates(family, data, line)]
    starts.sort(key=lambda start: start.squares)
    best = min((polish(start, data) for start in starts[:STARTS]), key=lambda fit: fit.squares)
    return try_other_poles(best, data)
