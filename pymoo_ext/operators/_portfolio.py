"""A mating that shares its children among several operators, by their success."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.infill import InfillCriterion
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from scipy.spatial.distance import cdist

from pymoo_ext._checks import Floats, Indices, check_real
from pymoo_ext._core.columns import new_population, read_variables
from pymoo_ext.operators._mating import ArrayMating
from pymoo_ext.operators._moves import default_moves, less_violating
from pymoo_ext.operators._parents import Parents, draw_below
from pymoo_ext.pareto._ranking import beats

Operator: TypeAlias = Mutation | Crossover | InfillCriterion

# What a child earns for surviving; it earns 1 more if it also beats its parent.
_SURVIVAL_CREDIT = 0.1

# The weight of the latest generation in an operator's running mean of credit.
_LEARNING_RATE = 0.1


class _Brood(NamedTuple):
    """Children that await their verdict, each with its operator and its parent's outcome."""

    children: Population
    operator: Indices
    parent_F: Floats
    parent_violation: Floats


class PortfolioMating(ArrayMating):
    """Gives each child to one of several operators, and more children to those that succeed.

    Our own work. A child that survives earns its operator 0.1, and 1 more if it also beats its
    parent, by violation or by dominance. Shares follow a running mean of that credit. The mating
    sees who survived in the next population that it is given, so it serves any host that keeps
    the individuals it returns. It applies the host's ``repair``.

    Each member is a parent in turn, except that a member yields to a random rival of less
    violation, and that a share of the children goes to the extremes of each objective. The cost is
    that of the operators; the default ones take O(m n²) time to find neighbours.

    Args:
        operators: Any pymoo mutations (applied to the parent), crossovers (of the parent with
            random mates) and matings. A mating that picks its own parents has each child judged
            against the member nearest to it. The default is the five moves of ``PortfolioEMOA``.
        min_share: The share of children below which no operator falls. At 1 / len(operators) or
            more, all shares are equal.
        extreme_share: The share of children whose parent is best or worst in some objective.

    Attributes:
        shares: Each operator's present share of the children.

    Example:
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.operators.crossover.sbx import SBX
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_ext.operators import DEMating, DynamicMutation
        >>> mating = PortfolioMating([SBX(), DEMating(CR=0.1), DynamicMutation()])
        >>> res = minimize(get_problem("zdt1"), NSGA2(mating=mating), ("n_gen", 5), seed=1)
        >>> res.algorithm.mating.shares.shape
        (3,)
    """

    def __init__(
        self,
        operators: Sequence[Operator] | None = None,
        *,
        min_share: float = 0.06,
        extreme_share: float = 0.2,
    ) -> None:
        super().__init__()
        operators = default_moves() if operators is None else operators
        valid = isinstance(operators, list | tuple) and len(operators) > 0
        if not valid or not all(isinstance(operator, Operator) for operator in operators):
            raise TypeError(
                "operators must be a list of pymoo mutations, crossovers or matings, "
                f"got {operators!r}"
            )
        if any(isinstance(operator, PortfolioMating) for operator in operators):
            raise TypeError("operators cannot hold a PortfolioMating; list its operators instead")
        self.operators = list(operators)
        self.min_share = check_real("min_share", min_share, 0, 1, open_low=True)
        self.extreme_share = check_real("extreme_share", extreme_share, 0, 1)
        self._credit = np.full(len(operators), 0.3)
        self._pending: list[_Brood] = []

    @property
    def shares(self) -> Floats:
        floor = min(self.min_share, 1 / len(self.operators))
        credit = self._credit + np.finfo(float).tiny
        return floor + (1 - floor * len(credit)) * credit / credit.sum()

    def _check_size(self, pop_size: int) -> None:
        for operator in self.operators:
            if isinstance(operator, ArrayMating):
                operator._check_size(pop_size)

    def _begin(self, parents: Parents) -> None:
        """Credit the last generation's children that are now members."""
        if not self._pending:
            return
        brood = _Brood(*map(np.concatenate, zip(*self._pending, strict=True)))
        self._pending = []
        place_of = {member: k for k, member in enumerate(parents.pop.tolist())}
        places = np.array([place_of.get(child, -1) for child in brood.children.tolist()])
        survived = places >= 0
        F, violation = (column[places] for column in parents.outcome)
        improved = beats(F, violation, brood.parent_F, brood.parent_violation)
        earned = survived * (_SURVIVAL_CREDIT + improved)
        if survived.any():
            # Scaled to a mean of 1 a survivor, so that late, small gains still move the shares.
            earned *= survived.sum() / earned.sum()
        counts = np.bincount(brood.operator, minlength=len(self.operators))
        mean = np.bincount(brood.operator, earned, len(counts)) / np.maximum(counts, 1)
        self._credit += _LEARNING_RATE * (mean - self._credit) * (counts > 0)

    def _children(self, parents: Parents, targets: Indices) -> Population:
        rng, (F, violation) = parents.random_state, parents.outcome
        targets = less_violating(parents, targets).copy()
        valid = np.flatnonzero(~np.isnan(violation))
        if len(valid):
            extremes = valid[np.concatenate([F[valid].argmin(axis=0), F[valid].argmax(axis=0)])]
            chosen = extremes[draw_below(rng, len(extremes), len(targets))]
            targets = np.where(rng.random(len(targets)) < self.extreme_share, chosen, targets)

        which = np.searchsorted(np.cumsum(self.shares)[:-1], rng.random(len(targets)))
        X = parents.X[targets]
        for k, operator in enumerate(self.operators):
            (rows,) = (which == k).nonzero()
            if len(rows):
                X[rows], targets[rows] = _apply(operator, parents, targets[rows])
        children = new_population(X)
        self._pending.append(_Brood(children, which, F[targets], violation[targets]))
        return children


def _apply(operator: Operator, parents: Parents, targets: Indices) -> tuple[Floats, Indices]:
    """One child for each target, and the member that it is to be judged against."""
    if isinstance(operator, Mutation):
        return parents.mutate(operator, parents.X[targets]), targets
    if isinstance(operator, Crossover):
        mates = parents.random_state.integers(
            len(parents.pop), size=(len(targets), operator.n_parents)
        )
        mates[:, 0] = targets
        return parents.cross(operator, mates)[: len(targets)], targets
    if isinstance(operator, ArrayMating):
        X = operator._breed(parents, targets)
        if operator._varies_targets:
            return X, targets
    else:
        made = operator.do(parents.problem, parents.pop, len(targets), **parents.keywords)
        # A stock mating may fall short; copies of the parents fill up, and earn nothing.
        X = parents.X[targets]
        X[: len(made)] = read_variables(made).reshape(-1, X.shape[1])
    return X, cdist(X, parents.X).argmin(axis=1)
