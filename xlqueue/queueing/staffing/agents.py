"""Staff intervals: find the fewest agents that meet every limit, and name the limit that binds.

"Staffing" in docs/model.md has the rules.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.queueing.chat_and_blending import refuse_conflicts
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.fewest_agents import fewest_agents, search
from xlqueue.queueing.staffing.limits import (
    ROUNDING_SLACK,
    Bounds,
    Limits,
    Problems,
    bounds_of,
    can_have_too_many,
    limit_names,
    margins,
    most_agents,
    single_bound,
    take_bounds,
)
from xlqueue.queueing.staffing.unmet_limits import impossible_limits, why_unmet

#: A fractional answer sits on its limit, so on another mesh it may seem to break it by this margin.
_INTEGRATION_NOISE = 1e-7


@dataclass(frozen=True)
class StaffingSolution:
    """The fewest agents for each of some intervals."""

    #: The agents needed on the phones; NaN where there is no answer.
    agents: Floats
    #: The agents to schedule, so that enough are left after shrinkage.
    scheduled: Floats
    #: The limit that one agent fewer would break; "" where there is no need or no answer.
    limited_by: NDArray[np.object_]
    #: Why each interval that has no answer has none.
    problems: Problems
    #: About how far the need could move, in agents, before whole agents change. 0 where unknown.
    leeway: Floats


def staff(
    queue: Queue, limits: Limits, shrinkage: ArrayLike = 0.0, fractional: bool = False
) -> StaffingSolution:
    """Find the fewest agents that meet every limit, and the agents to schedule so that this many are left.

    `limits` is by the name of the input, such as "target" or "min_agents". `shrinkage` is the share of
    scheduled agents who are off the phones. Agents are whole unless `fractional`. For each interval the
    result also names the limit that binds, or has NaN agents and says why. Raise `OutOfRangeError` if chat or
    blending conflicts with other options.
    """
    refuse_conflicts(queue)
    staffing = _StaffingDraft(queue, bounds_of(limits, len(queue)), fractional)
    staffing.search_intervals_with_calls()
    if "min_agents" in limits:
        staffing.raise_to_minimum(limits["min_agents"])
    if staffing.judges_blocking_last:
        staffing.add_agents_for_blocking()
    staffing.withdraw_near_misses()
    staffing.explain_missing_answers()
    return StaffingSolution(
        agents=staffing.agents,
        scheduled=to_schedule(staffing.agents, shrinkage, fractional),
        limited_by=staffing.limited_by,
        problems=staffing.problems,
        leeway=staffing.leeway,
    )


def to_schedule(agents: Floats, shrinkage: ArrayLike, fractional: ArrayLike) -> Floats:
    """Return the agents to schedule, agents / (1 − shrinkage), rounded up except where `fractional`."""
    scheduled = agents / (1 - np.asarray(shrinkage, dtype=float))
    return np.where(fractional, scheduled, np.ceil(scheduled * (1 - ROUNDING_SLACK)))


class _StaffingDraft:
    """The parts of a `StaffingSolution`, while the steps of `staff` fill them in."""

    def __init__(self, queue: Queue, bounds: Bounds, fractional: bool) -> None:
        """Start each interval at 0 agents, or at NaN with a reason in `problems` if a limit is impossible.

        `bounds` are the limits by the name of their measure. Agents will be whole unless `fractional`.
        """
        self._queue = queue
        self._bounds = bounds
        self._fractional = fractional
        #: A margin must fall below 0 by more than this to count as broken.
        self._slack = _INTEGRATION_NOISE if fractional else ROUNDING_SLACK

        self.problems = impossible_limits(queue, bounds)
        self.agents: Floats = np.zeros(len(queue))
        self.agents[list(self.problems)] = np.nan
        self.limited_by: NDArray[np.object_] = np.full(len(queue), "", dtype=object)
        self.leeway: Floats = np.zeros(len(queue))

        #: On a fixed number of lines, more agents can block more: a call may last longer than a caller
        #: waits. So there, blocking is judged only once every other limit is met.
        self.judges_blocking_last = "p_block" in bounds and queue.model.lines < np.inf
        #: The intervals that have calls and no impossible limit.
        self._busy: Ints = ((queue.arrival_rate > 0) & (self.agents == 0)).nonzero()[0]
        #: Where the agents may be only the nearest miss, because more agents can do worse.
        self._may_miss: Bools = can_have_too_many(queue, bounds)

    def search_intervals_with_calls(self) -> None:
        """Store the fewest agents and the limit that binds, wherever there are calls and no impossible limit.

        On a fixed number of lines the limit on blocking is ignored, and left to `add_agents_for_blocking`.
        Otherwise this also stores `leeway`, which is how far the need may move before whole agents change.
        """
        busy = self._busy
        if not len(busy):
            return
        queue = self._queue
        bounds = self._bounds
        if self.judges_blocking_last:
            # Rounding up turns each limit into 100%, and leaves NaN where there is none.
            bounds = bounds | {"p_block": np.ceil(bounds["p_block"])}
        if len(busy) < len(queue):
            queue = queue.take(busy)
            bounds = take_bounds(bounds, busy)
        found = fewest_agents(queue, bounds, self._fractional)
        self.agents[busy] = found.agents
        self.limited_by[busy] = limit_names(bounds)[found.binding]
        if not self.judges_blocking_last:
            self.leeway[busy] = found.leeway
            self._may_miss[busy[found.is_known_to_meet]] = False

    def raise_to_minimum(self, min_agents: ArrayLike) -> None:
        """Raise the stored agents to `min_agents` where they are fewer, and name that limit as binding.

        The minimum is rounded up unless agents are fractional. Where the lines or MAX_AGENTS do not allow so
        many, the agents become NaN. Agents that are already NaN stay so.
        """
        queue = self._queue
        minimum = np.full(len(queue), min_agents if self._fractional else np.ceil(min_agents))
        is_raised = minimum > self.agents
        does_not_fit = minimum > most_agents(queue, self._fractional)
        self.agents[is_raised] = np.where(does_not_fit, np.nan, minimum)[is_raised]
        self.limited_by[is_raised] = "min_agents"
        self._may_miss |= is_raised & can_have_too_many(queue, self._bounds)

    def add_agents_for_blocking(self) -> None:
        """Raise the stored agents, until they meet every limit, wherever they break the limit on blocking.

        Those intervals get "block" as the limit that binds, and NaN agents if the search finds no number.
        """
        answered = self._busy[~np.isnan(self.agents[self._busy])]
        if not len(answered):
            return
        blocking_margin = self._margins(answered, single_bound(self._bounds, "p_block"))[0]
        rows = answered[blocking_margin < -self._slack]
        if not len(rows):
            return
        bounds = take_bounds(self._bounds, rows)
        found = search(self._queue.take(rows), bounds, self._fractional, at_least=self.agents[rows])
        self.agents[rows] = found.agents
        self.limited_by[rows] = "block"

    def withdraw_near_misses(self) -> None:
        """Set the stored agents to NaN where they break a limit, and name that limit in `limited_by`.

        Only blended intervals in which more agents can do worse are checked, since there a search may end on
        the number that comes closest. Occupancy is named if it is broken, and else the first broken limit.
        """
        rows = (self._may_miss & (self.agents > 0)).nonzero()[0]
        if not len(rows):
            return
        is_broken = self._margins(rows, self._bounds) < -self._slack
        misses = is_broken.any(axis=0)
        names = limit_names(self._bounds)
        # Occupancy is what stops more agents from meeting the other limits, so it takes the blame.
        priority = np.where(names == "occupancy", 2, 1)
        blamed = (is_broken * priority[:, None]).argmax(axis=0)
        self.agents[rows[misses]] = np.nan
        self.limited_by[rows[misses]] = names[blamed[misses]]

    def explain_missing_answers(self) -> None:
        """Store a message in `problems` for each interval with NaN agents and a limit named in `limited_by`.

        The message says that the limit cannot be met and what to change. The interval's `limited_by` becomes
        "".
        """
        is_unmet = np.isnan(self.agents) & self.limited_by.astype(bool)
        for row in is_unmet.nonzero()[0].tolist():
            reason = why_unmet(self.limited_by[row], self._queue.lines[row], self._queue.reserve[row])
            self.problems[row] = reason
            self.limited_by[row] = ""

    def _margins(self, rows: Ints, bounds: Bounds) -> Floats:
        """Return how far inside each limit these rows are with their stored agents; negative if it is broken.

        The axes are (bound, row), with stability as a last bound. `bounds` are those of all the rows.
        """
        return margins(self._queue.take(rows), self.agents[rows], take_bounds(bounds, rows))
