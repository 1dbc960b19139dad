"""Every study in tests/reference against the values beside it, which are from finite elements (docs/validation.md)."""
import json
import os

import numpy as np
import pytest
import yaml

from machines import REFERENCE


def studies(*patterns):
    return [pytest.param(path, id=path.stem) for pattern in patterns for path in sorted(REFERENCE.glob(pattern))]


def assert_holds(results, study, *scenarios):
    misses = []
    references = json.loads(study.with_suffix(".json").read_text())
    for scenario in scenarios or references:
        for name, reference in references[scenario].items():
            expected = np.array(reference["values"])
            values = results[name][results.row(scenario)]
            # The reference keeps the first column of the inductances, and the first few teeth and slots.
            values = values[:, :, 0] if name == "inductance_H" else values
            values = values[tuple(slice(length) for length in expected.shape)]
            assert values.shape == expected.shape, f"{scenario}, {name}"
            error = np.abs(values - expected).max() / reference["tolerance"]
            if not error <= 1:
                misses.append(f"{scenario}, {name}: {error:.3g} times the tolerance")
    assert not misses, "\n".join(misses)


@pytest.mark.parametrize("study", studies("*.yaml"))
def test_on_one_rank(run, study):
    assert_holds(run(study), study)


@pytest.mark.parametrize("ranks", [2, 3])
@pytest.mark.parametrize("study", studies("surface-*.yaml"))
def test_on_several_ranks(run, study, ranks):
    assert_holds(run(study, ranks=ranks), study)


@pytest.mark.parametrize("solver, ranks", [("krylov", 1), ("scalapack", 2), ("scalapack", 4)])
@pytest.mark.parametrize("name, scenario", [("inset-12s4p", "demagnetised"), ("switching-spoke-12s10p", "loaded"),
                                            ("eccentric-surface-12s4p", "dynamic-50")])
def test_with_each_solver(run, name, scenario, solver, ranks):
    study = REFERENCE / f"{name}.yaml"
    keys = yaml.safe_load(study.read_text())
    keys["scenarios"] = [entry for entry in keys["scenarios"] if entry["name"] == scenario]
    assert_holds(run(keys, "--solver", solver, "--group-size", ranks, ranks=ranks), study, scenario)


@pytest.mark.skipif("GAPFIELD_THOROUGH" not in os.environ, reason="takes a minute; set GAPFIELD_THOROUGH=1")
@pytest.mark.parametrize("solver, ranks", [("krylov", 1), ("scalapack", 2), ("scalapack", 4)])
@pytest.mark.parametrize("study", studies("inset-*.yaml", "switching-*.yaml", "eccentric-*.yaml"))
def test_every_scenario_with_each_solver(run, study, solver, ranks):
    assert_holds(run(study, "--solver", solver, "--group-size", ranks, ranks=ranks), study)
