"""A solved queue. A method supplies a few primitives, and every named measure derives from them here."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing import chat_and_blending
from xlqueue.queueing.model import Queue

PLANNER_MEASURES = ("service_level", "abandon", "asa", "occupancy", "p_wait", "p_block", "p_balk")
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
SHARES = frozenset(MEASURES) - {"asa"} - {name for name in MEASURES if name.endswith(("_mean", "_var"))}


def ratio(part: Floats, whole: Floats) -> Floats:
    """part / whole, and 0 where the whole is empty."""
    return part / np.where(whole > 0, whole, np.inf)


class Solution(ABC):
    """The steady state of some intervals. Every value is an array with an entry for each interval.

    Offered calls are those that get a line. Each is answered, balks, or joins the queue and reneges.
    The primitives are shares of offered calls unless they say otherwise. A measure over callers who
    do not exist (the wait of those who abandon, when nobody does) is 0.

    `agents` counts places for a call in progress, so with chat it is the people times their concurrency.
    """

    #: Whether the queue grows without end.
    endless: ClassVar[bool] = False

    def __init__(self, queue: Queue, agents: Floats) -> None:
        self.queue = queue
        self.agents = agents

    @property
    def attempts(self) -> Floats:
        return self.queue.arrival_rate

    @property
    @abstractmethod
    def p_block(self) -> Floats:
        """The share of all attempts that find every line busy."""

    @property
    @abstractmethod
    def p_wait(self) -> Floats:
        """The share that find every agent busy."""

    @property
    @abstractmethod
    def answered(self) -> Floats:
        """The share that are answered."""

    @property
    @abstractmethod
    def reneged(self) -> Floats:
        """The share that join the queue and then hang up."""

    @abstractmethod
    def answered_by(self, seconds: Floats) -> Floats:
        """The share that are answered after waiting at most this long."""

    @abstractmethod
    def abandoned_by(self, seconds: Floats) -> Floats:
        """P(W ≤ t | A): among those who renege, the share that wait at most this long."""

    @abstractmethod
    def virtual_by(self, seconds: Floats) -> Floats:
        """The share that would be answered this soon if they themselves never hung up."""

    @property
    @abstractmethod
    def wait_served_mean(self) -> Floats: ...

    @property
    @abstractmethod
    def wait_served_var(self) -> Floats: ...

    @property
    @abstractmethod
    def wait_abandoned_mean(self) -> Floats: ...

    @property
    @abstractmethod
    def wait_abandoned_var(self) -> Floats: ...

    @property
    @abstractmethod
    def queue_mean(self) -> Floats: ...

    @property
    @abstractmethod
    def queue_var(self) -> Floats: ...

    @property
    def p_balk(self) -> Floats:
        return self.queue.model.balk * self.p_wait

    @property
    def _carried(self) -> Floats:
        return self.queue.load * (1 - self.p_block) * self.answered

    @property
    def _some_free(self) -> Floats:
        """The share of time with a free place."""
        return (1 - self.p_block) * (1 - self.p_wait)

    @property
    def busy_mean(self) -> Floats:
        if chat_and_blending.chats_slow_down(self.queue.model):
            return self.agents - self._some_free * chat_and_blending.free_chat_places(self.queue, self.agents)
        return self._carried + self.on_other_work

    @property
    def on_other_work(self) -> Floats:
        """The mean number of blended agents who are on other work."""
        if not chat_and_blending.is_blended(self.queue).any():
            return np.zeros(len(self.queue))
        return chat_and_blending.on_other_work(self.queue, self.agents, self._carried, self._some_free)

    @property
    def other_work(self) -> Floats:
        """Other jobs finished per second."""
        return self.on_other_work / self.queue.aht

    def reneged_by(self, seconds: Floats) -> Floats:
        """The share that renege after waiting at most this long."""
        return self.reneged * self.abandoned_by(seconds)

    def _short_abandons(self, until: Floats | None = None) -> Floats:
        threshold = self.queue.model.short_abandon
        if not threshold:
            return np.zeros(len(self.queue))
        # A short abandon is strictly quicker than the threshold, which matters for fixed patience.
        seconds = np.full(len(self.queue), threshold * (1 - 1e-14))
        return self.p_balk + self.reneged_by(seconds if until is None else np.minimum(seconds, until))

    @property
    def service_level(self) -> Floats:
        definition, within = self.queue.model.definition, self.queue.within
        if definition == "virtual":
            return self.virtual_by(within)
        if definition == "answered":
            return self.served_within
        in_time = self.answered_by(within)
        if definition == "departed":
            in_time = in_time + self.p_balk + self.reneged_by(within) - self._short_abandons(until=within)
        return ratio(in_time, 1 - self._short_abandons()) if self.queue.model.short_abandon else in_time

    @property
    def abandon(self) -> Floats:
        short = self._short_abandons()
        return ratio(self.p_balk + self.reneged - short, 1 - short)

    @property
    def asa(self) -> Floats:
        return self.wait_served_mean

    @property
    def occupancy(self) -> Floats:
        return ratio(self.busy_mean, self.agents)

    @property
    def lost(self) -> Floats:
        """The share of all attempts that end without an answer."""
        return self.p_block + (1 - self.p_block) * (self.p_balk + self.reneged)

    @property
    def p_no_wait(self) -> Floats:
        return ratio(1 - self.p_wait, 1 - self.p_balk)

    @property
    def p_abandon(self) -> Floats:
        return ratio(self.reneged, 1 - self.p_balk)

    @property
    def system_mean(self) -> Floats:
        return self.busy_mean + self.queue_mean

    @property
    def served_within(self) -> Floats:
        return ratio(self.answered_by(self.queue.within), self.answered)

    @property
    def abandoned_within(self) -> Floats:
        return self.abandoned_by(self.queue.within)
