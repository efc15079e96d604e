"""How well a run tracks a front that moves."""

from collections.abc import Iterable
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population

from pymoo_ext._checks import Floats, check_int, check_vector
from pymoo_ext.indicators._base import CheckedIndicator, check_points


class TimeAveragedHV(CheckedIndicator):
    """The time-averaged hypervolume of Li et al. (2012). Higher is better; an empty run scores 0.

    It scores a whole run: a sequence of T sets, one a generation, such as ``FrontRecorder.fronts``.
    The hypervolumes of generations ``period``, 2 ``period`` and so on are summed and divided by T.
    As in the paper, that is T and not the number of terms, so the score is about 1/``period`` of
    their mean. A single matrix is a run of one generation. Each term costs one exact hypervolume.

    Args:
        ref_point: One number, or one for each objective. The paper's is 2.
        period: The generations between changes. The paper's is 5; 1 gives the plain mean.

    Example:
        >>> run = [[[1.5, 1.5]], [[1, 1]], [[1, 1.5]], [[0, 1], [1, 0]]]
        >>> TimeAveragedHV(2)(run), TimeAveragedHV(2, period=2)(run)
        (1.1875, 1.0)
    """

    higher_is_better = True

    def __init__(self, ref_point: ArrayLike = 2.0, *, period: int = 1) -> None:
        self.ref_point = check_vector("ref_point", ref_point)
        self.period = check_int("period", period)
        super().__init__(self.ref_point.size if self.ref_point.ndim else None)

    def do(self, F: Any) -> float:
        """The score of a run, given as one set of points for each generation."""
        if F is not None and not isinstance(F, Iterable):
            raise TypeError(f"F must be a sequence of sets, one a generation, got {F!r}")
        run = [] if F is None else list(F)
        if run and _is_point(run[0]):
            fronts = [check_points("F", run, self.n_obj)]
        else:
            fronts, n_obj = [], self.n_obj
            for i, front in enumerate(run):
                fronts.append(check_points(f"F[{i}]", front, n_obj))
                n_obj = fronts[-1].shape[1] or None
        scored = fronts[self.period - 1 :: self.period]
        return sum(self._do(front) for front in scored if len(front)) / max(len(fronts), 1)

    def _do(self, F: Floats) -> float:
        return float(moocore.hypervolume(F, ref=np.full(F.shape[1], self.ref_point)))


def _is_point(item: Any) -> bool:
    """Whether ``item`` is a number or a row of numbers, and not a set of points."""
    return item is not None and (np.isscalar(item) or (len(item) > 0 and np.isscalar(item[0])))


class FrontRecorder(Callback):
    """A callback that keeps the true objective values of each generation's best solutions.

    After a change, an algorithm's stored values may belong to an earlier time. So ``algorithm.opt``
    is evaluated afresh, which neither counts towards ``n_eval`` nor alters the search. Infeasible
    and failed solutions are left out. List the recorder before ``TimeSimulation``, so that it sees
    each generation at the time at which it ran. Use a new one for each run.

    Attributes:
        fronts: One matrix for each generation so far.

    Example:
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.core.callback import CallbackCollection
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems.dyn import TimeSimulation
        >>> from pymoo_ext.problems import FDA1
        >>> recorder = FrontRecorder()
        >>> both = CallbackCollection(recorder, TimeSimulation())
        >>> _ = minimize(FDA1(), NSGA2(pop_size=10), ("n_gen", 10), callback=both, seed=1)
        >>> len(recorder.fronts)
        10
    """

    def __init__(self) -> None:
        super().__init__()
        self.fronts: list[Floats] = []

    def update(self, algorithm: Algorithm) -> None:
        """Record one generation."""
        front = np.empty((0, algorithm.problem.n_obj))
        if algorithm.opt is not None and len(algorithm.opt):
            fresh = Population.new(X=algorithm.opt.get("X"))
            F, feasible = Evaluator().eval(algorithm.problem, fresh).get("F", "feas")
            front = F[feasible & np.isfinite(F).all(axis=1)]
        self.fronts.append(front)
