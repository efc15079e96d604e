"""The three phases of a portfolio's run, and whom each of them chooses as parents."""

import numpy as np

from pymoo_ext._checks import Indices
from pymoo_ext.operators._parents import Parents, draw_below
from pymoo_ext.pareto._ranking import front_number
from pymoo_ext.survival import HypervolumeSurvival

# A run explores until the first of these shares of it is spent, then focuses, and then polishes.
EXPLORE_UNTIL = 0.4
POLISH_FROM = 0.8

# From this many objectives on, contributions are estimated, with this many samples.
_ESTIMATE_FROM_N_OBJ = 6
_N_SAMPLES = 200


def quick_survival(n_obj: int) -> HypervolumeSurvival:
    """Hypervolume selection that stays cheap with any number of objectives."""
    method = "estimate" if n_obj >= _ESTIMATE_FROM_N_OBJ else "exact"
    return HypervolumeSurvival(method=method, n_samples=_N_SAMPLES)


def less_violating(parents: Parents, members: Indices) -> Indices:
    """Each member, or a random rival if that violates the constraints less."""
    violation = parents.outcome[1]
    if not violation.any():
        return members
    violation = np.nan_to_num(violation, nan=np.inf)
    rivals = draw_below(parents.random_state, len(violation), len(members))
    return np.where(violation[rivals] < violation[members], rivals, members)


def is_one_front(parents: Parents) -> bool:
    """Whether every member is feasible and non-dominated."""
    F, violation = parents.outcome
    return not violation.any() and not front_number(F).any()


def leaders(parents: Parents, n: int) -> Indices:
    """The ``n`` members of one front that hypervolume selection would keep."""
    F = parents.outcome[0]
    return quick_survival(F.shape[1])._truncate(F, n, parents.random_state)


def extremes(parents: Parents) -> Indices:
    """The best and the worst member in each objective, failed ones aside."""
    F, violation = parents.outcome
    valid = np.flatnonzero(~np.isnan(violation))
    if len(valid) == 0:
        return np.arange(len(F))
    return valid[np.concatenate([F[valid].argmin(axis=0), F[valid].argmax(axis=0)])]
