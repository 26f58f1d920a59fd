"""Answer the inverse questions: the fewest agents, the most calls, and the fewest lines."""

from xlqueue.queueing.staffing.inverse import StaffingSolution, capacity, fewest_lines, staff, to_schedule

__all__ = ["StaffingSolution", "capacity", "fewest_lines", "staff", "to_schedule"]
