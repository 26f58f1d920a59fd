"""Long queues, where stages are merged and places interpolated, against uniformisation of every stage."""

import numpy as np
import pytest
from scipy import stats

from xlqueue.queueing.distributions import Curve, Lognormal, Uniform, Weibull
from xlqueue.queueing.steady.whitt.abandonment import abandonment_rates
from xlqueue.queueing.steady.whitt.waiting_callers import WaitingCallers

PLACES, ARRIVAL_RATE = 520, 4.0
FIRST = 220


def uniformised(joining, service, alpha, seconds):
    """P(W ≤ t) among the served and among those who hang up, by following every caller's stages."""
    own = np.tril(np.broadcast_to(alpha, (PLACES, PLACES)))[FIRST:]
    rates = service + own[:, ::-1].cumsum(axis=1)[:, ::-1]
    pace = rates.max()
    rows, last = np.arange(len(own)), np.arange(FIRST, PLACES)
    staying, moving, leaving = 1 - rates / pace, (rates - own) / pace, own / pace
    moving[rows, last] = 0
    mass, ended = np.zeros(own.shape), np.zeros(2)
    mass[:, 0] = joining[FIRST:]
    for more_jumps in stats.poisson.sf(np.arange(stats.poisson.isf(1e-12, pace * seconds)), pace * seconds):
        ended += more_jumps * np.array([mass[rows, last].sum() * service / pace, np.vdot(mass, leaving)])
        moved, mass = mass * moving, mass * staying
        mass[:, 1:] += moved[:, :-1]
    served = joining[FIRST:] @ (service / rates[:, 0])
    return ended / (served, 1 - served)


@pytest.mark.parametrize(
    ("law", "service"),
    [
        (Lognormal(120, 0.25), 3.0),
        (Weibull(120, 8.0), 0.05),
        (Uniform(40, 200), 2.0),
        (Curve((10, 60, 70, 80, 90), (0.9, 0.8, 0.6, 0.59, 0.4)), 1.0),
    ],
    ids=str,
)
def test_long_waits_match_uniformisation(law, service):
    alpha = abandonment_rates(law, ARRIVAL_RATE, None, 0, PLACES)
    joining = stats.norm.pdf(np.arange(PLACES), 370, 30) * (np.arange(PLACES) >= FIRST)
    joining /= joining.sum()
    waiting = WaitingCallers(
        joining=joining, service=np.full(PLACES, service), abandonment=alpha, smooth=True
    )
    seconds = min(waiting.served_moment(1), 200.0)
    found = waiting.served_within(seconds), waiting.abandoned_within(seconds)
    assert found == pytest.approx(uniformised(joining, service, alpha, seconds), abs=1e-7)
