"""pyleecan's machine files: metres and radians, with slot i, from 0, centred at i + 1/2 pitches."""
import math

from ..results import printable
from .draft import CURRENT_DENSITY, Draft, Keys, degrees, mm, short
from .pyleecan_shapes import MAGNETS, POLAR_MAGNETS, POLAR_SLOT, Cut, sectors_of
from .pyleecan_winding import resistivity, sides_per_slot, winding_keys
from .record import Record
from .sectors import Sector

MAGNETISATIONS = ("radial", "parallel", "halbach", "tangential")
LAMINATIONS = ("Lamination", "LamSlot", "LamSlotWind", "LamSlotMag", "LamSquirrelCage")
EXTRAS = {"notch": "notches", "bore": "the shaped bore", "yoke": "the shaped yoke", "axial_vent": "axial ducts"}


def refuse_other_machines(lamination: Record) -> None:
    holes = lamination.parts("hole")
    if holes:
        magnets = any(key.startswith("magnet") and hole.has(key) for hole in holes for key in hole.fields)
        raise lamination.refusal(
            f"{'buried magnets' if magnets else 'buried flux barriers'} ({', '.join(hole.kind for hole in holes)}) "
            "cannot be imported: they work through saturated bridges, and gapfield's iron is ideal. "
            "It takes surface and inset magnets, salient rotors and cages")
    if lamination.optional("slot").kind == "SlotM16":
        raise lamination.refusal("buried magnets (SlotM16) cannot be imported; type them as `mounting: spoke` by hand")
    if lamination.kind not in LAMINATIONS:
        raise lamination.refusal(f"{lamination.kind or 'this'} cannot be imported; these can: {', '.join(LAMINATIONS)}")
    if lamination.place == "rotor" and lamination.kind == "LamSlotWind" and lamination.has("winding"):
        raise lamination.refusal("a wound rotor cannot be imported: gapfield's only winding is the stator's")


def cut_of(lamination: Record) -> Cut:
    inner = lamination.flag("is_internal")
    return Cut(lamination.part("slot"), lamination.positive("Rext" if inner else "Rint"), -1 if inner else 1)


def places(cut: Cut) -> Keys:
    return {"count": cut.slot.count("Zs"), "first_deg": degrees(cut.pitch / 2)}


def section(sector: Sector, holds: str) -> Keys:
    keys = {"width_deg": degrees(sector.width), "depth_mm": mm(abs(sector.far - sector.near))}
    return {**keys, "holds": holds} if holds else keys


def slots_keys(lamination: Record, holds: str, draft: Draft) -> Keys:
    cut = cut_of(lamination)
    mouth, body = sectors_of(cut)
    if cut.slot.kind != POLAR_SLOT:
        draft.approximated(f"the {lamination.place}'s slots ({cut.slot.kind}) are not polar. They became "
                           f"{len(mouth) + len(body)} sectors with the same opening, depth and conductor area.")
    return {**places(cut), "sections": [section(s, "") for s in mouth] + [section(s, holds) for s in body]}


def add_magnets(part: Keys, lamination: Record, draft: Draft) -> None:
    cut = cut_of(lamination)
    if cut.slot.kind not in MAGNETS:
        raise cut.slot.refusal(f"the shape {cut.slot.kind} cannot be imported; these can: {', '.join(MAGNETS)}")
    magnet, sector = lamination.part("magnet"), MAGNETS[cut.slot.kind](cut)
    material = magnet.part("mat_type").part("mag")
    remanence, pattern = material.positive("Brm20"), magnet.size("type_magnetization", 0)
    if pattern not in range(len(MAGNETISATIONS)):
        raise magnet.refusal("this must be 0 (radial), 1 (parallel), 2 (Halbach) or 3 (tangential)",
                             "type_magnetization")
    if cut.slot.kind not in POLAR_MAGNETS:
        draft.approximated(f"the magnets ({cut.slot.kind}) are not polar. They became sectors with the same area and "
                           "the same thickness on the centre line, so the cogging torque is only a rough guide.")
    thickness = abs(sector.far - sector.near)
    recess = 0 if cut.slot.kind == "SlotM18" else cut["H0"]
    mounting = "inset" if recess > thickness / 2 else "surface"
    if recess and not math.isclose(recess, thickness, rel_tol=1e-6):
        draft.approximated(f"the {mm(thickness):g} mm magnets stand in recesses {mm(recess):g} mm deep. They became "
                           f"{mounting} magnets, with the iron between them level with their "
                           f"{'top' if mounting == 'inset' else 'base'}.")
    if mounting == "inset" and cut.slot.kind == "SlotM11" and cut["W0"] > sector.width * (1 + 1e-6):
        draft.approximated("the magnets are narrower than their recesses. They were widened to fill them, "
                           "with the remanence lowered to keep their flux.")
        remanence, sector.width = remanence * sector.width / cut["W0"], cut["W0"]
    width = min(degrees(sector.width), math.floor(math.degrees(cut.pitch) * 1e6) / 1e6)
    part["radius_mm"] = mm(sector.near)
    part["magnets"] = {"mounting": mounting, **places(cut), "width_deg": short(width), "thickness_mm": mm(thickness),
                       "remanence_T": short(remanence), "permeability": short(material.positive("mur_lin", 1.05)),
                       "magnetisation": MAGNETISATIONS[int(pattern)]}


def cage_keys(rotor: Record, draft: Draft) -> Keys:
    material = rotor.part("winding").part("conductor").part("cond_mat")
    if not resistivity(material):
        raise material.refusal("the bars need a resistivity, `elec.rho`")
    draft.assumed("each bar fills its slot, and the end rings are ideal.")
    return {"conductivity_MS_m": short(1e-6 / resistivity(material))}


def add_skew(part: Keys, lamination: Record, slot_pitch: float, draft: Draft) -> None:
    skew = lamination.optional("skew")
    angle = skew.number("angle_overall", skew.number("rate", 0) * slot_pitch)
    if skew.text("type_skew") not in ("", "linear"):
        draft.left_out(f"the {lamination.place}'s {skew.text('type_skew')} skew; only a linear one is imported.")
    elif angle and skew.flag("is_step") and skew.count("Nstep", 1) > 1:
        steps = skew.count("Nstep")  # pyleecan measures between the end slices, and a study between the stack's ends
        part["skew"] = {"angle_deg": degrees(angle * steps / (steps - 1)), "steps": steps}
    elif angle:
        part["skew"] = {"angle_deg": degrees(angle)}


def part_keys(lamination: Record, draft: Draft) -> Keys:
    inner = lamination.flag("is_internal")
    part: Keys = {"radius_mm": mm(lamination.positive("Rext" if inner else "Rint"))}
    back = lamination.size("Rint" if inner else "Rext", 0)
    if back:
        part["back_radius_mm"] = mm(back)
    if lamination.kind == "LamSlotMag":
        add_magnets(part, lamination, draft)
    elif lamination.kind == "LamSquirrelCage":
        part.update(slots=slots_keys(lamination, "bar", draft), cage=cage_keys(lamination, draft))
    elif lamination.has("slot"):
        part["slots"] = slots_keys(lamination, "winding" if lamination.has("winding") else "", draft)
    for key, words in EXTRAS.items():
        if lamination.has(key):
            draft.left_out(f"{words} of the {lamination.place}.")
    return part


def import_machine(file: Record) -> Draft:
    stator, rotor = file.part("stator"), file.part("rotor")
    refuse_other_machines(rotor)
    refuse_other_machines(stator)
    if stator.kind != "LamSlotWind" or not stator.has("winding"):
        raise stator.refusal("the stator must be a LamSlotWind with a winding")
    draft = Draft(f"Imported from the pyleecan file {file.path.name}.")
    length, slots = min(stator.positive("L1"), rotor.positive("L1")), stator.part("slot").count("Zs")
    if stator.positive("L1") != rotor.positive("L1"):
        draft.approximated("the two stacks differ in length; the shorter one counts.")
    machine: Keys = {"stator": part_keys(stator, draft), "rotor": part_keys(rotor, draft)}
    winding = machine["stator"]["winding"] = winding_keys(stator.part("winding"), slots, stator.positive("L1"), draft)
    skew_slots = machine["rotor"]["slots"]["count"] if "slots" in machine["rotor"] else slots
    for lamination in (stator, rotor):
        add_skew(machine[lamination.place], lamination, math.tau / skew_slots, draft)
    draft.keys.update(title=printable(file.text("name")) or file.path.stem,
                      machine={"length_mm": mm(length), **machine})

    area = sum(sector.area for sector in sectors_of(cut_of(stator))[1])
    current = CURRENT_DENSITY * area * winding.get("paths", 1) / (winding["turns"] * sides_per_slot(winding))
    if "cage" in machine["rotor"]:
        draft.run_as_induction_motor(current)
    else:
        draft.run_synchronously(winding["poles"] // 2, current)
    return draft


def import_pyleecan(file: Record) -> Draft:
    try:
        return import_machine(file)
    except (ValueError, ZeroDivisionError) as error:  # a square root or an arcsine of an impossible corner
        raise file.refusal("the dimensions of its slots or magnets make no shape that fits the machine") from error
