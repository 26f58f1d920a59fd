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
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.numerics.root_finding import first_passing
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import read_durations
from xlqueue.reading.logs.call_log import LogLayout, read_call_log
from xlqueue.reading.logs.sheet_tables import read_table
from xlqueue.units import HOURS_A_DAY, SECONDS_AN_HOUR

#: An hour is busy if at least this many calls joined the queue.
BUSY_CALLS = 100
#: The fits of patience that are compared.
KINDS = ("curve", "exponential", "best")
#: A 95% confidence interval reaches this many standard errors to each side.
STANDARD_ERRORS = 1.96


@dataclass(frozen=True)
class Hours:
    """What happened in some clock hours. Each array has an entry for each hour."""

    #: The calls that joined the queue.
    calls: Floats
    #: The mean handle time, in seconds.
    aht: Floats
    #: The mean wait of the answered calls, in seconds.
    asa: Floats
    #: The share of the calls that hung up.
    abandon: Floats


def busy_hours(path: Path) -> Hours:
    """Read the clock hours in which enough calls left the voice menu for an agent, and some had to wait."""
    table = read_table(path, ["date", "vru_exit", "q_time", "ser_time", "outcome"])
    start = read_durations(table.column("vru_exit")).values
    wait = read_durations(table.column("q_time")).values
    handle_time = read_durations(table.column("ser_time")).values
    outcome = table.column("outcome").map(text_of, object)
    answered = outcome == "AGENT"
    # A caller who hung up with no wait was still in the voice menu.
    abandoned = (outcome == "HANG") & (wait > 0)

    # A column's codes give each of its different values a number.
    hour = table.column("date").codes * HOURS_A_DAY + (start // SECONDS_AN_HOUR).astype(int)
    answers = sum_by(hour, answered)
    hang_ups = sum_by(hour, abandoned)
    total_wait = sum_by(hour, wait * answered)
    total_handle_time = sum_by(hour, handle_time * answered)
    timed_answers = sum_by(hour, answered & (handle_time > 0))
    calls = answers + hang_ups
    busy = (calls >= BUSY_CALLS) & (total_wait > 0)
    return Hours(
        calls=calls[busy],
        aht=total_handle_time[busy] / timed_answers[busy],
        asa=total_wait[busy] / answers[busy],
        abandon=hang_ups[busy] / calls[busy],
    )


def predicted_abandon(hours: Hours, patience: Law) -> Floats:
    """Predict the share of each hour's calls that hang up.

    The log has no staffing, so each hour is given the fractional agents that match its ASA.
    """
    queue = Queue.of(hours.calls / SECONDS_AN_HOUR, hours.aht, patience=patience)

    def asa_margin(rows: Ints, agents: Floats) -> Floats:
        """Return the log of some hours' real ASA over the model's, which rises through 0 with the agents."""
        return np.log(hours.asa[rows] / measure(queue.take(rows), agents, ["asa"])["asa"])

    trials = queue.load[:, None] + (0.0, 1.0)
    agents = first_passing(asa_margin, trials, step=1.0, low=0.1, high=100.0)
    return measure(queue, agents, ["abandon"])["abandon"]


def validate(folder: Path) -> tuple[Hours, dict[str, Floats]]:
    """Return February's busy hours, and their abandonment as each kind of January's fit predicts it."""
    layout = LogLayout(wait="q_time", outcome="outcome", abandoned=["HANG"], answered=["AGENT"])
    january = read_call_log(folder / "bank-calls-january.txt", layout)
    fit = fit_patience(january.waits, january.abandoned)
    hours = busy_hours(folder / "bank-calls-february.txt")
    return hours, {kind: predicted_abandon(hours, fit.law(kind)) for kind in KINDS}


def print_comparison(hours: Hours, predictions: dict[str, Floats]) -> None:
    """Print how near each kind of fit came to the hours' abandonment, and how near chance would allow."""
    hour_count = len(hours.calls)
    observed = np.average(hours.abandon, weights=hours.calls)
    print(f"{hour_count} hours, {hours.calls.sum():,.0f} calls, {observed:.2%} abandoned")
    print(f"{'patience':<12}{'predicted':>10}{'mean error':>12}{'correlation':>13}")
    errors = {kind: np.abs(shares - hours.abandon) for kind, shares in predictions.items()}
    for kind, shares in predictions.items():
        overall = np.average(shares, weights=hours.calls)
        correlation = np.corrcoef(shares, hours.abandon)[0, 1]
        print(f"{kind:<12}{overall:>10.2%}{errors[kind].mean():>12.2%}{correlation:>13.2f}")

    excess = errors["curve"] - errors["exponential"]
    half_width = STANDARD_ERRORS * excess.std(ddof=1) / hour_count**0.5
    print(f"The curve's error less the exponential's: {excess.mean():.2%} ± {half_width:.2%} (95%).")
    # A normal error's mean size is sqrt(2 / pi) standard deviations.
    variances = hours.abandon * (1 - hours.abandon) / hours.calls
    chance = np.sqrt(2 / np.pi * variances).mean()
    print(f"Chance alone, were each call independent, would give a mean error of {chance:.2%}.")


def main() -> None:
    """Run the comparison on the folder that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    hours, predictions = validate(parser.parse_args().folder)
    print_comparison(hours, predictions)


if __name__ == "__main__":
    main()
