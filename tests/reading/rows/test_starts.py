"""Starts are near a change of the clocks on the nights that the timeline says, in its units."""

import math

import numpy as np
import pytest

from xlqueue.reading.rows.starts import Starts


def days_since_1970(date):
    return float(np.datetime64(date).astype(int))


@pytest.mark.parametrize(
    ("date", "weekday", "minutes", "is_near"),
    [
        (days_since_1970("2026-10-25"), math.nan, 239, True),
        (days_since_1970("2026-10-25"), math.nan, 240, False),
        (days_since_1970("2026-10-24"), math.nan, 23 * 60, True),
        (days_since_1970("2026-10-26"), math.nan, 60, False),
        (days_since_1970("2026-06-28"), math.nan, 60, False),
        (days_since_1970("2026-10-25"), math.nan, math.nan, False),
        (math.nan, 1, 60, True),
        (math.nan, math.nan, 60, True),
        (math.nan, math.nan, 12 * 60, False),
    ],
)
def test_nights_on_which_clocks_may_change(date, weekday, minutes, is_near):
    starts = Starts.of(*(np.array([value], dtype=float) for value in (date, weekday, minutes, math.nan)))
    assert starts.near_clock_change(np.array([0])).tolist() == [is_near]
