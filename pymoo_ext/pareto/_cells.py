"""The adaptive grid of PAES (Knowles and Corne, 2000)."""

import numpy as np

from pymoo_ext._checks import Floats, Indices
from pymoo_ext.pareto._scaling import scale_to_unit


def default_bisections(capacity: int, n_obj: int) -> int:
    """The most bisections, at least 1, with which a front crosses at most ``capacity`` cells."""
    bisections = 1
    while n_obj > 1 and (2 << bisections) ** n_obj - ((2 << bisections) - 1) ** n_obj <= capacity:
        bisections += 1
    return bisections


def thin_fullest_cells(F: Floats, capacity: int, bisections: int) -> Indices:
    """Take the rows in turn; each one past ``capacity`` costs the fullest cells their latest."""
    parts = 2.0**bisections
    members = np.arange(min(capacity + 1, len(F)))
    for row in range(capacity, len(F)):
        members[-1] = row
        cells = np.minimum(np.floor(scale_to_unit(F[members]) * parts), parts - 1)
        order = np.lexsort(cells.T)
        cells = cells[order]
        last = np.flatnonzero(np.append((cells[1:] != cells[:-1]).any(axis=1), True))
        sizes = last - np.append(-1, last[:-1])
        leaving = order[last[sizes == sizes.max()]].max()
        members[leaving:-1] = members[leaving + 1 :]
    return members[:capacity]
