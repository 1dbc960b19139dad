"""A machine's cross-section, with its winding and its faults marked."""
import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..machine import MM, Box, Machine, Part, Patch, box_of
from ..results import word_of
from .sheet import Sheet
from .style import FAULT, INK, add_legend, clipped, colour, panels

IRON, AIR, METAL, NORTH, SOUTH = "#c9ced4", "#ffffff", "#d9a877", "#f0a8a0", "#a3c4ea"
SCATTER = 0.1  # where every magnet differs from its rating, only those that differ by more are marked
MOST_MARKS = 150  # of one kind, such as the signs on coil sides: more would hide the drawing


def least_side(boxes: Sequence[Box]) -> float:
    return min(min(box.outer - box.inner, (box.end - box.start) * abs(box.middle)) for box in boxes)


def patches_of(part: Part, role: str) -> list[Patch]:
    return [patch for cell in part.cells for patch in cell.patches if patch.role == role]


def draw_iron(sheet: Sheet, machine: Machine, part: Part) -> None:
    inner, outer = sorted((part.core_radius, part.back(machine.facts["poles"])))
    sheet.fill([] if part.air_behind else [Box(inner, outer, 0, math.tau)], facecolor=IRON)


def sheet_for(machine: Machine, angle: float, title: str) -> Sheet:
    _, (panel,) = panels(1, clipped(title, 76), height=4.5, width=6.2)
    reach = max(max(part.radius, part.back(machine.facts["poles"])) for part in machine.parts)
    return Sheet(panel, reach + abs(machine.rotor_centre(angle)))


def draw_core(sheet: Sheet, machine: Machine, part: Part) -> None:
    draw_iron(sheet, machine, part)
    sheet.fill([cell.box for cell in part.cells], facecolor=AIR, edgecolor=AIR, linewidth=0.2)
    sheet.fill([cell.box for cell in part.cells if cell.holds == "bar"], "bars", facecolor=METAL)
    plain = [cell for cell in part.cells if cell.holds == "air"]
    sheet.fill([cell.box for cell in plain if cell.conductivity], "conducting ring", facecolor=METAL)
    sheet.fill([cell.box for cell in plain if cell.permeability > 2], facecolor=IRON, alpha=0.8)
    bottoms = {cell.slot: cell.box for cell in part.cells if cell.slot}
    sheet.number([(slot, box.middle + part.away * cmath.rect((box.outer - box.inner) / 2 + 0.04 * sheet.reach,
                                                             cmath.phase(box.middle)))
                  for slot, box in sorted(bottoms.items())])


def direction_of(magnet: Patch, angle: float) -> complex:
    return cmath.rect(math.copysign(1, magnet.strength), angle + magnet.tilt + magnet.twist * (angle - magnet.axis))


def draw_magnets(sheet: Sheet, part: Part) -> None:
    magnets = patches_of(part, "magnets")
    for shade, sign in ((NORTH, 1), (SOUTH, -1)):
        sheet.fill([m.box for m in magnets if m.strength * sign > 0], facecolor=shade, edgecolor=AIR, linewidth=0.4)
    if not 0 < len(magnets) <= MOST_MARKS:
        return
    length = 0.6 * least_side([m.box for m in magnets])
    wide = (magnets[0].box.end - magnets[0].box.start) * magnets[0].box.inner > 5 * length
    spots = [(m, m.box.start + share * (m.box.end - m.box.start)) for m in magnets
             for share in ((0.2, 0.8) if wide else (0.5,))]
    arrows = np.array([direction_of(m, angle) for m, angle in spots]) * sheet.turn * length / MM
    sheet.panel.quiver(*sheet.placed([cmath.rect(abs(m.box.middle), angle) for m, angle in spots]).T, arrows.real,
                       arrows.imag, angles="xy", scale_units="xy", scale=1, pivot="middle", width=0.003, color=INK)
    if not any(cell.slot for cell in part.cells):
        beyond = abs(magnets[0].box.middle) if wide else part.reach + part.away * 0.04 * sheet.reach
        sheet.number([(number, cmath.rect(beyond, m.axis)) for number, m in enumerate(magnets, 1)])


def draw_winding(sheet: Sheet, machine: Machine, part: Part) -> None:
    sides = patches_of(part, "path")
    for phase, name in enumerate(machine.phases):
        boxes = [side.box for side in sides if machine.phase_of(side) == phase]
        is_open = name in machine.faults["open_phases"]
        sheet.fill(boxes, f"{name}, open" if is_open else name, facecolor=colour(phase), edgecolor=AIR, linewidth=0.3,
                   alpha=0.2 if is_open else 1)
        if is_open:
            sheet.fill(boxes, facecolor="none", edgecolor=FAULT, linewidth=0.8, linestyle="--")
    if 0 < len(sides) <= MOST_MARKS:
        size = min(5.0, 0.5 * sheet.points_across(least_side([side.box for side in sides])))
        for marker, key, sign in (("o", "+ side", 1), ("x", "− side", -1)):
            sheet.mark([side.box.middle for side in sides if side.strength * sign > 0], key, marker=marker, color=INK,
                       markersize=size * (0.6 if sign > 0 else 1), markeredgewidth=0.8)
    for number, coil in enumerate(machine.facts["search_coils"]):
        sheet.mark([side.box.middle for side in part.surface_patches if side.source == number],
                   f"search coil {coil['name']}", marker="D", markersize=4, markerfacecolor=colour(-1 - number),
                   markeredgecolor=INK)


def draw_faults(sheet: Sheet, machine: Machine, part: Part) -> None:
    look = {"facecolor": "none", "edgecolor": FAULT, "linewidth": 1.2}
    losses = patches_of(part, "loss")
    least = SCATTER if len(losses) >= len(patches_of(part, "magnets")) else 0
    sheet.fill([loss.box for loss in losses if abs(loss.weight) > least], "weak magnet", hatch="////", **look)
    sheet.fill([side.box for side in patches_of(part, "short")], "shorted turns", hatch="xxxx", **look)
    broken = [cell.box for cell in part.cells if cell.holds == "bar" and cell.slot in machine.faults["broken_bars"]]
    sheet.fill(broken, "broken bar", facecolor=FAULT)
    cracked = [cell.box for cell in part.cells if cell.holds == "bar" and cell.slot in machine.faults["cracked_bars"]]
    sheet.fill(cracked, "cracked bar", hatch="----", **look)
    if sheet.centre:
        sheet.mark([0j], "rotor's centre", marker="+", color=FAULT, markersize=9)


def fault_words(machine: Machine) -> Iterator[str]:
    faults = machine.faults
    if faults["open_phases"]:
        yield f"open: {', '.join(faults['open_phases'])}"
    weak = faults["demagnetised"]
    yield from ([f"{len(weak)} magnets differ"] if len(weak) > 3 else
                (f"magnet {loss['magnet']} lost {100 * loss['loss']:.3g}%" for loss in weak))
    yield from (f"{short['turns']} turns shorted in coil {short['slot']}" for short in faults["shorted_turns"])
    yield from (f"terminals shorted: {', '.join(phases)}" for phases in faults["terminal_shorts"])
    yield from (f"bad joint in {phase}" for phase in faults["bad_joints"])
    for words, numbers in (("broken bars", faults["broken_bars"]), ("cracked bars", faults["cracked_bars"]),
                           ("broken ring segments", sorted(set(sum(faults["broken_segments"], []))))):
        if numbers:
            yield f"{words}: {', '.join(map(str, numbers))}"
    yield from (f"{word_of(key, unit)} {faults[key]:.3g} {unit}" for key, unit in (
        ("static_tilt_deg", "deg"), ("dynamic_tilt_deg", "deg"), ("axial_offset_mm", "mm")) if faults[key])
    for word, key in (("static", "fixed_offset_mm"), ("dynamic", "turning_offset_mm")):
        if any(machine.facts[key]):
            yield f"{word} eccentricity {math.hypot(*machine.facts[key]):.3g} mm"


def draw_end_turns(sheet: Sheet, machine: Machine) -> None:
    """Of an axial machine, whose coils are seen whole."""
    sides = patches_of(machine.stator, "path")
    for first, second in zip(sides[::2], sides[1::2]):
        box = Box(first.box.inner, first.box.outer, first.box.start, second.box.end)
        side = (first.box.end - first.box.start) * abs(box.middle)
        is_open = machine.phases[machine.phase_of(first)] in machine.faults["open_phases"]
        sheet.fill([replace(box, outer=box.inner + side), replace(box, inner=box.outer - side)],
                   facecolor=colour(machine.phase_of(first)), alpha=0.2 if is_open else 1)


def axial_faces(machine: Machine, angle: float, title: str) -> Any:
    """The two discs and the coils between them, each seen from +z."""
    faults = "; ".join(fault_words(machine))
    figure, grid = panels(3, f"{title} ({faults})" if faults else title, 3, 2.9, 9.5, sharey=True)
    reach, keys = max(cell.box.outer for part in machine.parts for cell in part.cells), {}
    for panel, part, name in zip(grid, (machine.parts[k] for k in (1, 0, 2)), ("disc 1", "coils", "disc 2")):
        sheet = Sheet(panel, 1.04 * reach)
        sheet.enter(*machine.frame(part, angle))
        if part is machine.stator:
            draw_end_turns(sheet, machine)
            coils = machine.facts["coreless"]["coils"][:len(patches_of(part, "path")) // 2]
            sheet.number(sorted((coil["number"], box_of(coil).middle) for coil in coils))
        else:
            magnets = patches_of(part, "magnets")
            sheet.fill([part.cells[0].box], facecolor=IRON)
            sheet.fill([m.box for m in magnets if m.strength > 0], "magnet, +z", facecolor=NORTH)
            sheet.fill([m.box for m in magnets if m.strength < 0], "magnet, −z", facecolor=SOUTH)
            sheet.number([(number, m.box.middle) for number, m in enumerate(magnets, 1)])
        draw_winding(sheet, machine, part)
        draw_faults(sheet, machine, part)
        panel.set(title=name, ylabel=panel.get_ylabel() * (panel is grid[0]))
        keys.update(sheet.keys)
    add_legend(grid[-1], list(keys.values()), list(keys))
    return figure


def cross_section(machine: Machine, degrees: float, title: str) -> Any:
    angle = math.radians(degrees)
    if machine.facts["arrangement"] == "axial":
        return axial_faces(machine, angle, title)
    sheet = sheet_for(machine, angle, title)
    for part in machine.parts:
        sheet.enter(*machine.frame(part, angle))
        draw_core(sheet, machine, part)
        draw_magnets(sheet, part)
        draw_winding(sheet, machine, part)
        draw_faults(sheet, machine, part)
    sheet.panel.set_title(clipped("; ".join(fault_words(machine)), 80), color=FAULT)
    if sheet.keys:
        add_legend(sheet.panel, list(sheet.keys.values()), list(sheet.keys))
    return sheet.panel.figure
