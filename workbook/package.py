"""Zip and unzip an Excel file, and write into its XML what XlsxWriter and pyOpenVBA cannot.

An Excel file is a zip, which the Office Open XML format calls a package. The files in it are its parts.
"""

import io
import re
import zipfile
from xml.sax.saxutils import escape, quoteattr

from workbook.lambdas import DEFINITIONS
from workbook.vba import STATUS_FUNCTION, replace_once, wizard_text
from xlqueue.excel.catalog import FUNCTIONS, WorksheetFunction

#: The contents of each part of an Excel file, by its path in the zip.
Parts = dict[str, bytes]

AUTHOR = "xlqueue"
WORKBOOK_PART = "xl/workbook.xml"

#: A stand-in formula for the cells of an array formula after the first. XlsxWriter saves the type of
#: a value only beside a formula. `with_saved_values_kept` takes the stand-in out again.
PLACEHOLDER_FORMULA = "SPILLED"

_XLSXWRITER_CALCULATION = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'
# Excel recalculates, on opening, a file that an older calculation engine saved. This is the newest.
_NEWEST_CALCULATION = '<calcPr calcId="191029"/>'
#: The opening tag of the extension in which Excel 2010 and later keep help for a function's arguments.
_ARGUMENT_HELP_TAG = (
    '<ext uri="{8193D73E-4604-4355-AFF4-8A2333D13BE4}" '
    'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
)
#: Matches the opening tag of a cell whose saved value is empty. Group 1 is the tag without its ">".
_CELL_WITH_EMPTY_VALUE = re.compile(r"(<c [^>]*)>(?=(?:<f[^>]*>[^<]*</f>)?<v></v>)")
#: Matches the opening tag of a formula that calls CC_STATUS or NOW. Group 1 is the tag's attributes.
_VOLATILE_FORMULA = re.compile(rf"<f([^>]*)>(?=[^<]*(?:{STATUS_FUNCTION}|NOW)\()")


def unzipped(data: bytes) -> Parts:
    """Unzip the bytes of an Excel file, and return the contents of each file in it, by path."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts: Parts) -> bytes:
    """Zip files' contents, given by path, into the bytes of an Excel file. The result is reproducible."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            # A ZipInfo has a fixed date, so the same parts give the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def with_argument_help(parts: Parts) -> Parts:
    """Return a copy of an Excel file's parts, with the Function Wizard's help for each CC_ argument."""
    help_xml = "".join(_argument_help_xml(function) for function in FUNCTIONS.values() if function.arguments)
    extension = f"{_ARGUMENT_HELP_TAG}<x14:definedNames>{help_xml}</x14:definedNames></ext>"
    xml = parts[WORKBOOK_PART].decode()
    if "<extLst>" not in xml:
        xml = replace_once(xml, "</workbook>", "<extLst></extLst></workbook>")
    xml = replace_once(xml, "<extLst>", "<extLst>" + extension)
    return parts | {WORKBOOK_PART: xml.encode()}


def _argument_help_xml(function: WorksheetFunction) -> str:
    """Return the x14:definedName element that gives the Function Wizard a function's help for each argument.

    Raise a ValueError if any help is empty or too long for the wizard.
    """
    descriptions = ""
    for index, argument in enumerate(function.arguments):
        text = escape(wizard_text(argument.help))
        descriptions += f'<x14:argumentDescription index="{index}">{text}</x14:argumentDescription>'
    return (
        f'<x14:definedName name="{function.name}">'
        f'<x14:argumentDescriptions count="{len(function.arguments)}">'
        f"{descriptions}"
        "</x14:argumentDescriptions>"
        "</x14:definedName>"
    )


def with_name_comments(parts: Parts) -> Parts:
    """Return a copy of an Excel file's parts, with each named LAMBDA's comment, which is its tooltip."""
    xml = parts[WORKBOOK_PART].decode()
    for name, definition in DEFINITIONS.items():
        tag = f'<definedName name="{name}"'
        xml = replace_once(xml, tag, f"{tag} comment={quoteattr(definition.comment)}")
    return parts | {WORKBOOK_PART: xml.encode()}


def with_saved_values_kept(parts: Parts) -> Parts:
    """Return XlsxWriter's parts, changed so that Excel shows the saved values when it opens the file.

    A reader whose Excel cannot work out the formulas then still sees the figures. Only the formulas that
    call CC_STATUS or NOW are recalculated.
    """
    changed = dict(parts)
    xml = replace_once(parts[WORKBOOK_PART].decode(), _XLSXWRITER_CALCULATION, _NEWEST_CALCULATION)
    changed[WORKBOOK_PART] = xml.encode()
    for name, content in parts.items():
        if name.startswith("xl/worksheets/sheet"):
            changed[name] = _as_excel_saves(content)
    return changed


def _as_excel_saves(sheet: bytes) -> bytes:
    """Return the XML of a worksheet from XlsxWriter, with its formula cells as Excel would save them.

    The stand-in formulas inside array formulas are taken out, and empty results are marked as text. Formulas
    that call CC_STATUS or NOW are marked to be always recalculated.
    """
    xml = sheet.decode().replace(f"<f>{PLACEHOLDER_FORMULA}</f>", "")
    # XlsxWriter leaves a result of "" untyped, and Excel would take it for 0.
    xml = _CELL_WITH_EMPTY_VALUE.sub(r'\1 t="str">', xml)
    # "Calculate always" is how a file says that a formula is volatile.
    xml = _VOLATILE_FORMULA.sub(r'<f\1 ca="1">', xml)
    return xml.encode()
