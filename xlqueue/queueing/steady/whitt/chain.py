"""The birth-and-death process of section 8.1, in logarithms so that no weight overflows."""

import math

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import safe_log


def log_weights(births: Floats | float, deaths: Floats) -> Floats:
    """log x of (8.3): the first state weighs 1, and each pair of rates links a state to the next."""
    return np.concatenate(([0.0], np.cumsum(safe_log(births / deaths))))


def normalised(logs: Floats) -> Floats:
    """Weights in proportion to exp(logs) that total 1, as in (8.5) and (8.6); zeros if all weigh nothing."""
    peak = logs.max(initial=-math.inf)
    if peak == -math.inf:
        return np.zeros(len(logs))
    weights = np.exp(logs - peak)
    return weights / weights.sum()


def mean_and_variance(values: Floats, chances: Floats) -> tuple[float, float]:
    mean = float(chances @ values)
    return mean, float(chances @ np.square(values - mean))
