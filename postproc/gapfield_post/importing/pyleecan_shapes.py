"""The shapes of pyleecan's slots and magnets, from the dimensions that name them in its drawings."""
import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .record import Record
from .sectors import Sector, SlotOutline, arc, slot_sectors


@dataclass(frozen=True)
class Cut:
    """A slot in its lamination. `away` is +1 if it leads outward from the bore."""

    slot: Record
    bore: float
    away: int

    def __getitem__(self, key: str) -> float:
        old = {"W1": "Wmag", "H1": "Hmag"}.get(key, "")  # as magnets were named before pyleecan 1.5
        return self.slot.size(old if self.slot.has(old) and not self.slot.has(key) else key)

    @property
    def pitch(self) -> float:
        return math.tau / self.slot.count("Zs")

    def radius(self, depth: float) -> float:
        return self.bore + self.away * depth

    def lip(self, width: float) -> complex:
        return complex(math.sqrt(self.bore**2 - width**2 / 4), width / 2)

    def walk(self, start: complex, *steps: tuple[float, float]) -> list[complex]:
        """Corners, each a depth beyond the last, where the slot has a given width."""
        points = [start]
        for depth, width in steps:
            points.append(complex(points[-1].real + self.away * depth, width / 2))
        return points

    def mouth(self, *steps: tuple[float, float]) -> list[complex]:
        return self.walk(self.lip(self["W0"]), (self["H0"], self["W0"]), *steps)

    def wedge(self) -> tuple[float, float]:
        slope = self.slot.flag("H1_is_rad")
        return (self["W1"] - self["W0"]) / 2 * math.tan(self["H1"]) if slope else self["H1"], self["W1"]

    def flat_bottomed(self, mouth: list[complex], *steps: tuple[float, float]) -> SlotOutline:
        return SlotOutline(mouth, self.walk(mouth[-1], *steps, (0, 0)))

    def round_end(self, corner: complex) -> list[complex]:
        return arc(corner.real, corner, corner.real + self.away * corner.imag)

    def beside_tooth(self, radius: float) -> complex:
        """Where a tooth with parallel sides, W3 apart, meets a circle."""
        return cmath.rect(radius, self.pitch / 2 - math.asin(self["W3"] / (2 * radius)))

    def along_tooth(self, start: complex, length: float) -> complex:
        return start + cmath.rect(self.away * length, self.pitch / 2)


def rounded_trapezoid(cut: Cut) -> SlotOutline:
    if cut.slot.flag("is_cstt_tooth") and not (cut.slot.has("W1") and cut.slot.has("W2")):
        neck = cut.mouth()
        top = cut.beside_tooth(abs(neck[-1]) + cut.away * cut["H1"])
        mouth, corner = [*neck, top], cut.along_tooth(top, cut["H2"] - cut["R1"])
    else:
        mouth = cut.mouth(cut.wedge())
        corner = cut.walk(mouth[-1], (cut["H2"] - cut["R1"], cut["W2"]))[-1]
    centre = corner - 1j * cut["R1"]
    fillet = arc(centre, corner, centre + cut.away * cut["R1"]) if cut["R1"] else [corner]
    return SlotOutline(mouth, [mouth[-1], *fillet, fillet[-1].real])


def round_bottomed(cut: Cut) -> SlotOutline:
    width = 2 * cut["R2"]
    mouth = cut.walk(cut.lip(width), (cut["H0"], width), (cut["R1"], width + 2 * cut["R1"]), (cut["R1"], width))
    return SlotOutline(mouth, [mouth[-1], *cut.round_end(mouth[-1] + cut.away * cut["H1"])])


def tapered_with_arc(cut: Cut) -> SlotOutline:
    mouth = [cut.lip(cut["W0"]), cut.lip(cut["W0"]) * cut.radius(cut["H0"]) / cut.bore]
    if cut.slot.flag("is_cstt_tooth") and cut.slot.has("W3"):
        top = cut.beside_tooth(cut.radius(cut["H0"] + cut["H1"]))
        corner = cut.along_tooth(top, cut["H2"])
    else:
        depth = math.sqrt(cut["H2"]**2 - (cut["W2"] - cut["W1"])**2 / 4)
        top, corner = cut.walk(mouth[-1], cut.wedge(), (depth, cut["W2"]))[1:]
    return SlotOutline([*mouth, top], [top, *arc(0, corner, abs(corner))])


def open_between_teeth(cut: Cut) -> SlotOutline:
    lip, corner = cut.beside_tooth(cut.bore), cut.beside_tooth(cut.radius(cut["H2"]))
    return SlotOutline([lip], [lip, *arc(0, corner, abs(corner))])


def pear(cut: Cut) -> SlotOutline:
    mouth = cut.mouth()
    centre = mouth[-1].real + cut.away * math.sqrt(cut["R1"]**2 - cut["W0"]**2 / 4)
    shoulder = arc(centre, mouth[-1], complex(centre, cut["R1"]))
    return SlotOutline(mouth, [*shoulder, *cut.round_end(complex(centre + cut.away * cut["H1"], cut["R2"]))])


def pear_between_teeth(cut: Cut) -> SlotOutline:
    mouth, to_tooth = cut.mouth(), cmath.rect(1, cut.pitch / 2)
    neck, flank = mouth[-1] / to_tooth, -cut["W3"] / 2  # in the frame of the tooth above the slot
    along = neck.real + cut.away * math.sqrt(cut["R1"]**2 - (neck.imag - flank + cut["R1"])**2)
    shoulder = arc(complex(along, flank - cut["R1"]) * to_tooth, mouth[-1], complex(along, flank) * to_tooth)
    return SlotOutline(mouth, [*shoulder, *cut.round_end(cut.along_tooth(shoulder[-1], cut["H3"]))])


SLOTS: dict[str, Callable[[Cut], SlotOutline]] = {
    "SlotW10": lambda c: c.flat_bottomed(c.mouth(c.wedge(), (0, c["W0"])), (c["H2"], c["W2"])),
    "SlotW11": rounded_trapezoid,
    "SlotW12": round_bottomed,
    "SlotW13": lambda c: c.flat_bottomed(c.mouth(c.wedge(), (0, c["W2"])), (c["H2"], c["W3"])),
    "SlotW21": lambda c: c.flat_bottomed(c.mouth(c.wedge()), (c["H2"], c["W2"])),
    "SlotW23": tapered_with_arc,
    "SlotW24": open_between_teeth,
    "SlotW26": pear,
    "SlotW27": lambda c: c.flat_bottomed(c.mouth(), (0, c["W1"]), (c["H1"], c["W2"]), (c["H2"], c["W3"])),
    "SlotW28": pear_between_teeth,
    "SlotW29": lambda c: c.flat_bottomed(c.mouth((0, c["W1"]), (c["H1"], c["W1"])), (0, c["W2"]), (c["H2"], c["W2"])),
}
POLAR_SLOT = "SlotW22"


def sectors_of(cut: Cut) -> tuple[list[Sector], list[Sector]]:
    """A slot's sectors of air, and those that hold conductors."""
    if cut.slot.kind == POLAR_SLOT:
        top, bottom = cut.radius(cut["H0"]), cut.radius(cut["H0"] + cut["H2"])
        return [Sector(cut["W0"], cut.bore, top)] if cut["H0"] else [], [Sector(cut["W2"], top, bottom)]
    if cut.slot.kind not in SLOTS:
        raise cut.slot.refusal(f"the shape {cut.slot.kind} cannot be imported; these can: "
                               + ", ".join(sorted([POLAR_SLOT, *SLOTS])))
    return slot_sectors(SLOTS[cut.slot.kind](cut), cut.bore)


def block(cut: Cut, crown: float) -> Sector:
    """A magnet with parallel sides, whose top is an arc of radius `crown`, as a sector of its area and thickness."""
    curved_base = cut.slot.kind == "SlotM15"
    base = cut.radius(cut["H0"]) if curved_base else cut.lip(cut["W0"]).real + cut.away * cut["H0"]
    top = base - cut.away * cut["H1"]
    across = np.linspace(0, cut["W1"] / 2, 200)

    def sag(radius: float) -> float:
        return 0 if math.isinf(radius) else float(np.mean([radius - math.sqrt(radius**2 - y**2) for y in across]))

    crown = crown or top
    mean_thickness = cut["H1"] + cut.away * (sag(crown) - (sag(base) if curved_base else 0))
    return Sector(2 * cut["W1"] * mean_thickness / abs(top**2 - base**2), top, base)


def petal(cut: Cut) -> Sector:
    """A magnet with radial sides and a top of its own radius."""
    base, top, crown = cut.radius(cut["H0"]), cut.radius(cut["H0"] - cut["H1"]), cut["Rtopm"]
    offset = top - crown
    radii = np.array([offset * math.cos(angle) + math.sqrt(crown**2 - (offset * math.sin(angle))**2)
                      for angle in np.linspace(0, cut["W1"] / 2, 200)])
    return Sector(cut["W1"] * float(np.mean(radii**2) - base**2) / (top**2 - base**2), top, base)


MAGNETS: dict[str, Callable[[Cut], Sector]] = {
    "SlotM10": lambda c: block(c, math.inf),
    "SlotM11": lambda c: Sector(c["W1"], c.radius(c["H0"] - c["H1"]), c.radius(c["H0"])),
    "SlotM12": lambda c: block(c, 0),  # its top is centred on the shaft
    "SlotM13": lambda c: block(c, c["Rtopm"]),
    "SlotM14": petal,
    "SlotM15": lambda c: block(c, c["Rtopm"]),
    "SlotM18": lambda c: Sector(c.pitch, c.radius(-c["H0" if c.slot.has("H0") else "H1"]), c.bore),
}
POLAR_MAGNETS = ("SlotM11", "SlotM18")
