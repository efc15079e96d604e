"""ε-dominance, plain and implicit: which points stay once each has a box."""

import moocore
import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import binom

from pymoo_ext._checks import Floats, Indices, check_bool, check_int, check_matrix, check_vector

# From here on a float cannot tell a box's number from the next one's.
LAST_BOX = 2.0**53
# Rows sorted at a time. Blocks that fit the processor's cache keep the time linear.
_BLOCK = 2**14


def epsilon_filter(F: ArrayLike, eps: ArrayLike, implicit: bool = False) -> Indices:
    """Thin a set of points to at most one non-dominated point for each box of a grid.

    A point's box is ``floor(f / eps)``. The plain rule (Laumanns et al., 2002) keeps the boxes that
    no other box dominates, and in each the point nearest its lower corner. The implicit rule
    (Hernández-Díaz et al., 2011) takes the non-dominated points and filters them once more, on
    their boxes and ``-sum(f / eps)``, which saves the flat and steep parts of a front.

    Under both, every row has a kept row whose box is no worse. Ties go to the lexicographically
    smaller point and then to the first row, so the points kept do not depend on the order. Takes
    O(m n) memory, and O(n log n) time for up to three objectives.

    Args:
        F: Objective values to minimise, one point a row. NaN and infinities are refused.
        eps: The width of a box in the objectives' units: one positive number, or one an objective.
        implicit: Use the implicit rule.

    Returns:
        The indices of the rows kept, ascending.

    Raises:
        ValueError: If a value is 2**53 boxes or more from 0, where boxes cannot be told apart.

    Example:
        >>> F = [[0.2, 2.7], [0.6, 2.1], [2.5, 0.5], [1.5, 2.05]]
        >>> epsilon_filter(F, 1).tolist()
        [1, 2]
        >>> epsilon_filter(F, 1, implicit=True).tolist()
        [0, 2, 3]
    """
    F = check_matrix("F", F)
    widths = check_eps(eps, F.shape[1])
    if not check_bool("implicit", implicit):
        return filter_on_widths(F, widths, False)
    front = _non_dominated(F)
    return front[filter_on_widths(F[front], widths, True)]


def divisions_for_capacity(capacity: int, n_obj: int) -> float:
    """The divisions of each objective with which the implicit rule keeps about ``capacity`` points.

    Scheme 3 of Hernández-Díaz et al. (2011), Tables 2 and 3: the N at which the mean of the fewest
    and the most boxes that a front can cross is ``capacity``. That mean is (2 + 3N) / 2 for two
    objectives and (7N² + 3N + 4) / 4 for three. Its extension to m objectives, the mean of
    binom(N + m - 1, m - 1) and m N^(m - 1) + 1, is ours. It is an average and not a limit: for a
    limit, give an archive ``capacity=``.

    Args:
        capacity: The number of points wanted, at least 2.
        n_obj: The number of objectives, at least 2.

    Returns:
        N, which need not be whole. On objectives scaled to [0, 1], ε is 1 / N.

    Example:
        >>> round(divisions_for_capacity(100, 2), 2), round(divisions_for_capacity(100, 3), 2)
        (66.0, 7.31)
    """
    capacity, m = check_int("capacity", capacity, 2), check_int("n_obj", n_obj, 2)

    def surplus(n: float) -> float:
        return (binom(n + m - 1, m - 1) + m * n ** (m - 1) + 1) / 2 - capacity

    return round(brentq(surplus, 0, (2 * capacity) ** (1 / (m - 1)), xtol=1e-13), 10)


def check_eps(eps: ArrayLike, n_obj: int | None = None) -> Floats:
    """Return ``eps`` as positive box widths."""
    widths = check_vector("eps", eps, n_obj)
    if (widths <= 0).any() or np.asarray(eps).dtype == bool:
        raise ValueError(f"eps must be one positive number or one an objective, got {eps!r}")
    return widths


def filter_on_widths(F: Floats, widths: Floats, implicit: bool) -> Indices:
    """``epsilon_filter`` without checks. The implicit rule needs mutually non-dominated rows."""
    with np.errstate(over="ignore"):
        position = F / widths
    check_overflow(F, position, f"eps={widths.tolist()}", "use a larger eps")
    boxes = np.floor(position)
    if implicit:
        return select_boxes(F, boxes, extra_objective(position), True)
    position -= boxes
    position *= widths / widths.max()
    return select_boxes(F, boxes, np.square(position, out=position).sum(axis=1), False)


def check_overflow(F: Floats, position: Floats, grid: str, remedy: str) -> None:
    """Raise if a position, counted in boxes, is too large for its box to have a number."""
    if position.size and max(position.max(), -position.min()) >= LAST_BOX:
        row, column = np.argwhere(np.abs(position) >= LAST_BOX)[0]
        raise ValueError(
            f"the grid of {grid} overflows: the value {F[row, column]:g} in column {column} of F "
            f"is over 2**53 boxes from its origin; {remedy}, or rescale that objective"
        )


def extra_objective(position: Floats) -> Floats:
    """The implicit rule's 1 - sum(f), up to a constant, from positions counted in boxes."""
    # Rounded, or on a linear front the last bit of the sum would choose the points.
    return -position.sum(axis=1).round(9)


def select_boxes(F: Floats, boxes: Floats, score: Floats, implicit: bool) -> Indices:
    """Each box's row of least score, unless another dominates it: on boxes, or boxes and score."""
    if len(F) <= _BLOCK:
        return _select(F, boxes, score, implicit)
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(F), _BLOCK)]
    rows = np.concatenate([b.start + _select(F[b], boxes[b], score[b], implicit) for b in blocks])
    return rows[_select(F[rows], boxes[rows], score[rows], implicit)]


def _select(F: Floats, boxes: Floats, score: Floats, implicit: bool) -> Indices:
    order = np.lexsort((score, *boxes.T))
    ordered, scores = boxes[order], score[order]
    leads = np.ones(len(order), dtype=bool)
    leads[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    if (leads[:-1] & ~leads[1:] & (scores[:-1] == scores[1:])).any():
        order = np.lexsort((*F.T[::-1], score, *boxes.T))
    vectors = np.column_stack([ordered[leads], scores[leads]]) if implicit else ordered[leads]
    return np.sort(order[leads][moocore.is_nondominated(vectors)])


def _non_dominated(F: Floats) -> Indices:
    """The distinct non-dominated rows. Where most are dominated, blocks are thinned first."""
    if len(F) <= _BLOCK or moocore.is_nondominated(F[:_BLOCK]).mean() > 0.5:
        return np.flatnonzero(moocore.is_nondominated(F))
    blocks = [F[start : start + _BLOCK] for start in range(0, len(F), _BLOCK)]
    rows = np.flatnonzero(np.concatenate([moocore.is_nondominated(block) for block in blocks]))
    return rows[moocore.is_nondominated(F[rows])]
