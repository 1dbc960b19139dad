"""The scripts in jobs/, under a real SLURM. `make slurm-test` starts a private one for them."""
import csv
import os
import time

import h5py
import pytest

from batches import MACHINE, assert_same
from conftest import ROOT, Results, execute

SWEEP = {**MACHINE, "sweep": {"supply.rms_A": {"from": 1, "to": 20, "count": 40}}}
ENDLESS = {**MACHINE, "outputs": {"keep": []}, "positions_deg": {"from": 0, "to": 360, "count": 3600},
           "accuracy": "fine",
           "sweep": {"faults.dynamic_eccentricity.offset_mm": {"from": 0.1, "to": 0.4, "count": 20000}}}
AWKWARD = "it's a \"$(test)\" 100%j; `x`"


def wait_until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.25)


class Cluster:
    def __init__(self, folder, run):
        self.folder, self.run = folder, run
        self.output = folder / f"{AWKWARD}.h5"

    def submit(self, kind, study, *options, launcher="srun --mpi=pmix", **settings):
        site = self.folder / "site.sh"
        site.write_text((ROOT / "jobs/site.sh").read_text().replace("srun --mpi=pmix", launcher))
        path = self.run.write(study).rename(self.folder / f"{AWKWARD}.yaml")
        done = execute([ROOT / "jobs/submit", *kind.split(), path.name, self.output.name, *options], cwd=self.folder,
                       env={**os.environ, "GAPFIELD_SITE": str(site), "RANKS": "2", **settings})
        return done.stdout.split()[-1]

    def wait(self):
        wait_until(lambda: not execute(["squeue", "--noheader"]).stdout)

    def show(self, job):
        return execute(["scontrol", "show", "job", job]).stdout

    def done(self):
        if not self.output.exists():
            return 0
        with h5py.File(self.output) as file:
            return int(file["done"][:].sum())


@pytest.fixture
def cluster(tmp_path, run):
    assert os.environ.get("IN_SLURM_SANDBOX"), "these tests submit jobs: run them with `make slurm-test`"
    (tmp_path / AWKWARD).mkdir()
    yield Cluster(tmp_path / AWKWARD, run)
    execute(["scancel", "--me"])
    for log in (tmp_path / AWKWARD).glob("*.log"):
        print(log.name, log.read_text(), sep="\n")


def test_one_study(cluster, run):
    job = cluster.submit("study", SWEEP, "--set", f"title=\"{AWKWARD[:6]}\"")
    cluster.wait()
    results = Results(cluster.output)
    assert "JobState=COMPLETED" in cluster.show(job) and results.attrs["title"] == AWKWARD[:6]
    assert_same(results, run(SWEEP))


def test_shards_are_merged(cluster, run):
    options = ["--set", "speed_rpm=1000", "--solver", "lapack"]
    job = cluster.submit("shards 3", SWEEP, *options)
    cluster.wait()
    assert "JobState=COMPLETED" in cluster.show(job)
    assert_same(Results(cluster.output), run(SWEEP, *options))


def test_scaling(cluster):
    cluster.submit("scaling", SWEEP, RANKS="4")
    cluster.wait()
    rows = list(csv.DictReader(cluster.output.read_text().splitlines()))
    assert [f"{row['scaling']} {row['ranks']}" for row in rows] == [
        "weak 1", "weak 2", "weak 4", "strong 1", "strong 2", "strong 4"]
    assert all(float(row["time_s"]) > 0 for row in rows) and rows[0]["efficiency_percent"] == "100"


@pytest.mark.parametrize("launcher", ["srun --mpi=pmix", "mpirun"])
def test_a_job_resumes_itself_at_the_wall_time_but_not_after_scancel(cluster, launcher):
    job = cluster.submit("study", ENDLESS, "--force", launcher=launcher, WALL_TIME="1", MARGIN="20")
    wait_until(lambda: "Restarts=1" in cluster.show(job))
    first = cluster.done()
    assert first > 0 and "still to solve" in (cluster.folder / f"gapfield-{job}.log").read_text()

    def has_gained():
        assert cluster.done() >= first
        return cluster.done() > first
    wait_until(has_gained)
    execute(["scancel", job])
    cluster.wait()
    assert "JobState=CANCELLED" in cluster.show(job) and cluster.done() > first


def test_shards_that_requeue_hold_back_the_merge(cluster):
    merge = cluster.submit("shards 2", {**MACHINE, "sweep": {"speed_rpm": [1, 2, 3, 4]}}, "--time-limit", "0.000001",
                           RANKS="1")
    cluster.wait()
    assert "JobState=COMPLETED" in cluster.show(merge) and cluster.done() == 4
    assert sum("Back into the queue" in log.read_text() for log in cluster.folder.glob("*.log")) == 2


def test_a_job_that_overruns_its_margin_is_requeued_too(cluster):
    study = {**ENDLESS, "positions_deg": {"from": 0, "to": 360, "count": 2000000},
             "sweep": {"faults.dynamic_eccentricity.offset_mm": [0.4]}}
    job = cluster.submit("study", study, RANKS="1", WALL_TIME="1", MARGIN="1")
    wait_until(lambda: "Restarts=1" in cluster.show(job))
    assert "DUE TO TIME LIMIT" in (cluster.folder / f"gapfield-{job}.log").read_text()
