"""The propulsion motor of Lv et al. (2020), as the example has it."""
import numpy as np
import pytest
import yaml

from conftest import ROOT
from machines import merged

EXAMPLE = yaml.safe_load((ROOT / "inputs/propulsion-pwm.yaml").read_text())
FUNDAMENTAL, SIDEBANDS = 280 / 3, (2000 - 280 / 3, 2000, 2000 + 280 / 3)


@pytest.fixture(scope="module")
def motor(run):
    chosen = [scenario for scenario in EXAMPLE["scenarios"] if scenario["name"] in ("inverter", "shift 0")]
    return run(merged(EXAMPLE, {"scenarios": chosen, "time_s": {"count": 768}}))


def line(motor, name, frequency):
    index = np.argmin(np.abs(motor["frequency_Hz"] - frequency))
    assert motor["frequency_Hz"][index] == pytest.approx(frequency)
    return motor[f"force_spectrum/{name}"][0, index]


def test_inductances_match_an_independent_solver(motor):
    a1, b1, _, a2, _, c2 = np.abs(motor["inductance_H"][0, 0, 0]) * 1e3
    assert [a1, a2, b1, c2] == pytest.approx([2.870, 0.528, 0.248, 0], abs=0.01 * 2.870)


def test_the_fundamental_has_the_papers_amplitudes_and_lags_by_60_degrees(motor):
    found = [*line(motor, "tooth_force_N", FUNDAMENTAL)[0], line(motor, "tooth_moment_Nm", FUNDAMENTAL)[0],
             line(motor, "slot_force_N", FUNDAMENTAL)[0, 0]]
    assert found == pytest.approx([8960, 5400, 540, 1130], rel=0.05)
    lags = -np.diff(line(motor, "tooth_force_phase_deg", FUNDAMENTAL), axis=0) % 360
    np.testing.assert_allclose(lags, 60, atol=0.1)


def test_the_carriers_lines_have_the_papers_pattern_of_odd_and_even_teeth(motor):
    below, middle, above = (line(motor, "tooth_force_N", frequency) for frequency in SIDEBANDS)
    for force in (below, middle, above):
        np.testing.assert_allclose(force, np.tile(force[:2], (84, 1)), rtol=0.02)
    assert (below[0] > below[1]).all() and (above[0] < above[1]).all()
    assert middle[0] == pytest.approx(middle[1], rel=0.1)
    assert motor["summary/wave_1_Hz"][0] == pytest.approx(2000)


def test_the_papers_carrier_shift_is_quieter_than_none(motor):
    shifted, unshifted = motor["summary/breathing_rms_Pa"]
    assert shifted < 0.5 * unshifted
