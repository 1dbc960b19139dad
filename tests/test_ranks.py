"""The same results however the work is divided: among ranks, or into shards."""
import numpy as np
import pytest

from batches import MACHINE, assert_same
from conftest import Results, gapfield

WEAK_MAGNET = {"demagnetised": [{"magnet": 2, "loss": 0.4, "from": 0.3}]}
STUDIES = {
    "more ranks than work": {**MACHINE, "positions_deg": [5, 17], "faults": WEAK_MAGNET},
    "uneven scenarios": {
        **MACHINE, "outputs": {"inductance": True, "gap": {"radius_mm": 50.8, "points": 16}},
        "scenarios": [{"name": "healthy"},
                      {"name": "off centre", "faults": {"dynamic_eccentricity": {"offset_mm": 0.3}}},
                      {"name": "weak", "faults": WEAK_MAGNET},
                      {"name": "other names", "machine": {"stator": {"winding": {
                          "phases": ["U", "V", "W"], "layout": [["U", "-W", "V", "-U", "W", "-V"] * 2]}}}}],
        "sweep": {"supply.rms_A": [5, 10]}},
    "one position": {**MACHINE, "positions_deg": [7], "faults": WEAK_MAGNET,
                     "sweep": {"machine.stator.slots.sections.1.width_deg": [2, 3, 4],
                               "supply.angle_deg": {"from": 0, "to": 60, "count": 13}}},
}
SWEEP = STUDIES["one position"]


@pytest.mark.parametrize("name", STUDIES)
def test_results_do_not_depend_on_the_ranks(run, name):
    alone = run(STUDIES[name])
    assert alone["done"].all()
    for ranks in (2, 3, 7):
        assert_same(run(STUDIES[name], ranks=ranks), alone)


def test_scenarios_that_disagree_on_an_axis_keep_their_own(run):
    results = run(STUDIES["uneven scenarios"])
    assert results["phase_by_scenario"][0] == ["A", "B", "C"] and results["phase_by_scenario"][6] == ["U", "V", "W"]
    np.testing.assert_allclose(results["current_A"][6], results["current_A"][0], atol=1e-9)


@pytest.fixture(scope="module")
def shards(run):
    return [run(SWEEP, "--shard", f"{k}/3").path for k in (1, 2, 3)]


def merge(run, paths, *flags, status=0, output=None):
    output = output or run.fresh()
    return gapfield("merge", run.write(SWEEP), *paths, "-o", output, *flags, status=status).stderr, output


def test_merged_shards_are_the_whole_study(run, shards):
    assert_same(Results(merge(run, reversed(shards))[1]), run(SWEEP))


def test_a_run_fills_what_the_shards_lack(run, shards):
    message, output = merge(run, shards[::2], status=75)
    assert "13 of 39 scenarios still to solve" in message
    assert Results(output)["done"].tolist() == [1] * 13 + [0] * 13 + [1] * 13
    assert_same(run(SWEEP, "--resume", output=output), run(SWEEP))


def test_a_shard_of_another_study_is_refused(run, shards):
    message, output = merge(run, shards, "--set", "speed_rpm=1000", status=2)
    assert "speed_rpm" in message and shards[0].name in message and not output.exists()


def test_a_merge_does_not_replace_its_own_shard(run, shards):
    assert "both a shard and the result" in merge(run, shards, "--force", status=2, output=shards[0])[0]


def test_a_shard_resumes_only_as_itself(run, shards):
    assert "give the same --shard" in run(SWEEP, "--resume", "--shard", "2/3", output=shards[0], status=2).stderr
