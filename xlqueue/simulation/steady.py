"""One interval in its steady state: a warm-up, then one long run cut into batches.

The formulas size the run, and give the rate of retries. No estimate is otherwise drawn from them.
"""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.chat_and_blending import refuse_conflicts
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving
from xlqueue.queueing.steady.solution import MEASURES, SHARES
from xlqueue.queueing.varying.forecast_error import volume_factors
from xlqueue.simulation.estimates import Estimate, half_width, leave_each_out
from xlqueue.simulation.multitasking import Duty, MultitaskingSwitchboard, is_multitasking
from xlqueue.simulation.switchboard import (
    CHUNK,
    DEFAULT_SEED,
    CallResults,
    Switchboard,
    draw_patience,
    draw_relative_handle_times,
)
from xlqueue.simulation.tally import Sums, Tally, contributions

DEFAULT_SAMPLE = 1_000_000
#: A sample too small for its queue is raised, but no further than this.
MOST_UNASKED = 10_000_000
_FEWEST_BATCHES, _MOST_BATCHES = 10, 30
# The least lengths of the warm-up and of a batch, in multiples of the queue's memory.
_WARM_UP, _BATCH = 10, 8
_FEWEST_SLICES, _MOST_SLICES = 4, 16
_ENDLESS_BACKLOG = 1e9
_ENDLESS_MEASURES = ("asa", "wait_served_mean", "wait_served_var", "queue_mean", "queue_var", "system_mean")


def simulate(
    queue: Queue, agents: float, seed: int | None = None, sample: int | None = None
) -> dict[str, Estimate]:
    """Estimate every measure of a queue of one interval, from `sample` calls or as many more as it needs."""
    refuse_conflicts(queue)
    staffed = np.array([agents], dtype=float)
    if agents % 1:
        fewer = math.floor(agents)
        raise OutOfRangeError(
            f"A simulation needs whole agents, not {agents:g}. Give {fewer} or {fewer + 1}."
        )
    if not queue.arrival_rate[0]:
        return {name: Estimate(float(each[0]), 0.0) for name, each in measure(queue, staffed).items()}
    if not agents:
        raise OutOfRangeError("With no agents there is no queue to simulate. Give at least 1.")
    places = np.minimum(staffed * queue.concurrency, queue.lines).round(9)
    if places[0] % 1 or np.nan_to_num(queue.reserve[0]) % 1:
        raise OutOfRangeError(
            "A simulation needs a whole reserve, and whole chat places: agents × concurrency. Round them."
        )
    outlook = RunLength(replace(queue, forecast_error=np.zeros(1)), staffed)
    if outlook.is_endless:
        raise OutOfRangeError(
            f"With {agents:g} agents for {queue.load[0]:.6g} Erlangs the queue grows without end, "
            "so it has no steady state to simulate. Add agents, or give a patience or a line limit."
        )
    rng = np.random.default_rng(DEFAULT_SEED if seed is None else seed)
    if queue.forecast_error[0]:
        totals = _batches_of_days(queue, staffed, outlook, sample or DEFAULT_SAMPLE, rng)
    else:
        batches, size = outlook.batches(sample or DEFAULT_SAMPLE)
        run = _Run(queue, agents, outlook.attempt_rate, rng)
        run.advance(outlook.warm_up)
        totals = [run.advance(size) for _ in range(batches)]
    sums = {name: np.array([batch[name] for batch in totals]) for name in totals[0]}

    all_places = staffed * queue.concurrency
    pooled, by_batch = Tally(queue, all_places, leave_each_out(sums)), Tally(queue, all_places, sums)
    estimates = {}
    for name in MEASURES:
        most = 1.0 if name in SHARES else math.inf
        values = np.clip(getattr(pooled, name), 0.0, most)
        width = np.clip(half_width(values, name), outlook.unseen(name, getattr(by_batch, name), sums), most)
        estimates[name] = Estimate(float(values[0]), float(width))
    if queue.forecast_error[0] and never_leaving(queue)[0] and not queue.model.has_line_limit:
        # On some days the agents cannot keep up, whether or not this run drew one.
        estimates |= dict.fromkeys(_ENDLESS_MEASURES, Estimate(math.inf, math.inf))
    return estimates


def _batches_of_days(
    queue: Queue, agents: Floats, typical: "RunLength", sample: int, rng: np.random.Generator
) -> list[dict[str, float]]:
    """Batches under forecast error. Each has a run for every slice of the range of volumes."""
    if queue.model.retry == 1:
        raise OutOfRangeError(
            "With forecast_error, a retry of 100% snowballs on busy days. Give a lower one."
        )
    _, size = typical.batches(sample, _FEWEST_BATCHES)
    slices = int(np.clip(size // typical.warm_up, _FEWEST_SLICES, _MOST_SLICES))
    batches = []
    for _ in range(_FEWEST_BATCHES):
        totals: dict[str, float] = defaultdict(float)
        for factor in volume_factors(queue.forecast_error, (np.arange(slices) + rng.random(slices)) / slices):
            day = replace(queue, arrival_rate=queue.arrival_rate * factor, forecast_error=np.zeros(1))
            outlook = RunLength(day, agents)
            # A queue too slow to warm up starts with a backlog of its usual size.
            warm_up = min(outlook.warm_up, 4 * max(typical.warm_up, size // slices))
            backlog = min(outlook.asa, _ENDLESS_BACKLOG) * rng.exponential() * (warm_up < outlook.warm_up)
            run = _Run(day, agents[0], outlook.attempt_rate, rng, backlog)
            run.advance(0 if outlook.is_endless else warm_up)
            found = run.advance(size // slices + 1)
            if outlook.is_endless:
                found["work"] = found["seconds"] * agents[0] * queue.concurrency[0]
            # The runs have as many calls each, but a busy day has more than a quiet one in the same time.
            for name, total in found.items():
                is_over_time = name.startswith(("queue", "looks"))
                totals[name] += total * (1.0 if is_over_time else outlook.attempt_rate / typical.attempt_rate)
        batches.append(totals)
    return batches


class RunLength:
    """How slowly the queue moves, counted in calls, by the formulas for exponential handle times."""

    def __init__(self, queue: Queue, agents: Floats) -> None:
        exact = replace(queue, model=replace(queue.model, method="exact"))
        self.attempt_rate = float(measure(exact, agents, ["attempts"])["attempts"][0])
        plain = replace(exact, model=replace(exact.model, aht_shape=None))
        measures = measure(plain, agents, (*MEASURES, "endless"))
        self._expected = expected = {name: float(each[0]) for name, each in measures.items()}
        self.is_endless, self.asa = bool(expected["endless"]), expected["asa"]
        if self.is_endless:
            self.warm_up = MOST_UNASKED
            return
        #: Jobs of other work cost as much to simulate as calls do.
        self._jobs_a_call = float(np.fmax((agents - queue.reserve) / queue.load - 1, 0.0)[0])
        self._all_busy = max(expected["p_block"] + (1 - expected["p_block"]) * expected["p_wait"], 1e-200)
        length = expected["queue_mean"] / self._all_busy
        spread = max(expected["queue_var"] / self._all_busy - (1 - self._all_busy) * length**2, 0.0)
        shape, joining = queue.model.aht_shape, max(1 - queue.model.balk, 1e-3)
        variability = max((1 + shape.scv) / 2, 1.0) if shape else 1.0
        load = self.attempt_rate * queue.aht[0]
        # Like a random walk, a queue takes as many steps to cross its range as that range squared.
        self._spell = 1 + 2 * spread * variability / joining
        self._memory = self._spell + load * variability
        growth = abs(joining - agents[0] * queue.concurrency[0] / load)
        filling = length / max(growth, 1 / (1 + length))
        self.warm_up = math.ceil(_WARM_UP * self._memory + 5 * filling)

    def batches(self, sample: int, most: int = _MOST_BATCHES) -> tuple[int, int]:
        """Their number and their size. Each is long enough to be all but independent of the one before."""
        shortest = math.ceil(_BATCH * self._memory)
        needed = math.ceil(max(_FEWEST_BATCHES * shortest, self.warm_up) * (1 + self._jobs_a_call))
        if needed > max(sample, MOST_UNASKED):
            raise OutOfRangeError(
                f"This queue moves so slowly that a simulation needs {needed:,} calls. "
                f"Add agents, or allow the time for it with the option sample={needed}."
            )
        sample = math.ceil(sample / (1 + self._jobs_a_call))
        count = min(max(sample // (2 * shortest), _FEWEST_BATCHES), most)
        return count, max(math.ceil(sample / count), shortest)

    def unseen(self, name: str, by_batch: Floats, sums: Sums) -> float:
        """The least half-width of a measure that rests on events which some batches never saw.

        By the rule of three, a run may miss what happens three times in a run of its length. Here
        what happens is a whole spell of queueing.
        """
        expected = self._expected[name]
        if np.all(by_batch == expected):
            return 0.0
        of_abandons = "abandoned" in name
        calls = sums["reneged" if of_abandons else "attempts"].sum()
        missed = min(3 * self._spell / max(calls, 1), 1.0)
        if name in SHARES:
            return missed * np.isin(by_batch, (0, 1)).mean()
        return missed * (by_batch == 0).mean() * 2 * expected / (1.0 if of_abandons else self._all_busy)


class _Run:
    """A queue under way."""

    def __init__(
        self, queue: Queue, agents: float, attempt_rate: float, rng: np.random.Generator, backlog: float = 0.0
    ) -> None:
        """Nobody is answered for the first `backlog` seconds."""
        self._queue, self._attempt_rate, self._rng = queue, attempt_rate, rng
        places = round(min(agents * queue.concurrency[0], queue.lines[0]))
        self._room = float(queue.room(np.array([places], dtype=float))[0])
        self._now = 0.0
        self._still_waiting = np.empty(0)
        self._switchboard: Switchboard
        if is_multitasking(queue):
            # The agents come in one by one, or jobs of a fixed length would keep them in step for ever.
            starts = backlog + np.sort(rng.uniform(0, queue.aht[0], places // round(queue.concurrency[0])))
            reserve = np.nan_to_num(queue.reserve[0], nan=math.inf)
            duties = [Duty(start, count, reserve, queue.aht[0]) for count, start in enumerate(starts, 1)]
            self._switchboard = MultitaskingSwitchboard(duties, queue.model, rng)
        else:
            self._switchboard = Switchboard((backlog + self._calls_in_progress(places)).tolist())

    def _handle_times(self, size: int) -> Floats:
        return self._queue.aht[0] * draw_relative_handle_times(self._queue.model.aht_shape, self._rng, size)

    def _calls_in_progress(self, agents: int) -> Floats:
        """Each agent's time left at the start, drawn as in M/G/∞ so that long calls need no long warm-up."""
        busy = min(self._rng.poisson(self._attempt_rate * self._queue.aht[0]), agents)
        lengths = self._handle_times(CHUNK + 10 * busy)
        # A moment taken at random is more likely to fall in a long call.
        left = self._rng.choice(lengths, busy, p=lengths / lengths.sum()) * self._rng.random(busy)
        return np.pad(left, (0, agents - busy))

    def advance(self, calls: int) -> dict[str, float]:
        """Take this many more calls, and total them."""
        totals: dict[str, float] = {}
        for done in range(0, calls, CHUNK):
            check_deadline()
            for name, total in self._chunk(min(CHUNK, calls - done)).items():
                totals[name] = totals.get(name, 0.0) + total
        return totals

    def _chunk(self, size: int) -> dict[str, float]:
        queue, began = self._queue, self._now
        arrivals = began + np.cumsum(self._rng.exponential(1 / self._attempt_rate, size))
        self._now = arrivals[-1]
        handle_times = self._handle_times(size)
        patience = draw_patience(queue.patience_of(0), queue.model.balk, self._rng, size)
        fates = self._switchboard.offer(arrivals, handle_times, patience, np.full(size, self._room))
        parts = contributions(fates, queue.within[0], queue.model.short_abandon)
        parts["reneged_wait"] = fates.wait * fates.reneged
        parts["queue"] = self._queue_found(arrivals, fates)
        parts["work"] = handle_times * fates.answered
        for name in ("answered_wait", "reneged_wait", "queue"):
            parts[f"{name}_squared"] = parts[name] ** 2
        totals = {name: float(part.sum()) for name, part in parts.items()}
        if isinstance(self._switchboard, MultitaskingSwitchboard):
            totals["work"], self._switchboard.busy_seconds = self._switchboard.busy_seconds, 0.0
            self._switchboard.jobs_ended.clear()
        return totals | {"attempts": size, "looks": size, "seconds": self._now - began}

    def _queue_found(self, arrivals: Floats, fates: CallResults) -> Floats:
        """The queue that each call finds. Poisson arrivals see time averages."""
        leave = arrivals + fates.wait
        joined = leave > arrivals
        before = len(self._still_waiting) + np.cumsum(joined) - joined
        leave = np.sort(np.concatenate((self._still_waiting, leave[joined])))
        gone = np.searchsorted(leave, arrivals, side="right")
        self._still_waiting = leave[gone[-1] :]
        return (before - gone).astype(float)
