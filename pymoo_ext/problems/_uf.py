"""UF1 to UF10, the unconstrained problems of the CEC 2009 competition (Zhang et al., 2008)."""

import numpy as np

from pymoo_ext._checks import Floats, check_int
from pymoo_ext.problems import _shapes
from pymoo_ext.problems._base import Benchmark
from pymoo_ext.problems._sampling import pick, sample_curve


class _UF(Benchmark):
    """Objective k is a position on the front plus a penalty on every M-th distance variable."""

    _n_obj = 2
    _distance_bounds = (-1.0, 1.0)

    def __init__(self, n_var: int = 30) -> None:
        n_var = check_int("n_var", n_var, 2 * self._n_obj - 1)
        xl, xu = (np.full(n_var, bound) for bound in self._distance_bounds)
        xl[: self._n_obj - 1], xu[: self._n_obj - 1] = 0, 1
        super().__init__(n_var=n_var, n_obj=self._n_obj, xl=xl, xu=xu, vtype=float)

    def _objectives(self, X: Floats) -> Floats:
        m = self.n_obj
        j = np.arange(m, self.n_var + 1.0)
        Y = X[:, m - 1 :] - self._optimum(X, j)
        groups = [slice((k + 1) % m, None, m) for k in range(m)]
        penalties = [self._penalty(Y[:, group], j[group]) for group in groups]
        return np.column_stack(self._position(X)) + 2 * np.column_stack(penalties)

    def _optimum(self, X: Floats, j: Floats) -> Floats:
        """The best value of the variables numbered ``j``, counting from 1."""
        return np.sin(6 * np.pi * X[:, :1] + j * np.pi / self.n_var)

    def _penalty(self, Y: Floats, j: Floats) -> Floats:
        return (Y**2).mean(axis=1)

    def _position(self, X: Floats) -> tuple[Floats, ...]:
        return X[:, 0], 1 - np.sqrt(X[:, 0])

    def _front(self, n: int | None) -> Floats:
        return _shapes.power_curve(n, 0.5)


class _ThreeObjectiveUF(_UF):
    _n_obj = 3
    _distance_bounds = (-2.0, 2.0)

    def _optimum(self, X: Floats, j: Floats) -> Floats:
        return 2 * X[:, 1:2] * np.sin(2 * np.pi * X[:, :1] + j * np.pi / self.n_var)

    def _position(self, X: Floats) -> tuple[Floats, ...]:
        a, b = np.pi / 2 * X[:, :2].T
        return np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)

    def _front(self, n: int | None) -> Floats:
        return _shapes.sphere(n, 3)


def _rippled_penalty(Y: Floats, j: Floats) -> Floats:
    ripple = np.cos(20 * np.pi * Y / np.sqrt(j)).prod(axis=1)
    return (4 * (Y**2).sum(axis=1) - 2 * ripple + 2) / len(j)


class UF1(_UF):
    """UF1 of CEC 2009: a sine-shaped Pareto set and the front f2 = 1 - sqrt(f1).

    Args:
        n_var: The number of variables, at least 3.

    Example:
        >>> UF1().pareto_front(2).tolist()
        [[0.0, 1.0], [1.0, 0.0]]
    """


class UF2(_UF):
    """UF2 of CEC 2009: a spiral Pareto set and the front f2 = 1 - sqrt(f1).

    Args:
        n_var: The number of variables, at least 3.

    Example:
        >>> UF2().pareto_front(2).tolist()
        [[0.0, 1.0], [1.0, 0.0]]
    """

    def _optimum(self, X: Floats, j: Floats) -> Floats:
        x = X[:, :1]
        angle = 6 * np.pi * x + j * np.pi / self.n_var
        radius = 0.3 * x**2 * np.cos(4 * angle) + 0.6 * x
        return radius * np.where(j % 2 == 1, np.cos(angle), np.sin(angle))


class UF3(_UF):
    """UF3 of CEC 2009: many local fronts behind the front f2 = 1 - sqrt(f1).

    Args:
        n_var: The number of variables, at least 3.

    Example:
        >>> UF3().pareto_front(2).tolist()
        [[0.0, 1.0], [1.0, 0.0]]
    """

    _distance_bounds = (0.0, 1.0)

    def _optimum(self, X: Floats, j: Floats) -> Floats:
        return X[:, :1] ** (0.5 * (1 + 3 * (j - 2) / (self.n_var - 2)))

    def _penalty(self, Y: Floats, j: Floats) -> Floats:
        return _rippled_penalty(Y, j)


class UF4(_UF):
    """UF4 of CEC 2009: a penalty that fades with distance, and the concave front f2 = 1 - f1^2.

    Args:
        n_var: The number of variables, at least 3.

    Example:
        >>> UF4().pareto_front(2).tolist()
        [[0.0, 1.0], [1.0, 0.0]]
    """

    _distance_bounds = (-2.0, 2.0)

    def _penalty(self, Y: Floats, j: Floats) -> Floats:
        return (np.abs(Y) / (1 + np.exp(2 * np.abs(Y)))).mean(axis=1)

    def _position(self, X: Floats) -> tuple[Floats, ...]:
        return X[:, 0], 1 - X[:, 0] ** 2

    def _front(self, n: int | None) -> Floats:
        return _shapes.power_curve(n, 2)


class UF5(_UF):
    """UF5 of CEC 2009: a front of only 21 points, (i/20, 1 - i/20).

    Args:
        n_var: The number of variables, at least 3.

    Example:
        >>> UF5().pareto_front(1000).shape
        (21, 2)
    """

    def _penalty(self, Y: Floats, j: Floats) -> Floats:
        return (2 * Y**2 - np.cos(4 * np.pi * Y) + 1).mean(axis=1)

    def _position(self, X: Floats) -> tuple[Floats, ...]:
        bump = 0.15 * np.abs(np.sin(20 * np.pi * X[:, 0]))
        return X[:, 0] + bump, 1 - X[:, 0] + bump

    def _front(self, n: int | None) -> Floats:
        f1 = pick(np.arange(21) / 20, n)
        return np.column_stack([f1, 1 - f1])


class UF6(_UF):
    """UF6 of CEC 2009: the front f2 = 1 - f1 for f1 = 0 and f1 in [1/4, 1/2] or [3/4, 1].

    Args:
        n_var: The number of variables, at least 3.

    Example:
        >>> UF6().pareto_front(5)[:, 0].tolist()
        [0.0, 0.25, 0.5, 0.75, 1.0]
    """

    def _penalty(self, Y: Floats, j: Floats) -> Floats:
        return _rippled_penalty(Y, j)

    def _position(self, X: Floats) -> tuple[Floats, ...]:
        bump = np.maximum(0, 0.7 * np.sin(4 * np.pi * X[:, 0]))
        return X[:, 0] + bump, 1 - X[:, 0] + bump

    def _front(self, n: int | None) -> Floats:
        return sample_curve(lambda t: (t, 1 - t), n, [(0, 0), (0.25, 0.5), (0.75, 1.0)])


class UF7(_UF):
    """UF7 of CEC 2009: the linear front f2 = 1 - f1, whose left end is hard to reach.

    Args:
        n_var: The number of variables, at least 3.

    Example:
        >>> UF7().pareto_front(2).tolist()
        [[0.0, 1.0], [1.0, 0.0]]
    """

    def _position(self, X: Floats) -> tuple[Floats, ...]:
        return X[:, 0] ** 0.2, 1 - X[:, 0] ** 0.2

    def _front(self, n: int | None) -> Floats:
        return _shapes.power_curve(n, 1)


class UF8(_ThreeObjectiveUF):
    """UF8 of CEC 2009: three objectives, with the positive part of the unit sphere as the front.

    Args:
        n_var: The number of variables, at least 5.

    Example:
        >>> UF8().nadir_point(10).tolist()
        [1.0, 1.0, 1.0]
    """


class UF9(_ThreeObjectiveUF):
    """UF9 of CEC 2009: three objectives, with two triangles of the unit simplex as the front.

    Args:
        n_var: The number of variables, at least 5.

    Example:
        >>> UF9().nadir_point(10).tolist()
        [1.0, 1.0, 1.0]
    """

    def _position(self, X: Floats) -> tuple[Floats, ...]:
        x, y = X[:, :2].T
        bump = np.maximum(0, 1.1 * (1 - 4 * (2 * x - 1) ** 2))
        return (bump + 2 * x) * y / 2, (bump - 2 * x + 2) * y / 2, 1 - y

    def _front(self, n: int | None) -> Floats:
        return _shapes.uf9(n)


class UF10(_ThreeObjectiveUF):
    """UF10 of CEC 2009: UF8 with many local fronts.

    Args:
        n_var: The number of variables, at least 5.

    Example:
        >>> UF10().nadir_point(10).tolist()
        [1.0, 1.0, 1.0]
    """

    def _penalty(self, Y: Floats, j: Floats) -> Floats:
        return (4 * Y**2 - np.cos(8 * np.pi * Y) + 1).mean(axis=1)
