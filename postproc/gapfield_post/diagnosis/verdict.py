"""From the best fit of every family to what can honestly be said."""
from dataclasses import dataclass, replace

import numpy as np

from .fitting import TURN, Fit, Measurement, fit_family, linearise
from .library import Family

# Two faults whose signals differ by less than this share of the fault's own are the same to any real measurement.
LIKENESS = 0.03
# The share of the whole signal that interpolation in the library may get wrong.
NUMERICAL_ERROR = 1e-3
# The share of the library's largest signal below which a recording is silent, however clean.
RESOLUTION = 1e-6


@dataclass(frozen=True)
class Verdict:
    best: Fit
    rivals: list[Fit]  # other faults that explain the recording as well
    others: list[Fit]  # the best fit of each remaining fault
    fits: bool
    interval: tuple[float, float]  # of the severity
    unseen: dict[str, float]  # where no fault stands out: the severity below which each may still be there
    noise: float  # rms
    samples: int

    def misfit(self, fit: Fit) -> float:
        """The rms of what the fit leaves, noise included."""
        return float(np.sqrt(fit.squares / self.samples))


def noise_variance(fit: Fit, data: Measurement) -> float:
    """The floor of the residual's spectrum, whose median a wrong fit's few lines do not move."""
    residual = linearise(fit, data)[0]
    window = np.hanning(len(residual))
    floor = np.median(np.abs(np.fft.rfft(residual * window)) ** 2) / (np.log(2) * (window @ window))
    return float(min(floor, residual.var()))


def best_of_each_fault(fits: list[Fit]) -> list[Fit]:
    kept: dict[frozenset[str], Fit] = {}
    for fit in sorted(fits, key=lambda fit: fit.squares):
        kept.setdefault(fit.family.kinds, fit)
    return list(kept.values())


def hidden_up_to(family: Family, healthy: Fit, data: Measurement, margin: float) -> float:
    """The family's worst severity that would leave a healthy recording as it is, within its noise."""
    has_own_speed = np.ptp(healthy.family.tables(0)) > 1e-3 * np.ptp(family.tables(family.most))
    rate = healthy.rate if has_own_speed else data.rate or family.speeds[-1]
    plain = linearise(healthy, data)[0]

    def shows(severity: float) -> bool:
        change = linearise(replace(healthy, family=family, severity=severity, rate=rate), data)[0] - plain
        return bool(change @ change > 2 * margin)
    low, high = 0.0, family.most
    if not shows(high) or abs(rate) * np.ptp(data.clock) < 0.99 * TURN:
        return np.inf
    for _ in range(12 if family.kind and family.least == 0 else 0):
        low, high = (low, (low + high) / 2) if shows((low + high) / 2) else ((low + high) / 2, high)
    return high


def severity_interval(best: Fit, near: list[Fit], variance: float) -> tuple[float, float]:
    """Two standard errors either way, widened to take in the same fault at other places or supplies."""
    alike = [fit for fit in near if (fit.family.kinds, fit.family.kind) == (best.family.kinds, best.family.kind)]
    ends = [np.clip(fit.severity + side * np.sqrt(variance * fit.sensitivity), *fit.family.bounds)
            for fit in [best, *alike] for side in (-2, 2)]
    return float(min(ends)), float(max(ends))


def diagnose(families: list[Family], whole: Measurement, tolerance: float) -> Verdict:
    data = whole.thinned()
    count = len(data.values)
    fits = [fit_family(family, data, whole.strongest_line) for family in families]
    closest = min(fits, key=lambda fit: fit.squares)
    loudest = max(float(np.std(entry.wave * entry.speed)) for family in families for entry in family.entries)
    noise = max(noise_variance(closest, whole), (RESOLUTION * loudest) ** 2)
    total = count * float(data.values.var())
    unexplained = max(closest.squares - count * noise, 0.0)
    signature = min((fit.squares for fit in fits if not fit.family.faults), default=total) - count * noise
    # What noise alone gains, at its luckiest, from a search over speeds, angles and severities.
    chance = (2 * np.log(count) + 20) * noise + NUMERICAL_ERROR ** 2 * total
    doubt = 8 * np.sqrt(count) * noise  # in `unexplained`, since the noise is itself an estimate
    margin = chance + LIKENESS ** 2 * max(signature, 0) + max(unexplained - doubt, 0)
    best = min(fits, key=lambda fit: fit.squares + float(margin) * len(fit.family.faults))
    near = [fit for fit in fits if fit.squares < best.squares + margin]
    unseen: dict[str, float] = {}
    rivals = [fit for fit in near if not fit.family.kinds >= best.family.kinds]
    for fit in fits if not best.family.faults else []:
        if len(fit.family.faults) == 1:
            limit = hidden_up_to(fit.family, best, data, margin)
            if limit == np.inf:
                rivals.append(replace(fit, severity=fit.family.most))
            elif fit.family.kind:
                unseen[fit.family.kind] = max(limit, unseen.get(fit.family.kind, 0))
    rivals = best_of_each_fault(rivals)
    named = {fit.family.kinds for fit in [best, *rivals]}
    return Verdict(best, rivals, [fit for fit in best_of_each_fault(fits) if fit.family.kinds not in named],
                   bool(unexplained <= doubt + chance + tolerance ** 2 * max(signature, 0)),
                   severity_interval(best, near, best.squares / count), unseen, float(np.sqrt(noise)), count)
