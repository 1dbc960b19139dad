"""The three solvers on a large eccentric generator, and the size at which Krylov overtakes the direct method."""
import re
import subprocess
import sys
from dataclasses import dataclass

import yaml

from .bench_page import at_least, at_most, number_text, seconds_text
from .bench_timing import ENVIRONMENT, ROOT, Bench, Study, one_core
from .solver import run_gapfield

DGEMM = """
import time, numpy
a = numpy.random.default_rng(0).random((3000, 3000))
b, best = a.copy(), 1e9
for _ in range(3):
    start = time.perf_counter()
    a @ b
    best = min(best, time.perf_counter() - start)
print(2 * 3000 ** 3 / best)
"""


def generator(poles: int, positions: int) -> Study:
    """The example, cut down to so many poles of the same size. No two positions are a period apart."""
    study: Study = yaml.safe_load((ROOT / "inputs/wind-eccentric.yaml").read_text(encoding="utf-8"))
    stator, rotor = study["machine"]["stator"], study["machine"]["rotor"]
    share = poles / rotor["magnets"]["count"]
    gap = stator["radius_mm"] - rotor["radius_mm"]
    stator["radius_mm"] *= share
    rotor["radius_mm"] = stator["radius_mm"] - gap
    stator["slots"]["count"], rotor["magnets"]["count"] = 3 * poles, poles
    for arc in [*stator["slots"]["sections"], rotor["magnets"]]:
        arc["width_deg"] /= share
    return {**study, "positions_deg": [(k + 0.5) / positions / share for k in range(positions)],
            "supply": {"kind": "fixed", "currents_A": {"A": 400, "B": -200, "C": -200}}}


@dataclass
class Plan:
    unknowns: int
    solver: str


def plan_of(bench: Bench, study: Study) -> Plan:
    text = run_gapfield(["check", str(bench.write(study))])
    return Plan(int(re.findall(r"(\d+) unknowns", text)[0]), re.findall(r"Solver +(\w+)", text)[0])


def dgemm_rate() -> float:
    """In a process of its own, so that BLAS has one thread."""
    settings = [f"{name}={value}" for name, value in ENVIRONMENT.items()]
    return float(subprocess.check_output(["env", *settings, sys.executable, "-c", DGEMM]))


def measure_large(bench: Bench) -> None:
    positions = 4
    study = generator(96, positions)
    with one_core():
        alone = bench.run(study, "--solver", "lapack", repeats=1)
        krylov = bench.run(study, "--solver", "krylov")
        peak = dgemm_rate()
    shared = bench.run(study, "--solver", "scalapack", "--group-size", "2", ranks=2, repeats=1)
    gain, memory = alone.seconds / shared.seconds, shared.megabytes / alone.megabytes
    unknowns = plan_of(bench, study).unknowns
    rate = positions * unknowns ** 3 / 3 / alone.seconds
    for label, timing in [("LAPACK, 1 rank", alone), ("ScaLAPACK, 2 ranks", shared), ("Krylov, 1 rank", krylov)]:
        bench.page.put_row("large", label, seconds_text(timing.seconds), f"{timing.megabytes:,.0f} MB")
    bench.page.put_row("large ratios", "Speed of ScaLAPACK over LAPACK's", number_text(gain), at_least(gain, 1.6))
    bench.page.put_row("large ratios", "Memory of a ScaLAPACK rank over LAPACK's", number_text(memory),
                       at_most(memory, 0.65))
    rates = f"{unknowns:,} unknowns; {rate / 1e9:.0f} of {peak / 1e9:.0f} GFLOP/s"
    bench.page.put_row("large ratios", "LAPACK's rate over `dgemm`'s", f"{number_text(rate / peak)} ({rates})",
                       at_least(rate / peak, 0.5))


def seconds_per_position(bench: Bench, poles: int, solver: str) -> float:
    more = max(3, 2400 // poles ** 2)
    few, many = (bench.run(generator(poles, count), "--solver", solver).seconds for count in (1, 1 + more))
    return (many - few) / more


def measure_crossover(bench: Bench) -> None:
    bench.page.clear_rows("crossover")
    for poles in (2, 4, 6, 12, 24, 48):
        with one_core():
            direct, krylov = (seconds_per_position(bench, poles, solver) for solver in ("lapack", "krylov"))
        plan = plan_of(bench, generator(poles, 1))
        bench.page.put_row("crossover", f"{plan.unknowns:,}", seconds_text(direct), seconds_text(krylov),
                           number_text(direct / krylov), f"`{plan.solver}`")
