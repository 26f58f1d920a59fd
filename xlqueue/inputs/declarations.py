"""Every input, option and limit, declared once.

Formulas, flags, settings keys, file columns, Python keywords, the report and the reference read INPUTS.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any, get_args

import numpy as np

from xlqueue.errors import UnreadableError
from xlqueue.inputs.distribution_text import format_patience, format_shape, parse_patience, parse_shape
from xlqueue.inputs.durations import parse_duration
from xlqueue.inputs.kinds import (
    NAME,
    SHORT_OF_ALL,
    SMALL_SHARE,
    SWITCH,
    Duration,
    Minutes,
    Number,
    Share,
    TextKind,
    Whole,
    choice,
)
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.shift_text import EXAMPLE, parse_shifts
from xlqueue.inputs.words import quoted_value
from xlqueue.queueing.model import MAX_AGENTS, Definition, Method, Rates

MAX_CALLS = 1e9
MAX_CONCURRENCY = 20
MAX_SAMPLE = 2_000_000_000
NONE = "none"
FROM_THE_FILE = "from the file"

#: Checked values by name, for some rows: a formula's options, or a queue's settings.
Options = Mapping[str, Any]


class Scope(Enum):
    """Where an input may be given."""

    #: Only as an argument of a function.
    ARGUMENT = auto()
    #: As an argument, a flag, or a setting of the file or of one queue.
    SETTING = auto()
    #: In a formula's options, or as a keyword, a flag, or a setting of the file or of one queue.
    OPTION = auto()
    #: As a flag, or a setting of the whole file.
    FILE = auto()


@dataclass(frozen=True)
class Input:
    name: str
    kind: Number | TextKind
    scope: Scope
    help: str
    #: In words, for help and the reference.
    default: str = NONE
    _: KW_ONLY
    #: What the maths takes where it is not given.
    unset: Any = math.nan
    #: For a staffing limit, how a report states it, with {} for its value.
    limit: str = ""
    #: Whether it may differ from row to row, as a file's column or an array.
    by_row: bool = False
    #: Headers of that column besides its name: a pattern for all their words, in lower case with no accents.
    headers: str = ""

    def parse(self, value: object) -> Any:
        return self.kind.parse(value, self.name)

    @property
    def number(self) -> Number:
        assert isinstance(self.kind, Number)
        return self.kind


def _cap_on(words: str) -> str:
    most = "max|maximum|maximal[e]?|maximo|maxima|target"
    return rf"({most}) (de |d )?({words})|({words}) (cap|limit|target|{most})"


def _parse_chat_times(value: Any, name: str) -> tuple[float, ...]:
    if isinstance(value, np.ndarray):
        value = (value.astype("m8[us]") if value.dtype.kind == "m" else value).tolist()
    parts = value.split("/") if isinstance(value, str) else value if isinstance(value, Sequence) else []
    # 180,210 is two lengths with the wrong separator, and would pass for one long one.
    is_run_together = isinstance(value, str) and re.search(r"\d[, ']\d{3}", value)
    if is_run_together or not 1 <= len(parts) <= MAX_CONCURRENCY:
        raise UnreadableError(
            f"{name} is {quoted_value(value)}. Give 1 to {MAX_CONCURRENCY} lengths as text, such as 180/210/240."
        )
    # Only the ratios count, so a bare number is never an Excel time.
    return tuple(
        Duration(low=1e-3).check(number_in(part) or parse_duration(part, name), name) for part in parts
    )


def _parse_aht_units(value: Any, name: str) -> str:
    unit = choice("s", "min", "ms").parse
    if "=" not in str(value):
        return unit(value, name)
    pairs = re.findall(r"\s*([^=]*?)\s*=([^,]*),?|(.+)", str(value))
    return ", ".join(f"{whose}={unit(word or rest, name)}" for whose, word, rest in pairs)


_DECLARED = (
    Input(
        "calls",
        Number(0, MAX_CALLS),
        Scope.ARGUMENT,
        "Calls that arrive in the interval. May be fractional.",
        unset=0.0,
        by_row=True,
    ),
    Input("agents", Number(0, MAX_AGENTS), Scope.ARGUMENT, "Agents taking calls. May be fractional."),
    Input(
        "items", Number(0, MAX_CALLS), Scope.ARGUMENT, "Items that arrive in each open interval, in order."
    ),
    Input("opening", Number(0, MAX_CALLS), Scope.ARGUMENT, "Items waiting at the start.", "0", unset=0.0),
    Input("days", Number(1e-3, 3660), Scope.ARGUMENT, "Days in the period on which the centre is open."),
    Input(
        "paid_hours", Number(1, 87_840), Scope.ARGUMENT, "Hours that one full-timer is paid in the period."
    ),
    Input("share", SHORT_OF_ALL, Scope.ARGUMENT, "Share of answered calls, such as 95%."),
    Input(
        "target",
        Share(),
        Scope.SETTING,
        "Service level to reach, such as 80%: the 80 of 80/20.",
        "80%",
        limit="service level at least {}",
        by_row=True,
    ),
    Input(
        "within",
        Duration(),
        Scope.SETTING,
        "Answer time of the service level in seconds: the 20 of 80/20.",
        "20",
        unset=0.0,
        by_row=True,
    ),
    Input(
        "patience",
        TextKind(lambda value, _: parse_patience(value), format_patience),
        Scope.SETTING,
        'How long callers wait before they hang up: mean seconds, or text such as "lognormal(200, scv=1.5)".',
        unset=None,
        by_row=True,
    ),
    Input(
        "max_abandon",
        SMALL_SHARE,
        Scope.SETTING,
        "Highest share of calls that may abandon, such as 5%.",
        limit="abandonment at most {}",
        by_row=True,
        headers=_cap_on(r"aban\w*( rate)?"),
    ),
    Input(
        "max_occupancy",
        Share(),
        Scope.SETTING,
        "Highest share of their time that agents may be busy, such as 90%.",
        limit="occupancy at most {}",
        by_row=True,
        headers=_cap_on("occupancy|occ|ocupacion|ocupacao|occupation|auslastung"),
    ),
    Input(
        "shrinkage",
        SHORT_OF_ALL,
        Scope.SETTING,
        "Share of scheduled time lost to breaks, training and absence, such as 30%.",
        "0%",
        unset=0.0,
        by_row=True,
    ),
    Input(
        "deferred",
        SWITCH,
        Scope.SETTING,
        "true: the work can wait, as email can. It gets the most level agents that finish it in time.",
        "false",
        unset=False,
    ),
    Input(
        "profile",
        NAME,
        Scope.FILE,
        "A file of intervals, such as past weeks, by which to spread daily, weekly or monthly totals.",
    ),
    Input("fte_hours", Number(1, 168), Scope.FILE, "Paid hours in a full-time week, for FTE.", "40"),
    Input(
        "aht",
        Duration(low=1e-3),
        Scope.SETTING,
        'Average handle time, talk and wrap-up: seconds, an Excel time, or text such as "5:00".',
        FROM_THE_FILE,
        by_row=True,
    ),
    Input(
        "minutes",
        Minutes(),
        Scope.SETTING,
        "Length of the interval in minutes, such as 30, or an Excel time such as 0:30.",
        FROM_THE_FILE,
        by_row=True,
    ),
    Input("sheet", NAME, Scope.FILE, "The sheet to read.", "every sheet that holds intervals"),
    Input("range", NAME, Scope.FILE, "The table to read, headers included, such as A1:D97.", FROM_THE_FILE),
    Input(
        "aht_unit",
        TextKind(_parse_aht_units),
        Scope.FILE,
        'Unit of bare numbers in the handle-time column: s, min or ms. "Care=min, Sales=s" gives it for '
        "single queues, sheets or headers.",
        FROM_THE_FILE,
    ),
    Input(
        "date_order",
        choice("dmy", "mdy", "ymd"),
        Scope.FILE,
        "Order of day, month and year: dmy, mdy or ymd.",
        FROM_THE_FILE,
    ),
    Input(
        "decimal",
        choice("point", "comma"),
        Scope.FILE,
        "Decimal mark of the numbers: point or comma.",
        FROM_THE_FILE,
    ),
    Input("encoding", NAME, Scope.FILE, "Encoding of a text file, such as cp1252.", FROM_THE_FILE),
    Input(
        "method",
        choice(*get_args(Method)),
        Scope.OPTION,
        "exact, or whitt for the algorithm of Whitt's paper.",
        "exact",
        unset="exact",
    ),
    Input(
        "rates",
        choice(*get_args(Rates)),
        Scope.OPTION,
        "For method whitt: point or integrated abandonment rates.",
        "point; integrated where the patience density is not smooth",
        unset=None,
    ),
    Input(
        "definition",
        choice(*get_args(Definition)),
        Scope.OPTION,
        "Service level: offered (answered in time, over offered), answered (over answered), departed "
        "(left the queue in time either way, over offered) or virtual (for a caller who never hangs up).",
        "offered",
        unset="offered",
    ),
    Input(
        "short_abandon",
        Duration(),
        Scope.OPTION,
        "Abandons quicker than this many seconds count neither as offered nor as abandoned.",
        "0",
        unset=0.0,
    ),
    Input(
        "waiting_room",
        Whole(0, MAX_AGENTS, may_be_unlimited=True),
        Scope.OPTION,
        "Places to wait in the queue.",
        "unlimited",
        unset=math.inf,
    ),
    Input(
        "lines",
        Whole(1, MAX_AGENTS, may_be_unlimited=True),
        Scope.OPTION,
        "Lines in all: agents plus places to wait.",
        "unlimited",
        unset=math.inf,
    ),
    Input(
        "balk",
        Share(doubtful=(1, 0)),
        Scope.OPTION,
        "Share who hang up at once on finding all agents busy.",
        "0",
        unset=0.0,
    ),
    Input(
        "retry",
        Share(),
        Scope.OPTION,
        "Share of lost callers who call again; calls then counts first attempts.",
        "0",
        unset=0.0,
    ),
    Input(
        "aht_shape",
        TextKind(lambda value, _: parse_shape(value), format_shape),
        Scope.OPTION,
        "Handle-time distribution with its mean left out, such as lognormal(scv=2) or fixed().",
        "exponential",
        unset=None,
    ),
    Input(
        "max_asa",
        Duration(),
        Scope.OPTION,
        "A further staffing limit: the longest mean wait, in seconds.",
        limit="ASA at most {}",
        by_row=True,
        headers=_cap_on("asa"),
    ),
    Input(
        "max_block",
        SMALL_SHARE,
        Scope.OPTION,
        "Highest share of calls that may find every line busy, such as 1%.",
        "none: in staffing, a blocked call is late and lost",
        limit="blocking at most {}",
        by_row=True,
        headers=_cap_on("block|blocked|blocking"),
    ),
    Input(
        "min_agents",
        Number(0, MAX_AGENTS),
        Scope.OPTION,
        "Fewest agents on the phones, even with zero calls.",
        "0",
        limit="at least {} on the phones",
        by_row=True,
        headers="(min|minimum|minimo) (de |d )?(agents?|agentes|agenten|staff|staffing)|mindestbesetzung",
    ),
    Input(
        "forecast_error",
        Share(doubtful=(1, 2 - 1e-9)),
        Scope.OPTION,
        "Standard deviation of the true volume over the forecast, such as 10%.",
        "0",
        unset=0.0,
        by_row=True,
        headers="forecast (sd|uncertainty)",
    ),
    Input(
        "carry_over",
        SWITCH,
        Scope.OPTION,
        "true: the rows follow one another in time, and calls in progress carry over.",
        "false",
        unset=False,
    ),
    Input(
        "concurrency",
        Number(1, MAX_CONCURRENCY),
        Scope.OPTION,
        "Chats that one agent takes at once. aht is a chat's length at that concurrency.",
        "1",
        unset=1.0,
        by_row=True,
        headers=r"((chat|max|maximum) )?concurrency|(max )?(concurrent|simultaneous) (chats|sessions)|"
        r"(chats|sessions) (per agent|at once)|concurrencia|concorrencia|simultaneidade?|simultaneite|"
        r"(chats|conversaciones|conversas|conversations) simultane\w+|parallelitat|gleichzeitigkeit|"
        r"(parallele|gleichzeitige) chats|chats (por|pro|par) (agente?|operador)|concurrence",
    ),
    Input(
        "chat_times",
        TextKind(_parse_chat_times, lambda times: "/".join(f"{each:g}" for each in times)),
        Scope.OPTION,
        "A chat's length with 1, 2, … chats at once, such as 180/210/240. The last stands for aht.",
        "all equal",
        unset=None,
    ),
    Input(
        "reserve",
        Number(0, MAX_AGENTS),
        Scope.OPTION,
        "Blending: agents kept idle for calls. Others who are idle start other work, which takes aht too.",
        by_row=True,
        headers="reserve agents|blending reserve",
    ),
    Input(
        "fractional",
        SWITCH,
        Scope.OPTION,
        "true: staffing is not rounded, before or after shrinkage.",
        "false",
        unset=False,
    ),
    Input(
        "seed",
        Whole(0, 2**53),
        Scope.OPTION,
        "Simulation: the seed of its random numbers.",
        "fixed",
        unset=None,
    ),
    Input(
        "sample",
        Whole(1000, MAX_SAMPLE),
        Scope.OPTION,
        "Simulation: how many calls to simulate; a slow queue gets more.",
        "enough for about a second",
        unset=None,
    ),
)

INPUTS = {each.name: each for each in _DECLARED}
OPTIONS = {each.name: each for each in _DECLARED if each.scope is Scope.OPTION}
SETTINGS = {each.name: each for each in _DECLARED if each.scope is not Scope.ARGUMENT}
LIMITS = {each.name: each for each in _DECLARED if each.limit}
BY_ROW = {each.name: each for each in _DECLARED if each.by_row}

#: Only `shifts` takes these. The other commands pass over them in a settings file.
SHIFT_SETTINGS = {
    each.name: each
    for each in (
        Input("shifts", TextKind(parse_shifts), Scope.SETTING, f"A kind of shift, such as {EXAMPLE}."),
        Input(
            "daily",
            SWITCH,
            Scope.SETTING,
            "true: meet the target over each day as a whole, and not in every interval.",
            "false",
        ),
        Input(
            "floor",
            SHORT_OF_ALL,
            Scope.SETTING,
            "With daily, the lowest service level that any interval may have.",
            "60%, or the target if that is lower",
        ),
        Input(
            "time_limit",
            Duration(),
            Scope.FILE,
            "Seconds after which the search settles for its best roster so far.",
            "60, or 2 for each day of each queue if that is more",
        ),
    )
}
#: All that a settings file may hold.
STORED_SETTINGS = SETTINGS | SHIFT_SETTINGS
QUEUE_SETTINGS = {name: each for name, each in STORED_SETTINGS.items() if each.scope is not Scope.FILE}


def option_value(options: Options, name: str) -> Any:
    return options.get(name, INPUTS[name].unset)
