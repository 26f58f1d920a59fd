"""Plans of a few rows, made without a file."""

import numpy as np

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.settings import Settings, read_section
from xlqueue.planning.demand.file_demand import FileDemand
from xlqueue.planning.plan.plan import make_plan
from xlqueue.reading.intervals import Intervals


def intervals_of(calls, *, aht=180, minutes=30, queue="", start=None, problems=None, patience=None, **own):
    """`start` is ISO text for each row; by default they follow each other from Monday 2 March 2026 08:00."""
    size = len(calls)
    names = np.full(size, queue, dtype=object).tolist()
    queues = tuple(dict.fromkeys(names))
    first = np.datetime64("2026-03-02T08:00:00")
    moments = first + np.arange(size) * 1800 if start is None else np.array(start, dtype="datetime64[s]")
    dates = moments.astype("datetime64[D]")
    fields = {
        "queues": queues,
        "queue_index": np.array([queues.index(name) for name in names]),
        "date": dates,
        "weekday": ((dates.astype(int) + 3) % 7).astype(np.int8),
        "time": (moments - dates).astype(np.int32),
        "blank": np.zeros(size, dtype=bool),
        "notes": np.full(size, "", dtype=object),
        "problems": problems or {},
        "others": {},
        "understood": (),
        "warnings": (),
    }
    given = {"calls": calls, "minutes": minutes, "aht": aht, "scheduled": own.pop("rostered", np.nan)}
    given |= {name: own.pop(name) for name in BY_ROW if name in own}
    columns = {name: np.full(size, values, dtype=float) for name, values in given.items()}
    columns["patience"] = np.full(size, patience, dtype=object)
    return Intervals(**fields | own, columns=columns)


def undated(size):
    return {"date": np.full(size, "NaT", dtype="datetime64[D]"), "weekday": np.full(size, -1, dtype=np.int8)}


def plan_of(intervals, queues=None, **flags):
    sections = {name: read_section(section) for name, section in (queues or {}).items()}
    return make_plan(FileDemand.of(intervals, Settings(read_section(flags), queues=sections)))
