"""The tutorial's study, built up block by block, prints the tables that the page shows."""
import re

import pytest

from conftest import ROOT


def numbers(line):
    return [float(word) for word in line.split()[-4:]]


def test_each_step_prints_what_the_page_shows(run):
    study, rows = "", 0
    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text(), re.M | re.S):
        if kind == "yaml":
            study += block
            results = run(study)
            assert results["done"].all() and not any(results["warning"])
        elif kind == "text":
            shown = [line for line in block.splitlines() if line[-1].isdigit()]
            printed = [line for line in results.stdout.splitlines() if line[-1:].isdigit()]
            for expected, line in zip(shown, printed, strict=True):
                assert numbers(line) == pytest.approx(numbers(expected), rel=1e-3), line
            rows += len(shown)
    assert rows == 8 and len(results["scenario"]) == 66
