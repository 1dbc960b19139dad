"""A winding given as turns by layer, slot and phase, as the keys of a study's `winding`."""
import numpy as np

from ..results import Floats
from .draft import Keys
from .record import Record


def layout_keys(turns: Floats, names: list[str], side_by_side: bool, source: Record, key: str) -> Keys:
    """`turns[layer, slot, phase]` is signed. `source` and `key` name the place in a refusal."""
    turns = turns[np.any(turns != 0, axis=(1, 2))]
    sizes = np.unique(np.abs(turns[turns != 0]))
    if not 1 <= len(turns) <= 2:
        raise source.refusal(f"the winding has {len(turns)} layers with conductors; gapfield takes one or two", key)
    if len(sizes) > 1 or not float(sizes[0]).is_integer():
        raise source.refusal(f"coil sides have {', '.join(f'{size:g}' for size in sizes[:4])} turns; "
                             "gapfield needs one whole number for all of them", key)
    for (layer, slot), phases in np.ndenumerate(np.count_nonzero(turns, axis=2)):
        if phases != 1:
            raise source.refusal(f"layer {layer + 1} of slot {slot + 1} holds {phases} phases; "
                                 "gapfield needs one in each", key)
    keys: Keys = {"turns": int(sizes[0]), "phases": names}
    if len(turns) == 2:
        keys["layers"] = "side-by-side" if side_by_side else "stacked"
    keys["layout"] = [[("-" if side.sum() < 0 else "") + names[int(np.abs(side).argmax())] for side in row]
                      for row in turns]
    return keys
