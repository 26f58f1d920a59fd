"""Define the laws (probability distributions) of callers' patience and of handle time.

Each law is immutable and hashable, and its methods take arrays of seconds. `Distribution` lists them.

The formulas are written out with `scipy.special`, because importing `scipy.stats` would add 0.5 s to
the import of xlqueue.

Stored text, such as "weibull(150, shape=0.6)", is written from a law's class name and field names. To
rename either would change what users have saved.
"""

from xlqueue.queueing.distributions.base import MEAN_RANGE, SCV_RANGE
from xlqueue.queueing.distributions.curve import Curve
from xlqueue.queueing.distributions.exponential import Exponential
from xlqueue.queueing.distributions.fixed import Fixed
from xlqueue.queueing.distributions.gamma import Gamma
from xlqueue.queueing.distributions.hyperexponential import Hyperexponential
from xlqueue.queueing.distributions.lognormal import Lognormal
from xlqueue.queueing.distributions.uniform import Uniform
from xlqueue.queueing.distributions.weibull import WEIBULL_SHAPE_RANGE, Weibull

__all__ = [
    "ENDLESS_PATIENCE",
    "MEAN_RANGE",
    "SCV_RANGE",
    "WEIBULL_SHAPE_RANGE",
    "Curve",
    "Exponential",
    "Fixed",
    "Gamma",
    "Hyperexponential",
    "Law",
    "Lognormal",
    "Uniform",
    "Weibull",
]

#: A law of any family. Unlike `Distribution`, this tells a type checker that it has `mean` and `scv`.
Law = Exponential | Lognormal | Gamma | Weibull | Hyperexponential | Fixed | Uniform | Curve

#: The patience of callers who never hang up: a curve that stays at 100%.
ENDLESS_PATIENCE = Curve(times=(1.0,), shares=(1.0,))
