"""Hold what a job is asked to do, whichever front door asks."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from xlqueue.errors import UnreadableError
from xlqueue.inputs.settings import Settings
from xlqueue.inputs.settings_file import read_settings
from xlqueue.inputs.words import quoted_value
from xlqueue.reading.formats.frames import is_frame, sheet_of
from xlqueue.reading.formats.sheet import Sheet

AnyPath = str | os.PathLike[str]
#: A path, a mapping of columns, or a DataFrame, whose type cannot be named without pandas.
FileOrTable = Any


@dataclass(frozen=True)
class Request:
    """A job's input file, its output file and its settings, as the user gave them."""

    file: Path
    #: None where the caller takes the result itself.
    output: Path | None = None
    settings_file: Path | None = None
    #: The header that the user names for each role.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: Settings by name, as typed. They beat the settings file.
    flags: Mapping[str, object] = field(default_factory=dict)
    #: A table from memory, for which `file` is only a name.
    data: Sheet | None = None

    @classmethod
    def from_python(
        cls,
        file: FileOrTable,
        output: AnyPath | None,
        settings: AnyPath | None,
        columns: Mapping[str, str] | None,
        flags: Mapping[str, object],
    ) -> Self:
        """Make a request from the arguments of a function such as `xlqueue.plan`.

        `file` is a path, or a DataFrame or mapping of columns, which is held in memory under the name "the
        data". `output` and `settings` are paths or None. Any other type for those three raises
        UnreadableError. `columns` has a header for each role, such as "calls", and `flags` has settings by
        name.
        """
        data = sheet_of(file) if is_frame(file) else None
        if data is None and not isinstance(file, str | os.PathLike):
            raise UnreadableError(
                f"file is {quoted_value(file)}. Give the name of a file, a DataFrame or a mapping of columns."
            )
        return cls(
            file=Path("the data" if data else file),
            output=_optional_path("output", output),
            settings_file=_optional_path("settings", settings),
            columns={} if columns is None else columns,
            flags=flags,
            data=data,
        )

    @property
    def source(self) -> Path | Sheet:
        """Return what to read: the table in memory if there is one, or else the file."""
        return self.data or self.file

    def read_settings(self) -> Settings:
        """Return the settings of any settings file, overridden by this request's flags and column headers."""
        return read_settings(self.settings_file, self.flags, self.columns)


def _optional_path(argument: str, value: object) -> Path | None:
    """Return the named argument's value as a path, or None. Raise UnreadableError if it is anything else."""
    if value is None:
        return None
    if not isinstance(value, str | os.PathLike):
        raise UnreadableError(f"{argument} is {quoted_value(value)}. Give the name of a file.")
    return Path(value)
