"""Any dataset's rows as curves, spectra or a heat map. Its axes decide which."""
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from ..errors import BadInput
from ..results import Axis, Floats, Quantity, Results, with_unit, without_noise
from .style import add_legend, clipped, colour, fitted_panels, panels

MOST_POINTS = 1600  # of a curve: more than a page has pixels
MOST_SERIES = 24
FLOOR = 1e-5  # of a spectrum's strongest line: weaker ones are not drawn
VISIBLE = 1e-3  # of the same: the spectrum ends after the last line that is stronger
PLAIN = FuncFormatter(lambda value, _: f"{value:g}")


@dataclass(frozen=True)
class View:
    """What becomes of each of a dataset's axes. Those with no part here are held at one value."""

    along: tuple[int, ...]  # one for curves; two for a heat map
    series: int | None  # one line or one panel for each of its items
    held: Mapping[int, str]  # by the user; the others at their first value


@dataclass(frozen=True)
class Cut:
    """One scenario's values, with the view's axes in its order and the padding taken off."""

    name: str
    axes: list[Axis]
    values: Floats
    place: str  # where the other axes are held
    shade: int = 0  # the scenario's colour, which it keeps in figures that leave others out
    faintest: float = VISIBLE  # its spectrum runs as far as it has lines stronger than this


def find_axis(quantity: Quantity, name: str) -> int:
    for k, axis in enumerate(quantity.axes):
        if name in (axis.name, axis.name.rpartition("/")[2], axis.word):
            return k
    raise BadInput(f"{quantity.name} has no axis {name!r}; it has {', '.join(axis.name for axis in quantity.axes)}")


def default_along(axes: Sequence[Axis], free: Sequence[int]) -> tuple[int, ...]:
    spectral = [k for k in free if axes[k].is_spectral]
    if len(spectral) == 2:
        return tuple(sorted(spectral, key=lambda k: "order" in axes[k].word))
    own = [k for k in free if axes[k].is_measure and not axes[k].is_samples]
    samples = [k for k in free if axes[k].is_samples and len(axes[k].values) >= 8]
    longest = max(free, key=lambda k: (len(axes[k].values) > 2 and not axes[k].names, len(axes[k].values)))
    return ((own or samples or [longest])[-1],)


def choose_view(results: Results, quantity: Quantity, row: int, along: Sequence[str] = (),
                at: Mapping[str, str] | None = None) -> View:
    axes = results.axes(quantity, row)
    held = {find_axis(quantity, name): value for name, value in (at or {}).items()}
    free = [k for k in range(len(axes)) if k not in held]
    chosen = tuple(dict.fromkeys(find_axis(quantity, name) for name in along))
    if not free or len(chosen) > 2 or set(chosen) & set(held):
        raise BadInput(f"{quantity.name}: a figure runs along one or two axes, which --at must leave free")
    chosen = chosen or default_along(axes, free)
    few = [k for k in free if k not in chosen and not axes[k].is_measure
           and len(axes[k].values) <= (MOST_SERIES if axes[k].names and len(chosen) == 1 else 4)]
    return View(chosen, few[-1] if few else None, held)


def cut(results: Results, quantity: Quantity, view: View, row: int) -> Cut:
    """The last axis of its values is the series; it has one item if the view has none."""
    axes, kept = results.axes(quantity, row), [*view.along, *([] if view.series is None else [view.series])]
    index = {k: axes[k].index(view.held[k]) if k in view.held else 0 for k in range(len(axes)) if k not in kept}
    values = quantity.row(row, *(index.get(k, slice(None)) for k in range(len(axes))))
    values = without_noise(values.transpose([sorted(kept).index(k) for k in kept]), quantity.unit)
    return Cut(results.names[row], [axes[k] for k in kept], values if view.series is not None else values[..., None],
               ", ".join(axes[k].describe(item) for k, item in index.items() if len(axes[k].values) > 1))


def cuts_of(results: Results, quantity: Quantity, view: View, rows: Sequence[int]) -> list[Cut]:
    """Of those scenarios that have this dataset."""
    cuts = (replace(cut(results, quantity, view, row), shade=k) for k, row in enumerate(rows))
    return [one for one in cuts if np.isfinite(one.values).any()]


def cropped(one: Cut, start: float, end: float) -> Cut:
    """Only this stretch of the axis that the figure runs along."""
    axis = one.axes[0]
    inside = (axis.values >= start) & (axis.values <= end)
    if axis.names or not np.isfinite(one.values[inside]).any():
        has = "names" if axis.names else f"values from {np.nanmin(axis.values):g} to {np.nanmax(axis.values):g}"
        raise BadInput(f"--range {start:g} {end:g} holds nothing of {one.name!r}; {axis.name} has {has}")
    return replace(one, axes=[replace(axis, values=axis.values[inside]), *one.axes[1:]], values=one.values[inside],
                   faintest=-np.inf)


def envelope(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The lowest and the highest point of each stretch, so that no peak of a long record is lost."""
    if len(x) <= MOST_POINTS:
        return x, y
    stretches = np.array_split(np.arange(len(x)), MOST_POINTS // 2)
    kept = np.unique([part[pick(y[part])] for part in stretches for pick in (np.argmin, np.argmax)])
    return x[kept], y[kept]


def label_axis(side: Any, axis: Axis) -> None:
    side.set_label_text(with_unit(axis.word, axis.unit))
    if axis.names:
        side.set_ticks(axis.values, [clipped(name, 12) for name in axis.names])
    else:
        whole = not axis.is_measure or "order" in axis.word
        side.set_major_locator(MaxNLocator(6, integer=whole, steps=[1, 3, 6, 10] if axis.unit == "deg" else [1, 2, 5]))


def coincide(first: Floats, second: Floats) -> bool:
    return bool(np.allclose(first, second, 0, 1e-7 * np.nanmax(np.abs(first), initial=0), equal_nan=True))


def stroke(values: Floats, earlier: Iterable[Floats]) -> Any:
    """A curve that would hide an earlier one, as phase A2 may hide A1, is dashed over it."""
    hidden = sum(coincide(values, other) for other in earlier)
    return (0, (3, 3 * hidden)) if hidden else "-"


def draw_lines(panel: Any, lines: Sequence[tuple[Axis, Floats]], shades: Sequence[int]) -> list[Any]:
    handles = []
    for k, (axis, values) in enumerate(lines):
        known = np.flatnonzero(np.isfinite(values))
        known = known[np.argsort(axis.values[known], kind="stable")]
        dots = len(known) <= 16 or not axis.is_measure
        dashes = stroke(values, (earlier for _, earlier in lines[:k]))
        handles += panel.plot(*envelope(axis.values[known], values[known]), color=colour(shades[k]), markersize=3,
                              marker="o" if dots else "", linestyle=":" if axis.names else dashes,
                              linewidth=0.7 if len(known) > MOST_POINTS else 1.2,
                              zorder=2 + (k == 0) if dashes == "-" else 4)
    return handles


def draw_spectra(panel: Any, lines: Sequence[tuple[Axis, Floats]], shades: Sequence[int], peak: float,
                 faintest: float) -> list[Any]:
    """Stems side by side; or curves, where the lines are too many to tell apart."""
    ends = [axis.values[np.abs(values) > faintest * peak].max(initial=0) for axis, values in lines]
    step = max(float(np.ptp(axis.values[:2])) for axis, _ in lines) or 1.0
    start = min(float(np.nanmin(axis.values)) for axis, _ in lines)
    span, handles = 1.1 * max(max(ends) - start, 8 * step), []
    for k, (axis, values) in enumerate(lines):
        inside = np.isfinite(values) & (axis.values <= start + span)
        x, y = axis.values[inside], np.maximum(np.abs(values[inside]), FLOOR * peak)
        strong = y > FLOOR * peak
        if np.count_nonzero(strong) > 80:
            handles += panel.plot(*envelope(x, y), color=colour(shades[k]), linewidth=0.8)
            continue
        x = x[strong] + (k - (len(lines) - 1) / 2) * min(0.8 * step / len(lines), span / 250)
        panel.vlines(x, FLOOR * peak, y[strong], color=colour(shades[k]), linewidth=1)
        handles += panel.plot(x, y[strong], "o", color=colour(shades[k]), markersize=2.5)
    panel.set(yscale="log", ylim=(FLOOR * peak, 2 * peak), xlim=(start - 0.015 * span, start + span))
    panel.yaxis.set(major_formatter=PLAIN, minor_locator=NullLocator())
    return handles


def title_of(quantity: Quantity, first: Cut) -> str:
    return ": ".join(filter(None, (quantity.about or quantity.name, first.place)))


def merged(cuts: Sequence[Cut]) -> list[Cut]:
    """Scenarios whose curves would hide one another are drawn once."""
    groups: list[list[Cut]] = []
    for one in cuts:
        twins = [group for group in groups if coincide(one.values, group[0].values)
                 and np.array_equal(group[0].axes[0].values, one.axes[0].values, equal_nan=True)]
        if twins:
            twins[0].append(one)
        else:
            groups.append([one])
    return [replace(first, name=f"{first.name}, and {len(rest)} alike") if rest else first for first, *rest in groups]


def strongest_phase(one: Cut) -> Cut:
    return replace(one, axes=one.axes[:1], values=np.fmax.reduce(one.values, axis=1, keepdims=True),
                   place=", ".join(filter(None, (one.place, f"the largest of any {one.axes[1].word}"))))


def series_word(cuts: Sequence[Cut], item: int) -> str:
    """Scenarios may name their phases differently."""
    axes = [one.axes[1] for one in cuts if np.isfinite(one.values[:, item]).any()]
    return " or ".join(dict.fromkeys(axis.label(item) if axis.names else axis.describe(item) for axis in axes))


def curves(quantity: Quantity, cuts: Sequence[Cut]) -> Any:
    """Phases share a panel, one for each scenario. Components get a panel each, which the scenarios share."""
    series = cuts[0].axes[1] if len(cuts[0].axes) > 1 else None
    items = [k for k in range(cuts[0].values.shape[1]) if any(np.isfinite(one.values[:, k]).any() for one in cuts)]
    words = [series_word(cuts, k) if series else "" for k in items]
    table = [[(one.axes[0], one.values[:, k]) for k in items] for one in cuts]
    titles, labels = [one.name for one in cuts], words
    by_scenario = series is not None and (series.word.endswith(("phase", "line")) or len(items) > 4)
    if not by_scenario:
        table, titles, labels = [list(lines) for lines in zip(*table)], words, titles
    figure, grid = panels(len(table), title_of(quantity, cuts[0]), 1 + (len(table) > 3), 2.0 if table[1:] else 3.0,
                          **{"sharey": True} if by_scenario else {})
    peak = max(float(np.nanmax(np.abs(one.values))) for one in cuts)
    shades = items if by_scenario else [one.shade for one in cuts]
    for panel, title, lines in zip(grid, titles, table):
        spectrum = lines[0][0].is_spectral and peak > 0 and quantity.unit != "deg"
        handles = (draw_spectra(panel, lines, shades, peak, cuts[0].faintest) if spectrum
                   else draw_lines(panel, lines, shades))
        panel.set_title(clipped(title, 40 if table[3:] else 80))
        if panel.get_subplotspec().is_first_col():
            panel.set_ylabel(with_unit(quantity.word, quantity.unit))
        panel.grid()
        label_axis(panel.xaxis, lines[0][0])
    add_legend(grid[int(len(table) > 3)], handles, labels)
    return figure


def pooled(x: Floats, values: Floats, most: int) -> tuple[Floats, Floats]:
    """Along the first axis, each stretch stands for its value that is farthest from 0."""
    if len(x) <= most:
        return x, values
    starts = np.linspace(0, len(x), most, endpoint=False).astype(int)
    low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    return np.add.reduceat(x, starts) / np.diff([*starts, len(x)]), np.where(high >= -low, high, low)


def draw_waves(panel: Any, one: Cut, values: Floats, peak: float) -> Any:
    """A spectrum in two dimensions is nearly empty: each of its strong lines is a dot."""
    strongest = np.argsort(np.nan_to_num(values), axis=None)[-MOST_POINTS // 4:]
    across, up = np.unravel_index(strongest[values.flat[strongest] > VISIBLE * peak], values.shape)
    sizes = values[across, up]
    panel.grid()
    panel.margins(0.04, 0.08)
    areas = 6 + 8 * np.log10(sizes / peak / VISIBLE)**2
    return panel.scatter(one.axes[0].values[across], one.axes[1].values[up], areas, sizes,
                         norm=LogNorm(VISIBLE * peak, peak), cmap="viridis_r", linewidths=0)


def draw_heat(panel: Any, one: Cut, values: Floats, peak: float) -> Any:
    ends = [int(np.flatnonzero(np.isfinite(values).any(axis=1 - side)).max(initial=0)) + 1 for side in (0, 1)]
    x, values = pooled(one.axes[0].values[:ends[0]], values[:ends[0], :ends[1]], 600)
    y, values = pooled(one.axes[1].values[:ends[1]], values.T, 300)
    signed = np.nanmin(values, initial=0) < -0.05 * peak and np.nanmax(values, initial=0) > 0.05 * peak
    look = {"vmin": -peak, "vmax": peak, "cmap": "RdBu_r"} if signed else {}
    return panel.pcolormesh(x, y, values, shading="nearest", rasterized=True, **look)


def heat_map(quantity: Quantity, one: Cut) -> Any:
    figure, grid = fitted_panels(one.values.shape[2], f"{title_of(quantity, one)} ({clipped(one.name, 30)})", 1, 2.5)
    spectral = all(axis.is_spectral for axis in one.axes[:2]) and quantity.unit != "deg"
    for k, panel in enumerate(grid):
        peak = float(np.nanmax(np.abs(one.values[..., k]), initial=0)) or 1.0
        shown = (draw_waves if spectral else draw_heat)(panel, one, one.values[..., k], peak)
        figure.colorbar(shown, ax=panel, label=with_unit(quantity.word, quantity.unit),
                        format=PLAIN if spectral else None)
        panel.set_title(one.axes[2].label(k) if len(one.axes) > 2 else "")
        label_axis(panel.xaxis, one.axes[0])
        label_axis(panel.yaxis, one.axes[1])
    return figure


def dataset_figure(quantity: Quantity, view: View, cuts: Sequence[Cut]) -> Any:
    """A heat map shows the first scenario alone. Spectra of several scenarios are compared in one panel."""
    if len(view.along) == 2:
        return heat_map(quantity, cuts[0])
    axes = cuts[0].axes
    if len(cuts) > 1 and axes[0].is_spectral and axes[-1].word in ("phase", "line"):
        cuts = [strongest_phase(one) for one in cuts]
    return curves(quantity, merged(cuts))
