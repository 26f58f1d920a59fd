"""Play calls to one interval whose rate and agents never change, and total what became of them."""

import math
from collections import defaultdict

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.model import Queue
from xlqueue.simulation.calls import CHUNK, draw_remaining_handle_times, draw_steady_calls
from xlqueue.simulation.first_come import FirstComeSwitchboard
from xlqueue.simulation.multitasking import Duty, MultitaskingSwitchboard, is_multitasking
from xlqueue.simulation.switchboard import Switchboard
from xlqueue.simulation.tally import contributions

#: The totals of one batch of calls, by the names that `tally` lists.
BatchTotals = dict[str, float]


class SteadyRun:
    """A simulation of one interval that is under way. Each batch carries on where the last one ended."""

    def __init__(
        self, queue: Queue, agents: float, attempt_rate: float, rng: np.random.Generator, backlog: float = 0.0
    ) -> None:
        """Set up the simulation of a one-interval queue at time 0, with nobody waiting and no call drawn yet.

        `attempt_rate` is in calls a second, retries included. No call is answered in the first `backlog`
        seconds.
        """
        self._queue = queue
        self._attempt_rate = attempt_rate
        self._rng = rng
        places = round(min(agents * queue.concurrency[0], queue.lines[0]))
        self._room = float(queue.room(np.array([places], dtype=float))[0])
        self._switchboard = self._open_switchboard(places, backlog)
        #: When the latest call arrived.
        self._now = 0.0
        #: When each caller who was waiting at that moment leaves the queue, in order.
        self._queue_exits = np.empty(0)

    def play(self, call_count: int) -> BatchTotals:
        """Simulate `call_count` more calls from where the run stands, and return their totals by name.

        The totals are counts of each outcome, sums of waits and of queue lengths and of their squares, the
        seconds worked and the seconds simulated. With no calls the dict is empty.
        """
        totals: BatchTotals = defaultdict(float)
        for played in range(0, call_count, CHUNK):
            check_deadline()
            chunk_totals = self._play_chunk(min(CHUNK, call_count - played))
            for name, total in chunk_totals.items():
                totals[name] += total
        return dict(totals)

    def _open_switchboard(self, places: int, backlog: float) -> Switchboard:
        """Return a simulator of agents who take `places` calls or chats at once, none for `backlog` seconds.

        It is first come first served, and starts with a random steady-state set of calls in progress. If
        chats slow each other down or there is other work, it is a `MultitaskingSwitchboard` instead, whose
        agents come in at random over one mean handle time.
        """
        queue = self._queue
        if not is_multitasking(queue):
            remaining = draw_remaining_handle_times(queue, self._attempt_rate, places, self._rng)
            return FirstComeSwitchboard(free_at=(backlog + remaining).tolist())

        # The agents come in one by one, or jobs of a fixed length would keep them in step for ever.
        agents = places // round(queue.concurrency[0])
        starts = backlog + np.sort(self._rng.uniform(0, queue.aht[0], agents))
        reserve = np.nan_to_num(queue.reserve[0], nan=math.inf)
        duties = [
            Duty(start=start, agents=agents_so_far, reserve=reserve, aht=queue.aht[0])
            for agents_so_far, start in enumerate(starts, 1)
        ]
        return MultitaskingSwitchboard(duties, queue.model, self._rng)

    def _play_chunk(self, size: int) -> BatchTotals:
        """Simulate the next `size` calls in one array, move the run's clock on, and return totals by name.

        The totals are counts of each outcome, sums of waits and of queue lengths and of their squares, the
        seconds worked and the seconds simulated.
        """
        queue = self._queue
        began = self._now
        calls = draw_steady_calls(queue, self._attempt_rate, began, size, self._rng)
        self._now = calls.arrival[-1]
        results = self._switchboard.offer(calls, np.full(size, self._room))

        by_call = contributions(results, queue.within[0], queue.model.short_abandon)
        by_call["reneged_wait"] = results.wait * results.reneged
        by_call["queue"] = self._queue_lengths_found(calls.arrival, results.wait)
        by_call["work"] = calls.handle_time * results.answered
        for name in ("answered_wait", "reneged_wait", "queue"):
            by_call[f"{name}_squared"] = np.square(by_call[name])

        totals = {name: float(amounts.sum()) for name, amounts in by_call.items()}
        totals["attempts"] = size
        totals["queue_samples"] = size
        totals["seconds"] = self._now - began
        if isinstance(self._switchboard, MultitaskingSwitchboard):
            # Handle times are not the time worked where chats change speed, or where there is other work.
            totals["work"] = self._switchboard.busy_seconds
            self._switchboard.busy_seconds = 0.0
            # Nothing here reads the jobs' ends, which would otherwise fill memory.
            self._switchboard.jobs_ended.clear()
        return totals

    def _queue_lengths_found(self, arrivals: Floats, waits: Floats) -> Floats:
        """Return how many callers each call finds waiting, and remember those who wait on after the last.

        Poisson arrivals see time averages (PASTA), so these lengths stand for the queue over time.
        """
        exits = arrivals + waits
        has_joined = exits > arrivals
        joined_before = len(self._queue_exits) + np.cumsum(has_joined) - has_joined
        all_exits = np.sort(np.concatenate((self._queue_exits, exits[has_joined])))
        left_before = np.searchsorted(all_exits, arrivals, side="right")
        self._queue_exits = all_exits[left_before[-1] :]
        return (joined_before - left_before).astype(float)
