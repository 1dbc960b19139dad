"""A machine at one rotor position, as regions that do not overlap. Ideal iron is where there is none."""
import cmath
from dataclasses import dataclass, field

from ..machine import Box, Cell, Machine, Part, Patch

BAND = (0.3, 0.7)  # of the least gap, from the rotor: the stress tensor is averaged between these
FAR = 100  # times the machine's radius: where unbounded air is cut off

Circle = tuple[float, complex]  # radius and centre


@dataclass(frozen=True)
class Annulus:
    """Its circles need not share a centre. With an inner radius of 0 it is a disc."""

    inner: Circle
    outer: Circle


@dataclass(frozen=True)
class Region:
    shape: Annulus | Box  # a box is in its part's frame
    centre: complex = 0j
    turn: float = 0.0
    permeability: float = 1.0
    patches: list[Patch] = field(default_factory=list)
    bar: int = 0  # from 1
    conductivity: float = 0.0
    is_band: bool = False
    is_steel: bool = False  # it fills whatever the other regions leave of its shape


@dataclass(frozen=True)
class Drawing:
    machine: Machine
    regions: list[Region]
    corners: list[complex]  # where the field is singular
    band: tuple[float, float]
    rotor_centre: complex


def sharp_radii(part: Part, cell: Cell) -> list[float]:
    if cell.patches and not cell.first and not cell.through:
        return []
    near, far = (cell.box.inner, cell.box.outer)[::part.away]
    return [near] if cell.last and not cell.through else [near, far]


def ring(first: float, second: float, centre: complex) -> Annulus:
    return Annulus((min(first, second), centre), (max(first, second), centre))


def regions_behind(machine: Machine, part: Part, centre: complex, steel: bool) -> list[Region]:
    back, regions = part.back(machine.facts["poles"]), []
    if steel and not part.air_behind:
        regions.append(Region(ring(part.core_radius, back, centre), is_steel=True))
    if back and (steel or part.air_behind or part.is_cut):
        regions.append(Region(ring(back, back * FAR if part.away > 0 else 0, centre)))
    return regions


def draw(machine: Machine, angle: float, steel: bool = False) -> Drawing:
    stator, rotor = machine.stator, machine.rotor
    offset = machine.rotor_centre(angle)
    least = abs(stator.radius - rotor.radius) - abs(offset)
    low, high = sorted(rotor.radius - rotor.away * share * least for share in BAND)
    circles = [(stator.radius, 0j), *((radius, offset) for radius in (rotor.radius, low, high))]
    circles.sort(key=lambda circle: circle[0])
    regions = [Region(Annulus(circles[k], circles[k + 1]), is_band=k == 1) for k in range(3)]
    corners: list[complex] = []
    for part in machine.parts:
        centre, turn = machine.frame(part, angle)
        for cell in part.cells:
            for box, patches in cell.pieces():
                shape: Annulus | Box = ring(box.inner, box.outer, centre) if box.is_ring else box
                bar = cell.slot if cell.holds == "bar" else 0
                conductivity = 0 if bar in machine.faults["broken_bars"] else cell.conductivity
                regions.append(Region(shape, centre, turn, cell.permeability, patches, bar, conductivity))
                if shape is box:
                    corners += [centre + cmath.rect(radius, edge + turn) for edge in (box.start, box.end)
                                for radius in sharp_radii(part, cell)]
        regions += regions_behind(machine, part, centre, steel)
    return Drawing(machine, regions, corners, (low, high), offset)
