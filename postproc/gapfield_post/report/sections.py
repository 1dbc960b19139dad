"""The report's figures: something of every dataset that the file has, under a few headings."""
import html
import itertools
from collections.abc import Iterator
from typing import Any

from ..errors import Failure
from ..field_map import has_map, read_grids
from ..figures.curves import choose_view, cuts_of, dataset_figure
from ..figures.flux import flux_map
from ..figures.section import cross_section
from ..figures.style import svg_of
from ..figures.sweeps import keys_of, sweep_curves, sweep_heat_map
from ..results import COUNTS, Quantity, Results, noise

MOST_KEYS = 4
MOST_FIGURES = 6  # of the summary, in each sweep's picture
HEADINGS = {"gap": "Gap field", "teeth": "Forces", "slots": "Forces", "pressure": "Forces", "force_spectrum": "Forces",
            "search": "Search coils", "bars": "Cage", "rings": "Cage",
            "iron": "Iron and magnets", "magnets": "Iron and magnets", "power": "Power"}
SCALES = ("orders/electrical", "peak_frequency_Hz", "rotor_position_deg")  # these only label other datasets
ORDER = ("Machine", "Sweeps", "Waveforms", "Spectra")


def framed(figure: Any, caption: str) -> str:
    wide = ' class="wide"' * bool(figure.get_figwidth() > 2 * figure.get_figheight())
    return f"<figure{wide}>{svg_of(figure)}<figcaption>{html.escape(caption)}</figcaption></figure>"


def machine_figures(results: Results, rows: list[int]) -> Iterator[str]:
    """Scenarios that differ only in what a drawing does not show share one."""
    drawn = []
    try:
        for row in rows:
            machine = results.machine(row)
            looks = (machine.parts, machine.faults, machine.rotor_centre(0), machine.rotor_centre(1))
            if looks not in drawn:
                drawn.append(looks)
                yield framed(cross_section(machine, 0, results.names[row]), "machine")
        for row in itertools.islice((row for row in rows if has_map(results) and read_grids(results, row, 0)), 2):
            yield framed(flux_map(results, row, 0), "map")
    except Failure as failure:
        yield f'<p class="notice">The machine cannot be drawn: {html.escape(str(failure))}</p>'


def sweep_figures(results: Results) -> Iterator[str]:
    keys = keys_of(results)
    left_out = {*COUNTS, *(key.name for key in keys), "summary/mean_speed_rpm"}
    figures = [column for column in results.figures if column.varies and column.name not in left_out][:MOST_FIGURES]
    if figures:
        for key in keys[:MOST_KEYS]:
            what = "torque against slip" if key.name == "summary/slip" else key.name
            yield framed(sweep_curves(results, key, figures), what)
        for up, across in itertools.islice(itertools.combinations(keys, 2), MOST_KEYS - 1):
            yield framed(sweep_heat_map(across, up, figures[:4]), f"{up.name}, {across.name}")


def heading_of(quantity: Quantity) -> str:
    group = quantity.name.partition("/")[0]
    return HEADINGS.get("search" if "search" in quantity.name else group,
                        "Spectra" if any(axis.is_spectral for axis in quantity.axes) else "Waveforms")


def is_shown(quantity: Quantity) -> bool:
    """A phase says nothing without its amplitude, and a few values at a few positions make no figure."""
    is_phase = quantity.name.endswith(("angle_deg", "phase_deg"))
    is_other = quantity.name.startswith(("map/", "diagnosis/")) or quantity.name.endswith(SCALES)
    is_long = any(len(axis.values) > 2 for axis in quantity.axes)
    return is_long and not is_phase and not is_other


def dataset_figures(results: Results, quantity: Quantity, rows: list[int]) -> Iterator[str]:
    view = choose_view(results, quantity, rows[0])
    cuts = cuts_of(results, quantity, view, rows if len(view.along) == 1 else rows[::-1])
    if not any((abs(one.values) > noise(quantity.unit)).any() for one in cuts):
        return
    yield framed(dataset_figure(quantity, view, cuts), quantity.name)
    if quantity.name in ("teeth/force_N", "gap/flux_density_T", "bar_current_A") and len(quantity.axes[0].values) >= 8:
        waves = choose_view(results, quantity, rows[0], [axis.name for axis in quantity.axes[:2]])
        yield framed(dataset_figure(quantity, waves, cuts_of(results, quantity, waves, rows[::-1])), quantity.name)


def sections(results: Results, rows: list[int]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {heading: [] for heading in ORDER}
    found["Machine"] += machine_figures(results, rows)
    found["Sweeps"] += sweep_figures(results)
    leading = ("torque_Nm", "force_N", "current_A", "emf_V")
    for quantity in sorted(filter(is_shown, results.quantities.values()),
                           key=lambda q: (*leading, q.name.rpartition("/")[2]).index(q.name.rpartition("/")[2])):
        found.setdefault(heading_of(quantity), []).extend(dataset_figures(results, quantity, rows))
    return {heading: figures for heading, figures in found.items() if figures}
