"""Wired machines and measures of their waveforms, for the tests of the circuits."""
import numpy as np
import pytest

from machines import merged, study_of

SURFACE, INSET = "circuit-surface-12s4p", "circuit-inset-12s4p"
DELTA = {"stars": None, "deltas": [["A", "B", "C"]]}
SPEED = 1500 * np.pi / 30
RESISTANCE = 0.15
TURN = 0.04


def wired(reference=SURFACE, winding=None, **keys):
    """A 12-slot, 4-pole machine at 1500 rpm, in a star unless `winding` says otherwise."""
    return merged(study_of(reference, speed_rpm=1500), {"machine": {"stator": {"winding": winding or {}}}, **keys})


def load(resistance):
    return {"kind": "load", "resistance_ohm": resistance}


def voltage(rms, angle=0):
    return {"kind": "voltage", "rms_V": rms, "angle_deg": angle}


def shorted(turns, resistance, slot=1):
    return {"shorted_turns": [{"slot": slot, "turns": turns, "resistance_ohm": resistance}]}


def rider(resistance):
    """A closed search coil on the rotor."""
    return {"search_coils": [{"name": "rider", "on": "rotor", "centre_deg": 10, "span_deg": 60, "width_deg": 4,
                              "turns": 5, "resistance_ohm": resistance}]}


def line(samples, order):
    """The peak phasor of that many cycles in the samples, which run along the first axis."""
    return 2 * np.fft.rfft(samples, axis=0)[order] / len(samples)


def close(values, expected, share):
    """Equal to a share of the largest expected value."""
    return np.asarray(values) == pytest.approx(np.asarray(expected), abs=share * np.abs(expected).max())
