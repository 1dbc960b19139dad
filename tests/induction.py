"""Small induction machines for the tests."""
import copy

import numpy as np

BAR = {"width_deg": 12, "depth_mm": 10, "holds": "bar"}
OPENING = {"width_deg": 4, "depth_mm": 1}
RINGS = {"segment_resistance_ohm": 4e-6, "segment_inductance_H": 6e-9}
CURRENT = {"kind": "current", "rms_A": 10, "frequency_Hz": 50}
VOLTAGE = {"kind": "voltage", "rms_V": 20, "frequency_Hz": 50}
STAR = {"resistance_ohm": 0.2, "end_inductance_H": 2e-4, "stars": [["A", "B", "C"]]}
OMEGA = 100 * np.pi


def motor(sections=(BAR,), cage=None, winding=None, rotor=None, bars=10, **keys):
    """12 slots and 2 poles, with a wide gap that keeps the series short. 10 bars unbalance the phases; 18 do not."""
    rotor = rotor or {"radius_mm": 30, "slots": {"count": bars, "sections": list(sections)},
                      "cage": {"conductivity_MS_m": 35, **(cage or {})}}
    stator = {"radius_mm": 31.5,
              "slots": {"count": 12, "sections": [{"width_deg": 10, "depth_mm": 12, "holds": "winding"}]},
              "winding": {"turns": 30, "phases": ["A", "B", "C"], "poles": 2,
                          "layout": ["A A -C -C B B -A -A C C -B -B".split()], **(winding or {})}}
    study = {"format": 1, "machine": {"length_mm": 100, "stator": stator, "rotor": rotor}, "supply": CURRENT, **keys}
    return copy.deepcopy(study)


def phasor(results, stem, unit):
    """The rms phasors of a pair of datasets."""
    return results[f"{stem}_rms_{unit}"] * np.exp(1j * np.radians(results[f"{stem}_angle_deg"]))


def gap_power(results, omega=OMEGA):
    return (1j * omega * phasor(results, "flux_linkage", "Wb") * phasor(results, "current", "A").conj()).real.sum(-1)


def close(got, want, share):
    """Within a share of the largest value."""
    return np.abs(np.asarray(got) - want).max() <= share * np.abs(want).max()
