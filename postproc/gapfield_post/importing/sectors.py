"""Outlines of slots as polar sectors: the width at the gap, the depth on the centre line and the areas are kept.

An outline is the half of a shape above its centre line, the x axis, as points x + iy that lead away from the gap.
"""
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

MOST_STEPS = 4
STEP = 0.15  # the share by which the angular width may change within one step


@dataclass
class Sector:
    width: float
    near: float  # the radius towards the gap
    far: float

    @property
    def area(self) -> float:
        return self.width * abs(self.far**2 - self.near**2) / 2


@dataclass(frozen=True)
class SlotOutline:
    """`mouth` holds the opening and the wedge; `body` holds the conductors, and ends on the centre line."""

    mouth: Sequence[complex]
    body: Sequence[complex]


def arc(centre: complex, start: complex, end: complex) -> list[complex]:
    """The shorter way round."""
    turn = np.angle((end - centre) / (start - centre))
    return [complex(centre + (start - centre) * np.exp(1j * turn * share)) for share in np.linspace(0, 1, 33)]


def area_between(outline: Sequence[complex], first: float, second: float) -> float:
    """Of the whole shape between two radii: the integral of 2 θ d(r²/2) along the outline."""
    shares = np.linspace(0, 1, 200)
    points = np.concatenate([a + (b - a) * shares for a, b in zip(outline, outline[1:])])
    radii = np.clip(np.abs(points), min(first, second), max(first, second))
    return abs(float(np.trapz(np.angle(points), radii**2)))


def sector_between(outline: Sequence[complex], near: float, far: float, limit: float) -> Sector:
    """It takes the area as far as `limit`, since the corners of a flat bottom reach past its middle."""
    return Sector(2 * area_between(outline, near, limit) / abs(far**2 - near**2), near, far)


def mouth_sectors(slot: SlotOutline, bore: float, top: float) -> list[Sector]:
    """The opening, at its width on the bore, then one sector for each further stretch that has some depth."""
    outline, away = [*slot.mouth, *slot.body], math.copysign(1, top - bore)
    least = 0.02 * abs(top - bore)
    edges = [bore]
    for radius in (abs(point) for point in slot.mouth[1:]):
        if away * (radius - edges[-1]) > least and away * (top - radius) > least:
            edges.append(radius)
    sectors = [sector_between(outline, near, far, far) for near, far in zip(edges, [*edges[1:], top])]
    sectors[0].width = 2 * float(np.angle(outline[0]))
    return sectors


def body_sectors(slot: SlotOutline, top: float, bottom: float, open_width: float | None) -> list[Sector]:
    outline, beyond = [*slot.mouth, *slot.body], math.inf if bottom > top else 0.0

    def stepped(count: int) -> list[Sector]:
        edges = np.linspace(top, bottom, count + 1).tolist()
        return [sector_between(outline, near, far, beyond if far == bottom else far)
                for near, far in zip(edges, edges[1:])]

    widths = [sector.width for sector in stepped(MOST_STEPS)]
    needed = math.ceil(math.log(max(widths) / min(widths)) / STEP)
    sectors = stepped(min(MOST_STEPS, max(2 if open_width else 1, needed)))
    # The conductors' top is straight and a sector's is not, so the widths are scaled to their true area.
    body = np.array(slot.body)
    area, free = 2 * abs(float(np.trapz(body.imag, body.real))), sectors
    if open_width:
        sectors[0].width = open_width
        area, free = area_between(outline, top, beyond) - sectors[0].area, sectors[1:]
    scale = area / sum(sector.area for sector in free)
    for sector in free:
        sector.width *= scale
    return sectors


def slot_sectors(slot: SlotOutline, bore: float) -> tuple[list[Sector], list[Sector]]:
    """The sectors of air, and those that hold conductors."""
    top, bottom = abs(slot.body[0]), abs(slot.body[-1])
    if abs(slot.body[0].real - slot.mouth[0].real) < 1e-9 * bore or (top - bore) * (bottom - bore) <= 0:
        return [], body_sectors(slot, bore, bottom, 2 * float(np.angle(slot.mouth[0])))
    return mouth_sectors(slot, bore, top), body_sectors(slot, top, bottom, None)
