"""The population as arrays, and pymoo's variation operators applied to arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.variable import get

from pymoo_ext._checks import Floats, Indices
from pymoo_ext._core.budget import run_stage
from pymoo_ext._core.columns import new_population, read_outcome, read_variables
from pymoo_ext.pareto._scaling import scale_to_unit


@dataclass
class Parents:
    """One generation's population, with what an operator needs of the run.

    Each column is read once, when first asked for.
    """

    problem: Problem
    pop: Population
    random_state: np.random.Generator
    algorithm: Any = None

    @cached_property
    def X(self) -> Floats:
        return read_variables(self.pop)

    @cached_property
    def outcome(self) -> tuple[Floats, Floats]:
        """The objectives and violations, as ``read_outcome`` gives them."""
        return read_outcome(self.pop, self.problem)

    @cached_property
    def scaled(self) -> Floats:
        """The objectives scaled to [0, 1]. Failed members lie far off."""
        F, violation = self.outcome
        valid = ~np.isnan(violation)
        if valid.all():
            return scale_to_unit(F)
        P = np.full(F.shape, 3.0)
        if valid.any():
            P[valid] = scale_to_unit(F[valid])
        return P

    @cached_property
    def stage(self) -> float:
        return run_stage(self.algorithm)

    @property
    def keywords(self) -> dict[str, Any]:
        """What pymoo's algorithms pass to an operator."""
        return {"random_state": self.random_state, "algorithm": self.algorithm}

    def mutate(self, mutation: Mutation | None, X: Floats) -> Floats:
        """What ``mutation(problem, pop)`` would do to the rows of ``X``."""
        if mutation is None or len(X) == 0:
            return X
        if not _is_plain(mutation, Mutation):
            return read_variables(mutation(self.problem, new_population(X), **self.keywords))
        mutants = mutation._do(self.problem, X.copy(), **self.keywords)
        chosen = self.random_state.random(len(X)) <= get(mutation.prob, size=len(X))
        return np.where(chosen[:, None], mutants, X)

    def cross(self, crossover: Crossover, matings: Indices) -> Floats:
        """The children of ``crossover`` for each row of member indices, first children first."""
        if not _is_plain(crossover, Crossover) or crossover.n_offsprings > crossover.n_parents:
            return read_variables(crossover(self.problem, self.pop[matings], **self.keywords))
        X = self.X[matings.T]
        children = crossover._do(self.problem, X.copy(), **self.keywords)
        chosen = self.random_state.random(len(matings)) < get(crossover.prob, size=len(matings))
        return np.where(chosen[:, None], children, X[: len(children)]).reshape(-1, X.shape[2])


def _is_plain(operator: Any, base: type[Any]) -> bool:
    """Whether all the operator's own behaviour is in ``_do``, so that no Population is needed."""
    kind = type(operator)
    inherited = kind.do is base.do and kind.__call__ is base.__call__
    return inherited and operator.vtype is None and operator.repair is None


def draw_distinct(
    random_state: np.random.Generator, size: int | Indices, k: int, avoid: Indices
) -> Indices:
    """For each entry of ``avoid``, ``k`` distinct integers below ``size`` that differ from it.

    An entry that is not below ``size`` rules nothing out.
    """
    # Draw j is a place among the values that the earlier ones left: a Lehmer code.
    n_free = size - (avoid < size) - np.arange(k)[:, None]
    drawn = draw_below(random_state, n_free, n_free.shape)
    for j in range(k - 2, -1, -1):
        drawn[j + 1 :] += drawn[j + 1 :] >= drawn[j]
    drawn += drawn >= avoid
    return drawn.T


def draw_below(random_state: np.random.Generator, size: int | Indices, shape: Any) -> Indices:
    """Uniform integers below ``size``. For a few, this is far quicker than ``integers``."""
    return (random_state.random(shape) * size).astype(np.intp)
