"""Pareto-adaptive ε-dominance archives, whose boxes vary in size with the shape of the front."""

from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from pymoo_ext._checks import Floats, check_real
from pymoo_ext.archives._boxes import BoxArchive, check_one_of
from pymoo_ext.pareto._curvature import LEAST_CURVATURE, MOST_CURVATURE, fit_curvature


class PaEpsilonArchive(BoxArchive):
    """An ε archive whose boxes are narrow where the front is flat or steep.

    The paε-dominance of Hernández-Díaz et al. (2007). The scaled front is modelled as
    sum(f ** p) = 1, and box widths along each axis form a geometric sequence that suits p. With two
    objectives p matches the area under the front. Beyond two the method is our own: p makes the
    mean of sum(f ** p) equal 1, and each axis is cut as for two.

    Failed evaluations never enter, and until a feasible point comes it holds the one of least
    violation. An ``add`` takes O(n log n) time for up to three objectives. Give exactly one of
    ``divisions`` and ``capacity``.

    Args:
        divisions: Boxes along each objective's range, not necessarily a whole number. The grid is
            rebuilt when an end of the front has moved by more than 5% of the range, or p by 10%.
        capacity: The most members it ever holds. Past it, the archive keeps each objective's best
            point and takes the finest grid that fits; spare places go to the widest gaps.
        ideal: With ``nadir``, fixes the range that is divided. Equal boxes go on beyond it.
        nadir: The upper end of that range.
        curvature: Fixes p, from 0.1 to 10: below 1 for a convex front, above 1 for a concave one.
            With ``divisions``, ``ideal`` and ``nadir`` too, the grid never changes.
        problem: A dynamic problem, to evaluate the members again when it changes. Only stock
            algorithms need this.

    Example:
        >>> import numpy as np
        >>> from pymoo.core.population import Population
        >>> angle = np.linspace(0, np.pi / 2, 1000)
        >>> circle = Population.new(F=np.column_stack([np.cos(angle), np.sin(angle)]))
        >>> len(PaEpsilonArchive(divisions=10).add(circle))
        10
    """

    def __init__(
        self,
        divisions: float | None = None,
        *,
        capacity: int | None = None,
        ideal: ArrayLike | None = None,
        nadir: ArrayLike | None = None,
        curvature: float | None = None,
        problem: Problem | None = None,
    ) -> None:
        check_one_of(divisions=divisions, capacity=capacity)
        super().__init__(divisions, capacity, ideal, nadir, problem)
        if curvature is not None:
            curvature = check_real("curvature", curvature, LEAST_CURVATURE, MOST_CURVATURE)
        self.curvature = curvature

    def _curvature(self, F: Floats, earlier: float | None) -> float:
        return self.curvature or fit_curvature(F, earlier)


class ImplicitPaEpsilonArchive(PaEpsilonArchive):
    """The rule of ``ImplicitEpsilonArchive`` on the grid of ``PaEpsilonArchive``.

    Scheme 2 of Hernández-Díaz et al. (2011). On a two-objective front it keeps about as many points
    as it has divisions. The settings, edge cases and cost are those of ``PaEpsilonArchive``.

    Example:
        >>> import numpy as np
        >>> from pymoo.core.population import Population
        >>> f1 = np.linspace(0, 1, 10_000)
        >>> front = Population.new(F=np.column_stack([f1, 1 - np.sqrt(f1)]))
        >>> len(ImplicitPaEpsilonArchive(divisions=100).add(front))
        106
    """

    _implicit = True
