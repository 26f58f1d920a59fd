"""Fit patience to a bank's January, and predict the abandonment of February's busy hours.

    python -m benchmarks.bank_patience FOLDER

FOLDER holds bank-calls-january.txt and bank-calls-february.txt: the "Anonymous Bank" call-centre data of
Ilan Guedj and Avi Mandelbaum, Technion.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlqueue.fitting import fit_patience
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.root_finding import first_passing
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import read_durations
from xlqueue.reading.logs.call_log import LogLayout, read_call_log
from xlqueue.reading.logs.table import read_table

BUSY_CALLS = 100
KINDS = ("curve", "exponential", "best")


@dataclass(frozen=True)
class Hours:
    calls: Floats
    aht: Floats
    asa: Floats
    abandon: Floats


def busy_hours(path: Path) -> Hours:
    """The clock hours in which enough calls left the voice menu for an agent, and some had to wait."""
    table = read_table(path, ["date", "vru_exit", "q_time", "ser_time", "outcome"])
    start, wait, handle = (
        read_durations(table.column(name)).values for name in ("vru_exit", "q_time", "ser_time")
    )
    outcome = table.column("outcome").map(text_of, object)
    answered, abandoned = outcome == "AGENT", (outcome == "HANG") & (wait > 0)
    hour = table.column("date").codes * 24 + (start // 3600).astype(int)
    answers, abandons, waited, handled, timed = (
        np.bincount(hour, each)
        for each in (answered, abandoned, wait * answered, handle * answered, answered & (handle > 0))
    )
    busy = (answers + abandons >= BUSY_CALLS) & (waited > 0)
    calls = (answers + abandons)[busy]
    return Hours(calls, handled[busy] / timed[busy], waited[busy] / answers[busy], abandons[busy] / calls)


def predicted_abandon(hours: Hours, patience: Law) -> Floats:
    """With the fractional agents that give each hour's ASA, since the log has no staffing."""
    queue = Queue.of(hours.calls / 3600, hours.aht, patience=patience)

    def gap(rows, agents):
        return np.log(hours.asa[rows] / measure(queue.take(rows), agents, ["asa"])["asa"])

    agents = first_passing(gap, queue.load[:, None] + (0.0, 1.0), 1.0, 0.1, 100.0)
    return measure(queue, agents, ["abandon"])["abandon"]


def validate(folder: Path) -> tuple[Hours, dict[str, Floats]]:
    """February's busy hours, and their abandonment as each kind of January's fit predicts it."""
    log = read_call_log(
        folder / "bank-calls-january.txt", LogLayout("q_time", "outcome", ["HANG"], ["AGENT"])
    )
    fit, hours = fit_patience(log.waits, log.abandoned), busy_hours(folder / "bank-calls-february.txt")
    return hours, {kind: predicted_abandon(hours, fit.law(kind)) for kind in KINDS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    hours, predictions = validate(parser.parse_args().folder)
    count, observed = len(hours.calls), np.average(hours.abandon, weights=hours.calls)
    print(f"{count} hours, {hours.calls.sum():,.0f} calls, {observed:.2%} abandoned")
    print(f"{'patience':<12}{'predicted':>10}{'mean error':>12}{'correlation':>13}")
    errors = {kind: np.abs(shares - hours.abandon) for kind, shares in predictions.items()}
    for kind, shares in predictions.items():
        overall, correlation = (
            np.average(shares, weights=hours.calls),
            np.corrcoef(shares, hours.abandon)[0, 1],
        )
        print(f"{kind:<12}{overall:>10.2%}{errors[kind].mean():>12.2%}{correlation:>13.2f}")
    excess = errors["curve"] - errors["exponential"]
    half_width = 1.96 * excess.std(ddof=1) / count**0.5
    print(f"The curve's error less the exponential's: {excess.mean():.2%} ± {half_width:.2%} (95%).")
    chance = np.sqrt(2 / np.pi * hours.abandon * (1 - hours.abandon) / hours.calls).mean()
    print(f"Chance alone, were each call independent, would give a mean error of {chance:.2%}.")


if __name__ == "__main__":
    main()
