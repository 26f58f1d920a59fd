"""What titles, headings between rows and sheets' names say of the rows under them."""

import re
from dataclasses import dataclass

from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.layout.areas import on_sheet
from xlqueue.reading.layout.columns import day_in, is_amount
from xlqueue.reading.layout.meanings import LOOK_ALIKES, meaning_of, says, says_only
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.words import CALLS, LENGTH, MAYBE_CALLS, NO_QUEUE, OFFERED, SHIFTS

_LONGEST_KEY = 25
_LONGEST_NAME = 60
#: A longer title is a sentence, whose words prove less.
_MOST_TITLE_WORDS = 6
_ROWS_OF_SETTINGS = 60
_SETTINGS = ("aht", "target", "within", "patience", "shrinkage")
_GRID_ROLES = ("calls", "aht", "scheduled", "shrinkage", "target", *LOOK_ALIKES)


def _key_and_value(cells: list[Cell]) -> tuple[str, Cell]:
    key, _, value = text_of(cells[0]).partition(":")
    return key, value.strip() or next(iter(cells[1:]), "")


def read_heading(cells: list[Cell]) -> dict[str, Cell]:
    """The "date" or "queue" that a row of cells gives, or else a "title" that may be a queue's name."""
    text, (key, stated) = text_of(cells[0]), _key_and_value(cells)
    role = meaning_of(key).role if len(key) <= _LONGEST_KEY else None
    if role == "queue" and stated != "":
        return {"queue": text_of(stated)}
    is_range = sum(day_in(cell) != "" for cell in cells) > 1
    if not is_range and (day := day_in(stated if role == "date" else cells[0])):
        return {"date": day}
    return {"title": text.rstrip(":")} if len(cells) == 1 and len(text) <= _LONGEST_NAME else {}


def settings_above(region: Region) -> dict[str, tuple[str, Cell]]:
    """By role, the name and value of rows such as "AHT (s)", 300 or "Shrinkage: 30%"."""
    settings = {}
    for cells in region.titles:
        key, stated = _key_and_value(cells)
        if role := _setting_in(key, stated):
            settings[role] = key, stated
    return settings


def settings_on(sheet: Sheet) -> dict[str, tuple[str, Cell, str]]:
    """By role, the name, value and place of each such pair of cells, wherever it is in a sheet's top rows."""
    tops = {at: column.cells(slice(_ROWS_OF_SETTINGS)) for at, column in sheet.columns.items()}
    settings = {}
    for at, cells in tops.items():
        for row, cell in enumerate(cells):
            # A name that repeats, or that has several numbers beside it, labels the rows of a table.
            if isinstance(cell, str) and cell[:1].isalpha() and cells.count(cell) == 1:
                value, more = (tops[each][row] if each in tops else "" for each in (at + 1, at + 2))
                key, stated = _key_and_value([cell, value])
                if (role := _setting_in(key, stated)) and not is_amount(more):
                    settings[role] = key, stated, on_sheet(sheet.name, cell_name(row, at))
    return settings


def _setting_in(key: str, stated: Cell) -> str | None:
    if len(key) > _LONGEST_NAME or not re.match(r"[\d.]", text_of(stated)) or not is_amount(stated):
        return None
    role = meaning_of(key).role
    return role if role in _SETTINGS else "target" if role == "achieved" and is_target(stated) else None


def is_target(service_level: Cell) -> bool:
    """One of 80% was chosen. One of 83.4% was achieved, and one of 20 is in seconds."""
    return bool(re.fullmatch(r"[5-9][05]([.,]0+)? ?%?|0?[.,][5-9][05]?0*", text_of(service_level)))


@dataclass(frozen=True)
class Subject:
    """What a grid's cells hold, and the words that say so."""

    role: str = "calls"
    title: str = ""

    @property
    def may_be_calls(self) -> bool:
        return self.role != "aht" or says(self.title, CALLS, OFFERED)


def subject_of_grid(region: Region, corner: str) -> Subject:
    """By its corner, its titles or its sheet's name. A grid that says nothing holds calls."""
    settings = [key for key, _ in settings_above(region).values()]
    titles = [
        text_of(cells[0])
        for cells in region.titles
        if len(cells) == 1 and _key_and_value(cells)[0] not in settings
    ]
    short = [title for title in titles if len(title.split()) <= _MOST_TITLE_WORDS]
    if meaning_of(region.sheet.name).role == "aht":
        return Subject(
            "aht", next((title for title in titles if _role_of(title) == "aht"), region.sheet.name)
        )
    # A sheet named "Erlang" or "Requirements" may well hold a grid under the title "Forecast".
    is_forecast = _role_of(region.sheet.name) == "other" and any(says_only(t, MAYBE_CALLS) for t in short)
    for text in (corner, *short, *[region.sheet.name] * (not is_forecast)):
        if (role := _role_of(text)) in _GRID_ROLES:
            return Subject(role, text)
    return next(
        (Subject(role, text) for text in titles if (role := _role_of(text)) in ("calls", "aht")), Subject()
    )


def _role_of(title: str) -> str:
    # In "Calls offered (AHT is on the next sheet)" the first words decide.
    for text in (re.split(r"[(,.;]| [-–—] ", title)[0], title):
        meaning = meaning_of(text)
        if meaning.role in _GRID_ROLES and (meaning.rank > 1 or meaning.role != "calls"):
            return meaning.role
    return "other" if says(title, SHIFTS, NO_QUEUE) and says_only(title, SHIFTS, NO_QUEUE, LENGTH) else ""
