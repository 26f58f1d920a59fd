"""Size a steady-state simulation: its warm-up, its batches, and what a run of that size may have missed.

Batch means need batches that are long beside the queue's relaxation time, over which it forgets its state.
That time is estimated here, in calls, by rules of thumb that are this package's own:

    spell = 1 + 2 V c / j        the calls in one spell of queueing
    relaxation = spell + a c     which adds the calls that arrive during one handle time

V is the variance of the queue's length while every agent is busy: like a random walk, a queue takes as many
steps to cross its range as that range squared. j is the share of callers who do not balk, a is the load in
Erlangs, and c = (1 + SCV) / 2, or at least 1, for the squared coefficient of variation of the handle times.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.solution import MEASURES, SHARES
from xlqueue.simulation.estimates import RULE_OF_THREE
from xlqueue.simulation.tally import Sums

#: A sample too small for its queue is raised, but to no more calls than this.
MOST_CALLS_UNASKED = 10_000_000
FEWEST_BATCHES = 10
MOST_BATCHES = 30

# The least lengths of the warm-up and of a batch, in relaxation times.
_RELAXATIONS_TO_WARM_UP = 10
_RELAXATIONS_A_BATCH = 8
#: The warm-up also lasts this many times as long as an empty queue takes to reach its usual length.
_FILLINGS_TO_WARM_UP = 5
# These floors keep divisions finite where nobody waits, or where everybody balks.
_LEAST_CHANCE_ALL_BUSY = 1e-200
_LEAST_SHARE_JOINING = 1e-3
#: The measures that are taken over only the callers who renege.
_MEASURES_OF_RENEGING = frozenset({"wait_abandoned_mean", "wait_abandoned_var", "abandoned_within"})


class RunLength:
    """How many calls a simulation of one interval needs, going by the formulas for exponential handle times.

    For a queue that grows without end, only the attributes and `warm_up` have a meaning.
    """

    def __init__(self, queue: Queue, agents: Floats) -> None:
        """Solve a one-interval queue by the exact formulas, to learn how long a simulation of it must be.

        It sets `attempt_rate` in calls a second with retries, and then, as if handle times were exponential,
        `asa`, `is_endless` and the other expected measures. The queue must have no forecast error.
        """
        self._queue = queue
        self._agents = agents
        exact = replace(queue, model=replace(queue.model, method="exact"))
        #: Calls a second, retries included.
        self.attempt_rate = float(measure(exact, agents, ["attempts"])["attempts"][0])

        exponential = replace(exact, model=replace(exact.model, aht_shape=None))
        measures = measure(exponential, agents, (*MEASURES, "endless"))
        self._expected = {name: float(values[0]) for name, values in measures.items()}
        #: Whether the queue grows without end.
        self.is_endless = bool(self._expected["endless"])
        #: The mean wait of an answered call, in seconds.
        self.asa = self._expected["asa"]

    @cached_property
    def warm_up(self) -> int:
        """Return the number of calls to simulate and discard before the queue is in its steady state.

        That is several relaxation times, plus several times the calls in which an empty queue reaches its
        usual length. A queue that grows without end gets the cap MOST_CALLS_UNASKED.
        """
        if self.is_endless:
            return MOST_CALLS_UNASKED
        places = self._agents[0] * self._queue.concurrency[0]
        # Each call adds `_share_joining` callers to the queue, while places / load callers leave it.
        drift_per_call = abs(self._share_joining - places / self._load)
        # Even with no drift, a random walk reaches a length in about that length squared.
        random_growth_per_call = 1 / (1 + self._length_when_busy)
        calls_to_fill = self._length_when_busy / max(drift_per_call, random_growth_per_call)
        return math.ceil(_RELAXATIONS_TO_WARM_UP * self._relaxation + _FILLINGS_TO_WARM_UP * calls_to_fill)

    def batches(self, sample: int, most_batches: int = MOST_BATCHES) -> tuple[int, int]:
        """Return the number of batches, and the calls in each, for a run of about `sample` calls and jobs.

        There are from FEWEST_BATCHES to `most_batches`. Jobs of other work use up `sample` as calls do. Each
        batch is long enough to be all but independent of the one before, even if that takes more than
        `sample`. Raise `OutOfRangeError` if it takes more than both `sample` and MOST_CALLS_UNASKED.
        """
        shortest_batch = math.ceil(_RELAXATIONS_A_BATCH * self._relaxation)
        fewest_calls = max(FEWEST_BATCHES * shortest_batch, self.warm_up)
        # Jobs of other work cost as much to simulate as calls do.
        effort_a_call = 1 + self._jobs_a_call
        needed = math.ceil(fewest_calls * effort_a_call)
        if needed > max(sample, MOST_CALLS_UNASKED):
            raise OutOfRangeError(
                Message(
                    "This queue moves so slowly that a simulation needs {needed:,} calls.",
                    "Add agents, or allow the time for it with the option {fix}.",
                    needed=needed,
                    fix=Fix("sample", needed),
                )
            )
        calls = math.ceil(sample / effort_a_call)
        # Batches beyond the fewest are made only while each stays twice as long as it must be.
        batch_count = min(max(calls // (2 * shortest_batch), FEWEST_BATCHES), most_batches)
        return batch_count, max(math.ceil(calls / batch_count), shortest_batch)

    def least_half_width(self, name: str, by_batch: Floats, sums: Sums) -> float:
        """Return a floor on the named measure's 95% half-width, for rare events that some batches never saw.

        `by_batch` has the measure of each batch, and `sums` the batches' totals. The floor follows the rule
        of three, where the event that the run may have missed is a whole spell of queueing. It is in
        proportion to the batches whose measure is 0, or 1 for a share. It is 0 if there are none, or if every
        batch gave just what the formulas do.
        """
        expected = self._expected[name]
        if np.all(by_batch == expected):
            return 0.0
        is_of_reneging = name in _MEASURES_OF_RENEGING
        calls = sums["reneged" if is_of_reneging else "attempts"].sum()
        share_missed = min(RULE_OF_THREE * self._spell / max(calls, 1), 1.0)
        if name in SHARES:
            share_of_batches_at_bound = np.isin(by_batch, (0, 1)).mean()
            return share_missed * share_of_batches_at_bound

        # Each missed call is taken to add twice what the formulas expect of a call that waits.
        share_of_batches_at_bound = (by_batch == 0).mean()
        share_waiting = 1.0 if is_of_reneging else self._chance_all_busy
        return share_missed * share_of_batches_at_bound * 2 * expected / share_waiting

    @property
    def _load(self) -> float:
        """Return the offered load in Erlangs, retries included."""
        return self.attempt_rate * self._queue.aht[0]

    @property
    def _jobs_a_call(self) -> float:
        """Return roughly how many jobs of other work are done for each call, or 0 with no reserve.

        It is (agents − reserve) / load − 1, or at least 0. The reserve is the agents kept idle for calls.
        """
        busy_agents = self._agents - self._queue.reserve
        # The reserve is NaN where there is no other work, and `fmax` turns that into 0.
        return float(np.fmax(busy_agents / self._queue.load - 1, 0.0)[0])

    @property
    def _share_joining(self) -> float:
        """Return the share of callers who do not balk, or the small floor _LEAST_SHARE_JOINING if more."""
        return max(1 - self._queue.model.balk, _LEAST_SHARE_JOINING)

    @property
    def _variability(self) -> float:
        """Return how many times more slowly the queue moves than with exponential handle times: 1 or more.

        It is (1 + SCV) / 2, for the squared coefficient of variation of the handle times.
        """
        shape = self._queue.model.aht_shape
        if shape is None:
            return 1.0
        return max((1 + shape.scv) / 2, 1.0)

    @property
    def _chance_all_busy(self) -> float:
        """Return the chance that a call finds every agent busy, whether or not it is then blocked."""
        p_block = self._expected["p_block"]
        return max(p_block + (1 - p_block) * self._expected["p_wait"], _LEAST_CHANCE_ALL_BUSY)

    @property
    def _length_when_busy(self) -> float:
        """Return the mean number of callers waiting, given that every agent is busy."""
        return self._expected["queue_mean"] / self._chance_all_busy

    @cached_property
    def _spell(self) -> float:
        """Return roughly how many calls arrive in one unbroken period with every agent busy: 1 or more.

        It grows with the variance of the queue's length in such periods, the variability of handle times, and
        balking.
        """
        all_busy = self._chance_all_busy
        # This is the law of total variance, solved for the variance while every agent is busy.
        variance = self._expected["queue_var"] / all_busy - (1 - all_busy) * self._length_when_busy**2
        return 1 + 2 * max(variance, 0.0) * self._variability / self._share_joining

    @property
    def _relaxation(self) -> float:
        """Return the relaxation time in calls: roughly how many arrive before the queue forgets its state.

        It is the calls in one spell of queueing, plus those in one handle time, scaled up for variable handle
        times.
        """
        return self._spell + self._load * self._variability
