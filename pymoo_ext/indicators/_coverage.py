"""How much of one set another dominates."""

import numpy as np
from numpy.typing import ArrayLike

from pymoo_ext._checks import Floats, Mask, check_bool
from pymoo_ext.indicators._base import CheckedIndicator, check_reference

_LEAF_PAIRS = 4096


def _covers(a: Floats, b: Floats, weak: bool) -> Mask:
    nowhere_worse = np.asarray((a <= b).all(axis=-1))
    return nowhere_worse if weak else nowhere_worse & (a < b).any(axis=-1)


def _covered(A: Floats, B: Floats, weak: bool) -> Mask:
    """Which points of B some point of A covers. The corners of A's box settle most of them."""
    if len(A) == 1 or len(A) * len(B) <= _LEAF_PAIRS:
        return np.asarray(_covers(A[:, None], B, weak).any(axis=0))
    low, high = A.min(axis=0), A.max(axis=0)
    covered, possible = _covers(high, B, weak), _covers(low, B, weak)
    for half in np.array_split(A[:, (high - low).argmax()].argsort(), 2):
        unsettled = possible & ~covered
        covered[unsettled] = _covered(A[half], B[unsettled], weak)
    return covered


class Coverage(CheckedIndicator):
    """Set coverage, the C-metric in Arias Montaño et al. Higher is better; an empty set scores 0.

    ``Coverage(B)(A)`` is C(A, B): the share of the points of B that some point of A dominates.
    C(B, A) does not follow from it, so look at both. It is exact, and descends a k-d tree over A,
    with memory linear in the number of points.

    Args:
        other: The set B, one point a row.
        weak: Whether a point also covers one that equals it, as in Zitzler's original.

    Example:
        >>> A, B = [[1, 1], [0, 3]], [[2, 2], [0, 3], [3, 0], [1, 2]]
        >>> Coverage(B)(A), Coverage(B, weak=True)(A), Coverage(A)(B)
        (0.5, 0.75, 0.0)
    """

    higher_is_better = True

    def __init__(self, other: ArrayLike, *, weak: bool = False) -> None:
        self.other = check_reference("other", other)
        self.weak = check_bool("weak", weak)
        super().__init__(self.other.shape[1])

    def _do(self, F: Floats) -> float:
        return _covered(F, self.other, self.weak).mean()
