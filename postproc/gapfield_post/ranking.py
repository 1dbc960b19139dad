"""`rank`: the scenarios of a result file in order, best first."""
import argparse
from pathlib import Path

import numpy as np

from .errors import BadInput
from .results import LEADING, Column, Floats, Results, printable

# Figures that agree to this share of their column's largest are a tie, which the next figure decides.
TIE = 1e-3
MORE_IS_BETTER = [f"summary/{name}" for name in (
    "mean_torque_Nm", "starting_torque_Nm", "pull_out_torque_Nm", "efficiency", "power_factor", "winding_factor")]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="OUT.h5")
    parser.add_argument("--by", action="append", metavar="FIGURE",
                        help="a summary figure, least first; but mean, starting and pull-out torque, efficiency, and "
                             "the power and winding factors largest first. A further one breaks ties (default: "
                             "torque, ripple, pull and copper loss)")
    parser.add_argument("--worst", action="store_true", help="put the worst first")
    parser.add_argument("--top", type=int, metavar="N", help="print only the first N")


def grades(column: Column, rows: list[int]) -> Floats:
    """Rising from the best value, equal for ties, and infinite where the figure is missing."""
    values = -np.abs(column.values[rows]) if column.name in MORE_IS_BETTER else column.values[rows]
    tie = TIE * max(np.abs(values[np.isfinite(values)]).max(initial=0), 1e-6)
    result, leader = np.full(len(rows), np.inf), -np.inf
    for place in np.argsort(values)[:np.count_nonzero(~np.isnan(values))]:
        leader = values[place] if values[place] > leader + tie else leader
        result[place] = leader
    return result


def cells(column: Column, rows: list[int]) -> list[str]:
    """With the same decimals all the way down."""
    values = column.values[rows]
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    decimals = max(0, 3 - int(np.floor(np.log10(largest)))) if largest > 1e-7 else 0
    return ["-" if np.isnan(value) else f"{round(value, decimals) + 0.0:.{decimals}f}" for value in values]


def run(options: argparse.Namespace) -> int:
    if options.top is not None and options.top < 1:
        raise BadInput(f"--top is {options.top}; give a number from 1")
    with Results(options.results) as results:
        finished = results.finished()
        leading = [name for name in LEADING if name in results.quantities]
        for name in options.by or []:
            if results.quantity(name).axes:
                raise BadInput(f"{name} has more than one value for each scenario; rank by a figure under summary/")
        keys = [results.column(name) for name in options.by or leading]
        shown = {column.name: column for column in [*keys, *map(results.column, leading)]}.values()
        off = results.column("runs").values == 0 if "summary/runs" in results.quantities else ~results.done
        order = np.lexsort([*(grades(column, finished) for column in reversed(keys)), off[finished]])
        rows = [finished[place] for place in (order[::-1] if options.worst else order)][:options.top]
        table = [["rank", *(str(len(finished) - k if options.worst else k + 1) for k in range(len(rows)))],
                 ["scenario", *(printable(results.names[row]) for row in rows)],
                 *([column.heading, *cells(column, rows)] for column in shown)]
        widths = [max(map(len, column)) for column in table]
        for line, note in enumerate(["", *(printable(results.text("note", row)) for row in rows)]):
            words = [column[line].ljust(width) if k == 1 else column[line].rjust(width)
                     for k, (column, width) in enumerate(zip(table, widths))]
            print("  ".join([*words, f"({note})"] if note else words))
        if len(finished) < len(results.names):
            print(f"{len(results.names) - len(finished)} scenarios have no results, and are left out")
    return 0
