"""Reading a result file, whole or unfinished. Its own units and dimension scales say what each dataset is."""
import contextlib
import difflib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput
from .machine import Machine, describe

Floats = NDArray[np.float64]

LEADING = [f"summary/{name}" for name in ("mean_torque_Nm", "torque_ripple_Nm", "peak_force_N", "copper_loss_W")]
FOLLOWING = [f"summary/{name}" for name in (
    "search_swing_Vs", "fault_index", "tooth_force_rms_N", "peak_axial_force_N", "share_past_knee",
    "rms_short_current_A", "rms_current_A", "power_factor", "efficiency", "mean_force_N", "rms_voltage_V")]
# The solver's own choices, which say nothing of the machine.
COUNTS = [f"summary/{name}" for name in ("harmonics", "aperture_functions", "unknowns", "slices", "mean_positions")]


def text_of(value: Any) -> str:
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


def texts_of(dataset: Any) -> list[str]:
    return [text_of(value) for value in np.ravel(dataset[()]).tolist()]


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def word_of(name: str, unit: str) -> str:
    """`summary/mean_torque_Nm` is `mean torque`."""
    last = name.rpartition("/")[2]
    ending = "_" + unit.replace(" ", "").replace("^", "").replace("/", "_")
    return (last.removesuffix(ending) if unit else last).replace("_", " ").replace(".", " ")


def noise(unit: str) -> float:
    """A value below this is a zero with its rounding error. A pull is the small sum of great forces."""
    return 1e-6 if unit == "N" else 1e-10


def without_noise(values: Floats, unit: str) -> Floats:
    """Zeros for values that are all rounding error, which a figure would stretch over its whole height."""
    return values if (np.abs(values) > noise(unit)).any() else np.where(np.isnan(values), np.nan, 0.0)


def with_unit(words: str, unit: str) -> str:
    return f"{words} ({unit})" if unit else words


@dataclass(frozen=True)
class Axis:
    """A dimension other than the scenario. With names, `values` counts from 1."""

    name: str
    unit: str
    values: Floats
    names: list[str] | None = None

    @property
    def word(self) -> str:
        """Its name without the group and the unit."""
        return "order" if self.unit == "1/turn" else word_of(self.name, self.unit)

    @property
    def is_samples(self) -> bool:
        return self.name in ("position_deg", "time_s")

    @property
    def is_spectral(self) -> bool:
        return "order" in self.word or "frequency" in self.word

    @property
    def is_measure(self) -> bool:
        """Whether it measures something, or only tells things apart, as phases and teeth."""
        return not self.names and (bool(self.unit) or self.is_spectral)

    def label(self, index: int) -> str:
        return self.names[index] if self.names else f"{self.values[index]:.10g}"

    def describe(self, index: int) -> str:
        return f"{self.word} {self.label(index)} {self.unit}".strip()

    def index(self, wanted: str) -> int:
        """Of a name, or of a value that the axis has."""
        if self.names and wanted in self.names:
            return self.names.index(wanted)
        try:
            return int(np.flatnonzero(np.isclose(self.values, float(wanted), rtol=1e-6, atol=1e-12))[0])
        except (ValueError, IndexError):
            some = ", ".join(map(self.label, range(min(len(self.values), 8)))) + ", ..." * (len(self.values) > 8)
            raise BadInput(f"{self.name} has no {wanted!r}; it has {some}") from None


@dataclass(frozen=True)
class Quantity:
    """A dataset of numbers with one row for each scenario. `axes` are those of a row."""

    name: str
    unit: str
    about: str
    axes: tuple[Axis, ...]
    dataset: Any

    @property
    def word(self) -> str:
        return word_of(self.name, self.unit)

    def row(self, scenario: int, *index: int | slice) -> Floats:
        return np.asarray(self.dataset[(scenario, *index)], dtype=float)


@dataclass(frozen=True)
class Column:
    """One value for each scenario: a summary figure or a swept key. With names, `values` counts into them from 0."""

    name: str
    word: str
    unit: str
    values: Floats
    names: list[str] | None = None
    is_random: bool = False

    @property
    def heading(self) -> str:
        return with_unit(self.word, self.unit)

    @property
    def varies(self) -> bool:
        """By more than the solver's own noise."""
        known = self.values[np.isfinite(self.values)]
        return known.size > 1 and bool(np.ptp(known) > max(1e-6 * np.abs(known).max(), noise(self.unit)))

    def item(self, row: int) -> str | float:
        return self.names[int(self.values[row])] if self.names else float(self.values[row])


def axis_of(name: str, scale: Any, *row: int) -> Axis:
    items, unit = scale[row], text_of(scale.attrs.get("units", ""))
    if scale.dtype.kind == "S":
        return Axis(name, unit, np.arange(1.0, len(items) + 1), texts_of(items))
    return Axis(name, unit, np.asarray(items, dtype=float))


def rank_of(name: str) -> int:
    known = LEADING + FOLLOWING
    return known.index(name) if name in known else len(known) + (name in COUNTS)


class Results:
    """An open result file. Scenarios count from 0 here, and from 1 wherever users see them."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise BadInput(f"{path}: {'this is a folder; name a file' if path.is_dir() else 'there is no such file'}")
        if path.suffix.lower() in (".yaml", ".yml") and not h5py.is_hdf5(path):
            raise BadInput(f"{path}: this is a study; give the result file that `gapfield run` makes of it")
        try:
            self.file = h5py.File(path, "r", locking=False)  # a run may still be writing it
        except OSError as error:
            raise BadInput(f"{path}: cannot be read as a result file of `gapfield run` ({error})") from error
        if not all(name in self.file for name in ("scenario", "done", "failed")):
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
        """Which rows hold results. Read before any row, so that a row that a live run is writing never counts."""
        return np.asarray((self.file["done"][()] == 1) & ~self.failed)

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        return np.asarray(self.file["failed"][()] == 1)

    def number(self, row: int) -> int:
        """The scenario's number in its study, of which the file may be one shard."""
        return int(self.file.attrs.get("first_scenario", 1)) + row

    def status(self, row: int) -> str:
        return "done" if self.done[row] else "failed" if self.failed[row] else "not run"

    def text(self, name: str, *row: int) -> str:
        return text_of(self.file[name][row]) if name in self.file else ""

    def machine(self, row: int) -> Machine:
        """From the study that the file keeps. If its recorded currents are no longer there, it does without them."""
        def described(*settings: str) -> Machine:
            return describe(Path(self.text("study/path")), self.number(row),
                            [*self.text("study/overrides").splitlines(), *settings], self.text("study/text"))
        try:
            return described()
        except BadInput:
            with contextlib.suppress(BadInput):
                machine = described("supply={kind: none}")
                if machine.facts["scenario"] == self.names[row]:
                    return machine
            raise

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
        members = [known for known in self.quantities if known.startswith(name.strip("/") + "/")]
        if members:
            raise BadInput(f"{self.path}: {name} is a group; name one of {', '.join(members)}")
        near = difflib.get_close_matches(name, self.quantities, 1, 0.5)
        hint = f"did you mean {near[0]}?" if near else f"it has {', '.join(self.quantities)}"
        raise BadInput(f"{self.path}: there is no dataset {name}; {hint}")

    def column(self, name: str) -> Column:
        """A summary figure; NaN where the row holds no results."""
        quantity = self.quantity(name)
        return Column(quantity.name, quantity.word, quantity.unit, np.where(self.done, quantity.dataset[()], np.nan))

    @cached_property
    def swept(self) -> list[Column]:
        keys = self.attribute("swept").splitlines()
        return [self._swept_column(key, keys) for key in keys]

    @cached_property
    def figures(self) -> list[Column]:
        """The summary without the swept keys; the leading figures first."""
        swept = {column.name for column in self.swept}
        names = [name for name in self.quantities if name.startswith("summary/") and name not in swept]
        return [self.column(name) for name in sorted(names, key=rank_of)]

    def scenario(self, wanted: str) -> int:
        """The finished row that a name, or else a number, stands for."""
        if wanted in self.names:
            row = self.names.index(wanted)
        elif wanted.isdecimal() and len(wanted) < 10 and 0 <= int(wanted) - self.number(0) < len(self.names):
            row = int(wanted) - self.number(0)
        else:
            raise BadInput(f"{self.path}: there is no scenario {wanted!r}; give a name such as {self.names[0]!r}, "
                           f"or a number from {self.number(0)} to {self.number(len(self.names) - 1)}")
        if not self.done[row]:
            why = self.text("note", row) if self.failed[row] else "`gapfield run --resume` finishes a run"
            raise BadInput(f"{self.path}: scenario {wanted!r} has no results; {why}")
        return row

    def finished(self) -> list[int]:
        if not self.done.any():
            raise BadInput(f"{self.path}: no scenario has results; `gapfield run --resume` finishes a run")
        return [int(row) for row in np.flatnonzero(self.done)]

    def telling_rows(self, most: int) -> list[int]:
        """All that are finished, if they are few; else the first, the worst by the leading figures, and the last."""
        rows = self.finished()
        if len(rows) <= most:
            return rows
        worst = [int(np.nanargmin(np.abs(column.values)) if column.name == LEADING[0] else np.nanargmax(column.values))
                 for column in self.figures if column.name in LEADING and column.varies]
        return sorted(list(dict.fromkeys([rows[0], *worst, rows[-1], rows[len(rows) // 2]]))[:most])

    def axes(self, quantity: Quantity, row: int) -> list[Axis]:
        """A scenario's own axes, which may differ from the file's where scenarios disagree."""
        own = [self.file.get(f"{axis.name}_by_scenario") for axis in quantity.axes]
        return [axis if dataset is None else axis_of(axis.name, dataset, row)
                for axis, dataset in zip(quantity.axes, own)]

    def _swept_column(self, key: str, keys: list[str]) -> Column:
        dataset = self.file[f"summary/{key}"]
        unit, steps = text_of(dataset.attrs.get("units", "")), key.split(".")
        tails = (".".join(steps[-count:]) for count in range(2, len(steps)))
        word = next((tail for tail in tails if not tail[0].isdigit() and sum(k.endswith(tail) for k in keys) == 1), key)
        if dataset.dtype.kind != "S":
            values, samples = np.asarray(dataset[()], dtype=float), self.file.get("summary/sample")
            is_random = samples is not None and np.unique([values, samples], axis=1).shape[1] == np.unique(samples).size
            return Column(f"summary/{key}", word_of(word, unit), unit, values, is_random=is_random)
        texts = texts_of(dataset)
        places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
        return Column(f"summary/{key}", word_of(word, ""), "", np.array([places[t] for t in texts], float), [*places])

    def _has_rows(self, dataset: Any) -> bool:
        if dataset.ndim == 0 or dataset.shape[0] != len(self.done) or h5py.h5ds.is_scale(dataset.id):
            return False
        labelled = all(len(dimension) for dimension in dataset.dims)
        return labelled and dataset.dims[0][0].name == "/scenario" and not dataset.name.endswith("_by_scenario")

    def _axis(self, dataset: Any, dimension: int) -> Axis:
        scale = dataset.dims[dimension][0]
        if scale.name not in self._axes:
            self._axes[scale.name] = axis_of(scale.name.lstrip("/"), scale)
        return self._axes[scale.name]
