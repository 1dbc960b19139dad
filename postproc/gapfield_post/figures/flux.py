"""Flux lines over the size of the flux density."""
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from ..errors import BadInput
from ..field_map import Grid, map_axis, read_grids
from ..results import Results
from .section import draw_iron, sheet_for
from .style import INK, clipped

LINES = 30
SHADES = LinearSegmentedColormap.from_list("flux", ["#fffdf2", "#ffe9a0", "#fdb863", "#f4794e", "#d8456c"])
BRIGHTEST = 99  # percentile of |B| at the top of the scale: at a corner of the iron it has no bound


def draw_grid(panel: Any, grid: Grid, levels: Any, top: float) -> Any:
    x, y, size = grid.points[..., 0], grid.points[..., 1], grid.magnitude
    means = (size[1:, 1:] + size[1:, :-1] + size[:-1, 1:] + size[:-1, :-1]) / 4
    mesh = panel.pcolormesh(x, y, means, shading="flat", cmap=SHADES, vmin=0, vmax=top, rasterized=True)
    crossed = levels[(levels > np.nanmin(grid.potential)) & (levels < np.nanmax(grid.potential))]
    if len(crossed):
        panel.contour(x, y, grid.potential, crossed, colors=INK, linewidths=0.5, linestyles="solid",
                      corner_mask=False)
    return mesh


def rotor_angle(results: Results, row: int, index: int) -> float:
    axis = map_axis(results, row)
    if axis.unit == "deg":
        return float(np.radians(axis.values[index]))
    turned = results.quantities.get("rotor_position_deg")  # if it was not kept, only the iron's outline is off
    if turned is None:
        return 0.0
    return float(np.radians(np.interp(axis.values[index], results.axes(turned, row)[0].values, turned.row(row))))


def flux_map(results: Results, row: int, index: int) -> Any:
    place, grids = map_axis(results, row).describe(index), read_grids(results, row, index)
    if not grids:
        raise BadInput(f"{results.path}: scenario {results.names[row]!r} has no map at {place}")
    machine, angle = results.machine(row), rotor_angle(results, row, index)
    sheet = sheet_for(machine, angle, f"{clipped(results.names[row])}: {place}")
    for part in machine.parts:
        sheet.enter(*machine.frame(part, angle))
        draw_iron(sheet, machine, part)
    edge = 1.08 * max(float(np.abs(grid.points[np.isfinite(grid.potential)]).max()) for grid in grids)
    sheet.panel.set(xlim=(-edge, edge), ylim=(-edge, edge))
    low, high = min(np.nanmin(grid.potential) for grid in grids), max(np.nanmax(grid.potential) for grid in grids)
    top = float(np.nanpercentile(np.concatenate([grid.magnitude.ravel() for grid in grids]), BRIGHTEST)) or 1.0
    meshes = [draw_grid(sheet.panel, grid, np.linspace(low, high, 2 * LINES + 1)[1::2], top) for grid in grids]
    sheet.panel.figure.colorbar(meshes[0], ax=sheet.panel, label="|B| (T)", extend="max", shrink=0.8)
    return sheet.panel.figure
