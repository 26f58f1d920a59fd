"""Seeded random intervals from the whole range in which the solver promises its accuracy."""

import math
from typing import NamedTuple

import numpy as np

from xlqueue.queueing.distributions import (
    Curve,
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Law,
    Lognormal,
    Uniform,
    Weibull,
)
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.steady.solution import SHARES

FAMILIES = (
    "exponential",
    "lognormal",
    "gamma",
    "weibull",
    "hyperexponential",
    "uniform",
    "fixed",
    "curve",
    "none",
)


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(math.log(low), math.log(high), size))


def random_law(rng, family):
    mean, scv = float(log_uniform(rng, 15, 3600)), float(log_uniform(rng, 0.05, 8))
    reach = rng.choice([1.0, rng.uniform(0.05, 1)])
    return {
        "exponential": Exponential(mean),
        "lognormal": Lognormal(mean, scv),
        "gamma": Gamma(mean, scv),
        "weibull": Weibull(mean, float(log_uniform(rng, 0.35, 5))),
        "hyperexponential": Hyperexponential(mean, 1 + scv),
        "uniform": Uniform(mean * (1 - reach), mean * (1 + reach)),
        "fixed": Fixed(mean),
        "curve": Curve((mean / 12, mean / 2, mean * 2), tuple(np.cumprod(rng.uniform(0.5, 1, 3)).tolist())),
        "none": None,
    }[family]


def random_agents(rng, load):
    """Near the right staffing half the time, and otherwise from heavy overload to far overstaffed."""
    size = np.shape(load) or None
    near, far = load + rng.normal(0.5, 1.5, size) * np.sqrt(load), load * log_uniform(rng, 0.03, 6, size)
    agents = np.maximum(np.where(rng.random(size) < 0.5, near, far), rng.uniform(0.3, 3, size))
    return np.where(rng.random(size) < 0.5, np.ceil(agents), agents)


class Case(NamedTuple):
    rate: float
    aht: float
    agents: float
    within: float
    law: Law | None
    room: int | None
    balk: float

    def queue(self, **model):
        room = math.inf if self.room is None else self.room
        return Queue.of(
            self.rate, self.aht, self.within, self.law, Model(waiting_room=room, balk=self.balk, **model)
        )


def random_case(seed):
    rng = np.random.default_rng(seed)
    law = random_law(rng, FAMILIES[seed % len(FAMILIES)])
    load, aht = float(log_uniform(rng, 0.1, 10_000)), float(log_uniform(rng, 30, 1800))
    room = int(log_uniform(rng, 1, 1000)) if law is None or rng.random() < 0.35 else None
    balk = rng.uniform(0, 0.4) * (rng.random() < 0.3)
    return Case(
        load / aht, aht, float(random_agents(rng, load)), float(log_uniform(rng, 3, 200)), law, room, balk
    )


def error(name, found, right):
    """Absolute for a share, and relative for anything else that is not zero to within rounding."""
    return abs(found - right) / (
        1 if name in SHARES else max(abs(right), 1e-25 if name.endswith("abandoned_var") else 1e-250)
    )
