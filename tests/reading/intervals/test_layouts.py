import datetime as dt

import pytest

from tests.reading.intervals.reading import morning, rows_of, said, warned
from tests.wording import raises_printed
from xlqueue.errors import FileError

NEXT = {"calls": (10, 20, 30), "aht": (200, 210, 220)}
TWO_DAYS = morning() + morning("2026-03-18T", **NEXT)
TWO_QUEUES = morning(queue="Sales") + morning(queue="Care", **NEXT)
TIMES = [dt.time(8), dt.time(8, 30), dt.time(9)]
DAYS = [dt.date(2026, 3, 17), dt.date(2026, 3, 18)]

DAY_LAYOUTS = {
    "merged dates and subtotals": """
        Date,Time,Calls,AHT
        17/03/2026,08:00,100,300
        ,08:30,120,310
        ,09:00,90,290
        17/03/2026 Total,,310,301
        18/03/2026,08:00,10,200
        ,08:30,20,210
        ,09:00,30,220
        18/03/2026,,60,213
        Grand Total,,370,287
        Average,,61.7,255
    """,
    "a pivot table": """
        Row Labels,Sum of Calls,Average of AHT
        17/03/2026,310,300
        08:00,100,300
        08:30,120,310
        09:00,90,290
        18/03/2026,60,210
        08:00,10,200
        08:30,20,210
        09:00,30,220
        Grand Total,370,255
    """,
    "a table for each day": """
        Tuesday 17 March 2026
        Time,Calls,AHT
        08:00,100,300
        08:30,120,310
        09:00,90,290

        Wednesday 18 March 2026
        Time,Calls,AHT
        08:00,10,200
        08:30,20,210
        09:00,30,220
    """,
    "pages": """
        Interval report
        Start,Calls,AHT
        2026-03-17 08:00,100,300
        2026-03-17 08:30,120,310
        Page 1 of 2
        Interval report
        Start,Calls,AHT
        2026-03-17 09:00,90,290
        2026-03-18 08:00,10,200
        Start,Calls,AHT
        2026-03-18 08:30,20,210
        2026-03-18 09:00,30,220
        Rows:,6
    """,
    "export details and units": """
        Report,Abandoned and offered calls
        Generated,2026-03-20 10:13
        From,2026-03-17,To,2026-03-18
        Interval,30

        Date,Time,Calls,AHT
        ,hh:mm,count,min
        2026-03-17,08:00,100,5
        2026-03-17,08:30,120,5.166667
        2026-03-17,09:00,90,4.833333

        2026-03-18,08:00,10,3.333333
        2026-03-18,08:30,20,3.5
        2026-03-18,09:00,30,3.666667
        Source: the switch,,,
    """,
    "notes beside the table": """
        ,Start,Calls,AHT,,Shrinkage,30%
        ,2026-03-17 08:00,100,300,,Hours a week,37.5
        ,2026-03-17 08:30,120,310,,,
        ,2026-03-17 09:00,90,290,,,
        ,2026-03-18 08:00,10,200,,,
        ,2026-03-18 08:30,20,210,,,
        ,2026-03-18 09:00,30,220,,,
    """,
    "a column for each part of the start": """
        Year,Month,Day,Hour,Minute,Calls,AHT
        2026,3,17,8,0,100,300
        2026,3,17,8,30,120,310
        2026,3,17,9,0,90,290
        2026,3,18,8,0,10,200
        2026,3,18,8,30,20,210
        2026,3,18,9,0,30,220
    """,
    "a grid over a grid": """
        Calls offered
        ,Tue,Wed,Total
        Time,17/03/2026,18/03/2026,
        08:00,100,10,110
        08:30,120,20,140
        09:00,90,30,120
        Total,310,60,370

        AHT (mm:ss)
        Time,17/03/2026,18/03/2026
        08:00,05:00,03:20
        08:30,05:10,03:30
        09:00,04:50,03:40
    """,
    "a grid beside a grid": """
        Volume,,,,Handle time,,
        Time,17/03/2026,18/03/2026,,Time,17/03/2026,18/03/2026
        08:00,100,10,,08:00,300,200
        08:30,120,20,,08:30,310,210
        09:00,90,30,,09:00,290,220
    """,
    "days over pairs of columns": """
        ,17/03/2026,,18/03/2026,,Total,
        Time,Calls,AHT,Calls,AHT,Calls,AHT
        08:00,100,300,10,200,110,291
        08:30,120,310,20,210,140,296
        09:00,90,290,30,220,120,272
    """,
    "times across, a row for each measure": """
        Date,Measure,08:00,08:30,09:00,Total
        2026-03-17,Calls,100,120,90,310
        ,AHT,300,310,290,300
        2026-03-18,Calls,10,20,30,60
        ,AHT,200,210,220,210
    """,
    "a column that names the measure": """
        Time,Metric,2026-03-17,2026-03-18
        08:00,Calls offered,100,10
        08:00,Calls answered,99,9
        08:00,AHT,300,200
        08:30,Calls offered,120,20
        08:30,AHT,310,210
        09:00,Calls offered,90,30
        09:00,AHT,290,220
    """,
    "a week's date over weekdays": """
        Week commencing,Time,Tue calls,Tue AHT,Wed calls,Wed AHT
        16/03/2026,08:00,100,300,10,200
        16/03/2026,08:30,120,310,20,210
        16/03/2026,09:00,90,290,30,220
    """,
    "a sheet of calls and a sheet of handle times": {
        "Read me": [["Type the calls in the next sheet."], ["Owner", "Planning"]],
        "AHT": [[None, *DAYS], *zip(TIMES, (300, 310, 290), NEXT["aht"], strict=True)],
        "Forecast": [[], [None, *DAYS], *zip(TIMES, (100, 120, 90), NEXT["calls"], strict=True)],
        "Agents required": [[None, *DAYS], *zip(TIMES, (21, 24, 19), (3, 4, 6), strict=True)],
    },
    "sheets with times across": {
        "Calls": [["Day", *TIMES], [DAYS[0], 100, 120, 90], [DAYS[1], 10, 20, 30], ["Total", 110, 140, 120]],
        "AHT": [["Day", *TIMES], [DAYS[0], "5:00", "5:10", "4:50"], [DAYS[1], "3:20", "3:30", "3:40"]],
    },
    "a sheet for each day, and daily totals": {
        "Overview": [["Date", "Calls"], [DAYS[0], 310], [DAYS[1], 60]],
        "17.03.2026": [["Time", "Calls", "AHT"], *zip(TIMES, (100, 120, 90), (300, 310, 290), strict=True)],
        "18.03.2026": [["Time", "Calls", "AHT"], *zip(TIMES, *NEXT.values(), strict=True)],
    },
}


@pytest.mark.parametrize("name", DAY_LAYOUTS)
def test_two_days(read, name):
    assert rows_of(read(DAY_LAYOUTS[name])) == TWO_DAYS


def sheet(calls=(100, 120, 90), aht=(300, 310, 290)):
    starts = [dt.datetime.combine(DAYS[0], time) for time in TIMES]
    return [["Start", "Calls", "AHT"], *zip(starts, calls, aht, strict=True)]


QUEUE_LAYOUTS = {
    "merged names, and rows for all queues": """
        Skill,Start,Calls,AHT
        Sales,2026-03-17 08:00,100,300
        ,2026-03-17 08:30,120,310
        ,2026-03-17 09:00,90,290
        Sales Total,,310,300
        Care,2026-03-17 08:00,10,200
        ,2026-03-17 08:30,20,210
        ,2026-03-17 09:00,30,220
        All queues,2026-03-17 08:00,110,291
        ,2026-03-17 08:30,140,296
        ,2026-03-17 09:00,120,272
    """,
    "an unknown header": """
        Desk,Start,Calls,AHT
        Sales,2026-03-17 08:00,100,300
        Sales,2026-03-17 08:30,120,310
        Sales,2026-03-17 09:00,90,290
        Care,2026-03-17 08:00,10,200
        Care,2026-03-17 08:30,20,210
        Care,2026-03-17 09:00,30,220
    """,
    "sections": """
        Start,Calls,AHT
        Sales
        2026-03-17 08:00,100,300
        2026-03-17 08:30,120,310
        2026-03-17 09:00,90,290
        Care
        2026-03-17 08:00,10,200
        2026-03-17 08:30,20,210
        2026-03-17 09:00,30,220
    """,
    "a table for each": """
        Queue:,Sales
        Start,Calls,AHT
        2026-03-17 08:00,100,300
        2026-03-17 08:30,120,310
        2026-03-17 09:00,90,290
        Queue:,Care
        Start,AHT,Calls
        2026-03-17 08:00,200,10
        2026-03-17 08:30,210,20
        2026-03-17 09:00,220,30
    """,
    "names in the headers": """
        Start,Sales Calls,Sales AHT,Care Calls,Care AHT,Total Calls
        2026-03-17 08:00,100,300,10,200,110
        2026-03-17 08:30,120,310,20,210,140
        2026-03-17 09:00,90,290,30,220,120
    """,
    "names in the headers, under a group": """
        When,Figures,,,
        Start,Sales Calls,Sales AHT,Care Calls,Care AHT
        2026-03-17 08:00,100,300,10,200
        2026-03-17 08:30,120,310,20,210
        2026-03-17 09:00,90,290,30,220
    """,
    "names over the headers": """
        ,Sales,,,Care,,
        Start,Offered,Answered,AHT,Offered,Answered,AHT
        2026-03-17 08:00,100,1,300,10,1,200
        2026-03-17 08:30,120,1,310,20,1,210
        2026-03-17 09:00,90,1,290,30,1,220
    """,
    "names under the headers": """
        Start,Calls,,AHT,
        ,Sales,Care,Sales,Care
        2026-03-17 08:00,100,10,300,200
        2026-03-17 08:30,120,20,310,210
        2026-03-17 09:00,90,30,290,220
    """,
    "a sheet for each": {"Sales": sheet(), "Care": sheet(**NEXT), "Total": sheet((110, 140, 120))},
    "a column for each, on two sheets": {
        "Calls": [["Start", "Sales", "Care"], *sheet(aht=NEXT["calls"])[1:]],
        "AHT": [["Start", "Care", "Sales"], *sheet(NEXT["aht"])[1:]],
    },
}


@pytest.mark.parametrize("name", QUEUE_LAYOUTS)
def test_two_queues(read, name):
    assert rows_of(read(QUEUE_LAYOUTS[name])) == TWO_QUEUES


def test_a_grid_of_weekdays_goes_day_by_day(read):
    intervals = read("Hora;Lunes;Mar\n8:00;100;10\n8:30;120;cerrado\n9:00;90;-\n", aht=300)
    assert rows_of(intervals) == morning("Mon ", aht=[300] * 3) + morning(
        "Tue ", calls=(10, 0, 0), aht=[300] * 3
    )


def test_a_grid_headed_by_excels_day_numbers(read):
    intervals = read("Time,46098,46099\n0.333333,100,10\n0.354167,120,20\n0.375,90,30\n", aht=300)
    assert [row[:4] for row in rows_of(intervals)] == [row[:4] for row in TWO_DAYS]


def test_one_column_of_handle_times_serves_a_whole_grid(read):
    intervals = read("Time,Mon,Tue,AHT\n08:00,100,10,300\n08:30,120,20,310\n09:00,90,30,290\n")
    assert rows_of(intervals) == morning("Mon ") + morning("Tue ", calls=NEXT["calls"])


def test_bare_names_are_queues_with_a_warning(read):
    intervals = read("Time,Sales,Care,Total\n08:00,100,10,110\n08:30,120,20,140\n", aht=300)
    assert (intervals.queues, intervals.calls.tolist()) == (("Sales", "Care"), [100, 120, 10, 20])
    assert "taken as queues" in warned(intervals)


def test_merged_times(read):
    intervals = read("Time,Queue,Calls\n08:00,Sales,1\n,Care,2\n08:30,Sales,3\n,Care,4\n", aht=300)
    assert intervals.start_texts() == ["08:00", "08:00", "08:30", "08:30"]


def test_a_queue_may_have_total_in_its_name(read):
    intervals = read("Queue,Time,Calls\nTotal Care,08:00,1\nTotal Care,08:30,2\nSales,08:00,3\n", aht=300)
    assert intervals.queues == ("Total Care", "Sales")


def test_a_days_total_is_not_taken_for_midnight(read):
    rows = [f"2026-03-17 {hour}:00,{hour}" for hour in range(10, 18)]
    assert len(read("\n".join(["Start,Calls", *rows, "2026-03-17,108"]), aht=300)) == 8


def test_a_file_without_headers(read):
    assert read("2026-03-17 08:00,100\n2026-03-17 08:30,120\n", aht=300).calls.tolist() == [100, 120]
    text = "2026-03-17 08:00,100,300\n2026-03-17 08:30,120,310\n2026-03-17 09:00,90,290\n"
    with raises_printed(FileError, match="--column"):
        read(text, aht=300)
    assert rows_of(read(text, columns={"calls": "B", "aht": "C"})) == morning()


def test_sheets_of_weeks_are_one_queue(read):
    later = [[start + dt.timedelta(7), *numbers] for start, *numbers in sheet()[1:]]
    assert read({"Week 12": sheet(), "Week 13": [sheet()[0], *later]}).queues == ("",)


def test_a_hidden_sheet_is_read_only_when_named(read):
    book = {"Now": sheet(), "Old": sheet(**NEXT)}
    intervals = read(book, hidden=["Old"])
    assert rows_of(intervals) == morning()
    assert 'Hidden sheets not used: "Old"' in said(intervals)
    assert rows_of(read(book, hidden=["Old"], sheet="old")) == morning(**NEXT)


def test_a_table_that_is_passed_over_is_named(read):
    answered = [["Start", "Calls answered", "Note"], *sheet()[1:]]
    assert 'sheet "Care" at A2 was not planned' in warned(read({"Sales": sheet(), "Care": answered}))


def test_other_columns_are_kept_as_they_were(read):
    intervals = read("Time,Code,Calls,Code\n08:00,00123,1,=A1\n08:30,,2,x\nTotal,,3,\n", aht=300)
    assert {name: cells.cells() for name, cells in intervals.others.items()} == {
        "Code": ["00123", ""],
        "Code (D)": ["=A1", "x"],
    }


def test_unknown_words_are_queues_only_when_named(read):
    text = "Tijd;Aangeboden;Beantwoord\n08:00;10;9\n08:30;11;8\n"
    with raises_printed(FileError, match="calls=ONE,OTHER"):
        read(text, aht=300)
    intervals = read(text, aht=300, columns={"calls": "Aangeboden, Beantwoord"})
    assert (intervals.queues, intervals.calls.tolist()) == (("Aangeboden", "Beantwoord"), [10, 11, 9, 8])


def test_weekdays_by_their_initials(read):
    intervals = read("Time,S,M,T,W,T,F,S\n08:00,1,2,3,4,5,6,7\n08:30,1,2,3,4,5,6,7\n", aht=300)
    assert intervals.weekday[::2].tolist() == [6, 0, 1, 2, 3, 4, 5]


def test_a_closed_day_and_a_total_beside_two_rows_of_days(read):
    rows = [[None, "Tue", "Wed"], ["Time", *DAYS, "Total"], [TIMES[0], 1, None, 1], [TIMES[1], 2, None, 2]]
    assert read({"Week": rows}, aht=300).calls.tolist() == [1, 2, 0, 0]


def test_totals_in_a_column_that_has_no_role(read):
    rows = [
        f"{site},{time},{calls}"
        for time in ("08:00", "08:30")
        for site, calls in (("A", 1), ("B", 2), ("Total", 3))
    ]
    intervals = read("\n".join(["Site,Time,Calls", *rows, ",Peak,3"]), aht=300)
    assert (intervals.queues, intervals.calls.tolist()) == (("A", "B"), [1, 2, 1, 2])


def test_settings_above_a_grid(read):
    text = "Weekly staffing plan\nAHT (min): 5\nShrinkage,30%\n\n,Mon,Tue\n08:00,1,2\n08:30,3,4\n"
    intervals = read(text)
    assert intervals.aht.tolist() == [300] * 4
    assert "give --shrinkage 30%." in warned(intervals)
    assert read(text, aht=200).aht.tolist() == [200] * 4
