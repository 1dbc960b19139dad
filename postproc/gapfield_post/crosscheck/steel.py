"""B-H curves: a typical electrical steel's, or the user's own."""
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator

from ..errors import BadInput
from ..files import decode, read_bytes
from ..results import Floats

MU0 = 4e-7 * np.pi
MOST_TESLA = 20  # of the table that GetDP gets; Newton's first steps overshoot far
FIELD_UNITS = {"a/m": 1.0, "ka/m": 1e3, "a/cm": 1e2, "oe": 1e3 / (4 * np.pi)}
DENSITY_UNITS = {"t": 1.0, "tesla": 1.0, "mt": 1e-3, "g": 1e-4, "kg": 0.1}
FORM = "the file must have a heading such as `H (A/m), B (T)`, then one pair of numbers a line"


@dataclass(frozen=True)
class Steel:
    name: str
    field: Floats  # H in A/m and
    density: Floats  # B in T, both rising from above 0

    def reluctivity(self) -> tuple[Floats, Floats]:
        """B² and H/B, closely spaced. Past its last point the curve bends over to the slope of a vacuum."""
        last = self.density[-1]
        within = np.linspace(0, last, 200)[1:]
        curve = PchipInterpolator([0, *self.density], [0, *self.field])
        beyond = np.geomspace(0.01, MOST_TESLA, 80)
        start, bend = min(float(curve(last, 1)), 1 / MU0), 0.2  # the slope dH/dB rises to 1 / mu0 within `bend` T
        extra = beyond / MU0 - (1 / MU0 - start) * bend * (1 - np.exp(-beyond / bend))
        density = np.concatenate([within, last + beyond])
        nu = np.concatenate([curve(within), self.field[-1] + extra]) / density
        return np.concatenate([[0], density**2]), np.concatenate([nu[:1], nu])


def typical_steel() -> Steel:
    """Brauer's (1975) law H = (k1 exp(k2 B²) + k3) B, with his constants for cold-rolled steel."""
    density = np.linspace(0.05, 2.05, 41)
    return Steel("typical cold-rolled steel", (3.8 * np.exp(2.17 * density**2) + 396.2) * density, density)


def fields_of(line: str) -> list[str]:
    """With a semicolon, a tab or spaces between the values, a comma may be a decimal one."""
    quoted = re.findall(r'"([^"]*)"', line)
    separator = next((mark for mark in ";\t|" if mark in line), "," if line.count(",") % 2 or ",," in line else None)
    fields = quoted if len(quoted) == 2 else line.split(separator or (", " if ", " in line else None))
    return [text.strip().strip('"') for text in fields if text.strip().strip('"')]


def columns_of(line: str, place: str) -> list[tuple[str, float]] | None:
    """The letter and the scale of both columns, if this line is the heading."""
    heads = [re.fullmatch(r"([bh])(?:[\s_(\[/]+(?:in\s+)?(.*?)[)\]]?)?", text.lower()) for text in fields_of(line)]
    named = [(head[1], (head[2] or "").replace("_", "/").replace(" ", "")) for head in heads if head]
    if len(heads) != 2 or sorted(letter for letter, _ in named) != ["b", "h"]:
        return None
    columns = []
    for letter, unit in named:
        units = FIELD_UNITS if letter == "h" else DENSITY_UNITS
        if unit and unit not in units:
            raise BadInput(f"{place}: the unit {unit!r} is not known; give H in A/m and B in T")
        columns.append((letter, units.get(unit, 1.0)))
    return columns


def point_of(line: str, columns: list[tuple[str, float]], place: str) -> tuple[float, float]:
    fields = fields_of(line)
    if len(fields) != 2 or not all(re.fullmatch(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?", f) for f in fields):
        raise BadInput(f"{place}: {line.strip()[:40]!r} is not two positive numbers, without thousands separators")
    values = {letter: float(text.replace(",", ".")) * scale for (letter, scale), text in zip(columns, fields)}
    return values["h"], values["b"]


def read_steel(path: Path) -> Steel:
    columns, points = None, [(0.0, 0.0)]
    for number, line in enumerate(decode(read_bytes(path), path).rstrip("\x1a").splitlines(), 1):
        place = f"{path}:{number}"
        if not columns:
            columns = columns_of(line, place)
        elif re.search(r'[^\s,;|"]', line) and not line.lstrip().startswith("#"):
            field, density = point_of(line, columns, place)
            if (field, density) == points[-1]:
                continue
            if field <= points[-1][0] or density <= points[-1][1]:
                raise BadInput(f"{place}: H and B must both rise from 0, line by line")
            if not MU0 * field <= density <= MU0 * field + 2.5:
                raise BadInput(f"{place}: no steel has {density:g} T at {field:g} A/m; check the heading's units")
            points.append((field, density))
    if len(points) < 4:
        raise BadInput(f"{path}: {FORM}, and at least three of them")
    return Steel(path.name, *np.array(points[1:]).T)
