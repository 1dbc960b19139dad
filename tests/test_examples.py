"""Every study in inputs/ runs as it is."""
import pytest

from conftest import ROOT


@pytest.mark.unsanitized  # smaller tests reach the same code in a fraction of the time
@pytest.mark.parametrize("study", sorted((ROOT / "inputs").rglob("*.yaml")), ids=lambda path: path.stem)
def test_example(run, study):
    results = run(study)
    assert results["done"].all() and results.attrs["title"]
    results.path.unlink()
