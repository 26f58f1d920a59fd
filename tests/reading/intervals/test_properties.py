"""Random mixes of the habits that files have, against the intervals that they were written from."""

import csv
import datetime as dt
from contextlib import suppress

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.intervals.reading import rows_of
from tests.wording import printed
from xlqueue.errors import XlqueueError
from xlqueue.messages import Fix, Message, as_message, with_place
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import in_brief
from xlqueue.reading.read import read_intervals

HEADERS = [
    ["Date", "Interval", "Calls Offered", "Avg Handle Time", "Calls Answered", "Total"],
    ["Fecha", "Hora", "Recibidos", "TMO", "Atendidos", "Totales"],
    ["Datum", "Uhrzeit", "Anrufe", "Bearbeitungszeit", "Gesprächszeit", "Summe"],
    ["Jour", "", "Appels", "DMT", "Appels traités", "Total"],
]
TITLES = [
    [],
    [["Interval report"], []],
    [["Report:", "Abandoned calls"], ["Generated", "2026-03-20 10:13"], []],
]


def write(folder, rows, separator=",", encoding="utf-8"):
    with (folder / "calls.csv").open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return folder / "calls.csv"


@given(st.randoms(use_true_random=False))
def test_a_messy_file_gives_the_clean_files_intervals(tmp_path_factory, random):
    pick = random.choice
    date, time, calls, aht, look_alike, total = pick(HEADERS)
    minutes, first = (
        pick([5, 15, 30, 60]),
        dt.datetime(2026, random.randint(1, 12), 13, random.randint(0, 19)),
    )
    days = [[first + dt.timedelta(day, 60 * minutes * step) for step in range(4)] for day in range(3)]
    numbers = {
        start: (random.randint(10, 30_000) / 10, random.randint(180, 420)) for day in days for start in day
    }
    day_form = pick(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%a %d %b %Y"])
    time_form = pick(["%H:%M", "%H:%M:%S", "%I:%M %p", "%Hh%M"])
    marks = str.maketrans(",.", pick([",.", ".,", " ,"]))
    aht_form = pick(["{2}", "{0}:{1:02}", "00:{0:02}:{1:02}", "{0}m {1}s"])

    def cells(start):
        count, seconds = numbers[start]
        return [f"{count:,.1f}".translate(marks), aht_form.format(*divmod(seconds, 60), seconds)]

    def grid(title, part, turned):
        rows = [[date if turned else time, *(day[0].strftime(day_form) for day in days)]]
        rows += [
            [row[0].strftime(time_form), *(cells(start)[part] for start in row)]
            for row in zip(*days, strict=True)
        ]
        return [[title], *(zip(*rows, strict=True) if turned else rows), [total, 1, 2, 3], []]

    if pick([True, False]):
        rows = [[date, time, look_alike, calls, aht]]
        rows += [[start.strftime(day_form), start.strftime(time_form), 1, *cells(start)] for start in numbers]
        rows.append([total, "", 12, 999])
    else:
        rows = grid(calls, 0, turned := pick([True, False])) + grid(aht, 1, turned)
    path = write(
        tmp_path_factory.getbasetemp(),
        pick(TITLES) + rows,
        pick(",;\t|"),
        pick(["utf-8", "cp1252", "utf-16"]),
    )
    assert rows_of(read_intervals(path)) == [
        ("", f"{start:%Y-%m-%dT%H:%M}", minutes, *numbers[start]) for start in numbers
    ]


CELLS = [
    "",
    "x",
    "#N/A",
    "Total",
    "08:00",
    "08:30",
    "24:00",
    "Mon",
    "2026-03-17",
    "1",
    "-1",
    "1e300",
    "Calls",
    "Time",
]


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6),
    st.sampled_from([[], [["Time", "Calls"]]]),
)
def test_any_jumble_is_refused_or_gives_values_in_range(tmp_path_factory, rows, headers):
    with suppress(XlqueueError):
        intervals = read_intervals(
            write(tmp_path_factory.getbasetemp(), headers + rows), Hints(aht=300, minutes=30)
        )
        assert np.isin(intervals.calls[intervals.readable], [0, 1]).all()
        assert len(intervals.start_texts()) == len(intervals)


def test_remarks_that_are_alike_are_cut_short():
    alike = [
        Message(
            'The starts of "{name}" skip {count} intervals.',
            about=[f"Q{count}"],
            name=f"Q{count}",
            count=count,
        )
        for count in range(1, 100)
    ]
    assert list(map(printed, in_brief([*alike[:3], "Other.", "Other."]))) == [
        'The starts of "Q1" skip 1 intervals. (2 more like this: "Q2" and "Q3".)',
        "Other.",
    ]
    assert len(in_brief(alike, 3)) == 3


def test_remarks_that_ask_for_other_settings_or_quote_other_reasons_are_all_kept():
    remarks = [Message("Give {fix}.", fix=Fix.column(role)) for role in ("calls", "aht")]
    remarks += [with_place("A1", as_message(reason)) for reason in ("Too few.", "Too many.")]
    assert in_brief(remarks) == tuple(remarks)
