"""Test the reading of CSV, web pages and Excel 2003 XML, and the refusal of files that are no tables."""

import pytest

from tests.reading.formats.writing import write_text
from tests.wording import printed
from xlqueue.errors import FileError
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import read_durations
from xlqueue.reading.formats import files
from xlqueue.reading.formats.files import read_sheets
from xlqueue.reading.formats.limits import MAX_ROWS
from xlqueue.reading.logs.sheet_tables import read_table

CELLS = [["Cola", "Hora", "Llamadas"], ["Señal", "08:00", "12,5"], ["Atención", "08:30", "7"]]
TEXT = "Cola;Hora;Llamadas\nSeñal;08:00;12,5\nAtención;08:30;7\n"


def cells_of(path, **options):
    """Return the text of the filled cells in each row of a file's only sheet, without the empty rows."""
    (sheet,) = read_sheets(path, **options)
    rows = ([text_of(cell) for cell in sheet.row(row).values()] for row in range(sheet.height))
    return [row for row in rows if row]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"],
)
def test_encodings(tmp_path, encoding):
    assert cells_of(write_text(tmp_path, TEXT, encoding=encoding)) == CELLS


def test_a_guessed_encoding_is_owned_up_to_and_can_be_given(tmp_path):
    path = write_text(
        tmp_path, "Очередь;Время\nПоддержка клиентов;08:00\nОтдел продаж;08:30\n", encoding="cp1251"
    )
    assert cells_of(path)[1][0] == "Поддержка клиентов"
    assert "--encoding" in printed(read_sheets(path)[0].assumed[0])
    assert not read_sheets(path, encoding="cp1251")[0].assumed
    for encoding, cause in (("utf-8", "not whole utf-8"), ("klingon", "not an encoding")):
        with pytest.raises(FileError, match=cause):
            read_sheets(path, encoding=encoding)


def test_one_stray_byte_in_utf8(tmp_path):
    path = tmp_path / "calls.csv"
    path.write_bytes(TEXT.encode().replace("ó".encode(), b"\xf3"))
    assert cells_of(path) == CELLS


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace(";", "\t"),
        TEXT.replace(";", "|"),
        TEXT.replace(";", "; "),
        TEXT.replace(";", "   "),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", ";;\r\n") + ";;;;\r\n\x1a",
        TEXT.replace("12,5", '"12,5"').replace(";", ","),
        "sep=~\n" + TEXT.replace(";", "~"),
        "".join(f'"{line}"\n' for line in TEXT.splitlines()),
    ],
)
def test_separators(tmp_path, text):
    assert cells_of(write_text(tmp_path, text)) == CELLS


def test_a_web_page_named_xls(tmp_path):
    page = """
        <html><head><title>x</title><style>td {}</style></head><body><table>
        <tr><th rowspan=2>Queue<th colspan="2">Calls<tr><th>Offered<th>Answered
        <tr><td><b>R&amp;D</b></td><td>&nbsp;</td><td>1,200</td></tr></table>
    """
    (sheet,) = read_sheets(write_text(tmp_path, page, "calls.xls"))
    assert [sheet.row(row) for row in range(3)] == [
        {0: "Queue", 1: "Calls"},
        {1: "Offered", 2: "Answered"},
        {0: "R&D", 2: "1,200"},
    ]


def test_excel_2003_xml(tmp_path):
    book = """
        <?xml version="1.0"?><Workbook><Worksheet ss:Name="Calls"><Table>
        <Row ss:Index="2"><Cell><Data ss:Type="String">1.234</Data></Cell><Cell/>
        <Cell ss:Index="4"><Data ss:Type="Number">1.234</Data></Cell></Row></Table></Worksheet></Workbook>
    """
    (sheet,) = read_sheets(write_text(tmp_path, book, "calls.xls"))
    assert (sheet.name, sheet.row(1)) == ("Calls", {0: "1.234", 3: 1.234})


def test_a_cell_left_open_ends_with_its_worksheet(tmp_path):
    book = """
        <Worksheet ss:Name="North"><Table><Row><Cell>1
        <Worksheet ss:Name="South"><Table><Row><Cell>2
    """
    sheets = read_sheets(write_text(tmp_path, book, "calls.xls"))
    assert [(sheet.name, sheet.row(0)) for sheet in sheets] == [("North", {0: "1"}), ("South", {0: "2"})]


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    text = 'Time,Calls,Note\n08:00,1,"two\nlines"\n08:30,2,"open\n09:00,3,\n09:30,4,\n'
    with pytest.raises(FileError, match="Row 3 has a cell that does not end"):
        read_sheets(write_text(tmp_path, text))


def test_a_cut_off_line_is_noticed(tmp_path):
    (sheet,) = read_sheets(write_text(tmp_path, "Time,Calls,AHT\n08:00,100,300\n08:30,12"))
    assert "cut off" in sheet.assumed[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b'[{"calls": 1}]', "JSON"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b"1\n" * (MAX_ROWS + 1), "2,000,001 rows, and the limit is 2,000,000"),
        (b"1," * 20_000, "columns, and the limit"),
        (b'<table><tr><td colspan="999999999">1', "columns, and the limit"),
    ],
    ids=range(8),
)
def test_what_is_no_table_is_refused(tmp_path, content, cause):
    (tmp_path / "calls.csv").write_bytes(content)
    with pytest.raises(FileError, match=cause):
        read_sheets(tmp_path / "calls.csv")


def test_a_file_that_is_too_large_missing_or_a_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1_000_000)
    (tmp_path / "large.csv").write_bytes(bytes(2_000_000))
    for name, cause in (
        ("large.csv", "2 MB, and the limit is 1"),
        ("none.csv", "no such file"),
        ("", "folder"),
    ):
        with pytest.raises(FileError, match=cause):
            read_sheets(tmp_path / name)


def test_a_table_by_its_headers(tmp_path):
    path = write_text(tmp_path, "Call log\n\nWait,Outcome\n0:12,AGENT\n\nWait,Outcome\n95,HANG\n")
    table = read_table(path, ["wait", "OUTCOME"])
    assert read_durations(table.column("wait")).values.tolist() == [12, 95]
    assert table.place("outcome", 1) == "B7"
    with pytest.raises(FileError, match=r'calls\.csv: It has no column "result".*"Wait" and "Outcome"'):
        read_table(path, ["wait", "result"])


@pytest.mark.parametrize("damage", [f"&#{'9' * 5000};<td>", "<a " * 1000], ids=["number", "open tags"])
def test_a_web_page_that_the_parser_gives_up_on(tmp_path, damage):
    with pytest.raises(FileError, match="web page that is damaged near line 1"):
        read_sheets(write_text(tmp_path, f"<table><tr><td>{damage}"))
