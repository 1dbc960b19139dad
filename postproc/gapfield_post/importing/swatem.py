"""SWAT-EM's .wdg files. They hold a winding and no dimensions, so it is put in a plain surface-magnet machine."""
import math
import re

import numpy as np

from ..results import Floats, printable
from .draft import CURRENT_DENSITY, Draft, degrees, mm, phase_names, short
from .layout import layout_keys
from .record import Record

SLOT_PITCH = 0.02  # m, on the bore: the machine grows with its slots and poles


def is_winding_file(file: Record) -> bool:
    return "machinedata" in file.fields or "models" in file.fields


def turns_table(data: Record) -> Floats:
    """`phases[phase][layer]` lists signed slots. `turns` is one number, or has the same shape."""
    slots, sides, turns = data.count("Q"), data.fields.get("phases"), data.fields.get("turns") or 1
    if not isinstance(sides, list) or len(sides) != data.count("m"):
        raise data.refusal(f"this must list the coil sides of {data.count('m')} phases", "phases")
    try:
        table = np.zeros((max(map(len, sides)), slots, len(sides)))
        for phase, layers in enumerate(sides):
            for layer, signed_slots in enumerate(layers):
                for k, signed in enumerate(signed_slots):
                    if not 1 <= abs(signed) <= slots or signed != int(signed):
                        raise data.refusal(f"there is no slot {abs(signed)}; they count from 1 to {slots}", "phases")
                    own = turns[phase][layer][k] if isinstance(turns, list) else turns
                    table[layer, abs(int(signed)) - 1, phase] += math.copysign(own, signed)
    except (TypeError, IndexError, KeyError, OverflowError) as error:
        raise data.refusal("this must hold signed slot numbers by phase and layer, and `turns` one number "
                           "or a list of the same shape", "phases") from error
    return table


def names_of(data: Record) -> list[str]:
    """The file's own, unless they could not stand in a layout."""
    names = data.fields.get("phasenames")
    if isinstance(names, list) and all(isinstance(name, str) and re.fullmatch(r"\w+", name) for name in names):
        if len({name.casefold() for name in names}) == len(names) == data.count("m"):
            return names
    return phase_names(data.count("m"))


def import_winding(model: Record) -> Draft:
    data = model.part("machinedata")
    slots, pairs, turns = data.count("Q"), data.count("p"), turns_table(data)
    # Round a tooth, a coil's side in the earlier slot lies at the higher angle, which is a study's layer 2.
    leading = len(turns) == 2 and np.array_equal(np.roll(turns[0], 1, axis=0), -turns[1])
    trailing = len(turns) == 2 and np.array_equal(np.roll(turns[1], 1, axis=0), -turns[0])
    winding = layout_keys(turns[::-1] if leading else turns, names_of(data), leading or trailing, data, "phases")
    winding["poles"] = 2 * pairs

    draft = Draft(f"Imported from the SWAT-EM file {model.path.name}.")
    draft.assumed("every dimension and the magnets, since the file holds only the winding. Put in your own.")
    bore = round(max(0.04, SLOT_PITCH * max(slots, 2 * pairs) / math.tau), 3)
    pitch, opening, depth = math.tau / slots, 0.0015, 0.015
    sections = [{"width_deg": degrees(min(0.002 / bore, pitch / 4)), "depth_mm": mm(opening)},
                {"width_deg": degrees(pitch / 2), "depth_mm": mm(depth), "holds": "winding"}]
    magnets = {"mounting": "surface", "count": 2 * pairs, "width_deg": short(144 / pairs), "thickness_mm": 4,
               "remanence_T": 1.0, "permeability": 1.05, "magnetisation": "radial"}
    draft.keys["title"] = printable(model.text("title")) or f"{slots} slots, {2 * pairs} poles"
    draft.keys["machine"] = {
        "length_mm": 100,
        "stator": {"radius_mm": mm(bore), "slots": {"count": slots, "sections": sections}, "winding": winding},
        "rotor": {"radius_mm": mm(bore - 0.001), "magnets": magnets}}
    area = pitch / 2 * (bore + opening + depth / 2) * depth
    draft.run_synchronously(pairs, CURRENT_DENSITY * area / (winding["turns"] * len(winding["layout"])))
    return draft


def import_swatem(file: Record, number: int | None) -> Draft:
    """Version 1 holds one winding; version 2 a list of `models`."""
    models = file.parts("models") if "models" in file.fields else [file]
    if not 1 <= (1 if number is None else number) <= len(models):
        raise file.refusal(f"it holds {len(models)} windings, so there is no number {number or 1}")
    draft = import_winding(models[(number or 1) - 1])
    if number is None and len(models) > 1:
        draft.left_out(f"the file's other windings; `--model 2` up to `--model {len(models)}` choose them.")
    return draft
