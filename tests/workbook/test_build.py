import posixpath
import re
from xml.etree import ElementTree

import pytest
from pyopenvba import ExcelFile

from workbook import build, package
from workbook.calculation import evaluate, read
from workbook.comparison import differing_parts
from workbook.reference import SIMULATION_FUNCTION, reference
from xlqueue.excel.catalog import FUNCTIONS
from xlqueue.excel.setup.places import ADDIN, NO_MACROS, WORKBOOK, shipped
from xlqueue.excel.setup.trial import SIMULATED

STALE = "is stale: run `make workbook`"
MAIN_TYPES = {
    WORKBOOK: "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ADDIN: "application/vnd.ms-excel.addin.macroEnabled.main+xml",
}
both_files = pytest.mark.parametrize("name", [WORKBOOK, ADDIN])


def parts_of(name):
    return package.unzipped(shipped(name).read_bytes())


def edited(part, pattern, change):
    parts = parts_of(WORKBOOK)
    changed = re.sub(pattern, change, parts[part].decode(), count=1).encode()
    assert changed != parts[part]
    return differing_parts(parts, parts | {part: changed})


def scaled(factor):
    return lambda found: f"{found[1]}{float(found[2]) * factor!r}"


def test_the_workbook_is_not_stale():
    assert differing_parts(parts_of(WORKBOOK), build.build_workbook()) == [], f"{WORKBOOK} {STALE}"


def test_the_workbook_with_no_macros_is_not_stale():
    assert differing_parts(parts_of(NO_MACROS), build.build_no_macros()) == [], f"{NO_MACROS} {STALE}"


def test_the_addin_is_not_stale():
    assert differing_parts(parts_of(ADDIN), build.build_addin()) == [], f"{ADDIN} {STALE}"


def test_the_reference_is_not_stale():
    assert build.REFERENCE.read_text("utf-8") == reference(), f"docs/functions.md {STALE}"


@pytest.mark.parametrize(
    "part", ["xl/worksheets/sheet2.xml", "xl/worksheets/sheet8.xml", "xl/charts/chart1.xml"]
)
def test_a_figure_is_stale_past_its_last_digits(part):
    figure = r"(<v>|<c:v>)(0\.\d{9,})"
    assert edited(part, figure, scaled(1 + 1e-11)) == []
    assert edited(part, figure, scaled(1 + 1e-5)) == [part]


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/worksheets/sheet2.xml", "CC_PLAN", "CC_STAFF"),
        ("xl/worksheets/sheet8.xml", r"CC_SIMULATE\(360", "CC_SIMULATE(361"),
        ("xl/workbook.xml", "Calls that arrive", "Calls that come"),
    ],
)
def test_a_changed_formula_or_help_is_stale(part, old, new):
    assert edited(part, old, new) == [part]


def test_changed_vba_and_a_missing_part_are_stale():
    parts = parts_of(ADDIN)
    other = parts | {"xl/vbaProject.bin": parts["xl/vbaProject.bin"] + b"\0"}
    del other["xl/styles.xml"]
    assert set(differing_parts(parts, other)) == {"xl/vbaProject.bin", "xl/styles.xml"}


def test_the_saved_simulation_may_have_other_random_numbers_but_must_agree_with_a_new_one():
    book = read(shipped(WORKBOOK), data_only=True)
    title, area = next(book.defined_names[SIMULATED].destinations)
    rows = book[title][area]
    assert (
        edited("xl/worksheets/sheet8.xml", rf'(<c r="{rows[0][1].coordinate}".*?<v>)([^<]*)', scaled(1.01))
        == []
    )
    for row, (name, estimate, margin) in zip(
        rows, evaluate(FUNCTIONS[SIMULATION_FUNCTION].example), strict=True
    ):
        assert [row[0].value, row[1].value] == [name, pytest.approx(estimate, abs=3 * margin)]


@both_files
def test_every_part_is_well_formed_and_has_a_type(name):
    parts = parts_of(name)
    declared = ElementTree.fromstring(parts.pop("[Content_Types].xml"))
    types = {each.get("PartName") or each.get("Extension"): each.get("ContentType") for each in declared}
    assert {key[1:] for key in types if key.startswith("/")} <= parts.keys()
    type_of = {part: types.get(f"/{part}") or types[part.rpartition(".")[2]] for part in parts}
    assert type_of["xl/workbook.xml"] == MAIN_TYPES[name]
    assert type_of["xl/vbaProject.bin"] == "application/vnd.ms-office.vbaProject"
    # The ribbon's part has no type of its own.
    assert {part for part in parts if type_of[part] == "application/xml"} <= {"customUI/customUI14.xml"}
    for part in parts.keys() - {"xl/vbaProject.bin"}:
        ElementTree.fromstring(parts[part])


@pytest.mark.parametrize("name", [WORKBOOK, ADDIN, NO_MACROS])
def test_relationships_reach_every_part_and_nothing_outside(name):
    parts = parts_of(name)
    listings = {part for part in parts if part.endswith(".rels")}
    reached = set()
    for listing in listings:
        folder = posixpath.dirname(posixpath.dirname(listing))
        relationships = list(ElementTree.fromstring(parts[listing]))
        reached |= {posixpath.normpath(posixpath.join(folder, each.get("Target"))) for each in relationships}
        owner = parts.get(posixpath.join(folder, posixpath.basename(listing).removesuffix(".rels")), b"")
        assert set(re.findall(r'r:id="(\w+)"', owner.decode())) <= {each.get("Id") for each in relationships}
    assert reached == parts.keys() - listings - {"[Content_Types].xml"}


@both_files
def test_each_code_name_has_its_module(name):
    xml = b"".join(part for path, part in parts_of(name).items() if path.endswith(".xml")).decode()
    code_names = set(re.findall(r'<(?:sheetPr|workbookPr)[^>]* codeName="(\w+)"', xml))
    with ExcelFile(shipped(name)) as book:
        assert book.validate() == []
        ours = {"xlwings", "xlqueue_bridge", "xlqueue_functions", *["xlqueue_ribbon"] * (name == ADDIN)}
        assert set(book.module_names()) == code_names | ours


@both_files
def test_each_argument_has_its_help(name):
    root = ElementTree.fromstring(parts_of(name)["xl/workbook.xml"])
    described = {
        function.get("name"): [each.text for each in function[0]]
        for function in root.findall("{*}extLst/{*}ext/{*}definedNames/*")
    }
    assert described == {
        name: [each.help for each in function.arguments]
        for name, function in FUNCTIONS.items()
        if function.arguments
    }


def test_nothing_but_the_status_recalculates_on_opening():
    parts = parts_of(WORKBOOK)
    assert re.findall(rb"<calcPr[^>]*>", parts["xl/workbook.xml"]) == [b'<calcPr calcId="191029"/>']
    sheets = b"".join(part for path, part in parts.items() if path.startswith("xl/worksheets/")).decode()
    volatile = re.findall(r'<f[^>]* ca="1"[^>]*>([^<]*)', sheets)
    assert len(volatile) == 2
    assert all("CC_STATUS" in formula for formula in volatile)
    assert not re.search(r"\b(NOW|TODAY|OFFSET|INDIRECT|RAND)\(", sheets)


def test_no_formula_needs_an_excel_newer_than_2016():
    parts = parts_of(WORKBOOK)
    assert "xl/metadata.xml" not in parts
    assert not [path for path, part in parts.items() if b"_xlfn" in part]


@pytest.mark.parametrize("name", [WORKBOOK, NO_MACROS])
def test_no_text_in_a_formula_is_longer_than_excel_allows(name):
    sheets = b"".join(part for path, part in parts_of(name).items() if "worksheets/" in path).decode()
    formulas = " ".join(re.findall(r"<f(?: [^>]*)?>([^<]*)</f>", sheets))
    assert 100 < max(map(len, re.findall(r'"([^"]*)"', formulas))) <= 255


def test_saved_blanks_are_text_and_not_zero():
    cells = re.findall(
        r"<c ([^>]*)>(?:<f[^>]*>[^<]*</f>)?<v></v>", parts_of(WORKBOOK)["xl/worksheets/sheet3.xml"].decode()
    )
    assert cells
    assert all('t="str"' in attributes for attributes in cells)
