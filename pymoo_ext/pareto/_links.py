"""Doubly linked lists of the points in the order of each objective, with O(m) removal."""

import numpy as np
from numba import njit

from pymoo_ext._checks import Floats, Indices


def link(F: Floats) -> tuple[Indices, Indices]:
    """Each row's neighbours below and above it in every objective; -1 marks an end."""
    order = np.argsort(F, axis=0, kind="stable")
    columns = np.arange(F.shape[1])
    below = np.full(F.shape, -1, dtype=np.intp)
    above = np.full(F.shape, -1, dtype=np.intp)
    below[order[1:], columns] = order[:-1]
    above[order[:-1], columns] = order[1:]
    return below, above


@njit(cache=True)
def unlink(below: Indices, above: Indices, i: int) -> None:
    """Take row ``i`` out of every list."""
    for j in range(below.shape[1]):
        if below[i, j] >= 0:
            above[below[i, j], j] = above[i, j]
        if above[i, j] >= 0:
            below[above[i, j], j] = below[i, j]
