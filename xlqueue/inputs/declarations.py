"""Declare every input, option and limit, once.

Formulas, flags, settings keys, file columns, Python keywords, the report and the reference all read this
table, and list its entries in its order. The help texts reach the built workbooks too.
"""

import math
from collections.abc import Mapping
from typing import Any, get_args

from xlqueue.inputs import header_patterns
from xlqueue.inputs.distribution_text import format_patience, format_shape, parse_patience, parse_shape
from xlqueue.inputs.input import NONE as NONE
from xlqueue.inputs.input import Input as Input
from xlqueue.inputs.input import Scope as Scope
from xlqueue.inputs.kinds import (
    END_MARGIN,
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
from xlqueue.inputs.list_text import MAX_CONCURRENCY, format_chat_times, parse_aht_units, parse_chat_times
from xlqueue.inputs.numbers import NEVER_DOUBTFUL
from xlqueue.inputs.shift_text import EXAMPLE, parse_shifts
from xlqueue.queueing.model import MAX_AGENTS, Definition, Method, Rates
from xlqueue.units import DAYS_A_WEEK, HOURS_A_DAY

#: The most calls, or items of other work, in one interval.
MAX_CALLS = 1e9
#: The most calls that a simulation may be asked for.
MAX_SAMPLE = 2_000_000_000
#: The default, in words, of a setting that the reader works out from the input file.
FROM_THE_FILE = "from the file"
#: The longest period to find full-timers for: ten years of 366 days.
_MAX_DAYS = 3660
#: Values are read as floats, which hold every whole number only up to this.
_MAX_SEED = 2**53

#: Checked values by the input's name, which hold for some rows: a formula's options, or a queue's settings.
Options = Mapping[str, Any]

_DECLARED = (
    Input(
        "calls",
        Number(0, MAX_CALLS),
        Scope.ARGUMENT,
        help="Calls that arrive in the interval. May be fractional.",
        unset=0.0,
        by_row=True,
    ),
    Input("agents", Number(0, MAX_AGENTS), Scope.ARGUMENT, help="Agents taking calls. May be fractional."),
    Input(
        "items",
        Number(0, MAX_CALLS),
        Scope.ARGUMENT,
        help="Items that arrive in each open interval, in order.",
    ),
    Input(
        "opening",
        Number(0, MAX_CALLS),
        Scope.ARGUMENT,
        help="Items waiting at the start.",
        default="0",
        unset=0.0,
    ),
    Input(
        "days",
        Number(1e-3, _MAX_DAYS),
        Scope.ARGUMENT,
        help="Days in the period on which the centre is open.",
    ),
    Input(
        "paid_hours",
        Number(1, _MAX_DAYS * HOURS_A_DAY),
        Scope.ARGUMENT,
        help="Hours that one full-timer is paid in the period.",
    ),
    Input("share", SHORT_OF_ALL, Scope.ARGUMENT, help="Share of answered calls, such as 95%."),
    Input(
        "target",
        Share(),
        Scope.SETTING,
        help="Service level to reach, such as 80%: the 80 of 80/20.",
        default="80%",
        limit="service level at least {}",
        by_row=True,
    ),
    Input(
        "within",
        Duration(),
        Scope.SETTING,
        help="Answer time of the service level in seconds: the 20 of 80/20.",
        default="20",
        unset=0.0,
        by_row=True,
    ),
    Input(
        "patience",
        TextKind(parse=lambda value, name: parse_patience(value), show=format_patience),
        Scope.SETTING,
        help="How long callers wait before they hang up: mean seconds, or text such as "
        '"lognormal(200, scv=1.5)".',
        unset=None,
        by_row=True,
    ),
    Input(
        "max_abandon",
        SMALL_SHARE,
        Scope.SETTING,
        help="Highest share of calls that may abandon, such as 5%.",
        limit="abandonment at most {}",
        by_row=True,
        headers=header_patterns.MAX_ABANDON,
    ),
    Input(
        "max_occupancy",
        Share(),
        Scope.SETTING,
        help="Highest share of their time that agents may be busy, such as 90%.",
        limit="occupancy at most {}",
        by_row=True,
        headers=header_patterns.MAX_OCCUPANCY,
    ),
    Input(
        "shrinkage",
        SHORT_OF_ALL,
        Scope.SETTING,
        help="Share of scheduled time lost to breaks, training and absence, such as 30%.",
        default="0%",
        unset=0.0,
        by_row=True,
    ),
    Input(
        "deferred",
        SWITCH,
        Scope.SETTING,
        help="true: the work can wait, as email can. It gets the most level agents that finish it in time.",
        default="false",
        unset=False,
    ),
    Input(
        "profile",
        NAME,
        Scope.FILE,
        help="A file of intervals, such as past weeks, by which to spread daily, weekly or monthly totals.",
    ),
    Input(
        "fte_hours",
        Number(1, DAYS_A_WEEK * HOURS_A_DAY),
        Scope.FILE,
        help="Paid hours in a full-time week, for FTE.",
        default="40",
    ),
    Input(
        "aht",
        Duration(low=1e-3),
        Scope.SETTING,
        help='Average handle time, talk and wrap-up: seconds, an Excel time, or text such as "5:00".',
        default=FROM_THE_FILE,
        by_row=True,
    ),
    Input(
        "minutes",
        Minutes(),
        Scope.SETTING,
        help="Length of the interval in minutes, such as 30, or an Excel time such as 0:30.",
        default=FROM_THE_FILE,
        by_row=True,
    ),
    Input("sheet", NAME, Scope.FILE, help="The sheet to read.", default="every sheet that holds intervals"),
    Input(
        "range",
        NAME,
        Scope.FILE,
        help="The table to read, headers included, such as A1:D97.",
        default=FROM_THE_FILE,
    ),
    Input(
        "aht_unit",
        TextKind(parse_aht_units),
        Scope.FILE,
        help='Unit of bare numbers in the handle-time column: s, min or ms. "Care=min, Sales=s" gives it for '
        "single queues, sheets or headers.",
        default=FROM_THE_FILE,
    ),
    Input(
        "date_order",
        choice("dmy", "mdy", "ymd"),
        Scope.FILE,
        help="Order of day, month and year: dmy, mdy or ymd.",
        default=FROM_THE_FILE,
    ),
    Input(
        "decimal",
        choice("point", "comma"),
        Scope.FILE,
        help="Decimal mark of the numbers: point or comma.",
        default=FROM_THE_FILE,
    ),
    Input(
        "encoding", NAME, Scope.FILE, help="Encoding of a text file, such as cp1252.", default=FROM_THE_FILE
    ),
    Input(
        "method",
        choice(*get_args(Method)),
        Scope.OPTION,
        help="exact, or whitt for the algorithm of Whitt's paper.",
        default="exact",
        unset="exact",
    ),
    Input(
        "rates",
        choice(*get_args(Rates)),
        Scope.OPTION,
        help="For method whitt: point or integrated abandonment rates.",
        default="point; integrated where the patience density is not smooth",
        unset=None,
    ),
    Input(
        "definition",
        choice(*get_args(Definition)),
        Scope.OPTION,
        help="Service level: offered (answered in time, over offered), answered (over answered), departed "
        "(left the queue in time either way, over offered) or virtual (for a caller who never hangs up).",
        default="offered",
        unset="offered",
    ),
    Input(
        "short_abandon",
        Duration(),
        Scope.OPTION,
        help="Abandons quicker than this many seconds count neither as offered nor as abandoned.",
        default="0",
        unset=0.0,
    ),
    Input(
        "waiting_room",
        Whole(0, MAX_AGENTS, may_be_unlimited=True),
        Scope.OPTION,
        help="Places to wait in the queue.",
        default="unlimited",
        unset=math.inf,
    ),
    Input(
        "lines",
        Whole(1, MAX_AGENTS, may_be_unlimited=True),
        Scope.OPTION,
        help="Lines in all: agents plus places to wait.",
        default="unlimited",
        unset=math.inf,
    ),
    Input(
        "balk",
        Share(doubtful=NEVER_DOUBTFUL),
        Scope.OPTION,
        help="Share who hang up at once on finding all agents busy.",
        default="0",
        unset=0.0,
    ),
    Input(
        "retry",
        Share(),
        Scope.OPTION,
        help="Share of lost callers who call again; calls then counts first attempts.",
        default="0",
        unset=0.0,
    ),
    Input(
        "aht_shape",
        TextKind(parse=lambda value, name: parse_shape(value), show=format_shape),
        Scope.OPTION,
        help="Handle-time distribution with its mean left out, such as lognormal(scv=2) or fixed().",
        default="exponential",
        unset=None,
    ),
    Input(
        "max_asa",
        Duration(),
        Scope.OPTION,
        help="A further staffing limit: the longest mean wait, in seconds.",
        limit="ASA at most {}",
        by_row=True,
        headers=header_patterns.MAX_ASA,
    ),
    Input(
        "max_block",
        SMALL_SHARE,
        Scope.OPTION,
        help="Highest share of calls that may find every line busy, such as 1%.",
        default="none: in staffing, a blocked call is late and lost",
        limit="blocking at most {}",
        by_row=True,
        headers=header_patterns.MAX_BLOCK,
    ),
    Input(
        "min_agents",
        Number(0, MAX_AGENTS),
        Scope.OPTION,
        help="Fewest agents on the phones, even with zero calls.",
        default="0",
        limit="at least {} on the phones",
        by_row=True,
        headers=header_patterns.MIN_AGENTS,
    ),
    Input(
        "forecast_error",
        # A bare 1 is in doubt too, since an error of 1% is as likely to be meant as one of 100%.
        Share(doubtful=(1, 2 - END_MARGIN)),
        Scope.OPTION,
        help="Standard deviation of the true volume over the forecast, such as 10%.",
        default="0",
        unset=0.0,
        by_row=True,
        headers=header_patterns.FORECAST_ERROR,
    ),
    Input(
        "carry_over",
        SWITCH,
        Scope.OPTION,
        help="true: the rows follow one another in time, and calls in progress carry over.",
        default="false",
        unset=False,
    ),
    Input(
        "concurrency",
        Number(1, MAX_CONCURRENCY),
        Scope.OPTION,
        help="Chats that one agent takes at once. aht is a chat's length at that concurrency.",
        default="1",
        unset=1.0,
        by_row=True,
        headers=header_patterns.CONCURRENCY,
    ),
    Input(
        "chat_times",
        TextKind(parse=parse_chat_times, show=format_chat_times),
        Scope.OPTION,
        help="A chat's length with 1, 2, … chats at once, such as 180/210/240. The last stands for aht.",
        default="all equal",
        unset=None,
    ),
    Input(
        "reserve",
        Number(0, MAX_AGENTS),
        Scope.OPTION,
        help="Blending: agents kept idle for calls. Others who are idle start other work, "
        "which takes aht too.",
        by_row=True,
        headers=header_patterns.RESERVE,
    ),
    Input(
        "fractional",
        SWITCH,
        Scope.OPTION,
        help="true: staffing is not rounded, before or after shrinkage.",
        default="false",
        unset=False,
    ),
    Input(
        "seed",
        Whole(0, _MAX_SEED),
        Scope.OPTION,
        help="Simulation: the seed of its random numbers.",
        default="fixed",
        unset=None,
    ),
    Input(
        "sample",
        Whole(1000, MAX_SAMPLE),
        Scope.OPTION,
        help="Simulation: how many calls to simulate; a slow queue gets more.",
        default="enough for about a second",
        unset=None,
    ),
)

_DECLARED_FOR_SHIFTS = (
    Input("shifts", TextKind(parse_shifts), Scope.SETTING, help=f"A kind of shift, such as {EXAMPLE}."),
    Input(
        "daily",
        SWITCH,
        Scope.SETTING,
        help="true: meet the target over each day as a whole, and not in every interval.",
        default="false",
    ),
    Input(
        "floor",
        SHORT_OF_ALL,
        Scope.SETTING,
        help="With daily, the lowest service level that any interval may have.",
        default="60%, or the target if that is lower",
    ),
    Input(
        "time_limit",
        Duration(),
        Scope.FILE,
        help="Seconds after which the search settles for its best roster so far.",
        default="60, or 2 for each day of each queue if that is more",
    ),
)

#: Every input by its name, except those that only the job `shifts` takes.
INPUTS = {declared.name: declared for declared in _DECLARED}
#: The inputs that a formula takes in its options, and a Python function as further keywords.
OPTIONS = {name: declared for name, declared in INPUTS.items() if declared.scope is Scope.OPTION}
#: The inputs that a job takes as flags or from a settings file. They include the options.
SETTINGS = {name: declared for name, declared in INPUTS.items() if declared.scope is not Scope.ARGUMENT}
#: The inputs that staffing must meet.
LIMITS = {name: declared for name, declared in INPUTS.items() if declared.limit}
#: The inputs that may differ from row to row.
BY_ROW = {name: declared for name, declared in INPUTS.items() if declared.by_row}
#: The settings that only the job `shifts` takes. The other jobs pass over them in a settings file.
SHIFT_SETTINGS = {declared.name: declared for declared in _DECLARED_FOR_SHIFTS}
#: All that a settings file may hold.
STORED_SETTINGS = SETTINGS | SHIFT_SETTINGS
#: All that one queue's section of a settings file may hold.
QUEUE_SETTINGS = {
    name: declared for name, declared in STORED_SETTINGS.items() if declared.scope is not Scope.FILE
}


def option_value(options: Options, name: str) -> Any:
    """Return an input's value in some options, or its `unset` value if they do not give it."""
    return options.get(name, INPUTS[name].unset)
