"""What the tests share: running the commands, and reading a result file.

Ask for the `run` fixture, or import the rest (`from conftest import ROOT, gapfield`).
GAPFIELD names another build of the command, such as the one with sanitizers.
"""
import itertools
import os
import subprocess
import sys
from pathlib import Path

import h5py
import pytest
import yaml

ROOT = Path(__file__).resolve().parent.parent
GAPFIELD = Path(os.environ.get("GAPFIELD", ROOT / "build/gapfield")).resolve()
SANITIZED = bool(os.environ.get("GAPFIELD_SANITIZED"))
ONE_NODE = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none",
            "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_odls_base_sigkill_timeout": "0",
            "OPENBLAS_NUM_THREADS": "1"}
os.environ.update(ONE_NODE, GAPFIELD=str(GAPFIELD))
sys.path.insert(0, str(ROOT / "postproc"))


def pytest_configure(config):
    config.addinivalue_line("markers", "unsanitized: exercises little of the C, so `make sanitize` skips it")


def pytest_runtest_setup(item):
    if SANITIZED and item.get_closest_marker("unsanitized"):
        pytest.skip("not under the sanitizers")


def command_line(*arguments, ranks=1):
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, str(GAPFIELD), *map(str, arguments)]


def execute(command, status=0, **options):
    """Runs a command to its end and checks its exit status, unless `status` is None."""
    done = subprocess.run([str(word) for word in command], stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          errors="replace", timeout=600, **options)
    assert status in (None, done.returncode), f"exit {done.returncode}, not {status}:\n{done.stderr}"
    return done


def gapfield(*arguments, ranks=1, status=0, **options):
    return execute(command_line(*arguments, ranks=ranks), status, **options)


def gapfield_post(*arguments, status=0, **options):
    return execute([GAPFIELD.with_name("gapfield-post"), *arguments], status, **options)


class Results(dict):
    """A result file's datasets by their paths: numbers as arrays, text as str or lists of str."""

    def __init__(self, path, done=None):
        self.path = Path(path)
        self.stdout, self.stderr = (done.stdout, done.stderr) if done else ("", "")
        self.by_scenario = {"scenario"}  # the datasets with a row for each
        with h5py.File(path) as file:
            self.attrs = dict(file.attrs)
            file.visititems(self._read)

    def _read(self, name, item):
        if isinstance(item, h5py.Dataset):
            values = item.asstr()[()] if item.dtype.kind == "S" else item[()]
            self[name] = values.tolist() if item.dtype.kind == "S" and item.shape else values
            if item.shape and item.dims[0].label == "scenario":
                self.by_scenario.add(name)

    def row(self, scenario):
        return self["scenario"].index(scenario)


class Runner:
    """Runs studies in one folder. A study is a dict, a Path, or YAML text."""

    def __init__(self, folder):
        self.folder = folder
        self.numbers = itertools.count(1)

    def write(self, study):
        if isinstance(study, Path):
            return study
        path = self.folder / f"study-{next(self.numbers)}.yaml"
        path.write_text(study if isinstance(study, str) else yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
        return path

    def fresh(self):
        return self.folder / f"result-{next(self.numbers)}.h5"

    def __call__(self, study, *flags, ranks=1, status=0, output=None):
        """run(study, "--set", "accuracy=draft", ranks=2)["torque_Nm"]"""
        output = output or self.fresh()
        return Results(output, gapfield("run", self.write(study), "-o", output, *flags, ranks=ranks, status=status))

    def refused(self, study, *flags, ranks=1):
        """The message with which the study is refused."""
        return gapfield("run", self.write(study), "-o", self.fresh(), *flags, ranks=ranks, status=2).stderr

    def check(self, study, *flags, status=0):
        """All that `gapfield check` prints."""
        done = gapfield("check", self.write(study), *flags, status=status)
        return done.stdout + done.stderr


@pytest.fixture(scope="session", autouse=True)
def own_session_folder(tmp_path_factory):
    """An mpirun that ends removes this folder, even from under one that is starting in another worker."""
    os.environ["OMPI_MCA_orte_tmpdir_base"] = str(tmp_path_factory.mktemp("mpi"))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return Runner(tmp_path_factory.mktemp("run"))
