import numpy as np

from xlqueue.queueing.model import Queue
from xlqueue.simulation.days import Scenario
from xlqueue.simulation.trial import Experiment


def experiment(calls, minutes, aht, within=20, patience=None, model=None, limits=None, seed=1, **forecast):
    seconds = np.full(len(calls), 60.0 * minutes)
    queue = Queue.of(np.array(calls) / seconds, aht, within, patience, model)
    start = np.array(forecast.pop("start", np.cumsum(seconds) - seconds), dtype=float)
    return Experiment(Scenario(queue, start, seconds, **forecast), limits or {"target": 0.8}, (seed,))


def agents(*counts):
    return np.array(counts, dtype=float)
