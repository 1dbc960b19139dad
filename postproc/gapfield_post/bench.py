"""`make bench`: measures the project's speed figures, and writes them into docs/performance.md."""
import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from . import bench_model, bench_races, bench_scaling, bench_solvers
from .bench_page import Page, describe_computer
from .bench_timing import ROOT, Bench
from .errors import Failure

PARTS: dict[str, Callable[[Bench], None]] = {
    **{name: partial(bench_races.measure, name=name) for name in bench_races.RACES},
    "record": bench_races.measure_record_length,
    "large": bench_solvers.measure_large,
    "crossover": bench_solvers.measure_crossover,
    "scaling": bench_scaling.measure_ranks,
    "size": bench_scaling.measure_size,
    "model": bench_model.measure,
}


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--page", type=Path, default=ROOT / "docs/performance.md")
    options = parser.parse_args(arguments)
    for name in set(options.parts) - set(PARTS):
        parser.error(f"there is no part {name}; the parts are {', '.join(PARTS)}")
    page, failed = Page(options.page), False
    page.put_text("computer", describe_computer())
    for name in options.parts or PARTS:
        start = time.monotonic()
        with tempfile.TemporaryDirectory() as folder:
            try:
                PARTS[name](Bench(Path(folder), page))
            except Failure as failure:
                print(f"{name} failed: {failure}", file=sys.stderr)
                failed = True
        print(f"({name} took {time.monotonic() - start:.0f} s)", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
