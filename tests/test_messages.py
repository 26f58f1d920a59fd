"""Check that every front door words a message in its own terms, and that no message can fail to be worded."""

import ast
import importlib
import pickle
import re
from pathlib import Path

import openpyxl
import pytest

import xlqueue
from xlqueue.cli import main
from xlqueue.cli.wording import COMMAND_LINE_WORDING, flag_of
from xlqueue.errors import FileError
from xlqueue.excel import udfs
from xlqueue.excel.buttons.open_sheet import OpenSheet, run_on_sheet
from xlqueue.excel.buttons.settings_sheet import SheetSettings
from xlqueue.excel.buttons.wording import RIBBON_WORDING
from xlqueue.excel.cells import PassedError
from xlqueue.excel.wording import CELL_WORDING
from xlqueue.messages import (
    HEADER,
    PYTHON_WORDING,
    Fix,
    JobName,
    Message,
    Placeholder,
    as_message,
    field_names,
    join_messages,
    with_place,
)
from xlqueue.reading.hints import ROLES

DOORS = (COMMAND_LINE_WORDING, PYTHON_WORDING, RIBBON_WORDING, CELL_WORDING)

#: A fix, then its phrase at each of DOORS. None is for a door that has no way to give it.
PHRASES = [
    (Fix("patience"), "--patience", "the argument patience", "the setting patience", "a patience"),
    (Fix("aht", 300), "--aht 300", "aht=300", "the setting aht = 300", "an aht of 300"),
    (Fix("lines", 20), "--lines 20", "lines=20", "the setting lines = 20", "the option lines=20"),
    (Fix("lines"), "--lines", "the argument lines", "the setting lines", "the option lines"),
    (
        Fix("max_abandon", "5%"),
        "--max-abandon 5%",
        'max_abandon="5%"',
        "the setting max_abandon = 5%",
        "a max_abandon of 5%",
    ),
    (
        Fix("within", "24 h"),
        '--within "24 h"',
        'within="24 h"',
        'the setting within = "24 h"',
        "a within of 24 h",
    ),
    (
        Fix("carry_over", True),
        "--carry-over",
        "carry_over=True",
        "the setting carry_over = true",
        "the option carry_over=true",
    ),
    (Fix("aht_unit", "ms"), "--aht-unit ms", 'aht_unit="ms"', "the setting aht_unit = ms", None),
    (
        Fix("profile", Placeholder("FILE")),
        "--profile FILE",
        "profile=FILE",
        "the setting profile = FILE",
        None,
    ),
    (Fix("range"), "--range", "the argument range", "a selection", None),
    (Fix("range", "A1:D97"), '--range "A1:D97"', 'range="A1:D97"', "a selection of A1:D97", None),
    (Fix("sheet", "May"), '--sheet "May"', 'sheet="May"', None, None),
    (Fix("shifts", "4h"), '--shift "4h"', 'shifts=["4h"]', None, None),
    (Fix("queue", "type"), '--queue "type"', None, "the setting queue = type", None),
    (Fix("wait_unit"), "--wait-unit", None, "the setting wait_unit", None),
    (Fix.column("calls"), "--column calls", 'columns["calls"]', "the setting calls_column", None),
    (Fix.column("aht", ""), '--column "aht="', 'columns={"aht": ""}', "the setting aht_column = none", None),
    (
        Fix.column("queue", HEADER),
        '--column "queue=HEADER"',
        'columns={"queue": "HEADER"}',
        "the setting queue_column = HEADER",
        None,
    ),
    (
        Fix.column("calls", "Calls in"),
        '--column "calls=Calls in"',
        'columns={"calls": "Calls in"}',
        'the setting calls_column = "Calls in"',
        None,
    ),
    (
        Fix.column("May!calls", "In"),
        '--column "May!calls=In"',
        'columns={"May!calls": "In"}',
        'the setting calls_column = "In"',
        None,
    ),
]


@pytest.mark.parametrize("row", PHRASES, ids=lambda row: row[1])
def test_each_door_words_a_fix_or_leaves_out_a_cure_that_it_lacks(row):
    fix, *phrases = row
    message = Message("It failed.", "Give {fix}.", fix=fix)
    expected = [f"It failed. Give {phrase}." if phrase else "It failed." for phrase in phrases]
    assert [door.word(message) for door in DOORS] == expected


@pytest.mark.parametrize(
    ("command", "phrases"),
    [
        ("plan", ["xlqueue plan", "xlqueue.plan", '"Staff this sheet"', "the command xlqueue plan"]),
        ("fit", ["xlqueue fit", "the command xlqueue fit", '"Fit this log"', "CC_FIT"]),
        (
            "simulate",
            ["xlqueue simulate", "xlqueue.simulate_plan", '"Simulate"', "the command xlqueue simulate"],
        ),
        ("shifts", ["xlqueue shifts", "xlqueue.plan_shifts", *["the command xlqueue shifts"] * 2]),
    ],
)
def test_each_door_words_a_job(command, phrases):
    assert [door.word_job(JobName(command)) for door in DOORS] == phrases


def test_a_phrase_that_starts_a_sentence_gets_a_capital_unless_it_is_typed():
    message = Message("{fix} is low. {fix} may rise.", fix=Fix("days"))
    assert RIBBON_WORDING.word(message) == "The setting days is low. The setting days may rise."
    assert str(message) == "The argument days is low. The argument days may rise."


def test_cures_are_dropped_with_their_fixes_at_any_depth():
    inner = Message("{total:.0f} calls.", "Give {fix} for {total}.", total=7.0, fix=Fix("sheet"), code="few")
    outer = Message("Odd: {inner}", "Or give {fix}.", inner=inner, fix=Fix("aht"))
    assert outer.fixes == [Fix("sheet"), Fix("aht")]
    assert (str(outer.without_cure()), outer.without_cure().fixes) == ("Odd: 7 calls.", [])
    assert outer.without_cure().has_code("few")
    usable = outer.without_cures_that_need(lambda fix: fix.setting == "sheet")
    assert str(usable) == "Odd: 7 calls. Or give the argument aht."


def test_a_message_cannot_be_put_in_an_f_string():
    with pytest.raises(TypeError):
        f"{Message('It failed.')}"


def write_csv(folder, rows):
    path = folder / "week.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in rows) + "\n")
    return path


def press_staff(folder, rows):
    return run_on_sheet("staffing", OpenSheet("week.xlsx", [str(folder)], "Week", rows), SheetSettings())


def text_of_report(path):
    cells = []
    for sheet in openpyxl.load_workbook(path):
        for row in sheet.values:
            cells += row
    return " ".join(map(str, cells))


def test_each_door_asks_for_a_missing_handle_time_in_its_own_terms(tmp_path, capsys):
    rows = [["Start", "Calls", "{odd} --total--"], ["08:00", 100, "x"], ["08:30", 120, "y"]]
    path = write_csv(tmp_path, rows)
    assert main(["plan", str(path)]) == 2
    with pytest.raises(FileError) as caught:
        xlqueue.plan(path)
    in_the_box = press_staff(tmp_path, rows).message
    for text, aht, column in (
        (capsys.readouterr().err, "--aht 300", '--column "aht=HEADER"'),
        (str(caught.value), "aht=300", 'columns={"aht": "HEADER"}'),
        (in_the_box, "the setting aht = 300", "the setting aht_column = HEADER"),
    ):
        assert f"as in {aht}, or name its column with {column}." in text
        assert '"{odd} --total--"' in text
    assert "\n\nNo column was recognised" in in_the_box
    assert "choose Settings" in in_the_box


def test_each_door_and_its_report_ask_for_patience_in_their_own_terms(tmp_path, capsys):
    rows = [["Start", "Calls", "AHT"], ["08:00", 100, 180], ["08:30", 120, 180]]
    path = write_csv(tmp_path, rows)
    assert main(["plan", str(path), "-o", str(tmp_path / "command.xlsx")]) == 0
    result = xlqueue.plan(path, tmp_path / "python.xlsx")
    pressed = press_staff(tmp_path, rows)
    for told, report, cure in (
        (capsys.readouterr().err, tmp_path / "command.xlsx", "Give --patience; xlqueue fit estimates"),
        (
            " ".join(result.warnings),
            tmp_path / "python.xlsx",
            "Give the argument patience; the command xlqueue fit",
        ),
        (pressed.message, pressed.report, 'Give the setting patience; "Fit this log" estimates'),
    ):
        assert cure in told
        assert cure in text_of_report(report)
    assert "Give a patience; CC_FIT estimates" in udfs.CC_CHECK(100, 30, 180, 0.8, 20)


def test_python_gets_plain_text_for_a_row_that_is_not_planned():
    table = {"queue": ["A", "B"] * 2, "start": ["08:00", "08:00", "08:30", "08:30"], "calls": [9, 8, 7, 6]}
    result = xlqueue.plan(table | {"aht": [180, None, 190, None]})
    assert result.problems[1].endswith("Add one, or give the argument aht.")
    assert result.intervals["note"][1] == result.problems[1]
    texts = [*result.understood, *result.warnings, *result.problems.values(), *result.intervals["note"]]
    assert set(map(type, texts)) == {str}


@pytest.mark.parametrize("text", ["{fix}", "{", "}}", "{0!r}", "--total--", "xlqueue fit", "the end"])
def test_a_users_own_text_stays_as_it_is(text):
    for door in DOORS:
        assert door.word(FileError(text).message) == text
        assert door.word(as_message(text).without_cure()) == text
        assert door.word(with_place(text, text)) == f"{text}: {text}"
        assert door.word(join_messages([text, "", text])) == f"{text} {text}"


@pytest.mark.parametrize(
    "error",
    [
        FileError(with_place("A1", Message("No.", "Give {fix}.", fix=Fix("aht", 300)))),
        PassedError("aht", "#N/A"),
    ],
)
def test_an_error_can_cross_between_processes(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


PACKAGE = Path(xlqueue.__file__).parent
#: Each module's syntax tree, by its path within the package. messages.py builds messages from others.
TREES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "messages.py"
}


def calls_of(function):
    """Yield each call of a function in the package, with its module's path."""
    for path, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == function:
                yield path, node


def first_literals_of(function):
    """Return the first arguments of a function's calls, where they are literals."""
    return {call.args[0].value for _, call in calls_of(function) if isinstance(call.args[0], ast.Constant)}


def literal_text(node, path):
    """Return the text of a literal, or of a module's constant that is one. Return None for anything else."""
    if isinstance(node, ast.Name):
        for statement in TREES[path].body:
            if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == node.id:
                node = statement.value
                break
    return node.value if isinstance(node, ast.Constant) else None


def test_every_message_is_literal_text_whose_fields_are_its_keywords():
    calls = list(calls_of("Message"))
    assert len(calls) > 100
    for path, call in calls:
        place = f"{path}, line {call.lineno}"
        templates = [literal_text(argument, path) for argument in call.args]
        assert None not in templates, place
        keywords = {keyword.arg for keyword in call.keywords} - {"code", "about"}
        assert set(field_names(" ".join(templates))) == keywords, place


def test_every_fix_and_job_is_real():
    flags = set()
    jobs = ("plan", "shifts", "simulate", "fit")
    for job in jobs:
        for parameter in importlib.import_module(f"xlqueue.cli.{job}").command.params:
            flags.update(parameter.opts)
    assert "--aht-unit" in set(map(flag_of, first_literals_of("Fix"))) <= flags
    assert "calls" in first_literals_of("Fix.column") <= set(ROLES)
    assert "fit" in first_literals_of("JobName") <= set(jobs)


def test_the_ribbon_can_give_every_setting_of_its_jobs_that_a_message_names():
    lacking = {setting for setting in first_literals_of("Fix") if RIBBON_WORDING.lacks(Fix(setting))}
    # Excel chooses the sheet and its encoding, and there is no button for shifts.
    assert lacking <= {"sheet", "encoding", "shifts", "daily", "time_limit"}


FLAG_OR_COMMAND = re.compile(r"(?<![\w!<-])--[a-z]|\bxlqueue (plan|read|shifts|simulate|fit|measures)\b")
#: The command line itself, and the installer, which is run only from there.
FOLDERS_OF_COMMANDS = ("cli/", "excel/setup/")
#: The strings that are meant as commands at every front door.
TRUE_COMMANDS = {
    # A report gives the command that repeats its run.
    ("report/common_sheets.py", '" --settings settings.toml'),
    ("report/simulation/describe.py", "simulate --days "),
    ("report/simulation/describe.py", " --repair"),
    ("report/simulation/describe.py", " --overtime"),
    # This tells a formula's user where a setting that they know from the command belongs.
    ("inputs/options.py", "deferred is a setting of `xlqueue plan`. In a formula, use CC_BACKOFFICE."),
}


def strings_of(tree):
    """Yield a module's strings, and the literal parts of its f-strings, but not its docstrings."""
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            yield node.value


def test_only_the_command_line_speaks_of_flags_and_commands():
    found = set()
    for path, tree in TREES.items():
        if not path.startswith(FOLDERS_OF_COMMANDS):
            found.update((path, text) for text in strings_of(tree) if FLAG_OR_COMMAND.search(text))
    assert found - TRUE_COMMANDS == set()
