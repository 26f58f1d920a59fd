"""Forecast a bank's calls from their own past, staff the later weeks, and replay the real counts.

    python -m benchmarks.bank_replay FOLDER

FOLDER holds bank-5min.csv: the five-minute volumes of Weinberg, Brown and Stroud (2007). It has no handle
times or patience, so both are taken as exponential.
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import xlqueue
from xlqueue.numerics.arrays import Floats
from xlqueue.simulation.calls import SimulatedCalls
from xlqueue.simulation.first_come import FirstComeSwitchboard

AHT, PATIENCE, TARGET, WITHIN = 240.0, 180.0, 0.8, 20.0
#: Half-hours from 07:00 to 21:00, each of six counts.
MINUTES, INTERVALS, COUNTS = 30, 28, 6
WEEKS_AVERAGED, REPLAYS = 6, 2


class Row(NamedTuple):
    plan: str
    hours: float
    promised: float
    delivered: float
    #: Of the 95% interval for the service level delivered on days like these.
    half_width: float
    #: The service level delivered at the time of day that fares worst.
    worst_half_hour: float


def read_days(path: Path) -> tuple[np.ndarray, Floats]:
    """The dates, and a row of five-minute counts for each."""
    with path.open(newline="") as file:
        starts, calls = zip(*list(csv.reader(file))[1:], strict=True)
    dates = np.unique(np.array(starts, dtype="datetime64[s]").astype("datetime64[D]"))
    return dates, np.array(calls, dtype=float).reshape(len(dates), -1)[:, : INTERVALS * COUNTS]


def forecast(dates: np.ndarray, actual: Floats) -> Floats:
    """The mean of the last six of the same weekday; NaN until there have been six."""
    found, weekday = np.full(actual.shape, np.nan), dates.astype(int) % 7
    for day in range(len(dates)):
        if len(earlier := np.flatnonzero(weekday[:day] == weekday[day])) >= WEEKS_AVERAGED:
            found[day] = actual[earlier[-WEEKS_AVERAGED:]].mean(axis=0)
    return found


def replay(counts: Floats, agents: Floats, day: int) -> Floats:
    """The calls answered in time in each half-hour. Exactly the real number arrive in each five minutes."""
    in_time, seconds = np.zeros(INTERVALS), 60.0 * MINUTES
    for run in range(REPLAYS):
        rng, size = np.random.default_rng([day, run]), int(counts.sum())
        slot = np.repeat(np.arange(len(counts)), counts.astype(int))
        arrivals = np.sort(slot + rng.random(size)) * seconds / COUNTS
        roster = [(seconds * at, int(count)) for at, count in enumerate(agents)]
        switchboard = FirstComeSwitchboard([], roster)
        handle_times, patience = rng.exponential(AHT, size), rng.exponential(PATIENCE, size)
        fates = switchboard.offer(SimulatedCalls(arrivals, handle_times, patience), np.full(size, np.inf))
        in_time += np.bincount(slot // COUNTS, fates.answered & (fates.wait <= WITHIN)) / REPLAYS
    return in_time


def rows(error: float, forecasts: Floats, counts: Floats) -> Iterator[Row]:
    offered = counts.reshape(-1, INTERVALS, COUNTS).sum(axis=2)
    plans = {
        "Erlang C": {},
        "patience alone": {"patience": PATIENCE},
        "carry_over": {"patience": PATIENCE, "carry_over": True},
        "forecast_error": {"patience": PATIENCE, "forecast_error": error},
        "both": {"patience": PATIENCE, "carry_over": True, "forecast_error": error},
    }
    for name, options in plans.items():
        agents = xlqueue.staff(forecasts.T, MINUTES, AHT, TARGET, WITHIN, **options).agents
        levels = xlqueue.measures(forecasts.T, MINUTES, AHT, agents, WITHIN, **options).service_level
        in_time = np.array([replay(counts[day], agents[:, day], day) for day in range(len(counts))])
        delivered = in_time.sum() / offered.sum()
        spread = np.linalg.norm((in_time - delivered * offered).sum(axis=1)) / offered.sum()
        promised, worst = np.average(levels, weights=forecasts.T), (in_time.sum(0) / offered.sum(0)).min()
        yield Row(name, agents.sum() * MINUTES / 60, promised, delivered, 1.96 * spread, worst)


def main(folder: Path) -> None:
    dates, counts = read_days(folder / "bank-5min.csv")
    actual = counts.reshape(-1, INTERVALS, COUNTS).sum(axis=2)
    forecasts = forecast(dates, actual)
    earlier, later = np.array_split(np.flatnonzero(~np.isnan(forecasts[:, 0])), 2)
    for name, days in (("Estimated on", earlier), ("In hindsight, the staffed", later)):
        found = xlqueue.estimate_forecast_error(forecasts[days], actual[days])
        span = f"{len(days)} days, {dates[days[0]]} to {dates[days[-1]]}"
        print(f"{name} {span}: error {found.error:.1%}, bias {found.bias:+.1%}")
    error = xlqueue.estimate_forecast_error(forecasts[earlier], actual[earlier]).error
    print("\n| plan | hours | promised | delivered | worst half-hour |\n| --- | --- | --- | --- | --- |")
    for row in rows(error, forecasts[later], counts[later]):
        delivered = f"{row.delivered:.1%} ± {100 * row.half_width:.1f}"
        cells = row.plan, f"{row.hours:,.0f}", f"{row.promised:.1%}", delivered, f"{row.worst_half_hour:.0%}"
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    main(parser.parse_args().folder)
