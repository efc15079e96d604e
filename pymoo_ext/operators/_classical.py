"""SBX and polynomial mutation in their classical forms, whose steps take no account of the bounds.

pymoo's forms shrink their steps near a bound, so they approach an optimum on it but never land
there. These are clipped instead. They also cost far less to set up.
"""

from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem

from pymoo_ext._checks import Floats

# The distribution index of both.
_INDEX = 20


def simulated_binary(rng: np.random.Generator, x: Floats, mate: Floats) -> Floats:
    """One child of each row of ``x`` and its mate. The other child is ``x + mate - child``."""
    u, choice = rng.random((2, *x.shape))
    spread = np.where(u < 0.5, 2 * u, 0.5 / (1 - u)) ** (1 / (_INDEX + 1))
    # Half of the variables are crossed, and half of those land on the mate's side.
    crossed = 0.5 * (x + mate + np.where(choice < 0.25, spread, -spread) * (x - mate))
    return np.where(choice < 0.5, crossed, x)


def polynomial_step(rng: np.random.Generator, problem: Problem, X: Floats) -> Floats:
    """Mutate 1 / n_var of the variables, in place."""
    low, high = problem.bounds()
    i, j = np.nonzero(rng.random(X.shape) < min(0.5, 1 / X.shape[1]))
    u = rng.uniform(-1, 1, len(i))
    X[i, j] += np.sign(u) * (1 - np.abs(u) ** (1 / (_INDEX + 1))) * (high - low)[j]
    return X


class ClippedSBX(Crossover):
    """``simulated_binary`` of a pair, with probability 0.9."""

    def __init__(self) -> None:
        super().__init__(2, 2, prob=0.9)

    def _do(self, problem: Problem, X: Floats, *args: Any, **kwargs: Any) -> Floats:
        x, mate = X
        child = simulated_binary(kwargs["random_state"], x, mate)
        return np.clip([child, mate + (x - child)], *problem.bounds())


class ClippedPM(Mutation):
    """``polynomial_step`` of every child."""

    def _do(self, problem: Problem, X: Floats, *args: Any, **kwargs: Any) -> Floats:
        return polynomial_step(kwargs["random_state"], problem, X).clip(*problem.bounds())
