"""gapfield beside GetDP, on one core."""
import json
from dataclasses import dataclass
from functools import cache

import h5py
import numpy as np
from numpy.typing import NDArray

from .bench_page import at_least, at_most, number_text, seconds_text
from .bench_timing import REFERENCE, SLOT_OPENING, STUDIES, Bench, one_core, reference_study, span
from .crosscheck.peer import getdp_seconds
from .errors import Failure

# About the coarsest quadratic mesh on which GetDP meets the reference's tolerance on torque; 0.5 for the rest.
FINENESS = {"surface-dual-24s4p": 0.7, "switching-8s15r": 0.7, "eccentric-surface-12s4p": 0.35, "cage-5ph": 0.35}


@cache
def peer_seconds(name: str, scenario: str | None = None) -> float:
    return getdp_seconds(REFERENCE / f"{name}.yaml", scenario, FINENESS.get(name, 0.5))


@dataclass
class SweepRace:
    """A sweep from a reference scenario, whose torque must come out right. The figure is a ratio per position."""
    label: str
    reference: str
    scenario: str
    turn_deg: float
    positions: int
    swept: dict[str, dict[str, float]]
    target: float

    def check_torque(self, torque: NDArray[np.float64], positions_deg: list[float]) -> None:
        expected = json.loads((REFERENCE / f"{self.reference}.json").read_text())[self.scenario]["torque_Nm"]
        columns = [round(angle * self.positions / self.turn_deg) for angle in positions_deg]
        if not np.isfinite(torque).all() or abs(torque[0, columns] - expected["values"]).max() > expected["tolerance"]:
            raise Failure("the torque does not match the reference")

    def run(self, bench: Bench) -> None:
        study = reference_study(self.reference, self.scenario, sweep=self.swept)
        seconds = bench.run({**study, "positions_deg": span(0, self.turn_deg, self.positions)}).seconds
        with h5py.File(bench.output) as results:
            torque = results["torque_Nm"][:]
        self.check_torque(torque, study["positions_deg"])
        own, peer = seconds / torque.size, peer_seconds(self.reference, self.scenario)
        bench.page.put_row("sweeps", self.label, f"{len(torque)} × {self.positions}", seconds_text(own),
                           seconds_text(peer), number_text(peer / own), at_least(peer / own, self.target))


@dataclass
class StudyRace:
    """A whole study from tests/bench. The figure is its time in GetDP positions of a reference machine."""
    label: str
    study: str
    reference: str
    target: float

    def run(self, bench: Bench) -> None:
        own, peer = bench.run(STUDIES / f"{self.study}.yaml").seconds, peer_seconds(self.reference)
        bench.page.put_row("studies", self.label, seconds_text(own), f"{seconds_text(peer)} (`{self.reference}`)",
                           number_text(own / peer), at_most(own / peer, self.target))


RACES: dict[str, SweepRace | StudyRace] = {
    "surface": SweepRace("Surface magnets, open phase", "surface-dual-24s4p", "a2-open", 180, 360,
                         {SLOT_OPENING: span(2, 2.99, 100)}, 20000),
    "inset": SweepRace("Inset magnets", "inset-12s4p", "radial-loaded", 180, 360,
                       {SLOT_OPENING: span(3, 3.95, 20)}, 1000),
    "eccentric": SweepRace("Dynamic eccentricity", "eccentric-surface-12s4p", "dynamic-50", 360, 720,
                           {SLOT_OPENING: span(3, 3.95, 20)}, 1000),
    "switching": SweepRace("Flux switching", "switching-8s15r", "loaded", 24, 240,
                           {SLOT_OPENING: span(8.83, 8.63, 3)}, 200),
    "cage": SweepRace("Five-phase cage, broken bars", "cage-5ph", "broken-bars", 5, 2,
                      {"slip": span(0.02, 0.818, 400)}, 300),
    "shorts": StudyRace("1,000 shorted-turn scenarios of 360 positions", "shorted-turns", "surface-12s4p", 10),
    "transient": StudyRace("One second of a five-phase cage motor at 10 kHz", "cage-second", "cage-5ph", 10),
    "teeth": StudyRace("Forces on 168 teeth over 4,286 time steps", "propulsion-teeth", "teeth-36s6p", 3),
    "axial": StudyRace("Axial machine, 360 positions", "axial-healthy", "surface-12s4p", 1),
    "axial-demagnetised": StudyRace("The same, demagnetised", "axial-demagnetised", "surface-12s4p", 1),
    "axial-tilted": StudyRace("The same, tilted", "axial-tilted", "surface-12s4p", 10),
}


def measure(bench: Bench, name: str) -> None:
    with one_core():
        RACES[name].run(bench)


def measure_record_length(bench: Bench) -> None:
    with one_core():
        once, tenfold = (bench.run(STUDIES / "propulsion-teeth.yaml", "--set", f"time_s.to={0.10715 * factor:g}",
                                   "--set", f"time_s.count={4286 * factor}", repeats=1) for factor in (1, 10))
    bench.page.put_row("record", "Time", seconds_text(once.seconds), seconds_text(tenfold.seconds),
                       number_text(tenfold.seconds / once.seconds))
    bench.page.put_row("record", "Memory", f"{once.megabytes:,.0f} MB", f"{tenfold.megabytes:,.0f} MB",
                       number_text(tenfold.megabytes / once.megabytes))
