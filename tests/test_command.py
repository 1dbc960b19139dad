"""The command line: usage, refusals, what is printed, and what becomes of an existing file."""
import os
import re
import resource

import h5py
import numpy as np
import pytest

from batches import MACHINE
from conftest import ROOT, Results, gapfield

FAULTS = {**MACHINE, "scenarios": [{"name": "healthy"},
                                   {"name": "aimant brisé", "faults": {"demagnetised": [{"magnet": 1, "loss": 0.5}]}}]}
TOUCHING = {**MACHINE, "sweep": {"faults.static_eccentricity.offset_mm": [0.2, 1.5, 0.4]}}


@pytest.mark.parametrize("words, message", [
    ("frobnicate", "no command frobnicate"),
    ("run", "usage: gapfield run STUDY.yaml -o OUT.h5"),
    ("run STUDY", "name the result file with -o"),
    ("run STUDY -o --force", "-o needs a value"),
    ("run STUDY extra.yaml -o OUT", "extra.yaml is one word too many"),
    ("run STUDY -o OUT -force", "no option -force"),
    ("run STUDY -o OUT --force=no", "--force takes no value"),
    ("run STUDY -o OUT --force --resume", "give only one"),
    ("run STUDY -o OUT --solver gauss", "auto, lapack, scalapack and krylov"),
    ("run STUDY -o OUT --group-size 1.5", "a whole number"),
    ("run STUDY -o OUT --group-size 2", "must divide the number of ranks, which is 1"),
    ("run STUDY -o OUT --time-limit 1:30", "such as 90s, 30m, 2h or 1:30:00"),
    ("run STUDY -o OUT --shard 0/1", "count from 1"),
    ("run STUDY -o OUT --shard 1/2", "only 1 scenario"),
    ("run STUDY -o STUDY --force", "this is the study itself"),
    ("run STUDY -o .", "this is a folder"),
    ("run STUDY -o missing/out.h5", "its folder does not exist"),
    ("run missing.yaml -o OUT", "missing.yaml"),
])
def test_a_mistake_is_named_and_leaves_no_file(run, words, message):
    names = {"STUDY": run.write(MACHINE), "OUT": "out.h5"}
    before = sorted(run.folder.iterdir())
    assert message in gapfield(*(names.get(word, word) for word in words.split()), status=2, cwd=run.folder).stderr
    assert sorted(run.folder.iterdir()) == before


def test_the_man_page_has_every_command_and_every_option_of_a_run():
    page = (ROOT / "docs/gapfield.1").read_text().replace("\\-", "-")
    commands = re.findall(r"^  (\w+) ", gapfield("--help").stdout, re.MULTILINE)
    options = re.findall(r"--[a-z-]+", gapfield("run", "--help").stdout + gapfield("check", "-h").stdout)
    assert {"run", "check", "merge", "--resume", "--ranks"} <= {*commands, *options}
    assert [word for word in [*(f".B {name}" for name in commands), *options] if word not in page] == []


def test_several_ranks_refuse_once(run):
    assert run.refused({**MACHINE, "sped_rpm": 1}, ranks=3).count("sped_rpm") == 1


def test_the_table_has_the_files_figures(run):
    results = run(FAULTS)
    lines = results.stdout.splitlines()
    assert lines[0] == MACHINE["title"] and "2 of 2 scenarios done" in lines[-1]
    for name, torque in zip(results["scenario"], results["summary/mean_torque_Nm"]):
        line = next(line for line in lines if line.startswith(name))
        assert float(line[len(name):].split()[0]) == pytest.approx(torque, rel=1e-3)
        assert len(line) == len(lines[2])
    assert run(FAULTS, "--quiet").stdout == ""


def test_the_file_describes_itself(run):
    study = run.write(FAULTS)
    results = run(study, "--set", "supply.rms_A=5")
    assert results["study/text"] == study.read_text() and results["study/overrides"] == "supply.rms_A=5"
    assert gapfield("--version").stdout.split() == ["gapfield", results.attrs["gapfield_version"]]
    with h5py.File(results.path) as file:
        assert file["current_A"].attrs["units"] == "A"
        assert [axis[0].name for axis in file["current_A"].dims] == ["/scenario", "/position_deg", "/phase"]


def test_an_old_file_lasts_until_force_has_a_sound_study(run):
    old = run(MACHINE)
    before = old.path.read_bytes()
    assert "--force" in run(MACHINE, output=old.path, status=2).stderr
    run(MACHINE, "--force", "--set", "machine.rotor.radius_mm=51", output=old.path, status=2)
    assert old.path.read_bytes() == before
    new = run(MACHINE, "--force", "--set", "supply.rms_A=20", output=old.path)
    np.testing.assert_allclose(new["current_A"], 2 * old["current_A"], atol=1e-9)


@pytest.mark.parametrize("name", ["it's \"a\" b:c %s.h5", "é" * 100 + ".h5"], ids=["marks", "long"])
def test_any_file_name_works_on_several_ranks(run, tmp_path, name):
    assert run(FAULTS, output=tmp_path / name, ranks=2)["done"].all()
    assert os.listdir(tmp_path) == [name]


def test_a_study_can_come_down_a_pipe(run):
    reading, writing = os.pipe()
    os.write(writing, run.write(MACHINE).read_bytes())
    os.close(writing)
    output = run.fresh()
    gapfield("run", f"/dev/fd/{reading}", "-o", output, pass_fds=[reading])
    os.close(reading)
    assert Results(output)["done"].all()


def test_check_prints_the_machine_and_the_plan(run):
    text = run.check({**FAULTS, "sweep": {"supply.rms_A": [1, 2, 3]}}, "--ranks", 4, "--solver", "scalapack",
                     "--group-size", 2)
    for words in ["inner rotor", "gap 1 mm", "12 slots", "4 surface magnets", "winding factor 1.0000",
                  "A  -C   B  -A", "6, of 12 positions", "group size 2, on 4 ranks", "on each rank"]:
        assert words in text


def test_check_foresees_the_files_size(run):
    study = {**MACHINE, "outputs": {"gap": {"radius_mm": 50.5, "points": 1000}},
             "sweep": {"speed_rpm": [*range(1, 11)]}}
    foreseen = float(re.search(r"File +about ([\d.]+) MB", run.check(study))[1]) * 1e6
    assert run(study).path.stat().st_size == pytest.approx(foreseen, rel=0.05)


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_impossible_scenario_is_marked_and_the_rest_finish(run, ranks):
    results = run(TOUCHING, status=1, ranks=ranks)
    assert results["done"].tolist() == [1, 0, 1] and results["failed"].tolist() == [0, 1, 0]
    assert "touch" in results["note"][1] and "touch" in results.stderr and "1 failed" in results.stdout
    assert np.isnan(results["torque_Nm"][1]).all() and np.isfinite(results["torque_Nm"][[0, 2]]).all()


def test_check_finds_it_beforehand(run):
    assert re.search(r"scenario 2 .*touch", run.check(TOUCHING, status=2))


def test_a_study_beyond_the_disk_is_refused_before_anything_is_written(run):
    study = {**MACHINE, "positions_deg": {"from": 0, "to": 360, "count": 100000},
             "sweep": {"supply.rms_A": {"from": 1, "to": 2, "count": 50000000}}}
    output = run.fresh()
    assert "the disk has" in gapfield("run", run.write(study), "-o", output, status=1).stderr
    assert not list(run.folder.glob(output.name + "*"))


@pytest.mark.unsanitized
def test_check_samples_a_vast_sweep(run):
    values = {"from": 0, "to": 2, "count": 9000}
    text = run.check({**MACHINE, "sweep": {"supply.rms_A": values, "faults.static_eccentricity.offset_mm": values}},
                     status=2)
    assert "only one in 407 was checked" in text and "touch" in text and re.search(r"File +about \d+ GB", text)


def test_a_study_beyond_the_memory_is_refused(run):
    study = {**MACHINE, "positions_deg": {"from": 0, "to": 360, "count": 10000000},
             "outputs": {"gap": {"radius_mm": 50.5, "points": 100000}}}
    assert "of memory on each rank" in run.check(study, status=1)


def test_one_scenario_beyond_the_memory_does_not_hold_up_the_rest(run):
    results = run({**MACHINE, "sweep": {"faults.static_eccentricity.offset_mm": [0.9997, 0.2]}}, status=1)
    assert results["done"].tolist() == [0, 1] and "of memory on each rank" in results["note"][0]


def test_a_limit_on_file_size_is_seen_beforehand(run):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10 ** 7, 10 ** 7))
    study = {**MACHINE, "sweep": {"supply.rms_A": {"from": 1, "to": 2, "count": 20000}}}
    assert "ulimit -f" in gapfield("run", run.write(study), "-o", run.fresh(), status=1, preexec_fn=limit).stderr
