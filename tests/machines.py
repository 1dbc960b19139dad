"""Studies for the tests to start from."""
import copy

import numpy as np
import yaml

from conftest import ROOT

REFERENCE = ROOT / "tests/reference"


def gauss(count, start, end):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return start + (end - start) * (nodes + 1) / 2, weights * (end - start) / 2


def merged(base, changes):
    """`changes` laid over `base`, mapping by mapping; None removes a key."""
    result = copy.deepcopy(base)
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
        elif isinstance(value, dict) and isinstance(result.get(key), dict):
            result[key] = merged(result[key], value)
        else:
            result[key] = copy.deepcopy(value)
    return result


def study_of(reference, **keys):
    """The machine of a reference study, with these keys in place of the rest."""
    machine = yaml.safe_load((REFERENCE / f"{reference}.yaml").read_text())["machine"]
    return merged({"format": 1, "machine": machine}, keys)


def span(to, count, start=0):
    return {"from": start, "to": start + to, "count": count}


def current(rms, angle=0):
    return {"kind": "current", "rms_A": rms, "angle_deg": angle}


def fixed(**currents):
    return {"kind": "fixed", "currents_A": currents}
