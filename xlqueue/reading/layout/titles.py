"""Read what stands around a table's rows: headings between them, settings, titles and the sheet's name."""

import re
from dataclasses import dataclass

from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.layout import words
from xlqueue.reading.layout.areas import on_sheet
from xlqueue.reading.layout.columns import day_in, is_amount
from xlqueue.reading.layout.meanings import HINT_RANK, LOOK_ALIKES, Meaning, meaning_of, says, says_only
from xlqueue.reading.layout.regions import Region

#: The most characters before the colon of a heading such as "Queue: Sales". More make it a sentence.
_LONGEST_KEY = 25
#: The most characters in the name of a queue or of a setting.
_LONGEST_NAME = 60
#: A longer title is a sentence, whose words prove less.
_MOST_TITLE_WORDS = 6
#: Settings are looked for in this many rows at the top of a sheet.
_ROWS_OF_SETTINGS = 60
#: The inputs that a sheet may state once for all its rows.
_SETTING_ROLES = ("aht", "target", "within", "patience", "shrinkage")
#: What the cells of a grid may hold.
_GRID_ROLES = ("calls", "aht", "scheduled", "shrinkage", "target", *LOOK_ALIKES)

_STARTS_AS_NUMBER = re.compile(r"[\d.]")
#: A multiple of 5% from 50% to 95%.
_ROUND_SERVICE_LEVEL = re.compile(
    r"""
      [5-9][05] ([.,]0+)? [ ]? %?       # 80, 80% or 85.0 %
    | 0? [.,] [5-9][05]? 0*             # 0.8, .85 or 0,800
    """,
    re.VERBOSE,
)
#: A bracket, a stop or a dash, where the first phrase of a title ends.
_END_OF_PHRASE = re.compile(r"[(,.;]| [-–—] ")


def _key_and_value(cells: list[Cell]) -> tuple[str, Cell]:
    """Split a row's filled cells, such as "Queue: Sales", into a key and a value ("" if there is none).

    The key is the first cell's text up to any colon. The value is the text after that colon, or else the
    second cell.
    """
    key, _, after_colon = text_of(cells[0]).partition(":")
    second_cell = cells[1] if len(cells) > 1 else ""
    return key, after_colon.strip() or second_cell


def read_heading(cells: list[Cell]) -> dict[str, Cell]:
    """Return what a heading says of the rows under it, given the filled cells of its row.

    The result has one entry at most. It is "queue" for a row such as "Skill: Sales", "date" for a row that
    gives a single date or weekday, or else "title" for one short cell alone, which may be a queue's name.

    >>> read_heading(["Skill:", "Sales"])
    {'queue': 'Sales'}
    """
    key, value = _key_and_value(cells)
    role = meaning_of(key).role if len(key) <= _LONGEST_KEY else None
    if role == "queue" and value != "":
        return {"queue": text_of(value)}
    day = day_in(value if role == "date" else cells[0])
    # Two days in one row are the first and last of a report's period.
    is_period = sum(day_in(cell) != "" for cell in cells) > 1
    if day and not is_period:
        return {"date": day}
    text = text_of(cells[0])
    if len(cells) == 1 and len(text) <= _LONGEST_NAME:
        return {"title": text.rstrip(":")}
    return {}


def settings_above(region: Region) -> dict[str, tuple[str, Cell]]:
    """Find the settings among the titles above a table, such as "Shrinkage: 30%", or "AHT (s)" beside 300.

    Return each one's name as it is written and its unparsed value, keyed by the input that it sets, such as
    "aht". Of two for one input, the higher on the sheet wins.
    """
    settings = {}
    for cells in region.titles:
        key, value = _key_and_value(cells)
        role = _role_of_setting(key, value)
        if role:
            settings[role] = (key, value)
    return settings


def settings_on(sheet: Sheet) -> dict[str, tuple[str, Cell, str]]:
    """Find the settings in a sheet's first `_ROWS_OF_SETTINGS` rows, such as "AHT (s)" with 300 on its right.

    Return each one's name as it is written, its unparsed value and the address of its name's cell, keyed by
    the input that it sets, such as "aht". A name that repeats in its column, or has a number two cells to its
    right, is no setting.
    """
    top_cells = {
        position: column.cells(slice(_ROWS_OF_SETTINGS)) for position, column in sheet.columns.items()
    }

    def cell_at(row: int, position: int) -> Cell:
        """Return the cell at a row and a column of the sheet, both from 0, or "" in an empty column."""
        return top_cells[position][row] if position in top_cells else ""

    settings = {}
    for position, cells in top_cells.items():
        for row, cell in enumerate(cells):
            starts_with_letter = isinstance(cell, str) and cell[:1].isalpha()
            # A name that repeats, or that has several numbers beside it, labels the rows of a table.
            if not starts_with_letter or cells.count(cell) > 1:
                continue
            key, value = _key_and_value([cell, cell_at(row, position + 1)])
            role = _role_of_setting(key, value)
            if role and not is_amount(cell_at(row, position + 2)):
                settings[role] = (key, value, on_sheet(sheet.name, cell_name(row, position)))
    return settings


def _role_of_setting(key: str, value: Cell) -> str | None:
    """Return the input that a label and its value set, such as "aht", or None if they are no setting.

    The input must be one of `_SETTING_ROLES`, the label short, and the value a number or a length of time.
    "Service level" gives "target" only if its value is a multiple of 5% from 50% to 95%.
    """
    if len(key) > _LONGEST_NAME:
        return None
    if not _STARTS_AS_NUMBER.match(text_of(value)) or not is_amount(value):
        return None
    role = meaning_of(key).role
    # "Service level" alone names what was achieved, unless its value is a round one.
    if role == "achieved" and is_round_target(value):
        return "target"
    return role if role in _SETTING_ROLES else None


def is_round_target(service_level: Cell) -> bool:
    """Tell whether a service level is round enough to be a target: a multiple of 5% from 50% to 95%.

    One of 83.4% was achieved, and one of 20 is an answer time in seconds.
    """
    return bool(_ROUND_SERVICE_LEVEL.fullmatch(text_of(service_level)))


@dataclass(frozen=True)
class GridContents:
    """What the cells of a grid of times by days hold."""

    role: str = "calls"
    #: The text that gives the role, or "" where calls are assumed.
    title: str = ""

    @property
    def may_be_calls(self) -> bool:
        """Tell whether the grid could be taken for calls if no other table has any.

        Any grid could, except one of handle times whose title has no word for calls.
        """
        return self.role != "aht" or says(self.title, words.CALLS, words.OFFERED)


def contents_of_grid(region: Region, corner: str) -> GridContents:
    """Return what a grid of times by days holds, as a role such as "aht", and the text that says so.

    `corner` is the header above the grid's times. It counts first, then the short titles, the sheet's name
    and the long titles. But a sheet that is named for handle times holds nothing else. Where no text says,
    the role is "calls" and the text is "".
    """
    sheet_name = region.sheet.name
    titles = _plain_titles(region)
    if meaning_of(sheet_name).role == "aht":
        aht_titles = (title for title in titles if _role_of_title(title) == "aht")
        return GridContents("aht", next(aht_titles, sheet_name))
    for text in (corner, *_short_descriptions(titles, sheet_name)):
        role = _role_of_title(text)
        if role:
            return GridContents(role, text)
    # A sentence may mention any measure in passing, so it is believed only about the two main ones.
    for title in titles:
        role = _role_of_title(title)
        if role in ("calls", "aht"):
            return GridContents(role, title)
    return GridContents()


def _plain_titles(region: Region) -> list[str]:
    """List the titles above a table that are a single cell and no setting, the nearest first."""
    setting_keys = [key for key, _ in settings_above(region).values()]
    titles = []
    for cells in region.titles:
        key, _ = _key_and_value(cells)
        if len(cells) == 1 and key not in setting_keys:
            titles.append(text_of(cells[0]))
    return titles


def _short_descriptions(titles: list[str], sheet_name: str) -> list[str]:
    """List the titles of at most `_MOST_TITLE_WORDS` words, in order, and then the sheet's name.

    The name is left out if it names a figure that is no input, as "Requirements" does, while one of those
    titles says only "Forecast" or the like.
    """
    short_titles = [title for title in titles if len(title.split()) <= _MOST_TITLE_WORDS]
    # A sheet named "Erlang" or "Requirements" may well hold a grid under the title "Forecast".
    is_titled_forecast = any(says_only(title, words.MAYBE_CALLS) for title in short_titles)
    if is_titled_forecast and _role_of_title(sheet_name) == "other":
        return short_titles
    return [*short_titles, sheet_name]


def _role_of_title(title: str) -> str:
    """Return what a title says that the grid under it holds: one of `_GRID_ROLES`, such as "calls", or "".

    Its first phrase is tried before the whole. A mere hint at calls, such as "Forecast", does not count. A
    title such as "Shift length" or "Seats" gives "other".
    """
    # In "Calls offered (AHT is on the next sheet)" the first words decide.
    first_phrase = _END_OF_PHRASE.split(title)[0]
    for text in (first_phrase, title):
        meaning = meaning_of(text)
        only_hints_at_calls = meaning == Meaning("calls", HINT_RANK)
        if meaning.role in _GRID_ROLES and not only_hints_at_calls:
            return meaning.role
    # Titles such as "Shift length" and "Seats" have no meaning as headers, but stand above no calls.
    not_calls = (words.SHIFTS, words.NEVER_A_QUEUE)
    if says(title, *not_calls) and says_only(title, *not_calls, words.LENGTH):
        return "other"
    return ""
