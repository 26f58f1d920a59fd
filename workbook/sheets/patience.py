"""Lay out the sheet Why patience matters: the staffing example of Whitt's paper, under three models.

The paper's unit of time, the mean handle time, is set to five minutes.
"""

from dataclasses import dataclass, replace

from workbook.sheets import charts
from workbook.sheets.areas import Rows
from workbook.sheets.cell_styles import (
    FIGURE,
    HEADER,
    HEADING,
    LABEL,
    LABEL_HEADER,
    LABEL_TOTAL,
    MISSED,
    NUMBER,
    PARAGRAPH,
    WRAPPED_NOTE,
)
from workbook.sheets.check import add_check
from workbook.sheets.formulas import counting_column
from workbook.sheets.inputs import add_input, add_labelled_inputs
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style


@dataclass(frozen=True)
class _PatienceModel:
    """One view of how long callers will wait, and its place on the sheet."""

    name: str
    description: str
    #: A mean in seconds, the text of a distribution, or None if nobody hangs up.
    patience: int | str | None
    #: The cell in which the patience is typed.
    input_cell: str
    #: The model's column in the table of service level by agents.
    trials_column: str
    #: The colour of the model's line in the chart.
    colour: str


_ERLANG_C = _PatienceModel(
    name="Erlang C",
    description="Nobody hangs up",
    patience=None,
    input_cell="C6",
    trials_column="H",
    colour=style.GREY,
)
_ERLANG_A = _PatienceModel(
    name="Erlang A",
    description="Some hang up\nalmost at once",
    patience=300,
    input_cell="D6",
    trials_column="I",
    colour=style.ORANGE,
)
#: The sheet takes this model for the truth, and judges the others by it.
_GENERAL = _PatienceModel(
    name="General patience",
    description="The same mean, but\nfew hang up early",
    patience="erlang(300, k=2)",
    input_cell="E6",
    trials_column="J",
    colour=style.BLUE,
)
_MODELS = (_ERLANG_C, _ERLANG_A, _GENERAL)

_INPUTS = {
    "calls": 600,
    "minutes": 30,
    "aht": 300,
    "target": 0.8,
    "within": 30,
    "max_abandon": 0.05,
    "options": "definition=answered",
}

# The table of service level by agents has a row for each trial: a number of agents to try.
_TRIALS_HEADER_ROW = 16
_TRIALS = Rows(first=17, count=17)
_TRIAL_AGENTS_COLUMN = "G"

_SHARE = NUMBER.showing(style.PERCENT)
#: Row 7 has each model's agents, row 8 the service level that it promises, and row 11 the true one.
_VERDICT_FORMULA = (
    '="Erlang A asks for "&D7&" agents and promises "&TEXT(D8,"0%")&". If callers are as in '
    'the last column, those agents reach "&TEXT(D11,"0%")&", and it takes "&E7&". Erlang C asks for "&C7&"."'
)
_SOURCE = (
    "These figures start as the staffing example of Ward Whitt, Engineering Solution of a Basic "
    "Call-Center Model, which finds 104 agents against 99. CC_FIT estimates your own callers' patience."
)


def lay_out(page: WorkbookPage) -> None:
    """Write the sheet Why patience matters, which staffs one interval under three models of patience.

    They are Erlang C, Erlang A and a general patience. The sheet has the inputs and their check, the models'
    answers side by side, and a table and a chart of service level by agents.
    """
    subtitle = "The same calls and the same targets, with three views of how long callers will wait."
    page.begin("Why patience matters", subtitle, column_pixels=[220, 150, 150, 150, 24, *[125] * 4])
    page.print_on_one_page(f"A1:J{_TRIALS.last}")
    _add_models(page)
    _add_comparison(page)
    page.write("B16:E16", "The interval", HEADING)
    add_labelled_inputs(page, _INPUTS, first_row=17, value_columns="E")
    page.write_paragraph("B25:E27", _SOURCE, WRAPPED_NOTE)
    add_check(page, "B28:E32", f"calls,minutes,aht,target,within,{_GENERAL.input_cell},max_abandon,,")
    _add_trials(page)
    _add_chart(page)


def _add_models(page: WorkbookPage) -> None:
    """Add a column each for Erlang C, Erlang A and general patience, with headers and labels.

    Each has a description, an input cell for its patience, and the agents that CC_STAFF asks for. Those two
    rows are named `patience` and `agents`.
    """
    page.write("B3:E3", "Side by side", HEADING)
    page.write("B4", None, LABEL_HEADER)
    page.write_row("C4", [model.name for model in _MODELS], HEADER)

    page.write("B5", "Callers", LABEL)
    page.write_row("C5", [model.description for model in _MODELS], replace(NUMBER, wrap=True, size=9))
    page.set_row_height(5, lines=2)

    page.write("B6", "Patience (s)", LABEL)
    for model in _MODELS:
        add_input(page, model.input_cell, "patience", model.patience)
    page.define_name("patience", "C6:E6")

    page.write("B7", "Agents it asks for", LABEL_TOTAL)
    staffing = "=CC_STAFF(calls,minutes,aht,target,within,patience,max_abandon,,,options)"
    page.show_answers("C7:E7", staffing, replace(FIGURE, align="right", rule=style.RULE))
    page.set_row_height(7, lines=1.6)
    page.define_name("agents", "C7:E7")


def _add_comparison(page: WorkbookPage) -> None:
    """Add the service level and abandonment of each patience model's agents, and a verdict in words.

    Both are shown twice: as that model promises, and if callers truly have the general patience. There, a
    missed target is red.
    """
    page.write("B10:E10", "What those agents achieve if callers are as in the last column", LABEL_TOTAL)

    page.write("B8", "Service level it promises", LABEL)
    page.write("B9", "Abandonment it promises", LABEL)
    page.show_answers("C8:E8", "=CC_SL(calls,minutes,aht,agents,within,patience,options)", _SHARE)
    page.show_answers("C9:E9", "=CC_PABANDON(calls,minutes,aht,agents,patience,options)", _SHARE)

    true_patience = _GENERAL.input_cell
    page.write("B11", "Service level", LABEL)
    page.write("B12", "Abandonment", LABEL)
    page.show_answers("C11:E11", f"=CC_SL(calls,minutes,aht,agents,within,{true_patience},options)", _SHARE)
    page.show_answers("C12:E12", f"=CC_PABANDON(calls,minutes,aht,agents,{true_patience},options)", _SHARE)
    page.highlight("C11:E11", "=C11<target", MISSED)
    page.highlight("C12:E12", '=AND(max_abandon<>"",C12>max_abandon)', MISSED)

    verdict_style = replace(PARAGRAPH, colour=style.NAVY, size=11, bold=True)
    page.write_paragraph("B13:E15", "", verdict_style)
    page.write_formula("B13", _VERDICT_FORMULA, verdict_style)


def _add_trials(page: WorkbookPage) -> None:
    """Add a table of service level, with a row for each number of agents and a column for each model.

    The agents run in even steps from just below the fewest that a patience model asks for, to beyond the
    most. A level below the target is red.
    """
    page.write("G3:J3", "Service level that each view promises", HEADING)
    headers = ["Agents", *(model.name for model in _MODELS)]
    page.write_row(f"{_TRIAL_AGENTS_COLUMN}{_TRIALS_HEADER_ROW}", headers, HEADER)

    # The trials run from three below the fewest agents that a model asks for, to beyond the most.
    fewest = "MAX(1,ROUNDUP(MIN(agents),0)-3)"
    step_count = _TRIALS.count - 1
    step = f"ROUNDUP((MAX(agents)-MIN(agents)+4)/{step_count},0)"
    agents_area = _TRIALS.area(_TRIAL_AGENTS_COLUMN)
    page.write_array(agents_area, f"={fewest}+{counting_column(_TRIALS.count)}*{step}", NUMBER)

    levels_area = _TRIALS.area(_ERLANG_C.trials_column, _GENERAL.trials_column)
    page.show_answers(levels_area, f"=CC_SL(calls,minutes,aht,{agents_area},within,patience,options)", _SHARE)
    is_below_target = f"={_TRIALS.top(_ERLANG_C.trials_column)}<target"
    page.highlight(levels_area, is_below_target, {"font_color": f"#{style.RED}"})


def _add_chart(page: WorkbookPage) -> None:
    """Add the chart of service level by agents, with a line each for Erlang C, A and general patience."""
    agents = _TRIALS.area(_TRIAL_AGENTS_COLUMN)
    lines = []
    for model in _MODELS:
        levels = _TRIALS.area(model.trials_column)
        lines.append(charts.line(page, model.name, categories=agents, values=levels, colour=model.colour))
    charts.place(
        page,
        charts.new_chart(page, "line", *lines),
        "G4",
        width=498,
        height=286,
        x_axis=charts.axis("Agents", "0"),
        y_axis=charts.axis("", "0%", min=0, max=1),
        description="Service level by agents, under each view of patience",
    )
