"""Describe the made-up contact centre with which the workbooks open: half-hours from 08:00 to 20:00."""

from typing import NamedTuple

from xlqueue.units import MINUTES_A_DAY, MINUTES_AN_HOUR


class ExampleDay(NamedTuple):
    """One day of the example's week."""

    #: The day's calls in an interval, as a share of Monday's.
    share_of_monday: float
    #: The intervals in which the centre is open, counted from 0 at 08:00.
    open_intervals: range
    #: The mean handle time, in seconds.
    aht: int


class ExampleMonth(NamedTuple):
    """One month of the example's year."""

    calls: int
    open_days: int


INTERVAL_MINUTES = 30
_OPENING_MINUTE = 8 * MINUTES_AN_HOUR

# fmt: off
#: The calls in each of Monday's intervals.
MONDAY_CALLS = (
    84, 126, 188, 241, 276, 289, 281, 262, 238, 221, 224, 239,
    252, 255, 243, 226, 204, 181, 157, 131, 106, 82, 61, 44,
)
#: The mean handle time in each of Monday's intervals, in seconds.
HANDLE_TIMES = (
    265, 270, 280, 290, 295, 300, 300, 295, 290, 285, 285, 290,
    295, 300, 300, 305, 305, 310, 310, 315, 320, 320, 325, 330,
)
#: The agents rostered in each of Monday's intervals. Shifts cannot follow the calls exactly, so there are
#: too few in the morning rush and at lunch, and too many in the afternoon.
ROSTER = (
    24, 34, 48, 58, 66, 74, 74, 70, 58, 52, 54, 62,
    68, 70, 70, 64, 60, 54, 48, 42, 34, 28, 22, 20,
)
# fmt: on

WEEK = {
    "Mon": ExampleDay(share_of_monday=1.0, open_intervals=range(24), aht=295),
    "Tue": ExampleDay(share_of_monday=0.9, open_intervals=range(24), aht=290),
    "Wed": ExampleDay(share_of_monday=0.85, open_intervals=range(24), aht=290),
    "Thu": ExampleDay(share_of_monday=0.83, open_intervals=range(24), aht=285),
    "Fri": ExampleDay(share_of_monday=0.78, open_intervals=range(24), aht=280),
    "Sat": ExampleDay(share_of_monday=0.45, open_intervals=range(2, 18), aht=310),
    "Sun": ExampleDay(share_of_monday=0.28, open_intervals=range(4, 16), aht=320),
}

YEAR = {
    "Jan": ExampleMonth(calls=118_000, open_days=31),
    "Feb": ExampleMonth(calls=101_000, open_days=28),
    "Mar": ExampleMonth(calls=106_000, open_days=31),
    "Apr": ExampleMonth(calls=98_000, open_days=30),
    "May": ExampleMonth(calls=97_000, open_days=31),
    "Jun": ExampleMonth(calls=91_000, open_days=30),
    "Jul": ExampleMonth(calls=88_000, open_days=31),
    "Aug": ExampleMonth(calls=85_000, open_days=31),
    "Sep": ExampleMonth(calls=102_000, open_days=30),
    "Oct": ExampleMonth(calls=109_000, open_days=31),
    "Nov": ExampleMonth(calls=117_000, open_days=30),
    "Dec": ExampleMonth(calls=112_000, open_days=29),
}
#: The mean handle time in every month, in seconds.
YEAR_AHT = 295
FULL_TIME_HOURS_A_WEEK = 37.5

#: The emails that arrive in each open hour.
EMAILS = (70, 95, 80, 60, 45, 50, 55, 40, 30, 15)
#: The agents who work on emails in each open hour.
EMAIL_AGENTS = (4, 4, 5, 5, 5, 6, 6, 7, 7, 7)

#: The targets and other inputs with which the sheets for calls start, by the name of their cell.
TARGETS = {
    "target": 0.8,
    "within": 20,
    "patience": "lognormal(180, scv=1.5)",
    "max_abandon": 0.05,
    "max_occupancy": 0.9,
    "shrinkage": 0.3,
    "options": None,
}


def start_times() -> list[float]:
    """Return the start of each of Monday's intervals as an Excel time, which is a fraction of a day."""
    intervals = range(len(MONDAY_CALLS))
    return [(_OPENING_MINUTE + interval * INTERVAL_MINUTES) / MINUTES_A_DAY for interval in intervals]
