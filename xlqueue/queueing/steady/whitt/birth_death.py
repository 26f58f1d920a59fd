"""Find the steady state of a birth-and-death process (section 8.1).

A state's weight, the paper's x_k, is its probability up to a common factor. Weights are kept as
logarithms, so that none overflows.

Sections and equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model".
"""

import math

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import safe_log


def log_state_weights(births: Floats | float, deaths: Floats) -> Floats:
    """Return log(P(state k) / P(state 0)) for each state of a birth-and-death process, by Whitt's (8.3).

    `births[k]` is the rate from state k up to k + 1, and `deaths[k]` is the rate from k + 1 down to k.
    So there is one more weight than there are rates.
    """
    return np.concatenate(([0.0], np.cumsum(safe_log(births / deaths))))


def normalise(log_weights: Floats) -> Floats:
    """Turn log weights into probabilities, by (8.5) and (8.6). They are all 0 if every weight is 0."""
    largest = log_weights.max(initial=-math.inf)
    if largest == -math.inf:
        return np.zeros(len(log_weights))
    weights = np.exp(log_weights - largest)
    return weights / weights.sum()


def mean_and_variance(values: Floats, probabilities: Floats) -> tuple[float, float]:
    """Return the mean and the variance of a variable that takes these values with these probabilities."""
    mean = float(probabilities @ values)
    variance = float(probabilities @ np.square(values - mean))
    return mean, variance
