"""Writing GetDP's problem for a drawing, running it, and reading its tables."""
import cmath
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import Failure
from ..machine import MM
from ..results import Floats
from ..solver import one_process_environment
from .mesh import GAUGE
from .regions import Drawing, Region
from .steel import MU0, Steel

MOST_STEPS = 60  # of Newton's method
TABLES = ("torque.txt", "force.txt", "linkage.txt", "bars.txt", "steps.txt")


@dataclass(frozen=True)
class Load:
    """The current of each source, by its role and number; peak phasors if the field alternates."""

    currents: Mapping[tuple[str, int], complex]
    hertz: float = 0.0
    slip: float = 0.0


def number(value: complex) -> str:
    return f"Complex[{value.real!r}, {value.imag!r}]" if value.imag else f"({float(value.real)!r})"


def vector(point: complex) -> str:
    return f"Vector[{point.real!r}, {point.imag!r}, 0]"


def listed(values: Sequence[float]) -> str:
    return "{" + ", ".join(map(repr, values)) + "}"


def remanence_of(region: Region) -> str:
    """Its patches are one magnet and the losses of that magnet."""
    magnet, strength = region.patches[0], sum(patch.weight * patch.strength for patch in region.patches)
    axis, arm = magnet.axis + region.turn, f"(XYZ[] - {vector(region.centre)})"
    from_axis = f"Atan2[{arm} * {vector(cmath.rect(1, axis) * 1j)}, {arm} * {vector(cmath.rect(1, axis))}]"
    direction = f"{number(axis + magnet.tilt)} + {number(1 + magnet.twist)} * {from_axis}"
    return f"{number(strength)} * Vector[Cos[{direction}], Sin[{direction}], 0]"


def is_magnet(region: Region) -> bool:
    return any(patch.is_magnet for patch in region.patches)


def phase_in(drawing: Drawing, region: Region) -> int:
    """From 1; 0 if the region holds no coil side."""
    return next((drawing.machine.phase_of(patch) + 1 for patch in region.patches if patch.role == "path"), 0)


def groups(drawing: Drawing, bars: int) -> Iterator[str]:
    def group(name: str, test: Callable[[Region], object]) -> str:
        return f"{name} = Region[{listed([k for k, region in enumerate(drawing.regions, 1) if test(region)])}];"

    yield f"GaugePoint = Region[{GAUGE}];"
    yield group("Domain", lambda region: True)
    yield group("Linear", lambda region: not region.is_steel)
    yield group("Steel", lambda region: region.is_steel)
    yield group("Band", lambda region: region.is_band)
    yield group("Magnets", is_magnet)
    yield group("Coils", lambda region: phase_in(drawing, region))
    yield group("Bars", lambda region: region.bar)
    for phase in range(1, len(drawing.machine.phases) + 1):
        yield group(f"Phase_{phase}", lambda region: phase_in(drawing, region) == phase)
    for bar in range(1, bars + 1):
        yield group(f"Bar_{bar}", lambda region: region.bar == bar)


def materials(drawing: Drawing, load: Load) -> Iterator[str]:
    for k, region in enumerate(drawing.regions, 1):
        yield f"nu[Region[{k}]] = {1 / (MU0 * region.permeability)!r};"
        if is_magnet(region):
            yield f"remanence[Region[{k}]] = {remanence_of(region)};"
        if region.bar:
            yield f"sigma[Region[{k}]] = {number(region.conductivity * load.slip)};"
        if phase_in(drawing, region):
            sides = [(patch, patch.strength / patch.box.area) for patch in region.patches]
            turns = sum(turns for patch, turns in sides if patch.role == "path") / drawing.machine.facts["paths"]
            density = sum(turns * load.currents.get((patch.role, patch.source), 0) for patch, turns in sides)
            yield f"turns[Region[{k}]] = {number(turns)}; density[Region[{k}]] = {number(density)};"


def steel_law(steel: Steel) -> Iterator[str]:
    yield f"Law = {listed(np.column_stack(steel.reluctivity()).ravel().tolist())};"
    yield "SteelNu[] = InterpolationLinear[SquNorm[$1]]{List[Law]};"
    yield "SteelTangent[] = 2 * dInterpolationLinear[SquNorm[$1]]{List[Law]} * SquDyadicProduct[$1];"
    yield f"MostSteps = {MOST_STEPS}; Relaxations = {listed([0.5**k for k in range(10)])};"


def write_problem(drawing: Drawing, load: Load, steel: Steel | None, folder: Path) -> None:
    machine = drawing.machine
    length = machine.facts["length_mm"] * MM
    bars = max(region.bar for region in drawing.regions) if load.hertz else 0
    scale = machine.stator.away * length / (MU0 * (drawing.band[1] - drawing.band[0])) / (2 if load.hertz else 1)
    lines = ["Group {", *groups(drawing, bars), "}", "Function {",
             f"Length = {length!r}; StressScale = {scale!r}; Centre[] = {vector(drawing.rotor_centre)};",
             f"Hertz = {load.hertz!r}; PhaseCount = {len(machine.phases)}; BarCount = {bars};",
             f"Conducts = {int(bool(load.hertz and load.slip))};",
             *materials(drawing, load), *(steel_law(steel) if steel else ()), "}", ""]
    (folder / "machine.pro").write_text("\n".join(lines))
    shutil.copyfile(Path(__file__).with_name("model.pro"), folder / "model.pro")


def find_getdp() -> str:
    found = shutil.which("getdp")
    if not found:
        raise Failure("gapfield-post: this needs the program getdp; `make deps` installs it")
    return os.path.abspath(found)


def run_getdp(folder: Path, *arguments: str) -> tuple[float, str]:
    """Its wall time, and its complaint if it failed."""
    start = time.perf_counter()
    done = subprocess.run([find_getdp(), *arguments], cwd=folder, env=one_process_environment(),
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    failed = done.returncode or "Error" in done.stderr
    return time.perf_counter() - start, (done.stderr.strip()[-500:] or f"status {done.returncode}") if failed else ""


def solve(folder: Path) -> float:
    """Returns the wall time, start-up included."""
    for name in TABLES:
        (folder / name).unlink(missing_ok=True)
    seconds, complaint = run_getdp(folder, "model.pro", "-msh", "model.msh", "-solve", "Solve", "-v", "2")
    if complaint:
        raise Failure(f"GetDP failed: {complaint}")
    if (folder / "steps.txt").exists() and not float((folder / "steps.txt").read_text()) < MOST_STEPS:
        raise Failure(f"GetDP's field in the steel did not settle in {MOST_STEPS} steps; try a smoother B-H curve")
    return seconds


def read_tables(folder: Path, load: Load) -> dict[str, Floats]:
    """By the names of gapfield's datasets."""
    tables = {name: np.loadtxt(folder / name, ndmin=2) for name in TABLES[:4] if (folder / name).exists()}
    values = {"torque_Nm": tables["torque.txt"][0, 1:2], "force_N": tables["force.txt"][0, 1:3]}
    if load.hertz:
        for name, table in (("flux_linkage_rms_Wb", "linkage.txt"), ("bar_current_rms_A", "bars.txt")):
            values[name] = np.hypot(tables[table][:, 1], tables[table][:, 2]) / np.sqrt(2)
    elif "linkage.txt" in tables:
        values["flux_linkage_Wb"] = tables["linkage.txt"][:, 1]
    return values
