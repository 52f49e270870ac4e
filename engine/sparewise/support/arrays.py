"""Array types, and operations on flat arrays that are cut into consecutive groups."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names are for the reader: numpy's own stubs lose track of dtypes, differently in each release.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]


def ranges(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Lay the closed ranges first[i]..last[i] end to end; return each entry's i and its value."""
    sizes = np.maximum(last - first + 1, 0)
    group = np.repeat(np.arange(len(sizes)), sizes)
    return group, np.arange(len(group)) + np.repeat(first - np.cumsum(sizes) + sizes, sizes)


def group_starts(group: Ints) -> Ints:
    """Where each run of equal values begins."""
    return np.concatenate(([len(group) > 0], group[1:] != group[:-1])).nonzero()[0]


def group_argmin(values: Floats | Ints, group: Ints, starts: Ints) -> Ints:
    """The position of the first least value of each group; groups are numbered 0, 1, ... in order."""
    least = np.flatnonzero(values == np.minimum.reduceat(values, starts)[group])
    return least[group_starts(group[least])]


def bisect(holds: Callable[[float], Any], low: float, high: float, precision: float = 1e-15) -> float:
    """The least number in a range from which a condition holds; `high` if it never does."""
    while high - low > precision * max(abs(low), abs(high), 1):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def suffix_sums(values: NDArray) -> NDArray:
    """Entry i is the sum of values[i:], along the first axis; one more entry, zero, ends it."""
    sums = np.zeros((len(values) + 1, *values.shape[1:]), values.dtype)
    sums[:-1] = np.cumsum(values[::-1], axis=0)[::-1]
    return sums
