"""The shape of a front, and the axes that Pareto-adaptive ε-dominance (paε) cuts for it.

A front scaled to [0, 1] is modelled as sum(f ** p) = 1 (Hernández-Díaz et al., 2007). The widths
of an axis's T boxes form a geometric sequence whose first half ends at 2 ** (-1 / p), the middle of
the two-objective curve. Its ratio q has q ** T = (2 ** (1 / p) - 1) ** 2 whatever T is, so the grid
is a uniform one on an axis that is warped by p alone.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from pymoo_ext._checks import Floats
from pymoo_ext.pareto._scaling import scale_to_unit

LEAST_CURVATURE, MOST_CURVATURE = 0.1, 10.0
# An earlier estimate stands while the new one is within this factor of it.
_TOLERANCE = 1.1


def fit_curvature(F: Floats, earlier: float | None = None) -> float:
    """The p of mutually non-dominated points: below 1 if they are convex, above 1 if concave."""
    U = scale_to_unit(F)
    U = U[:, U.any(axis=0)]
    if len(U) < 3 or U.shape[1] < 2:
        return 1.0 if earlier is None else earlier
    misfit = _area_misfit(U) if U.shape[1] == 2 else _sum_misfit(U)
    if earlier is not None and misfit(earlier / _TOLERANCE) <= 0 <= misfit(earlier * _TOLERANCE):
        return earlier
    if abs(misfit(1.0)) < 1e-9:
        return 1.0
    if misfit(LEAST_CURVATURE) >= 0:
        return LEAST_CURVATURE
    if misfit(MOST_CURVATURE) <= 0:
        return MOST_CURVATURE
    return brentq(misfit, LEAST_CURVATURE, MOST_CURVATURE, xtol=1e-9)


def _area_misfit(U: Floats) -> Callable[[float], float]:
    """The area under the model's curve, less that under the points."""
    x, y = U[np.argsort(U[:, 0])].T
    area = float((x[1:] - x[:-1]) @ (y[1:] + y[:-1])) / 2
    return lambda p: math.gamma(1 + 1 / p) ** 2 / math.gamma(1 + 2 / p) - area


def _sum_misfit(U: Floats) -> Callable[[float], float]:
    """1 less the mean of sum(f ** p). Unlike a volume, a sparse sample does not bias it."""
    return lambda p: 1 - float((U**p).sum()) / len(U)


def warp(U: Floats, p: float) -> Floats:
    """Map scaled values to the axis on which boxes are equal. Outside [0, 1] nothing changes."""
    growth = _growth(p)
    if growth == 0:
        return U
    inside = U.clip(0, 1)
    return np.log1p(inside * math.expm1(growth)) / growth + (U - inside)


def unwarp(W: Floats, p: float) -> Floats:
    """The inverse of ``warp``."""
    growth = _growth(p)
    if growth == 0:
        return W
    inside = W.clip(0, 1)
    return np.expm1(inside * growth) / math.expm1(growth) + (W - inside)


def _growth(p: float) -> float:
    """ln(q ** T)."""
    return 2 * math.log(2 ** (1 / p) - 1)
