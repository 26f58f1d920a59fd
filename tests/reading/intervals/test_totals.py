"""Files of daily, weekly and monthly totals, and the profiles that spread them."""

import numpy as np
import pytest

from tests.reading.formats.writing import write_text
from tests.wording import raises_printed
from xlqueue.errors import FileError
from xlqueue.reading.hints import Hints
from xlqueue.reading.read import read_profile, read_totals

MONTHS = ["2026-01-01", "2026-02-01", "2026-03-01"], [31, 28, 31]
WEEKS = ["2026-03-02", "2026-03-09", "2026-03-16"], [7, 7, 7]


def totals(folder, text):
    found = read_totals(write_text(folder, text), Hints())
    assert not found.problems
    assert set(found.time) == {-1}
    return found


@pytest.mark.parametrize(
    ("header", "labels", "right"),
    [
        ("Month", "Jan 2026|Feb 2026|Mar 2026", MONTHS),
        ("Period", "2026-01|2026-02|2026-03", MONTHS),
        ("", "Jan-26|Feb-26|Mar-26", MONTHS),
        ("Mes", "enero de 2026|febrero de 2026|marzo de 2026", MONTHS),
        ("Month", "01/2026|02/2026|03/2026", MONTHS),
        ("Month", "202601|202602|202603", MONTHS),
        ("Date", "2026-01-31|2026-02-28|2026-03-31", MONTHS),
        ("Month", "01/01/2026|01/02/2026|01/03/2026", MONTHS),
        ("Month", "1/1/2026|2/1/2026|3/1/2026", MONTHS),
        ("Year,Month", "2026,1|2026,2|2026,3", MONTHS),
        ("Year,Month", "2026,January|,February|,March", MONTHS),
        ("Period", "Feb 2028", (["2028-02-01"], [29])),
        ("Week commencing", "2026-03-02|2026-03-09|2026-03-16", WEEKS),
        ("Week ending", "2026-03-08|2026-03-15|2026-03-22", WEEKS),
        ("Week", "2026-W10|2026-W11|2026-W12", WEEKS),
        ("Week", "w/c 2 Mar 2026|w/c 9 Mar 2026|w/c 16 Mar 2026", WEEKS),
        ("Date", "2026-03-02|2026-03-09|2026-03-16", WEEKS),
        ("Date", "2026-03-02|2026-03-03|2026-03-06", (["2026-03-02", "2026-03-03", "2026-03-06"], [1, 1, 1])),
        ("Date", "2026-03-01", (["2026-03-01"], [1])),
        ("Día", "Lun|Mar|Mié", (["Mon", "Tue", "Wed"], [1, 1, 1])),
    ],
)
def test_periods(tmp_path, header, labels, right):
    found = totals(tmp_path, "\n".join([f"{header},Calls", *(f"{each},900" for each in labels.split("|"))]))
    assert (found.start_texts(), (found.minutes / 1440).tolist()) == right
    assert np.isnan(found.aht).all()


def test_months_with_no_year_follow_one_another(tmp_path):
    names = [
        "April",
        "May",
        "June",
        "July",
        "August",
        "September",
        "October",
        "November",
        "December",
        "January",
        "February",
        "March",
    ]
    found = totals(tmp_path, "\n".join(["Month,Calls", *(f"{name},900" for name in names), "Total,10800"]))
    assert (np.diff(found.date).astype(int) * 1440).tolist() == found.minutes[:-1].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "Queue,Month,Calls,AHT\nSales,Jan 2026,10,300\nSales,Feb 2026,20,300\n"
        "Care,Jan 2026,30,\nCare,Feb 2026,40,",
        "Month,Sales calls,Sales AHT,Care calls\nJan 2026,10,300,30\nFeb 2026,20,300,40",
        "Queue,Jan 2026,Feb 2026,Total\nSales,10,20,30\nCare,30,40,70\nTotal,40,60,100",
    ],
)
def test_queues(tmp_path, text):
    found = totals(tmp_path, text)
    assert (found.queues, np.bincount(found.queue_index, found.calls).tolist()) == (
        ("Sales", "Care"),
        [30, 70],
    )
    assert np.isnan(found.aht[found.queue_index == 1]).all()


def test_days_of_january_or_firsts_of_months(tmp_path):
    with raises_printed(FileError, match="--date-order"):
        totals(tmp_path, "Date,Calls\n01/04/2026,900\n01/05/2026,800\n")


def test_intervals_are_no_totals(tmp_path):
    with raises_printed(FileError, match="Leave out --profile"):
        totals(tmp_path, "Time,Calls\n08:00,1\n08:30,2\n")


@pytest.mark.parametrize("header", ["Calls", "Share", "% of day", "Weight", "Share of calls"])
@pytest.mark.parametrize("cells", [(0.1, 0.2, 0.3, 0.4), ("10%", "20%", "30%", "40%")])
def test_a_profile_may_be_shares(tmp_path, header, cells):
    rows = (f"{hour}:00,{cell}" for hour, cell in enumerate(cells, 8))
    found = read_profile(write_text(tmp_path, "\n".join([f"Time,{header}", *rows])), Hints())
    assert found.calls / found.calls.sum() == pytest.approx([0.1, 0.2, 0.3, 0.4])
