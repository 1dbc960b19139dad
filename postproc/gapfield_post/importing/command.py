import argparse
from pathlib import Path

from ..errors import BadInput
from ..files import replacing
from ..results import printable
from ..solver import run_gapfield, study_arguments
from .draft import Draft
from .pyleecan import import_pyleecan
from .record import read_record
from .swatem import import_swatem, is_winding_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="MACHINE", help="pyleecan's .json or SWAT-EM's .wdg")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="STUDY.yaml")
    parser.add_argument("--model", type=int, metavar="N", help="which winding of a .wdg file that holds several")
    parser.add_argument("--force", action="store_true", help="replace a study that is already there")


def read_draft(source: Path, model: int | None = None) -> Draft:
    file = read_record(source)
    if is_winding_file(file):
        return import_swatem(file, model)
    if file.kind.startswith("Machine"):
        return import_pyleecan(file)
    found = f"a pyleecan {file.kind}" if file.kind else "neither"
    raise file.refusal(f"it must hold a pyleecan machine or a SWAT-EM winding, and holds {found}")


def run(options: argparse.Namespace) -> int:
    draft, study = read_draft(options.source, options.model), options.output
    if study.is_file() and not options.force:
        raise BadInput(f"{study}: this file exists; --force replaces it")
    with replacing(study, options.source) as path:
        path.write_text(draft.text(), encoding="utf-8")
    print("\n".join([*map(printable, draft.remarks), f"Wrote {study}"]), flush=True)
    if study.is_file():
        run_gapfield(["check", *study_arguments(study)])  # a machine that cannot be built is told of now, by its line
    return 0
