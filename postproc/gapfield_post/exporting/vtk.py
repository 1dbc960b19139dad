"""Maps of the field for ParaView: one as an unstructured grid (.vtu), or all of them as a series (.pvd)."""
import base64
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInput
from ..field_map import Grid, map_axis, read_grids
from ..files import replacing
from ..results import Results

QUAD = 9  # VTK's code for the cell
TYPES = {"Float64": "<f8", "Int64": "<i8", "UInt8": "u1"}


def data_array(name: str, kind: str, values: NDArray[Any]) -> str:
    data = values.astype(TYPES[kind]).tobytes()
    text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    return f'<DataArray Name="{name}" type="{kind}"{components} format="binary">{text}</DataArray>\n'


def document(kind: str, body: str) -> str:
    return (f'<?xml version="1.0"?>\n<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" '
            f'header_type="UInt64">\n<{kind}>\n{body}</{kind}>\n</VTKFile>\n')


def unstructured(grids: list[Grid]) -> str:
    """Iron is left out."""
    table = np.concatenate([np.dstack([g.points, g.density, g.potential]).reshape(-1, 5) for g in grids])
    quads, start = [], 0
    for grid in grids:
        at = start + np.arange(grid.potential.size).reshape(grid.potential.shape)
        quads.append(np.dstack([at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]]).reshape(-1, 4))
        start += at.size
    cells = np.concatenate(quads)
    used, corners = np.unique(cells[np.isfinite(table[cells]).all(axis=(1, 2))], return_inverse=True)
    table, count, flat = table[used], corners.size // 4, np.zeros((len(used), 1))
    return document("UnstructuredGrid", "".join([
        f'<Piece NumberOfPoints="{len(used)}" NumberOfCells="{count}">\n<Points>\n',
        data_array("point_mm", "Float64", np.hstack([table[:, :2], flat])), "</Points>\n<Cells>\n",
        data_array("connectivity", "Int64", corners.ravel()), data_array("offsets", "Int64", 4 * np.arange(count) + 4),
        data_array("types", "UInt8", np.full(count, QUAD)),
        '</Cells>\n<PointData Scalars="potential_Wb_m" Vectors="flux_density_T">\n',
        data_array("potential_Wb_m", "Float64", table[:, 4]),
        data_array("flux_density_T", "Float64", np.hstack([table[:, 2:4], flat])), "</PointData>\n</Piece>\n"]))


def write_map(path: Path, results: Results, row: int, grids: list[Grid]) -> None:
    if not grids:
        raise BadInput(f"{results.path}: scenario {results.names[row]!r} has no map")
    with replacing(path, results.path) as draft:
        draft.write_text(unstructured(grids))


def write_vtk(path: Path, results: Results, row: int, position: float | None) -> None:
    axis = map_axis(results, row)
    if path.suffix.lower() == ".vtu":
        write_map(path, results, row, read_grids(results, row, 0 if position is None else axis.index(str(position))))
        return
    steps = []
    with replacing(path, results.path) as draft:
        for index in range(len(axis.values)):
            grids = read_grids(results, row, index)
            if index and not grids:
                continue
            part = path.with_name(f"{path.stem}-{index + 1}.vtu")
            write_map(part, results, row, grids)
            steps.append(f'<DataSet timestep="{axis.label(index)}" file={quoteattr(part.name)}/>\n')
        draft.write_text(document("Collection", "".join(steps)), encoding="utf-8")
