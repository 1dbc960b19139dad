"""Runs that are killed, stopped or starved of disk lose no finished row, and mark no wrong one as done.

KILLS=50 makes the test of kills at random moments that long.
"""
import contextlib
import errno
import os
import pty
import random
import select
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from batches import BULKY, MACHINE, assert_same
from conftest import GAPFIELD, ROOT, Results, command_line, execute, gapfield

ENDLESS = {**MACHINE, "outputs": {"keep": []}, "positions_deg": {"from": 0, "to": 360, "count": 360},
           "sweep": {"faults.dynamic_eccentricity.offset_mm": {"from": 0.1, "to": 0.4, "count": 5000}}}


@pytest.fixture(scope="module")
def unbroken(run):
    return run(BULKY)


@pytest.fixture(scope="module")
def faulty(run):
    """Resumes BULKY on a disk that goes wrong, as faulty_disk.c describes."""
    library = run.folder / "faulty_disk.so"
    execute(["cc", "-shared", "-fPIC", ROOT / "tests/faulty_disk.c", "-o", library])

    def resume(output, fault, at, ranks=1, rank=0, solving=1, status=None):
        launcher = command_line(ranks=ranks)[:-1]
        return execute([*launcher, "env", f"LD_PRELOAD={library}", f"FAULT={int(fault)}", f"FAULT_AT={at}",
                        f"FAULT_RANK={rank}", f"FAULT_SOLVING={solving}",
                        f"ASAN_OPTIONS={os.environ.get('ASAN_OPTIONS', '')}:verify_asan_link_order=0",
                        GAPFIELD, "run", run.write(BULKY), "-o", output, "--resume"], status)
    return resume


def sound_rows(output, unbroken):
    """The rows marked done, which must be right."""
    if not output.exists():
        return np.zeros_like(unbroken["done"], dtype=bool)
    results = Results(output)
    done = results["done"] == 1
    assert_same(results, unbroken, done)
    return done


def finish(run, output, unbroken, ranks=1):
    assert_same(run(BULKY, "--resume", output=output, ranks=ranks), unbroken)


def test_kills_in_the_middle_of_writes(run, faulty, unbroken):
    chance, output = random.Random(1), run.fresh()
    assert faulty(output, signal.SIGKILL, at=30, solving=0).returncode != 0 and not output.exists()
    done = sound_rows(output, unbroken)
    for ranks in (1, 3, 2, 1, 4):
        faulty(output, signal.SIGKILL, chance.randint(1, 60), ranks, chance.randrange(ranks))
        earlier, done = done, sound_rows(output, unbroken)
        assert done[earlier].all()
    finish(run, output, unbroken, ranks=3)


def children(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def test_kills_at_random_moments(run, unbroken):
    chance, study = random.Random(2), run.write(BULKY)
    output, done, kills = run.fresh(), np.zeros(len(unbroken["done"]), dtype=bool), 0
    while kills < int(os.environ.get("KILLS", 3)):
        ranks = chance.randint(1, 4)
        process = subprocess.Popen(command_line("run", study, "-o", output, "--resume", ranks=ranks),
                                   stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        lock = Path(f"{output}.lock")
        while process.poll() is None and not lock.exists():
            time.sleep(0.002)
        time.sleep(chance.uniform(0, 0.25))
        with contextlib.suppress(OSError, IndexError):  # it has ended by itself
            if process.poll() is None:
                os.kill(chance.choice(children(process.pid)) if ranks > 1 else process.pid, signal.SIGKILL)
        kills += process.wait(timeout=120) != 0
        lock.unlink(missing_ok=True)
        earlier, done = done, sound_rows(output, unbroken)
        assert done[earlier].all()
        if done.all():
            output.unlink()
            done[:] = False
    finish(run, output, unbroken, ranks=2)


@pytest.mark.parametrize("number, ranks", [(signal.SIGUSR1, 2), (signal.SIGTERM, 1), (signal.SIGINT, 1)])
def test_a_signal_to_one_rank_stops_the_run(run, faulty, unbroken, number, ranks):
    output = run.fresh()
    assert "--resume" in faulty(output, number, at=5, ranks=ranks, rank=ranks - 1, status=75).stderr
    assert 0 < sound_rows(output, unbroken).sum() < len(unbroken["done"])
    finish(run, output, unbroken)


def test_every_run_under_a_time_limit_gains_a_scenario(run):
    study, output = {**MACHINE, "sweep": {"faults.static_eccentricity.offset_mm": [2, 0.1, 0.2, 0.3]}}, run.fresh()
    for gained, status in [(1, 75), (2, 75), (3, 1)]:
        assert run(study, "--resume", "--time-limit", "0.000001", output=output, status=status)["done"].sum() == gained


@pytest.mark.parametrize("cause, ranks, rank, solving", [(errno.ENOSPC, 4, 2, 1), (errno.EDQUOT, 4, 3, 0),
                                                         (errno.ENOSPC, 1, 0, 1), (errno.EDQUOT, 1, 0, 0)])
def test_a_disk_that_fills_ends_the_run(run, faulty, unbroken, cause, ranks, rank, solving):
    output = run.fresh()
    message = faulty(output, -cause, at=5, ranks=ranks, rank=rank, solving=solving, status=1).stderr
    assert f"{output}: cannot" in message and os.strerror(cause) in message
    assert not sound_rows(output, unbroken).all()
    finish(run, output, unbroken)


def test_resuming_solves_only_what_is_missing(run, unbroken):
    output = shutil.copy(unbroken.path, run.fresh())
    with h5py.File(output, "r+") as file:
        file["torque_Nm"][3:5] = 123.0
        file["done"][4] = 0
    torque = run(BULKY, "--resume", output=output)["torque_Nm"]
    assert (torque[3] == 123).all()
    np.testing.assert_allclose(torque[4], unbroken["torque_Nm"][4], atol=1e-10)


def test_another_study_is_refused_with_the_difference(run, unbroken):
    before = unbroken.path.read_bytes()
    message = run(BULKY, "--resume", "--set", "speed_rpm=1200", output=unbroken.path, status=2).stderr
    assert all(word in message for word in ("speed_rpm", "1500", "1200"))
    assert unbroken.path.read_bytes() == before


def test_other_waveform_data_is_refused(run):
    record = run.folder / "currents.csv"
    record.write_text("time_s,A,B,C\n" + "".join(f"{k / 1000},{k},{-k},0\n" for k in range(8)))
    study = {**{key: value for key, value in MACHINE.items() if key != "positions_deg"},
             "supply": {"kind": "waveform", "file": record.name}}
    output = run(study).path
    record.write_text(record.read_text().replace("3,-3", "3.5,-3.5"))
    assert "supply.file" in run(study, "--resume", output=output, status=2).stderr


@pytest.mark.parametrize("length", [0, 100000])
def test_a_file_that_was_cut_short_is_refused(run, unbroken, length):
    output = run.fresh()
    output.write_bytes(unbroken.path.read_bytes()[:length])
    assert "cut short" in gapfield("run", run.write(BULKY), "-o", output, "--resume", status=2).stderr


@pytest.mark.parametrize("terminal", [False, True])
def test_a_long_run_shows_progress_and_keeps_a_second_run_out(run, terminal):
    study, output = run.write(ENDLESS), run.fresh()
    reading, writing = pty.openpty() if terminal else os.pipe()
    with subprocess.Popen(command_line("run", study, "-o", output), stdout=subprocess.DEVNULL, stderr=writing) as first:
        try:
            os.close(writing)
            shown = b""
            while b"left" not in shown:
                assert first.poll() is None and select.select([reading], [], [], 120)[0]
                shown += os.read(reading, 4096)
            for flag in ("--resume", "--force"):
                assert "another run is writing" in gapfield("run", study, "-o", output, flag, status=2).stderr
        finally:
            first.terminate()
    os.close(reading)
    assert first.returncode == 75 and Results(output)["done"].any()
    assert b"of 5000 scenarios" in shown and (b"\r[" in shown) == terminal
