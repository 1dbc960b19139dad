"""Arguments that several subcommands share."""
import argparse
import math
from collections.abc import Callable
from pathlib import Path


def finite(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number; write it as 12.5")
    return value


def between(least: float, most: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= finite(text) <= most:
            raise argparse.ArgumentTypeError(f"{text} must be from {least:g} to {most:g}")
        return float(text)
    return number


def add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY.yaml")
    parser.add_argument("--scenario", metavar="NAME", help="a name, or a number from 1 (default: the first)")
    parser.add_argument("--set", action="append", default=[], dest="settings", metavar="KEY=VALUE",
                        help="changes a key of the study, as in `gapfield run`")


def add_results(parser: argparse.ArgumentParser, output: str, default_scenarios: str) -> None:
    parser.add_argument("results", type=Path, metavar="OUT.h5")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=output)
    parser.add_argument("--scenario", action="append", default=[], dest="scenarios", metavar="NAME",
                        help=f"a name, or a number from 1; may be repeated (default: {default_scenarios})")


def add_picture(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--position", type=finite, metavar="DEG", help="of the rotor, in a drawing or a map")
    parser.add_argument("--dpi", type=between(20, 1200), default=150, help="pixels an inch (default: 150)")
