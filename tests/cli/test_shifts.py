import csv
import os

import pytest

from xlqueue.cli import main
from xlqueue.rostering import programme

FLAGS = ["--aht", "180", "--shift", "4h", "--shift", "2h"]


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "day.csv"
    rows = (f"2026-03-02 {hour:02}:00,{calls}" for hour, calls in enumerate((60, 200, 200, 60), 8))
    path.write_text("\n".join(["Start,Calls", *rows]))
    return path


def test_the_printed_table_is_not_spoilt_by_the_solver(file, capfd, monkeypatch):
    quiet = programme.milp
    monkeypatch.setattr(
        programme, "milp", lambda *given, **named: os.write(1, b"noise") and quiet(*given, **named)
    )
    assert main(["shifts", str(file), *FLAGS, "-o", "-"]) == 0
    out, err = capfd.readouterr()
    assert out.splitlines() == [
        "queue,shift,start,end,break_start,agents,paid_hours,cost,break_end",
        ",4h,2026-03-02T08:00:00,2026-03-02T12:00:00,,5,20,20,",
        ",2h,2026-03-02T09:00:00,2026-03-02T11:00:00,,9,18,18,",
    ]
    assert "The cost is 38, and the proven bound is 38" in err
    assert "not named people" in err


def test_the_report_is_written_beside_the_file(file, capsys):
    assert main(["shifts", "--daily", str(file), *FLAGS]) == 0
    assert (file.parent / "day-shifts.xlsx").exists()
    assert "against the 38 of covering" in capsys.readouterr().out


def test_the_intervals_as_csv_go_straight_into_simulate(file, capsys):
    roster = str(file.parent / "roster.csv")
    assert main(["shifts", str(file), "--aht", "180", "--shift", "4h", "--intervals", "-o", roster]) == 0
    capsys.readouterr()
    assert main(["simulate", roster, "--days", "2", "-o", "-"]) == 0
    assert [row["scheduled"] for row in csv.DictReader(capsys.readouterr().out.splitlines())] == ["14"] * 4


def test_a_run_out_of_time_says_how_far_it_may_be_from_the_best(tmp_path, capsys):
    (file := tmp_path / "day.csv").write_text("Start,Calls\n00:00,1\n08:00,1\n16:00,1")
    assert main(["shifts", str(file), "--aht", "180", "--shift", "16h", "--time-limit", "0", "-o", "-"]) == 0
    assert "up to 16 (33.33%) less" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "No shift is given"),
        (["--shift", "8"], "with a unit"),
        (["--shift", "5h"], "08:00 to 12:00 on Mon"),
    ],
)
def test_nothing_is_written_without_a_roster(file, capsys, flags, words):
    assert main(["shifts", str(file), "--aht", "180", *flags]) == 2
    assert words in capsys.readouterr().err
    assert list(file.parent.iterdir()) == [file]


def test_a_row_that_is_not_planned_exits_with_1(file):
    file.write_text(file.read_text().replace(",200", ",-200", 1))
    assert main(["shifts", str(file), *FLAGS, "-o", "-"]) == 1
