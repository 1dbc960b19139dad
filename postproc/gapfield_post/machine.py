"""A scenario's machine as `gapfield describe` gives it, in metres and radians. Each part is in its own frame."""
import cmath
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from .solver import run_gapfield, study_arguments

MM = 1e-3
TINY = 1e-9  # edges closer than this, in metres or radians, are one edge


@dataclass(frozen=True)
class Box:
    """A polar sector, or a whole ring."""

    inner: float
    outer: float
    start: float
    end: float

    @property
    def area(self) -> float:
        return (self.outer**2 - self.inner**2) * (self.end - self.start) / 2

    @property
    def is_ring(self) -> bool:
        return self.end - self.start > math.tau - TINY

    @property
    def middle(self) -> complex:
        return cmath.rect((self.inner + self.outer) / 2, (self.start + self.end) / 2)

    def contains(self, point: complex) -> bool:
        return self.inner < abs(point) < self.outer and (
            (cmath.phase(point) - self.start) % math.tau <= self.end - self.start)


@dataclass(frozen=True)
class Patch:
    """A coil side with its signed turns, or a piece of magnet with its signed remanence."""

    box: Box
    role: str  # of its source: path, short, search, magnets or loss
    source: int  # among those of that role, from 0
    weight: float  # of magnets and losses
    strength: float
    axis: float  # a magnet points along theta + tilt + twist (theta - axis)
    twist: float
    tilt: float

    @property
    def is_magnet(self) -> bool:
        return self.role in ("magnets", "loss")


@dataclass(frozen=True)
class Cell:
    """A sector between iron walls, or a ring."""

    box: Box
    permeability: float
    conductivity: float
    holds: str
    slot: int  # from 1; 0 if it is none
    first: bool  # of its column or of the rings, from the gap
    last: bool
    through: bool  # its column opens on the air behind the core
    patches: list[Patch]

    def pieces(self) -> Iterator[tuple[Box, list[Patch]]]:
        """The cell, cut at every edge of its patches, with the patches that lie over each piece."""
        box, boxes = self.box, [patch.box for patch in self.patches]
        radii = distinct([box.inner, box.outer, *(edge for b in boxes for edge in (b.inner, b.outer))])
        angles = [edge for b in boxes if not b.is_ring for edge in (b.start, b.end)]
        if box.is_ring and angles:
            angles = [*(angles[0] + (angle - angles[0]) % math.tau for angle in angles), angles[0] + math.tau]
        else:
            angles += [box.start, box.end]
        for inner, outer in pairwise(radii):
            for start, end in pairwise(distinct(angles)):
                piece = Box(inner, outer, start, end)
                yield piece, [patch for patch in self.patches if patch.box.contains(piece.middle)]


@dataclass(frozen=True)
class Part:
    name: str
    radius: float
    away: int  # +1 if the part lies outside the gap, -1 inside
    core_radius: float  # where its rings end and its iron begins
    back_radius: float  # where its iron ends; 0 if the study does not say
    air_behind: bool  # it has no iron behind its rings
    skewed: bool
    cells: list[Cell]  # its rings, then its columns
    surface_patches: list[Patch]

    @property
    def reach(self) -> float:
        """The radius at which its deepest cell ends."""
        edges = [self.core_radius, *(edge for cell in self.cells for edge in (cell.box.inner, cell.box.outer))]
        return max(edges) if self.away > 0 else min(edges)

    @property
    def is_cut(self) -> bool:
        return any(cell.through for cell in self.cells)

    def back(self, poles: int) -> float:
        """Where its iron ends. A yoke that the study leaves open is a quarter pole pitch or half a slot pitch deep."""
        if self.air_behind or self.is_cut:
            return self.reach
        slots = max((cell.slot for cell in self.cells), default=0)
        depth = math.tau * self.radius / min(4 * max(poles, 2), 2 * slots or math.inf)
        return self.back_radius or max(self.reach + self.away * depth, 0)


@dataclass(frozen=True)
class Machine:
    facts: dict[str, Any]  # all that `gapfield describe` printed
    stator: Part
    rotor: Part
    second_rotor: Part | None = None  # of a coreless machine: the outer one, or the second disc

    @property
    def parts(self) -> tuple[Part, ...]:
        return self.stator, self.rotor, *filter(None, [self.second_rotor])

    @property
    def phases(self) -> list[str]:
        return list(self.facts["phases"])

    @property
    def faults(self) -> dict[str, Any]:
        return dict(self.facts["faults"])

    def phase_of(self, patch: Patch) -> int:
        return patch.source // int(self.facts["paths"])

    def rotor_centre(self, angle: float) -> complex:
        fixed, turning = (complex(*self.facts[key]) * MM for key in ("fixed_offset_mm", "turning_offset_mm"))
        return fixed + turning * cmath.rect(1, angle)

    def frame(self, part: Part, angle: float) -> tuple[complex, float]:
        """The part's centre, and the angle by which it has turned."""
        return (0j, 0.0) if part is self.stator else (self.rotor_centre(angle), angle)


def distinct(edges: Sequence[float]) -> list[float]:
    rising = sorted(edges)
    return [rising[0], *(edge for before, edge in pairwise(rising) if edge - before > TINY)]


def box_of(keys: dict[str, Any]) -> Box:
    return Box(keys["inner_mm"] * MM, keys["outer_mm"] * MM, math.radians(keys["from_deg"]),
               math.radians(keys["to_deg"]))


def patch_of(keys: dict[str, Any], source: dict[str, Any]) -> Patch:
    box = box_of(keys)
    return Patch(box, source["role"], source["number"] - 1, source.get("weight", 0.0),
                 keys["remanence_T" if "remanence_T" in keys else "turns"],
                 math.radians(keys["axis_deg"]) if "axis_deg" in keys else (box.start + box.end) / 2,
                 keys.get("twist", 0), math.radians(keys.get("tilt_deg", 0)))


def ring_part(name: str, away: int, patches: list[Patch], search_sides: list[Patch]) -> Part:
    """One ring of a coreless machine: its coils in air, or a rotor's magnets on iron."""
    box, is_rotor = Box(patches[0].box.inner, patches[0].box.outer, 0, math.tau), patches[0].is_magnet
    near, far = (box.inner, box.outer)[::away]
    ring = Cell(box, 1, 0, "magnets" if is_rotor else "winding", 0, True, True, False, patches)
    return Part(name, near, away, far, 0, not is_rotor, False, [ring], search_sides)


def coreless_parts(facts: dict[str, Any]) -> list[Part]:
    def patch(keys: dict[str, Any]) -> Patch:
        return patch_of(keys, facts["sources"][keys["source"] - 1])

    def sides(part: str, searching: bool) -> list[Patch]:
        coils = [coil for coil in facts["coreless"]["coils"]
                 if coil["part"] == part and (patch(coil).role == "search") == searching]
        return [patch(coil | side) for coil in coils for side in (
            {"to_deg": coil["from_deg"] + coil["side_deg"]},
            {"from_deg": coil["to_deg"] - coil["side_deg"], "turns": -coil["turns"]})]

    magnets = [[patch(keys) for keys in facts["coreless"]["magnets"] if keys["rotor"] == rotor] for rotor in (1, 2)]
    return [ring_part("stator", 1, sides("stator", False), sides("stator", True)),
            ring_part("rotor", -1, magnets[0], sides("rotor", True)), ring_part("rotor", 1, magnets[1], [])]


def part_of(name: str, facts: dict[str, Any]) -> Part:
    patches: dict[tuple[str, int], list[Patch]] = {}
    for source in facts["sources"]:
        for keys in source["patches"]:
            if keys["part"] == name:
                patches.setdefault((keys["in"], keys.get("number", 0)), []).append(patch_of(keys, source))
    part = facts[name]
    cells = [Cell(box_of(keys), keys["permeability"], keys["conductivity_MS_m"] * 1e6, keys["holds"],
                  keys.get("slot", 0), keys["level"] == 1, keys["level"] == keys["levels"], keys.get("through", False),
                  patches.get((home, number), []))
             for home in ("rings", "cells") for number, keys in enumerate(part[home], 1)]
    return Part(name, part["radius_mm"] * MM, 1 if part["outer"] else -1, part["core_radius_mm"] * MM,
                part["back_radius_mm"] * MM, part["air_behind"], part["skew_deg"] != 0, cells,
                patches.get(("surface", 0), []))


def describe(study: Path, scenario: str | int | None = None, settings: Sequence[str] = (),
             text: str | None = None) -> Machine:
    """With `text`, that is the study, and the path only says where the files that it names are."""
    flags = [] if scenario is None else ["--scenario" if isinstance(scenario, str) else "--number", str(scenario)]
    flags += ["--stdin"] if text is not None else []
    facts = json.loads(run_gapfield(["describe", *study_arguments(study, settings), *flags], text))
    if "coreless" in facts:
        return Machine(facts, *coreless_parts(facts))
    return Machine(facts, part_of("stator", facts), part_of("rotor", facts))
