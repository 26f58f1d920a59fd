import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from scipy import stats

from xlqueue.errors import OutOfRangeError, XlqueueError
from xlqueue.fitting import fit_patience
from xlqueue.inputs.distribution_text import format_distribution, parse_patience
from xlqueue.queueing.distributions import Exponential, Fixed, Gamma, Hyperexponential, Lognormal, Weibull

SHORT = np.array([5.0, 10, 20, 30, 60, 120])


def log_of(law, calls, mean_wait=80.0):
    rng = np.random.default_rng(1)
    patience, offered = law.sample(rng, calls), rng.exponential(mean_wait, calls)
    return np.minimum(patience, offered), patience < offered


@pytest.mark.parametrize(
    "law",
    [
        Exponential(120),
        Weibull(150, 0.6),
        Lognormal(120, 1.5),
        Gamma(120, 0.5),
        Hyperexponential(120, 2, 0.4),
    ],
    ids=str,
)
def test_the_true_family_is_recovered_and_ranked_first(law):
    fit = fit_patience(*log_of(law, 30_000))
    assert type(fit.law("best")) is type(law)
    assert fit.law("best").survival(SHORT) == pytest.approx(law.survival(SHORT), abs=0.01)
    assert fit.curve.survival(SHORT) == pytest.approx(law.survival(SHORT), abs=0.01)
    assert not fit.warnings


@pytest.mark.parametrize(
    ("kind", "family"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm), ("gamma", stats.gamma)]
)
def test_fits_match_scipys_censored_maximum_likelihood(kind, family):
    waits, abandoned = log_of(Weibull(150, 0.8), 500)
    expected = family(*family.fit(stats.CensoredData.right_censored(waits, ~abandoned), floc=0))
    fit = fit_patience(waits, abandoned).fits[kind]
    assert fit.law.survival(SHORT) == pytest.approx(expected.sf(SHORT), abs=1e-4)
    log_likelihood = expected.logpdf(waits[abandoned]).sum() + expected.logsf(waits[~abandoned]).sum()
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-3)


def test_the_curve_lies_on_scipys_kaplan_meier_estimate_with_tied_waits():
    waits, abandoned = log_of(Lognormal(120, 1.5), 5000)
    waits = np.ceil(waits)
    curve = fit_patience(waits, abandoned).curve
    expected = stats.ecdf(stats.CensoredData.right_censored(waits, ~abandoned)).sf
    assert curve.shares == pytest.approx(expected.evaluate(curve.times), abs=5e-5)


def test_the_exponential_mean_is_the_time_waited_over_the_hang_ups():
    fit = fit_patience([0, 0, 10, 20, 30, 40], [True, False, True, False, True, False])
    assert fit.law("exponential") == Exponential(50)
    assert (fit.queued, fit.abandoned) == (4, 2)
    assert "no wait were left out: 1." in fit.notes[0]
    assert "balk=20.0%" in fit.notes[0]


def test_coarse_rounding_is_allowed_for():
    waits, abandoned = log_of(Gamma(60, 0.05), 20_000, mean_wait=2000)
    fit = fit_patience(np.round(waits / 20) * 20, abandoned)
    # Taken at face value, the rounded waits would have an scv of 0.059.
    assert fit.law("gamma").scv == pytest.approx(0.05, rel=0.04)
    assert any("rounded to 20 s" in note for note in fit.notes)


@pytest.mark.parametrize("in_the_menu", [0, 5000])
@pytest.mark.parametrize("law", [Weibull(150, 0.6), Gamma(150, 2), Lognormal(150, 8)], ids=str)
def test_hang_ups_whose_wait_rounds_to_nothing_do_not_bend_a_family(law, in_the_menu):
    waits, abandoned = log_of(law, 60_000)
    fit = fit_patience(
        np.append(waits.round(), np.zeros(in_the_menu)), np.append(abandoned, np.ones(in_the_menu))
    )
    assert type(fit.law("best")) is type(law)
    assert fit.law("best").survival(SHORT) == pytest.approx(law.survival(SHORT), abs=0.007)


def test_a_family_has_no_more_hang_ups_at_once_than_the_log():
    rng = np.random.default_rng(1)
    # So steep a start would be fitted best by a gamma in which most callers leave unseen.
    patience, offered = 0.5 + rng.pareto(0.3, 5000), rng.exponential(80, 5000)
    fit = fit_patience(
        np.append(np.minimum(patience, offered).round(), 0), np.append(patience < offered, True)
    )
    assert fit.law("gamma").survival(np.array([5.0])) == pytest.approx(np.mean(patience > 5), abs=0.15)


def test_the_curve_keeps_a_sudden_drop():
    curve = fit_patience(*log_of(Fixed(47), 5000)).curve
    assert curve.survival(np.array([46.0, 47.0])) == pytest.approx([1, 0], abs=1e-3)


def test_the_curve_levels_off_where_the_log_does_but_has_nobody_wait_for_ever():
    waits, abandoned = log_of(Hyperexponential(7e5, 1.8571, 0.3), 20_000)
    curve = fit_patience(waits, abandoned & (waits < 100)).curve
    assert curve.survival(np.array([150.0])) == pytest.approx(curve.shares[-1], abs=0.005)
    assert curve.never_share == 0


def test_few_hang_ups_give_a_warning_and_only_the_simplest_fits():
    fit = fit_patience(np.arange(1.0, 21), np.arange(20) % 5 == 0)
    assert list(fit.fits) == ["exponential"]
    # 2 × 210 s over the chi-squared quantiles for 8 degrees of freedom, 17.53 and 2.18.
    assert "from 24 to 193 s" in fit.warnings[0]
    with pytest.raises(OutOfRangeError, match="needs 10 calls"):
        fit.law("weibull")


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda waits, abandoned: (waits[abandoned], abandoned[abandoned]), "Every call that waited hung up"),
        (lambda waits, abandoned: (np.append(waits[1:], 86_399), abandoned), "longest 86,399 s"),
        (lambda waits, abandoned: (waits * 1000, abandoned), "milliseconds"),
    ],
)
def test_a_suspect_log_gives_a_warning(change, warning):
    [found] = fit_patience(*change(*log_of(Exponential(120), 1000))).warnings
    assert warning in found


@pytest.mark.parametrize(
    ("waits", "abandoned", "message"),
    [
        ([], [], "No call waited"),
        ([0, 0], [1, 0], "No call waited"),
        ([0, 100, 200], [1, 0, 0], "likely to be over 100 s"),
        ([5, -1], [1, 0], "-1 for call 2"),
        ([5, np.nan], [1, 0], "nan for call 2"),
        ([5, 6], [1], "1 values for 2 calls"),
        ([5, 6], [1, 2], "True or False"),
        ([5, 6], ["HANG", "AGENT"], "Give True or False"),
    ],
)
def test_a_log_that_cannot_be_fitted_is_refused(waits, abandoned, message):
    with pytest.raises(XlqueueError, match=message):
        fit_patience(waits, abandoned)


def test_an_unknown_kind_lists_the_kinds():
    with pytest.raises(XlqueueError, match="curve, best, exponential"):
        fit_patience([5], [True]).law("normal")


@settings(max_examples=20, phases=[Phase.explicit, Phase.generate])
@example([(1, True, 19), (4046, False, 3)])
@example([(1, True, 19), (8184, False, 3)])
@given(
    st.lists(
        st.tuples(st.floats(0, 1e6) | st.integers(0, 300), st.booleans(), st.integers(1, 40)),
        min_size=1,
        max_size=30,
    )
)
def test_every_fit_of_any_log_is_short_text_that_reads_back(groups):
    waits, abandoned, counts = zip(*groups, (7, True, 1), strict=True)
    fit = fit_patience(np.repeat(waits, counts), np.repeat(abandoned, counts))
    for law in (fit.curve, *(each.law for each in fit.fits.values())):
        text = format_distribution(law)
        assert len(text) <= 255
        assert parse_patience(text).survival(SHORT) == pytest.approx(law.survival(SHORT), abs=1e-6)
        assert law.never_share == 0
