"""Two constrained design problems, whose fronts were computed numerically."""

from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.problems.multi import welded_beam

from pymoo_ext._checks import Floats
from pymoo_ext.problems._base import Benchmark, KnownFront
from pymoo_ext.problems._sampling import sample_curve


@cache
def _optimal_designs(name: str) -> Floats:
    """One row a design, in order of f1: the two objectives, then the variables."""
    with (files(__package__) / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        return np.loadtxt(file, delimiter=",")


def _computed_front(name: str, n: int | None) -> Floats:
    """Points on the straight lines between neighbouring optimal designs."""
    F = _optimal_designs(name)[:, :2]
    knots = np.linspace(0, 1, len(F))
    return sample_curve(lambda t: [np.interp(t, knots, column) for column in F.T], n)


class SpeedReducer(Benchmark):
    """Golinski's gearbox: least weight and least stress in the first shaft, under 11 constraints.

    The variables are the face width, the tooth module, the number of teeth (continuous here), and
    the lengths and then the diameters of the two shafts. The constraints are not rescaled. The
    misprints of Hernández-Díaz et al. (2011) in the third and the last are corrected.
    The front is a numerical one.

    Example:
        >>> F, G = SpeedReducer().evaluate([[3.6, 0.7, 17, 7.3, 7.8, 3.4, 5.0]])
        >>> F.round(1).tolist(), bool((G <= 0).all())
        ([[2876.1, 1052.4]], True)
    """

    def __init__(self) -> None:
        xl = np.array([2.6, 0.7, 17, 7.3, 7.3, 2.9, 5.0])
        xu = np.array([3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5])
        super().__init__(n_var=7, n_obj=2, n_ieq_constr=11, xl=xl, xu=xu, vtype=float)

    def _objectives(self, X: Floats) -> Floats:
        x1, x2, x3, x4, x5, x6, x7 = X.T
        weight = (
            0.7854 * x1 * x2**2 * (10 * x3**2 / 3 + 14.933 * x3 - 43.0934)
            - 1.508 * x1 * (x6**2 + x7**2)
            + 7.477 * (x6**3 + x7**3)
            + 0.7854 * (x4 * x6**2 + x5 * x7**2)
        )
        stress = np.sqrt((745 * x4 / (x2 * x3)) ** 2 + 1.69e7) / (0.1 * x6**3)
        return np.column_stack([weight, stress])

    def _evaluate(self, x: ArrayLike, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        super()._evaluate(x, out)
        x1, x2, x3, x4, x5, x6, x7 = np.asarray(x, dtype=float).T
        out["G"] = np.column_stack(
            [
                1 / (x1 * x2**2 * x3) - 1 / 27,
                1 / (x1 * x2**2 * x3**2) - 1 / 397.5,
                x4**3 / (x2 * x3 * x6**4) - 1 / 1.93,
                x5**3 / (x2 * x3 * x7**4) - 1 / 1.93,
                x2 * x3 - 40,
                x1 / x2 - 12,
                5 - x1 / x2,
                1.9 - x4 + 1.5 * x6,
                1.9 - x5 + 1.1 * x7,
                out["F"][:, 1] - 1300,
                np.sqrt((745 * x5 / (x2 * x3)) ** 2 + 1.575e8) / (0.1 * x7**3) - 1100,
            ]
        )

    def _front(self, n: int | None) -> Floats:
        return _computed_front("speed_reducer", n)


class WeldedBeam(KnownFront, welded_beam.WeldedBeam):
    """pymoo's welded beam, with a front that needs no download."""

    def _front(self, n: int | None) -> Floats:
        return _computed_front("welded_beam", n)
