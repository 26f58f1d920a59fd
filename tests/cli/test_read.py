import tomllib

from tests.reading.formats.writing import write_book, write_text
from xlqueue.cli import main

ROWS = [["Skill", "Time", "Offered", "AHT (min)", "Note"], ["A", "08:00", 10, 5, "x"], ["A", "08:30", 30, 7]]


def test_it_shows_the_reading_and_the_settings_that_pin_it(tmp_path, capsys):
    daily = [["Date", "Calls"], ["2026-03-17", 40], ["2026-03-18", 50]]
    assert main(["read", str(write_book(tmp_path, {"Plan": ROWS, "Days": daily}))]) == 0
    text = capsys.readouterr().out
    lines = [" ".join(line.split()) for line in text.splitlines()]
    for line in (
        "Table Plan!A1:E3:",
        "D AHT (min) aht minutes its header",
        "E Note not used",
        "A 2 40 390 s",
    ):
        assert line in lines
    assert "A 08:00 10 30 min 300 s" in lines
    assert "Table Days!A1:B3 is left out." in text
    pins = tomllib.loads(text[text.index("# Settings") :])
    assert (pins["range"], pins["aht_unit"], pins["columns"]["calls"]) == ("Plan!A1:E", "min", "Offered")


def test_the_tables_are_shown_before_a_question(tmp_path, capsys):
    assert main(["read", str(write_text(tmp_path, "Time,Foo,Bar\n08:00,1,2\n08:30,3,4\n"))]) == 2
    shown = capsys.readouterr()
    assert "Table A1:C3" in shown.out
    assert "--column" in shown.err


def test_bad_rows_are_listed(tmp_path, capsys):
    assert main(["read", str(write_text(tmp_path, "Time,Calls\n08:00,1\n08:30,x\n")), "--aht", "300"]) == 1
    assert 'B3: Calls is "x"' in capsys.readouterr().out


def test_with_a_profile_the_file_is_totals(tmp_path, capsys):
    assert (
        main(["read", str(write_text(tmp_path, "Month,Calls\nJan 2026,900\n")), "--profile", "day.csv"]) == 0
    )
    assert "total of a month" in capsys.readouterr().out


def test_a_column_of_queues_is_shown_and_pinned_even_if_its_header_ends_in_a_quote(tmp_path, capsys):
    header = 'Colour "X"'
    rows = [[colour, time, 10, 300] for colour in ("red", "blue") for time in ("08:00", "08:30")]
    assert main(["read", str(write_book(tmp_path, {"Plan": [[header, "Time", "Calls", "AHT"], *rows]}))]) == 0
    _, _, pins = capsys.readouterr().out.partition("for --settings.")
    assert tomllib.loads(pins)["columns"]["queue"] == header
