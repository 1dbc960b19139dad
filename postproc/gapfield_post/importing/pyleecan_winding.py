"""A pyleecan stator's winding, as the keys of a study's `winding`."""
import math

import numpy as np

from .draft import Draft, Keys, phase_names, short
from .layout import layout_keys
from .record import Record

# The classes that stood for each kind of winding before pyleecan 1.3: their layers, and their pitch if it is fixed.
OLD_CLASSES = {"WindingCW1L": (1, 1), "WindingCW2LR": (2, 1), "WindingCW2LT": (2, 1), "WindingDW1L": (1, 0),
               "WindingDW2L": (2, 0)}


def typed_layout(winding: Record, key: str, slots: int, names: list[str]) -> Keys:
    """The matrix is by radial layer, tangential layer, slot and phase. The options turn it, in this order."""
    try:
        turns = np.array(winding.fields[key], dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise winding.refusal("this must be a four-dimensional array of numbers", key) from error
    if turns.ndim != 4 or turns.shape[2:] != (slots, len(names)) or not np.isfinite(turns).all():
        raise winding.refusal(f"this must hold turns by layer, layer, {slots} slots and {len(names)} phases", key)
    if winding.flag("is_reverse_wind"):
        turns = turns[:, :, ::-1]
    turns = np.roll(turns, int(winding.number("Nslot_shift_wind", 0)), axis=2)
    if winding.flag("is_reverse_layer"):
        turns = turns[::-1, ::-1]
    if winding.flag("is_change_layer"):
        turns = turns.swapaxes(0, 1)
    if winding.flag("is_permute_B_C") and len(names) >= 3:
        turns = turns[..., [0, 2, 1, *range(3, len(names))]]
    return layout_keys(turns.reshape(-1, slots, len(names)), names, turns.shape[1] > 1, winding, key)


def generated_layout(winding: Record, slots: int, names: list[str], draft: Draft) -> Keys:
    layers, pitch = OLD_CLASSES.get(winding.kind, (winding.count("Nlayer", 1), 0))
    if layers > 2:
        raise winding.refusal(f"the winding has {layers} layers; gapfield takes one or two", "Nlayer")
    pitch = pitch or max(0, int(winding.number("coil_pitch", 0)))
    draft.assumed("the file has no layout, so gapfield generates it; which slot is the first may differ from pyleecan.")
    keys: Keys = {"turns": winding.count("Ntcoil"), "phases": names, "layers": "single"}
    if layers == 2:
        pitch = pitch or max(1, slots // (2 * winding.count("p")))
        beside = (pitch == 1 and winding.kind != "WindingCW2LR") != winding.flag("is_change_layer")
        keys["layers"] = "side-by-side" if beside else "stacked"
    if layers == 2 or pitch == 1:
        keys["pitch"] = pitch
    return keys


def resistivity(material: Record) -> float:
    return material.optional("elec").size("rho", 0)


def conductor_area(wire: Record) -> float:
    if wire.kind == "CondType11":
        return wire.size("Hwire", 0) * wire.size("Wwire", 0) * wire.size("Nwppc_rad", 1) * wire.size("Nwppc_tan", 1)
    return math.pi / 4 * wire.size("Wwire", 0)**2 * wire.size("Nwppc", 1) if wire.kind == "CondType12" else 0


def sides_per_slot(keys: Keys) -> int:
    return 1 if keys.get("layers", "single") == "single" else 2


def winding_keys(winding: Record, slots: int, length: float, draft: Draft) -> Keys:
    names = phase_names(winding.count("qs"))
    matrix = next((key for key in ("wind_mat", "user_wind_mat") if winding.has(key)), None)
    keys = typed_layout(winding, matrix, slots, names) if matrix else generated_layout(winding, slots, names, draft)
    keys["poles"] = 2 * winding.count("p")
    paths = winding.count("Npcp", 1)
    if paths > 1:
        keys["paths"] = paths
    wire = winding.optional("conductor")
    if conductor_area(wire) and resistivity(wire.optional("cond_mat")):
        side = length + 2 * winding.number("Lewout", 0) + winding.optional("end_winding").size("Lew_enforced", 0)
        conductors = slots * sides_per_slot(keys) * keys["turns"] / len(names)
        ohms = resistivity(wire.part("cond_mat")) * side * conductors / (conductor_area(wire) * paths**2)
        keys["resistance_ohm"] = short(float(f"{ohms:.4g}"))
        draft.assumed("the resistance is that of the stack and the overhang that the file gives, at 20 °C.")
    connection = {0: "stars", 1: "deltas"}.get(int(winding.number("type_connection", -1)))
    if connection and len(names) >= 3:
        keys[connection] = [list(names)]
    return keys
