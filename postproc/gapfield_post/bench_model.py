"""A model of a run's time, fitted on this computer, and what it predicts for a cluster."""
from dataclasses import dataclass

import numpy as np

from .bench_page import number_text, seconds_text
from .bench_scaling import eccentric_sweep
from .bench_timing import Bench, Study, reference_study, span

SCENARIOS, POSITIONS = 100_000, 720

# What two cores cannot measure. docs/performance.md lists these as assumptions.
LAUNCH_S_PER_RANK = 0.3e-3
ROUND_TRIP_S = 2e-6
FILE_SYSTEM_BYTES_PER_S = 10e9
FILE_OPENS_PER_S = 20e3

# Counted in src/store and src/sweep: a rank opens the file four times, and looks into every other rank's hand
# twice, in three round trips, before it gives up.
OPENS_PER_RANK, ROUND_TRIPS_PER_PEER = 4, 6


@dataclass
class Costs:
    start: float
    set_up: float  # of a scenario with a geometry of its own, the survey included
    position: float
    deal: float
    bytes_per_s: float  # that one rank stores
    bytes_per_position: float

    def terms(self, ranks: int, scenarios: int = SCENARIOS, positions: int = POSITIONS) -> dict[str, float]:
        scenario = self.set_up + positions * self.position
        stored = scenarios * positions * self.bytes_per_position
        # The file is written twice, first as blanks; one rank's rate has that in it.
        writing = stored / min(ranks * self.bytes_per_s, FILE_SYSTEM_BYTES_PER_S / 2)
        return {"Launch": self.start + ranks * LAUNCH_S_PER_RANK,
                "Set-up": scenarios * self.set_up / ranks,
                "Solve": scenarios * positions * self.position / ranks,
                "Scheduling": scenarios * self.deal / ranks + (ranks > 1) * scenario / 2
                + (ranks - 1) * ROUND_TRIPS_PER_PEER * ROUND_TRIP_S,
                "I/O": writing + ranks * OPENS_PER_RANK / FILE_OPENS_PER_S}


def stored_sweep(scenarios: int, positions: int) -> Study:
    return {**eccentric_sweep(scenarios, positions), "outputs": {}}


def fit_solving(bench: Bench) -> tuple[float, float, float]:
    """Least squares, in relative error, for the time of the start, of a scenario and of a position."""
    sizes = [(1, 1), (20, 4), (60, 4), (4, 720), (12, 720), (20, 180)]
    seconds = np.array([bench.run(eccentric_sweep(*size)).seconds for size in sizes])
    counts = np.array([[1, scenarios, scenarios * positions] for scenarios, positions in sizes])
    start, set_up, position = np.linalg.lstsq(counts / seconds[:, None], np.ones(len(sizes)), rcond=None)[0]
    return float(start), float(set_up), float(position)


def fit_dealing(bench: Bench) -> float:
    """What a scenario that is almost no work costs more on two ranks than on one."""
    def per_scenario(ranks: int) -> float:
        few, many = (bench.run(reference_study("surface-12s4p", positions_deg=[0], outputs={"keep": []},
                                               sweep={"speed_rpm": span(1, 1000, count)}), ranks=ranks).seconds
                     for count in (100, 20_100))
        return (many - few) * ranks / 20_000
    return max(0.0, per_scenario(2) - per_scenario(1))


def fit_writing(bench: Bench, start: float) -> float:
    """A merge writes a file just as a run does, and solves nothing."""
    study = bench.write(reference_study("surface-12s4p", positions_deg=span(0, 180, 360),
                                        sweep={"speed_rpm": span(1, 1000, 2000)}))
    bench.run(study, repeats=1)
    seconds = bench.time(["merge", study, bench.output, "-o", bench.folder / "copy.h5"]).seconds
    return bench.output.stat().st_size / (seconds - start)


def report_fit(bench: Bench, costs: Costs, measured: float, scenarios: int) -> None:
    for label, text in [("Start-up of one rank", seconds_text(costs.start)),
                        ("Set-up of a scenario", seconds_text(costs.set_up)),
                        ("Solving a position", seconds_text(costs.position)),
                        ("Dealing a scenario", seconds_text(costs.deal)),
                        ("Writing, by one rank", f"{number_text(costs.bytes_per_s / 1e6)} MB/s"),
                        ("Stored for a position", f"{number_text(costs.bytes_per_position)} bytes")]:
        bench.page.put_row("costs", label, text)
    modelled = sum(costs.terms(2, scenarios).values())
    bench.page.put_text("trial", f"On a run that was not in the fit ({scenarios} scenarios on 2 ranks), the model "
                                 f"gives {seconds_text(modelled)} and the clock {seconds_text(measured)}.")


def report_predictions(bench: Bench, costs: Costs) -> None:
    alone = sum(costs.terms(1).values())
    for ranks in (1, 100, 1000, 10_000):
        terms = costs.terms(ranks)
        total = sum(terms.values())
        bench.page.put_row("predictions", f"{ranks:,}", *map(seconds_text, [*terms.values(), total]),
                           f"{100 * alone / ranks / total:.0f}%")
    counts = [int(ranks) for ranks in np.unique(np.geomspace(1, 1e5, 200).round())]
    curves = {name: np.array([costs.terms(ranks)[name] for ranks in counts]) for name in costs.terms(1)}
    totals = np.sum(list(curves.values()), axis=0)
    halved = int(np.argmax(alone / np.array(counts) / totals < 0.5))
    bottleneck = max(("Launch", "Scheduling", "I/O"), key=lambda name: float(curves[name][halved]))
    bench.page.put_text("bottleneck", f"Prediction: efficiency falls to a half at about {number_text(counts[halved])} "
                                      f"ranks. The first bottleneck is **{bottleneck}**.")
    with bench.page.plot("model", "Ranks", "Predicted time (s)") as axes:
        axes.plot(counts, totals, "k", linewidth=2, label="Total (prediction)")
        for name, seconds in curves.items():
            axes.plot(counts, seconds, "--", label=name)


def measure(bench: Bench) -> None:
    start, set_up, position = fit_solving(bench)
    scenarios = max(8, round(8 / (set_up + POSITIONS * position)))
    measured = bench.run(stored_sweep(scenarios, POSITIONS), ranks=2, repeats=1).seconds
    bytes_per_position = bench.output.stat().st_size / (scenarios * POSITIONS)
    costs = Costs(start, set_up, position, fit_dealing(bench), fit_writing(bench, start), bytes_per_position)
    report_fit(bench, costs, measured, scenarios)
    report_predictions(bench, costs)
