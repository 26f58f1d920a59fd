"""The oracle is counts drawn with a known error and bias."""

import numpy as np
import pytest

from xlqueue import OutOfRangeError, UnreadableError, estimate_forecast_error
from xlqueue.excel.udfs import CC_FORECAST_ERROR, CC_STATUS


def history(error, bias=0.0, size=5000):
    rng = np.random.default_rng(3)
    forecast = rng.uniform(10, 200, size).round()
    factor = rng.gamma(error**-2, error**2, size) if error else 1.0
    return forecast, rng.poisson(forecast * factor * (1 + bias)).astype(float)


def cells(values):
    return [[each] for each in values]


@pytest.mark.parametrize(("error", "margin"), [(0, 0.02), (0.1, 0.005), (0.3, 0.01)])
def test_chance_is_taken_out(error, margin):
    found = estimate_forecast_error(*history(error))
    assert (found.error, found.warnings) == (pytest.approx(error, abs=margin), ())


@pytest.mark.parametrize(("bias", "side"), [(0.15, "above"), (-0.15, "below")])
def test_a_bias_is_reported_and_counts_as_error(bias, side):
    forecast, actual = history(0.1, bias)
    found = estimate_forecast_error(forecast, actual)
    right = np.hypot(bias, 0.1 * (1 + bias)), bias, 0.1
    assert (found.error, found.bias, found.error_without_bias) == pytest.approx(right, abs=0.006)
    ranges = cells(forecast.tolist()), cells(actual.tolist())
    assert CC_FORECAST_ERROR(*ranges) == found.error
    assert f"{side} it" in CC_STATUS().splitlines()[2]
    table = dict(CC_FORECAST_ERROR(*ranges, True))
    assert (table["bias"], table["warnings"]) == (found.bias, *found.warnings)


def test_headers_blanks_and_closed_hours_are_passed_over():
    forecast, actual = [400.0] * 20, [360.0, 440.0] * 10
    ranges = (
        cells(["Forecast", *forecast, None, 0.0, 0.0, 90.0]),
        cells(["Actual", *actual, None, 0.0, 3.0, ""]),
    )
    table = dict(CC_FORECAST_ERROR(*ranges, True))
    assert (table["forecast_error"], table["intervals"]) == (pytest.approx(1200**0.5 / 400), 20)
    assert "only an actual: 1." in table["warnings"]
    assert "forecast of 0: 1." in table["warnings"]


@pytest.mark.parametrize(
    ("actual", "code", "reason"),
    [
        (cells([9.0] * 19 + [None]), "#NUM!", "is 19, too few"),
        (cells([0.0] * 20), "#NUM!", "Every actual is 0"),
        (cells([9.0] * 19 + [-1.0]), "#NUM!", "in row 20"),
        (cells([9.0] * 19 + ["lots"]), "#VALUE!", "in row 20"),
        (cells([9.0] * 19 + ["#REF!"]), "#REF!", "actual holds #REF!"),
        ([[9.0] * 20], "#VALUE!", "one shape"),
    ],
)
def test_bad_ranges_are_refused(actual, code, reason):
    assert CC_FORECAST_ERROR(cells([10.0] * 20), actual) == code
    assert reason in CC_STATUS().splitlines()[2]


def test_python_checks_its_arrays():
    with pytest.raises(UnreadableError, match="one shape"):
        estimate_forecast_error([10] * 30, [10] * 31)
    with pytest.raises(OutOfRangeError, match=r"At \[29\]: actual"):
        estimate_forecast_error([10] * 30, [10] * 29 + [-4])
