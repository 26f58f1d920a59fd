"""Totals whose periods are not plain days, weeks or months."""

import pytest

from tests.reading.intervals.reading import warned
from xlqueue.reading.wanted import TOTALS


def spans(totals):
    return list(zip(totals.start_texts(), (totals.minutes / 1440).tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Calls\n2027-03-01,2027-03-10,9000\n2027-03-11,2027-03-31,20000",
        "Start date,End date,Calls\n2027-03-01,2027-03-11,9000\n2027-03-11,2027-04-01,20000",
        "Date,Until,Calls\n03/01/2027,03/10/2027,9000\n03/11/2027,03/31/2027,20000",
    ],
)
def test_a_column_of_ends_gives_each_total_its_days(read, text):
    assert spans(read(text, wanted=TOTALS)) == [("2027-03-01", 10), ("2027-03-11", 21)]


def test_the_end_of_a_whole_report_is_no_end_of_a_row(read):
    text = "Date,End,Calls\n2027-03-01,2027-03-31,90\n2027-03-02,2027-03-31,80"
    assert spans(read(text, wanted=TOTALS)) == [("2027-03-01", 1), ("2027-03-02", 1)]


@pytest.mark.parametrize(
    "days", [("01-01", "04-01", "07-01"), ("03-01", "03-15", "03-29"), ("03-01", "03-11")]
)
def test_periods_that_leave_days_between_them_get_a_warning(read, days):
    text = "\n".join(["Date,Calls", *(f"2027-{day},900" for day in days)])
    assert "or more days apart" in warned(read(text, wanted=TOTALS))


def test_a_mistyped_total_is_not_taken_for_a_header(read):
    totals = read("Month,Calls\n2027-03,\n2027-04,x\n2027-05,1000", wanted=TOTALS)
    assert (len(totals), [problem.cell for problem in totals.problems.values()]) == (3, ["B3"])
