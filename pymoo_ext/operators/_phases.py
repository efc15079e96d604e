"""The three phases of a portfolio's run, and the choices of members that they make."""

import numpy as np

from pymoo_ext._checks import Floats, Indices
from pymoo_ext.operators._parents import Parents, draw_below
from pymoo_ext.pareto._ranking import count_dominators
from pymoo_ext.survival import HypervolumeSurvival
from pymoo_ext.survival._base import Choice

# A run explores until the first of these shares of it is spent, then focuses, and then polishes.
EXPLORE_UNTIL = 0.4
POLISH_FROM = 0.8

# From this many objectives on, contributions are estimated, with this many samples.
_ESTIMATE_FROM_N_OBJ = 6
_N_SAMPLES = 200


class QuickSurvival(HypervolumeSurvival):
    """Hypervolume selection that stays cheap with any number of objectives.

    With ``n_parts`` above 1, the rows beyond the first ``n`` join in so many parts, with a
    truncation after each. That disturbs a well spaced front less than one large truncation.
    """

    def __init__(self, n_obj: int) -> None:
        method = "estimate" if n_obj >= _ESTIMATE_FROM_N_OBJ else "exact"
        super().__init__(method=method, n_samples=_N_SAMPLES)
        self.n_parts = 1

    def _keep(self, F: Floats, n: int, rng: np.random.Generator) -> tuple[Indices, Indices]:
        if self.n_parts == 1:
            return super()._keep(F, n, rng)
        rows = np.arange(n)
        for part in range(self.n_parts):
            rows = np.concatenate([rows, np.arange(n + part, len(F), self.n_parts)])
            kept, rank = super()._keep(F[rows], n, rng)
            rows = rows[kept]
        return rows, rank

    def _select(self, F: Floats, n: int, random_state: np.random.Generator) -> Choice:
        """By front alone: no tournament reads the order, so crowding distances would be wasted."""
        rows, rank = self._keep(F, n, random_state)
        order = rank.argsort(kind="stable")
        return Choice(rows[order], rank[order], np.zeros(n))


def less_violating(parents: Parents, members: Indices) -> Indices:
    """Each member, or a random rival if that violates the constraints less."""
    violation = parents.outcome[1]
    if not violation.any():
        return members
    violation = np.nan_to_num(violation, nan=np.inf)
    rivals = draw_below(parents.random_state, len(violation), len(members))
    return np.where(violation[rivals] < violation[members], rivals, members)


def needs_leaders(parents: Parents, short_run: float) -> bool:
    """Whether only the leaders should breed now.

    Not while members are crossing an infeasible region or leaving local fronts; but a run of fewer
    than ``short_run`` evaluations a member has no time to wait for the latter.
    """
    F, violation = parents.outcome
    if parents.stage >= POLISH_FROM or violation.any():
        return False
    if parents.algorithm.evaluator.n_eval < parents.stage * short_run * len(F):
        return True
    return parents.stage >= EXPLORE_UNTIL and not count_dominators(F).any()


def leaders(parents: Parents, n: int, candidates: Indices) -> Indices:
    """The ``n`` of the candidates that hypervolume selection would keep; with too few, of all."""
    F = parents.outcome[0]
    rows = candidates if len(candidates) >= n else np.arange(len(F))
    return rows[QuickSurvival(F.shape[1])._keep(F[rows], n, parents.random_state)[0]]


def extremes(parents: Parents) -> Indices:
    """The best and the worst member in each objective, failed ones aside."""
    F, violation = parents.outcome
    valid = np.flatnonzero(~np.isnan(violation))
    if len(valid) == 0:
        return np.arange(len(F))
    F = F if len(valid) == len(F) else F[valid]
    return valid[np.concatenate([F.argmin(axis=0), F.argmax(axis=0)])]
