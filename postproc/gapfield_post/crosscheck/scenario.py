"""One scenario as gapfield solves it. GetDP gets the same currents, so the two differ in the field alone."""
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import BadInput
from ..machine import Machine, describe
from ..results import Floats, Results
from ..solver import run_gapfield, study_arguments
from .getdp import Load


@dataclass(frozen=True)
class Scenario:
    machine: Machine
    values: dict[str, Floats]  # gapfield's, by dataset and then by position
    seconds: float  # of its whole process

    @property
    def positions(self) -> list[float]:
        return list(self.machine.facts["positions_deg"])

    def currents(self, stem: str, index: int) -> list[complex]:
        """Amperes; or peak phasors, where the field alternates."""
        if f"{stem}_A" in self.values:
            return list(self.values[f"{stem}_A"][index].ravel().tolist())
        rms, angle = (self.values[f"{stem}_{ending}"][index].ravel() for ending in ("rms_A", "angle_deg"))
        return list((np.sqrt(2) * rms * np.exp(1j * np.radians(angle))).tolist())

    def load(self, index: int) -> Load:
        facts = self.machine.facts
        paths = self.currents("path_current" if facts["paths"] > 1 else "current", index) if facts["phases"] else []
        currents = {("path", k): current for k, current in enumerate(paths)}
        for k, short in enumerate(facts["faults"]["shorted_turns"]):
            currents["short", k] = -self.currents("short_current", index)[k] * short["turns"] / facts["turns"]
        return Load(currents, facts["frequency_Hz"] * (facts["model"] == "single-slip"), facts["slip"])


def beyond_the_mesh(machine: Machine) -> str:
    """What this scenario has that the model in GetDP does not."""
    facts, cells = machine.facts, machine.stator.cells + machine.rotor.cells
    if machine.second_rotor:
        return "a machine with two rotors; it meshes one radial gap"
    reasons = {
        "samples in time; give `positions_deg`": not facts["positions_deg"] or facts["model"] == "time-domain",
        "skew; a mesh is one slice": any(part.skewed for part in machine.parts),
        "a closed search coil": any(coil["closed"] for coil in facts["search_coils"]),
        "a conducting ring": any(cell.conductivity and cell.holds != "bar" for cell in cells),
        "cracked bars": machine.faults["cracked_bars"],
        "end rings that are not ideal": any(machine.faults["broken_segments"])
        or facts["rotor"]["end_ring_segment_ohm"] or facts["rotor"]["end_ring_segment_H"]}
    return next((reason for reason, holds in reasons.items() if holds), "")


def solve_scenario(study: Path, name: str | None, settings: Sequence[str], folder: Path) -> Scenario:
    machine = describe(study, name, settings)
    if beyond_the_mesh(machine):
        raise BadInput(f"{study}: crosscheck cannot take {beyond_the_mesh(machine)}")
    shard = f"{machine.facts['number']}/{machine.facts['scenarios']}"
    start = time.perf_counter()
    run_gapfield(["run", *study_arguments(study, [*settings, "outputs=null"]), "--shard", shard, "--quiet",
                  "-o", str(folder / "gapfield.h5")])
    seconds = time.perf_counter() - start
    with Results(folder / "gapfield.h5") as results:
        values = {name: quantity.row(0) for name, quantity in results.quantities.items()}
    return Scenario(machine, values, seconds)
