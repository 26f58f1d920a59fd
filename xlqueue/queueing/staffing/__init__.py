"""Answer the inverse questions: the fewest agents, the most calls, and the fewest lines.

`agents.py`, `call_capacity.py` and `lines.py` each answer one question, and `limits.py` says what an answer
must meet. `fewest_agents.py` chooses among the ways to search for agents, which have a module each.
"""

from xlqueue.queueing.staffing.agents import StaffingSolution, staff, to_schedule
from xlqueue.queueing.staffing.call_capacity import capacity
from xlqueue.queueing.staffing.lines import fewest_lines

__all__ = ["StaffingSolution", "capacity", "fewest_lines", "staff", "to_schedule"]
