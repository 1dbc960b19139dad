"""B-H curves: a typical one, or the user's own."""
import re
import unicodedata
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
HEAD = re.compile(r"([bh])(?:[\s_(\[/]+(?:in\s+)?(.*?)[)\]]?)?")  # H, H (A/m), H_A_m, H in A/m
NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?")
MOST_LETTERS = 2000  # of a line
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
    """Brauer's law H = (k1 exp(k2 B²) + k3) B, with constants that are widely used and stand for no one grade."""
    density = np.linspace(0.05, 2.05, 41)
    return Steel("a typical soft steel", (3.8 * np.exp(2.17 * density**2) + 396.2) * density, density)


@dataclass(frozen=True)
class Heading:
    """How a file lays out its lines. Columns other than H and B are passed over."""

    separator: str
    width: int
    columns: dict[str, tuple[int, float]]  # the place and the scale of "h" and "b"

    def value(self, fields: list[str], letter: str) -> float | None:
        place, scale = self.columns[letter]
        text = fields[place] if place < len(fields) else ""
        may_be_thousands = self.separator == "," and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text)
        if may_be_thousands or any(fields[self.width:]) or not NUMBER.fullmatch(text):
            return None
        return float(text.replace(",", ".")) * scale

    def point(self, line: str, place: str) -> tuple[float, float]:
        field, density = (self.value(fields_of(line, self.separator), letter) for letter in "hb")
        if field is None or density is None:
            raise BadInput(f"{place}: {line.strip()[:40]!r} is not two positive numbers under H and B, without "
                           "thousands separators")
        return field, density


def fields_of(line: str, separator: str) -> list[str]:
    if separator == " ":
        return re.sub(r"\s+(?=[(\[])", "", line).split()
    return [text.strip().strip('"').strip() for text in re.split(rf'[{separator}](?=(?:[^"]*"[^"]*")*[^"]*$)', line)]


def heading_of(line: str, place: str) -> Heading | None:
    for separator in ";\t,| ":
        fields = fields_of(line.lstrip("#").lower(), separator)
        heads = [(k, head) for k, text in enumerate(fields) if (head := HEAD.fullmatch(text))]
        if sorted(head[1] for _, head in heads) != ["b", "h"]:
            continue
        columns = {}
        for k, head in heads:
            units, unit = FIELD_UNITS if head[1] == "h" else DENSITY_UNITS, (head[2] or "").replace("_", "/")
            if unit and unit not in units:
                raise BadInput(f"{place}: the unit {unit!r} is not known; give H in A/m and B in T")
            columns[head[1]] = k, units.get(unit, 1.0)
        return Heading(separator, len(fields), columns)
    return None


def read_steel(path: Path) -> Steel:
    heading, points = None, [(0.0, 0.0)]
    text = unicodedata.normalize("NFKC", decode(read_bytes(path), path))
    for number, line in enumerate(text.rstrip("\x1a").splitlines(), 1):
        place = f"{path}:{number}"
        if len(line) > MOST_LETTERS:
            raise BadInput(f"{place}: this line is too long; {FORM}")
        if not heading:
            heading = heading_of(line, place)
        elif re.search(r'[^\s,;|"]', line) and not line.lstrip().startswith("#"):
            field, density = heading.point(line, place)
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
