"""The demo against Liang et al. (2022), and against independent finite-element values for the same machine."""
import numpy as np
import pytest

from conftest import ROOT


@pytest.fixture(scope="module")
def demo(run):
    return run(ROOT / "inputs/dual-open-phase.yaml", ranks=2)


@pytest.mark.parametrize("figure, expected", [
    ("mean_torque_Nm", [3.244, 3.244, 3.244, 3.244, 1.622, 1.622]),
    ("torque_ripple_Nm", [0.414, 0.665, 0.932, 0.568, 0.219, 0.475]),
    ("peak_force_N", [0, 39.2, 0, 47.4, 35.1, 31.0]),
])
def test_summary(demo, figure, expected):
    assert demo[f"summary/{figure}"] == pytest.approx(expected, abs=0.01 * max(expected))


def test_pull_along_x(demo):
    assert np.ptp(demo["force_N"][[1, 3, 5], :, 0], axis=1) == pytest.approx([46.3, 83.2, 49.2], abs=0.832)


def test_the_papers_own_figures(demo):
    assert demo["summary/mean_torque_Nm"] == pytest.approx([3.2, 3.2, 3.2, 3.2, 1.6, 1.6], abs=0.05)
    assert demo["summary/torque_ripple_Nm"] == pytest.approx([0.42, 0.65, 0.90, 0.57, 0.23, 0.46], rel=0.05)


def test_two_phases_carry_root_three_times_the_current(demo):
    """So a set's copper loss doubles when it loses a phase."""
    one_set = 3 * 0.25 * 5.3**2
    assert demo["summary/copper_loss_W"] == pytest.approx(one_set * np.array([2, 3, 4, 4, 1, 2]))
    assert demo["summary/rms_current_A"] == pytest.approx(5.3 * np.sqrt([1, 3, 3, 3, 1, 3]))


def test_the_table_is_printed_without_a_warning(demo):
    for words in ("mean torque", "ripple", "peak pull", "copper loss", "A1 A2 B2 C2 open"):
        assert words in demo.stdout
    assert "saturates" not in demo.stdout + demo.stderr
