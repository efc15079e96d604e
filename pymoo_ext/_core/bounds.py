"""The box that real-coded operators search."""

import numpy as np
from pymoo.core.problem import Problem

from pymoo_ext._checks import Floats


def box(problem: Problem, user: str) -> tuple[Floats, Floats]:
    """The problem's lower and upper bounds, or an error that says why ``user`` cannot run."""
    if isinstance(problem.xl, dict) or isinstance(problem.xu, dict):
        raise ValueError(
            f"{user} needs real or integer variables in one array, but this problem has mixed "
            "variables (vars=). Use pymoo's MixedVariableGA, with one of our survivals."
        )
    if problem.xl is None or problem.xu is None:
        raise ValueError(
            f"{user} needs a problem with bounds, got xl={problem.xl!r} and xu={problem.xu!r}"
        )
    low, high = np.asarray(problem.xl, dtype=float), np.asarray(problem.xu, dtype=float)
    if not low.shape == high.shape == (problem.n_var,):
        raise ValueError(
            f"{user} needs bounds xl and xu of length n_var={problem.n_var}, "
            f"got shapes {low.shape} and {high.shape}"
        )
    valid = np.isfinite(low) & np.isfinite(high) & (low <= high)
    if not valid.all():
        k = int(valid.argmin())
        raise ValueError(
            f"{user} needs finite bounds with xl <= xu, but variable {k} has [{low[k]}, {high[k]}]"
        )
    return low, high
