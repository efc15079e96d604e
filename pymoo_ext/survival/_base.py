"""What every survival does around its own rule for the feasible members."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival

from pymoo_ext._checks import Floats, Indices, check_int
from pymoo_ext._core.columns import read_outcome, write_data
from pymoo_ext.pareto._crowding import crowding_within


class Choice(NamedTuple):
    """The surviving rows, best first.

    ``rank`` is 0 for exactly those that no other survivor dominates. ``merit`` decides between
    members of one rank in a tournament; larger is better.
    """

    rows: Indices
    rank: Indices
    merit: Floats


class FrontSurvival(Survival):
    """Takes feasible members by the subclass's rule, then the others by violation, failed last.

    It sets what any stock algorithm reads from a survival, so that it can stand in for theirs.
    """

    def __init__(self) -> None:
        # pymoo's own filter takes a NaN objective for feasible, and gives the rest no attributes.
        super().__init__(filter_infeasible=False)
        self.opt: Population | None = None  # NSGA3, UNSGA3 and NSDER report this
        self._warned = False

    def _select(self, F: Floats, n: int, random_state: np.random.Generator) -> Choice:
        """Choose ``n`` rows of the feasible, finite ``F``, where ``1 <= n <= len(F)``."""
        raise NotImplementedError

    def _check(self, n_obj: int) -> None:
        """Raise if the settings do not suit this many objectives."""

    def adapt(self) -> None:
        """Do nothing. RVEA calls this on its survival."""

    def _do(
        self,
        problem: Problem,
        pop: Population,
        *args: Any,
        n_survive: int,
        random_state: np.random.Generator,
        algorithm: Any = None,
        **kwargs: Any,
    ) -> Population:
        if args:
            raise TypeError(f"give the number of survivors as n_survive=, got {args[0]!r} alone")
        n = check_int("n_survive", n_survive, 0)
        # Outside a run the problem may be a stand-in, which knows nothing of the constraints.
        F, violation = read_outcome(pop, None if algorithm is None else problem)
        self._check(F.shape[1])
        rows = np.argsort(violation, kind="stable")
        n_feasible = int(np.count_nonzero(violation == 0))
        n_failed = np.count_nonzero(np.isnan(violation))
        stock_host = not hasattr(algorithm, "n_failed")
        if n_failed and stock_host and not self._warned:
            self._warned = True  # our own algorithms warn at their end, with the full count
            warnings.warn(
                f"{n_failed} of {len(pop)} members have a NaN or infinite value. "
                "They, and any later ones, rank behind all others.",
                RuntimeWarning,
                stacklevel=2,
            )

        rank = np.arange(n) + (n_failed == len(pop))  # a failed member never has rank 0
        merit = np.zeros(n)
        k = min(n, n_feasible)
        if k:
            choice = self._select(F[rows[:n_feasible]], k, random_state)
            rank += choice.rank.max() + 1 - k
            rows[:k], rank[:k], merit[:k] = rows[choice.rows], choice.rank, choice.merit
        survivors = pop[rows[:n]].view(Population)
        write_data(survivors, rank=rank, crowding=merit)
        if stock_host:
            # SPEA2 reads SPEA_F, and UNSGA3 niche and dist_to_niche.
            place = np.arange(n, dtype=float)
            write_data(survivors, SPEA_F=place, niche=0, dist_to_niche=place)
            self.opt = survivors[rank == 0]
        return survivors


def split_at(rank: Indices, n: int) -> tuple[Indices, Indices]:
    """The rows of the ranks that come before the ``n``-th best row's, and the rows of its rank."""
    last = np.partition(rank, n - 1)[n - 1]
    return np.flatnonzero(rank < last), np.flatnonzero(rank == last)


def by_rank_and_crowding(F: Floats, rows: Indices, rank: Indices) -> Choice:
    """Order the chosen ``rows``, whose ranks are ``rank``, as NSGA-II would."""
    crowding = crowding_within(F[rows], rank)
    order = np.lexsort((-crowding, rank))
    return Choice(rows[order], rank[order], crowding[order])
