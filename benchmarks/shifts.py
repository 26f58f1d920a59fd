"""Choosing shifts, beside pyworkforce, on the volumes in ../shared/data. Times are CPU seconds."""

import csv
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import xlqueue
from xlqueue.inputs.shift_text import parse_shifts
from xlqueue.numerics.arrays import Floats
from xlqueue.rostering.placing import OpenHours, place
from xlqueue.rostering.roster import Budget, choose_shifts
from xlqueue.units import SECONDS_A_DAY

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SHIFTS = parse_shifts(["8.5h; break=30min; after=3h-5h", "6h", "4h"])
QUARTER = 900
PEER_SECONDS = 15.0


class Run(NamedTuple):
    seconds: float
    hours: float
    is_proven: bool


def _needed(calls: Floats, aht: Floats | float) -> Floats:
    return xlqueue.staff(calls=calls, minutes=15, aht=aht, target=0.8, within=20, patience=180).agents


def _column(file: Path, number: int) -> Floats:
    return np.array([row[number] for row in list(csv.reader(file.read_text().splitlines()))[1:]], dtype=float)


def bank_days(count: int, data: Path = DATA) -> Floats:
    """The agents needed from 07:00 to 21:00, with a row for each day. The file's days end at 21:05."""
    calls = _column(data / "bank-5min.csv", 1).reshape(-1, 169)[:count, :168]
    return _needed(calls.reshape(count, 56, 3).sum(axis=2), 240.0)


def unbroken_days(first: int, count: int, data: Path = DATA) -> Floats:
    """Round the clock from that day of December, as one row."""
    rows = slice(96 * (first - 1), 96 * (first - 1 + count))
    calls, aht = (_column(data / "month-15min.csv", number)[rows] for number in (1, 2))
    return _needed(calls, aht)[None]


def _hours(need: Floats) -> OpenHours:
    starts = (SECONDS_A_DAY * np.arange(len(need))[:, None] + QUARTER * np.arange(need.shape[1])).ravel()
    return OpenHours(starts, starts + QUARTER, wraps_round=need.shape[1] % 96 == 0)


def ours(need: Floats, seconds: float = 600) -> Run:
    started = time.process_time()
    roster = choose_shifts(_hours(need), need.ravel(), SHIFTS, Budget(seconds, need.size))
    return Run(time.process_time() - started, roster.cost, roster.bound == roster.cost)


def pyworkforce(need: Floats) -> Run:
    """It is given each placement of a shift and its break as a shift of its own. That is not timed."""
    from pyworkforce.scheduling import MinRequiredResources

    hours = _hours(need[:1])
    placed = place(hours, SHIFTS)
    each = [placed.take(np.array([number])) for number in range(len(placed.kind))]
    covers = {
        str(number): hours.cover(one, np.ones(1)).astype(int).tolist() for number, one in enumerate(each)
    }
    costs = dict(zip(covers, placed.hours_by_the_clock.astype(int).tolist(), strict=True))
    started, most = time.process_time(), int(need.max())
    found = MinRequiredResources(
        *need.shape, covers, need.astype(int).tolist(), 3 * most, most, costs, PEER_SECONDS
    ).solve()
    return Run(time.process_time() - started, found["cost"], found["status"] == "OPTIMAL")


def rows() -> Iterator[tuple[str, str, float, float]]:
    month = bank_days(22)
    for name, need in (
        ("a day", month[:1]),
        ("five days", month[:5]),
        ("an unbroken week", unbroken_days(5, 7)),
    ):
        rounds = 5 if need.shape[1] < 96 else 1
        mine, theirs = (min(solver(need) for _ in range(rounds)) for solver in (ours, pyworkforce))
        figure = f"{mine.seconds:.2f} s, {mine.hours:,.0f} h, {'proven' if mine.is_proven else 'not proven'}"
        peer = f"pyworkforce ({theirs.seconds:.2f} s, {theirs.hours:,.0f} h)"
        if theirs.is_proven:
            yield f"{peer} over shifts, {name}", figure, theirs.seconds / mine.seconds * mine.is_proven, 3
        else:
            yield (
                f"paid hours of {peer} over ours, {name}",
                figure,
                theirs.hours / mine.hours * mine.is_proven,
                1,
            )
    together, apart = ours(month).seconds, sum(ours(day[None]).seconds for day in month)
    yield "shifts for 22 days at once, over each day apart", f"{together:.2f} s", together / apart, -1.3
    december = unbroken_days(1, 31)
    whole, apart = ours(december), sum(ours(day[None]).seconds for day in december.reshape(31, 96))
    figure = f"{whole.seconds:.1f} s, {whole.hours:,.0f} h"
    yield "shifts for 31 unbroken days, over each repeating by itself", figure, whole.seconds / apart, -2
