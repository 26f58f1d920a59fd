import numpy as np
import pytest

from xlqueue.errors import OutOfRangeError
from xlqueue.fitting import fit_handle_time
from xlqueue.queueing.distributions import Fixed, Gamma, Lognormal


@pytest.mark.parametrize("law", [Lognormal(300, 2.0), Gamma(300, 0.5), Gamma(300, 2.0), Fixed(300)], ids=str)
def test_the_mean_and_shape_are_recovered_and_a_long_tail_is_kept(law):
    fit = fit_handle_time(law.sample(np.random.default_rng(1), 50_000))
    assert type(fit.shape) is type(law)
    assert (fit.mean, fit.shape.mean, fit.shape.scv) == pytest.approx((300, 1, law.scv), rel=0.1)
    assert (fit.outliers, fit.warnings) == ((), ())


def test_absurd_and_missing_handle_times_are_left_out_and_reported():
    real = Lognormal(200, 1.0).sample(np.random.default_rng(1), 1000)
    fit = fit_handle_time([*real, 0, 0, 28_800, 86_399])
    assert (fit.calls, fit.mean, fit.outliers) == (1000, pytest.approx(real.mean()), (86_399, 28_800))
    assert f"would be {(real.sum() + 115_199) / 1002:.1f} s" in fit.warnings[0]
    assert fit.notes[0].endswith(": 2.")


def test_a_few_long_calls_among_many_short_ones_are_not_absurd():
    assert fit_handle_time([30] * 970 + [1500] * 30).mean == pytest.approx(74.1)


def test_few_handle_times_give_a_warning_and_none_an_error():
    assert "Only 3" in fit_handle_time([100, 200, 300]).warnings[0]
    with pytest.raises(OutOfRangeError, match="Fewer than two"):
        fit_handle_time([0, 0, 50])
