"""The fronts of the test suites. Each function takes the number of points, None for the default.

Surfaces are cached, so a caller must copy what it hands out.
"""

from functools import lru_cache

import numpy as np

from pymoo_ext._checks import Floats
from pymoo_ext.problems._sampling import (
    SURFACE_POINTS,
    cube_candidates,
    falling_pieces,
    parameter_at,
    sample_curve,
    simplex_candidates,
    thin,
)

_cached = lru_cache(maxsize=8)


def power_curve(n: int | None, exponent: float, start: float = 0.0) -> Floats:
    """f2 = 1 - f1^exponent for f1 from ``start`` to 1."""
    if exponent >= 1:
        return sample_curve(lambda t: (t, 1 - t**exponent), n, [(start, 1.0)])
    # The floor keeps f1 rising where a high power of t would underflow to 0.
    return sample_curve(
        lambda t: (np.maximum(t ** (1 / exponent), 1e-300 * t), 1 - t), n, [(start**exponent, 1.0)]
    )


def lowest_ripple(frequency: float, power: int) -> float:
    """The minimum of 1 - exp(-4x) sin(frequency x)^power: where ZDT6's and Deb52's fronts start."""
    x = np.arctan(power * frequency / 4) / frequency
    return float(1 - np.exp(-4 * x) * np.sin(frequency * x) ** power)


def zdt3(n: int | None) -> Floats:
    """Five arcs, with the square root of f1 as the parameter."""

    def height(t: Floats) -> Floats:
        return 1 - t - t**2 * np.sin(10 * np.pi * t**2)

    return sample_curve(lambda t: (t**2, height(t)), n, falling_pieces(height))


def zdt6(n: int | None) -> Floats:
    """ZDT2's front, from the least f1 that ZDT6 reaches."""
    return power_curve(n, 2, lowest_ripple(6 * np.pi, 6))


def onto_sphere(directions: Floats, p: float) -> Floats:
    """Where each direction meets the surface sum of f^p = 1."""
    return directions / (directions**p).sum(axis=1, keepdims=True) ** (1 / p)


@_cached
def sphere(n: int | None, n_obj: int, p: float = 2) -> Floats:
    """The positive part of sum of f^p = 1: the simplex for p = 1, the sphere for p = 2."""

    def surface(shares: Floats) -> Floats:
        return onto_sphere(shares, p) if p >= 1 else shares ** (1 / p)

    if n_obj == 2:
        return sample_curve(lambda t: tuple(surface(np.column_stack([t, 1 - t])).T), n)
    n = n or SURFACE_POINTS
    return thin(surface(simplex_candidates(n, n_obj)), n, n_obj)


@_cached
def uf9(n: int | None) -> Floats:
    """Two triangles of the simplex that meet at (0, 0, 1)."""
    n = n or SURFACE_POINTS
    corners = np.array([[0, 0, 1], [0, 1, 0], [0.25, 0.75, 0]])
    left = simplex_candidates(n, 3) @ corners
    right = left[1:, [1, 0, 2]]
    return thin(np.vstack([left[:2], right[:2], left[2:], right[2:]]), n, 5)


def dtlz5(n: int | None, n_obj: int) -> Floats:
    """The quarter circle on which every angle but the first is 45 degrees."""
    heading = 0.5 ** (np.minimum(np.arange(n_obj - 1, 0, -1), n_obj - 2) / 2)
    arc = sphere(n, 2)
    return np.column_stack([arc[:, :1] * heading, arc[:, 1]])


@_cached
def dtlz7(n: int | None, n_obj: int) -> Floats:
    """2^(M-1) patches: the last objective is a sum of one term for each of the others."""

    def term(t: Floats) -> Floats:
        return -t * (1 + np.sin(3 * np.pi * t))

    def curve(t: Floats) -> tuple[Floats, Floats]:
        return t, 4 + term(t)

    pieces = falling_pieces(term)
    if n_obj == 2:
        return sample_curve(curve, n, pieces)
    n = n or SURFACE_POINTS
    F = parameter_at(curve, pieces, cube_candidates(n, n_obj - 1))
    return thin(np.column_stack([F, 2 * n_obj + term(F).sum(axis=1)]), n, n_obj + 1)


def wfg_scales(n_obj: int) -> Floats:
    """The extent of a WFG front in each objective: 2, 4, 6, ..."""
    return np.arange(2, 2 * n_obj + 1, 2, dtype=float)


@_cached
def wfg_convex(n: int | None, n_obj: int, disconnected: bool) -> Floats:
    """The convex front whose last objective is mixed (WFG1) or disconnected (WFG2)."""

    def last(t: Floats) -> Floats:
        if disconnected:
            return 1 - t * np.cos(5 * np.pi * t) ** 2
        return np.maximum(1 - t + np.sin(10 * np.pi * t) / (10 * np.pi), 0)

    def rise(t: Floats) -> Floats:
        return 1 - np.sin(np.pi / 2 * (1 - t))

    def curve(t: Floats) -> tuple[Floats, Floats]:
        return rise(t), last(t)

    pieces = falling_pieces(last) if disconnected else [(0.0, 1.0)]
    if n_obj == 2:
        return sample_curve(curve, n, pieces) * wfg_scales(2)
    n = n or SURFACE_POINTS
    # Positions that would cover a linear front evenly cover a convex one well enough to thin.
    totals = simplex_candidates(n, n_obj).cumsum(axis=1)[:, ::-1]
    x = totals[:, 1:] / np.maximum(totals[:, :-1], 1e-300)
    x[:, 0] = parameter_at(curve, pieces, x[:, 0])
    products = rise(x).cumprod(axis=1)
    middle = products[:, :-1] * rise(1 - x[:, 1:])
    shape = np.column_stack([products[:, -1], middle[:, ::-1], last(x[:, 0])])
    return thin(shape, n, n_obj) * wfg_scales(n_obj)


def wfg3(n: int | None, n_obj: int) -> Floats:
    """The straight line on which every position but the first is one half."""
    heading = 0.5 ** np.minimum(np.arange(n_obj - 1, 0, -1), n_obj - 2)
    line = power_curve(n, 1)
    return np.column_stack([line[:, :1] * heading, line[:, 1]]) * wfg_scales(n_obj)
