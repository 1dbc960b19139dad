"""Tooth forces as a Universal File: units (164), a cylindrical frame (2420), nodes (2411) and time records (58)."""
import cmath
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..errors import BadInput
from ..files import replacing
from ..machine import Part
from ..results import Floats, Results, printable

TIME, EXCITATION_FORCE = 17, 13  # the format's codes for what an axis holds
RADIAL, TANGENTIAL, ABOUT_Z = 1, 2, 6  # and for directions in a cylindrical frame


def dataset(number: int, lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in (f"{-1:6d}", f"{number:6d}", *lines, f"{-1:6d}"))


def label(text: str) -> str:
    """A line of text must be ASCII, must not be empty, and must not look like the end of a dataset."""
    line = " ".join(printable(text).split()).encode("ascii", "replace").decode()[:80]
    return "NONE" if line in ("", "-1") else line


def doubles(*values: float) -> str:
    return "".join(f"{value:25.16E}" for value in values).replace("E", "D")


def tooth_roots(stator: Part) -> list[complex]:
    """Where each tooth's axis is level with the slots' bottom: the point that its moment is taken about."""
    bottoms = sorted((cell for cell in stator.cells if cell.slot and cell.last), key=lambda cell: cell.slot)
    centres = [(cell.box.start + cell.box.end) / 2 for cell in bottoms]
    radius = bottoms[0].box.outer if stator.away > 0 else bottoms[0].box.inner
    return [cmath.rect(radius, own + ((following - own) % math.tau or math.tau) / 2)
            for own, following in zip(centres, centres[1:] + centres[:1])]


def geometry(roots: list[complex]) -> Iterator[str]:
    yield dataset(164, [f"{1:10d}{'SI':20}{2:10d}", doubles(1, 1, 1), doubles(273.15)])
    yield dataset(2420, [f"{1:10d}", "stator", f"{1:10d}{0:10d}{8:10d}", "cartesian",
                         *(doubles(*row) for row in np.eye(4, 3)),
                         f"{2:10d}{1:10d}{8:10d}", "cylindrical", *(doubles(*row) for row in np.eye(4, 3))])
    yield dataset(2411, (line for node, root in enumerate(roots, 1)
                         for line in (f"{node:10d}{1:10d}{2:10d}{11:10d}", doubles(root.real, root.imag, 0))))


def function_lines(times: Floats, values: Floats, number: int, tooth: int, direction: int) -> Iterator[str]:
    """Records 6 to 12, with values in double precision."""
    step = float(times[-1] - times[0]) / (len(times) - 1)
    even = bool(np.allclose(np.diff(times), step, rtol=1e-6, atol=0))
    yield f"{1:5d}{number:10d}{0:5d}{0:10d} {'tooth':10}{tooth:10d}{direction:4d} {'NONE':10}{0:10d}{0:4d}"
    yield f"{4:10d}{len(times):10d}{even:10d}{times[0] * even:13.5E}{step * even:13.5E}{0:13.5E}"
    load = (EXCITATION_FORCE, 1, 1, "Moment", "N m") if direction == ABOUT_Z else (EXCITATION_FORCE, 0, 1, "Force", "N")
    for code, length, force, name, unit in ((TIME, 0, 0, "Time", "s"), load, *[(0, 0, 0, "NONE", "NONE")] * 2):
        yield f"{code:10d}{length:5d}{force:5d}{0:5d} {name:20} {unit:20}"
    fields = [f"{value:20.12E}" if even else f"{time:13.5E}{value:20.12E}"
              for time, value in zip(times.tolist(), values.tolist())]
    across = 4 if even else 2
    yield from ("".join(fields[start:start + across]) for start in range(0, len(fields), across))


def write_uff(path: Path, results: Results, row: int) -> None:
    if "teeth/force_N" not in results.quantities:
        raise BadInput(f"{results.path}: it holds no tooth forces; run the study with `--set outputs.teeth=true`")
    force, machine = results.quantity("teeth/force_N"), results.machine(row)
    samples, forces, speed = results.axes(force, row)[0], force.row(row), machine.facts["speed_rpm"]
    if len(samples.values) < 2 or (samples.unit != "s" and not speed) or not np.isfinite(forces).any():
        raise BadInput(f"{results.path}: scenario {results.names[row]!r} gives no record in time; that needs "
                       "`outputs.teeth`, two or more positions and a `speed_rpm`")
    times = samples.values if samples.unit == "s" else samples.values / (6 * speed)
    rising = np.argsort(times)[:np.isfinite(times).sum()]
    records = {(RADIAL, "radial force"): forces[..., 0], (TANGENTIAL, "tangential force"): forces[..., 1]}
    if "teeth/moment_Nm" in results.quantities:
        records[ABOUT_Z, "moment"] = results.quantity("teeth/moment_Nm").row(row)
    roots, titles = tooth_roots(machine.stator), [label(results.attribute("title")), "NONE", label(results.names[row])]
    with replacing(path, results.path) as draft, draft.open("w", encoding="ascii") as file:
        file.writelines(geometry(roots))
        for tooth in range(len(roots)):
            for k, ((direction, words), values) in enumerate(records.items(), tooth * len(records) + 1):
                lines = function_lines(times[rising], values[rising, tooth], k, tooth + 1, direction)
                file.write(dataset(58, [f"Tooth {tooth + 1}, {words}", *titles, "NONE", *lines]))
