"""Check a workbook's zip archive, which the standards call a package, and have each sheet in it mended."""

import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from xlqueue.errors import FileError
from xlqueue.reading.formats.limits import MAX_COMPRESSION_RATIO, MAX_UNPACKED_BYTES, MEGABYTE, check_limit
from xlqueue.reading.formats.mending.ods import mend_ods
from xlqueue.reading.formats.mending.repeats import check_shared_strings, shared_string_sizes
from xlqueue.reading.formats.mending.xlsb import mend_xlsb
from xlqueue.reading.formats.mending.xlsx import mend_xlsx, recalculates_on_opening

#: The bytes that calamine needs for each filled cell, besides its text.
_BYTES_A_CELL = 80
#: A workbook that unpacks to no more than this is read however much it had shrunk.
_SMALL_UNPACKED_BYTES = 50 * MEGABYTE

#: The name of an xlsx sheet's part. Excel writes xl/worksheets/sheet1.xml, but other programs vary it, and
#: some use backslashes.
_XLSX_SHEET = re.compile(
    r"""
      ^ xl [/\\] .* sheet [^/\\]* \.xml $       # anywhere under xl, with "sheet" in the file's name
    | worksheets [/\\] [^/\\]* \.xml $          # any name, in a folder of worksheets
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: The name of an xlsb sheet's part, such as xl/worksheets/sheet1.bin.
_XLSB_SHEET = re.compile(r"worksheets/[^/]*\.bin$")
#: The part that has all the sheets of an ods file.
_ODS_SHEETS = "content.xml"

#: Takes a part's bytes, and returns them mended, with the names of the stray cells that it dropped.
_Mender = Callable[[bytes], tuple[bytes, list[str]]]


@dataclass
class _MendedSheets:
    """What came of mending the sheets of one workbook."""

    #: The new bytes of each part that changed, by its name.
    changed_parts: dict[str, bytes] = field(default_factory=dict)
    stray_names: list[str] = field(default_factory=list)
    #: About how many filled cells the largest part has.
    most_cells: int = 0


def mend_package(data: bytes) -> tuple[bytes, list[str]]:
    """Return a zipped workbook made safe for calamine to read, and the names of the cells dropped.

    Errors, and formulas with no saved value, become text. Stray cells, far from any table, are dropped, and
    named as in "CV9000". Raise FileError if the archive has no sheets or is too large, and MemoryError if
    calamine would run out of memory.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        _check_package(package, packed_bytes=len(data))
        mended = _mend_sheets(package)
        if mended.changed_parts:
            data = _copy_with(package, mended.changed_parts)
    # Asking for the memory here raises a MemoryError, which can be explained, if calamine would run out.
    np.empty(mended.most_cells * _BYTES_A_CELL, dtype=np.uint8)
    return data, mended.stray_names


def _check_package(package: zipfile.ZipFile, packed_bytes: int) -> None:
    """Raise FileError if a zip archive's directory shows that it has no sheets, or unpacks to too much.

    Too much is over MAX_UNPACKED_BYTES, or over both `_SMALL_UNPACKED_BYTES` and MAX_COMPRESSION_RATIO times
    `packed_bytes`, the archive's own size.
    """
    unpacked_bytes = sum(part.file_size for part in package.infolist())
    check_limit(unpacked_bytes // MEGABYTE, MAX_UNPACKED_BYTES // MEGABYTE, "MB once unpacked")
    if unpacked_bytes > max(_SMALL_UNPACKED_BYTES, MAX_COMPRESSION_RATIO * packed_bytes):
        raise FileError(
            f"It unpacks to {unpacked_bytes // MEGABYTE:,} MB, and the limit is {MAX_COMPRESSION_RATIO} "
            "times its own size. Copy the table to a new workbook."
        )
    if not any(_mender_for(name) for name in package.namelist()):
        raise FileError("It is a zip file with no sheets in it. Unzip it, or save the table as xlsx or CSV.")


def _mender_for(part_name: str, *, recalculates: bool = False) -> _Mender | None:
    """Return `mend_xlsx`, `mend_xlsb` or `mend_ods`, by a zip member's name, or None if it is no sheet.

    The function takes the member's bytes, and returns them made safe to read, with the names of the cells
    that it dropped. `recalculates` is passed to `mend_xlsx`: whether the workbook asks Excel to calculate
    when it opens.
    """
    if _XLSX_SHEET.search(part_name):
        return partial(mend_xlsx, recalculates=recalculates)
    if _XLSB_SHEET.search(part_name):
        return mend_xlsb
    if part_name == _ODS_SHEETS:
        return mend_ods
    return None


def _mend_sheets(package: zipfile.ZipFile) -> _MendedSheets:
    """Rewrite each sheet in a workbook's archive so that calamine can read it safely.

    The archive is not changed. Return the new bytes of each member that changed, by name, the names of the
    stray cells that were dropped, and about how many filled cells the largest member has. Raise FileError for
    a sheet that would take too much memory.
    """
    recalculates = recalculates_on_opening(package)
    string_sizes = shared_string_sizes(package)
    mended = _MendedSheets()
    for part in package.infolist():
        # Reading every part proves that none is larger than it claims.
        content = package.read(part)
        mend = _mender_for(part.filename, recalculates=recalculates)
        if mend is None:
            continue
        check_shared_strings(content, string_sizes)
        # These are the ends of the tags that close a filled cell in xlsx and in ods.
        cell_count = content.count(b"c>") + content.count(b"-cell>")
        mended.most_cells = max(mended.most_cells, cell_count)
        new_content, stray_names = mend(content)
        mended.stray_names += stray_names
        if new_content != content:
            mended.changed_parts[part.filename] = new_content
    return mended


def _copy_with(package: zipfile.ZipFile, changed_parts: dict[str, bytes]) -> bytes:
    """Return an uncompressed copy of an archive with some parts replaced.

    Each is removed from `changed_parts` once it is copied, to free its memory.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        # An archive can list a name twice.
        for name in dict.fromkeys(package.namelist()):
            target.writestr(name, changed_parts.pop(name, b"") or package.read(name))
    return copy.getvalue()
