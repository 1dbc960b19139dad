"""Which of a recording's columns is which of a library's signals."""
import re
from dataclasses import dataclass

from ..errors import BadInput
from ..results import Floats, Quantity, Results
from .recording import Channel, Recording

# By the recording's unit; for a name that several have, the first that the library holds.
DATASETS = {"V": ("search/voltage_V", "voltage_V", "emf_V"), "A": ("search/current_A", "current_A")}


@dataclass(frozen=True)
class Signal:
    """A search coil or a phase in one dataset, or the difference of two."""

    quantity: Quantity
    name: str
    plus: int
    minus: int | None = None

    def row(self, scenario: int) -> Floats:
        values = self.quantity.row(scenario)
        return values[:, self.plus] - (0 if self.minus is None else values[:, self.minus])


def signals_of(results: Results, unit: str, dataset: str | None) -> list[Signal]:
    wanted = [results.quantity(dataset).name] if dataset else DATASETS.get(unit, DATASETS["V"])
    found: dict[str, Signal] = {}
    for quantity in (results.quantities[name] for name in wanted if name in results.quantities):
        names = quantity.axes[-1].names if len(quantity.axes) == 2 else None
        for plus, name in enumerate(names or []):
            found.setdefault(name, Signal(quantity, name, plus))
            for minus, other in enumerate(names or []):
                if minus != plus:
                    found.setdefault(f"{name}-{other}", Signal(quantity, f"{name}-{other}", plus, minus))
    if not found:
        raise BadInput(f"{results.path}: there is no signal of a search coil or a phase in {' or '.join(wanted)}")
    return list(found.values())


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def named(signals: list[Signal], name: str) -> Signal | None:
    """By its name; or else as a heading may have it: A, Va, I_A, v(a), Vab."""
    exact = [signal for signal in signals if signal.name == name]
    alike = [signal for signal in signals if plain(signal.name) == plain(name)]
    prefixed = [signal for signal in signals if re.fullmatch(f"[eiuv]{re.escape(plain(signal.name))}", plain(name))]
    matches = exact or alike or prefixed
    return matches[0] if len(matches) == 1 else None


def choose_channel(recording: Recording, results: Results, wanted: str | None, dataset: str | None) -> Channel:
    channels = recording.channels
    if len(channels) > 1:
        matches = ((channel, named(signals_of(results, channel.unit, dataset), channel.name)) for channel in channels)
        channels = [channel for channel, signal in matches if signal and wanted in (None, signal.name)]
    if len(channels) != 1:
        headings = ", ".join(channel.name for channel in recording.channels) or "none"
        raise BadInput(f"{recording.path}: name the column to diagnose with --column; its signals are: {headings}")
    return channels[0]


def choose_signal(channel: Channel, results: Results, wanted: str | None, dataset: str | None) -> Signal:
    signals = signals_of(results, channel.unit, dataset)
    singles = [signal for signal in signals if signal.minus is None]
    signal = named(signals, wanted or channel.name)
    if not signal and not wanted:
        coils = [signal for signal in singles if signal.quantity.name == DATASETS["V"][0]] or singles
        signal = coils[0] if len(coils) == 1 else None
    if not signal:
        problem = f"there is no signal {wanted}" if wanted else f"nothing says which signal {channel.name} is"
        raise BadInput(f"{results.path}: {problem}; give --signal with one of "
                       f"{', '.join(signal.name for signal in singles)}, or with two of them joined by -")
    return signal
