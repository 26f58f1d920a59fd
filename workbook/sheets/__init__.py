"""List the sheets of the two workbooks, each with the function that lays it out.

Each sheet has a module with a function `lay_out`. The other modules hold what the sheets share, and
page.py is the one to read first.
"""

from workbook.sheets import budget, calculator, channels, day_plan, functions, patience, start, week

SHEETS = {
    "Start": start.lay_out,
    "Calculator": calculator.lay_out,
    "Day plan": day_plan.lay_out,
    "Week": week.lay_out,
    "Budget": budget.lay_out,
    "Chat and email": channels.lay_out,
    "Why patience matters": patience.lay_out,
    "Functions": functions.lay_out,
}
SHEETS_WITHOUT_MACROS = {
    title: SHEETS[title] for title in ("Start", "Calculator", "Day plan", "Week", "Functions")
}
