import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.durations import parse_duration, parse_minutes
from xlqueue.inputs.kinds import Number
from xlqueue.inputs.numbers import number_in, parse_number, parse_share, parse_switch

FIVE_MINUTES = [
    300,
    300.0,
    " 300 ",
    "5:00",
    "0:05:00",
    "5 min",
    "5MIN",
    "300s",
    "4m 60s",
    "300000 ms",
    "300,0",
]
FIVE_MINUTES += [
    300 / 86400,
    datetime.time(0, 5),
    datetime.timedelta(minutes=5),
    datetime.datetime(1899, 12, 30, 0, 5),
]


@pytest.mark.parametrize("value", FIVE_MINUTES, ids=repr)
def test_every_way_to_write_five_minutes(value):
    assert parse_duration(value, "aht") == 300


@given(st.integers(1, 3599))
def test_durations_round_trip(seconds):
    minutes, rest = divmod(seconds, 60)
    forms = (
        seconds,
        seconds / 86400,
        f"{minutes}:{rest:02}",
        f"00:{minutes:02}:{rest:02}",
        f"{minutes} min {rest} s",
    )
    assert {parse_duration(form, "aht") for form in forms} == {seconds}


@pytest.mark.parametrize("value", [5 / 24, datetime.time(5, 0)])
def test_five_hours_typed_for_five_minutes_says_what_to_type(value):
    with pytest.raises(UnreadableError, match="type 0:05:00 or 300"):
        parse_duration(value, "aht")


@pytest.mark.parametrize(
    "value", [1 / 24, 0.999, "5:75", "1:75:00", "5 furlongs", "min", "-5:00", True, "", "1,200"]
)
def test_what_is_no_clear_duration_is_refused(value):
    with pytest.raises(UnreadableError, match="aht is"):
        parse_duration(value, "aht")


@pytest.mark.parametrize(
    ("value", "minutes"),
    [
        (30, 30),
        (30 / 1440, 30),
        (1 / 24, 60),
        ("0:30", 30),
        ("30:00", 30),
        ("1:00", 60),
        ("0:07:30", 7.5),
        ("2 h", 120),
    ],
)
def test_interval_lengths(value, minutes):
    assert parse_minutes(value, "minutes") == minutes


@pytest.mark.parametrize("value", [0.5, 15 / 24, "2:00", "7:30"])
def test_an_ambiguous_interval_length_is_refused(value):
    with pytest.raises(UnreadableError, match="not clearly"):
        parse_minutes(value, "minutes")


@pytest.mark.parametrize("value", [0.8, 80, "80%", " 80 % ", "0,8", "80", "80\N{NO-BREAK SPACE}%"])
def test_shares_agree(value):
    assert parse_share(value, "target") == 0.8


def test_a_bare_one_is_all_of_a_target_but_ambiguous_for_abandonment():
    assert INPUTS["max_occupancy"].parse(1) == 1
    assert [INPUTS["max_abandon"].parse(value) for value in ("1%", "100%", 2, "0.5%")] == [
        0.01,
        1,
        0.02,
        0.005,
    ]
    with pytest.raises(UnreadableError, match="1% or 100%"):
        INPUTS["max_abandon"].parse(1)


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "1e999", 10**400])
def test_numbers_that_are_not_finite_are_refused(value):
    with pytest.raises(OutOfRangeError):
        parse_number(value, "calls")


def test_switches():
    assert [parse_switch(value, "x") for value in (True, 1.0, "TRUE", "no", 0)] == [
        True,
        True,
        True,
        False,
        False,
    ]


@given(
    st.sampled_from([each for each in INPUTS.values() if isinstance(each.kind, Number)]),
    st.text("0123456789:.,%e-+ minhs") | st.floats() | st.text(),
)
def test_any_value_is_in_range_or_explained(quantity, value):
    try:
        assert quantity.kind.low <= quantity.parse(value) <= quantity.kind.high
    except XlqueueError as error:
        assert str(error).startswith(quantity.name)


@pytest.mark.parametrize("decimal", [".", ","])
def test_indian_grouping_is_read_whichever_decimal_mark_is_expected(decimal):
    assert number_in("1,23,456", decimal) == 123_456
    assert number_in("12,34,567.5", decimal) == 1_234_567.5
    assert number_in("1,23,456,5", decimal) is None
