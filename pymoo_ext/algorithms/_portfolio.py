"""PortfolioEMOA, which is our own work and not that of a paper."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from pymoo_ext._checks import check_instance
from pymoo_ext._core.budget import run_stage
from pymoo_ext._core.columns import join, new_population, read_outcome
from pymoo_ext.algorithms._generational import Generational
from pymoo_ext.operators._phases import EXPLORE_UNTIL, POLISH_FROM, QuickSurvival
from pymoo_ext.operators._portfolio import Operator, PortfolioMating


class PortfolioEMOA(Generational):
    """A general optimiser with nothing to tune: ``PortfolioMating`` and ``HypervolumeSurvival``.

    Our own work, not a published algorithm. Five moves compete for the children: DE on a few
    variables, DE along and towards neighbours in objective space, SBX with polynomial mutation, and
    a step of any size in one variable. Selection follows the mating's three phases:

    - While the run explores, a parent and its child first meet alone, and a dominated one goes.
    - While it focuses, members and children are simply pooled.
    - While it polishes, the children join in three parts, which spaces the front more finely.
      A ``survival=`` of your own gets them all at once.

    For the first 60% of the run, half of the survivors are chosen as if there were no constraints,
    so that the search can cross infeasible regions. Only feasible points are reported.

    Needs bounds and four members. Duplicates are not evaluated. A generation costs ``pop_size``
    evaluations, O(m n²) time and up to three calls of ``hv_truncate``, which is exact up to five
    objectives and an estimate beyond.

    Args:
        pop_size: The number of members.
        operators: Other operators for the portfolio, as in ``PortfolioMating``.
        mutation: A pymoo mutation to add to the portfolio.
        **options: The common options of ``pymoo_ext.algorithms``.

    Example:
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> res = minimize(get_problem("welded_beam"), PortfolioEMOA(), ("n_eval", 1000), seed=1)
        >>> bool((res.G <= 0).all())
        True
    """

    mating: PortfolioMating

    # Until this share of the run, half of the survivors are chosen with no regard to constraints.
    _relax_until = 0.6
    _n_polish_parts = 3

    def __init__(
        self,
        pop_size: int = 100,
        *,
        operators: Sequence[Operator] | None = None,
        mutation: Mutation | None = None,
        **options: Any,
    ) -> None:
        mating = PortfolioMating(operators)
        if check_instance("mutation", mutation, Mutation) is not None:
            mating = PortfolioMating([*mating.operators, mutation])
        options.setdefault("eliminate_duplicates", True)
        super().__init__(pop_size, mating, QuickSurvival(2), **options)
        self._own_survival = options.get("survival") is None

    def _prepare(self, problem: Problem) -> None:
        if self._own_survival:
            self.survival = QuickSurvival(problem.n_obj)
        super()._prepare(problem)

    def _absorb(self, infills: Population) -> None:
        stage = run_stage(self)
        if self._own_survival:
            self.survival.n_parts = 1 if stage < POLISH_FROM else self._n_polish_parts
        pool = self._after_duels(infills) if stage < EXPLORE_UNTIL else join(self.pop, infills)
        self.pop = self._survive(pool, self.pop_size)

    def _after_duels(self, infills: Population) -> Population:
        """Members and children, less those that their own child or parent dominates.

        That keeps one good family from filling the population. Violation counts as an objective.
        """
        pool, parent = join(self.pop, infills), self.mating._parent_of(infills)
        (bred,) = (parent >= 0).nonzero()
        child, parent = len(self.pop) + bred, parent[bred]
        values = np.column_stack(read_outcome(pool, self.problem))
        no_worse = (values[child] <= values[parent]).all(axis=1)
        no_better = (values[child] >= values[parent]).all(axis=1)
        stays = np.ones(len(pool), dtype=bool)
        stays[parent[no_worse & ~no_better]] = stays[child[no_better & ~no_worse]] = False
        return pool[stays]

    def _survive(self, pool: Population, n: int) -> Population:
        if not self.problem.has_constraints() or run_stage(self) >= self._relax_until:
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
