"""What was read, in forms that are easy to compare."""

from tests.wording import all_printed, printed


def rows_of(intervals):
    """Queue, start to the minute, length, calls and handle time. Every row must be readable."""
    assert not intervals.problems, [printed(problem.message) for problem in intervals.problems.values()]
    queues = [intervals.queues[index] for index in intervals.queue_index]
    starts = [start[:16] for start in intervals.start_texts()]
    aht = [round(seconds, 3) if seconds > 0 else None for seconds in intervals.aht.tolist()]
    return list(zip(queues, starts, intervals.minutes.tolist(), intervals.calls.tolist(), aht, strict=True))


def said(intervals):
    return all_printed(intervals.understood)


def warned(intervals):
    return all_printed(intervals.warnings)


def morning(day="2026-03-17T", queue="", calls=(100, 120, 90), aht=(300, 310, 290)):
    """The three half-hours that most of the test files hold."""
    times = ("08:00", "08:30", "09:00")
    return [(queue, day + time, 30, *numbers) for time, *numbers in zip(times, calls, aht, strict=True)]
