"""The base of our matings, which breed whole arrays of children."""

from typing import Any

import numpy as np
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair

from pymoo_ext._checks import Floats, Indices, check_int
from pymoo_ext._core.bounds import box
from pymoo_ext._core.columns import as_population, join, new_population, variable_keys
from pymoo_ext.operators._parents import Parents

# How often to breed again for the children that were duplicates.
_N_ATTEMPTS = 10


class ArrayMating(InfillCriterion):
    """A mating that applies the ``repair`` and ``eliminate_duplicates`` of its host algorithm.

    Stock algorithms apply neither to a ``mating=`` that they are given.
    """

    # Whether each child is a variation of its target, and not of parents picked by the mating.
    _varies_targets = True

    def _breed(self, parents: Parents, targets: Indices) -> Floats:
        """One child for each of the members ``targets``."""
        raise NotImplementedError

    def _check(self, problem: Problem, pop_size: int) -> None:
        """Raise if this mating cannot serve the problem with so many members."""
        box(problem, type(self).__name__)
        self._check_size(pop_size)

    def _check_size(self, pop_size: int) -> None:
        """Raise if there are too few members to draw the parents from."""

    def _begin(self, parents: Parents) -> None:
        """Called once a generation, before any breeding."""

    def _children(self, parents: Parents, targets: Indices) -> Population:
        return new_population(self._breed(parents, targets))

    def do(
        self,
        problem: Problem,
        pop: Population,
        n_offsprings: int,
        random_state: np.random.Generator | None = None,
        algorithm: Any = None,
        **kwargs: Any,
    ) -> Population:
        """Breed ``n_offsprings`` children; fewer only where the rest would be duplicates."""
        check_int("n_offsprings", n_offsprings)
        self._check(problem, len(pop))
        parents = Parents(problem, pop, np.random.default_rng(random_state), algorithm)
        self._begin(parents)
        duplicates = getattr(algorithm, "eliminate_duplicates", None)
        if duplicates is None:
            return self._batch(parents, n_offsprings)
        off = as_population([])
        for _ in range(_N_ATTEMPTS):
            # A few spare children cost less than breeding again for the few duplicates.
            children = self._batch(parents, n_offsprings - len(off) + n_offsprings // 10)
            off = join(off, duplicates.do(children, pop, off))
            if len(off) >= n_offsprings:
                break
        # A search that finds nothing new goes on, since the next generation may.
        return (off if len(off) else children)[:n_offsprings]

    def _batch(self, parents: Parents, n: int) -> Population:
        targets = pick_targets(parents.random_state, len(parents.pop), n)
        return repaired(self._children(parents, targets), parents)


def pick_targets(random_state: np.random.Generator, pop_size: int, n: int) -> Indices:
    """``n`` members: all of them in order as often as that fits, then a random part."""
    rounds, extra = divmod(n, pop_size)
    whole = np.arange(rounds * pop_size) % pop_size
    return np.concatenate([whole, random_state.permutation(pop_size)[:extra]]) if extra else whole


def repaired(children: Population, parents: Parents) -> Population:
    """Apply the host algorithm's repair, if it has one."""
    repair = getattr(parents.algorithm, "repair", None)
    if repair is None or type(repair) is NoRepair:
        return children
    return repair(parents.problem, children, **parents.keywords)


class ExactDuplicateElimination(DuplicateElimination):
    """Drops members whose variables equal another's, by hashing instead of a distance matrix."""

    def do(self, pop: Population, *others: Population, **kwargs: Any) -> Population:
        keys = variable_keys(pop)
        # Filled backwards, so that of equal members the first one stays.
        first = dict(zip(reversed(keys), reversed(range(len(keys))), strict=True))
        for other in others:
            for key in first.keys() & variable_keys(other):
                del first[key]
        return pop if len(first) == len(pop) else pop[np.array(sorted(first.values()), np.intp)]
