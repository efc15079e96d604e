"""The loop of the algorithms that are a mating and a survival."""

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival

from pymoo_ext._checks import check_instance, check_int
from pymoo_ext._core.columns import join, read_outcome
from pymoo_ext.algorithms._loop import Loop
from pymoo_ext.algorithms._options import check_duplicates
from pymoo_ext.operators._mating import ArrayMating
from pymoo_ext.survival._base import FrontSurvival


class Generational(Loop):
    """Breeds children from the population, pools the two, and lets a survival choose."""

    # The default number of children, for each member.
    _children_per_member = 1

    def __init__(
        self,
        pop_size: int | None,
        mating: ArrayMating,
        default_survival: Survival,
        /,
        *,
        survival: Survival | None = None,
        n_offsprings: int | None = None,
        eliminate_duplicates: Any = False,
        **options: Any,
    ) -> None:
        super().__init__(pop_size, **options)
        self.mating = mating
        self.survival = check_instance("survival", survival, Survival, default_survival)
        self.n_offsprings: Any = n_offsprings
        if n_offsprings is not None:
            check_int("n_offsprings", n_offsprings)
        self.eliminate_duplicates = check_duplicates(eliminate_duplicates)

    def _prepare(self, problem: Problem) -> None:
        check_int("pop_size", self.pop_size)
        self.n_offsprings = self.n_offsprings or self._children_per_member * self.pop_size
        self.mating._check(problem, self.pop_size)
        if isinstance(self.survival, FrontSurvival):
            self.survival._check(problem.n_obj)

    def _start(self, pop: Population) -> None:
        self.pop = self._survive(pop, self.pop_size)

    def _propose(self) -> Population:
        return self.mating.do(self.problem, self.pop, self.n_offsprings, **self._parents().keywords)

    def _absorb(self, infills: Population) -> None:
        self.pop = self._survive(join(self.pop, infills), self.pop_size)

    def _survive(self, pool: Population, n: int) -> Population:
        failed = pool[:0]
        if not isinstance(self.survival, FrontSurvival):  # stock survivals misrank NaN, or crash
            is_failed = np.isnan(read_outcome(pool)[1])
            pool, failed = pool[~is_failed], pool[is_failed]
        keywords = self._parents().keywords
        survivors = self.survival.do(self.problem, pool, n_survive=n, **keywords)
        return join(survivors, failed)[:n] if len(failed) else survivors
