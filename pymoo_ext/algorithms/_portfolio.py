"""PortfolioEMOA, which is our own work and not that of a paper."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from pymoo_ext._checks import check_instance, check_real
from pymoo_ext._core.budget import run_stage
from pymoo_ext._core.columns import join, new_population, read_outcome
from pymoo_ext.algorithms._generational import Generational
from pymoo_ext.operators._portfolio import Operator, PortfolioMating
from pymoo_ext.survival import HypervolumeSurvival

# From this many objectives on, contributions are estimated, with this many samples.
_ESTIMATE_FROM_N_OBJ = 6
_N_SAMPLES = 200


class PortfolioEMOA(Generational):
    """A general optimiser with nothing to tune: ``PortfolioMating`` and ``HypervolumeSurvival``.

    Our own work, not a published algorithm. Five moves compete for the children: DE on a few
    variables, DE along and towards neighbours in objective space, SBX with polynomial mutation, and
    a step of any size in one variable. Early in a run, half of the survivors are chosen as if there
    were no constraints, so that the search can cross infeasible regions; the other half keeps the
    best feasible points, and only those are reported.

    "Early" is a share of the run's limit on generations, evaluations or time; with no such limit
    the run is taken to be 250 generations long. Needs bounds and four members. Duplicates are not
    evaluated. A generation costs ``pop_size`` evaluations, O(m n²) time and one ``hv_truncate``,
    which is exact up to five objectives and an estimate beyond.

    Args:
        pop_size: The number of members.
        operators: Other operators for the portfolio, as in ``PortfolioMating``.
        mutation: A pymoo mutation to add to the portfolio.
        relax_until: The share of the run during which half the survivors may ignore constraints.
        **options: The common options of ``pymoo_ext.algorithms``.

    Example:
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> res = minimize(get_problem("welded_beam"), PortfolioEMOA(), ("n_eval", 1000), seed=1)
        >>> bool((res.G <= 0).all())
        True
    """

    def __init__(
        self,
        pop_size: int = 100,
        *,
        operators: Sequence[Operator] | None = None,
        mutation: Mutation | None = None,
        relax_until: float = 0.6,
        **options: Any,
    ) -> None:
        mating = PortfolioMating(operators)
        if check_instance("mutation", mutation, Mutation) is not None:
            mating = PortfolioMating([*mating.operators, mutation])
        options.setdefault("eliminate_duplicates", True)
        super().__init__(pop_size, mating, HypervolumeSurvival(), **options)
        self.relax_until = check_real("relax_until", relax_until, 0, 1)
        self._own_survival = options.get("survival") is None

    def _prepare(self, problem: Problem) -> None:
        if self._own_survival and problem.n_obj >= _ESTIMATE_FROM_N_OBJ:
            self.survival = HypervolumeSurvival(method="estimate", n_samples=_N_SAMPLES)
        super()._prepare(problem)

    def _survive(self, pool: Population, n: int) -> Population:
        if not self.problem.has_constraints() or run_stage(self) >= self.relax_until:
            return super()._survive(pool, n)
        F, violation = read_outcome(pool)
        if not (violation > 0).any():
            return super()._survive(pool, n)

        strict = super()._survive(pool, n // 2)
        taken = set(strict.tolist())
        rest = np.flatnonzero([member not in taken for member in pool.tolist()])
        # Stand-ins with the same objectives and no violation; a failed evaluation stays failed.
        stand_ins = new_population(member.X for member in pool[rest])
        for stand_in, row in zip(stand_ins, rest, strict=True):
            stand_in.F, stand_in.CV = F[row], np.array([np.nan if np.isnan(violation[row]) else 0])
        row_of = dict(zip(stand_ins, rest, strict=True))
        relaxed = [row_of[stand_in] for stand_in in super()._survive(stand_ins, n - len(strict))]
        return super()._survive(join(strict, pool[relaxed]), n)  # only orders and ranks them
