"""From the best fit of every family to what can honestly be said."""
from dataclasses import dataclass, replace

import numpy as np

from .fitting import Fit, Measurement, fit_family, linearise
from .library import Family

# Two faults whose signals differ by less than this share of the fault's own are the same to any real measurement.
LIKENESS = 0.03
# The share of the whole signal that interpolation in the library may get wrong.
NUMERICAL_ERROR = 1e-3


@dataclass(frozen=True)
class Verdict:
    best: Fit
    rivals: list[Fit]  # other faults that explain the recording as well
    others: list[Fit]  # the best fit of each remaining fault
    fits: bool
    interval: tuple[float, float]  # of the severity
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


def hides(fit: Fit, healthy: Fit, data: Measurement, margin: float) -> bool:
    """Whether even the family's worst fault would leave the signal as it is."""
    rate = healthy.rate if np.ptp(healthy.family.tables(0)) > 1e-3 * np.ptp(fit.family.tables(fit.family.most)) else None
    worst = replace(healthy, family=fit.family, severity=fit.family.most, rate=rate or data.rate or fit.family.speeds[-1])
    residual = linearise(worst, data)[0]
    return bool(residual @ residual < healthy.squares + margin)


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
    noise = noise_variance(closest, whole)
    total = count * float(data.values.var())
    unexplained = max(closest.squares - count * noise, 0.0)
    signature = min((fit.squares for fit in fits if not fit.family.faults), default=total) - count * noise
    # What noise alone gains, at its luckiest, from a search over speeds, angles and severities.
    chance = (2 * np.log(count) + 20) * noise + NUMERICAL_ERROR ** 2 * total
    doubt = 8 * np.sqrt(count) * noise  # in `unexplained`, since the noise is itself an estimate
    margin = chance + LIKENESS ** 2 * max(signature, 0) + max(unexplained - doubt, 0)
    best = min(fits, key=lambda fit: fit.squares + margin * len(fit.family.faults))
    near = [fit for fit in fits if fit.squares < best.squares + margin]
    if best.family.faults:
        rivals = [fit for fit in near if not fit.family.kinds >= best.family.kinds]
    else:
        rivals = [fit for fit in near if len(fit.family.faults) == 1 and hides(fit, best, data, margin)]
    rivals = best_of_each_fault(rivals)
    named = {fit.family.kinds for fit in [best, *rivals]}
    return Verdict(best, rivals, [fit for fit in best_of_each_fault(fits) if fit.family.kinds not in named],
                   bool(unexplained <= doubt + chance + tolerance ** 2 * max(signature, 0)),
                   severity_interval(best, near, best.squares / count), float(np.sqrt(noise)), count)
