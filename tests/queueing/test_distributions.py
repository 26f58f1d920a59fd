import math

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

from xlqueue.numerics.special_functions import log_exp_series, log_lower_gamma
from xlqueue.queueing.distributions import (
    Curve,
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Lognormal,
    Uniform,
    Weibull,
)

IN_SCIPY = {
    Exponential(120): stats.expon(scale=120),
    Lognormal(120, 1.5): stats.lognorm(math.sqrt(math.log(2.5)), scale=120 / math.sqrt(2.5)),
    Gamma(120, 0.25): stats.gamma(4, scale=30),
    Gamma(120, 2): stats.gamma(0.5, scale=240),
    Weibull(120, 0.5): stats.weibull_min(0.5, scale=60),
    Uniform(30, 900): stats.uniform(30, 870),
}
CURVE = Curve((10, 60, 100, 300), (0.96, 0.82, 0.82, 0.3))
LAWS = [*IN_SCIPY, Hyperexponential(120, 3), Hyperexponential(120, 3, 0.95), CURVE, Fixed(90)]
TIMES = np.array([0.5, 20, 75, 250, 800])


@pytest.mark.parametrize("law", IN_SCIPY, ids=str)
def test_laws_match_scipy(law):
    other = IN_SCIPY[law]
    assert (law.mean, law.scv) == pytest.approx((other.mean(), other.var() / other.mean() ** 2))
    assert law.survival(TIMES) == pytest.approx(other.sf(TIMES), rel=1e-11)
    assert law.hazard(TIMES) == pytest.approx(other.pdf(TIMES) / other.sf(TIMES), rel=1e-10)


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_limited_mean_and_hazard_integrate_and_differentiate_the_survival(law):
    for time in TIMES:
        kinks = [kink for kink in law.kinks if kink < time] or None
        area = integrate.quad(lambda x: law.survival(np.array([x]))[0], 0, time, points=kinks)[0]
        assert law.limited_mean(np.array([time]))[0] == pytest.approx(area, rel=1e-8)
    alive = TIMES[law.survival(TIMES) > 0]
    slope = (law.cumulative_hazard(alive + 1e-4) - law.cumulative_hazard(alive - 1e-4)) / 2e-4
    assert law.hazard(alive) == pytest.approx(slope, rel=1e-6, abs=1e-12)


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_samples_and_moments_agree_with_the_law(law):
    draws = law.sample(np.random.default_rng(0), 200_000)
    assert (draws[:, None] > TIMES).mean(axis=0) == pytest.approx(law.survival(TIMES), abs=0.004)
    assert draws.mean() == pytest.approx(law.mean, rel=0.02)
    second = np.exp(law.log_partial_moment(np.array([1e12]), 2))[0]
    assert second == pytest.approx(law.mean**2 * (1 + law.scv))


def test_a_curve_passes_through_its_points_and_keeps_its_last_hazard():
    assert CURVE.survival(np.array([*CURVE.times, 500])) == pytest.approx([*CURVE.shares, 0.3 * 0.3 / 0.82])


@pytest.mark.parametrize(("shape", "x"), [(0.5, 2000), (3, 1e6), (200, 1500), (10_000, 14_500), (10, 10)])
def test_the_upper_gamma_function_survives_underflow(shape, x):
    right = mp.log(mp.gammainc(shape, x, regularized=True)) + x
    assert log_exp_series(shape, np.array([float(x)]))[0] == pytest.approx(float(right), rel=1e-12)


@pytest.mark.parametrize(("shape", "x"), [(200, 0.01), (10_000, 6000), (3, 1e-200), (10, 10)])
def test_the_lower_gamma_function_survives_underflow(shape, x):
    right = mp.log(mp.gammainc(shape, 0, x, regularized=True))
    assert log_lower_gamma(shape, np.array([float(x)]))[0] == pytest.approx(float(right), rel=1e-12)
