import codecs
import sys
from pathlib import Path
from unittest.mock import MagicMock

import openpyxl
import pytest

from workbook.calculation import evaluate
from xlqueue.cli import main
from xlqueue.excel.setup import trial, windows
from xlqueue.excel.setup.finding import Finding
from xlqueue.excel.setup.install import install
from xlqueue.excel.setup.places import NO_MACROS, WORKBOOK, shipped

EXCEL = (r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe", "")
DEFENDER = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
RULES = DEFENDER + r"\Windows Defender Exploit Guard\ASR\Rules"
INTUNE = (DEFENDER + r"\Policy Manager", "ASRRules")
CHILD_PROCESSES = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
NEW_PROGRAMS = "01443614-cd74-433a-b99e-2ecdc07bfc25"
SECURITY = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel\Security"
POLICY = SECURITY.replace("Software", r"Software\Policies")
COMMON = POLICY.replace(r"Excel\Security", "Common")
NO_LOCATIONS = (POLICY + r"\Trusted Locations", "AllLocationsDisabled")
BANS = [
    ({(COMMON, "VBAOff"): "1"}, "VBA is turned off"),
    ({(COMMON.replace("CURRENT_USER", "LOCAL_MACHINE"), "VBAOff"): "1"}, "VBA is turned off"),
    ({(POLICY, "RequireAddinSig"): "1"}, "add-ins must be signed"),
    ({(POLICY.replace("Office", r"Cloud\Office"), "RequireAddinSig"): "1"}, "add-ins must be signed"),
    ({(SECURITY, "DisableAllAddins"): "1"}, "all add-ins are turned off"),
    ({(COMMON + r"\Security", "RequireAlwaysOnMacroSig"): "1"}, "load at start must be signed"),
    ({(POLICY, "VBAWarnings"): "3", NO_LOCATIONS: "1"}, "both turned off"),
    (
        {(POLICY, "RequireAddinSig"): "1", (COMMON, "VBAOff"): "1", NO_LOCATIONS: "1"},
        "(VBAOff); add-ins must",
    ),
    ({(RULES, CHILD_PROCESSES): "1"}, "child processes"),
    ({INTUNE: f"{NEW_PROGRAMS}=2|{CHILD_PROCESSES}=1"}, "Only IT"),
    ({(RULES, "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"): "6"}, "Win32 API calls"),
    ({(r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Windows\System", "DisableCMD"): "1"}, "cmd.exe"),
]


@pytest.fixture
def problems(profile, python, registry, monkeypatch, capsys):
    """Runs the doctor on a healthy Windows computer, less what the test has broken."""
    install(profile, python)
    registry[EXCEL] = r"C:\Program Files\Microsoft Office\root\Office16\EXCEL.EXE"
    monkeypatch.setattr(windows, "is_windows", lambda: True)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(trial, "check_in_excel", lambda profile: [Finding("Trial")])

    def problems():
        status = main(["excel", "doctor"])
        found = [line for line in capsys.readouterr().out.splitlines() if not line.startswith("ok")]
        assert status == bool(found)
        assert len(found) <= 1
        return "".join(found)

    return problems


def test_elsewhere_it_says_that_the_command_line_works(monkeypatch, capsys):
    monkeypatch.delenv("APPDATA", raising=False)
    monkeypatch.setattr(windows, "is_windows", lambda: False)
    assert main(["excel", "doctor"]) == 0
    assert "need Excel for Windows. The command line works" in capsys.readouterr().out


def test_a_healthy_computer_has_no_problems(problems):
    assert problems() == ""


def test_the_trial_in_excel_counts(problems, monkeypatch):
    monkeypatch.setattr(trial, "check_in_excel", lambda profile: [Finding("Trial", "wrong")])
    assert problems() == "PROBLEM  Trial: wrong"


def test_a_missing_addin(problems, profile):
    profile.addin.unlink()
    assert "is missing. Close Excel and run install.ps1" in problems()


def test_an_addin_of_another_version(problems, profile):
    profile.addin.write_bytes(b"older")
    assert "another version" in problems()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "no interpreter path"),
        (codecs.BOM_UTF8 + b'"INTERPRETER_WIN","python.exe"', "no interpreter path"),
        (b'"INTERPRETER_WIN","%LOCALAPPDATA%/gone/python.exe"', "which is gone"),
        (f'"INTERPRETER_WIN","{Path(__file__)}"'.encode("cp1252"), "not this Python"),
    ],
)
def test_a_wrong_interpreter_setting(problems, profile, content, said):
    profile.conf.write_bytes(content)
    assert said in problems()


def test_a_dll_that_is_gone_or_of_another_version(problems, python):
    dll = next(python.parents[1].glob("xlwings64*"))
    dll.rename(dll.with_name("xlwings64-0.30.0.dll"))
    assert f"{dll.name} should be in {dll.parent}. Antivirus" in problems()


def test_a_solver_that_does_not_load(problems, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlqueue.excel.udfs", None)
    assert "Solver: it does not load" in problems()


def test_python_from_the_store(problems, monkeypatch):
    monkeypatch.setattr(
        sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.13"
    )
    assert "Python: it comes from the Microsoft Store" in problems()


def test_a_name_outside_the_code_page(problems, monkeypatch):
    monkeypatch.setattr(windows, "code_page", lambda: "cp1251")
    assert "cannot spell" in problems()


def test_a_workbook_marked_as_downloaded(problems, profile):
    Path(f"{profile.workbooks / WORKBOOK}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    assert "tick Unblock" in problems()


def test_excel_from_the_store_with_no_registered_path(problems, profile, registry):
    del registry[EXCEL]
    (profile.local / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "Excel: it comes from the Microsoft Store" in problems()


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({EXCEL: ""}, "Excel: it is not installed"),
        (
            {EXCEL: r"C:\Program Files\WindowsApps\Microsoft.Office.Desktop.Excel\EXCEL.exe"},
            "Microsoft Store",
        ),
        ({(SECURITY, "VBAWarnings"): "4"}, "only from trusted locations"),
        ({NO_LOCATIONS: "1"}, "Choose Enable Macros"),
        ({INTUNE: f"{NEW_PROGRAMS}=1"}, 'python.exe" -I -m xlqueue'),
    ],
)
def test_a_problem_that_is_no_ban_on_the_addin(problems, registry, capsys, values, said):
    registry.update(values)
    assert said in problems()
    assert main(["excel", "install"]) == 1
    assert "but see PROBLEM above" in capsys.readouterr().out.splitlines()[-1]


@pytest.mark.parametrize(("values", "said"), BANS)
def test_a_ban_ends_the_install_with_the_workbook_that_needs_no_macros(
    problems, profile, registry, capsys, values, said
):
    registry.update(values)
    assert said in problems()
    assert main(["excel", "install"]) == 1
    output = capsys.readouterr()
    assert said in output.err
    assert "Start Excel" not in output.out
    assert "a policy blocks its add-in" in output.out.splitlines()[-1]
    assert f"{NO_MACROS} in {profile.workbooks}" in output.out.splitlines()[-1]
    main(["excel", "doctor"])
    assert NO_MACROS in capsys.readouterr().err.splitlines()[-1]


def test_the_script_gets_the_last_line_as_a_file(problems, registry, tmp_path, capsys):
    verdict = tmp_path / "verdict.txt"
    assert main(["excel", "install", "--verdict", str(verdict)]) == 0
    assert verdict.read_text("utf-8").startswith("xlqueue is installed. Start Excel")
    assert "xlqueue is installed" not in capsys.readouterr().out
    registry[COMMON, "VBAOff"] = "1"
    assert main(["excel", "install", "--verdict", str(verdict)]) == 1
    assert "Zoë O'Brien" in verdict.read_text("utf-8")


def test_the_script_gets_no_file_if_nothing_was_installed(problems, python, tmp_path):
    next(python.parents[1].glob("xlwings64*")).unlink()
    assert main(["excel", "install", "--verdict", str(tmp_path / "verdict.txt")]) == 2
    assert not (tmp_path / "verdict.txt").exists()


@pytest.mark.parametrize(
    "values",
    [
        {(RULES, CHILD_PROCESSES): "2", INTUNE: f"{CHILD_PROCESSES}=0"},
        {(SECURITY, "VBAWarnings"): "4", (POLICY, "VBAWarnings"): "2"},
        {(SECURITY, "RequireAddinSig"): "1", (POLICY, "RequireAddinSig"): "0"},
        {NO_LOCATIONS: "1", (POLICY, "VBAWarnings"): "1"},
    ],
)
def test_auditing_and_overruled_settings_are_no_problem(problems, registry, values):
    registry.update(values)
    assert problems() == ""


@pytest.mark.filterwarnings("ignore:Print area")
class TestTrial:
    """Against a stand-in for Excel that gives back the saved figures."""

    @pytest.fixture
    def figures(self):
        saved = openpyxl.load_workbook(shipped(WORKBOOK), data_only=True)
        return {sheet.title: [list(row) for row in sheet.values] for sheet in saved}

    @pytest.fixture
    def excel(self, figures, monkeypatch):
        excel = MagicMock()
        book = excel.books.open.return_value
        book.sheets = [MagicMock() for _ in figures]
        for sheet, (title, rows) in zip(book.sheets, figures.items(), strict=True):
            sheet.name, sheet.range().options().value = title, rows
        book.names[trial.STATUS].refers_to_range.value = "the reason"
        excel.books.add().sheets[0].range().options().value = evaluate(trial._PAPER_FORMULA)[0][0]
        excel.__enter__.return_value, excel.__exit__.return_value = excel, False
        monkeypatch.setattr(trial.xlwings, "App", lambda visible: excel)
        return excel

    def problems(self, profile):
        return [finding.problem for finding in trial.check_in_excel(profile)]

    def test_it_recalculates_a_copy_and_allows_other_random_numbers(self, profile, excel, figures):
        simulated = next(row for row in figures["Functions"] if str(row[2]).startswith("=CC_SIMULATE"))
        simulated[4] = simulated[30] = 0.5
        assert self.problems(profile) == ["", ""]
        excel.api.CalculateFull.assert_called_once()
        assert excel.books.open.call_args.args[0] != str(shipped(WORKBOOK))

    @pytest.mark.parametrize("wrong", ["#N/A", 45.0])
    def test_it_names_a_wrong_figure_and_the_status(self, profile, excel, figures, wrong):
        figures["Calculator"][3][5] = wrong
        assert (
            f"'Calculator'!F4 is {wrong}, not 44. CC_STATUS() says: the reason" in self.problems(profile)[0]
        )

    def test_it_notices_an_addin_that_does_not_answer(self, profile, excel):
        excel.books.add().sheets[0].range().options().value = "#NAME?"
        assert "is #NAME?, not 104" in self.problems(profile)[1]

    def test_an_excel_that_fails_is_a_finding_and_is_closed(self, profile, excel):
        excel.books.open.side_effect = RuntimeError("Call was rejected")
        assert "Call was rejected" in self.problems(profile)[0]
        excel.__exit__.assert_called_once()
