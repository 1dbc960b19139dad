"""The grids of `outputs.map`, in the stator's frame. Their values are NaN in iron."""
from dataclasses import dataclass

import numpy as np

from .errors import BadInput
from .results import Axis, Floats, Results

REGIONS = ("stator", "gap", "rotor")


@dataclass(frozen=True)
class Grid:
    """Rows run radially, and columns round the turn."""

    points: Floats  # x and y in mm
    potential: Floats
    density: Floats  # Bx and By

    @property
    def magnitude(self) -> Floats:
        return np.asarray(np.linalg.norm(self.density, axis=2))


def has_map(results: Results) -> bool:
    return "map/gap/point_mm" in results.quantities


def map_axis(results: Results, row: int) -> Axis:
    """The positions, or the instants, at which a scenario's maps were made."""
    if not has_map(results):
        raise BadInput(f"{results.path}: it holds no map of the field; run the study with `--set outputs.map=true`")
    return results.axes(results.quantity("map/gap/point_mm"), row)[0]


def read_grids(results: Results, row: int, index: int) -> list[Grid]:
    """Without padding. A scenario that asked for fewer maps than the file has room for gives none."""
    grids = []
    for region in REGIONS:
        points, potential, density = (results.quantity(f"map/{region}/{name}").row(row, index)
                                      for name in ("point_mm", "potential_Wb_m", "flux_density_T"))
        rows, columns = np.isfinite(points[:, 0, 0]).sum(), np.isfinite(points[0, :, 0]).sum()
        if np.isfinite(potential).any():
            grids.append(Grid(*(values[:rows, :columns] for values in (points, potential, density))))
    return grids
