import argparse

from ..files import replacing, suffix_among
from ..options import add_results
from ..results import Results
from .page import page
from .sections import sections

MOST_SCENARIOS = 6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_results(parser, "the .html page to write",
                f"up to {MOST_SCENARIOS} are drawn, the first and the worst among them")


def run(options: argparse.Namespace) -> int:
    if options.output.is_file() or not options.output.exists():  # a pipe or a device may have any name
        suffix_among(options.output, (".html", ".htm"))
    with Results(options.results) as results, replacing(options.output, options.results) as path:
        rows = list(dict.fromkeys(results.scenario(name) for name in options.scenarios))
        if not rows and results.done.any():
            rows = results.telling_rows(MOST_SCENARIOS)
        path.write_text(page(results, rows, sections(results, rows) if rows else {}), encoding="utf-8")
    print(f"Wrote {options.output}")
    return 0
