"""The look that all figures share, and saving them. Users' words are never read as mathematics."""
import io
import logging
import math
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ..files import replacing, suffix_among
from ..results import printable

PICTURES = (".png", ".svg", ".pdf")
COLOURS = ("#1f6fb2", "#e08214", "#2a9d5c", "#8e5bb5", "#c2408a", "#17a2b0", "#8c6239", "#9aa617", "#5c6670",
           "#7fb8e6", "#f2b672", "#8fd1a8")
INK, FAULT = "#22272e", "#d7191c"
WIDTH = 7.2  # inches
SHAPE, FINE_DIGITS = re.compile(r'<path d="[^"]*"|<use [^>]*>'), re.compile(r"(\.\d\d)\d+")

logging.getLogger("matplotlib").setLevel(logging.ERROR)
warnings.filterwarnings("ignore", "Glyph .* missing from")
matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "text.parse_math": False, "font.size": 9, "axes.titlesize": 9, "figure.titlesize": 10, "legend.fontsize": 8,
    "legend.frameon": False, "axes.spines.top": False, "axes.spines.right": False, "axes.xmargin": 0.01,
    "grid.color": "#e3e6ea", "axes.axisbelow": True, "lines.linewidth": 1.2, "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6), "svg.fonttype": "none", "svg.hashsalt": "gapfield",
    "path.simplify_threshold": 0.1, "axes.titley": 1.0})


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def clipped(text: str, most: int = 60) -> str:
    text = printable(text)
    return text if len(text) <= most else f"{text[:most // 2 - 1]}…{text[-most // 2:]}"


def panels(count: int, title: str, across: int = 1, height: float = 2.1, width: float = WIDTH,
           **options: Any) -> tuple[Any, list[Any]]:
    """With fixed margins, in inches: fitting them to the labels takes twice as long as drawing."""
    across = min(across, count)
    down = math.ceil(count / across)
    tall = 0.5 + height * down
    figure = Figure(figsize=(width, tall))
    figure.suptitle(clipped(title, 96), y=1 - 0.08 / tall)
    figure.subplots_adjust(0.9 / width, 0.5 / tall, 1 - 0.2 / width, 1 - 0.55 / tall, 0.1 if options else 0.3,
                           0.7 / max(height - 0.8, 0.8))
    grid = list(figure.subplots(down, across, squeeze=False, **options).flat)
    for spare in grid[count:]:
        spare.remove()
    return figure, grid[:count]


def fitted_panels(count: int, title: str, across: int, height: float) -> tuple[Any, list[Any]]:
    """For labels whose size cannot be foreseen."""
    figure, grid = panels(count, title, across, height)
    figure.suptitle(clipped(title, 96))
    figure.set_layout_engine("constrained")
    return figure, grid


def add_legend(panel: Any, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Beside the panel. The labels go in afterwards, since matplotlib drops one that begins with an underscore."""
    legend = panel.legend(handles, ["-"] * len(handles), loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0,
                          ncols=math.ceil(len(handles) / 24))
    for text, label in zip(legend.get_texts(), labels):
        text.set_text(clipped(label, 36))
    if not panel.figure.get_constrained_layout():
        inches = math.ceil(len(handles) / 24) * (0.55 + 0.068 * min(max(map(len, labels)), 36))
        panel.figure.subplots_adjust(right=max(1 - inches / panel.figure.get_figwidth(), 0.4))


def svg_of(figure: Any) -> str:
    """The <svg> element alone, with its coordinates to a hundredth of a point."""
    text = io.StringIO()
    figure.savefig(text, format="svg", dpi=130, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    whole = text.getvalue()
    return SHAPE.sub(lambda tag: FINE_DIGITS.sub(r"\1", " ".join(tag[0].split())), whole[whole.index("<svg"):])


def save(figure: Any, path: Path, source: Path, dpi: float) -> None:
    kind = suffix_among(path, PICTURES)[1:]
    with replacing(path, source) as draft:
        figure.savefig(draft, format=kind, dpi=dpi)
