"""The choice of solver, PETSc's own options, and a solve that does not converge."""
import re

import numpy as np
import pytest

from conftest import ROOT
from machines import fixed, study_of

STUDY = study_of("inset-12s4p", accuracy="draft", positions_deg=[7.5, 22],
                 scenarios=[{"name": "idle"}, {"name": "loaded", "supply": fixed(A=20, B=-5, C=-15)}])


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_solve_that_does_not_converge_is_an_error_and_never_a_number(run, ranks):
    results = run(STUDY, "--solver", "krylov", "-ksp_max_it", 2, ranks=ranks, status=1)
    assert "scenario 1 (idle): at the rotor position 7.5 degrees" in results.stderr
    assert results["note"][0].count("position") == 1
    assert results["failed"].all() and np.isnan(results["torque_Nm"]).all()


@pytest.mark.parametrize("solver, expected", [("krylov", {"Set-up", "Solve"}),
                                              ("lapack", {"Set-up", "Factor", "Solve"})])
def test_petscs_log_shows_the_stages(run, solver, expected):
    log = run(STUDY, "--solver", solver, "-log_view").stdout
    stages = [line.split(": ", 1)[1].strip() for line in log.splitlines() if line.startswith("--- Event Stage")]
    assert expected <= set(stages)


GENERATOR = ROOT / "inputs/wind-eccentric.yaml"


def test_auto_follows_the_size_of_the_matrix(run):
    assert re.search(r"Solver +lapack", run.check(STUDY))
    assert re.search(r"Solver +krylov", run.check(GENERATOR))


def test_a_large_generator_has_one_answer(run):
    settings = ["--set", "accuracy=draft", "--set", "positions_deg=[0.3]", "--set", "supply=null"]
    krylov = run(GENERATOR, *settings, "--solver", "krylov")
    shared = run(GENERATOR, *settings, "--solver", "scalapack", "--group-size", 2, ranks=2)
    for name in ("torque_Nm", "force_N", "flux_linkage_Wb"):
        assert abs(shared[name] - krylov[name]).max() < 1e-10 * abs(krylov[name]).max()
