"""xlqueue.xlam: the worksheet functions for every workbook, and the ribbon's tab."""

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

_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_TYPE = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


def build_addin() -> Parts:
    """Start from pyOpenVBA's empty add-in, which Excel itself saved."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / ADDIN
        with ExcelFile.create_new(draft) as file:
            vba.add_modules(file.vba_project(), xlqueue_ribbon=_buttons())
            file.vba_project().delete_module("Module1")
            file.save()
        parts = package.unzipped(draft.read_bytes())
    properties = re.sub(
        r"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rf"\1{AUTHOR}", parts["docProps/core.xml"].decode()
    )
    return package.with_argument_help(_with_ribbon(parts) | {"docProps/core.xml": properties.encode()})


def _buttons() -> str:
    return vba.source_of("ribbon.bas").format(
        module=ribbon.__name__,
        settings_sheet=SHEET_NAME,
        max_cells=MAX_CELLS,
        status_function=vba.STATUS_FUNCTION,
        target=INPUTS["target"].default,
        within=INPUTS["within"].default,
    )


def _with_ribbon(parts: Parts) -> Parts:
    link = f'<Relationship Id="ribbon" Type="{_RIBBON_TYPE}" Target="{_RIBBON_PART}"/>'
    links = vba.replace_once(parts["_rels/.rels"].decode(), "</Relationships>", link + "</Relationships>")
    return parts | {"_rels/.rels": links.encode(), _RIBBON_PART: vba.source_of("ribbon.xml").encode()}
