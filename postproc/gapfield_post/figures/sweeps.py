"""Summary figures against one swept key, against two as a heat map, or scenario by scenario."""
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import NullFormatter
from numpy.typing import NDArray

from ..results import Column, Floats, Results
from .curves import PLAIN, envelope, stroke
from .style import add_legend, clipped, colour, fitted_panels

MOST_LINES = 10
MOST_BINS = 100
MOST_DOTS = 2000


def keys_of(results: Results) -> list[Column]:
    """The swept keys; and the slip, also where named scenarios set it."""
    slip = [column for column in results.figures if column.name == "summary/slip"]
    keys = [key for key in results.swept + slip if key.varies]
    return [key for key in keys if key.name != "summary/sample"] or keys


def binned(key: Column) -> tuple[Floats, NDArray[np.intp]]:
    """The key's values, or the middles of bins if they are random or very many; and each row's place among them."""
    known = np.isfinite(key.values)
    middles = np.unique(key.values[known])
    if (key.is_random or len(middles) > 10 * MOST_BINS) and not key.names:
        edges = np.linspace(middles[0], middles[-1], min(MOST_BINS // 2, int(known.sum()**0.5) // 2 + 2) + 1)
        middles = (edges[1:] + edges[:-1]) / 2
    return middles, np.searchsorted((middles[1:] + middles[:-1]) / 2, np.where(known, key.values, middles[0]))


def families(key: Column) -> NDArray[np.intp] | None:
    """In a full grid, the rows that differ in this key alone: one family a row. None if they are many."""
    _, counts = np.unique(key.values, return_counts=True)
    if counts.min() != counts.max() or counts[0] > MOST_LINES or np.isnan(key.values).any():
        return None
    return np.argsort(key.values, kind="stable").reshape(len(counts), -1).T


def shared_name(results: Results, rows: NDArray[np.intp]) -> str:
    first, last = (results.names[row].split(", ") for row in rows[[0, -1]])
    return ", ".join(word for word in first if word in last)


def label_key(side: Any, key: Column) -> None:
    side.set_label_text(clipped(key.heading, 44))
    if key.names:
        ticks = range(0, len(key.names), len(key.names) // 24 + 1)
        side.set_ticks(ticks, [clipped(key.names[k], 14) for k in ticks], rotation=90 * (side.axis_name == "x"))


def is_geometric(key: Column) -> bool:
    values = np.unique(key.values[np.isfinite(key.values)])
    return bool(values[0] > 0 and values[-1] >= 100 * values[0] and np.median(values) < 0.15 * values[-1])


def draw_spread(panel: Any, key: Column, values: Floats) -> tuple[list[Any], list[str]]:
    known = np.isfinite(values) & np.isfinite(key.values)
    if known.sum() <= MOST_DOTS:
        return panel.plot(key.values[known], values[known], ".", color=colour(0), rasterized=True), ["a scenario"]
    middles, places = binned(key)
    order = np.argsort(places[known], kind="stable")
    used, starts = np.unique(places[known][order], return_index=True)
    groups = np.split(values[known][order], starts[1:])
    low, mean, high = np.array([(group.min(), group.mean(), group.max()) for group in groups]).T
    band = panel.fill_between(middles[used], low, high, color=colour(0), alpha=0.2, linewidth=0, rasterized=True)
    line = panel.plot(*envelope(middles[used], mean), color=colour(0))
    return [*line, band], ["mean", "range"]


def sweep_curves(results: Results, key: Column, figures: Sequence[Column]) -> Any:
    what = figures[0].word.capitalize() if len(figures) == 1 else "Summary"
    figure, grid = fitted_panels(len(figures), f"{what} against {key.word}", 2, 2.0 if figures[1:] else 3.0)
    rows = families(key)
    for panel, column in zip(grid, figures):
        if rows is None or rows.shape[1] > MOST_DOTS:
            handles, labels = draw_spread(panel, key, column.values)
        else:
            joined = not key.names and not key.is_random
            handles = [panel.plot(key.values[family], column.values[family], color=colour(k), markersize=3,
                                  linestyle=stroke(column.values[family], column.values[rows[:k]]) if joined else "",
                                  marker="" if joined and len(family) > 30 else "o")[0]
                       for k, family in enumerate(rows)]
            labels = [shared_name(results, family) for family in rows]
        if is_geometric(key):
            panel.set_xscale("log")
            panel.xaxis.set(major_formatter=PLAIN, minor_formatter=NullFormatter())
        panel.set_ylabel(column.heading)
        panel.grid()
        label_key(panel.xaxis, key)
    if len(handles) > 1:
        add_legend(grid[min(1, len(grid) - 1)], handles, labels)
    return figure


def sweep_heat_map(across: Column, up: Column, figures: Sequence[Column]) -> Any:
    (x, columns), (y, rows) = binned(across), binned(up)
    cells, size = rows * len(x) + columns, len(x) * len(y)
    averaged = "; the mean of the scenarios in each cell" if np.bincount(cells).max() > 1 else ""
    figure, grid = fitted_panels(len(figures), f"{up.word} and {across.word}{averaged}", 2, 2.3 if figures[1:] else 3.6)
    for panel, column in zip(grid, figures):
        known = np.isfinite(column.values)
        counts = np.bincount(cells[known], minlength=size)
        means = np.bincount(cells[known], column.values[known], size) / np.where(counts, counts, np.nan)
        mesh = panel.pcolormesh(x, y, means.reshape(len(y), len(x)), shading="nearest", rasterized=True)
        figure.colorbar(mesh, ax=panel, label=column.heading)
        label_key(panel.xaxis, across)
        label_key(panel.yaxis, up)
    return figure


def by_scenario(results: Results, column: Column, rows: Sequence[int]) -> Any:
    few = len(rows) <= 70
    figure, (panel,) = fitted_panels(1, column.word.capitalize(), 1, 0.5 + 0.17 * len(rows) if few else 2.6)
    if few:
        panel.barh(range(len(rows)), column.values[list(rows)], color=colour(0))
        panel.set_yticks(range(len(rows)), [clipped(results.names[row], 40) for row in rows])
        panel.set(xlabel=column.heading, ylim=(len(rows) - 0.4, -0.6))
    else:
        panel.plot(np.add(rows, results.number(0)), column.values[list(rows)], ".", color=colour(0), rasterized=True)
        panel.set(xlabel="scenario", ylabel=column.heading)
    panel.grid(axis="x" if few else "both")
    return figure
