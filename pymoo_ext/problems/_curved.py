"""The strongly curved fronts on which Hernández-Díaz et al. (2011) compare grids."""

import numpy as np

from pymoo_ext._checks import Floats
from pymoo_ext.problems import _shapes
from pymoo_ext.problems._base import Benchmark


class _OnUnitSquare(Benchmark):
    _n_obj = 2

    def __init__(self) -> None:
        super().__init__(n_var=2, n_obj=self._n_obj, xl=0.0, xu=1.0, vtype=float)


class Deb24(_OnUnitSquare):
    """Deb's (1999) problem with a narrow, convex global front behind a wide, concave local one.

    Two variables in [0, 1]. f1 = 4 x1, and f2 = g (1 - (f1/g)^α), or 0 where f1 > g, with
    α = 0.25 + 3.75 (g - 1). g(x2) has a valley of depth 1 at 0.2 and one of depth 2 at 0.7. The
    front is f2 = 1 - f1^(1/4). The name is that of Hernández-Díaz et al. (2011).

    Example:
        >>> Deb24().evaluate([[1 / 64, 0.2]]).tolist()
        [[0.0625, 0.5]]
    """

    def _objectives(self, X: Floats) -> Floats:
        f1, y = 4 * X[:, 0], X[:, 1]
        narrow, wide = 3 * np.exp(-(((y - 0.2) / 0.02) ** 2)), 2 * np.exp(-(((y - 0.7) / 0.2) ** 2))
        g = 4 - np.where(y <= 0.4, narrow, wide)
        return np.column_stack([f1, g * (1 - np.minimum(f1 / g, 1) ** (0.25 + 3.75 * (g - 1)))])

    def _front(self, n: int | None) -> Floats:
        return _shapes.power_curve(n, 0.25)


class Deb52(_OnUnitSquare):
    """A strongly concave, unevenly populated front, as printed by Hernández-Díaz et al. (2011).

    Two variables in [0, 1]. f1 = 1 - exp(-4 x1) sin(10π x1)^4, and f2 = g (1 - (f1/g)^10) with
    g = 1 + x2^2. The front is f2 = 1 - f1^10 for f1 from 0.1796 to 1.

    Example:
        >>> Deb52().pareto_front(2).round(4).tolist()
        [[0.1796, 1.0], [1.0, 0.0]]
    """

    def _objectives(self, X: Floats) -> Floats:
        f1 = 1 - np.exp(-4 * X[:, 0]) * np.sin(10 * np.pi * X[:, 0]) ** 4
        g = 1 + X[:, 1] ** 2
        return np.column_stack([f1, g * (1 - (f1 / g) ** 10)])

    def _front(self, n: int | None) -> Floats:
        return _shapes.power_curve(n, 10, _shapes.lowest_ripple(10 * np.pi, 4))


class _Convex(_OnUnitSquare):
    _n_obj = 3
    _p: float

    def _objectives(self, X: Floats) -> Floats:
        rest = np.maximum(1 - (X**self._p).sum(axis=1), 0)
        return np.column_stack([X, rest ** (1 / self._p)])

    def _front(self, n: int | None) -> Floats:
        return _shapes.sphere(n, 3, self._p)

    def _front_along(self, ref_dirs: Floats) -> Floats:
        return _shapes.onto_sphere(ref_dirs, self._p)


class Convex50(_Convex):
    """The convex front f1^p + f2^p + f3^p = 1 with p = 0.5 (Hernández-Díaz et al., 2011).

    Two variables in [0, 1]. f1 = x1, f2 = x2 and f3 = (1 - x1^p - x2^p)^(1/p). Where
    x1^p + x2^p > 1 the paper leaves f3 undefined. Here it is 0, so that such points are dominated
    by the edge of the front and no constraint is needed.

    Example:
        >>> Convex50().evaluate([[0.25, 0.0625], [1, 1]]).tolist()
        [[0.25, 0.0625, 0.0625], [1.0, 1.0, 0.0]]
    """

    _p = 0.5


class Convex60(_Convex):
    """``Convex50`` with p = 0.6 (Hernández-Díaz et al., 2011).

    Example:
        >>> Convex60().evaluate([[0, 0], [1, 1]]).tolist()
        [[0.0, 0.0, 1.0], [1.0, 1.0, 0.0]]
    """

    _p = 0.6
