"""GetDP on one position of a scenario: its answer for `crosscheck`, and its time for the benchmark."""
import math
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from ..results import Floats
from .getdp import read_tables, run_getdp, solve, write_problem
from .mesh import write_mesh
from .regions import draw
from .scenario import Scenario, solve_scenario
from .steel import Steel

REPEATS = 3


@dataclass(frozen=True)
class Answer:
    values: dict[str, Floats]
    nodes: int
    mesh_seconds: float
    solve_seconds: float


def answer(scenario: Scenario, index: int, fineness: float, steel: Steel | None, folder: Path) -> Answer:
    """Leaves the mesh and the problem in the folder."""
    drawing, load = draw(scenario.machine, math.radians(scenario.positions[index]), bool(steel)), scenario.load(index)
    start = time.perf_counter()
    nodes = write_mesh(drawing, fineness, folder / "model.msh")
    meshing = time.perf_counter() - start
    write_problem(drawing, load, steel, folder)
    solving = solve(folder)
    return Answer(read_tables(folder, load), nodes, meshing, solving)


def getdp_seconds(study: Path, scenario: str | None, fineness: float) -> float:
    """For the scenario's first position: the best of three, without meshing and without GetDP's start-up."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        first = answer(solve_scenario(study, scenario, (), folder), 0, fineness, None, folder)
        best = min([first.solve_seconds, *(solve(folder) for _ in range(REPEATS - 1))])
        (folder / "empty.pro").write_text("Resolution {}\n")
        return best - min(run_getdp(folder, "empty.pro")[0] for _ in range(REPEATS))
