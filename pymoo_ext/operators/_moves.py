"""The five moves of the default portfolio. Each suits another kind of landscape."""

import numpy as np

from pymoo_ext._checks import Floats, Indices
from pymoo_ext.operators._differential import binomial_crossover
from pymoo_ext.operators._mating import ArrayMating
from pymoo_ext.operators._parents import Parents, draw_below, draw_distinct
from pymoo_ext.pareto._neighbours import nearest_neighbours

# Until this share of the run, a step past a bound is reflected; later it is clipped. Clipping finds
# optima on a bound exactly, but early on it piles the population into the corners of the box.
_REFLECT_UNTIL = 0.3

_N_NEIGHBOURS = 20

# The range of the scale factor of a difference vector.
_F_RANGE = (0.3, 1.0)

# The distribution index of SBX and of polynomial mutation. Both are written out here in their
# unbounded forms: for a fifth of a generation, the set-up of pymoo's costs more than all the rest.
_INDEX = 20


def default_moves() -> list[ArrayMating]:
    return [CoordinateDE(), LocalDE(), Contraction(), Recombination(), CoordinateStep()]


def less_violating(parents: Parents, members: Indices) -> Indices:
    """Each member, or a random rival if that violates the constraints less."""
    violation = parents.outcome[1]
    if not violation.any():
        return members
    violation = np.nan_to_num(violation, nan=np.inf)
    rivals = draw_below(parents.random_state, len(violation), len(members))
    return np.where(violation[rivals] < violation[members], rivals, members)


def _polynomial_step(parents: Parents, X: Floats) -> Floats:
    """Mutate 1 / n_var of the variables, in place."""
    rng, (low, high) = parents.random_state, parents.problem.bounds()
    i, j = np.nonzero(rng.random(X.shape) < min(0.5, 1 / X.shape[1]))
    u = rng.uniform(-1, 1, len(i))
    X[i, j] += np.sign(u) * (1 - np.abs(u) ** (1 / (_INDEX + 1))) * (high - low)[j]
    return X


class _Move(ArrayMating):
    def _check_size(self, pop_size: int) -> None:
        if pop_size < 4:
            raise ValueError(f"pop_size must be at least 4 for the default moves, got {pop_size}")

    @staticmethod
    def _confine(parents: Parents, X: Floats) -> Floats:
        low, high = parents.problem.bounds()
        if parents.stage < _REFLECT_UNTIL:
            X = np.minimum(np.maximum(X, 2 * low - X), 2 * high - X)
        return np.minimum(np.maximum(X, low), high)

    @staticmethod
    def _near(parents: Parents, targets: Indices, k: int) -> Indices:
        """``k`` distinct neighbours of each target, indexed by neighbour and target."""
        near = nearest_neighbours(parents.scaled, _N_NEIGHBOURS, targets)
        n, size = near.shape
        return near[np.arange(n), draw_distinct(parents.random_state, size, k, np.full(n, size)).T]


class CoordinateDE(_Move):
    """DE/rand/1/bin with CR 0.1, for separable problems. F = 1 hops between local optima."""

    def _breed(self, parents: Parents, targets: Indices) -> Floats:
        rng = parents.random_state
        a, b, c = parents.X[draw_distinct(rng, len(parents.X), 3, targets).T]
        mutants = a + np.where(rng.random((len(a), 1)) < 0.5, 0.5, 1.0) * (b - c)
        return self._confine(parents, binomial_crossover(rng, parents.X[targets], mutants, 0.1))


class LocalDE(_Move):
    """x + F (a - b), mutated. With a and b mostly neighbours, it follows a curved Pareto set."""

    def _breed(self, parents: Parents, targets: Indices) -> Floats:
        rng, n = parents.random_state, len(targets)
        anyone = draw_below(rng, len(parents.X), (2, n))
        a, b = parents.X[np.where(rng.random(n) < 0.3, anyone, self._near(parents, targets, 2))]
        X = parents.X[targets] + rng.uniform(*_F_RANGE, (n, 1)) * (a - b)
        return self._confine(parents, _polynomial_step(parents, X))


class Contraction(_Move):
    """x + r (c - x) + F (a - b) among neighbours, which converges where variables interact."""

    def _breed(self, parents: Parents, targets: Indices) -> Floats:
        rng, x = parents.random_state, parents.X[targets]
        a, b, c = parents.X[self._near(parents, targets, 3)]
        step = rng.random((len(x), 1)) * (c - x) + rng.uniform(*_F_RANGE, (len(x), 1)) * (a - b)
        return self._confine(parents, x + step)


class Recombination(_Move):
    """SBX of the parent with a random mate, then polynomial mutation: NSGA-II's move."""

    def _breed(self, parents: Parents, targets: Indices) -> Floats:
        rng, x = parents.random_state, parents.X[targets]
        mate = parents.X[less_violating(parents, draw_below(rng, len(parents.X), len(x)))]
        u, choice = rng.random((2, *x.shape))
        spread = np.where(u < 0.5, 2 * u, 0.5 / (1 - u)) ** (1 / (_INDEX + 1))
        # Half of the variables are crossed, and half of those land on the mate's side.
        crossed = 0.5 * (x + mate + np.where(choice < 0.25, spread, -spread) * (x - mate))
        return self._confine(parents, _polynomial_step(parents, np.where(choice < 0.5, crossed, x)))


class CoordinateStep(_Move):
    """Moves one variable by between a thousandth of its range and all of it, log-uniformly."""

    def _breed(self, parents: Parents, targets: Indices) -> Floats:
        rng, X = parents.random_state, parents.X[targets]
        low, high = parents.problem.bounds()
        j = draw_below(rng, len(low), len(X))
        size, side = rng.random((2, len(X)))
        X[np.arange(len(X)), j] += np.where(side < 0.5, -1, 1) * 1e-3**size * (high - low)[j]
        return self._confine(parents, X)
