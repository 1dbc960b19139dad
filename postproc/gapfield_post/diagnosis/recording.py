"""A measured signal, read by `gapfield recording`, so that one reader serves the waveform supply and this."""
import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import BadInput
from ..results import Floats
from ..solver import run_gapfield

FEWEST_SAMPLES = 64


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str
    values: Floats


@dataclass(frozen=True)
class Recording:
    path: Path
    time: Floats
    channels: list[Channel]
    angle: Floats | None  # the rotor's, in radians


def read_recording(path: Path, flags: Sequence[str]) -> Recording:
    lines = run_gapfield(["recording", *flags, str(path.absolute() if str(path).startswith("-") else path)]).split("\n")
    names, units = csv.reader(lines[:2])
    columns = np.loadtxt(lines[2:], delimiter=",", ndmin=2).T
    if columns.shape[1] < FEWEST_SAMPLES:
        raise BadInput(f"{path}: a diagnosis needs at least {FEWEST_SAMPLES} samples, and this has {columns.shape[1]}")
    angle = np.radians(columns[-1]) if (names[-1], units[-1]) == ("angle", "deg") else None
    signals = range(1, len(names) - (angle is not None))
    return Recording(path, columns[0], [Channel(names[k].lstrip("'"), units[k], columns[k]) for k in signals], angle)
