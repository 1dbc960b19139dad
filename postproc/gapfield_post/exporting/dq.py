"""Currents and flux linkages in the rotor's frame: peak values, with the d axis on the magnets' flux."""
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInput
from ..results import Column, Results

NAMES = (("i_d_A", "A"), ("i_q_A", "A"), ("psi_d_Wb", "Wb"), ("psi_q_Wb", "Wb"), ("torque_Nm", "N m"))


def harmonics(results: Results, name: str, row: int) -> NDArray[np.complex128]:
    """Peak phasors by line and phase, without the mean or the padding."""
    values = results.quantity(name).row(row)
    values = values[:, np.isfinite(values[0])]
    return np.asarray(2 * np.fft.rfft(values, axis=0)[1:(len(values) + 1) // 2] / len(values))


def dq_values(results: Results, row: int) -> list[float]:
    def refusal(why: str) -> BadInput:
        return BadInput(f"{results.path}: scenario {results.names[row]!r} has no dq values: {why}")

    if "spectrum/emf_V" not in results.quantities or not np.isfinite(results.quantity("spectrum/emf_V").row(row)).any():
        raise refusal("the positions must cover whole periods evenly, and `spectrum/emf_V` must be kept")
    emf, speed = harmonics(results, "emf_V", row), results.quantity("summary/mean_speed_rpm").row(row)
    line = int(np.argmax(np.linalg.norm(emf, axis=1)))
    if not np.all(np.abs(emf[line]) > 1e-12):
        raise refusal("the d axis is found from each phase's EMF, which needs magnets and a `speed_rpm`")
    # The EMF leads the magnets' flux linkage by a quarter period in time, whichever way the positions are listed.
    positions = results.axes(results.quantity("emf_V"), row)[0].values
    rising = np.sign(positions[1] - positions[0])
    d_axis = emf[line] / np.abs(emf[line]) / (1j * np.sign(speed) * rising)
    current, linkage = (np.mean(harmonics(results, name, row)[line] / d_axis)
                        for name in ("current_A", "flux_linkage_Wb"))
    return [current.real, rising * current.imag, linkage.real, rising * linkage.imag,
            float(results.quantity("summary/mean_torque_Nm").row(row))]


def dq_columns(results: Results, rows: Sequence[int]) -> list[Column]:
    table = np.full((len(results.names), len(NAMES)), np.nan)
    table[list(rows)] = [dq_values(results, row) for row in rows]
    return [Column(name, name, unit, values) for (name, unit), values in zip(NAMES, table.T)]
