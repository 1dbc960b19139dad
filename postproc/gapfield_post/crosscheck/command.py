import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import BadInput
from ..machine import MM, Machine
from ..options import add_study, between, finite
from ..results import noise, printable
from .getdp import find_getdp
from .peer import Answer, answer
from .scenario import Scenario, solve_scenario
from .steel import Steel, read_steel, typical_steel


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    parser.add_argument("--position", action="append", type=finite, dest="positions", metavar="DEG",
                        help="may be repeated (default: the study's first, and that of its largest torque)")
    parser.add_argument("--steel", action="store_true", help="also mesh the iron, as a typical soft steel")
    parser.add_argument("--curve", type=Path, metavar="BH.csv", help="the same with your own B-H curve")
    parser.add_argument("--fineness", type=between(0.2, 4), default=0.7,
                        help="of the mesh; twice as much halves the elements' size (default: 0.7)")


def items(machine: Machine, name: str, count: int) -> list[str]:
    labels = {"torque_Nm": [""], "force_N": ["x", "y"], "bar_current_rms_A": [str(k + 1) for k in range(count)]}
    return [f"{name} {printable(label)}" for label in labels.get(name, machine.phases)]


def comparison(scenario: Scenario, index: int, ideal: Answer, real: Answer | None) -> Iterator[str]:
    yield (f"  {'':26}{'gapfield':>13}{'GetDP':>13}{'difference':>12}{'of peak':>10}"
           + f"{'with steel':>14}{'ideal/steel':>13}" * bool(real))
    for name, theirs in ideal.values.items():
        ours, peak = np.ravel(scenario.values[name][index]), np.abs(scenario.values[name]).max()
        least = noise(name.rpartition("_")[2])
        for k, label in enumerate(items(scenario.machine, name, len(ours))):
            share = f"{abs(ours[k] - theirs[k]) / peak:.3%}" if peak > least else "-"
            own = ours[k] if peak > least else 0
            line = f"  {label:26}{own:13.6g}{theirs[k]:13.6g}{ours[k] - theirs[k]:12.1e}{share:>10}"
            if real:
                value = real.values[name][k]
                telling = value and abs(ours[k]) > max(0.1 * peak, least)
                line += f"{value:14.6g}{f'{ours[k] / value:.3f}' if telling else '-':>13}"
            yield line


def steel_remarks(machine: Machine, steel: Steel) -> Iterator[str]:
    yield f"Steel: {printable(steel.name)}. Both models carry the same currents."
    for part in machine.parts:
        if not (part.back_radius or part.air_behind or part.is_cut):
            yield (f"The {part.name}'s iron is taken to end at r = {part.back(machine.facts['poles']) / MM:.3g} "
                   f"mm; `machine.{part.name}.back_radius_mm` sets it.")


def time_line(name: str, answers: list[Answer]) -> str:
    nodes, meshing, solving = np.mean([(a.nodes, a.mesh_seconds, a.solve_seconds) for a in answers], axis=0)
    return f"  {name:18}{solving:10.3g} s   and {meshing:.2g} s to mesh {nodes:,.0f} nodes"


def compare(scenario: Scenario, indices: list[int], fineness: float, steel: Steel | None, folder: Path) -> None:
    ideal: list[Answer] = []
    real: list[Answer] = []
    for index in indices:
        print(f"\nAt {scenario.positions[index]:g} degrees", flush=True)
        ideal.append(answer(scenario, index, fineness, None, folder))
        real += [answer(scenario, index, fineness, steel, folder)] if steel else []
        print("\n".join(comparison(scenario, index, ideal[-1], real[-1] if real else None)))
    count = len(scenario.positions)
    print("\nTime for a position, start-up included")
    whole = f"{scenario.seconds:.2g} s for all {count}" if count > 1 else "with no other positions to share it"
    print(f"  {'gapfield':18}{scenario.seconds / count:10.3g} s   {whole}")
    print(time_line("GetDP", ideal))
    if real:
        print(time_line("GetDP with steel", real))


def run(options: argparse.Namespace) -> int:
    find_getdp()
    steel = read_steel(options.curve) if options.curve else typical_steel() if options.steel else None
    settings = options.settings + [f"positions_deg={options.positions}"] * bool(options.positions)
    with tempfile.TemporaryDirectory() as folder:
        scenario = solve_scenario(options.study, options.scenario, settings, Path(folder))
        facts = scenario.machine.facts
        if steel and facts["model"] == "single-slip":
            raise BadInput(f"{options.study}: saturating steel needs a static field, and the single-slip model's "
                           "alternates; leave out --steel and --curve")
        print(printable(": ".join(filter(None, (facts["title"], facts["scenario"])))))
        if steel:
            print("\n".join(steel_remarks(scenario.machine, steel)))
        strongest = int(np.argmax(np.round(np.abs(scenario.values["torque_Nm"]), 9)))
        indices = list(range(len(options.positions))) if options.positions else sorted({0, strongest})
        compare(scenario, indices, options.fineness, steel, Path(folder))
    return 0
