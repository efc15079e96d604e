"""What the problems share: one interface to the front, and evaluation of whole matrices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from pymoo_ext._checks import Floats, check_int, check_matrix
from pymoo_ext.problems._sampling import along_directions


class KnownFront(Problem):
    """A problem that computes its front offline. A subclass supplies ``_front``."""

    def pareto_front(
        self,
        n_pareto_points: int | ArrayLike | None = None,
        *,
        ref_dirs: ArrayLike | None = None,
        n_points: int | None = None,
        use_cache: bool = True,
        set_cache: bool = True,
    ) -> Floats:
        """Evenly spread, mutually non-dominated points of the front, extreme points included.

        The same arguments always give the same points, in a new array.

        Args:
            n_pareto_points: How many points: by default 1,000 on a curve and 5,000 on a surface.
                A finite front gives no more than it has. A matrix is read as ``ref_dirs``.
            ref_dirs: Directions, one a row, to get one point along each instead.
            n_points: The name that some of pymoo's problems use for ``n_pareto_points``.
            use_cache: Accepted as in pymoo. It has no effect, since no answer is ever stale.
            set_cache: Likewise.
        """
        if sum(value is not None for value in (n_pareto_points, ref_dirs, n_points)) > 1:
            raise TypeError("give only one of n_pareto_points, n_points and ref_dirs")
        count = n_pareto_points if n_points is None else n_points
        if count is not None and np.ndim(count) == 2:
            ref_dirs = count
        if ref_dirs is not None:
            front = self._front_along(self._check_directions(ref_dirs))
        else:
            front = self._front(None if count is None else check_int("n_pareto_points", count))
        return front[np.argsort(front[:, 0])] if self.n_obj == 2 else front.copy()

    def ideal_point(self, *args: Any, **kwargs: Any) -> Floats:
        """The least value of each objective on the front."""
        return self.pareto_front(*args, **kwargs).min(axis=0)

    def nadir_point(self, *args: Any, **kwargs: Any) -> Floats:
        """The greatest value of each objective on the front."""
        return self.pareto_front(*args, **kwargs).max(axis=0)

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Floats:
        # pymoo's wrappers, such as ConstraintsAsObjective, come in through this hook.
        return KnownFront.pareto_front(self, *args, **kwargs)

    def _check_directions(self, ref_dirs: ArrayLike) -> Floats:
        directions = check_matrix("ref_dirs", ref_dirs)
        if directions.shape[1] != self.n_obj:
            raise ValueError(f"ref_dirs must have {self.n_obj} columns, got {directions.shape[1]}")
        if (directions < 0).any() or not directions.any(axis=1).all():
            raise ValueError("ref_dirs must have no negative entry and no row of zeros")
        return directions

    def _front(self, n: int | None) -> Floats:
        raise NotImplementedError

    def _front_along(self, ref_dirs: Floats) -> Floats:
        return along_directions(self._front(None), ref_dirs)


class Benchmark(KnownFront):
    """A problem defined in this package. A subclass supplies ``_objectives`` too."""

    def _evaluate(self, x: ArrayLike, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        X = np.asarray(x, dtype=float)
        # pymoo checks the shape of an array, but not that of a list.
        if X.ndim != 2 or X.shape[1] != self.n_var:
            raise ValueError(f"X must be a matrix with {self.n_var} columns, got shape {X.shape}")
        out["F"] = self._objectives(X)

    def _objectives(self, X: Floats) -> Floats:
        raise NotImplementedError
