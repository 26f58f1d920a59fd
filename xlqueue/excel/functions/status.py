"""Define the worksheet function that says why other formulas failed."""
# mypy: allow-untyped-decorators

import xlwings as xw

from xlqueue.excel import status
from xlqueue.excel.catalog import Answer, worksheet_function


@xw.func
@worksheet_function(example="")
def CC_STATUS() -> Answer:
    """The version, whether Python answers, and the reasons for the latest errors."""
    return status.report()
