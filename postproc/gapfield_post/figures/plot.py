"""`gapfield-post plot`: one figure from a result file."""
import argparse
from dataclasses import replace
from typing import Any

from ..errors import BadInput
from ..field_map import map_axis
from ..options import add_picture, add_results, finite
from ..results import Column, Results, without_noise
from .curves import choose_view, cropped, cuts_of, dataset_figure
from .flux import flux_map
from .section import cross_section
from .style import save
from .sweeps import by_scenario, keys_of, sweep_curves, sweep_heat_map

MOST_SCENARIOS = 6


def assignment(text: str) -> tuple[str, str]:
    axis, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} must read AXIS=VALUE, as in tooth=3")
    return axis, value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_results(parser, "a .png, .svg or .pdf file", f"up to {MOST_SCENARIOS}, the first and the worst among them")
    parser.add_argument("what", nargs="?", metavar="DATASET",
                        help="a dataset, a summary figure, `map` or `machine` "
                             "(default: torque_Nm; at one position, mean_torque_Nm)")
    parser.add_argument("--along", action="append", default=[], metavar="AXIS",
                        help="the axis or swept key to plot against; twice for a heat map")
    parser.add_argument("--at", action="append", default=[], type=assignment, metavar="AXIS=VALUE",
                        help="holds another axis at a name or a value (default: its first)")
    parser.add_argument("--range", nargs=2, type=finite, metavar=("FROM", "TO"),
                        help="shows only this stretch of a dataset's horizontal axis")
    add_picture(parser)


def find_key(results: Results, name: str) -> Column:
    keys = keys_of(results)
    found = [key for key in keys if key.name.endswith((f"/{name}", f".{name}"))]
    if len(found) != 1:
        swept = ", ".join(key.name.removeprefix("summary/") for key in keys) or "none"
        raise BadInput(f"{results.path}: {name!r} must name one key that varies in the sweep; these do: {swept}")
    return found[0]


def summary_figure(results: Results, name: str, options: argparse.Namespace, rows: list[int]) -> Any:
    column = results.column(name)
    column = replace(column, values=without_noise(column.values, column.unit))
    keys = [find_key(results, key) for key in options.along] or ([] if rows else keys_of(results)[-1:])
    if options.at or options.range or len(keys) > 2 or (rows and keys):
        raise BadInput(f"{column.name}: a summary figure takes --scenario or up to two --along; no --at or --range")
    if not keys:
        return by_scenario(results, column, rows or results.finished())
    return sweep_heat_map(keys[0], keys[1], [column]) if keys[1:] else sweep_curves(results, keys[0], [column])


def picture(results: Results, options: argparse.Namespace, row: int) -> Any:
    """Of the machine or its field, in one scenario."""
    if len(options.scenarios) > 1 or options.along or options.at or options.range:
        raise BadInput(f"`{options.what}` shows one --scenario at one --position; no --along, --at or --range")
    if options.what == "map":
        axis = map_axis(results, row)
        return flux_map(results, row, 0 if options.position is None else axis.index(str(options.position)))
    return cross_section(results.machine(row), options.position or 0, results.names[row])


def default_dataset(results: Results) -> str:
    torque = results.quantities.get("torque_Nm")
    return "torque_Nm" if torque and len(torque.axes[0].values) > 1 else "mean_torque_Nm"


def figure_of(results: Results, options: argparse.Namespace) -> Any:
    chosen = [results.scenario(name) for name in options.scenarios]
    rows = chosen or results.telling_rows(MOST_SCENARIOS)
    if options.what in ("map", "machine"):
        return picture(results, options, rows[0])
    if options.position is not None:
        raise BadInput("--position goes with `map` and `machine`; hold a dataset's axis with --at position_deg=VALUE")
    quantity = results.quantity(options.what or default_dataset(results))
    if not quantity.axes:
        return summary_figure(results, quantity.name, options, chosen)
    view = choose_view(results, quantity, rows[0], options.along, dict(options.at))
    cuts = cuts_of(results, quantity, view, rows)
    if not cuts:
        raise BadInput(f"{results.path}: {quantity.name} has no values in these scenarios")
    if len(view.along) == 2 and len(chosen) > 1:
        raise BadInput(f"{quantity.name}: a heat map shows one --scenario")
    if options.range:
        cuts = [cropped(one, *sorted(options.range)) for one in cuts]
    return dataset_figure(quantity, view, cuts)


def run(options: argparse.Namespace) -> int:
    with Results(options.results) as results:
        save(figure_of(results, options), options.output, options.results, options.dpi)
    print(f"Wrote {options.output}")
    return 0
