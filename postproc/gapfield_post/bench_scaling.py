"""How time and memory grow with the ranks, and with the number of scenarios."""
import os

from .bench_page import at_least, at_most, number_text, seconds_text
from .bench_timing import SLOT_OPENING, Bench, Study, reference_study, span


def rank_counts() -> list[int]:
    return [2 ** k for k in range(max(2, len(os.sched_getaffinity(0)).bit_length()))]


def eccentric_sweep(scenarios: int, positions: int = 720) -> Study:
    """Every scenario has a geometry of its own, whose matrix changes with position."""
    return reference_study("eccentric-surface-12s4p", "dynamic-50", positions_deg=span(0, 360, positions),
                           sweep={SLOT_OPENING: span(3, 3.2, scenarios)}, outputs={"keep": []})


def uneven_sweep(scenarios: int) -> Study:
    """The dear scenarios come first, so that a fixed division would leave them all to the first rank."""
    offsets = {"faults.dynamic_eccentricity.offset_mm": [0.5, 0],
               "faults.dynamic_eccentricity.direction_deg": span(0, 10, scenarios)}
    return {**eccentric_sweep(scenarios), "sweep": offsets}


def scenarios_for(bench: Bench, seconds: float) -> int:
    """How many scenarios of the eccentric sweep take about this long on one rank."""
    few, more = (bench.run(eccentric_sweep(count), repeats=1).seconds for count in (2, 10))
    return 2 * max(8, round(seconds * 4 / max(more - few, 1e-3)))


def measure_ranks(bench: Bench) -> None:
    count, counts = scenarios_for(bench, 20), rank_counts()
    runs = {"Strong, even scenarios": [bench.run(eccentric_sweep(count), ranks=n, repeats=1) for n in counts],
            "Strong, uneven scenarios": [bench.run(uneven_sweep(count), ranks=n, repeats=1) for n in counts],
            "Weak": [bench.run(eccentric_sweep(count // 2 * n), ranks=n, repeats=1) for n in counts]}
    bench.page.clear_rows("ranks")
    with bench.page.plot("ranks", "Ranks", "Speed-up") as axes:
        axes.plot(counts, counts, "k:", label="Ideal")
        for label, timings in runs.items():
            gains = [timings[0].seconds / timing.seconds * (n if label == "Weak" else 1)
                     for n, timing in zip(counts, timings)]
            axes.plot(counts, gains, "o-", label=label)
            for n, timing, gain in list(zip(counts, timings, gains))[1:]:
                bench.page.put_row("ranks", f"{label}, {n} ranks", seconds_text(timings[0].seconds),
                                   seconds_text(timing.seconds), number_text(gain),
                                   at_least(gain, 1.85) if n == 2 and label != "Weak" else "")
        axes.set(xscale="linear", yscale="linear", xticks=counts)


def measure_size(bench: Bench) -> None:
    def many(count: int) -> Study:
        return reference_study("surface-12s4p", positions_deg=span(0, 180, 12),
                               supply={"kind": "current", "rms_A": 10},
                               sweep={SLOT_OPENING: span(3, 4, 10), "supply.rms_A": span(1, 20, count // 10)})
    small, large = (bench.run(many(count), ranks=2, repeats=1) for count in (10_000, 100_000))
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    bench.page.put_row("size", "Time", seconds_text(small.seconds), seconds_text(large.seconds), number_text(time),
                       at_most(time, 11))
    bench.page.put_row("size", "Memory of a rank", f"{small.megabytes:.0f} MB", f"{large.megabytes:.0f} MB",
                       number_text(memory), f"{at_most(memory, 1.2)}; in MB, {at_most(large.megabytes, 200)}")
