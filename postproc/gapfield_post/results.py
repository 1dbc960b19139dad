"""Reading a result file, whole or unfinished. Its own units and dimension scales say what each dataset is."""
import difflib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput

Floats = NDArray[np.float64]


def text_of(value: Any) -> str:
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


def texts_of(dataset: Any) -> list[str]:
    return [text_of(value) for value in np.ravel(dataset[()]).tolist()]


@dataclass(frozen=True)
class Axis:
    """A dimension other than the scenario. With names, `values` counts from 1."""

    name: str
    unit: str
    values: Floats
    names: list[str] | None = None

    def label(self, index: int) -> str:
        return self.names[index] if self.names else f"{self.values[index]:.10g}"


@dataclass(frozen=True)
class Quantity:
    """A dataset of numbers with one row for each scenario. `axes` are those of a row."""

    name: str
    unit: str
    about: str
    axes: tuple[Axis, ...]
    dataset: Any

    def row(self, scenario: int) -> Floats:
        return np.asarray(self.dataset[scenario], dtype=float)


class Results:
    """An open result file. Scenarios count from 0 here, and from 1 wherever users see them."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise BadInput(f"{path}: there is no such file")
        try:
            self.file = h5py.File(path, "r", locking=False)  # a run may still be writing it
        except OSError as error:
            raise BadInput(f"{path}: cannot be read as a result file of `gapfield run` ({error})") from error
        if "scenario" not in self.file or "done" not in self.file:
            self.file.close()
            raise BadInput(f"{path}: this HDF5 file has no `scenario` and `done`, so `gapfield run` did not write it")
        self._axes: dict[str, Axis] = {}

    def __enter__(self) -> "Results":
        return self

    def __exit__(self, *_: object) -> None:
        self.file.close()

    def attribute(self, name: str) -> str:
        return text_of(self.file.attrs.get(name, ""))

    @cached_property
    def names(self) -> list[str]:
        return texts_of(self.file["scenario"])

    @cached_property
    def done(self) -> NDArray[np.bool_]:
        """Which rows are whole. Read before any row, so that a row that a live run is writing never counts."""
        return np.asarray(self.file["done"][()] == 1)

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        found: dict[str, Quantity] = {}

        def visit(name: str, item: Any) -> None:
            if isinstance(item, h5py.Dataset) and item.dtype.kind == "f" and self._has_rows(item):
                axes = tuple(self._axis(item, k) for k in range(1, item.ndim))
                found[name] = Quantity(name, text_of(item.attrs.get("units", "")),
                                       text_of(item.attrs.get("long_name", "")), axes, item)
        self.file.visititems(visit)
        return found

    def quantity(self, name: str) -> Quantity:
        for candidate in (name.strip("/"), f"summary/{name}"):
            if candidate in self.quantities:
                return self.quantities[candidate]
        near = difflib.get_close_matches(name, self.quantities, 1, 0.5)
        hint = f"did you mean {near[0]}?" if near else f"it has {', '.join(self.quantities)}"
        raise BadInput(f"{self.path}: there is no dataset {name}; {hint}")

    def column(self, name: str) -> Floats:
        """A summary figure of every scenario; NaN where the row is not whole."""
        return np.where(self.done, self.quantity(name).dataset[()], np.nan)

    def scenario(self, wanted: str) -> int:
        """The finished row that a name, or else a number from 1, stands for."""
        if wanted in self.names:
            row = self.names.index(wanted)
        elif wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            row = int(wanted) - 1
        else:
            raise BadInput(f"{self.path}: there is no scenario {wanted!r}; give a name such as {self.names[0]!r}, "
                           f"or a number from 1 to {len(self.names)}")
        if not self.done[row]:
            raise BadInput(f"{self.path}: scenario {wanted!r} has no results; `gapfield run --resume` finishes a run")
        return row

    def _has_rows(self, dataset: Any) -> bool:
        if dataset.ndim == 0 or dataset.shape[0] != len(self.done) or h5py.h5ds.is_scale(dataset.id):
            return False
        return len(dataset.dims[0]) > 0 and dataset.dims[0][0].name == "/scenario"

    def _axis(self, dataset: Any, dimension: int) -> Axis:
        counting = np.arange(1.0, dataset.shape[dimension] + 1)
        if not len(dataset.dims[dimension]):
            return Axis(f"axis_{dimension}", "", counting)
        scale = dataset.dims[dimension][0]
        name, unit = scale.name.lstrip("/"), text_of(scale.attrs.get("units", ""))
        if name not in self._axes:
            self._axes[name] = (Axis(name, unit, counting, texts_of(scale)) if scale.dtype.kind in "SO" else
                                Axis(name, unit, np.asarray(scale[()], dtype=float)))
        return self._axes[name]
