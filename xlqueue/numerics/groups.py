"""Split or add up the entries of an array by the group that each belongs to."""

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.numerics.arrays import Floats, Ints


def split_by(items: Ints, keys: Ints) -> list[Ints]:
    """Split `items` into one array for each distinct value of `keys`, which has an entry for each item.

    The arrays come in rising order of key, none is empty, and each keeps the order of its items.
    """
    if not len(items):
        return []
    if (keys == keys[0]).all():
        return [items]
    order = np.argsort(keys, kind="stable")
    boundaries = np.flatnonzero(np.diff(keys[order])) + 1
    return np.split(items[order], boundaries)


def split_into_groups(items: Ints, groups: Ints, group_count: int) -> list[Ints]:
    """Split `items` into one array for each group from 0 to `group_count` - 1, even a group with none.

    `groups` has the group of each item. Each array keeps the order of its items.
    """
    order = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups, minlength=group_count)
    return np.split(items[order], np.cumsum(sizes)[:-1])


def sum_by(groups: Ints, amounts: ArrayLike = 1.0, group_count: int = 0) -> Floats:
    """Add up the amounts in each group from 0 up, or count its entries if no amounts are given.

    `groups` has the group of each amount. The result has at least `group_count` sums.
    """
    amounts = np.broadcast_to(amounts, groups.shape)
    return np.bincount(groups, amounts, group_count).astype(np.float64)
