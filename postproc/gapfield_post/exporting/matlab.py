"""MATLAB files of version 5, which Octave and SciPy read too. A group of the result file becomes a struct."""
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat

from ..errors import BadInput
from ..results import Column, Quantity, Results, axis_of

MOST_BYTES = 2**31 - 2**20  # of one variable


def identifier(name: str) -> str:
    word = re.sub(r"\W", "_", name, flags=re.ASCII)[-63:]
    return word if word[:1].isalpha() else "x" + word[-62:]


class Workspace:
    def __init__(self, results: Results, rows: Sequence[int]) -> None:
        self.rows = list(rows)
        self.variables: dict[str, Any] = {"title": results.attribute("title"), "units": {}}
        self.put("scenario", [results.names[row] for row in rows])
        self.put("done", results.done[self.rows])

    def put(self, name: str, values: Any, unit: str = "") -> None:
        *groups, last = map(identifier, name.split("/"))
        if isinstance(values, list):
            values = np.array(values, dtype=object)  # a cell array
        for tree, item in ((self.variables, values), *[(self.variables["units"], unit)] * bool(unit)):
            for group in groups:
                tree = tree.setdefault(group, {})
            tree[last] = item

    def put_column(self, name: str, column: Column) -> None:
        items = [column.item(row) for row in self.rows]
        self.put(name, items if column.names else np.array(items), column.unit)

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            savemat(file, self.variables, long_field_names=True, do_compression=True, oned_as="column")


def put_axes(space: Workspace, results: Results, quantity: Quantity) -> None:
    for axis in quantity.axes:
        space.put(axis.name, axis.names or axis.values, axis.unit)
        own = results.file.get(f"{axis.name}_by_scenario")
        if own is not None:
            axes = [axis_of(axis.name, own, row) for row in space.rows]
            space.put(f"{axis.name}_by_scenario", np.array([one.names or one.values for one in axes],
                                                           dtype=object if axes[0].names else float), axes[0].unit)


def write_matlab(path: Path, results: Results, rows: Sequence[int], quantities: Sequence[Quantity]) -> None:
    """The arrays keep the result file's order of axes. Without `rows` it takes all, and unfinished ones are NaN."""
    space = Workspace(results, rows or range(len(results.names)))
    size = 8 * len(space.rows) * sum(math.prod(quantity.dataset.shape[1:]) for quantity in quantities)
    if size > MOST_BYTES:
        raise BadInput(f"{results.path}: {size / 1e9:.1f} GB is more than this format holds; choose a part with "
                       "--dataset or --scenario, or read the result file itself with MATLAB's h5read")
    for quantity in quantities:
        values = np.array([quantity.row(row) for row in rows]) if rows else quantity.dataset[()]
        values[~results.done[space.rows]] = np.nan
        space.put(quantity.name, values, quantity.unit)
        put_axes(space, results, quantity)
    for key in results.swept:
        space.put_column(key.name, key)
    space.save(path)


def write_dq_maps(path: Path, results: Results, rows: Sequence[int], figures: Sequence[Column]) -> None:
    """Lists by scenario; and under `grid` the same with one axis for each swept key, if the scenarios fill them."""
    space = Workspace(results, rows)
    for column in [*results.swept, *figures]:
        space.put_column(column.name.removeprefix("summary/"), column)
    scales = [np.unique(key.values[space.rows], return_inverse=True) for key in results.swept]
    shape, places = [len(values) for values, _ in scales], tuple(place for _, place in scales)
    if scales and math.prod(shape) == len(rows) == len(set(zip(*places))):
        for column in [*(key for key in results.swept if not key.names), *figures]:
            grid = np.empty(shape)
            grid[places] = column.values[space.rows]
            space.put(f"grid/{column.name.removeprefix('summary/')}", grid, column.unit)
    space.save(path)
