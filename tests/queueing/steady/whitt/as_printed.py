"""Section 8 with no short cuts and no transforms: each caller's stages as a matrix exponential."""

import numpy as np
from scipy.linalg import expm


def as_printed(births, agents, service, alpha, within):
    """The paper's measures. `births` is λ_0 … λ_{s+r−1}, and `alpha` is α_j or α_{k,j}."""
    room = len(births) - agents
    alpha = np.tril(np.broadcast_to(alpha, (room, room)))
    deaths = np.append(np.arange(1, agents + 1), np.full(room, agents)) * service
    deaths[agents:] += alpha.sum(axis=1)
    chances = np.cumprod(np.append(1.0, births / deaths))
    chances /= chances.sum()
    seen = births * chances[:-1] / (births @ chances[:-1])
    no_wait = seen[:agents].sum()
    # For those served and those who hang up: the probability, E[W], E[W²] and P(W ≤ t).
    served, abandoned = np.array([no_wait, 0, 0, no_wait]), np.zeros(4)
    for k in range(1, room + 1):
        own = alpha[k - 1, :k]
        rates = agents * service + own[::-1].cumsum()[::-1]
        gamma, mean, variance = own / rates, np.cumsum(1 / rates), np.cumsum(rates**-2.0)
        staying = np.cumprod(1 - gamma)
        leaving = np.append(1.0, staying[:-1]) * gamma
        moves = np.diag(np.append(-rates, (0, 0))) + np.diag(np.append(rates - own, 0), 1)
        moves[:k, -1] = own
        served_by, abandoned_by = expm(moves * within)[0, -2:]
        moments = np.array([np.ones(k), mean, variance + mean**2])
        served += seen[agents + k - 1] * np.append(staying[-1] * moments[:, -1], served_by)
        abandoned += seen[agents + k - 1] * np.append(moments @ leaving, abandoned_by)
    states = np.arange(len(chances))
    waiting = np.maximum(states - agents, 0)
    measures = {
        "p_no_wait": no_wait,
        "p_abandon": abandoned[0],
        "system_mean": chances @ states,
        "queue_mean": chances @ waiting,
        "queue_var": chances @ waiting**2 - (chances @ waiting) ** 2,
    }
    for name, (_, mean, square, by) in (
        ("served", served / served[0]),
        ("abandoned", abandoned / abandoned[0]),
    ):
        measures |= {f"wait_{name}_mean": mean, f"wait_{name}_var": square - mean**2, f"{name}_within": by}
    return measures
