"""Measures of an interval whose load takes several values, from its measures at each.

Each measure is a total over a count: of some callers, or of time. The two are averaged apart.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.steady.solution import ratio

Measures = dict[str, Floats]
#: The named measures of these intervals with these agents, at a known and steady arrival rate.
SteadySolver = Callable[[Queue, Floats, Sequence[str]], Measures]

#: The callers that each measure is over. Service level goes by its definition, and the rest are over time.
_OVER = {
    "p_block": "attempts",
    **dict.fromkeys(("p_wait", "p_balk"), "offered"),
    **dict.fromkeys(("p_no_wait", "p_abandon"), "entering"),
    "abandon": "counted",
    **dict.fromkeys(("asa", "wait_served_mean", "wait_served_var", "served_within"), "answered"),
    **dict.fromkeys(("wait_abandoned_mean", "wait_abandoned_var", "abandoned_within"), "reneging"),
}
#: The measures from which `callers` works out each count.
COUNTED_FROM = ("attempts", "p_block", "p_balk", "p_abandon", "abandon")
_NEEDS = {"attempts": 1, "offered": 2, "entering": 3, "answered": 4, "reneging": 4, "counted": 5}


def callers_of(name: str, model: Model) -> str | None:
    """The callers that a measure is over; None for time."""
    over = _OVER.get(name)
    if name == "service_level":
        over = {"answered": "answered", "virtual": "offered"}.get(model.definition, "counted")
    return "offered" if over == "counted" and not model.short_abandon else over


def callers(which: str | None, found: Mapping[str, Floats]) -> Floats:
    """How many of them there are, in the unit of the attempts."""
    if which is None:
        return np.ones(len(found["attempts"]))
    if which == "attempts":
        return found["attempts"]
    offered = found["attempts"] * (1 - found["p_block"])
    if which == "offered":
        return offered
    entering = offered * (1 - found["p_balk"])
    if which == "entering":
        return entering
    if which == "reneging":
        return entering * found["p_abandon"]
    answered = entering * (1 - found["p_abandon"])
    if which == "answered":
        return answered
    kept = 1 - found["abandon"]
    return np.divide(answered, kept, out=offered, where=kept > 1e-9)


class Mixture:
    """Turns the measures at each load into sums that may be averaged, and the averages back."""

    def __init__(self, names: Sequence[str], model: Model) -> None:
        means = (name.replace("_var", "_mean") for name in names)
        self.names = list(dict.fromkeys([*names, *means]))
        self._over = [callers_of(name, model) for name in self.names]
        counts = COUNTED_FROM[: max(_NEEDS.get(each or "", 1) for each in self._over)]
        #: The measures to find at each load.
        self.needed = list(dict.fromkeys([*self.names, *counts]))

    def to_sums(self, found: Measures) -> Floats:
        """On the first axis, each measure's total and then each one's count. A variance is a mean square."""
        counts = np.array([callers(each, found) for each in self._over])
        values = np.array([found[name] + self._squared_mean(name, found) for name in self.names])
        return np.concatenate((np.multiply(values, counts, out=values, where=np.isfinite(values)), counts))

    def to_measures(self, sums: Floats) -> Floats:
        """A row for each of `names`."""
        totals, counts = np.split(sums, 2)
        endless = np.isinf(totals)
        values = ratio(np.where(endless, 0.0, totals), counts)
        found = dict(zip(self.names, values, strict=True))
        values = np.array([found[name] - self._squared_mean(name, found) for name in self.names])
        return np.where(endless, np.inf, np.maximum(values, 0.0))

    @staticmethod
    def _squared_mean(name: str, found: Measures) -> Floats | float:
        return found[name.replace("_var", "_mean")] ** 2 if name.endswith("_var") else 0.0
