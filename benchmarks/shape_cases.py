"""Simulated queues with non-exponential handle times, against which `aht_shape` is calibrated and checked.

The results are kept in shape_cases.csv. `python -m benchmarks.shape_cases` makes that file afresh,
which takes about an hour.
"""

import csv
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlqueue.inputs.distribution_text import format_distribution, format_shape, parse_patience, parse_shape
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import (
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Law,
    Lognormal,
    Uniform,
    Weibull,
)
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model, Queue
from xlqueue.simulation.calls import CHUNK, SimulatedCalls, draw_patience
from xlqueue.simulation.first_come import FirstComeSwitchboard

PATH = Path(__file__).with_suffix(".csv")
AHT = 200.0
WITHIN = (10, 20, 60)
SERVICE_LEVELS = tuple(f"service_level_{seconds}" for seconds in WITHIN)
#: The measures whose error is taken relative to their size. That of the others is absolute.
RELATIVE = (
    "abandon",
    "asa",
    "p_block",
    "queue_mean",
    "wait_served_var",
    "wait_abandoned_mean",
    "wait_abandoned_var",
)
#: Fewer calls than this share are too few for the simulation to count to within a few per cent.
RARE = 1e-3
CASES = 720
GROUPS = ("typical", "no patience", "typical", "wide", "typical", "lines or balking", "typical", "wide")

Results = dict[str, float]


@dataclass(frozen=True)
class Case:
    held_out: bool
    group: str
    load: float
    agents: int
    waiting_room: float
    balk: float
    patience: Law | None
    shape: Law

    def solve(self, corrected: bool = True) -> Results:
        """What the formulas give, with `aht_shape` or without it."""
        model = Model(
            waiting_room=self.waiting_room, balk=self.balk, aht_shape=self.shape if corrected else None
        )
        queue = Queue.of(self.load / AHT, AHT, WITHIN, self.patience, model)
        found = measure(
            queue, np.full(len(WITHIN), float(self.agents)), (*RELATIVE, "p_wait", "service_level")
        )
        levels = dict(zip(SERVICE_LEVELS, found.pop("service_level"), strict=True))
        return {name: values[0] for name, values in found.items()} | levels


def draw_case(number: int) -> Case:
    rng = np.random.default_rng([number, 0])

    def between(low: float, high: float) -> float:
        return round(rng.uniform(low, high), 2)

    def log_between(low: float, high: float) -> float:
        return float(f"{low * (high / low) ** rng.random():.3g}")

    group = GROUPS[number % len(GROUPS)]
    load = log_between(4, 200) if group == "typical" else log_between(0.5, 200)

    shapes: list[Law] = [
        Fixed(1.0),
        Gamma(1.0, between(0.05, 1)),
        Gamma(1.0, between(1, 4)),
        Lognormal(1.0, between(0.1, 2)),
        Lognormal(1.0, between(2, 4)),
    ]
    if group != "typical":
        shapes += [Weibull(1.0, log_between(0.55, 3)), Hyperexponential(1.0, between(1.5, 4)), Uniform(0, 2)]

    mean = round(AHT * (log_between(0.08, 12) if group == "wide" else log_between(0.3, 3)))
    patiences: list[Law] = [
        Exponential(mean),
        Exponential(mean),
        Gamma(mean, 0.5),
        Lognormal(mean, 1.0),
        Lognormal(mean, log_between(0.3, 3)),
        Weibull(mean, log_between(0.6, 2)),
        Hyperexponential(mean, between(2, 4)),
        Uniform(0, 2 * mean),
        Fixed(mean),
    ]
    patience: Law | None = patiences[rng.integers(len(patiences))]

    margins = {
        "typical": (-0.6, 1.4),
        "no patience": (0.25, 2),
        "wide": (-2, 2.3),
        "lines or balking": (-1, 1.5),
    }
    staffing = load + rng.uniform(*margins[group]) * math.sqrt(load)
    agents, room, balk = max(round(staffing), 1), math.inf, 0.0
    if group == "no patience":
        agents, patience = math.ceil(staffing), None
    elif group == "lines or balking":
        if rng.random() < 0.75:
            room = math.ceil(log_between(0.3, 4) * math.sqrt(load))
            patience = patience if rng.random() < 0.6 else None
        if math.isinf(room) or rng.random() < 0.2:
            balk = between(0.03, 0.4)
    return Case(number % 3 == 0, group, load, agents, room, balk, patience, shapes[rng.integers(len(shapes))])


def simulate_case(case: Case, seed: int) -> Results:
    """The measures, from batches of calls, with the luck of each batch regressed out.

    The control variates are the surprises in the arrival gaps and in the handle times, weighted by what
    was known just before. Each has mean 0, and together they cut the standard error to about 40%.
    """
    rng = np.random.default_rng([seed, 1])
    calls = 7e5 * math.sqrt(case.load + 3) * (1 + case.shape.scv / 4) * (1.5 if case.held_out else 0.7)
    switchboard, room = FirstComeSwitchboard([0.0] * case.agents), np.full(CHUNK, float(case.waiting_room))
    now, batches, controls = 0.0, [], []
    for _ in range(3 + max(round(calls / CHUNK), 150)):
        gaps, handles = rng.standard_exponential(CHUNK), case.shape.sample(rng, CHUNK)
        arrivals = now + np.cumsum(gaps) * (AHT / case.load)
        now = arrivals[-1]
        patience = draw_patience(case.patience, case.balk, rng, CHUNK)
        fates = switchboard.offer(SimulatedCalls(arrivals, handles * AHT, patience), room)
        offered = np.maximum(fates.offered_wait, 0.0)
        known = np.array([np.ones(CHUNK), offered > 0, offered, fates.blocked])
        controls.append([*known[:, :-1] @ (gaps[1:] - 1), *known[:3] @ ((handles - 1) * fates.answered)])
        served, reneged = fates.wait[fates.answered], fates.wait[fates.reneged]
        batches.append(
            [np.count_nonzero(each) for each in (fates.blocked, offered, fates.balked)]
            + [total for waits in (served, reneged) for total in (len(waits), waits.sum(), waits @ waits)]
            + [np.count_nonzero(served <= seconds) for seconds in WITHIN]
        )
    # The first three batches are the warm-up.
    totals, design = np.array(batches[3:]), np.insert(controls[3:], 0, 1.0, axis=1)
    fit = np.linalg.lstsq(design, totals)[0]
    errors = (totals - design @ fit).std(axis=0) / math.sqrt(len(totals))
    return _measures(case, fit[0], errors)


def _measures(case: Case, totals: Floats, errors: Floats) -> Results:
    (
        blocked,
        delayed,
        balked,
        answered,
        served_wait,
        served_square,
        reneged,
        lost_wait,
        lost_square,
        *quick,
    ) = totals
    offered = CHUNK - blocked
    asa, patience = served_wait / answered, lost_wait / max(reneged, 1e-9)
    return {
        "abandon": (balked + reneged) / offered,
        "abandon_error": math.hypot(errors[2], errors[6]) / offered,
        "asa": asa,
        "p_wait": delayed / offered,
        "p_block": blocked / CHUNK,
        "queue_mean": case.load / AHT * (served_wait + lost_wait) / CHUNK,
        "wait_served_var": served_square / answered - asa**2,
        "wait_abandoned_mean": patience,
        "wait_abandoned_var": lost_square / max(reneged, 1e-9) - patience**2,
    } | {name: count / offered for name, count in zip(SERVICE_LEVELS, quick, strict=True)}


def errors(case: Case, simulated: Results, corrected: bool = True) -> Results:
    """The formulas' signed errors, but for the measures of callers who are too rare."""
    found = case.solve(corrected)
    reneged = simulated["abandon"] - case.balk * simulated["p_wait"]
    shares = {
        "abandon": simulated["abandon"],
        "p_block": simulated["p_block"],
        "wait_abandoned_mean": reneged if case.patience else 0.0,
        "wait_abandoned_var": reneged if case.patience and case.patience.scv else 0.0,
    }
    return {
        name: value / simulated[name] - 1 if name in RELATIVE else value - simulated[name]
        for name, value in found.items()
        if shares.get(name, 1.0) >= RARE
    }


def write(cases: Iterable[tuple[Case, Results]]) -> None:
    rows = [
        vars(case)
        | {
            "patience": case.patience and format_distribution(case.patience),
            "shape": format_shape(case.shape),
        }
        | {name: f"{value:.5g}" for name, value in results.items()}
        for case, results in cases
    ]
    with PATH.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def read(held_out: bool) -> list[tuple[Case, Results]]:
    with PATH.open(newline="") as file:
        return [_parse(row) for row in csv.DictReader(file) if row["held_out"] == str(held_out)]


def _parse(row: dict[str, str]) -> tuple[Case, Results]:
    patience = row.pop("patience")
    case = Case(
        row.pop("held_out") == "True",
        row.pop("group"),
        float(row.pop("load")),
        int(row.pop("agents")),
        float(row.pop("waiting_room")),
        float(row.pop("balk")),
        parse_patience(patience) if patience else None,
        parse_shape(row.pop("shape")),
    )
    return case, {name: float(value) for name, value in row.items()}


if __name__ == "__main__":
    write((case := draw_case(number), simulate_case(case, number)) for number in range(CASES))
