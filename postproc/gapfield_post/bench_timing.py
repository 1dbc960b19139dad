"""Timing whole runs of the gapfield command, and finding the benchmark's studies."""
import os
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from .bench_page import Page
from .errors import Failure
from .solver import find_gapfield

ROOT = Path(__file__).resolve().parents[2]
REFERENCE, STUDIES = ROOT / "tests/reference", ROOT / "tests/bench"
SLOT_OPENING = "machine.stator.slots.sections.1.width_deg"
ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_rmaps_base_oversubscribe": "1", "OPENBLAS_NUM_THREADS": "1"}

Study = dict[str, Any]


def reference_study(name: str, scenario: str | None = None, **changes: Any) -> Study:
    """One scenario of a reference study, by default its first, with the default outputs."""
    study: Study = yaml.safe_load((REFERENCE / f"{name}.yaml").read_text(encoding="utf-8"))
    study.pop("outputs", None)
    chosen = next(entry for entry in study.pop("scenarios") if scenario in (None, entry["name"]))
    chosen.pop("outputs", None)
    return {**study, "scenarios": [chosen], **changes}


def span(first: float, last: float, count: int) -> dict[str, float]:
    return {"from": first, "to": last, "count": count}


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@dataclass(order=True)
class Timing:
    seconds: float
    megabytes: float  # the most that any rank held


@dataclass
class Bench:
    folder: Path
    page: Page

    @property
    def output(self) -> Path:
        return self.folder / "results.h5"

    def write(self, study: Study | Path) -> Path:
        if isinstance(study, Path):
            return study
        path = self.folder / "study.yaml"
        path.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
        return path

    def time(self, words: Sequence[str | Path], ranks: int = 1) -> Timing:
        """The whole process: launch, start-up and writing included."""
        peaks = self.folder / "peaks"
        peaks.write_text("")
        launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, "time", "-f", "%M", "-a", "-o", str(peaks), find_gapfield(), *map(str, words)]
        start = time.perf_counter()
        done = subprocess.run(command, env={**os.environ, **ENVIRONMENT}, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode:
            raise Failure(done.stderr.strip())
        return Timing(seconds, max(map(int, peaks.read_text().split())) * 1024 / 1e6)

    def run(self, study: Study | Path, *flags: str, ranks: int = 1, repeats: int = 2) -> Timing:
        """The best of several runs. The last leaves its results in `output`."""
        timings = []
        for _ in range(repeats):
            self.output.unlink(missing_ok=True)
            timings.append(self.time(["run", self.write(study), "-o", self.output, *flags], ranks))
        return min(timings)
