"""Every simulated column of the paper's Tables 1 to 6, beside our simulation and both methods.

Run it with `python -m benchmarks.paper [CALLS]`. It fails if the two simulations disagree.
"""

import math
import sys
from dataclasses import dataclass

import numpy as np

from tests.paper_tables import AGENTS, SIMULATED, Column, Entry
from xlqueue.queueing.distributions import Exponential
from xlqueue.queueing.measures import measure
from xlqueue.simulation import Estimate, simulate

CALLS = 5_000_000
#: In joint half-widths. Two are about four standard errors, which suits some 150 comparisons.
MOST_GAP = 2.0


@dataclass(frozen=True)
class Comparison:
    paper: Entry
    simulated: Estimate
    exact: float
    whitt: float

    @property
    def gap(self) -> float:
        """Between the two simulations, in joint half-widths, after allowing for the paper's rounding."""
        apart = max(abs(self.simulated.value - self.paper.value) - self.paper.unit / 2, 0.0)
        return apart / math.hypot(self.simulated.half_width, self.paper.half_width)

    def __str__(self) -> str:
        paper, ours = self.paper, self.simulated
        name = f"{paper.measure} {paper.within:g}" if paper.within else paper.measure
        return (
            f"{name:<21}{paper.value:>10.5g} ± {paper.half_width:<9.2g}{ours.value:>10.4g} ± "
            f"{ours.half_width:<9.2g}{self.gap:>5.1f}{self.exact:>11.4g}{self.whitt:>11.4g}"
        )


def compare(column: Column, calls: int, seed: int) -> list[Comparison]:
    shape = None if isinstance(column.handle_time, Exponential) else column.handle_time
    times = {entry.within for entry in column.entries} - {0.0}
    runs = {t: simulate(column.queue(t, aht_shape=shape), AGENTS, seed, calls) for t in times}

    def solved(entry: Entry, **model: object) -> float:
        queue = column.queue(entry.within, **model)
        return float(measure(queue, np.array([AGENTS]), [entry.measure])[entry.measure][0])

    return [
        Comparison(
            entry,
            runs[entry.within or min(times)][entry.measure],
            exact=solved(entry, aht_shape=shape),
            whitt=solved(entry, method="whitt"),
        )
        for entry in column.entries
    ]


def main(calls: int = CALLS) -> int:
    gaps = []
    for seed, column in enumerate(SIMULATED):
        print(f"\nTable {column.table}, {column.model}")
        print(f"{'':<21}{'paper':>10}{'simulation':>22}{'gap':>17}{'exact':>11}{'whitt':>11}")
        for comparison in compare(column, calls, seed):
            print(comparison, flush=True)
            gaps.append(comparison.gap)
    print(
        "\nThe gap is between the two simulations, in joint 95% half-widths. Where handle times are not\n"
        "exponential, exact has the aht_shape correction, and whitt uses their mean alone, as in the paper.\n"
        f"{np.less_equal(gaps, 1).sum()} of {len(gaps)} figures agree to one half-width, "
        f"with {calls:,} calls a run. The largest gap is {max(gaps):.2f}."
    )
    return int(max(gaps) > MOST_GAP)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
