"""Pairs of whole numbers as single ones, which NumPy can sort and compare at speed."""

import numpy as np

from mssteach.model.checks import Indices


def numbered(first: Indices, second: Indices, seconds: int) -> Indices:
    """One number for each pair, which `divmod(number, seconds)` takes apart again.

    In a browser NumPy's plain integers have 32 bits, and would overflow in silence.

    >>> numbered(np.array([70_000], np.int32), np.array([3], np.int32), 100_000).tolist()
    [7000000003]
    """
    return first.astype(np.int64) * seconds + second
