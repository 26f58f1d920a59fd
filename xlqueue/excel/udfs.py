"""Gather every worksheet function under the module name that workbooks call.

Users' workbooks have that name stored in their VBA, so this file must not move.

Python can call the functions too. A range is then a list of rows, and an error is its text:

>>> CC_STAFF([[100], ["many"]], 30, 180, 0.8, 20)
[[14.0], ['#VALUE!']]
"""

# Importing a module adds its functions to the catalog, so the reference lists them in this order.
# ruff: noqa: F401, I001
from xlqueue.excel.functions.staffing import CC_CAPACITY, CC_CHECK, CC_LINES, CC_PLAN, CC_STAFF
from xlqueue.excel.functions.measures import (
    CC_ASA,
    CC_MEASURES,
    CC_OCCUPANCY,
    CC_PABANDON,
    CC_PBLOCK,
    CC_PWAIT,
    CC_QUEUE,
    CC_SIMULATE,
    CC_SL,
    CC_WAIT,
)
from xlqueue.excel.functions.back_office import CC_BACKLOG, CC_BACKOFFICE, CC_OTHER_WORK
from xlqueue.excel.functions.full_timers import CC_FTE
from xlqueue.excel.functions.shifts import CC_SHIFTS
from xlqueue.excel.functions.patience import CC_CURVE, CC_DIST, CC_FIT, CC_PATIENCE
from xlqueue.excel.functions.forecast import CC_FORECAST_ERROR
from xlqueue.excel.functions.status import CC_STATUS
