"""The archive of PAES."""

from pymoo.core.problem import Problem

from pymoo_ext._checks import Floats, Indices, check_int
from pymoo_ext.archives._base import FrontArchive
from pymoo_ext.pareto._cells import default_bisections, thin_fullest_cells

_MOST_BISECTIONS = 52


class AdaptiveGridArchive(FrontArchive):
    """Keeps the non-dominated points, and when full drops one from the fullest cell of a grid.

    The archive of PAES (Knowles and Corne, 2000). Newcomers are taken in turn, on a grid over the
    range of the members and the newcomer. Of the points in the fullest cells the latest goes, so a
    newcomer to such a cell is turned away and nothing is drawn at random. The ends of the front
    have no protection. Failed evaluations never enter, and until a feasible point comes it holds
    the one of least violation. Each newcomer takes O(m c log c) time at capacity c.

    Args:
        capacity: The most members it ever holds.
        bisections: Each objective's range is cut into ``2 ** bisections`` parts. The default is the
            most with which a front cannot cross more than ``capacity`` cells, and at least 1. On a
            much finer grid every cell holds one point, and a full archive turns all newcomers away.
        problem: A dynamic problem, to evaluate the members again when it changes. Only stock
            algorithms need this.

    Example:
        >>> from pymoo.core.population import Population
        >>> points = Population.new(F=[[0, 10], [1, 9], [2, 8], [10, 0]])
        >>> AdaptiveGridArchive(capacity=3).add(points).get("F").tolist()
        [[0, 10], [1, 9], [10, 0]]
    """

    def __init__(
        self, capacity: int = 100, *, bisections: int | None = None, problem: Problem | None = None
    ) -> None:
        super().__init__(problem=problem)
        self.capacity = check_int("capacity", capacity)
        self.bisections = None if bisections is None else check_int("bisections", bisections)
        if self.bisections is not None and self.bisections > _MOST_BISECTIONS:
            raise ValueError(
                f"bisections must be at most {_MOST_BISECTIONS}, beyond which the grid overflows, "
                f"got {bisections!r}"
            )

    def _keep(self, F: Floats, n_old: int) -> Indices:
        bisections = self.bisections or default_bisections(self.capacity, F.shape[1])
        return thin_fullest_cells(F, self.capacity, bisections)
