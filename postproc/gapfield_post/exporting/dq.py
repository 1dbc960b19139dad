"""Currents and flux linkages in the rotor's frame: peak values, with the d axis on the magnets' flux.

Without magnets, it lies where the inductance is highest.
"""
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInput
from ..results import Column, Results, noise

NAMES = (("i_d_A", "A"), ("i_q_A", "A"), ("psi_d_Wb", "Wb"), ("psi_q_Wb", "Wb"), ("torque_Nm", "N m"))


def harmonics(results: Results, name: str, row: int) -> NDArray[np.complex128]:
    """Peak phasors by line and phase over rising positions, without the mean or the padding."""
    quantity = results.quantity(name)
    values = quantity.row(row)[np.argsort(results.axes(quantity, row)[0].values)]
    values = values[:, np.isfinite(values[0])]
    return np.asarray(2 * np.fft.rfft(values, axis=0)[1:(len(values) + 1) // 2] / len(values))


def reluctance_lead(results: Results, row: int, speed: float) -> float:
    """Of the current over the axis of highest inductance, in degrees: 45 gives the most torque. NaN if unknown."""
    swept = [key.values[row] for key in results.swept if key.name == "summary/supply.angle_deg"]
    angle = swept[0] if swept else results.machine(row).facts["supply_angle_deg"]
    return math.nan if angle is None or not speed else 45 + float(angle)


def dq_values(results: Results, row: int) -> list[float]:
    def refusal(why: str) -> BadInput:
        return BadInput(f"{results.path}: scenario {results.names[row]!r} has no dq values: {why}")

    if "summary/slip" in results.quantities and np.isfinite(results.quantity("summary/slip").row(row)):
        raise refusal("they are for synchronous machines; an induction motor has its equivalent circuit in the summary")
    if "spectrum/emf_V" not in results.quantities or not np.isfinite(results.quantity("spectrum/emf_V").row(row)).any():
        raise refusal("the positions must cover whole periods evenly, and `spectrum/emf_V` must be kept")
    emfs, currents, linkages = (harmonics(results, name, row) for name in ("emf_V", "current_A", "flux_linkage_Wb"))
    torque, speed = (float(results.quantity(f"summary/mean_{name}").row(row)) for name in ("torque_Nm", "speed_rpm"))
    if np.abs(linkages).max() < noise("Wb"):
        return [0, 0, 0, 0, torque]
    # The guide is a wave whose lead over the d axis is known: the magnets' EMF, or else the imposed current.
    has_emf = np.abs(emfs).max() > noise("V")
    guide, lead = (emfs, math.copysign(90, speed)) if has_emf else (currents, reluctance_lead(results, row, speed))
    line = int(np.argmax(np.linalg.norm(guide, axis=1)))
    if math.isnan(lead) or np.abs(guide[line]).min() < noise("A"):
        raise refusal("the d axis needs a `speed_rpm`; and without magnets, `supply.kind: current` in every phase")
    d_axis = guide[line] / np.abs(guide[line]) * np.exp(-1j * np.radians(lead))
    current, linkage = np.mean(currents[line] / d_axis), np.mean(linkages[line] / d_axis)
    return [current.real, current.imag, linkage.real, linkage.imag, torque]


def dq_columns(results: Results, rows: Sequence[int]) -> list[Column]:
    table = np.full((len(results.names), len(NAMES)), np.nan)
    table[list(rows)] = [dq_values(results, row) for row in rows]
    return [Column(name, name, unit, values) for (name, unit), values in zip(NAMES, table.T)]
