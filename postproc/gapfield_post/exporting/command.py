import argparse

from ..errors import BadInput
from ..files import replacing, suffix_among
from ..options import add_results, finite
from ..results import Results
from .dq import dq_columns
from .matlab import write_dq_maps, write_matlab
from .sheets import write_columns, write_datasets
from .uff import write_uff
from .vtk import write_vtk

# The options that each kind of file takes, beside --scenario.
TAKES = {".csv": ("datasets", "dq"), ".mat": ("datasets", "dq"), ".uff": (), ".unv": (), ".vtu": ("position",),
         ".pvd": ()}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_results(parser, "its ending chooses the format: .csv, .mat, .uff or .unv (tooth forces), .vtu or .pvd (maps)",
                "all for .csv and .mat; the first for the others")
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--dataset", action="append", dest="datasets", metavar="NAME",
                      help="may be repeated (default: the summary for .csv, and everything for .mat)")
    what.add_argument("--dq", action="store_const", const=True, help="dq currents, flux linkages and torque")
    parser.add_argument("--position", type=finite, metavar="DEG", help="which map goes in a .vtu file")


def write_table(results: Results, options: argparse.Namespace, rows: list[int], suffix: str) -> None:
    quantities = [results.quantity(name) for name in dict.fromkeys(options.datasets or [])]
    with replacing(options.output, options.results) as path:
        if options.dq:
            rows = rows or results.finished()
            (write_columns if suffix == ".csv" else write_dq_maps)(path, results, rows, dq_columns(results, rows))
        elif suffix == ".mat":
            write_matlab(path, results, rows, quantities or list(results.quantities.values()))
        elif any(quantity.axes for quantity in quantities):
            write_datasets(path, results, rows or results.finished(), quantities)
        else:
            columns = [results.column(quantity.name) for quantity in quantities] or results.figures
            write_columns(path, results, rows or range(len(results.names)), columns)


def run(options: argparse.Namespace) -> int:
    suffix = suffix_among(options.output, list(TAKES))
    for name in ("datasets", "dq", "position"):
        if getattr(options, name) is not None and name not in TAKES[suffix]:
            raise BadInput(f"{options.output}: --{name.removesuffix('s')} does not go with a {suffix} file")
    with Results(options.results) as results:
        rows = [results.scenario(name) for name in options.scenarios]
        if suffix in (".csv", ".mat"):
            write_table(results, options, rows, suffix)
        elif len(rows) > 1:
            raise BadInput(f"{options.output}: a {suffix} file holds one --scenario")
        elif suffix in (".uff", ".unv"):
            write_uff(options.output, results, (rows or results.finished())[0])
        else:
            write_vtk(options.output, results, (rows or results.finished())[0], options.position)
    print(f"Wrote {options.output}")
    return 0
