"""A panel on which polar shapes are drawn."""
import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch as Swatch
from numpy.typing import NDArray

from ..machine import MM, Box
from .style import INK

MOST_SHAPES = 600  # more are drawn as pixels, to keep the file small

Points = NDArray[np.complex128]


def outline(box: Box) -> Points:
    turn = np.exp(1j * np.linspace(box.start, box.end, 2 + int((box.end - box.start) / 0.04)))
    return np.concatenate([box.outer * turn, box.inner * turn[::-1]])


class Sheet:
    """A panel in millimetres, on which shapes are given in metres in the frame of the part in hand."""

    def __init__(self, panel: Any, reach: float) -> None:
        self.panel, self.centre, self.turn = panel, 0j, 1 + 0j
        self.reach = reach
        self.keys: dict[str, Any] = {}
        limits = (-1.02 * reach / MM, 1.02 * reach / MM)
        panel.set(xlim=limits, ylim=limits, aspect="equal", xlabel="x (mm)", ylabel="y (mm)")

    def enter(self, centre: complex, turn: float) -> None:
        self.centre, self.turn = centre, cmath.rect(1, turn)

    def placed(self, points: Points | Sequence[complex]) -> NDArray[np.float64]:
        moved = (self.centre + self.turn * np.asarray(points, dtype=complex)) / MM
        return np.column_stack([moved.real, moved.imag])

    def points_across(self, metres: float) -> float:
        """The size on the page, in points."""
        return float(metres / self.reach * 0.36 * 72 * min(self.panel.figure.get_size_inches()))

    def fill(self, boxes: Sequence[Box], key: str = "", **look: Any) -> None:
        if boxes:
            look.setdefault("linewidth", 0)
            self.panel.add_collection(PolyCollection([self.placed(outline(box)) for box in boxes],
                                                     rasterized=len(boxes) > MOST_SHAPES, **look), autolim=False)
            if key:
                self.keys.setdefault(key, Swatch(**look))

    def mark(self, points: Sequence[complex], key: str = "", **look: Any) -> None:
        if points:
            self.panel.plot(*self.placed(points).T, linestyle="", **look)
            if key:
                self.keys.setdefault(key, Line2D([], [], linestyle="", **{**look, "markersize": 5}))

    def number(self, numbers: Sequence[tuple[int, complex]]) -> None:
        """The first, and as many others as can be read."""
        for number, point in numbers[::math.ceil(len(numbers) / 24) or 1]:
            self.panel.text(*self.placed([point])[0], str(number), ha="center", va="center", fontsize=6.5, color=INK)
