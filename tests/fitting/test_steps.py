import numpy as np
import pytest

from xlqueue.fitting import fit_patience
from xlqueue.inputs.distribution_text import format_distribution


def fit_of(patience, rng, digits=0):
    delay = rng.exponential(50, len(patience))
    return fit_patience(np.minimum(patience, delay).round(digits), patience < delay)


@pytest.mark.parametrize(("limit", "share"), [(30, 0.9), (45, 1.0), (120, 0.5), (20, 0.2)])
@pytest.mark.parametrize(("jitter", "digits"), [(0, 0), (1, 0), (0.3, 3)])
def test_a_time_out_is_named_and_kept_in_the_curve(limit, share, jitter, digits):
    rng = np.random.default_rng(limit)
    timer = np.where(rng.random(8000) < share, limit + jitter * rng.random(8000), np.inf)
    fit = fit_of(np.minimum(rng.exponential(300, 8000), timer), rng, digits)
    [step] = fit.steps
    assert limit <= step.first + 0.5 <= step.last + 0.5 <= limit + 2
    assert "time-out" in fit.warnings[0]
    seconds = limit + np.array([-1.0, 2, 30])
    truth = np.exp(-seconds / 300) * np.where(seconds > limit, 1 - share, 1)
    assert fit.curve.survival(seconds) == pytest.approx(truth, abs=0.04)
    assert len(format_distribution(fit.curve)) <= 255


def test_a_pile_of_one_caller_in_fifty_is_no_step():
    rng = np.random.default_rng(1)
    timer = np.where(rng.random(50_000) < 0.02, 150, np.inf)
    assert fit_of(np.minimum(rng.exponential(900, 50_000), timer), rng).steps == []


@pytest.mark.parametrize("calls", [200, 50_000])
@pytest.mark.parametrize("digits", [-1, 0, 3])
@pytest.mark.parametrize("shape", [0.3, 1, 5])
def test_smooth_patience_has_no_step(calls, digits, shape):
    rng = np.random.default_rng(calls)
    assert fit_of(60 * rng.weibull(shape, calls), rng, digits).steps == []
