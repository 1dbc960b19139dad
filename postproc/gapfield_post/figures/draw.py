"""`gapfield-post draw`: a study's machine, before it is run."""
import argparse
from pathlib import Path

from ..machine import describe
from ..options import add_picture, add_study
from .section import cross_section
from .style import save


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="a .png, .svg or .pdf file (default: the study's name with .png, in this folder)")
    add_picture(parser)


def run(options: argparse.Namespace) -> int:
    machine = describe(options.study, options.scenario, options.settings)
    names = [machine.facts["title"], machine.facts["scenario"] if machine.facts["scenarios"] > 1 else ""]
    output = options.output or Path(options.study.stem + ".png")
    save(cross_section(machine, options.position or 0, ": ".join(filter(None, names))), output, options.study,
         options.dpi)
    print(f"Wrote {output}")
    return 0
