"""The external archive of Qu and Suganthan (2010)."""

from pymoo.core.problem import Problem

from pymoo_ext._checks import Floats, Indices, check_int
from pymoo_ext.archives._base import FrontArchive
from pymoo_ext.pareto._crowding import prune_after


class CrowdingArchive(FrontArchive):
    """Keeps the non-dominated points, and past its capacity drops the most crowded one at a time.

    The archive of Qu and Suganthan (2010), pruned as by ``crowding_prune``. Of equal points the
    first stays. Failed evaluations never enter, and until a feasible point comes it holds the one
    of least violation. An ``add`` takes O(m n log n) time for up to three objectives.

    Args:
        capacity: The most members it ever holds.
        problem: A dynamic problem, to evaluate the members again when it changes. Only stock
            algorithms need this.

    Example:
        >>> from pymoo.core.population import Population
        >>> points = Population.new(F=[[0, 10], [3, 7], [4, 6], [5, 9], [10, 0]])
        >>> CrowdingArchive(capacity=3).add(points).get("F").tolist()
        [[0, 10], [4, 6], [10, 0]]
    """

    def __init__(self, capacity: int = 100, *, problem: Problem | None = None) -> None:
        super().__init__(problem=problem)
        self.capacity = check_int("capacity", capacity)

    def _keep(self, F: Floats, n_old: int) -> Indices:
        return prune_after(F, 0, self.capacity)
