"""The fitness and selection of IBEA (Zitzler and Künzli, 2004)."""

import numpy as np

from pymoo_ext._checks import Floats, Indices
from pymoo_ext.pareto._scaling import scale_to_unit


def additive_epsilon(P: Floats) -> Floats:
    """For each pair (a, b), the least shift that makes row a no worse than row b."""
    values = np.full((len(P), len(P)), -np.inf)
    for column in P.T:
        np.maximum(values, column[:, None] - column, out=values)
    return values


def hypervolume_difference(P: Floats) -> Floats:
    """For each pair (a, b), the volume up to (2, ..., 2) that b dominates and a does not.

    Where a is no worse than b, it is minus the volume that only a dominates.
    """
    own = np.prod(2 - P, axis=1)
    shared = np.ones((len(P), len(P)))
    for column in (2 - P).T:
        shared *= np.minimum(column[:, None], column)
    return own - np.where(additive_epsilon(P) <= 0, own[:, None], shared)


INDICATORS = {"hypervolume": hypervolume_difference, "epsilon": additive_epsilon}


def indicator_select(F: Floats, n: int, indicator: str, kappa: float) -> tuple[Indices, Floats]:
    """Remove the least fit row until ``n`` are left. Returns them, fittest first, with fitness."""
    values = INDICATORS[indicator](scale_to_unit(F))
    harm = np.exp(values / -(kappa * (np.abs(values).max() or 1.0)))
    np.fill_diagonal(harm, 0.0)
    loss = harm.sum(axis=0)
    kept = np.ones(len(F), dtype=bool)
    trusted = 0.0
    for _ in range(len(F) - n):
        worst = loss.argmax()
        if loss[worst] < trusted:  # subtraction has eaten the digits that now decide
            loss = np.where(kept, harm[kept].sum(axis=0), -np.inf)
            worst, trusted = loss.argmax(), 0.0
        trusted = max(trusted, 1e-6 * loss[worst])
        loss -= harm[worst]
        loss[worst], kept[worst] = -np.inf, False
    rows = np.flatnonzero(kept)
    loss = harm[np.ix_(rows, rows)].sum(axis=0)
    order = np.argsort(loss, kind="stable")
    return rows[order], -loss[order]
