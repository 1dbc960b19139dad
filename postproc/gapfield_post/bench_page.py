"""The parts of docs/performance.md that the benchmark writes: those between <!-- NAME --> and <!-- end -->."""
import os
import platform
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import __version__
from .errors import Failure


def seconds_text(seconds: float) -> str:
    factor, unit = (1, "s") if seconds >= 0.9995 else (1e3, "ms") if seconds >= 0.9995e-3 else (1e6, "µs")
    return f"{number_text(seconds * factor)} {unit}"


def number_text(value: float) -> str:
    """Three significant digits, with no exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:.3g}"


def at_least(value: float, target: float) -> str:
    return f"at least {target:,g}: {'met' if value >= target else '**missed**'}"


def at_most(value: float, target: float) -> str:
    return f"at most {target:,g}: {'met' if value <= target else '**missed**'}"


def describe_computer() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    return (f"Measured with gapfield {__version__} on {len(os.sched_getaffinity(0))} cores of "
            f"{processor[1] if processor else platform.machine()}, with {memory:.0f} GB of memory.")


class Page:
    def __init__(self, path: Path) -> None:
        self.path = path

    def _split(self, name: str) -> tuple[str, list[str], str]:
        before, opening, rest = self.path.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
        inside, closing, after = rest.partition("<!-- end -->")
        if not closing:
            raise Failure(f"{self.path} has no place for {name}")
        return before + opening, inside.strip().splitlines(), closing + after

    def _write(self, name: str, lines: Sequence[str]) -> None:
        before, _, after = self._split(name)
        self.path.write_text("\n".join([before, *lines, "", after]), encoding="utf-8")

    def put_text(self, name: str, text: str) -> None:
        print(text, flush=True)
        self._write(name, [text])

    def put_row(self, table: str, *cells: str) -> None:
        """Replaces the row that has the same first cell, or adds one."""
        lines, row = self._split(table)[1], f"| {' | '.join(cells)} |"
        print(row, flush=True)
        at = next((k for k, line in enumerate(lines) if line.startswith(f"| {cells[0]} |")), len(lines))
        self._write(table, [*lines[:at], row, *lines[at + 1:]])

    def clear_rows(self, table: str) -> None:
        self._write(table, self._split(table)[1][:2])

    @contextmanager
    def plot(self, name: str, x_label: str, y_label: str) -> Iterator[Axes]:
        """Logarithmic axes, saved as images/bench-NAME.png beside the page."""
        figure = Figure(figsize=(6.4, 3.8), layout="constrained")
        axes = figure.add_subplot(xscale="log", yscale="log", xlabel=x_label, ylabel=y_label)
        yield axes
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
        (self.path.parent / "images").mkdir(exist_ok=True)
        figure.savefig(self.path.parent / f"images/bench-{name}.png", dpi=100)
