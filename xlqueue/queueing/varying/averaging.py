"""Average the measures of an interval whose load takes several values, from its measures at each load.

Each measure is a total over a count: of some callers, or of time. The two are averaged apart. With an arrival
rate Λ that varies, the service level is thus E[Λ × SL(Λ)] / E[Λ], and not E[SL(Λ)].
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.steady.solution import ratio

#: Values for each interval, by the name of the measure.
Measures = dict[str, Floats]
#: Returns the named measures of some intervals with the given agents, at a known and steady arrival rate.
SteadySolver = Callable[[Queue, Floats, Sequence[str]], Measures]

#: The callers that each measure is over. Service level goes by its definition, and the rest are over time.
_CALLERS_OF_MEASURE = {
    "p_block": "attempts",
    "p_wait": "offered",
    "p_balk": "offered",
    "p_no_wait": "entering",
    "p_abandon": "entering",
    "abandon": "counted",
    "asa": "answered",
    "wait_served_mean": "answered",
    "wait_served_var": "answered",
    "served_within": "answered",
    "wait_abandoned_mean": "reneging",
    "wait_abandoned_var": "reneging",
    "abandoned_within": "reneging",
}
#: The callers that the service level is over, by its definition. For any other they are "counted".
_CALLERS_OF_DEFINITION = {"answered": "answered", "virtual": "offered"}
#: The measures from which `callers` works out its counts.
COUNTED_FROM = ("attempts", "p_block", "p_balk", "p_abandon", "abandon")
#: How many of those, from the first on, each count needs. None is time.
_MEASURES_NEEDED = {
    None: 1,
    "attempts": 1,
    "offered": 2,
    "entering": 3,
    "answered": 4,
    "reneging": 4,
    "counted": 5,
}


def callers_of(name: str, model: Model) -> str | None:
    """Name the group of `callers` that a measure is a mean over, or return None for a mean over time.

    The groups are "attempts", "offered" (not blocked), "entering" (nor balking), "answered", "reneging", and
    "counted" (offered less short abandons), which is "offered" if the model has no `short_abandon`. The
    service level's group follows the model's definition.
    """
    if name == "service_level":
        group: str | None = _CALLERS_OF_DEFINITION.get(model.definition, "counted")
    else:
        group = _CALLERS_OF_MEASURE.get(name)
    if group == "counted" and not model.short_abandon:
        return "offered"
    return group


def callers(which: str | None, found: Mapping[str, Floats]) -> Floats:
    """Count a group of callers, in the unit of `found["attempts"]`, from the measures in COUNTED_FROM.

    The groups are these, and None stands for time, which counts as 1:

    - "attempts": every call, retries included;
    - "offered": the attempts that are not blocked;
    - "entering": the offered calls that do not balk;
    - "reneging" and "answered": the entering calls that hang up, and those that do not;
    - "counted": the offered calls less the short abandons.
    """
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
    # Every counted call is answered or abandons. Where none is answered, the offered calls stand in.
    answered_share = 1 - found["abandon"]
    return np.divide(answered, answered_share, out=offered, where=answered_share > 1e-9)


class Mixture:
    """A set of measures to average over loads, with the way to turn them into sums and back.

    Call `to_sums` at each load, average the results, and give the average to `to_measures`.
    """

    def __init__(self, names: Sequence[str], model: Model) -> None:
        """Prepare to average the named measures over several loads, each weighted by its callers or by time.

        This sets `names`, which adds the mean that goes with each variance, and `needed`, which adds the
        measures from which the callers are counted.
        """
        means = [_name_of_mean(name) for name in names]
        #: The measures that are averaged: those asked for, and the mean that goes with each variance.
        self.names = list(dict.fromkeys([*names, *means]))
        self._groups = [callers_of(name, model) for name in self.names]
        most_needed = max(_MEASURES_NEEDED[group] for group in self._groups)
        #: The measures to find at each load.
        self.needed = list(dict.fromkeys([*self.names, *COUNTED_FROM[:most_needed]]))

    def to_sums(self, found: Measures) -> Floats:
        """Turn the measures `found` at some loads into sums that can be averaged, with a column per load.

        There is a row for the total of each of `names`, and then a row for the count of each. The count is
        the callers that the measure is over, or 1 for time, and the total is the measure times that. The
        total for a variance is that of the squares. An infinite measure has an infinite total.
        """
        counts = np.array([callers(group, found) for group in self._groups])
        totals = np.array([found[name] + _squared_mean(name, found) for name in self.names])
        np.multiply(totals, counts, out=totals, where=np.isfinite(totals))
        return np.concatenate((totals, counts))

    def to_measures(self, sums: Floats) -> Floats:
        """Return the averaged measures, a row for each of `names`, from rows of their totals and then counts.

        A measure is its total over its count, less the squared mean for a variance, and never below 0. It is
        inf where the total is, and otherwise 0 where the count is.
        """
        totals, counts = np.split(sums, 2)
        is_infinite = np.isinf(totals)
        means = dict(zip(self.names, ratio(np.where(is_infinite, 0.0, totals), counts), strict=True))
        values = np.array([means[name] - _squared_mean(name, means) for name in self.names])
        return np.where(is_infinite, np.inf, np.maximum(values, 0.0))


def _name_of_mean(name: str) -> str:
    """Return the name of the mean that goes with a variance, and any other measure's name as it is."""
    return name.replace("_var", "_mean")


def _squared_mean(name: str, found: Measures) -> Floats | float:
    """Return the square of the mean that goes with a variance, and 0 for any other measure."""
    return found[_name_of_mean(name)] ** 2 if name.endswith("_var") else 0.0
