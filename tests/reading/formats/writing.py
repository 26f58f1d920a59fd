"""Write small files for the readers' tests."""

import struct
import textwrap
import zipfile

import openpyxl

from xlqueue.reading.formats.sheet import cell_name


def write_text(folder, text, name="calls.csv", encoding="utf-8"):
    """Write text without its indent or its first line break, and return the path."""
    path = folder / name
    path.write_bytes(textwrap.dedent(text).removeprefix("\n").encode(encoding))
    return path


def write_book(folder, sheets, hidden=()):
    """Write calls.xlsx from each sheet's rows by its name, and return the path. `hidden` names sheets."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(folder / "calls.xlsx")
    return folder / "calls.xlsx"


def rewrite_part(path, part, change):
    """Replace a part of a zip archive by `change` of its bytes, or of None if there is no such part."""
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    parts[part] = change(parts.get(part))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)


def with_cells(xml, places):
    """Return a sheet's XML with a 1 at each further row and column."""
    rows = (
        f'<row r="{row + 1}"><c r="{cell_name(row, column)}"><v>1</v></c></row>' for row, column in places
    )
    return xml.replace(b"</sheetData>", "".join(rows).encode() + b"</sheetData>")


def write_ods(path, rows, more=""):
    """Write rows of text as an ods file. `more` is the XML of further rows."""
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        package.writestr("content.xml", f'<table:table table:name="Data">{body}{more}</table:table>')


def write_xls(path, cells):
    """Write text, given by row and column, as the bare records of Excel 2. Each has a type and a size."""
    beginning_of_file = struct.pack("<4H", 9, 4, 2, 16)
    end_of_file = struct.pack("<2H", 10, 0)
    labels = b""
    for (row, column), text in cells.items():
        labels += struct.pack("<4H3xB", 4, 8 + len(text), row, column, len(text)) + text.encode()
    path.write_bytes(beginning_of_file + labels + end_of_file)


#: The types of xlsb record, by their names in [MS-XLSB] without the "Brt".
XLSB_TYPES = {
    "RowHdr": 0,
    "CellError": 3,
    "CellReal": 5,
    "CellSt": 6,
    "BeginBook": 131,
    "EndBook": 132,
    "EndBundleShs": 144,
    "BeginSheetData": 145,
    "EndSheetData": 146,
    "WsDim": 148,
    "BundleSh": 156,
    "CalcProp": 157,
}


def xlsb_record(name, body=b""):
    """Return an xlsb record with a body of under 128 bytes. A type from 128 up takes two bytes."""
    high_bits, low_bits = divmod(XLSB_TYPES[name], 128)
    type_bytes = [128 + low_bits, high_bits] if high_bits else [low_bits]
    return bytes([*type_bytes, len(body)]) + body


def xlsb_text(text):
    """Return text as xlsb keeps it: its length, and then UTF-16."""
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_cell(column, cell):
    """Return the record of a cell that is text, a float, or an error's code in bytes."""
    column_and_style = struct.pack("<II", column, 0)
    if isinstance(cell, str):
        return xlsb_record("CellSt", column_and_style + xlsb_text(cell))
    if isinstance(cell, float):
        return xlsb_record("CellReal", column_and_style + struct.pack("<d", cell))
    return xlsb_record("CellError", column_and_style + cell)


def write_xlsb(path, cells):
    """Write cells, given by row and column, in the fewest records that make an xlsb workbook."""
    sheet = [xlsb_record("WsDim", bytes(16)), xlsb_record("BeginSheetData")]
    for (row, column), cell in cells.items():
        sheet.append(xlsb_record("RowHdr", struct.pack("<I", row) + bytes(21)))
        sheet.append(xlsb_cell(column, cell))
    sheet.append(xlsb_record("EndSheetData"))
    book = [
        xlsb_record("BeginBook"),
        xlsb_record("BundleSh", struct.pack("<II", 0, 1) + xlsb_text("rId1") + xlsb_text("Data")),
        xlsb_record("EndBundleShs"),
        xlsb_record("CalcProp"),
        xlsb_record("EndBook"),
    ]
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("xl/workbook.bin", b"".join(book))
        package.writestr("xl/_rels/workbook.bin.rels", link)
        package.writestr("xl/worksheets/sheet1.bin", b"".join(sheet))
