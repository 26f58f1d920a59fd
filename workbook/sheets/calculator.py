"""Lay out the sheet Calculator: the agents that one interval needs, and what other numbers would achieve."""

from dataclasses import replace
from typing import NamedTuple

from workbook.measures import MEANINGS
from workbook.sheets import charts, example
from workbook.sheets.areas import Rows
from workbook.sheets.cell_styles import (
    AGENTS_FORMAT,
    CHOSEN,
    FIGURE,
    HEADER,
    HEADING,
    LABEL,
    MISSED,
    NOTE,
    NUMBER,
)
from workbook.sheets.check import add_check
from workbook.sheets.formulas import AS_IT_IS, IN_WORDS, NOT_SHOWN, STAFFING_ARGUMENTS, counting_column
from workbook.sheets.inputs import add_input, add_labelled_inputs, is_available
from workbook.sheets.page import WorkbookPage
from xlqueue.queueing.steady.solution import MEASURES, SHARES
from xlqueue.report import style
from xlqueue.report.style import Style


class _TrialColumn(NamedTuple):
    """One measure's column in the table of more or fewer agents."""

    letter: str
    header: str
    #: The worksheet function that gives the measure, without its CC_ or XQ_.
    function: str
    number_format: str


_FIRST_INPUT_ROW = 4
_FIRST_MEASURE_ROW = 17

# The table of more or fewer agents has a row for each trial: a number of agents to try.
_TRIALS_HEADING_ROW = 20
_TRIALS_HEADER_ROW = 21
_TRIALS_EACH_SIDE = 6
_TRIALS = Rows(first=22, count=2 * _TRIALS_EACH_SIDE + 1)
_TRIAL_AGENTS_COLUMN = "F"
_SERVICE_LEVEL = _TrialColumn("G", "Service level", function="SL", number_format=style.PERCENT)
_ABANDON = _TrialColumn("H", "Abandon", function="PABANDON", number_format=style.PERCENT)
_ASA = _TrialColumn("I", "ASA (s)", function="ASA", number_format=style.TENTHS)
_OCCUPANCY = _TrialColumn("J", "Occupancy", function="OCCUPANCY", number_format=style.PERCENT)
_MUST_WAIT = _TrialColumn("K", "Must wait", function="PWAIT", number_format=style.PERCENT)
_IN_QUEUE = _TrialColumn("L", "In queue", function="QUEUE", number_format=style.TENTHS)

_HINTS = {
    "calls": "Offered in the interval",
    "minutes": None,
    "aht": "Talk and wrap-up",
    "target": "The 80 of 80/20",
    "within": "The 20 of 80/20",
    "patience": "Mean, or a distribution. Blank: nobody hangs up",
    "max_abandon": "Blank: no limit",
    "max_occupancy": "Blank: no limit",
    "shrinkage": "Breaks, training and absence",
    "options": "Listed on the Functions sheet",
}
_HINT = replace(NOTE, rule=style.RULE, indent=1, align="left")

#: The labels of the measures for planning, in planners' words.
_PLANNING_LABELS = {
    "service_level": "Service level",
    "abandon": "Abandon",
    "asa": "ASA (s)",
    "occupancy": "Occupancy",
    "p_wait": "Must wait",
    "p_block": "Get a busy signal",
    "p_balk": "Hang up at once",
}
_LAST_PLANNING_MEASURE = list(_PLANNING_LABELS)[-1]
#: The labels of the measures of Whitt's paper.
_PAPER_LABELS = {
    "p_no_wait": "Answered at once",
    "p_abandon": "Leave the queue",
    "queue_mean": "Callers in queue",
    "queue_var": "  its variance",
    "system_mean": "Waiting or talking",
    "wait_served_mean": "Wait if answered (s)",
    "wait_served_var": "  its variance",
    "wait_abandoned_mean": "Wait if lost (s)",
    "wait_abandoned_var": "  its variance",
    "served_within": "Answered in time",
    "abandoned_within": "Gone by that time",
}
_LABELS = _PLANNING_LABELS | _PAPER_LABELS
#: The measures that the workbook without macros has, each with its function.
_FUNCTIONS_WITHOUT_MACROS = {
    "service_level": "SL",
    "abandon": "PABANDON",
    "asa": "ASA",
    "occupancy": "OCCUPANCY",
}
_AGENTS_TO_TRY = 'IF(agents="",needed,agents)'


def lay_out(page: WorkbookPage) -> None:
    """Write the sheet Calculator, which finds the agents that one interval needs.

    It has the inputs, the answer, a check of the inputs, a table and a chart for more or fewer agents, and
    the measures for a number of agents that the planner types. Without macros there are fewer measures.
    """
    subtitle = "How many agents does one interval need?"
    page.begin("Calculator", subtitle, column_pixels=[150, 160, 290, 24, *[92] * 7])
    page.print_on_one_page("A1:L35")
    _add_inputs(page)
    _add_answer(page)
    add_check(page, "F6:L9", f"calls,{STAFFING_ARGUMENTS}")
    _add_trials(page)
    _add_trials_chart(page)
    _add_agents_to_try(page)
    if page.has_macros:
        _add_all_measures(page)
    else:
        _add_measures_without_macros(page)


def _add_inputs(page: WorkbookPage) -> None:
    """Add the Calculator's named input cells for calls, minutes, handle time, patience and targets.

    Each starts with an example's value, and has its label on the left and any tip on the right.
    """
    page.write("B3:D3", "Your interval", HEADING)
    values = {"calls": 240, "minutes": 30, "aht": 300} | example.TARGETS
    add_labelled_inputs(page, values, first_row=_FIRST_INPUT_ROW, value_columns="C")
    for row, name in enumerate(values, _FIRST_INPUT_ROW):
        if is_available(page, name):
            page.write(f"D{row}", _HINTS[name], _HINT)


def _add_answer(page: WorkbookPage) -> None:
    """Add the Calculator's headline figures, with captions: the row that CC_PLAN or XQ_PLAN gives.

    They are the agents on the phones (named `needed`), those to schedule (named `scheduled`), service level,
    abandonment, ASA, occupancy and the limit that binds.
    """
    page.write("F3:L3", "The fewest agents that meet every target", HEADING)
    number_styles = {
        "On the phones": FIGURE.showing(AGENTS_FORMAT),
        "To schedule": FIGURE.showing(AGENTS_FORMAT),
        "Service level": FIGURE.showing(style.PERCENT),
        "Abandon": FIGURE.showing(style.PERCENT),
        "ASA": FIGURE.showing('0.0" s"'),
        "Occupancy": FIGURE.showing(style.PERCENT),
    }
    # The last column is text: the name of the limit that binds.
    styles = [*number_styles.values(), replace(FIGURE, size=10)]
    shown_as = [AS_IT_IS] * len(number_styles) + [IN_WORDS]
    plan = page.function_call("PLAN", f"calls,{STAFFING_ARGUMENTS}")
    page.show_answers("F4:L4", f"={plan}", *styles, shown_as=shown_as)
    page.define_name("needed", "F4")
    page.define_name("scheduled", "G4")
    page.write_captions("F5", [*number_styles, "Limited by"])


def _add_trials(page: WorkbookPage) -> None:
    """Add the Calculator's table of what more or fewer agents than those needed would achieve.

    Each row has a number of agents, with its service level, abandonment, ASA and occupancy. With macros it
    also has the share who wait and the mean queue. The answer's row and missed targets are highlighted.
    """
    page.write(f"{_TRIAL_AGENTS_COLUMN}{_TRIALS_HEADER_ROW}", "Agents", HEADER)
    # Steps grow with the square root of the centre's size, as the margin of safety does.
    step = "MAX(1,ROUND(SQRT(N(needed))/6,0))"
    fewest = f"MAX(1,ROUNDUP(N(needed),0)-{_TRIALS_EACH_SIDE}*{step})"
    agents_area = _TRIALS.area(_TRIAL_AGENTS_COLUMN)
    page.write_array(agents_area, f"={fewest}+{counting_column(_TRIALS.count)}*{step}", NUMBER)
    page.define_name("trials", agents_area)

    columns = [_SERVICE_LEVEL, _ABANDON, _ASA, _OCCUPANCY]
    if page.has_macros:
        columns += [_MUST_WAIT, _IN_QUEUE]
    for column in columns:
        page.write(f"{column.letter}{_TRIALS_HEADER_ROW}", column.header, HEADER)
        # The agents are passed as a row, because carry_over takes a column for consecutive intervals.
        row_of_answers = _measure_call(page, column.function, agents="TRANSPOSE(trials)")
        number_style = NUMBER.showing(column.number_format)
        page.show_answers(_TRIALS.area(column.letter), f"=TRANSPOSE({row_of_answers})", number_style)

    last_column = columns[-1].letter
    heading_area = f"{_TRIAL_AGENTS_COLUMN}{_TRIALS_HEADING_ROW}:{last_column}{_TRIALS_HEADING_ROW}"
    page.write(heading_area, "With more or fewer agents", HEADING)
    _highlight_trials(page, last_column)


def _highlight_trials(page: WorkbookPage, last_column: str) -> None:
    """Add conditional formats, and a key to them, to the Calculator's table of more or fewer agents.

    The row of the agents needed is shaded as far as `last_column`. A service level below its target is red,
    and so is abandonment or occupancy above its limit.
    """
    is_answer = f"=${_TRIALS.top(_TRIAL_AGENTS_COLUMN)}=ROUNDUP(needed,0)"
    page.highlight(_TRIALS.area(_TRIAL_AGENTS_COLUMN, last_column), is_answer, CHOSEN)
    is_below_target = f"={_TRIALS.top(_SERVICE_LEVEL.letter)}<target"
    page.highlight(_TRIALS.area(_SERVICE_LEVEL.letter), is_below_target, MISSED)
    for column, limit in ((_ABANDON, "max_abandon"), (_OCCUPANCY, "max_occupancy")):
        is_over_limit = f'=AND({limit}<>"",{_TRIALS.top(column.letter)}>{limit})'
        page.highlight(_TRIALS.area(column.letter), is_over_limit, MISSED)
    key = "The shaded row is the answer. Red misses a target. #NUM! is a queue that grows without end."
    page.write(f"{_TRIAL_AGENTS_COLUMN}{_TRIALS.below}", key, NOTE)


def _add_trials_chart(page: WorkbookPage) -> None:
    """Add the Calculator's line chart of service level, and abandonment on a second axis, by agents."""
    agents = _TRIALS.area(_TRIAL_AGENTS_COLUMN)
    service_level = charts.line(
        page,
        "Service level",
        categories=agents,
        values=_TRIALS.area(_SERVICE_LEVEL.letter),
        colour=style.BLUE,
    )
    abandon = charts.line(
        page,
        "Abandon (right axis)",
        categories=agents,
        values=_TRIALS.area(_ABANDON.letter),
        colour=style.ORANGE,
    )
    chart = charts.new_chart(page, "line", service_level, abandon | {"y2_axis": True})
    chart.set_y2_axis(charts.axis("Abandon", "0%", min=0, line={"none": True}))
    charts.place(
        page,
        chart,
        "F10",
        width=640,
        height=216,
        x_axis=charts.axis("Agents on the phones", "0"),
        y_axis=charts.axis("Service level", "0%", min=0, max=1),
        description="Service level and abandonment by number of agents",
    )


def _add_agents_to_try(page: WorkbookPage) -> None:
    """Add the heading of the Calculator's list of measures, and a blank input cell named `agents`.

    The planner types there the number of agents whose measures are listed.
    """
    page.write("B15:D15", "What a number of agents achieves", HEADING)
    page.write("B16", "Agents to try", LABEL)
    add_input(page, "C16", "agents")
    page.define_name("agents", "C16")
    page.write("D16", "On the phones. Blank: the fewest that meet every target", _HINT)


def _add_all_measures(page: WorkbookPage) -> None:
    """Add to the Calculator a row for every measure: its label, its value from CC_MEASURES and its meaning.

    The values are for the agents that the planner types, or else for the fewest that meet the targets.
    """
    rows = Rows(first=_FIRST_MEASURE_ROW, count=len(MEASURES))
    styles = []
    for row, measure in enumerate(MEASURES, rows.first):
        _describe_measure(page, row, measure)
        styles += [_label_style(measure), _number_style(measure)]
    measures = page.function_call("MEASURES", f"calls,minutes,aht,{_AGENTS_TO_TRY},within,patience")
    # The answer's first column has the measures' names, in whose place the labels stay.
    page.show_answers(rows.area("B", "C"), f"={measures}", *styles, shown_as=[NOT_SHOWN, AS_IT_IS])
    page.write(
        f"B{rows.below}", "Below the line, in grey: the measures of Whitt's paper, for analysts.", NOTE
    )


def _add_measures_without_macros(page: WorkbookPage) -> None:
    """Add to the Calculator a row each for service level, abandonment, ASA and occupancy.

    A row has the label, the value from an XQ_ function, and the meaning. The values are for the agents that
    the planner types, or else for the fewest that meet the targets.
    """
    for row, (measure, function) in enumerate(_FUNCTIONS_WITHOUT_MACROS.items(), _FIRST_MEASURE_ROW):
        _describe_measure(page, row, measure)
        call = _measure_call(page, function, agents=_AGENTS_TO_TRY)
        page.show_answers(f"C{row}", f"={call}", _number_style(measure))


def _describe_measure(page: WorkbookPage, row: int, measure: str) -> None:
    """Write a measure's label to the left of its value, and its meaning to the right."""
    label_style = _label_style(measure)
    page.write(f"B{row}", _LABELS[measure], label_style)
    page.write(f"D{row}", MEANINGS[measure], replace(_HINT, rule=label_style.rule))


def _label_style(measure: str) -> Style:
    """Return the style of a measure's label on the Calculator.

    The measures of Whitt's paper are small and grey. The last planning measure has a dark line under it,
    which parts the two groups. The rest are plain labels.
    """
    if measure in _PAPER_LABELS:
        return replace(LABEL, size=9, colour=style.GREY)
    if measure == _LAST_PLANNING_MEASURE:
        return replace(LABEL, rule=style.NAVY)
    return LABEL


def _number_style(measure: str) -> Style:
    """Return the style of a measure's value: its label's, but right-aligned and with a number format.

    A share is shown as a percentage, and any other measure to two decimals.
    """
    number_format = style.PERCENT if measure in SHARES else style.HUNDREDTHS
    return _label_style(measure).aligned("right").showing(number_format)


def _measure_call(page: WorkbookPage, function: str, agents: str) -> str:
    """Return formula text, without "=", that calls a function such as "ASA" on the Calculator's inputs.

    `function` has no CC_ or XQ_ before it, and `agents` is formula text too. Only "SL" is given `within`.
    """
    if function == "SL":
        return page.function_call(function, f"calls,minutes,aht,{agents},within,patience")
    return page.function_call(function, f"calls,minutes,aht,{agents},patience")
