from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float32]
Mask = NDArray[np.bool_]


def ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int64)


def padded(rows: Sequence[Sequence[int]], blank: int) -> Ints:
    table = np.full((len(rows), max(map(len, rows), default=0)), blank)
    for index, row in enumerate(rows):
        table[index, : len(row)] = row
    return table


def packed(table: Ints, blank: int) -> Ints:
    """Each row sorted, without the columns that are then all blank. The blank must be the highest value."""
    table = np.sort(table, axis=1)
    return table[:, (table != blank).any(axis=0)]


def ranks(ordered: Ints) -> Ints:
    """How many equal values come before each."""
    return np.arange(len(ordered)) - np.searchsorted(ordered, ordered)
