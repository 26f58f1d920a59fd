"""Build xlqueue.xlam, which gives every workbook the worksheet functions and adds the ribbon's tab."""

import re
import tempfile
from pathlib import Path

from pyopenvba import ExcelFile

from workbook import package, vba
from workbook.package import AUTHOR, Parts
from xlqueue.excel import ribbon
from xlqueue.excel.buttons.settings_sheet import SHEET_NAME
from xlqueue.excel.cells import MAX_CELLS
from xlqueue.excel.setup.places import ADDIN
from xlqueue.inputs.declarations import INPUTS

_PROPERTIES_PART = "docProps/core.xml"
_RELATIONSHIPS_PART = "_rels/.rels"
_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_RELATIONSHIP_TYPE = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


def build_addin() -> Parts:
    """Build the add-in xlqueue.xlam, and return the contents of each file in its zip, by path.

    It is pyOpenVBA's empty add-in, which Excel itself saved, with the worksheet functions' VBA and help, and
    the ribbon's tab.
    """
    modules = vba.shared_modules() | {"xlqueue_ribbon": _ribbon_module()}
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / ADDIN
        with ExcelFile.create_new(draft) as file:
            vba.add_modules(file.vba_project(), modules)
            file.vba_project().delete_module("Module1")
            file.save()
        parts = package.unzipped(draft.read_bytes())
    parts = _with_ribbon(parts)
    parts = _with_author(parts)
    return package.with_argument_help(parts)


def _ribbon_module() -> str:
    """Return the VBA of the ribbon's buttons: ribbon.bas, with names and defaults in its {fields}."""
    return vba.read_source("ribbon.bas").format(
        module=ribbon.__name__,
        settings_sheet=SHEET_NAME,
        max_cells=MAX_CELLS,
        status_function=vba.STATUS_FUNCTION,
        target=INPUTS["target"].default,
        within=INPUTS["within"].default,
    )


def _with_ribbon(parts: Parts) -> Parts:
    """Return a copy of an Excel file's parts, with ribbon.xml and the relationship that points to it."""
    relationship = f'<Relationship Id="ribbon" Type="{_RIBBON_RELATIONSHIP_TYPE}" Target="{_RIBBON_PART}"/>'
    xml = parts[_RELATIONSHIPS_PART].decode()
    xml = vba.replace_once(xml, "</Relationships>", relationship + "</Relationships>")
    return parts | {_RELATIONSHIPS_PART: xml.encode(), _RIBBON_PART: vba.read_source("ribbon.xml").encode()}


def _with_author(parts: Parts) -> Parts:
    """Return a copy of an Excel file's parts, with xlqueue named as its creator and last editor."""
    xml = parts[_PROPERTIES_PART].decode()
    xml = re.sub(r"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rf"\1{AUTHOR}", xml)
    return parts | {_PROPERTIES_PART: xml.encode()}
