"""Define the measures of a solved queue, and derive them from the few quantities that a solver supplies."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing import chat_and_blending
from xlqueue.queueing.model import Queue

#: The measures that a planner reports. Like those below, each is a property of `Solution`.
PLANNER_MEASURES = ("service_level", "abandon", "asa", "occupancy", "p_wait", "p_block", "p_balk")
#: The measures that Whitt's paper tabulates. They leave out callers who are blocked or who balk.
PAPER_MEASURES = (
    "p_no_wait",
    "p_abandon",
    "queue_mean",
    "queue_var",
    "system_mean",
    "wait_served_mean",
    "wait_served_var",
    "wait_abandoned_mean",
    "wait_abandoned_var",
    "served_within",
    "abandoned_within",
)
MEASURES = PLANNER_MEASURES + PAPER_MEASURES
#: The measures that lie between 0 and 1.
SHARES = frozenset(name for name in MEASURES if name != "asa" and not name.endswith(("_mean", "_var")))

# A short abandon is strictly quicker than the threshold, which matters for fixed patience.
_JUST_UNDER = 1 - 1e-14


def ratio(part: Floats, whole: Floats) -> Floats:
    """Return part / whole, or 0 where the whole is not above 0."""
    return part / np.where(whole > 0, whole, np.inf)


class Solution(ABC):
    """The steady state of some intervals. Every value is an array with an entry for each interval.

    An attempt is blocked, or it gets a line and is an offered call. An offered call is answered, or balks
    (hangs up at once on finding every agent busy), or joins the queue and reneges (hangs up later).
    Times are in seconds. A measure over callers who do not exist, such as the wait of those who abandon
    when nobody does, is 0.

    A solver supplies the abstract members, and the other measures follow from them.
    """

    #: Whether the queue grows without end.
    endless: ClassVar[bool] = False

    def __init__(self, queue: Queue, agents: Floats) -> None:
        #: The intervals, whose arrival rate includes any retries.
        """Store the intervals, whose arrival rate includes any retries, and the agents in each.

        With chat, `agents` is the number of chats that can be in progress.
        """
        self.queue = queue
        #: The places for a call in progress. With chat, that is the people times their concurrency.
        self.agents = agents

    @property
    @abstractmethod
    def p_block(self) -> Floats:
        """Return the share of all attempts that find every line busy."""

    @property
    @abstractmethod
    def p_wait(self) -> Floats:
        """Return the share of offered (unblocked) calls that find every agent busy."""

    @property
    @abstractmethod
    def answered(self) -> Floats:
        """Return the share of offered (unblocked) calls that are answered."""

    @property
    @abstractmethod
    def reneged(self) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue and then hang up."""

    @abstractmethod
    def answered_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that are answered within `seconds`."""

    @abstractmethod
    def abandoned_by(self, seconds: Floats) -> Floats:
        """Return the share of the callers who renege that do so within `seconds`."""

    @abstractmethod
    def virtual_by(self, seconds: Floats) -> Floats:
        """Return the share of unblocked calls that, never hanging up, would be answered within `seconds`."""

    @property
    @abstractmethod
    def wait_served_mean(self) -> Floats:
        """Return the mean wait of answered calls in seconds, counting those that are answered at once."""

    @property
    @abstractmethod
    def wait_served_var(self) -> Floats:
        """Return the variance of the wait of answered calls, in seconds squared."""

    @property
    @abstractmethod
    def wait_abandoned_mean(self) -> Floats:
        """Return the mean wait of the callers who renege, in seconds, or 0 if nobody does."""

    @property
    @abstractmethod
    def wait_abandoned_var(self) -> Floats:
        """Return the variance of the wait of the callers who renege, in seconds squared."""

    @property
    @abstractmethod
    def queue_mean(self) -> Floats:
        """Return the mean over time of the number of callers waiting."""

    @property
    @abstractmethod
    def queue_var(self) -> Floats:
        """Return the variance over time of the number of callers waiting."""

    @property
    def attempts(self) -> Floats:
        """Return the attempts per second, retries included."""
        return self.queue.arrival_rate

    @property
    def p_balk(self) -> Floats:
        """Return the share of offered (unblocked) calls that hang up at once on finding every agent busy."""
        return self.queue.model.balk * self.p_wait

    @property
    def lost(self) -> Floats:
        """Return the share of all attempts that end without an answer: blocked, balking or reneging."""
        return self.p_block + (1 - self.p_block) * (self.p_balk + self.reneged)

    def reneged_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that renege within `seconds`."""
        return self.reneged * self.abandoned_by(seconds)

    @property
    def service_level(self) -> Floats:
        """Return the share of calls that are dealt with in `queue.within` seconds, by the model's definition.

        - "offered": answered in time, over offered calls, which are the attempts that are not blocked.
        - "answered": answered in time, over answered calls.
        - "departed": answered or abandoned in time, over offered calls.
        - "virtual": would be answered in time if they themselves never hung up, over offered calls.

        Calls that hang up in under `short_abandon` seconds are left out of "offered" and "departed".
        """
        model = self.queue.model
        within = self.queue.within
        if model.definition == "virtual":
            return self.virtual_by(within)
        if model.definition == "answered":
            return self.served_within
        in_time = self.answered_by(within)
        if model.definition == "departed":
            in_time = in_time + self.p_balk + self.reneged_by(within) - self._short_abandons(until=within)
        if model.short_abandon:
            return ratio(in_time, 1 - self._short_abandons())
        return in_time

    @property
    def abandon(self) -> Floats:
        """Return the share of offered (unblocked) calls that balk or renege.

        If the model has a `short_abandon`, the calls that hang up in fewer seconds than that, balks included,
        are left out of both the count and the total.
        """
        short = self._short_abandons()
        return ratio(self.p_balk + self.reneged - short, 1 - short)

    def _short_abandons(self, until: Floats | None = None) -> Floats:
        """Return the share of unblocked calls that hang up in under `short_abandon` seconds, balks included.

        It is 0 if the model has no such threshold. With `until`, count only those that also wait at most that
        many seconds.
        """
        threshold = self.queue.model.short_abandon
        if not threshold:
            return np.zeros(len(self.queue))
        seconds = np.full(len(self.queue), threshold * _JUST_UNDER)
        if until is not None:
            seconds = np.minimum(seconds, until)
        return self.p_balk + self.reneged_by(seconds)

    @property
    def asa(self) -> Floats:
        """Return the average speed of answer, which is the mean wait of answered calls in seconds."""
        return self.wait_served_mean

    @property
    def occupancy(self) -> Floats:
        """Return the mean share of agents (or chat places) that are busy, with calls or with other work."""
        return ratio(self.busy_mean, self.agents)

    @property
    def busy_mean(self) -> Floats:
        """Return the mean number of agents (or chat places) that are busy, with calls or with other work."""
        if chat_and_blending.chats_slow_down(self.queue.model):
            # A chat's length is not fixed, so Little's law does not give the number in progress.
            free_places = chat_and_blending.free_chat_places(self.queue, self.agents)
            return self.agents - self._p_free_place * free_places
        return self._carried_load + self.on_other_work

    @property
    def on_other_work(self) -> Floats:
        """Return the mean number of agents who are on other work between calls, or 0 with no blending."""
        if not chat_and_blending.is_blended(self.queue).any():
            return np.zeros(len(self.queue))
        return chat_and_blending.on_other_work(
            self.queue, self.agents, on_calls=self._carried_load, p_idle_agent=self._p_free_place
        )

    @property
    def other_work(self) -> Floats:
        """Return the other jobs that blended agents finish per second."""
        return self.on_other_work / self.queue.aht

    @property
    def _carried_load(self) -> Floats:
        """Return the load of the answered calls in Erlangs, which is the mean number of agents on calls."""
        return self.queue.load * (1 - self.p_block) * self.answered

    @property
    def _p_free_place(self) -> Floats:
        """Return the share of time, and so of attempts, with a free agent (or a free place for a chat)."""
        return (1 - self.p_block) * (1 - self.p_wait)

    @property
    def p_no_wait(self) -> Floats:
        """Return the share answered at once, among the callers who are not blocked and do not balk."""
        return ratio(1 - self.p_wait, 1 - self.p_balk)

    @property
    def p_abandon(self) -> Floats:
        """Return the share who renege, among the callers who are not blocked and do not balk."""
        return ratio(self.reneged, 1 - self.p_balk)

    @property
    def system_mean(self) -> Floats:
        """Return the mean number of callers waiting or being served, with any other jobs in progress."""
        return self.busy_mean + self.queue_mean

    @property
    def served_within(self) -> Floats:
        """Return the share of answered calls that wait at most `queue.within` seconds."""
        return ratio(self.answered_by(self.queue.within), self.answered)

    @property
    def abandoned_within(self) -> Floats:
        """Return the share of the callers who renege that wait at most `queue.within` seconds."""
        return self.abandoned_by(self.queue.within)
