"""CSV files with units in their headings, in which names stay text."""
import csv
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..errors import BadInput
from ..results import Axis, Column, Quantity, Results, printable, with_unit

# Where a cell would begin like a formula; also after a semicolon, at which many countries' spreadsheets split a line.
FORMULA_START = re.compile(r'(?:^|(?<=;))(?=[\s"]*[-=+@＝＋－＠])')


def field(item: str | float) -> str:
    """A spreadsheet would run a name that begins like a formula; an apostrophe makes it text."""
    if isinstance(item, str):
        return FORMULA_START.sub("'", printable(item))
    return "" if math.isnan(item) else repr(item).removesuffix(".0")


def write_rows(path: Path, rows: Iterable[Sequence[str | float]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([field(item) for item in row] for row in rows)


def write_columns(path: Path, results: Results, rows: Sequence[int], figures: Sequence[Column]) -> None:
    """One line for each scenario."""
    columns = results.swept + [column for column in figures if column.name not in {key.name for key in results.swept}]
    notes = results.file["note"][()]
    head = ["scenario", *(with_unit(c.name.removeprefix("summary/"), c.unit) for c in columns), "status", "note"]
    write_rows(path, itertools.chain([head], (
        [results.names[row], *(c.item(row) for c in columns), results.status(row), notes[row].decode(errors="replace")]
        for row in rows)))


def runs_down(quantity: Quantity) -> list[int]:
    """Axes that measure something run down the sheet. Phases, teeth and components get a column each."""
    return [k for k, axis in enumerate(quantity.axes) if axis.is_measure]


def headings(quantity: Quantity, axes: Sequence[Axis]) -> Iterator[str]:
    across = [axis for k, axis in enumerate(axes) if k not in runs_down(quantity)]
    for items in itertools.product(*(range(len(axis.values)) for axis in across)):
        words = [axis.label(item) if axis.names else axis.describe(item) for axis, item in zip(across, items)]
        yield with_unit(" ".join([quantity.name, *words]), quantity.unit)


def scenario_lines(results: Results, row: int, quantities: Sequence[Quantity]) -> Iterator[list[str | float]]:
    first = quantities[0]
    down = [results.axes(first, row)[k].values for k in runs_down(first)]
    length = math.prod(map(len, down))
    values = np.hstack([np.moveaxis(q.row(row), runs_down(q), range(len(down))).reshape(length, -1)
                        for q in quantities])
    for place, line, known in zip(itertools.product(*(scale.tolist() for scale in down)), values.tolist(),
                                  np.isfinite(values).any(axis=1)):
        if known:
            yield [results.names[row], *place, *line]


def write_datasets(path: Path, results: Results, rows: Sequence[int], quantities: Sequence[Quantity]) -> None:
    """One line for each scenario and position, or whatever else the datasets run along."""
    def head(row: int) -> list[str]:
        down = [results.axes(quantities[0], row)[k] for k in runs_down(quantities[0])]
        return ["scenario", *(with_unit(axis.name, axis.unit) for axis in down),
                *(text for quantity in quantities for text in headings(quantity, results.axes(quantity, row)))]

    def lines() -> Iterator[Sequence[str | float]]:
        yield first
        for row in rows:
            if head(row) != first:
                raise BadInput(f"{results.path}: scenarios {results.names[rows[0]]!r} and {results.names[row]!r} name "
                               "their columns differently; export them one by one with --scenario")
            yield from scenario_lines(results, row, quantities)

    along = {quantity.name: ", ".join(quantity.axes[k].name for k in runs_down(quantity)) for quantity in quantities}
    if len(set(along.values())) > 1:
        raise BadInput("the datasets of one sheet must run along the same axes: "
                       + "; ".join(f"{name} has {axes or 'none'}" for name, axes in along.items()))
    first = head(rows[0])
    write_rows(path, lines())
