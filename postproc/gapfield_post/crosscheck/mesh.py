"""Gmsh's mesh of a drawing: curved quadratic triangles, graded towards the gap and every corner."""
import cmath
from itertools import pairwise
from pathlib import Path

import gmsh
import numpy as np

from ..errors import Failure
from ..machine import MM, Box
from .regions import Annulus, Circle, Drawing, Region

GAUGE = 999_999  # the physical tag of the point whose potential is 0; regions count from 1
SEAM = 0.12345  # the angle at which circles begin: one where no slot has an edge
LONGEST_ARC = 2.0  # rad; OpenCASCADE's arcs must stay under half a turn
OPTIONS = {"General.Terminal": 0, "General.NumThreads": 1, "Mesh.MeshSizeExtendFromBoundary": 0,
           "Mesh.MeshSizeFromPoints": 0, "Mesh.MeshSizeFromCurvature": 60, "Mesh.Algorithm": 5, "Mesh.ElementOrder": 2,
           "Mesh.MshFileVersion": 2.2, "Mesh.Binary": 1,
           "Mesh.LcIntegrationPrecision": 1e-4,  # the default gives the same mesh in six times as long
           "Mesh.ScalingFactor": MM}  # drawn in mm, saved in metres


def add_point(point: complex) -> int:
    return int(gmsh.model.occ.addPoint(point.real / MM, point.imag / MM, 0))


def add_sector(box: Box, centre: complex, turn: float) -> int:
    occ = gmsh.model.occ
    angles = turn + np.linspace(box.start, box.end, int((box.end - box.start) / LONGEST_ARC) + 2)
    hub = add_point(centre)
    inner, outer = ([add_point(centre + cmath.rect(radius, angle)) for angle in angles]
                    for radius in (box.inner, box.outer))
    curves = [occ.addLine(inner[0], outer[0]), *(occ.addCircleArc(a, hub, b) for a, b in pairwise(outer)),
              occ.addLine(outer[-1], inner[-1]), *(occ.addCircleArc(a, hub, b) for a, b in pairwise(inner[::-1]))]
    surface = occ.addPlaneSurface([occ.addCurveLoop(curves)])
    occ.remove([(0, hub)])
    return int(surface)


def add_loop(circle: Circle) -> int:
    occ, x, y = gmsh.model.occ, circle[1].real / MM, circle[1].imag / MM
    curve = occ.addCircle(x, y, 0, circle[0] / MM)
    occ.rotate([(1, curve)], x, y, 0, 0, 0, 1, SEAM)
    return int(occ.addCurveLoop([curve]))


def add_surface(region: Region) -> int:
    shape = region.shape
    if isinstance(shape, Annulus):
        return int(gmsh.model.occ.addPlaneSurface([add_loop(c) for c in (shape.outer, shape.inner) if c[0]]))
    return add_sector(shape, region.centre, region.turn)


def add_regions(regions: list[Region]) -> None:
    _, children = gmsh.model.occ.fragment([(2, add_surface(region)) for region in regions], [])
    gmsh.model.occ.synchronize()
    taken = {tag for region, own in zip(regions, children) if not region.is_steel for _, tag in own}
    for number, (region, own) in enumerate(zip(regions, children), 1):
        gmsh.model.addPhysicalGroup(2, [tag for _, tag in own if not (region.is_steel and tag in taken)], number)


def size_formulas(drawing: Drawing, fineness: float) -> list[str]:
    """Element sizes in mm. F1 is the distance to the nearest corner."""
    stator, rotor = drawing.machine.stator, drawing.machine.rotor
    gap, middle = abs(stator.radius - rotor.radius) / MM, (stator.radius + rotor.radius) / 2 / MM
    boxes = [cell.box for cell in stator.cells + rotor.cells]
    narrowest = min([gap, *((box.end - box.start) * box.inner / MM for box in boxes if box.inner)])
    sizes = [f"{0.4 * gap:f} + 0.25 * Max(0, Fabs(Sqrt(x*x + y*y) - {middle:f}) - {gap / 2:f})"]
    if drawing.corners:
        sizes.append(f"{0.004 * narrowest / fineness**2:.12f} + 0.45 * F1")
    if any(region.bar for region in drawing.regions):
        sizes.append("2.5")  # for the skin depth
    return [f"({size}) / {fineness:f}" for size in sizes]


def set_sizes(drawing: Drawing, points: dict[int, complex], fineness: float) -> None:
    corners, fields = np.array(drawing.corners) / MM, gmsh.model.mesh.field
    sharp = [tag for tag, point in points.items() if np.any(np.abs(corners - point) < 1e-6)]
    fields.setNumbers(fields.add("Distance", 1), "PointsList", sharp)
    sizes = []
    for formula in size_formulas(drawing, fineness):
        sizes.append(fields.add("MathEval"))
        fields.setString(sizes[-1], "F", formula)
    least = fields.add("Min")
    fields.setNumbers(least, "FieldsList", sizes)
    fields.setAsBackgroundMesh(least)


def write_mesh(drawing: Drawing, fineness: float, path: Path) -> int:
    """Returns the number of nodes."""
    gmsh.initialize(readConfigFiles=False)
    try:
        for name, value in OPTIONS.items():
            gmsh.option.setNumber(name, value)
        add_regions(drawing.regions)
        points = {tag: complex(*gmsh.model.getValue(0, tag, [])[:2]) for _, tag in gmsh.model.getEntities(0)
                  if len(gmsh.model.getAdjacencies(0, tag)[0])}
        gmsh.model.addPhysicalGroup(0, [next(iter(points))], GAUGE)
        set_sizes(drawing, points, fineness)
        gmsh.model.mesh.generate(2)
        gmsh.write(str(path))
        return len(gmsh.model.mesh.getNodes()[0])
    except Exception as error:  # Gmsh raises nothing more particular
        raise Failure(f"Gmsh could not mesh this machine: {error}") from error
    finally:
        gmsh.finalize()
